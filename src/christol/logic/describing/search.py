"""A short statement for a set of n. Each guess is compared with the set's automaton, so only the search is heuristic."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

import numpy as np

from christol.automata import outputs
from christol.automata.algebra import minimised, product
from christol.automata.dfao import OUTSIDE, Dfao
from christol.errors import InputError, Unsupported
from christol.logic import members
from christol.logic.describing import atoms, cover, families, sample
from christol.logic.describing.atoms import Form, Hints
from christol.logic.describing.cover import Pool, Rule
from christol.support.integers import decimal

MAX_STATES = 100
_MAX_TRANSITIONS = 10**5
_MAX_LISTED = 24
_MAX_PERIOD, _MAX_PREPERIOD = 1000, 10
_ROUNDS = 8
_GOOD_ENOUGH = 70  # characters


def _among(x: str, values: Sequence[int], holds: bool = True) -> str:
    if len(values) == 1:
        return f"{x} {'==' if holds else '!='} {decimal(values[0])}"
    return f"{x} {'in' if holds else 'not in'} {{{', '.join(map(decimal, values))}}}"


def _few(a: Dfao, output: int, start: int) -> list[int] | None:
    """The numbers with an output, if they are few."""
    if (a.outputs[outputs.recurring(a.transitions)] == output).any():
        return None
    found = [n for n, _ in zip(members.Layers(a, a.outputs == output).rising(start), range(_MAX_LISTED + 1))]
    return found if len(found) <= _MAX_LISTED else None


def _periodic(a: Dfao, n: str, start: int) -> Iterator[str]:
    numbers = start + np.arange(_MAX_PREPERIOD + 4 * _MAX_PERIOD, dtype=np.uint64)
    values = a.values(numbers[:, None])
    late = (values[_MAX_PREPERIOD:] == 1).tobytes()
    if not 0 < (m := late.find(late[: 3 * _MAX_PERIOD], 1)) <= _MAX_PERIOD:
        return
    usual = values[_MAX_PREPERIOD + (np.arange(len(values)) - _MAX_PREPERIOD) % m] == 1
    added, removed = (numbers[(usual != side) & (values == side)].tolist() for side in (1, 0))
    classes = [sorted(set((numbers[usual == side] % np.uint64(m)).tolist())) for side in (True, False)]
    text = min((_among(f"{n} mod {m}", found, side) for found, side in zip(classes, (True, False))), key=len)
    if m == 2:
        text = f"{n} is {'odd' if classes[0] == [1] else 'even'}"
    if m > 1 and len(text) < cover.MAX_COST:
        text += f" and {_among(n, removed, False)}" if removed else ""
        yield f"{_among(n, added)} or {f'({text})' if removed else text}" if added else text


def _text(rules: Sequence[Rule], side: bool, n: str) -> str:
    """Of the set, from rules that cover it, or else its complement."""
    found = sorted((rule.family for rule in rules if rule.family), key=lambda f: (f.form, f.step, f.unit, f.power))
    plain = [rule.atoms for rule in sorted(rules, key=lambda rule: rule.cost) if rule.atoms]
    inner, outer = (" and ", " or ") if side else (" or ", " and ")
    shared = (
        [atom.text for atom in plain[0] if all(atom.text in (x.text for x in rest) for rest in plain)] if plain else []
    )
    shared *= len(plain) > 1 and not found
    parts = []
    for conjunction in plain:
        texts = [atom.text if side else atom.opposite for atom in conjunction if atom.text not in shared]
        parts.append(f"({inner.join(texts)})" if texts[1:] and rules[1:] else inner.join(texts))
    if found:
        text = families.together(found, n, "some" if side else "no")
        parts.append(f"({text})" if parts and " for " in text else text)
    common = [atom.text if side else atom.opposite for atom in plain[0] if atom.text in shared] if shared else []
    return inner.join([*common, f"({outer.join(parts)})"]) if common else outer.join(parts)


def _forms(base: int, start: int, is_wide: bool) -> list[Form]:
    forms = [Form(1, shift) for shift in range(-min(start, 1), 3)]
    if is_wide:
        forms += [Form(1, 3), *(Form(1, shift, base) for shift in range(3))]
        forms += [Form(step, shift) for step, shift in ((2, 1), (3, 1), (4, 1), (3, 2), (2, 0), (3, 0)) if step % base]
    return forms


class _Learner:
    def __init__(self, a: Dfao, n: str, start: int, hints: Hints, compiled: Callable[[str], Dfao]) -> None:
        self._a, self._n, self._start, self._hints, self._compiled = a, n, start, hints, compiled
        self._random = np.random.default_rng(0)
        self._numbers = sample.first_sample(a, start, self._random)

    def _guess(self, is_wide: bool, bound: int) -> tuple[str, int] | None:
        a, n = self._a, self._n
        numbers = np.unique(self._numbers[self._numbers >= self._start])
        values = a.values(numbers.astype(np.uint64)[:, None])
        numbers, inside = numbers[values != OUTSIDE], values[values != OUTSIDE] == 1
        if inside.all() or not inside.any():
            return None
        forms = _forms(a.base, self._start, is_wide)
        simple = [*atoms.of_index(n, numbers, a.base, self._start)]
        simple += (atom for form in forms for atom in atoms.of_digits(n, numbers, form, a.base, self._hints))
        pool, best = Pool(simple, inside), None
        for side in (True, False):
            part, shifts = inside == side, dict.fromkeys([Form(1, -1), *(form for form in forms if form.divisor == 1)])
            found = (pair for form in shifts for pair in families.within(numbers, part, form, a.base))
            if rules := pool.cover(side, [cover.of_family(*pair, part) for pair in found], bound):
                best = _text(rules, side, n), (bound := sum(rule.cost for rule in rules))
        return best

    def learnt(self, is_wide: bool, bound: int) -> tuple[str, int] | None:
        """A right statement that costs less than a bound, and its cost."""
        for _ in range(_ROUNDS):
            if not (guess := self._guess(is_wide, bound)):
                break
            wrong = _mistakes(self._a, self._compiled(guess[0]))
            if (least := members.least(wrong, wrong.outputs == 1, self._start)) is None:
                return guess
            if least[0] >= self._a.base ** sample.most_digits(self._a.base):
                break
            self._numbers = np.r_[self._numbers, least, sample.walks(wrong, 1, 100, self._random)]
        return None


def _mistakes(a: Dfao, guess: Dfao) -> Dfao:
    return minimised(product(a, guess, lambda truth, said: (truth != OUTSIDE) & (truth != said)))


def statement(a: Dfao, n: str, start: int, hints: Hints, compiled: Callable[[str], Dfao]) -> str | bool | None:
    """Text that holds at just those n ≥ start where a minimal automaton outputs 1. It may output OUTSIDE too.

    It is True or False if the set has every such n or none, and None if nothing short was found. `compiled` gives the
    automaton of a statement.
    """
    for output in (1, 0):
        if (few := _few(a, output, start)) is not None:
            if not few or output or few != [*range(start, start + len(few))]:
                return _among(n, few, bool(output)) if few else not output
            return f"{n} >= {decimal(few[-1] + 1)}"
    if start >= 2**40:
        return None
    best, bound = None, cover.MAX_COST
    for text in _periodic(a, n, start):
        if members.least(wrong := _mistakes(a, compiled(text)), wrong.outputs == 1, start) is None:
            best, bound = text, len(text) // 2
    if len(a) <= MAX_STATES and a.transitions.size <= _MAX_TRANSITIONS and sample.most_digits(a.base) > 2:
        learner = _Learner(a, n, start, hints, compiled)
        for is_wide in (False, True):
            if bound > (_GOOD_ENOUGH if is_wide else 16):
                with suppress(InputError, Unsupported):
                    best, bound = learner.learnt(is_wide, bound) or (best, bound)
    return best

"""A short statement for a set of n. The search is heuristic, but each guess is compared with the set's automaton."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from christol.automata import outputs
from christol.automata.algebra import minimised, product
from christol.automata.dfao import OUTSIDE, Dfao
from christol.logic import members
from christol.logic.describing import atoms, cover, families, sample, weights
from christol.logic.describing.atoms import Form
from christol.logic.describing.cover import Pool, Rule
from christol.logic.describing.sample import Numbers
from christol.support.integers import decimal

MAX_STATES = 100
_MAX_TRANSITIONS = 10**5
_MAX_LISTED = 24
_MAX_PERIOD, _MAX_PREPERIOD = 1000, 10
_ROUNDS = 8
_AT_ONCE, _GOOD_ENOUGH = 16, 60  # characters, about
_FAR = 2**40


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


def _periodic(a: Dfao, n: str, start: int) -> str | None:
    numbers = start + _MAX_PREPERIOD + np.arange(4 * _MAX_PERIOD, dtype=np.uint64)
    inside = a.values(numbers[:, None]) == 1
    if not 1 < (m := (marks := inside.tobytes()).find(marks[: 3 * _MAX_PERIOD], 1)) <= _MAX_PERIOD:
        return None
    classes = {side: sorted(set((numbers[inside == side] % np.uint64(m)).tolist())) for side in (True, False)}
    text = min((_among(f"{n} mod {m}", found, side) for side, found in classes.items()), key=len)
    return atoms.remainder_text(n, 2, classes[True][0]) if m == 2 else text if len(text) < cover.MAX_COST else None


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
    forms = [Form(1, shift) for shift in (0, 1, 2, -1) if start + shift >= 0]
    if is_wide:
        forms += [Form(1, 3), *(Form(1, shift, base) for shift in range(3))]
        multiples = ((2, 0), (2, 1), (3, 0), (3, 1), (3, 2), (4, 0), (4, 1), (5, 0))
        forms += [Form(step, shift) for step, shift in multiples if step % base]
    return forms


def _mistakes(a: Dfao, guess: Dfao) -> Dfao:
    return minimised(product(a, guess, lambda truth, said: (truth != OUTSIDE) & (truth != said)))


def _is_within_reach(a: Dfao) -> bool:
    return len(a) <= MAX_STATES and a.transitions.size <= _MAX_TRANSITIONS and sample.most_digits(a.base) > 2


def _with_exceptions(text: str, n: str, added: Sequence[int], removed: Sequence[int]) -> str:
    """The text has no `or` outside brackets."""
    text += f" and {_among(n, removed, False)}" if removed else ""
    if not added:
        return text
    return f"{_among(n, added)} or ({text})" if " and " in text else f"{_among(n, added)} or {text}"


class Search:
    """For the n ≥ start. The automata are minimal, and output OUTSIDE where it does not matter what is said.

    `compiled` gives the automaton of a statement, with 2 where it has no meaning. `classes` are sets of digits
    that may matter.
    """

    def __init__(self, n: str, start: int, compiled: Callable[[str], Dfao], classes: Sequence[tuple[int, ...]]) -> None:
        self._n, self._start, self._compiled, self._classes = n, start, compiled, classes

    def _sampled(self, a: Dfao, numbers: Numbers, start: int) -> tuple[Numbers, Numbers]:
        numbers = np.unique(numbers[numbers >= start])
        values = a.values(numbers.astype(np.uint64)[:, None])
        return numbers[values != OUTSIDE], values[values != OUTSIDE]

    def _guess(self, a: Dfao, numbers: Numbers, is_wide: bool, bound: int) -> tuple[str, int] | None:
        n, (numbers, values) = self._n, self._sampled(a, numbers, self._start)
        if (inside := values == 1).all() or not inside.any():
            return None
        kinds = np.unique(a.transitions, axis=1, return_inverse=True)[1].ravel()
        alike = (tuple(np.flatnonzero(kinds == kind).tolist()) for kind in range(min(kinds.max() + 1, 8)))
        classes = [chosen for chosen in (*self._classes, *alike) if len(chosen) <= _MAX_LISTED]
        forms = _forms(a.base, self._start, is_wide)
        simple = [*atoms.of_index(n, numbers, a.base, self._start)]
        simple += (atom for form in forms for atom in atoms.of_digits(n, numbers, form, a.base, classes))
        pool, best = Pool(simple, inside), None
        for side in (True, False):
            part, shifts = inside == side, dict.fromkeys([*(form for form in forms if form.divisor == 1), Form(1, -1)])
            found = (pair for form in shifts for pair in families.within(numbers, part, form, a.base))
            if rules := pool.cover(side, [cover.of_family(*pair, part, not side) for pair in found], bound):
                best = _text(rules, side, n), (bound := cover.cost_of(rules))
        return best

    def _corrections(self, a: Dfao, text: str, start: int, random: np.random.Generator) -> Numbers | None:
        """Numbers at which a statement is wrong, or None if there are none."""
        wrong = _mistakes(a, self._compiled(text))
        if (least := members.least(wrong, wrong.outputs == 1, start)) is None:
            return None
        is_near = least[0] < a.base ** sample.most_digits(a.base)
        return np.r_[least, sample.walks(wrong, 1, 100, random)] if is_near else np.zeros(0, np.int64)

    def _learnt(self, a: Dfao, is_wide: bool, bound: int) -> tuple[str, int] | None:
        """A right statement that costs less than a bound, and its cost."""
        numbers = sample.first_sample(a, self._start, random := np.random.default_rng(0))
        for _ in range(_ROUNDS):
            if not (guess := self._guess(a, numbers, is_wide, bound)):
                break
            if (more := self._corrections(a, guess[0], self._start, random)) is None:
                return guess
            numbers = np.r_[numbers, more]
        return None

    def count(self, a: Dfao, k: int) -> tuple[str, int] | None:
        """A weighted count and a constant whose sum is the automaton's output mod k, but for the first few n."""
        if not _is_within_reach(a) or a.base > weights.MAX_BASE or self._start >= _FAR:
            return None
        random, start = np.random.default_rng(0), self._start + _MAX_PREPERIOD
        numbers = np.concatenate(
            [sample.first_sample(a, start, random), *(sample.walks(a, r, 100, random) for r in range(2, k))]
        )
        forms = [*_forms(a.base, start, True), Form(1, -2), Form(1, -1, a.base)]
        for _ in range(_ROUNDS):
            found = weights.solved(self._n, *self._sampled(a, numbers, start), k, forms, a.base, random)
            if not (found and found[0]) or len(found[0]) > cover.MAX_COST:
                break
            parts = (a.with_outputs(np.where(a.outputs == OUTSIDE, OUTSIDE, a.outputs == r)) for r in range(k))
            texts = (atoms.remainder_text(found[0], k, (r - found[1]) % k) for r in range(k))
            more = next(
                (x for pair in zip(parts, texts) if (x := self._corrections(*pair, start, random)) is not None), None
            )
            if more is None:
                return found
            numbers = np.r_[numbers, more]
        return None

    def mended(self, a: Dfao, text: str) -> str | None:
        """A conjunction that is wrong at only a few n, with those put right."""
        if (few := _few(_mistakes(a, self._compiled(text)), 1, self._start)) is None:
            return None
        return _with_exceptions(text, self._n, *([n for n in few if a.value([n]) == side] for side in (1, 0)))

    def statement(self, a: Dfao, other_way: Callable[[], str | None] = lambda: None) -> str | bool | None:
        """Text that holds just where the output is 1: True or False if that is everywhere or nowhere, and None if
        nothing short was found. The `other_way` to a right text is tried unless a short one comes at once."""
        n, start = self._n, self._start
        for output in (1, 0):
            if (few := _few(a, output, start)) is not None:
                if not few or output or few != [*range(start, start + len(few))]:
                    return _among(n, few, bool(output)) if few else not output
                return f"{n} >= {decimal(few[-1] + 1)}"
        if start >= _FAR:
            return None
        best, bound = None, cover.MAX_COST
        if (text := _periodic(a, n, start)) and (text := self.mended(a, text)):
            best, bound = text, len(text) // 2
        if bound > _AT_ONCE and _is_within_reach(a):
            best, bound = self._learnt(a, False, bound) or (best, bound)
        if bound > _GOOD_ENOUGH and (text := other_way()) and len(text) < bound:
            best, bound = text, len(text)
        if bound > _GOOD_ENOUGH and _is_within_reach(a):
            best, bound = self._learnt(a, True, bound) or (best, bound)
        return best

"""The least values of some variables at which a plain statement holds. To refute a claim, that is its negation.

A congruence that fails is a scheme that is not 0, which needs no automaton. Anything else goes through `truth`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress

from christol.automata import tracks
from christol.automata.dfao import Dfao
from christol.automata.tracks import Tracked
from christol.definitions.expressions import Expr, call, sym
from christol.engine import closure
from christol.engine.non_zero import least_non_zero
from christol.errors import LimitExceeded, Unsupported
from christol.logic import counters, members
from christol.logic.claims import plain
from christol.logic.claims.known import Sequences
from christol.logic.claims.nodes import given, is_bound, terms_in
from christol.logic.claims.truth import FALSE, FEW, MAX_CASES, MEANINGLESS, OPEN, TRUE, Truth
from christol.logic.claims.values import modulus_of
from christol.logic.claims.variables import Layout
from christol.logic.counters import Fold
from christol.support import budget

Found = dict[int, tuple[int, ...]]  # for TRUE, OPEN and MEANINGLESS, the least values that give it, if any do


def merged(parts: Iterable[Found]) -> Found:
    least: Found = {}
    for part in parts:
        least |= {mark: min(values, least.get(mark, values)) for mark, values in part.items()}
    return least


def failed_congruence(statements: Sequence[Expr]) -> tuple[Expr, list[Expr]] | None:
    """If one congruence fails and the other statements have no terms: that congruence, and those."""
    with_terms = list(filter(terms_in, statements))
    if len(with_terms) == 1 and with_terms[0].is_call("not") and with_terms[0].args[0].is_call("≡"):
        return with_terms[0].args[0], [node for node in statements if node is not with_terms[0]]
    return None


def _by_exponent(a: Dfao, stride: int) -> Dfao:
    """From an automaton that reads p^(stride·j), one that reads j. The states after the zeros soon repeat."""
    states, state = dict[int, int](), 0
    while state not in states:
        states[state] = len(states)
        for _ in range(stride):
            state = a.transitions.item(state, 0)
    counter = counters.of_value(1, a.base, Fold(states[state], len(states) - states[state]))
    return counter.with_outputs(a.outputs[a.transitions[list(states), 1]][counter.outputs])


class Search:
    def __init__(self, sequences: Sequences) -> None:
        self._layout = Layout(sequences.base, {}, {})
        self.truth = Truth(sequences, self._layout)

    def least(self, names: Sequence[str], node: Expr) -> Found:
        """Values are ordered by the first variable, then by the second, and so on."""
        if not names:
            mark = self.truth.of(node).a.outputs.item(0)
            return {} if mark == FALSE else {mark: ()}
        statements = plain.conjuncts(node)
        for name in names:
            found = plain.range_of(name, statements)
            if found.size <= (MAX_CASES if is_bound(name) else FEW):
                return self._in_turn(names, node, name, found.values or ())
        if len(names) == 1:
            with suppress(Unsupported, LimitExceeded):
                if (by_schemes := self._by_schemes(names[0], node)) is not None:
                    return by_schemes
            budget.tick("statements", 0)
        if not any(self._layout.with_powers(names, call("and", *part)).strides for part in plain.alternatives(node)):
            return self._by_automaton(names, node)
        return self._by_first(names, node)

    def _in_turn(self, names: Sequence[str], node: Expr, name: str, values: Sequence[int]) -> Found:
        at, rest, parts = names.index(name), [other for other in names if other != name], []
        for done, value in enumerate(values):
            budget.tick(f"values of {sym(name)}", done, len(values))
            found = self.least(rest, given(node, {name: value}))
            parts.append({mark: (*others[:at], value, *others[at:]) for mark, others in found.items()})
        return merged(parts)

    def _by_schemes(self, name: str, node: Expr) -> Found | None:
        cases = []
        for statements in plain.alternatives(node):
            if not (parts := failed_congruence(statements)):
                return None
            gap, modulus = parts[0].args
            if not self.truth.prefers_schemes(gap, m := modulus_of(modulus, gap)):
                return None
            cases.append((gap, m, *plain.starts([name], parts[1])))
        schemes, first = [], 0
        for gap, m, lows, conditions in cases:
            made = self.truth.values.schemes([name], m)
            scheme = made.of(gap)
            if conditions:
                holds = self.truth.of(call("and", *conditions))
                indicator = holds.each(lambda mark: {FALSE: 0, TRUE: 1}.get(mark, -1))
                scheme = closure.product(scheme, made.of_automaton(indicator, gap))
            schemes.append((scheme, lows[name]))
            first = max(first, made.first)
        early = range(min(first, *(low for _, low in schemes)), first)  # where a term may be missing, or a sum empty
        if early.stop - early.start > MAX_CASES:
            return None
        later = (least_non_zero(scheme, max(low, first)) for scheme, low in schemes)
        found: list[Found] = [{TRUE: (n,)} for n in later if n is not None]
        return merged([self._in_turn([name], node, name, early), *found])

    def _marked(self, a: Dfao, start: int = 0) -> Found:
        found = {mark: members.least(a, a.outputs == mark, start) for mark in (TRUE, OPEN, MEANINGLESS)}
        return {mark: values for mark, values in found.items() if values is not None}

    def _by_automaton(self, names: Sequence[str], node: Expr) -> Found:
        lows, others = plain.starts(names, plain.conjuncts(node))
        start = min(lows.values())
        later = [plain.at_least(sym(name), low) for name, low in lows.items() if low > start]
        return self._marked(tracks.widened(self.truth.of(call("and", *later, *others)), names), start)

    def _of_first(self, names: Sequence[str], statements: Sequence[Expr]) -> Tracked:
        """Whether some values of the other variables will do, as a function of the first."""
        name, layout = names[0], self._layout.with_powers(names[:1], call("and", *statements))
        plain.starts([name], statements)
        found = self.truth.under(layout).some(names[1:], statements)
        a = tracks.widened(found, [name])
        return Tracked((name,), _by_exponent(a, layout.strides[name]) if layout.strides else a)

    def _by_first(self, names: Sequence[str], node: Expr) -> Found:
        a = self.truth.any(self._of_first(names, statements) for statements in plain.alternatives(node)).a
        found: Found = {}
        for mark, (value,) in self._marked(a).items():
            rest = self.least(names[1:], given(node, {names[0]: value})) if names[1:] else {}
            found[mark] = (value, *rest.get(mark, ()))
        return found

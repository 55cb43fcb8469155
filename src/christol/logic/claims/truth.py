"""A plain statement as an automaton that outputs whether it holds.

Logic is products, and "for some" is projection. Between false and true lie two more outputs: a part has no meaning, or
a valuation beyond α leaves it open. `or` takes the larger output, so one side may settle it whatever the other is.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

import numpy as np

from christol.automata import tracks
from christol.automata.dfao import OUTSIDE
from christol.automata.tracks import Tracked
from christol.definitions.expressions import ONE, Expr, call, difference, num, power, sym
from christol.errors import LimitExceeded, Unsupported
from christol.logic import patterns
from christol.logic.claims import families, plain
from christol.logic.claims.known import Sequences
from christol.logic.claims.nodes import COMPARISONS, COUNTS, collected, free_in, given, terms_in
from christol.logic.claims.values import UNBOUNDED, UNKNOWN, Values, has_capped, modulus_of
from christol.logic.claims.variables import Layout
from christol.logic.claims.wording import not_finite_state
from christol.support import budget

FALSE, MEANINGLESS, OPEN, TRUE = range(4)
FEW = 32  # values of a variable that are simply tried in turn
MAX_CASES = 10**4

_TESTS = dict(zip(COMPARISONS, (operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge)))
_OPPOSITE = (TRUE, MEANINGLESS, OPEN, FALSE)


def _both(x: int, y: int) -> int:
    return _OPPOSITE[max(_OPPOSITE[x], _OPPOSITE[y])]


def _same(x: int, y: int) -> int:
    return MEANINGLESS if MEANINGLESS in (x, y) else OPEN if OPEN in (x, y) else TRUE * (x == y)


def _verdicts(found: Tracked) -> Tracked:
    """From the outputs 0, 1 and OUTSIDE."""
    return found.mapped(lambda values: np.where(values == OUTSIDE, MEANINGLESS, TRUE * (values > 0)))


def _has_product(node: Expr) -> bool:
    varying = ([arg for arg in part.args if free_in(arg)] for part in node.walk() if part.kind == "mul")
    return any(len(factors) > 1 for factors in varying) or any(
        part.kind == "pow" and free_in(part.args[0]) for part in node.walk()
    )


class Truth:
    def __init__(self, sequences: Sequences, layout: Layout) -> None:
        self.values, self._sequences, self._layout = Values(sequences, layout), sequences, layout

    def under(self, layout: Layout) -> Truth:
        return self if layout is self._layout else Truth(self._sequences, layout)

    def every(self, parts: Iterable[Tracked]) -> Tracked:
        return self._folded(_both, parts, TRUE)

    def any(self, parts: Iterable[Tracked]) -> Tracked:
        return self._folded(max, parts, FALSE)

    def _folded(self, rule: Callable[[int, int], int], parts: Iterable[Tracked], empty: int) -> Tracked:
        total = None
        for done, part in enumerate(parts):
            budget.tick("statements", done)
            total = tracks.joined(rule, total, part) if total else part
        return total or tracks.fixed(self._layout.base, empty)

    def of(self, node: Expr) -> Tracked:
        if node.is_call("and", "or"):
            return (self.every if node.name == "and" else self.any)(map(self.of, node.args))
        if node.is_call("not"):
            return self.of(node.args[0]).mapped(np.array(_OPPOSITE).__getitem__)
        if node.is_call("<=>"):
            return tracks.joined(_same, *map(self.of, node.args))
        if node.is_call("some"):
            names = [variable.name for variable in node.args[0].args]
            return self.any(self.some(names, statements) for statements in plain.alternatives(node.args[1]))
        if node.is_call("in"):
            return self.any(self.of(call("==", difference(node.args[0], value))) for value in node.args[1:])
        if node.is_call("matches"):
            return _verdicts(
                self._layout.at(patterns.acceptor(node.args[1].name[1:-1], self._layout.base), node.args[:1])
            )
        if node.is_call("defined"):
            return self.values.term(node.args[0], self._sequences.modulus).mapped(lambda x: TRUE * (x != OUTSIDE))
        return self._congruence(node) if node.is_call("≡") else self._comparison(node)

    def prefers_schemes(self, gap: Expr, m: int) -> bool:
        """Ranks multiply in a product, so there small automata are quicker."""
        names = {term.name for term in terms_in(gap)}
        sequences = self._sequences
        if not (names and sequences.power(m) and all(sequences.known[name].scheme() for name in names)):
            return False
        return not (_has_product(gap) and all(sequences.is_small(name, m) for name in names))

    def _congruence(self, node: Expr) -> Tracked:
        gap, layout = node.args[0], self._layout
        m, names = modulus_of(node.args[1], gap), sorted(free_in(gap))
        parts = [part for part, weight in collected(gap).items() if weight]
        if len(parts) == 1 and parts[0].kind == "apply" and abs(collected(gap)[parts[0]]) == 1:
            return self.values.term(parts[0], m, True).mapped(
                lambda x: np.where(x == OUTSIDE, MEANINGLESS, TRUE * (x == 0))
            )
        is_read_plainly = layout.strides.keys().isdisjoint(names) and layout.markers.keys().isdisjoint(names)
        if (
            sum(map(bool, map(free_in, terms_in(gap)))) > 1
            and names
            and is_read_plainly
            and self.prefers_schemes(gap, m)
        ):
            with suppress(Unsupported, LimitExceeded):
                schemes = self.values.schemes(names, m)
                scheme = schemes.of(gap)
                if schemes.first <= self._sequences.start * (set(names) <= set(self._sequences.indices)):
                    return Tracked(tuple(names), scheme.classes()).mapped(lambda x: TRUE * (x == 0))
        marks = {0: TRUE, OUTSIDE: MEANINGLESS, UNKNOWN: OPEN}
        return tracks.tidied(self.values.remainders(gap, m).each(lambda x: marks.get(x, FALSE)))

    def _as_powers(self, gap: Expr) -> Expr:
        """Exponents are in the order of their powers."""
        form, layout = collected(gap), self._layout
        shift, strides = form.pop(ONE), {layout.strides.get(part.name) if part.kind == "sym" else None for part in form}
        if sorted(form.values()) != [-1, 1] or len(strides) > 1 or not (e := strides.pop()) or shift.denominator > 1:
            return gap
        smaller, larger = sorted(form, key=form.__getitem__)
        ratio = num(layout.base**e)
        return difference(power(ratio, difference(larger, num(-shift))), power(ratio, smaller))

    def _by_carries(self, node: Expr) -> Tracked:
        signs = self._layout.sign(self._as_powers(node.args[0]))
        return signs.each(lambda sign: MEANINGLESS if sign == OUTSIDE else TRUE * _TESTS[node.name](sign, 0))

    def _by_bounds(self, node: Expr) -> Tracked:
        found, signs = self.values.signs(node.args[0])

        def verdict(place: int) -> int:
            if place == OUTSIDE:
                return MEANINGLESS
            if len(possible := {_TESTS[node.name](sign, 0) for sign in signs(place)}) == 1:
                return TRUE * possible.pop()
            if not has_capped(node):
                raise not_finite_state(node.args[0], UNBOUNDED)
            return OPEN

        return tracks.tidied(found.each(verdict))

    def _comparison(self, node: Expr) -> Tracked:
        """An affine form has its sign from the carries, and anything else from bounds."""
        parts = list(node.args[0].walk())
        is_counted = any(part.kind == "apply" or part.is_call(*COUNTS, "valuation", "min", "max") for part in parts)
        ways = [self._by_carries, self._by_bounds][:: -1 if is_counted or any(x.is_call("mod") for x in parts) else 1]
        try:
            return ways[0](node)
        except (Unsupported, LimitExceeded):
            with suppress(Unsupported, LimitExceeded):
                return ways[1](node)
            raise

    def some(self, names: Sequence[str], statements: Sequence[Expr]) -> Tracked:
        """Whether some values of the variables make all the statements hold."""
        inside = [node for node in statements if not node.symbols().isdisjoint(names)]
        outside = [self.of(node) for node in statements if node.symbols().isdisjoint(names)]
        if not names:
            return self.every(outside)
        name = min(names, key=lambda name: plain.range_of(name, inside).size)
        if (size := (narrowest := plain.range_of(name, inside)).size) > FEW:
            try:
                return self.every([*outside, self._unbounded(names, inside)])
            except Unsupported:
                if size > MAX_CASES:
                    raise
        rest = [other for other in names if other != name]
        cases = (self.some(rest, [given(node, {name: value}) for node in inside]) for value in narrowest.values or ())
        return self.every([*outside, self.any(cases)])

    def _unbounded(self, names: Sequence[str], statements: Sequence[Expr]) -> Tracked:
        lows, others = plain.starts(names, statements)
        lows = {name: low for name, low in lows.items() if any(name in node.symbols() for node in others)}
        if len(others) == 1 and others[0].is_call("=="):
            with suppress(Unsupported):
                if found := families.solved(others[0].args[0], lows, self._layout):
                    return _verdicts(found)
        layout = self._layout.with_powers(list(lows), call("and", *others))
        truth = self.under(layout)
        parts = [*map(truth.of, others), *(truth.of(plain.at_least(sym(v), low)) for v, low in lows.items() if low)]
        parts += [_verdicts(found) for found in map(layout.domain, lows) if found]
        for name in sorted(lows, key=lambda name: name in layout.strides):
            tied = {name, *(other for other, marker in layout.markers.items() if marker == name)}
            found = self.every(part for part in parts if not tied.isdisjoint(part.names))
            parts = [part for part in parts if tied.isdisjoint(part.names)]
            scaled = [other for other in found.names if other in tied - {name}]
            if scaled and len(scaled) + 1 < len(found.names):
                raise Unsupported(
                    f"no automaton can tie {sym(scaled[0])} times a power to the other variables, unless "
                    f"{sym(scaled[0])} has the quantifier of {sym(name)}"
                )
            parts.append((tracks.hastened if scaled else tracks.projected)(found, name))
        return self.every(parts)

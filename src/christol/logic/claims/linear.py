"""A number in a claim as a scheme, so that a congruence says that a scheme is 0."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np

from christol.automata import outputs, tracks
from christol.automata.carries import Affine
from christol.automata.tracks import Tracked
from christol.definitions.expressions import ONE, Expr, add, difference
from christol.engine import closure
from christol.engine.scheme import Scheme
from christol.errors import LimitExceeded, Unsupported
from christol.logic.claims.known import Sequences
from christol.logic.claims.nodes import collected, free_in, given, terms_in, whole
from christol.logic.claims.variables import affine
from christol.logic.claims.wording import quoted
from christol.logic.members import Layers
from christol.support import budget
from christol.support.integers import residue

_MAX_STATES = 400  # of an automaton that becomes a scheme
_MAX_POWER = 64
_MAX_SUMMANDS = 10**5


def written_out(node: Expr) -> Expr | None:
    """A sum with constant ends, term by term."""
    k, low, high, body = node.args
    if (first := whole(low)) is None or (last := whole(high)) is None:
        return None
    if last - first >= _MAX_SUMMANDS:
        raise LimitExceeded(f"{quoted(node)} has to be written out, and has over {_MAX_SUMMANDS:,} terms")
    terms = []
    for value in range(first, last + 1):
        budget.tick("summands", value - first, last - first + 1)
        terms.append(given(body, {k.name: value}))
    return add(*terms)


class Schemes:
    """Schemes mod m in some variables. They are right wherever each variable is at least `first`.

    `residues` gives the automaton of a part that has no rule here, with a negative output where it has no value.
    """

    def __init__(
        self, sequences: Sequences, residues: Callable[[Expr, int], Tracked], names: Sequence[str], m: int
    ) -> None:
        self._sequences, self._residues, self._names, self._m = sequences, residues, tuple(names), m
        self._shape = sequences.base, sequences.power(m), len(names)
        self.first = 0
        if not self._shape[1]:
            raise Unsupported(f"a sum is read only mod a divisor of the modulus, in the base of its prime, not mod {m}")
        tracks.check_letters(sequences.base, len(names))

    def _at_least(self, node: Expr, least: int, context: Expr) -> Affine:
        form = affine(node, self._names)
        if form is None or min(form.weights) < 0 or (form.shift < least and not any(form.weights)):
            raise Unsupported(f"{quoted(context)} has no scheme, since {quoted(node)} is not like 3n + 2")
        if form.shift < least:
            self.first = max(self.first, -((form.shift - least) // sum(form.weights)))
        return form

    def _term(self, node: Expr) -> Scheme:
        about = self._sequences.known[node.name].about
        self._sequences.check(node.name, self._m)
        if about.partial or about.triangle:
            raise Unsupported(f"{quoted(node)} has no scheme, since its sequence lacks some terms")
        forms = [self._at_least(arg, about.first, node) for arg in node.args]
        scheme = self._sequences.scheme(node.name, self._m)
        return scheme if [arg.name for arg in node.args] == [*self._names] else closure.composed(scheme, forms)

    def partial_sums(self, node: Expr) -> tuple[Scheme, int]:
        """The scheme of the sums over k < m of the summand, and the least k at which that has a value."""
        k, _, _, body = node.args
        if free_in(body) - {k.name}:
            raise Unsupported(
                f"the summand of {quoted(node)} may depend on {k} alone, unless both ends are numbers. "
                "A sum of products of binomials can be given as a sequence of its own"
            )
        inner = Schemes(self._sequences, self._residues, [k.name], self._m)
        return closure.partial_sums(inner.of(body)), inner.first

    def _sum(self, node: Expr) -> Scheme:
        if (terms := written_out(node)) is not None:
            return self.of(terms)
        (sums, first), (_, low, high, _) = self.partial_sums(node), node.args
        end = add(high, ONE)
        self._at_least(difference(end, low), 0, node)
        ends = (self._at_least(end, 0, node), self._at_least(low, first, node))
        return closure.combination([(sign, closure.composed(sums, [form])) for sign, form in zip((1, -1), ends)])

    def _power(self, node: Expr) -> Scheme | None:
        (p, alpha, _), (base, exponent) = self._shape, node.args
        if 0 < (times := whole(exponent) or 0) <= _MAX_POWER:
            square = result = self.of(base)
            for bit in bin(times)[3:]:
                result = closure.product(result, result)
                result = closure.product(result, square) if bit == "1" else result
            return result
        ratio, form = collected(base), affine(exponent, self._names)
        if len(ratio) > 1 or form is None or ratio[ONE].denominator % p == 0:
            return None
        c, q = residue(ratio[ONE], p**alpha), p**alpha
        if c % p == 0 and min(*form.weights, form.shift) < 0:
            return None
        parts = [closure.geometric(*self._shape, axis, pow(c, weight, q)) for axis, weight in enumerate(form.weights)]
        return closure.combination([(pow(c, form.shift, q), reduce(closure.product, parts))])

    def of_automaton(self, found: Tracked, node: Expr) -> Scheme:
        a = tracks.widened(found, self._names)
        if len(a) > _MAX_STATES:
            raise LimitExceeded(f"{quoted(node)} has over {_MAX_STATES} states, which is too many for a scheme")
        if (missing := a.outputs < 0).any():
            if a.arity > 1 or missing[outputs.recurring(a.transitions)].any():
                raise Unsupported(f"{quoted(node)} has no scheme, since infinitely many of its values are not known")
            self.first = max(self.first, (Layers(a, missing).largest() or 0) + 1)
        return closure.of_automaton(a.with_outputs(np.where(missing, 0, a.outputs)), self._shape[1])

    def _part(self, node: Expr) -> Scheme:
        if node == ONE:
            return closure.number(*self._shape, 1)
        if not free_in(node):
            if (value := self._residues(node, self._m).a.outputs.item(0)) < 0:
                raise Unsupported(f"{quoted(node)} has no value")
            return closure.number(*self._shape, value)
        if node.kind == "sym":
            return closure.index(*self._shape, self._names.index(node.name))
        if node.kind == "apply" and all((form := affine(x, self._names)) and min(form.weights) >= 0 for x in node.args):
            return self._term(node)
        if node.kind == "mul":
            return reduce(closure.product, map(self.of, node.args))
        if node.is_call("sum"):
            return self._sum(node)
        if node.is_call("mod") and (k := whole(node.args[1]) or 0) > 0 and k % self._m == 0 and terms_in(node):
            return self.of(node.args[0])
        return (node.kind == "pow" and self._power(node)) or self.of_automaton(self._residues(node, self._m), node)

    def of(self, node: Expr) -> Scheme:
        form = {part: weight for part, weight in collected(node).items() if weight}
        if any(weight.denominator % self._sequences.base == 0 for weight in form.values()):
            return self.of_automaton(self._residues(node, self._m), node)
        parts = [(residue(weight, self._m), self._part(part)) for part, weight in form.items()]
        while len(parts) > 8:  # few at a time, so that the ranks do not add up
            parts[-8:] = [(1, closure.combination(parts[-8:]))]
        return closure.combination(parts) if parts else closure.number(*self._shape, 0)

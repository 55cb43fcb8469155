"""The numbers of a claim as automata: their residues, or bounds on them.

Counts are followed up to a cap, and mod p^α the valuation of a term is known only up to α. Beyond those a number is an
interval, so what is concluded from it is true whatever the cap is. An output is OUTSIDE where a number has no meaning.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import cache, reduce
from math import ceil, gcd, lcm, prod

import numpy as np
from flint import fmpz

from christol.automata import tracks
from christol.automata.dfao import OUTSIDE
from christol.automata.tracks import Tracked
from christol.definitions.expressions import ONE, Expr, add, difference, mul, negative, num, sym
from christol.errors import InputError, LimitExceeded, Unsupported
from christol.logic import counters
from christol.logic.claims.intervals import ANYTHING, Interval, capped, exactly
from christol.logic.claims.known import Sequences
from christol.logic.claims.linear import Schemes, written_out
from christol.logic.claims.nodes import COUNTS, Linear, cleared, collected, free_in, terms_in, whole
from christol.logic.claims.variables import Layout
from christol.logic.claims.wording import not_finite_state, quoted
from christol.logic.counters import Feature, Fold
from christol.support import budget
from christol.support.integers import WORD_LIMIT, prime_powers, valuation

UNKNOWN = -1  # a residue that a valuation beyond α hides

Weights = Mapping[tuple[Expr, Feature], Fraction]  # of each feature of each number; "value" is a variable itself
UNBOUNDED = "a count can be compared with a constant, or taken mod k, but not with another number that has no bound"


def _order(base: int | None, modulus: int) -> int:
    """The eventual period of the powers of a base; with no base, of every one."""
    period = 1
    for p, e in prime_powers(modulus):
        order = (p - 1) * p ** (e - 1) if base is None or base % p else 1
        for r, _ in prime_powers(order) if base is not None else ():
            while order % r == 0 and pow(base or 0, order // r, p**e) == 1:
                order //= r
        period = lcm(period, order)
    return period


def _strict(function: Callable[[int, int], int]) -> Callable[[int, int], int]:
    return lambda x, y: min(x, y) if x < 0 or y < 0 else function(x, y)


def _where_known(found: Tracked, function: Callable[[int], int]) -> Tracked:
    return found.each(lambda x: x if x < 0 else function(x))


def _apart(node: Expr, m: int) -> list[Expr]:
    """The terms that no factor of m divides, and the rest, which then needs no more digits of them."""
    halves = defaultdict[bool, list[Expr]](list)
    for part, weight in collected(node).items():
        summand = mul(num(weight), part)
        halves[bool(terms_in(part)) and gcd(cleared(summand)[1], m) == 1] += [summand] * bool(weight)
    return [add(*half) for half in halves.values() if half]


def modulus_of(node: Expr, context: Expr) -> int:
    if (m := whole(node)) is None and free_in(node):
        raise not_finite_state(context, f"its modulus {quoted(node)} varies")
    if m is None or not 1 <= m < WORD_LIMIT:
        raise InputError(f"for {quoted(context)} the modulus must be a positive number below 2^62")
    return m


def has_capped(node: Expr) -> bool:
    return any(part.is_call("valuation") and terms_in(part) for part in node.walk())


class Values:
    def __init__(self, sequences: Sequences, layout: Layout) -> None:
        self.sequences, self.layout, self._base = sequences, layout, layout.base
        self.residues = cache(self._residues)
        self._intervals: list[Interval] = []  # the outputs of `bounds` are places in this list
        self._places: dict[Interval, int] = {}

    def schemes(self, names: list[str], m: int) -> Schemes:
        plain = Values(self.sequences, Layout(self._base, {}, {})) if self.layout.strides else self
        return Schemes(self.sequences, lambda node, k: plain.residues(node, k, False), names, m)

    def term(self, node: Expr, m: int | None, up_to_units: bool = False) -> Tracked:
        self.sequences.check(node.name, m)
        if not free_in(node) and None not in (indices := list(map(whole, node.args))):
            return tracks.fixed(self._base, self.sequences.value(node.name, [n or 0 for n in indices], m))
        is_own = node.name == "a" and node.args == tuple(map(sym, self.sequences.indices))
        return self.layout.at(self.sequences.automaton(node.name, m, up_to_units, not is_own), node.args)

    def _split(self, form: Linear) -> tuple[Weights, Linear]:
        """The counts and variables in a linear form, and its other parts."""
        weights: dict[tuple[Expr, Feature], Fraction] = defaultdict(Fraction)
        others = {}
        for part, weight in form.items():
            if part.kind == "sym":
                weights[part, "value"] += weight
            elif part.is_call("runs", "blocks"):
                weights[part.args[0], tuple(int(d.value) for d in part.args[1:]) or "runs"] += weight
            elif part.is_call(*COUNTS):
                for d in {int(d.value) for d in part.args[1:]} if part.name == "count" else range(self._base):
                    weights[part.args[0], d] += weight * (d if part.name == "digitsum" else 1)
            else:
                others[part] = weight
        return {key: weight for key, weight in weights.items() if weight}, others

    def _counted(self, weights: Weights, fold: Fold) -> Tracked:
        """The weights are whole."""
        parts, groups = [], defaultdict[Expr, dict[Feature, int]](dict)
        for (number, feature), weight in weights.items():
            if feature == "value":
                parts.append(self.layout.counter(number.name, int(weight), fold))
            else:
                groups[number][feature] = int(weight)
        parts += [self.layout.at(counters.of_digits(group, self._base, fold), [of]) for of, group in groups.items()]
        return reduce(lambda x, y: tracks.joined(_strict(lambda s, t: fold(s + t)), x, y), parts)

    def _residues(self, node: Expr, m: int, is_exact: bool) -> Tracked:
        """The number mod m. A quotient must be whole if `is_exact`; otherwise a unit mod m has its inverse."""
        halves = _apart(node, m) if cleared(node)[1] > 1 else [node]
        if halves[1:]:
            x, y = (self.residues(half, m, is_exact) for half in halves)
            return tracks.joined(_strict(lambda s, t: (s + t) % m), x, y)
        top, divisor = cleared(add(*halves))
        if divisor > 1:
            exact = divisor if is_exact else gcd(divisor, m ** divisor.bit_length())
            inverse = pow(divisor // exact, -1, m)
            found = self.residues(top, modulus_of(num(m * exact), node), is_exact)
            return _where_known(found, lambda x: OUTSIDE if x % exact else x // exact * inverse % m)
        weights, others = self._split(collected(top))
        shift = int(others.pop(ONE)) % m
        parts = [(1, self._counted(weights, Fold(0, m)))] if weights else []
        parts += [(int(weight), self._residue_of(part, m, is_exact)) for part, weight in others.items()]
        total = tracks.fixed(self._base, shift)
        for i, (weight, part) in enumerate(sorted(parts, key=lambda pair: len(pair[1].names))):
            budget.tick("summands", i, len(parts))
            total = tracks.joined(_strict(lambda x, y, c=weight: (x + c * y) % m), total, part)  # type: ignore[misc]
        return total

    def _residue_of(self, node: Expr, m: int, is_exact: bool) -> Tracked:
        if node.kind == "apply":
            return self.term(node, m)
        if node.kind == "mul":
            factors = (self.residues(arg, m, is_exact) for arg in node.args)
            return reduce(lambda x, y: tracks.joined(_strict(lambda s, t: s * t % m), x, y), factors)
        if node.kind == "pow":
            return self._power(node, m, is_exact)
        if node.is_call("sum"):
            return self._sum(node, m, is_exact)
        if node.is_call("mod"):
            k = modulus_of(node.args[1], node)
            return _where_known(self.remainders(node.args[0], k if k % m else m), lambda x: x % m)
        if node.is_call("floor", "ceiling"):
            top, divisor = cleared(node.args[0])
            found = self.residues(top, modulus_of(num(m * divisor), node), True)
            return _where_known(found, lambda x: (x + (divisor - 1) * (node.name == "ceiling")) // divisor % m)
        if node.is_call("valuation") and (zeros := self._zeros(node, OUTSIDE, Fold(0, m))):
            return zeros
        bounds = self.bounds(node)
        return bounds.each(lambda at: self._residue_at(at, m, node))

    def _residue_at(self, place: int, m: int, node: Expr) -> int:
        if place == OUTSIDE or (known := self._intervals[place]).is_exact:
            return OUTSIDE if place == OUTSIDE or known.low % 1 else int(known.low) % m
        if not has_capped(node):
            raise not_finite_state(node, UNBOUNDED)
        return UNKNOWN

    def remainders(self, node: Expr, m: int) -> Tracked:
        """A number with no terms is an integer, so its quotients must be whole."""
        return self.residues(node, m, not terms_in(node))

    def _sum(self, node: Expr, m: int, is_exact: bool) -> Tracked:
        k, low, high, _ = node.args
        try:
            sums, first = self.schemes([k.name], m).partial_sums(node)
        except (Unsupported, LimitExceeded):
            if (terms := written_out(node)) is None:
                raise
            return self.residues(terms, m, is_exact)

        def below(end: Expr) -> Tracked:
            if (n := whole(end)) is not None:
                return tracks.fixed(self._base, OUTSIDE if n < 0 else sums.value([n]))
            return self.layout.at(sums.automaton(), [end])

        if whole(low) is not None and (whole(low) or 0) < first and (terms := written_out(node)) is not None:
            return self.residues(terms, m, is_exact)
        total = tracks.joined(_strict(lambda x, y: (x - y) % m), below(add(high, ONE)), below(low))
        is_early, is_empty = (self.layout.sign(gap) for gap in (difference(num(first), low), difference(low, high)))
        total = tracks.joined(lambda value, sign: value if -1 <= sign <= 0 else OUTSIDE, total, is_early)
        return tracks.joined(lambda value, sign: 0 if sign > 0 else value, total, is_empty)

    def _power(self, node: Expr, m: int, is_exact: bool) -> Tracked:
        base, exponent = node.args
        bases, form = self.residues(base, m, is_exact), collected(exponent)

        def raised(x: int, e: int) -> int:
            return pow(x, e, m) if e >= 0 or gcd(x, m) == 1 else OUTSIDE

        if len(form) == 1:
            return _where_known(bases, lambda x: OUTSIDE if form[ONE].denominator > 1 else raised(x, int(form[ONE])))
        period, settled = _order(whole(base), m), m.bit_length()
        if all(gcd(x, m) == 1 for x in np.unique(bases.a.outputs).tolist() if x >= 0):
            return tracks.joined(_strict(raised), bases, self.residues(exponent, period, True))

        def standing_in(place: int, rest: int) -> int:
            """An exponent with the same powers, as twice its size, plus 1 if it is negative."""
            if place == OUTSIDE or rest == OUTSIDE:
                return OUTSIDE
            if (known := self._intervals[place]).is_exact and known.low < settled:
                return 2 * abs(int(known.low)) + (known.low < 0)
            if known.low >= settled and rest >= 0:
                return 2 * (rest + period * settled)
            if known.high < 0 and rest >= 0:
                return 2 * (period - rest) + 1
            if has_capped(exponent):
                return UNKNOWN
            raise InputError(f"a negative exponent needs a unit base, and {quoted(base)} is none mod {m}")

        sizes = self.bounds(exponent, settled)
        exponents = tracks.joined(standing_in, sizes, self.residues(exponent, period, True))
        return tracks.joined(_strict(lambda x, e: raised(x, -(e // 2) if e % 2 else e // 2)), bases, exponents)

    def _zeros(self, node: Expr, at_zero: int, fold: Fold) -> Tracked | None:
        """The valuation of an index, from the zeros that end its digits or those of its negative."""
        number, prime = node.args
        if whole(prime) == self._base and not terms_in(number):
            with suppress(Unsupported):
                a = counters.of_zeros(1, 1, at_zero, self._base, fold)
                return tracks.joined(max, self.layout.at(a, [number]), self.layout.at(a, [negative(number)]))
        return None

    def _place(self, known: Interval) -> int:
        if (place := self._places.setdefault(known, len(self._intervals))) == len(self._intervals):
            self._intervals.append(known)
        return place

    def _known(self, found: Tracked, function: Callable[[int], Interval]) -> Tracked:
        return found.each(lambda x: x if x == OUTSIDE else self._place(function(x)))

    def _joined(self, function: Callable[[Interval, Interval], Interval], x: Tracked, y: Tracked) -> Tracked:
        return tracks.joined(_strict(lambda i, j: self._place(function(self._intervals[i], self._intervals[j]))), x, y)

    def _size(self, node: Expr) -> Fraction:
        """How far a count may have to be followed, for the constants and the bounded parts of a number."""
        total, form = Fraction(0), collected(node)
        for part, weight in form.items():
            if part.is_call("mod"):
                size = Fraction(whole(part.args[1]) or 0)
            elif part.is_call("valuation"):
                size = Fraction((self.sequences.modulus or WORD_LIMIT).bit_length() * bool(terms_in(part)))
            elif part.kind == "apply" and not self.sequences.modulus:
                outputs = self.sequences.known[part.name].automaton().outputs
                size = Fraction(int(np.abs(outputs[outputs != OUTSIDE]).max(initial=0)))
            elif part.kind == "mul" or part.is_call("min", "max", "floor", "ceiling"):
                sizes = list(map(self._size, part.args))
                size = (
                    prod((x + 1 for x in sizes), start=Fraction(1)) if part.kind == "mul" else sum(sizes, Fraction(1))
                )
            else:
                size = Fraction(part == ONE or part.is_call("legendre") or part.kind == "pow")
            total += abs(weight) * size
        return total * lcm(*(weight.denominator for weight in form.values()))

    def bounds(self, node: Expr, beyond: int = 0) -> Tracked:
        """Its outputs stand for intervals. Counts are followed `beyond` the constants."""
        weights, others = self._split(collected(node))
        is_one_way = len(others) == 1 and len({weight > 0 for weight in (*weights.values(), others[ONE])}) == 1
        return self._bounds(node, (0 if is_one_way else ceil(self._size(node))) + beyond + 1)

    def signs(self, node: Expr) -> tuple[Tracked, Callable[[int], set[int]]]:
        """An automaton, and from its output the signs that the number may have."""
        return self.bounds(node), lambda place: self._intervals[place].signs()

    def _bounds(self, node: Expr, cap: int) -> Tracked:
        weights, others = self._split(collected(node))
        total = tracks.fixed(self._base, self._place(exactly(others.pop(ONE))))
        parts = [(weight, self._bounds_of(part, cap)) for part, weight in others.items()]
        scale = lcm(*(weight.denominator for weight in weights.values()))
        for sign in (1, -1):
            if group := {key: sign * scale * weight for key, weight in weights.items() if sign * weight > 0}:
                counted = self._counted(group, Fold(cap * scale, 1))
                parts.append((Fraction(sign, scale), self._known(counted, lambda x: capped(x, cap * scale))))
        for weight, part in parts:
            total = self._joined(lambda x, y, c=weight: x.plus(y.times(exactly(c))), total, part)  # type: ignore[misc]
        return total

    def _valuation(self, node: Expr, cap: int) -> Tracked:
        number, r = node.args[0], int(node.args[1].value)
        if zeros := self._zeros(node, cap, Fold(cap, 1)):
            return self._known(zeros, lambda x: capped(x, cap))
        if terms_in(number) and self.sequences.modulus:
            cap = valuation(self.sequences.modulus, r) - valuation(cleared(number)[1], r)
        cap = max(cap, 1)
        if cap >= 62 or r**cap >= WORD_LIMIT:
            cap = next(e for e in range(62, 0, -1) if r**e < WORD_LIMIT)
        found = self.term(number, r**cap, True) if number.kind == "apply" else self.remainders(number, r**cap)
        return self._known(found, lambda x: ANYTHING if x == UNKNOWN else capped(valuation(x, r) if x else cap, cap))

    def _bounds_of(self, node: Expr, cap: int) -> Tracked:
        if node.kind == "apply":
            return self._known(self.term(node, None), exactly)
        if node.is_call("valuation"):
            return self._valuation(node, cap)
        if node.is_call("mod", "legendre"):
            k = modulus_of(node.args[1], node)
            value = int if node.name == "mod" else lambda x: int(fmpz(x).jacobi(k))
            found = self.remainders(node.args[0], k)
            return self._known(found, lambda x: Interval(-1, k) if x == UNKNOWN else exactly(value(x)))
        if node.kind == "pow" and whole(node.args[0]) == -1:
            parities = self.residues(node.args[1], 2, True)
            return self._known(parities, lambda x: Interval(-1, 1) if x == UNKNOWN else exactly(1 - 2 * x))
        if node.is_call("floor", "ceiling"):
            inside = self._bounds(node.args[0], cap)
            return self._known(inside, lambda place: self._intervals[place].rounded(node.name == "ceiling"))
        if node.is_call("sum") and (terms := written_out(node)) is not None:
            return self._bounds(terms, cap)
        rules = {"mul": Interval.times, "pow": Interval.raised, "min": Interval.least, "max": Interval.greatest}
        if (rule := rules.get(node.name or node.kind)) is None:
            raise not_finite_state(node, "it grows too fast. A sum needs a modulus, and a factorial a constant")
        return reduce(lambda x, y: self._joined(rule, x, y), (self._bounds(arg, cap) for arg in node.args))

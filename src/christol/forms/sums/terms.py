"""A formula for a(n) as a sum of terms, each a product summed over the lattice points of a polyhedron."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import reduce
from math import lcm
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly_ctx

from christol.definitions.constants import constant
from christol.definitions.expressions import MINUS_ONE, UNDEFINED, Expr, add, factors_of, mul, negative, terms_of
from christol.errors import InputError, LimitExceeded, Unsupported, shorten
from christol.forms.sums.linear import SLOTS, Domain, Linear, below_zero, is_empty, offset, plus, variable

Weight = Any  # an fmpq_mpoly in the slots
Binomial = tuple[Linear, Linear]
WEIGHTS = fmpq_mpoly_ctx.get(("k", SLOTS), "lex")

_MAX_TERMS = 200
_MAX_POWER = 24
_MAX_COEFFICIENT = 1000


class Term(NamedTuple):
    weight: Weight
    binomials: tuple[Binomial, ...] = ()
    powers: tuple[tuple[Fraction, Linear], ...] = ()
    factorials: tuple[Linear, ...] = ()
    # The same three under the line. A linear divisor keeps its text, for messages.
    under_binomials: tuple[Binomial, ...] = ()
    under_factorials: tuple[Linear, ...] = ()
    divisors: tuple[tuple[Linear, str], ...] = ()
    domain: Domain = frozenset()
    summed: frozenset[int] = frozenset()

    def times(self, other: Term) -> Term:
        lists = (a + b for a, b in zip(self[1:7], other[1:7]))
        sets = (self.domain | other.domain, self.summed | other.summed)
        return Term._make((self.weight * other.weight, *lists, *sets))


def outside_class(what: str) -> Unsupported:
    return Unsupported(
        f"{what}, so this is not a binomial sum that christol can convert. Give a generating function, "
        "an algebraic equation, a diagonal or a constant term instead"
    )


def as_weight(a: Linear) -> Weight:
    return sum((c * x for c, x in zip(a, WEIGHTS.gens()) if c), WEIGHTS.constant(a[-1]))


def as_linear(weight: Weight) -> tuple[Linear, int] | None:
    """An integer form and a positive denominator, if the polynomial is linear."""
    if weight.total_degree() > 1:
        return None
    coefficients = [fmpq(0)] * (SLOTS + 1)
    for exponent, c in weight.terms():
        coefficients[exponent.index(1) if any(exponent) else SLOTS] = c
    scale = lcm(*(int(c.denominator) for c in coefficients))
    return tuple(int((c * scale).numerator) for c in coefficients), scale


def _number(value: Fraction) -> Term:
    return Term(WEIGHTS.constant(fmpq(value.numerator, value.denominator)))


UNIT = _number(Fraction(1))


def _merged(terms: Sequence[Term]) -> list[Term]:
    groups: dict[Any, Term] = {}
    for term in terms:
        known = groups.get(term[1:])
        groups[term[1:]] = term._replace(weight=term.weight + known.weight) if known else term
    if len(groups) > _MAX_TERMS:
        raise LimitExceeded(f"the formula expands to more than {_MAX_TERMS} products")
    return list(groups.values())


def _product(a: Sequence[Term], b: Sequence[Term]) -> list[Term]:
    terms = _merged([x.times(y) for x in a for y in b])
    if any(term.weight.total_degree() > _MAX_POWER or len(term.weight) > 2000 for term in terms):
        raise LimitExceeded(f"a polynomial factor of a sum may have degree at most {_MAX_POWER}")
    return terms


class Expander:
    def __init__(self, indices: Sequence[str], first: int) -> None:
        self.domain: Domain = frozenset(offset(variable(j), -first) for j in range(len(indices)))  # of the open sums
        self.scope = {name: slot for slot, name in enumerate(indices)}
        self._used = len(indices)
        self._floors: dict[tuple[Linear, int], int] = {}

    def _slot(self) -> int:
        if self._used == SLOTS:
            raise LimitExceeded(f"a formula may have at most {SLOTS} summation variables")
        self._used += 1
        return self._used - 1

    def terms(self, node: Expr, scope: Mapping[str, int]) -> list[Term]:
        if (value := constant(node)) is not None:
            return [_number(value)]
        match node.kind, node.name:
            case "sym", name:
                return [Term(WEIGHTS.gen(scope[name]))]
            case "add", _:
                return _merged([term for arg in node.args for term in self.terms(arg, scope)])
            case "mul", _:
                return reduce(_product, (self.terms(arg, scope) for arg in node.args))
            case "pow", _:
                return self._power(node, scope)
            case "sum", _:
                inner, ranges = self.ranges(node, scope)
                with self.within(ranges):
                    return _product([ranges], self.terms(node.args[0], inner))
            case "call", "if":
                return self._cases(node, scope)
            case "call", "floor" | "ceiling":
                return [self._floor(node, scope)]
            case "call", "binomial" | "Binomial":  # the symmetric one is C(a, a - b) for b ≤ a < 0
                (a, left), (b, right) = (self._whole(arg, scope) for arg in node.args)
                usual = left.times(right)._replace(binomials=((a, b),))
                corner = usual.domain | {below_zero(a), plus(a, b, -1)}
                if node.name == "binomial" or is_empty(self.domain | corner):
                    return [usual]
                return [usual, usual._replace(binomials=((a, plus(a, b, -1)),), domain=corner)]
            case "call", "factorial":
                a, rest = self._whole(node.args[0], scope)
                return [rest._replace(factorials=(a,))]
            case "call", "catalan":  # C(2k, k) - C(2k, k - 1)
                k, rest = self._whole(node.args[0], scope)
                first, second = (rest._replace(binomials=((plus(k, k), offset(k, -i)),)) for i in (0, 1))
                return [first, second._replace(weight=-second.weight)]
        raise outside_class(f"{shorten(str(node))} is not a binomial, a factorial, a power or a polynomial")

    def _linear(self, node: Expr, scope: Mapping[str, int]) -> tuple[Linear, int, Term]:
        """A form over its denominator, and a unit term with the conditions that define its floors."""
        terms = self.terms(node, scope)
        floors = set(self._floors.values())
        plain = not _has_cases(node) and all(not any(term[1:7]) and term.summed <= floors for term in terms)
        found = as_linear(sum(term.weight for term in terms)) if plain else None
        if found is None:
            raise outside_class(f"{shorten(str(node))} is not linear in the summation variables")
        if max(map(abs, found[0])) > _MAX_COEFFICIENT:
            raise LimitExceeded(f"in {shorten(str(node))}, a coefficient is above the limit of {_MAX_COEFFICIENT:,}")
        return *found, reduce(Term.times, (term._replace(weight=UNIT.weight) for term in terms))

    def _whole(self, node: Expr, scope: Mapping[str, int]) -> tuple[Linear, Term]:
        a, scale, rest = self._linear(node, scope)
        if scale != 1:
            raise outside_class(f"{shorten(str(node))} is not always a whole number")
        return a, rest

    def _floor(self, node: Expr, scope: Mapping[str, int]) -> Term:
        """floor(a / m) is the one j with 0 ≤ a - m·j < m."""
        a, m, rest = self._linear(node.args[0], scope)
        a = offset(a, m - 1) if node.name == "ceiling" else a
        if m == 1:
            return rest._replace(weight=as_weight(a))
        if (a, m) not in self._floors:
            self._floors[a, m] = self._slot()
        j = self._floors[a, m]
        remainder = plus(a, variable(j), -m)
        domain = rest.domain | {remainder, below_zero(offset(remainder, -m))}
        return Term(WEIGHTS.gen(j), domain=domain, summed=rest.summed | {j})

    def _power(self, node: Expr, scope: Mapping[str, int]) -> list[Term]:
        base, exponent = node.args
        times = constant(exponent)
        if times is None and (value := constant(base)) is not None:
            a, rest = self._whole(exponent, scope)
            return [rest._replace(powers=((value, a),))]
        if times is None or times.denominator != 1:
            raise outside_class(f"{shorten(str(node))} is not a power of a constant with a whole exponent")
        if abs(times) > _MAX_POWER:
            raise LimitExceeded(f"a factor of a sum may be raised to a power of at most {_MAX_POWER}")
        parts = [self.terms(base, scope) if times > 0 else [self._inverse(base, scope)] for _ in range(abs(int(times)))]
        return reduce(_product, parts, [UNIT])

    def _inverse(self, node: Expr, scope: Mapping[str, int]) -> Term:
        if node.kind == "mul":
            return reduce(Term.times, (self._inverse(arg, scope) for arg in node.args))
        text = shorten(str(node))
        if _has_cases(node):
            raise outside_class(f"it divides by {text}")
        # A divisor must have 0 ≤ b ≤ a, and there the two binomials agree.
        term, *others = self.terms(
            node.rewritten(lambda e: e._replace(name="binomial") if e.is_call("Binomial") else e), scope
        )
        if not others and not term.weight:
            raise InputError("the formula divides by zero")
        content, factors = term.weight.factor()
        forms = [as_linear(factor) for factor, times in factors for _ in range(times)]
        if others or None in forms or term.summed - set(self._floors.values()) or any(not c for c, _ in term.powers):
            raise outside_class(f"it divides by {text}")
        weight = WEIGHTS.constant(1 / content)
        for factor in [
            *(WEIGHTS.constant(f[1]) for f in forms if f),
            *(as_weight(a) for a, _ in term.divisors),
        ]:
            weight *= factor
        powers = tuple((1 / c, a) for c, a in term.powers)
        divisors = tuple((form[0], text) for form in forms if form)
        over = (term.under_binomials, powers, term.under_factorials)
        return Term(weight, *over, term.binomials, term.factorials, divisors, term.domain, term.summed)

    @contextmanager
    def within(self, part: Term) -> Iterator[None]:
        outer, self.domain = self.domain, self.domain | part.domain
        yield
        self.domain = outer

    def branches(self, node: Expr, scope: Mapping[str, int]) -> list[tuple[Term, Expr]]:
        """The cases of an `if` that can occur, each after a unit term with its condition."""
        a, _, rest = self._linear(node.args[0], scope)
        parts = (rest._replace(domain=rest.domain | {c}) for c in (a, below_zero(a)))
        return [(part, body) for part, body in zip(parts, node.args[1:]) if not is_empty(self.domain | part.domain)]

    def _cases(self, node: Expr, scope: Mapping[str, int]) -> list[Term]:
        found = []
        for part, body in self.branches(node, scope):
            with self.within(part):
                found += [] if body == UNDEFINED else _product([part], self.terms(body, scope))
        return [term for term in found if term.weight] or [_number(Fraction(0))]

    def ranges(self, node: Expr, scope: Mapping[str, int]) -> tuple[dict[str, int], Term]:
        """The scope inside a sum, and a unit term with its conditions."""
        slots = {name: self._slot() for name in node.bound}
        inner = {**scope, **slots}
        ranges = UNIT._replace(summed=frozenset(slots.values()))
        for condition in (part for given in node.args[1:] for part in _split(given)):
            pieces = terms_of(condition)
            rounded = [i for i, piece in enumerate(pieces) if _rounds_down(piece)]
            if len(rounded) == 1 and self._linear(add(*pieces[: rounded[0]], *pieces[rounded[0] + 1 :]), inner)[1] == 1:
                condition = add(*(_rounds_down(piece) or piece for piece in pieces))
            a, _, rest = self._linear(condition, inner)
            ranges = ranges.times(rest._replace(domain=rest.domain | {a}))
        return inner, ranges


def _has_cases(node: Expr) -> bool:
    return any(part.is_call("if") for part in node.walk())


def _signed(node: Expr, name: str, opposite: str) -> Sequence[Expr]:
    """The arguments of name(...), or the negated ones of -opposite(...)."""
    if node.is_call(name):
        return node.args
    *sign, last = factors_of(node)
    return [negative(arg) for arg in last.args] if sign == [MINUS_ONE] and last.is_call(opposite) else ()


def _rounds_down(node: Expr) -> Expr | None:
    """For a whole m, m + floor(x) ≥ 0 exactly when m + x ≥ 0. This is x."""
    return mul(*found) if (found := _signed(node, "floor", "ceiling")) else None


def _split(condition: Expr) -> list[Expr]:
    """m + min(a, b) ≥ 0 is two conditions."""
    pieces = terms_of(condition)
    for i, piece in enumerate(pieces):
        if cases := _signed(piece, "min", "max"):
            return [part for case in cases for part in _split(add(*pieces[:i], case, *pieces[i + 1 :]))]
    return [condition]

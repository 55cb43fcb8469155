"""Truncated Laurent series with rational coefficients, which know how far they are right."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from math import prod
from operator import add, mod, sub
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from christol.support import budget

Number = Any  # an int, or an fmpq that is not whole
Exponent = tuple[int, ...]

_MAX_EXACT_TERMS = 3000


class Unevaluable(Exception):
    """The evaluator has no value for this, though there may be one."""


class Irrational(Unevaluable):
    """The value is finite, and may not be rational."""


class NoExpansion(Unevaluable):
    """A divisor is not a monomial times a series with a constant term."""


class Costly(Unevaluable):
    pass


class Undefined(Exception):
    """The text gives this no value."""


class Imprecise(Exception):
    """More terms are needed."""


class Meter:
    """Work in steps of about a microsecond. It is counted and not timed, so that every run checks the same terms."""

    def __init__(self) -> None:
        self.used, self.limit = 0, 0

    def spend(self, steps: int) -> None:
        before, self.used = self.used, self.used + steps
        if self.used > self.limit:
            self.used = before
            raise Costly
        if before >> 14 != self.used >> 14:
            budget.tick("steps of the check", self.used)


def whole_if_possible(value: Number) -> Number:
    return int(value.numerator) if value.denominator == 1 else value


class Ring:
    """An inverse or a root keeps `precision` powers of each variable."""

    def __init__(self, count: int, precision: int, meter: Meter) -> None:
        self.context, self.precision, self.meter = fmpq_mpoly_ctx.get(("x", count), "lex"), precision, meter
        self.origin = (0,) * count
        self.generators = [Series(self, self.origin, x) for x in self.context.gens()]

    def of(self, value: Number | Series) -> Series:
        if not isinstance(value, Series):
            return Series(self, self.origin, self.context.constant(value))
        if value.ring is not self:
            raise Unevaluable
        return value

    def monomial(self, exponent: Iterable[int]) -> Any:
        return self.context.term(exp_vec=tuple(exponent))


class Series:
    """x^shift · (polynomial + O(x_i^known_i) for each i). With no `known` it is exact."""

    __slots__ = ("known", "polynomial", "ring", "shift")

    def __init__(self, ring: Ring, shift: Exponent, polynomial: Any, known: Exponent | None = None) -> None:
        if known:
            if min(known) < 1:
                raise Imprecise
            for x, most, degree in zip(ring.context.gens(), known, polynomial.degrees()):
                polynomial = polynomial % x**most if degree >= most else polynomial
        self.ring, self.shift, self.polynomial, self.known = ring, shift, polynomial, known

    def __add__(self, other: Number | Series) -> Series:
        ring = self.ring
        a, b = self, ring.of(other)
        ring.meter.spend(3 + (len(a.polynomial) + len(b.polynomial)) // 20)
        shift = tuple(map(min, a.shift, b.shift))
        left, right = (
            s.polynomial if s.shift == shift else s.polynomial * ring.monomial(map(sub, s.shift, shift)) for s in (a, b)
        )
        ends = [tuple(map(sub, map(add, s.shift, s.known), shift)) for s in (a, b) if s.known]
        return Series(ring, shift, left + right, tuple(map(min, ends[0], ends[-1])) if ends else None)

    def __mul__(self, other: Number | Series) -> Series:
        ring = self.ring
        a, b = self, ring.of(other)
        ring.meter.spend(3 + len(a.polynomial) * len(b.polynomial) // 30)
        known = tuple(map(min, a.known, b.known)) if a.known and b.known else a.known or b.known
        return Series(ring, tuple(map(add, a.shift, b.shift)), a.polynomial * b.polynomial, known)

    __radd__, __rmul__ = __add__, __mul__

    def cut(self) -> Series:
        return (
            self
            if self.known
            else Series(self.ring, self.shift, self.polynomial, (self.ring.precision,) * len(self.shift))
        )

    def split(self) -> tuple[Number, Exponent, Series]:
        """The least coefficient, its exponent, and the series over both."""
        ring = self.ring
        if self.polynomial.is_zero():
            raise Imprecise if self.known else Undefined("it divides by zero")
        content = self.polynomial.term_content()
        exponent, rest = tuple(map(int, content.degrees())), self.polynomial / content
        if not (lead := rest[ring.origin]):
            raise NoExpansion
        known = self.known and tuple(map(sub, self.known, exponent))
        return lead, tuple(map(add, self.shift, exponent)), Series(ring, ring.origin, rest / lead, known)

    def raised(self, exponent: int) -> Series:
        ring = self.ring
        if exponent < 0:
            lead, shift, unit = self.split()
            scale = Series(ring, tuple(-e for e in shift), ring.context.constant(1 / lead))
            return (scale * unit.unit_power(fmpq(-1))).raised(-exponent)
        if exponent == 1:
            return self
        size = prod(int(d) * exponent + 1 for d in self.polynomial.degrees()) if len(self.polynomial) > 1 else 1
        if not self.known and size <= _MAX_EXACT_TERMS:
            ring.meter.spend(4 + exponent // 100 + size * len(self.polynomial) // 30)
            return Series(ring, tuple(e * exponent for e in self.shift), self.polynomial**exponent)
        result, base = ring.of(1), self.cut()
        for bit in bin(exponent)[2:]:
            ring.meter.spend(exponent.bit_length())
            result = result * result * base if bit == "1" else result * result
        return result

    def unit_power(self, exponent: Number) -> Series:
        """By the binomial series, for a series that starts with 1."""
        if len(self.polynomial) == 1:
            return self
        coefficients = [fmpq(1)]
        for k in range((rest := self + -1).steps()):
            coefficients.append(coefficients[-1] * (exponent - k) / (k + 1))
        return rest.put_into(coefficients)

    def steps(self) -> int:
        """A power of this series beyond which all are lost in the precision. It must start above degree 0."""
        least = min((sum(e) + sum(self.shift) for e in self.polynomial.monoms()), default=self.ring.precision)
        if least < 1 or min(self.plain().shift) < 0:
            raise Unevaluable
        return int(len(self.shift) * (self.ring.precision - 1) // least)

    def plain(self) -> Series:
        """The same series with no shift, if it has no pole."""
        content = self.polynomial.term_content().degrees() if self.polynomial else [-e for e in self.shift]
        if min(map(add, self.shift, content)) < 0 or not any(self.shift):
            return self
        ring, known = self.ring, self.known and tuple(map(add, self.shift, self.known))
        polynomial = (
            self.polynomial
            * ring.monomial(max(e, 0) for e in self.shift)
            / ring.monomial(max(-e, 0) for e in self.shift)
        )
        return Series(ring, ring.origin, polynomial, known)

    def put_into(self, coefficients: Sequence[Number]) -> Series:
        """The power series with these coefficients at this one, by Horner's rule."""
        ring, inner = self.ring, self.plain()
        known = tuple(min(most, ring.precision) for most in inner.known or [ring.precision] * len(ring.origin))
        if len(inner.polynomial) == 1:
            ((exponent, scale),) = inner.polynomial.terms()
            powers = {tuple(e * n for e in exponent): c * scale**n for n, c in enumerate(coefficients)}
            return Series(ring, ring.origin, ring.context.from_dict(powers), known)
        ring.meter.spend(len(coefficients) * (2 + prod(known) * (len(inner.polynomial) + len(known)) // 40))
        total, bounds = ring.context.constant(0), [x**most for x, most in zip(ring.context.gens(), known)]
        for c in reversed(coefficients):
            total = reduce(mod, bounds, total * inner.polynomial) + c
        return Series(ring, ring.origin, total, known)

    def __getitem__(self, exponent: Exponent) -> Number:
        place = tuple(map(sub, exponent, self.shift))
        if min(place) < 0:
            return 0
        if self.known and any(e >= most for e, most in zip(place, self.known)):
            raise Imprecise
        return whole_if_possible(self.polynomial[place])

    def constant_terms(self, base: Series) -> Iterator[Number]:
        """Those of self·base^n for n = 0, 1, 2, ..., if both are exact."""
        product, place, size = self.polynomial, tuple(-e for e in self.shift), len(base.polynomial)
        while True:
            yield whole_if_possible(product[place]) if min(place) >= 0 else 0
            self.ring.meter.spend(3 + len(product) * size // 30)
            product, place = product * base.polynomial, tuple(map(sub, place, base.shift))

    def terms(self) -> dict[Exponent, Number]:
        return {
            tuple(int(e) + s for e, s in zip(x, self.shift)): whole_if_possible(c) for x, c in self.polynomial.terms()
        }

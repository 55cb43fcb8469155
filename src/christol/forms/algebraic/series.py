"""Truncated series in one variable t, and series in several variables as their images in t.

A monomial x^a goes to t^e, where e has the total degree of a as its top digit in base B and
a[1], a[2], ... as its other digits. That is a ring homomorphism, one to one below total degree B,
and it orders monomials by total degree and then by those digits.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from flint import fmpq_poly

from christol.errors import LimitExceeded
from christol.forms.ratio import Polynomial
from christol.support import budget

Series = Any  # an fmpq_poly, or an nmod_poly where a function says so

_LEAST_BASE = {2: 32, 3: 16, 4: 8}
_MAX_LENGTH = 2**22
_SHORT = 64


class Grading(NamedTuple):
    variables: int
    base: int

    @staticmethod
    def reaching(count: int, degree: int = 0) -> Grading:
        """A grading that is one to one up to a total degree."""
        if count == 1:
            return Grading(1, 1)
        base = max(degree + 1, _LEAST_BASE.get(count, 6))
        if base**count > _MAX_LENGTH:
            raise LimitExceeded(f"a series in {count} variables cannot be expanded to total degree {base - 1}")
        return Grading(count, base)

    @property
    def step(self) -> int:
        """What one more total degree adds to e."""
        return self.base ** (self.variables - 1)

    def encode(self, exponent: Sequence[int]) -> int:
        e = int(sum(exponent))
        for digit in exponent[1:]:
            e = e * self.base + int(digit)
        return e

    def decode(self, e: int) -> tuple[int, ...]:
        """The exponent, whose first entry is negative if e is the image of no monomial."""
        rest = [e // self.base**i % self.base for i in reversed(range(self.variables - 1))]
        return (e // self.step - sum(rest), *rest)

    def image(self, polynomial: Polynomial) -> dict[tuple[int, ...], Series]:
        """The polynomial's coefficients, by the exponents of its other variables."""
        parts: dict[tuple[int, ...], dict[int, Any]] = {}
        for exponent, c in polynomial.terms():
            part = parts.setdefault(tuple(map(int, exponent[self.variables :])), {})
            e = self.encode(exponent[: self.variables])
            part[e] = part.get(e, 0) + c
        series = {key: fmpq_poly([part.get(e, 0) for e in range(max(part) + 1)]) for key, part in parts.items()}
        return {key: value for key, value in series.items() if value}

    def equation(self, polynomial: Polynomial) -> list[Series]:
        """The coefficients of a polynomial in y, the first variable after the x's."""
        parts = {key[0]: value for key, value in self.image(polynomial).items()}
        return [parts.get(j, fmpq_poly()) for j in range(max(parts) + 1)]


LINE = Grading.reaching(1)


def order(series: Series) -> int:
    """The least exponent of a non-zero series."""
    return next(i for i in range(series.length()) if series[i] != 0)


def claim_product(a: Series, b: Series, n: int) -> None:
    """FLINT ends the process if it gets no memory. Its products take up to nine times their packed factors."""
    bits = sum(f.numer().height_bits() if isinstance(f, fmpq_poly) else 64 for f in (a, b)) + 32
    if (size := 9 * (min(len(a), n) + min(len(b), n)) * bits // 8) > 2**20:
        budget.claim(size, "a product of series")


def times(a: Series, b: Series, n: int) -> Series:
    """The product mod t^n."""
    if n > _SHORT:
        claim_product(a, b, n)
    return a.mul_low(b, n)


def horner(coefficients: Sequence[Series], z: Series, n: int) -> Series:
    total = coefficients[-1].truncate(n)
    for c in reversed(coefficients[:-1]):
        total = times(total, z, n) + c.truncate(n)
    return total


def derivative(coefficients: Sequence[Series]) -> list[Series]:
    return [j * c for j, c in enumerate(coefficients)][1:]


def lifted(coefficients: Sequence[Series], z: Series, n: int) -> Series:
    """Newton's iteration: the root mod t^n that is z mod t, where it is simple. Also for nmod_poly."""
    slopes = derivative(coefficients)
    inverse = 0 * z + 1 / horner(slopes, z, 1)[0]
    for m in [(n - 1 >> i) + 1 for i in reversed(range((n - 1).bit_length()))]:
        z -= times(horner(coefficients, z, m), inverse, m)
        if m < n:
            inverse = times(inverse, 2 - times(horner(slopes, z, m), inverse, m), m)
        if m > 256:
            budget.tick("terms of the series", m, n)
    return z


def quotient(top: Series, bottom: Series, n: int) -> Series:
    return lifted([-top, bottom], fmpq_poly([top[0] / bottom[0]]), n)


def recentred(coefficients: Sequence[Series], start: Series, shift: int) -> list[Series]:
    """The equation for z, where y = start + t^shift·z, divided by as many t as it allows."""
    result = list(coefficients)
    for first in range(len(result) - 1 if start else 0):
        for j in reversed(range(first, len(result) - 1)):
            result[j] = result[j] + start * result[j + 1]
    result = [c.left_shift(j * shift) for j, c in enumerate(result)]
    common = min(order(c) for c in result if c)
    return [c.right_shift(common) for c in result]

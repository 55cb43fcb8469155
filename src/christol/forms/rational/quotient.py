"""A power series top / bottom over Q, and its exact coefficients.

If bottom(x) = Π (1 - r·x), then Π (1 - r^s·x^s) is a multiple of it, and a polynomial in x^s. So
every s-th coefficient makes a series with the denominator Π (1 - r^s·x). With s = 2 that halves n,
which is Bostan and Mori's way to a far coefficient.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from christol.definitions.constants import MAX_BITS
from christol.errors import LimitExceeded
from christol.forms.algebraic import series
from christol.forms.algebraic.series import LINE, Series
from christol.forms.ratio import resultant, ring
from christol.support import budget

TOO_FAR = "these terms are too many or too far out to compute exactly: ask for nearer ones, or for them mod m"
_SPARSE = 100  # of coefficients with wider gaps, each is computed alone


class Quotient(NamedTuple):
    """In lowest terms, and with bottom(0) = 1."""

    top: Series
    bottom: Series

    @staticmethod
    def of(top: Series, bottom: Series) -> Quotient:
        common = top.gcd(bottom)
        common *= bottom[0] / common[0]
        return Quotient(top // common, bottom // common)

    def plus(self, other: Quotient) -> Quotient:
        return Quotient.of(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def is_integral(self, p: int) -> bool:
        """Whether no coefficient has p in its denominator. This is Fatou's lemma."""
        return all(f.denom() % p for f in self)

    def coefficient(self, n: int) -> fmpq:
        if n < 0:
            return fmpq()
        top, bottom = self
        while n:
            top, bottom = top.truncate(min(n + 1, len(top))), bottom.truncate(min(n + 1, len(bottom)))
            bits = max(f.numer().height_bits() + f.denom().bit_length() for f in (top, bottom))
            if bits > MAX_BITS or bits * len(bottom) > 64 * MAX_BITS:
                raise LimitExceeded(TOO_FAR)
            series.claim_product(top + bottom, bottom, n + 1)
            budget.tick("bits", bits)
            mirror = bottom(fmpq_poly([0, -1]))
            top, bottom = fmpq_poly((top * mirror).coeffs()[n % 2 :: 2]), fmpq_poly((bottom * mirror).coeffs()[::2])
            n //= 2
        return fmpq(top[0])

    def _coefficients(self, powers: Sequence[int]) -> list[fmpq]:
        if not 0 < powers[-1] < _SPARSE * len(powers):
            return list(map(self.coefficient, powers))
        expansion = series.quotient(*self, powers[-1] + 1)
        return [expansion[n] if n >= 0 else fmpq() for n in powers]

    def section(self, stride: int, first: int) -> Quotient:
        """The series of the coefficients at first + stride·n for n ≥ 0. The stride is positive."""
        if stride == 1 and first <= 0:
            return Quotient(self.top.left_shift(-first), self.bottom)
        bottom, degree = _with_roots_raised(self.bottom, stride), self.bottom.degree()
        length = max(1, degree, degree + (self.top.degree() - degree - first) // stride + 1)
        start = fmpq_poly(self._coefficients(range(first, first + stride * length, stride)))
        return Quotient.of(series.times(start, bottom, length), bottom)


def _with_roots_raised(f: Series, exponent: int) -> Series:
    """The resultant in y of f(y) and x - y^exponent."""
    if exponent == 1 or f.is_constant():
        return f
    x, y = ring(2).gens()
    in_y = ring(2).from_dict({(0, e): c for e, c in enumerate(f.numer().coeffs()) if c})
    return LINE.equation(resultant(in_y, x - y**exponent, 1))[0]

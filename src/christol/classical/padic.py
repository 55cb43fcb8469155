"""Algebraic series over Z_p, each as a polynomial that it satisfies and a way to expand it.

A resultant gives a polynomial for a sum. Exactly one of its irreducible factors vanishes at the sum,
so the precision is raised until all the others are seen not to.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from typing import Any

from flint import fmpz_mod_poly_ctx, fmpz_mpoly_ctx, nmod_poly

from christol.errors import InputError, LimitExceeded
from christol.forms.algebraic import series
from christol.forms.ratio import Polynomial, by_powers
from christol.support import budget
from christol.support.rehearsal import rehearsed

Expand = Callable[[int, int], Any]  # the series mod (x^n, p^k), as an fmpz_mod_poly

PLANE = fmpz_mpoly_ctx.get(("x", "y"), "lex")
_SPACE = fmpz_mpoly_ctx.get(("x", "y", "z"), "lex")

MAX_DEGREE = 48  # of a resultant, in y
MAX_SIZE = 40_000  # monomials in its box
_MAX_PRECISION = 2**16


@cache
def series_ring(modulus: int) -> Any:
    return fmpz_mod_poly_ctx(modulus)


def precisions() -> Iterator[tuple[int, int]]:
    """Ever more terms, and ever more digits of each."""
    for step in range(4, _MAX_PRECISION.bit_length()):
        budget.tick("terms of a series", 2**step)
        yield 2**step, 4 * step
    raise LimitExceeded(f"{_MAX_PRECISION:,} terms do not tell two factors apart")


def coefficients(P: Any) -> list[list[int]]:
    """The coefficients of each power of y, as lists."""
    rows = [[0] * (int(P.degrees()[0]) + 1) for _ in range(P.degrees()[1] + 1)]
    for (i, j), c in P.terms():
        rows[j][i] = int(c)
    return rows


def in_x(values: Sequence[int]) -> Polynomial:
    return PLANE.from_dict({(i, 0): c for i, c in enumerate(values) if c})


def vanishing_factor(P: Any, f: Adic, modular: bool = False) -> Any:
    """The irreducible factor of P that vanishes at f: over Z, or for P over F_p."""
    factors = [factor for factor, _ in rehearsed(P.factor, "factors")[1] if factor.degrees()[1] > 0]
    for n, k in precisions():
        value = f.expand(n, 1 if modular else k)
        ring = value.context()
        factors = [q for q in factors if not series.horner([ring(c[:n]) for c in coefficients(q)], value, n)]
        if len(factors) < 2:
            break
    if not factors:
        raise InputError("the series is no root of the polynomial")
    return factors[0]


class Adic:
    def __init__(self, p: int, multiple: Callable[[], Polynomial] | None, expand: Expand) -> None:
        """`multiple` gives some polynomial over Z that vanishes at the series. One known only mod p has none."""
        self.p, self._multiple, self.expand = p, multiple, cache(expand)

    @cached_property
    def polynomial(self) -> Polynomial:
        assert self._multiple
        return vanishing_factor(self._multiple(), self)

    def residues(self, n: int, k: int) -> list[int]:
        return [int(c) for c in self.expand(n, k).coeffs()]

    def mod_p(self, n: int) -> Any:
        return nmod_poly(self.residues(n, 1), self.p)

    def _mapped(self, multiple: Callable[[], Polynomial], expand: Callable[[int, int], list[int]]) -> Adic:
        return Adic(self.p, multiple, lambda n, k: series_ring(self.p**k)(expand(n, k)[:n]))

    def scaled(self, b: Sequence[int]) -> Adic:
        """b(x)·f, for a non-zero polynomial b."""

        def multiple() -> Polynomial:
            parts, y = by_powers(self.polynomial, 1), PLANE.gen(1)
            return sum(c * y**j * in_x(b) ** (len(parts) - 1 - j) for j, c in enumerate(parts))

        return Adic(self.p, multiple, lambda n, k: self.expand(n, k).mul_low(series_ring(self.p**k)(list(b)), n))

    def divided(self, e: int) -> Adic:
        """f / p^e, which must be integral."""
        x, y = PLANE.gens()
        return self._mapped(
            lambda: self.polynomial.compose(x, self.p**e * y),
            lambda n, k: [c // self.p**e for c in self.residues(n, k + e)],
        )

    def inflated(self, power: int) -> Adic:
        """f(x^power)."""
        return self._mapped(
            lambda: self.polynomial.inflate([power, 1]),
            lambda n, k: [c * (i == 0) for c in self.residues(n // power + 1, k) for i in range(min(power, n))],
        )

    def plus(self, other: Adic) -> Adic:
        def resultant() -> Polynomial:
            (h, d), (other_h, other_d) = self.polynomial.degrees(), other.polynomial.degrees()
            degree, height = d * other_d, h * other_d + other_h * d
            if min(d, other_d) > 1 and (degree > MAX_DEGREE or degree * height > MAX_SIZE):
                raise LimitExceeded(f"it needs a resultant of degree {int(degree):,} in y and {int(height):,} in x")
            budget.tick("degree of a resultant", int(degree))
            x, y, z = _SPACE.gens()
            low, high = sorted((self.polynomial, other.polynomial), key=lambda P: P.degrees()[1])
            one, two = high.compose(x, z, ctx=_SPACE), low.compose(x, y - z, ctx=_SPACE)
            found = rehearsed(lambda: one.resultant(two, "z"), "resultants")
            return found.compose(*PLANE.gens(), 0 * PLANE.gen(0), ctx=PLANE)

        return Adic(self.p, resultant, lambda n, k: self.expand(n, k) + other.expand(n, k))


def polynomial_series(values: list[int], p: int) -> Adic:
    return Adic(p, lambda: PLANE.gen(1) - in_x(values), lambda n, k: series_ring(p**k)(values[:n]))

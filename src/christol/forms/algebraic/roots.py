"""All roots of a polynomial equation that are power series with rational coefficients.

The constant term of a root is a rational root of the equation at t = 0. If it is simple there,
Newton's iteration gives the rest. If not, put y = c + t·z and look at the equation for z.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq_poly

from christol.errors import InputError, LimitExceeded
from christol.forms.algebraic import series
from christol.forms.algebraic.element import Algebraic, Approximation, Space, irreducible_factors, rational
from christol.forms.algebraic.series import Grading, Series
from christol.forms.ratio import Polynomial, Ratio
from christol.support import budget

_MAX_STEPS = 20_000


def _branches(equation: list[Series]) -> Iterator[tuple[Series, int, list[Series], Series]]:
    """Each root as start + t^depth·z, with the equation for z and the simple root that z starts with."""
    pending = [(fmpq_poly(), 0, series.recentred(equation, fmpq_poly(), 0))]
    while pending:
        start, depth, current = pending.pop()
        if depth > _MAX_STEPS:
            raise LimitExceeded(f"two roots of the equation agree in their first {_MAX_STEPS:,} terms")
        budget.tick("terms of the roots", depth)
        for value, multiplicity in fmpq_poly([c[0] for c in current]).roots():
            first = fmpq_poly([value])
            if multiplicity == 1:
                yield start, depth, current, first
            else:
                pending.append((start + first.left_shift(depth), depth + 1, series.recentred(current, first, 1)))


def _in_every_grading(f: Algebraic, grading: Grading) -> Algebraic:
    """A root in several variables that was found in one grading. Its terms up to the degree of P_y fix it."""
    length = grading.base * grading.step
    terms = f.terms(grading, length)
    slope = series.horner(series.derivative(grading.equation(f.polynomial)), f.below(grading, length), length)
    degree = series.order(slope) // grading.step if slope else grading.base
    if 2 * degree + 2 > grading.base:
        raise LimitExceeded("the roots of this equation agree too far to be told apart in several variables")

    def expand(other: Grading, n: int) -> Approximation:
        equation = other.equation(f.polynomial)
        known = (degree + 1) * other.step
        by_power = {other.encode(exponent): c for exponent, c in terms.items() if sum(exponent) <= degree}
        start = fmpq_poly([by_power.get(e, 0) for e in range(known)])
        v = series.order(series.horner(series.derivative(equation), start, known))
        start = start.truncate(v + 1)
        return 0, (start + series.lifted(series.recentred(equation, start, v), 0 * start, n).left_shift(v)).truncate(n)

    return Algebraic(f.space, f.polynomial, expand)


def power_series_roots(space: Space, polynomial: Polynomial) -> list[Algebraic]:
    if polynomial.is_zero():
        raise InputError("the equation holds for every series, so it defines none")
    grading = Grading.reaching(space.count)
    found = []
    for factor in irreducible_factors(space, polynomial):
        if factor.degrees()[space.y] == 1:
            ratio = Ratio(-factor.subs({space.y: 0}), factor.derivative(space.y))
            if ratio.bottom[(0,) * len(space.gens)]:
                found.append(rational(space, ratio))
            continue
        for branch in _branches(grading.equation(factor)):

            def expand(_: Grading, n: int, at: tuple[Series, int, list[Series], Series] = branch) -> Approximation:
                start, depth, equation, first = at
                return 0, (start + series.lifted(equation, first, n).left_shift(depth)).truncate(n)

            f = Algebraic(space, factor, expand)
            with suppress(InputError):  # in several variables, a root in t need not be a power series
                found.append(f if space.count == 1 else _in_every_grading(f, grading))
    return found


def counts_something(f: Algebraic) -> bool:
    """Whether the first 30 terms are non-negative integers, and not all 0."""
    grading = Grading.reaching(f.space.count)
    start = f.below(grading, 30 if grading.variables == 1 else min(grading.base, 12) * grading.step)
    return bool(start) and start.denom() == 1 and min(start.coeffs()) >= 0

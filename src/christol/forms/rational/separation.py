"""An extraction with one index as a rational function in one variable, where its denominator shows that it is one.

In coordinates in which the direction V is an axis, the sequence is a constant term in each other variable z.
Suppose that the denominator is A·B, where A has no negative power of z and B no positive one. There is
one way to write R = U·B + W·A, where U has no negative power of z and W has only those. Then
R / (A·B) = U / A + W / B has the constant term U(0) / A(0), a rational function of the other variables.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from math import gcd, prod

from flint import fmpq, fmpq_poly

from christol.engine.extraction import Extraction, Laurent, shifted
from christol.engine.polyhedra import Vector
from christol.forms.ratio import Ratio, by_powers, extraction_of, ring
from christol.forms.rational.quotient import Quotient
from christol.support import budget

Factors = Iterable[tuple[Laurent, int]]
Equation = dict[int | None, Ratio]  # the coefficient of each unknown, and under None the right side

_MAX_LENGTH = 10**5  # of a numerator and of a stride
_MAX_UNKNOWNS = 500
_MAX_COUPLING = 400  # the product of the degrees in z of A and B; with more variables, its square


def _aligned(part: Extraction, axis: int) -> Extraction:
    """The same sequence with V along the axis of its first entry, which is positive. The order is kept."""
    (v,) = part.directions

    def moved(e: Vector) -> Vector:
        return tuple(c if i == axis else v[axis] * c - v[i] * e[axis] for i, c in enumerate(e))

    def image(q: Laurent) -> Laurent:
        return {moved(e): c for e, c in q.items()}

    return Extraction(image(part.numerator), tuple((image(q), e) for q, e in part.factors), (moved(v),), part.scale)


def _signs(q: Laurent, z: int) -> set[bool]:
    return {e[z] > 0 for e in q if e[z]}


def _by_powers(factors: Factors, z: int, origin: Vector) -> dict[int, Ratio]:
    """The coefficient of each power of z in a product."""
    context = ring(len(origin))
    whole = Ratio.number(1, context)
    for q, e in factors:
        low = [min(column) for column in zip(origin, *q)]
        whole *= Ratio(context.from_dict(shifted(q, low)), context.from_dict(shifted({origin: 1}, low))) ** e
    least, monomial = -int(whole.bottom.degrees()[z]), whole.bottom.subs({z: 1})
    return {k: Ratio(c, monomial) for k, c in enumerate(by_powers(whole.top, z), least) if c}


def _solved_for_zero(equations: list[Equation], others: Iterable[int], zero: Ratio) -> Ratio:
    """The unknown 0 of a regular system, by Gauss's elimination of the others."""
    for done, unknown in enumerate(others):
        pivot = equations.pop(min((len(row), i) for i, row in enumerate(equations) if unknown in row)[1])
        leading = pivot.pop(unknown)
        for row in (row for row in equations if unknown in row):
            budget.tick("unknowns", done)
            times = row.pop(unknown) / leading
            for key, c in pivot.items():
                if (rest := row.pop(key, zero) - times * c).top:
                    row[key] = rest
    (last,) = equations
    return last.get(None, zero) / last[0]


def _constant_term(part: Extraction, z: int) -> Extraction | None:
    """The extraction without z, or None if a factor has powers of both signs, or the system is too large."""
    signs = [_signs(q, z) for q, _ in part.factors]
    if not any(signs) or not part.numerator:
        return replace(part, numerator={e: c for e, c in part.numerator.items() if not e[z]})
    if {True, False} in signs:
        return None
    rising, falling, free = ([f for f, s in zip(part.factors, signs) if s == kind] for kind in ({True}, {False}, set()))
    a, b, r = (_by_powers(factors, z, part.origin) for factors in (rising, falling, [(part.numerator, 1)]))
    powers = range(min(*b, *r, 0), max(max(a) - 1, *r, 0) + 1)  # of W and U, and of both sides of the equation
    variables = sum(map(any, zip(*(e for q, _ in part.factors for e in q))))
    if len(powers) > _MAX_UNKNOWNS or (max(a) * -min(b)) ** (1 if variables <= 2 else 2) > _MAX_COUPLING:
        return None
    equations: dict[int, Equation] = {i: {None: r[i]} if i in r else {} for i in powers}
    for j in powers:
        for k, c in (a if j < 0 else b).items():
            equations[j + k][j] = c
    others = [*range(powers[-1], 0, -1), *range(powers[0], 0)]
    u = _solved_for_zero(list(equations.values()), others, Ratio.number(0, ring(len(part.origin))))
    found = extraction_of(u / a[0], part.directions)
    return replace(found, factors=(*found.factors, *free), scale=found.scale * part.scale)


def _on_axis(part: Extraction, axis: int) -> Quotient | None:
    """For an extraction in which no other variable is left."""
    stride = part.directions[0][axis]
    step = gcd(stride, *(e[axis] for q, _ in part.factors for e in q))
    low = min([0, *(e[axis] // step for e in part.numerator)])
    if max([stride, *(abs(e[axis]) for e in part.numerator)]) > _MAX_LENGTH * step:
        return None

    def dense(q: Laurent, low: int = 0) -> fmpq_poly:
        terms = {e[axis] // step: c for e, c in q.items() if e[axis] % step == 0}
        return fmpq_poly([terms.get(k, 0) for k in range(low, max(terms, default=0) + 1)])

    top = fmpq(part.scale.numerator, part.scale.denominator) * dense(part.numerator, low)
    bottom = prod((dense(q) ** e for q, e in part.factors), start=fmpq_poly([1]))
    return Quotient.of(top, bottom).section(stride // step, -low)


def quotient_of(part: Extraction) -> Quotient | None:
    (direction,) = part.directions
    if direction <= part.origin or any(min(q) < part.origin for q, _ in part.factors):
        return None
    axis = next(i for i, c in enumerate(direction) if c)
    part, others = _aligned(part, axis), [z for z in range(len(direction)) if z != axis]
    if any(len(_signs(q, z)) > 1 for q, _ in part.factors for z in others):
        return None
    for z in others:
        if (smaller := _constant_term(part, z)) is None:
            return None
        part = smaller
    return _on_axis(part, axis) if part.numerator else Quotient(fmpq_poly(), fmpq_poly([1]))

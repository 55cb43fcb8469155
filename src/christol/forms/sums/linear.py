"""Integer linear forms in the indices and summation variables, and the polyhedra that they cut out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import product
from math import gcd, prod

from christol.engine.polyhedra import Vector, bounding_box, dot, polyhedron, unit
from christol.errors import LimitExceeded

SLOTS = 24  # the indices come first
Linear = Vector  # a coefficient for each slot, then the constant
Domain = frozenset[Linear]  # forms that are all ≥ 0

ONE = unit(SLOTS, SLOTS + 1)
_MAX_POINTS = 500_000


def variable(slot: int) -> Linear:
    return unit(slot, SLOTS + 1)


def plus(a: Linear, b: Linear, times: int = 1) -> Linear:
    return tuple(x + times * y for x, y in zip(a, b))


def offset(a: Linear, constant: int) -> Linear:
    return (*a[:-1], a[-1] + constant)


def below_zero(a: Linear) -> Linear:
    """The form that is ≥ 0 exactly where a < 0."""
    return (*(-c for c in a[:-1]), -a[-1] - 1)


def _tightened(a: Linear) -> Linear:
    common = gcd(*a[:-1]) or 1
    return tuple(c // common for c in a)


def generators(domain: Iterable[Linear], slots: Sequence[int]) -> tuple[list[Vector], list[Vector]]:
    """The vertices and rays, in the given slots, of a polyhedron with the same lattice points."""
    return polyhedron(sorted({(*(a[i] for i in slots), a[-1]) for a in map(_tightened, domain)}), len(slots))


@lru_cache(maxsize=4096)
def is_empty(domain: Domain) -> bool:
    """True only if there is no lattice point."""
    return not generators(domain, [i for i in range(SLOTS) if any(a[i] for a in domain)])[0]


def implies(domain: Domain, a: Linear) -> bool:
    """True only if a ≥ 0 at every lattice point."""
    return is_empty(domain | {below_zero(a)})


def never_zero(domain: Domain, a: Linear) -> bool:
    return a[-1] % (gcd(*a[:-1]) or 1) != 0 or implies(domain, offset(a, -1)) or implies(domain, below_zero(a))


def projected(domain: Domain, slot: int) -> Domain:
    """Conditions without one variable that follow from the domain (Fourier and Motzkin)."""
    lower, upper = [a for a in domain if a[slot] > 0], [a for a in domain if a[slot] < 0]
    joined = (tuple(-b[slot] * x + a[slot] * y for x, y in zip(a, b)) for a in lower for b in upper)
    return frozenset([*(a for a in domain if not a[slot]), *map(_tightened, joined)])


def lattice_points(domain: Domain, slots: Sequence[int]) -> Iterator[Vector]:
    """The points of a bounded domain, in the given slots."""
    vertices, _ = generators(domain, slots)
    if vertices:
        sides = [range(low, high + 1) for low, high in zip(*bounding_box(vertices))]
        if prod(side.stop - side.start for side in sides) > _MAX_POINTS:
            raise LimitExceeded("the ranges of this sum have coefficients that are too large")
        rows = [([a[i] for i in slots], a[-1]) for a in domain]
        yield from (x for x in product(*sides) if all(dot(row, x) + c >= 0 for row, c in rows))

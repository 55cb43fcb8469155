"""Exact generators of cones and polyhedra."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from operator import mul

from christol.errors import LimitExceeded
from christol.support import budget, native

Vector = tuple[int, ...]


def dot(a: Sequence[int], b: Sequence[int]) -> int:
    return sum(map(mul, a, b))


def heights(form: Sequence[int], points: Iterable[Sequence[int]]) -> list[int]:
    return [sum(map(mul, form, x)) for x in points]


def negated(a: Sequence[int]) -> Vector:
    return tuple(-c for c in a)


def unit(i: int, k: int) -> Vector:
    return (0,) * i + (1,) + (0,) * (k - 1 - i)


def cone_generators(rows: Iterable[Vector], k: int) -> list[Vector]:
    """Vectors whose non-negative combinations are the x with row·x ≥ 0 for every row.

    Given the generators of a cone as rows, the result is the normals of its facets.

    >>> sorted(cone_generators([(1, 1), (1, 0), (1, -1)], 2))
    [(1, -1), (1, 1)]
    """
    listed = list(rows)
    if listed and max(max(map(max, listed)), -min(map(min, listed))) >> 60:
        raise LimitExceeded("the formula involves exponents that are too large")
    return list(map(tuple, native.cone_generators(listed, k, budget.native())))


def polyhedron(inequalities: Iterable[Vector], k: int) -> tuple[list[Vector], list[Vector]]:
    """The vertices and rays of the x with (x, 1)·inequality ≥ 0. A vertex ends in its denominator."""
    generators = cone_generators([unit(k, k + 1), *inequalities], k + 1)
    return [g for g in generators if g[k]], [g[:k] for g in generators if not g[k]]


def bounding_box(vertices: Sequence[Vector]) -> tuple[list[int], list[int]]:
    """The least box that holds the lattice points of a polytope."""
    axes = range(len(vertices[0]) - 1)
    return (
        [min(-(-v[i] // v[-1]) for v in vertices) for i in axes],
        [max(v[i] // v[-1] for v in vertices) for i in axes],
    )

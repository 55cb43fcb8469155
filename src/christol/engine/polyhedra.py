"""Exact generators of cones and polyhedra, by the double description method."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import gcd
from operator import mul

from christol import budget

Vector = tuple[int, ...]


def dot(a: Sequence[int], b: Sequence[int]) -> int:
    return sum(map(mul, a, b))


def negated(a: Sequence[int]) -> Vector:
    return tuple(-c for c in a)


def unit(i: int, k: int) -> Vector:
    return (0,) * i + (1,) + (0,) * (k - 1 - i)


def _combination(s: int, a: Vector, t: int, b: Vector) -> Vector:
    if t == 0:
        return a
    total = [s * x + t * y for x, y in zip(a, b)]
    common = gcd(*total)
    return tuple(total) if common == 1 else tuple(c // common for c in total)


def cone_generators(rows: Iterable[Vector], k: int) -> list[Vector]:
    """Vectors whose non-negative combinations are the x with row·x ≥ 0 for every row.

    Given the generators of a cone as rows, the result is the normals of its facets.

    >>> sorted(cone_generators([(1, 1), (1, 0), (1, -1)], 2))
    [(1, -1), (1, 1)]
    """
    lines = [unit(i, k) for i in range(k)]
    rays: list[tuple[Vector, int]] = []  # each with the set of rows that vanish on it, as bits
    for index, row in enumerate(rows):
        bit = 1 << index
        pivot = next((line for line in lines if dot(row, line)), None)
        if pivot is not None:
            lines.remove(pivot)
            if (height := dot(row, pivot)) < 0:
                pivot, height = negated(pivot), -height
            lines = [_combination(height, line, -dot(row, line), pivot) for line in lines]
            rays = [(_combination(height, ray, -dot(row, ray), pivot), tight | bit) for ray, tight in rays]
            rays.append((pivot, bit - 1))
            continue
        rated = [(dot(row, ray), ray, tight) for ray, tight in rays]
        kept = [(ray, tight if value else tight | bit) for value, ray, tight in rated if value >= 0]
        for below, outer, outer_tight in rated:
            for above, inner, inner_tight in rated if below < 0 else ():
                common = outer_tight & inner_tight
                if (
                    above > 0
                    and common.bit_count() >= k - len(lines) - 2
                    and sum(tight & common == common for _, tight in rays) == 2
                ):
                    kept.append((_combination(above, outer, -below, inner), common | bit))
        rays = kept
        if len(rays) > 100:
            budget.tick("faces of a polytope", len(rays))
    return [ray for ray, _ in rays] + lines + [negated(line) for line in lines]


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

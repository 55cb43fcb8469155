"""The one shape that every input takes: a(n) = [x^(V·n)] scale · R / (Q_1^e_1 ··· Q_r^e_r).

Exponents are ordered lexicographically. Each Q_i is expanded around its constant term, which is
its least term. Only the residue formula for algebraic series leaves lesser terms, and those are
multiples of the prime that it was made for.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import gcd, prod
from operator import add, sub
from typing import NamedTuple

from flint import fmpz_mat, fmpz_mpoly_ctx

from christol.engine.polyhedra import Vector, bounding_box, cone_generators, dot, negated, polyhedron, unit

Laurent = dict[Vector, int]


class Region(NamedTuple):
    """The lattice points with low ≤ form·x ≤ high for each band, and a box around them."""

    bands: list[tuple[Vector, int, int]]
    low: list[int]
    high: list[int]

    @property
    def cells(self) -> int:
        return prod(high - low + 1 for low, high in zip(self.low, self.high))


def shifted(polynomial: Laurent, origin: Sequence[int]) -> Laurent:
    """The polynomial divided by x^origin."""
    return {tuple(map(sub, e, origin)): c for e, c in polynomial.items()}


def multiplied(a: Laurent, b: Laurent) -> Laurent:
    if not a or not b:
        return {}
    corners = [[min(column) for column in zip(*polynomial)] for polynomial in (a, b)]
    ring = fmpz_mpoly_ctx.get(("x", len(corners[0])), "lex")
    both = ring.from_dict(shifted(a, corners[0])) * ring.from_dict(shifted(b, corners[1]))
    corner = list(map(add, *corners))
    return {tuple(map(add, map(int, x), corner)): int(c) for x, c in both.terms()}


@dataclass(frozen=True, eq=False)
class Extraction:
    numerator: Laurent
    factors: tuple[tuple[Laurent, int], ...]
    directions: tuple[Vector, ...]  # the columns of V
    scale: Fraction = Fraction(1)

    @cached_property
    def origin(self) -> Vector:
        return (0,) * len(self.directions[0])

    def point(self, index: Sequence[int]) -> Vector:
        if len(index) == 1:
            return tuple([c * index[0] for c in self.directions[0]])
        return tuple(dot(row, index) for row in zip(*self.directions))

    def expands_at(self, p: int) -> bool:
        return all(q[self.origin] % p for q, _ in self.factors)

    @cached_property
    def framed(self) -> Extraction:
        """The same sequence in the coordinates that the native core wants, with the order kept.

        The exponents of Q and V generate the whole lattice, and no exponent of Q lies along the
        last axis, so that the entries of a row do not depend on each other.
        """
        exponents = {e for q, _ in self.factors for e in q if any(e)}
        generators = [*exponents, *self.directions]
        basis = [[int(c) for c in row] for row in fmpz_mat(generators).hnf().tolist() if any(row)]
        new = {e: _coordinates(e, basis) for e in {*generators, *self.numerator, self.origin}}
        if len(basis) < 2:
            new = {e: None if x is None else (*x, 0, 0)[:2] for e, x in new.items()}
        ends = [x[-2:] for e in exponents if (x := new[e]) and not any(x[:-2])]
        if any(a == 0 for a, _ in ends):
            lift = max([1, *(-b // a + 1 for a, b in ends if a)])
            # (a, b) -> (lift·a + b, (lift - 1)·a + b) has determinant 1, and its first entry
            # has the sign that (a, b) has in the order.
            new = {e: x and (*x[:-2], lift * x[-2] + x[-1], (lift - 1) * x[-2] + x[-1]) for e, x in new.items()}

        def moved(polynomial: Laurent) -> Laurent:
            return {x: c for e, c in polynomial.items() if (x := new[e]) is not None}

        return Extraction(
            moved(self.numerator),
            tuple((moved(q), e) for q, e in self.factors),
            tuple(new[v] or () for v in self.directions),
            self.scale,
        )

    @cached_property
    def forms(self) -> list[Vector]:
        """Linear forms that are non-negative on Q's greater terms, and together bound any region."""
        k = len(self.origin)
        exponents = sorted({e for q, _ in self.factors for e in q if e > self.origin})
        return list(dict.fromkeys([unit(0, k), *cone_generators(exponents, k)]))

    @cached_property
    def last_region(self) -> dict[Vector, Region | None]:
        """That of the latest direct expansion, by its upper bounds. Its cost and both checks ask for the same."""
        return {}

    def region(self, lows: Iterable[int], highs: Iterable[int], tight: bool = False) -> Region | None:
        """The points at which each form lies between its bounds, or None if there is none.

        With `tight`, each upper bound is lowered until it touches the region.
        """
        bands = list(zip(self.forms, lows, highs))
        rows = [(*form, -low) for form, low, _ in bands] + [(*negated(form), high) for form, _, high in bands]
        vertices, _ = polyhedron(rows, len(self.origin))
        if not vertices:
            return None
        low, high = bounding_box(vertices)
        if tight:
            bands = [(form, least, max(dot(form, v) // v[-1] for v in vertices)) for form, least, _ in bands]
        return Region(bands, low, high) if all(a <= b for a, b in zip(low, high)) else None


def _coordinates(x: Vector, basis: list[list[int]]) -> Vector | None:
    """x in an echelon basis, or None if it lies outside the lattice."""
    rest, found = list(x), []
    for row in basis:
        pivot = next(i for i, c in enumerate(row) if c)
        found.append(rest[pivot] // row[pivot])
        if found[-1]:
            rest = [a - found[-1] * b for a, b in zip(rest, row)]
    return None if any(rest) else tuple(found)


def extraction(
    numerator: Laurent,
    factors: Iterable[tuple[Laurent, int]],
    directions: Iterable[Vector],
    scale: Fraction = Fraction(1),
    p: int | None = None,
) -> Extraction:
    """An Extraction from any factors, each divided by its content and by its least term.

    Given p, that is the least term that p does not divide.
    """
    kept = []
    for q, power in factors:
        content = gcd(*q.values())
        least = min(e for e, c in q.items() if p is None or c // content % p)
        content *= 1 if q[least] > 0 else -1
        scale /= content**power
        numerator = shifted(numerator, [power * c for c in least])
        if len(q) > 1:
            kept.append(({e: c // content for e, c in shifted(q, least).items()}, power))
    content = gcd(*numerator.values()) or 1
    numerator = {e: c // content for e, c in numerator.items()}
    return Extraction(numerator, tuple(kept), tuple(directions), scale * content)

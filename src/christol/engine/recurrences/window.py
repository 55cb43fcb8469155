"""The sequences c[k,u](n) = [x^(V·n)] x^u / Q^k of an extraction, and those that Λ_d reaches at a large prime.

Q is the product of the factors, and ℓ ≤ h is a facet of its Newton polytope. Call ℓ(u) - k·h the excess of c[k,u],
and let σ = max(0, -ℓ(V)). For p ≥ k, the operator Λ_d takes c[k,u] mod p^α to a combination of sequences c[α,u′]
whose excess is at most (excess + (p - 1)·σ) / p. So at every facet it is at most σ, and stays below σ if it was.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

import numpy as np
from numpy.typing import NDArray

from christol.engine import expansion
from christol.engine.expansion import PRODUCT_TIME
from christol.engine.extraction import Extraction, Laurent, multiplied, shifted
from christol.engine.polyhedra import Vector, bounding_box, cone_generators, dot, negated, polyhedron, unit
from christol.errors import LimitExceeded
from christol.support.integers import Rational

Points = NDArray[np.int64]
Combination = tuple[int, Laurent]  # k, and the multiple of each c[k,u]

MAX_BOX = 2**22
_MAX_TERMS = 20_000
_MAX_EXPONENT = 2**12


def _product(factors: Sequence[tuple[Laurent, int]], origin: Vector) -> Laurent:
    total = {origin: 1}
    for polynomial, power in factors:
        for _ in range(power):
            if len(total := multiplied(total, polynomial)) > _MAX_TERMS:
                raise LimitExceeded(f"over one denominator the formula has more than {_MAX_TERMS:,} terms")
    return total


class Family:
    """The extraction, without its scale, is the combination `wanted`."""

    def __init__(self, extraction: Extraction) -> None:
        e = extraction.framed
        (self.direction,), self.origin = e.directions, e.origin
        level = max([1, *(power for _, power in e.factors)])
        self.q = _product([(q, 1) for q, _ in e.factors], e.origin)
        rest = [(e.numerator, 1), *((q, level - power) for q, power in e.factors)]
        self.wanted: Combination = (level, _product(rest, e.origin))
        if max(abs(c) for x in (*self.q, *self.wanted[1], self.direction) for c in x) > _MAX_EXPONENT:
            raise LimitExceeded(f"as a rational function, the formula has exponents above {_MAX_EXPONENT:,}")
        normals = cone_generators([(*negated(v), 1) for v in self.q], len(e.origin) + 1)
        self.facets = [(normal[:-1], normal[-1]) for normal in normals if any(normal[:-1])]
        self.slopes = [dot(form, self.direction) for form, _ in self.facets]

    def excess(self, combination: Combination) -> list[int]:
        k, terms = combination
        return [max((dot(form, u) for u in terms), default=0) - k * h for form, h in self.facets]

    def end(self, combinations: Sequence[Combination]) -> int | None:
        """An index from which all are 0, if V leaves the cone in which the series lies."""
        exponents = [u for _, terms in combinations for u in terms]
        leaving = [(form, slope) for (form, h), slope in zip(self.facets, self.slopes) if not h and slope > 0]
        ends = [max([0, *(dot(form, u) // slope + 1 for u in exponents)]) for form, slope in leaving]
        return min(ends, default=None) if exponents else 0

    def window_excess(self) -> list[int]:
        sigmas = [max(0, -slope) for slope in self.slopes]
        return [sigma - (given < sigma) for sigma, given in zip(sigmas, self.excess(self.wanted))]

    def least_prime(self, alpha: int) -> int:
        """From here on, one step takes the wanted sequence into the window, and keeps it there."""
        beyond = (given - kept + 1 for given, kept in zip(self.excess(self.wanted), self.window_excess()))
        return max(3, alpha, self.wanted[0], *beyond)

    def points(self, k: int, excess: Sequence[int]) -> Points:
        """The u of all c[k,u] within these excesses, in lexicographic order."""
        bounds = [k * h + most for (_, h), most in zip(self.facets, excess)]
        rows = [(*negated(form), bound) for (form, _), bound in zip(self.facets, bounds)]
        vertices, _ = polyhedron(rows, len(self.origin))
        low, high = bounding_box(vertices) if vertices else (list(self.origin), [-1] * len(self.origin))
        sides = [max(0, b - a + 1) for a, b in zip(low, high)]
        if prod(sides) > MAX_BOX:
            raise LimitExceeded(f"the identities would range over more than {MAX_BOX:,} monomials")
        box = np.indices(sides).reshape(len(sides), -1).T + low
        for (form, _), bound in zip(self.facets, bounds):
            box = box[box @ form <= bound]
        return box

    def vanishing(self, points: Points) -> NDArray[np.bool_]:
        """Where c[k,u] is 0 for all n, since V·n - u lies beyond a facet through the origin."""
        forms = [form for (form, h), slope in zip(self.facets, self.slopes) if not h and not slope]
        return (points @ np.array(forms, np.int64).reshape(-1, len(self.origin)).T).min(axis=1, initial=0) < 0

    def window(self, alpha: int) -> list[Combination]:
        """Sequences that span the window, the simplest first. Those of a lower level are sums of the others."""
        found: list[Combination] = []
        for k in range(1, alpha + 1):
            points = self.points(k, self.window_excess())
            found += [(k, {tuple(u): 1}) for u in points[~self.vanishing(points)].tolist()]
        return found

    def earlier(self, combination: Combination) -> Combination:
        """The same sequence at n - 1."""
        return combination[0], shifted(combination[1], negated(self.direction))

    def work(self, count: int) -> float:
        """Roughly the nanoseconds that `terms` takes."""
        inverse = Extraction({self.origin: 1}, ((self.q, 1),), (self.direction,))
        return (1 + count // 8) * expansion.cost(inverse, [count]) * PRODUCT_TIME if len(self.q) > 1 else 0

    def terms(self, combinations: Sequence[Combination], count: int) -> list[list[Rational]]:
        """The first terms of each, by a direct expansion."""
        axes = tuple(unit(i, len(self.origin)) for i in range(len(self.origin)))
        steps = [[n * c for c in self.direction] for n in range(count)]
        places = [
            [shifted({negated(u): c for u, c in terms.items()}, negated(x)) for x in steps] for _, terms in combinations
        ]
        known: dict[int, dict[Vector, Rational]] = {}
        for k in {k for k, _ in combinations}:
            points = list({x for (level, _), sums in zip(combinations, places) if level == k for s in sums for x in s})
            inverse = Extraction({self.origin: 1}, ((self.q, k),) * (len(self.q) > 1), axes)
            known[k] = dict(zip(points, expansion.exact(inverse, points)))
        return [
            [sum(c * known[k][x] for x, c in s.items()) for s in sums] for (k, _), sums in zip(combinations, places)
        ]

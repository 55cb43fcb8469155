"""Integration by parts, as a sparse linear system. With Q = Σ q_v·x^v and any affine λ(v) = λ₀ + ℓ(v),

    k · Σ λ(v)·q_v·c[k+1, u+v] + (n·ℓ(V) - ℓ(u) - k·λ₀) · c[k,u] = 0       for k ≥ 1 and all n,
    Σ q_v·c[1, u+v] = 0                                                    unless u = V·n.

The first is the derivative of x^u / Q^k along ℓ, plus k·λ₀ times Q / Q^(k+1) = 1 / Q^k.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd
from typing import NamedTuple

import numpy as np
from flint import fmpz_mat, fmpz_poly
from numpy.typing import NDArray

from christol.engine.polyhedra import Vector, dot
from christol.engine.recurrences.rows import Row
from christol.engine.recurrences.window import Combination, Family, Points
from christol.support import budget, native

NativeRows = tuple[NDArray[np.int64], NDArray[np.int32], NDArray[np.uint64]]

_TRIAL_INDEX = 0x1B873593_9E3779B9  # any n that is far from all small fractions
_NONE = -1  # the column of a sequence that is 0


class _Block(NamedTuple):
    """The identities of one level and one λ. The last column of each is that of c[k,u]."""

    columns: Points
    coefficients: list[int]
    slope: int
    constants: Points
    starts: Points  # the n from which each holds


def _sparse_weights(exponents: Sequence[Vector]) -> list[Vector]:
    """A basis of the affine functions (λ₀, ℓ), in echelon form on the exponents, so that each vanishes on many."""
    size = len(exponents[0]) + 1
    table = [[(1, *v)[i] for v in exponents] + [int(i == j) for j in range(size)] for i in range(size)]
    rows = [[int(c) for c in row[-size:]] for row in fmpz_mat(table).rref()[0].tolist()]
    return [tuple(c // gcd(*row) for c in row) for row in rows]


class Identities:
    """All of them among the c[k,u] up to a level, within given excesses. A higher column is a less simple sequence."""

    def __init__(self, family: Family, top: int, excess: Sequence[int]) -> None:
        self._family = family
        self._points = [family.points(k, excess) for k in range(top + 1)]
        self.size = sum(map(len, self._points))
        self.entries = sum(map(len, self._points[:-1])) * (len(family.q) + 1) * (len(family.origin) + 1)
        self._blocks: list[_Block] = []
        self._low, self._high = self._points[top].min(axis=0), self._points[top].max(axis=0)
        self._strides = np.cumprod([1, *(self._high - self._low + 1)[:0:-1]])[::-1]
        self._keys = [points @ self._strides for points in self._points]
        firsts = np.cumsum([0, *map(len, self._points)])
        self._columns = [
            np.where(family.vanishing(points), _NONE, first + np.arange(len(points)))
            for points, first in zip(self._points, firsts)
        ]

    def _add_level(self, k: int, weights: Sequence[Vector], exponents: Sequence[Vector]) -> None:
        family, seeds = self._family, self._points[k]
        sums = self._keys[k][:, None] + np.array(exponents) @ self._strides
        above = self._columns[k + 1][np.searchsorted(self._keys[k + 1], sums)]
        zeros = np.zeros(len(seeds), np.int64)
        if k == 0:
            v = np.array(family.direction)
            n = seeds @ v // max(1, v @ v)
            is_met = (seeds == n[:, None] * v).all(axis=1)
            columns = np.c_[above, zeros + _NONE]
            columns[is_met & (not v.any())] = _NONE  # with V = 0 that one never holds
            self._blocks.append(_Block(columns, [family.q[x] for x in exponents], 0, zeros, is_met * (n + 1)))
            return
        for first, *form in weights:
            coefficients = [k * (first + dot(form, x)) * family.q[x] for x in exponents]
            columns = np.c_[above[:, [c != 0 for c in coefficients]], self._columns[k]]
            constants, slope = -(seeds @ form) - k * first, dot(form, family.direction)
            self._blocks.append(_Block(columns, list(filter(None, coefficients)), slope, constants, zeros))

    def at_trial_point(self) -> NativeRows:
        budget.claim(64 * self.entries, "the identities")
        exponents = sorted(self._family.q, reverse=True)
        weights, prime = _sparse_weights(exponents), native.TRIAL_PRIME
        for k in range(len(self._points) - 1):
            self._add_level(k, weights, exponents)
        lengths, columns, values = [], [], []
        for block in self._blocks:
            table = np.empty(block.columns.shape, np.int64)
            table[:, :-1] = [c % prime for c in block.coefficients]
            table[:, -1] = (block.slope * _TRIAL_INDEX % prime + block.constants) % prime
            kept = block.columns != _NONE
            lengths.append(kept.sum(axis=1))
            columns.append(block.columns[kept])
            values.append(table[kept])
        ends = np.cumsum(np.concatenate(lengths))
        return ends, np.concatenate(columns).astype(np.int32), np.concatenate(values).astype(np.uint64)

    def exactly(self, numbers: Sequence[int]) -> tuple[list[Row], int]:
        """Some rows of `at_trial_point` over Z[n], and the n from which they all hold."""
        chosen, rows, start, first = np.array(sorted(numbers), np.int64), [], 0, 0
        for block in self._blocks:
            own = chosen[(first <= chosen) & (chosen < first + len(block.columns))] - first
            first, start = first + len(block.columns), max(start, int(block.starts[own].max(initial=0)))
            coefficients = [fmpz_poly([c]) for c in block.coefficients]
            for columns, constant in zip(block.columns[own].tolist(), block.constants[own].tolist()):
                entries = zip(columns, [*coefficients, fmpz_poly([constant, block.slope])])
                rows.append({column: c for column, c in entries if column != _NONE and c})
        return rows, start

    def rows_of(self, combinations: Sequence[Combination]) -> list[dict[int, int] | None]:
        """Each by its columns, or None if it is out of range."""
        levels = np.array([k for k, terms in combinations for _ in terms], np.int64)
        points = np.array([u for _, terms in combinations for u in terms], np.int64).reshape(-1, len(self._low))
        columns = np.full(len(points), _NONE - 1)
        for k, keys in enumerate(self._keys):
            if len(keys) and len(own := np.flatnonzero(levels == k)):
                at = np.searchsorted(keys, points[own] @ self._strides) % len(keys)
                columns[own] = np.where(
                    (self._points[k][at] == points[own]).all(axis=1), self._columns[k][at], _NONE - 1
                )
        found = iter(columns.tolist())
        rows = [[(next(found), c) for c in terms.values()] for _, terms in combinations]
        return [None if any(i < _NONE for i, _ in row) else {i: c for i, c in row if i != _NONE} for row in rows]

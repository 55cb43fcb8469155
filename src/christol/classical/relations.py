"""Linear relations with polynomial coefficients, over Z[x] and over F_p[x]."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import Any

import numpy as np
from flint import fmpz_mat, fmpz_poly, nmod_mat, nmod_poly

from christol.automata.dfao import Dfao
from christol.errors import LimitExceeded
from christol.support import budget

Poly = Any  # an fmpz_poly or an nmod_poly

MAX_DEGREE = 300_000  # in x
_MAX_DEGREE_OVER_Z = 20_000
_MAX_STATES = 5000


def check_degree(degree: int, most: int = MAX_DEGREE) -> None:
    if degree > most:
        raise LimitExceeded(f"it needs polynomials of degree {degree:,} in x, and the limit is {most:,}")
    budget.tick("degree in x", degree)


def inflated(a: Poly, power: int) -> Poly:
    """a(x^power)."""
    check_degree(a.degree() * power)
    coefficients = [0] * (max(0, a.degree()) * power + 1)
    coefficients[::power] = a.coeffs() or [0]
    return nmod_poly(coefficients, a.modulus()) if isinstance(a, nmod_poly) else fmpz_poly(coefficients)


def primitive(row: Sequence[Poly]) -> list[Poly]:
    common = reduce(lambda a, b: a.gcd(b), sorted(row, key=lambda a: a.degree()))
    return [a // common for a in row] if common else list(row)


def first_relation(rows: Iterable[Sequence[Poly]], one: Poly) -> list[Poly] | None:
    """Coefficients, without a common factor, by which the shortest dependent start of the rows sums to 0."""
    echelon: list[tuple[int, list[Poly]]] = []
    most = MAX_DEGREE if isinstance(one, nmod_poly) else _MAX_DEGREE_OVER_Z
    for count, given in enumerate(rows):
        width = len(given)
        row = [*given, *[0 * one] * count, one, *[0 * one] * (width - count)]
        for pivot, other in echelon:
            if row[pivot]:
                check_degree(max(a.degree() for a in row) + max(a.degree() for a in other), most)
                row = primitive([a * other[pivot] - b * row[pivot] for a, b in zip(row, other)])
        if not any(row[:width]):
            return row[width : width + count + 1]
        echelon.append((min((i for i in range(width) if row[i]), key=lambda i: row[i].degree()), row))
    return None


def _kernel_basis(a: Dfao, rank: Callable[[list[list[int]]], int]) -> list[list[int]]:
    """Vectors c_k, such that the series f_s of each state s is Σ c_k[s]·g_k for some series g_k."""
    basis: list[list[int]] = []
    pending = [a.outputs]
    for vector in pending:
        budget.tick("basis vectors", len(basis))
        if rank([*basis, vector.tolist()]) > len(basis):
            basis.append(vector.tolist())
            check_degree(a.base ** (len(basis) // 2))
            pending += list(vector[a.transitions.T])
    return basis


def mahler_relation(a: Dfao, modular: bool = False) -> list[Poly]:
    """Polynomials b_i with Σ b_i(x)·f(x^(p^i)) = 0, for the series f of an automaton that reads lsd first.

    Since f_s(x) = Σ_d x^d·f_(s·d)(x^p), each f(x^(p^i)) with i ≤ m is a combination of the f_s(x^(p^m)).
    """
    p = a.base
    if len(a) > _MAX_STATES:
        raise LimitExceeded(f"the automaton has {len(a):,} states, and the limit for a relation is {_MAX_STATES:,}")
    basis = _kernel_basis(a, lambda rows: (nmod_mat(rows, p) if modular else fmpz_mat(rows)).rank())
    polynomial = (lambda c: nmod_poly(c, p)) if modular else fmpz_poly
    levels, states = [], np.zeros(1, np.int32)  # the state after each word of m digits, in the order of n
    while True:
        levels.append([polynomial(np.array(vector)[states].tolist()) for vector in basis])
        rows = ([inflated(c, p**i) for c in level] for i, level in enumerate(reversed(levels)))
        if found := first_relation(rows, polynomial([1])):
            return found
        check_degree(len(states) * p)
        states = a.transitions[states].T.ravel()

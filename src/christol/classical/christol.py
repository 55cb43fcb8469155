"""Christol's theorem in both directions: from an Ore form to an automaton mod p, and back."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from flint import nmod_mat, nmod_poly

from christol.automata.algebra import minimised
from christol.automata.dfao import Dfao, box_indices, explore
from christol.classical import padic
from christol.classical.ore import as_polynomial
from christol.classical.padic import Adic
from christol.classical.relations import Poly, check_degree, inflated, mahler_relation
from christol.errors import LimitExceeded
from christol.forms.algebraic import series
from christol.support import budget
from christol.support.rehearsal import rehearsed

State = tuple[tuple[int, ...], ...]

_MAX_UNKNOWNS = 2700
_MAX_TERMS = 2 * 10**7


def automaton_of(g: Sequence[Poly], F: Adic) -> Dfao:
    """The automaton of a root F of the Ore form Σ g_i·y^(p^i).

    A state (h_0, ..., h_(m-1)) stands for Σ h_i·F^(p^i) / g_0. The form removes the term in F, and
    then Λ_d gives h′_(i-1) = Λ_d((h_i·g_0 - h_0·g_i)·g_0^(p-2)).
    """
    p, m, v = F.p, len(g) - 1, series.order(g[0])
    check_degree(p * max(c.degree() for c in g))
    zero, spread = 0 * g[0], g[0] ** (p - 2)
    powers = [inflated(F.mod_p(v // p**i + 1), p**i) for i in range(m)]

    def packed(h: Sequence[Any]) -> State:
        return tuple(tuple(map(int, nmod_poly(c, p).coeffs())) for c in h)

    def successors(state: State) -> Iterator[State]:
        h = [*(nmod_poly(list(c), p) for c in state), zero]
        numerators = [((h[i] * g[0] - h[0] * g[i]) * spread).coeffs() for i in range(1, m + 1)]
        budget.tick("terms of polynomials", sum(map(len, numerators)))
        return (packed([c[d::p] for c in numerators]) for d in range(p))

    def output(state: State) -> int:
        total = sum((nmod_poly(list(h[: v + 1]), p) * power for h, power in zip(state, powers)), zero)
        return int(total[v] / g[0][v])

    return explore(packed([g[0], *[zero] * m][:m]), successors, output, p)[0]


def _terms(a: Dfao, count: int) -> Poly:
    return nmod_poly(a.values(box_indices(count, 1)).tolist(), a.base)


def _guesses(a: Dfao) -> Iterator[Any]:
    """Irreducible polynomials that vanish at the first terms, from ever larger boxes of monomials."""
    for size in (3, 6, 12, 20, 32, 50):
        for rows, width in ((size, size), (size // 3 + 1, 3 * size - 6), (2, size**2 // 2)):
            count = 2 * rows * width + 30
            budget.tick("unknowns", rows * width)
            budget.claim(64 * count * rows * width, "the linear system for the equation")
            f = _terms(a, count)
            raised = [0 * f + 1, *(f.pow_trunc(j, count) for j in range(1, rows))]
            powers = [[*map(int, power.coeffs()), *[0] * count] for power in raised]
            columns = [([0] * i + power)[:count] for power in powers for i in range(width)]
            kernel, nullity = nmod_mat(columns, a.base).transpose().nullspace()
            if nullity:
                parts = {j: nmod_poly([kernel[j * width + i, 0] for i in range(width)], a.base) for j in range(rows)}
                yield from (
                    P for P, _ in rehearsed(as_polynomial(parts, a.base).factor, "factors")[1] if P.degrees()[1] > 0
                )


def equation_of(a: Dfao) -> Any:
    """The minimal polynomial over F_p of the series f of an automaton.

    The relation among the f(x^(p^i)) is an Ore form L that vanishes at f. An irreducible P that vanishes
    at f beyond the degree of the resultant of P and L divides L. As L_y is not 0 so far, P(x, f) = 0.
    """
    a, p = minimised(a), a.base
    try:
        relation = mahler_relation(a, modular=True)
    except LimitExceeded as error:
        raise LimitExceeded(f"the Ore form of this automaton is too large: {error}") from None
    height, degree = max(b.degree() for b in relation), p ** (len(relation) - 1)
    for P in _guesses(a):
        equation = [nmod_poly(c, p) for c in padic.coefficients(P)]
        enough = int(P.degrees()[0] * degree + P.degrees()[1] * height) + 1
        if enough <= _MAX_TERMS and not any(
            series.horner(equation, _terms(a, n), n) for n in (min(enough, 10**4), enough)
        ):
            return P
    raise LimitExceeded(f"no equation with up to {_MAX_UNKNOWNS:,} coefficients could be proved")

"""Ore forms g_0·y + g_1·y^p + ... + g_m·y^(p^m) over F_p[x], and Hensel's lemma."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import prod
from typing import Any

from flint import nmod_mpoly_ctx, nmod_poly

from christol.classical import padic
from christol.classical.padic import Adic
from christol.classical.relations import Poly, check_degree, first_relation, inflated, primitive
from christol.errors import LimitExceeded
from christol.forms.algebraic import series
from christol.support.rehearsal import rehearsed

MAX_LIFTED_DEGREE = 128
_WHOLE_DEGREE = 16


def as_polynomial(coefficients: dict[int, Poly], p: int) -> Any:
    """The polynomial in x and y with these coefficients of powers of y."""
    terms = {(i, j): int(c) for j, g in coefficients.items() for i, c in enumerate(g.coeffs()) if c}
    return nmod_mpoly_ctx.get(("x", "y"), p, "lex").from_dict(terms)


def ore_polynomial(g: Sequence[Poly], p: int) -> Any:
    return as_polynomial({p**i: c for i, c in enumerate(g)}, p)


def _frobenius_powers(phi: list[Poly], p: int) -> Iterator[list[Poly]]:
    """Y, Y^p, Y^(p²), ... modulo φ, where Y = c·y for φ's leading coefficient c, which makes φ monic."""
    degree, c = len(phi) - 1, phi[-1]
    check_degree(p * degree * max(a.degree() for a in phi))
    lower = [a * c ** (degree - 1 - j) for j, a in enumerate(phi[:-1])]
    powers = [[c**0] + [0 * c] * (degree - 1)]
    for _ in range(max(1, p * (degree - 1))):
        *rest, top = powers[-1]
        powers.append([a - top * b for a, b in zip([0 * c, *rest], lower)])
    row = powers[1]
    while True:
        yield row
        raised = [inflated(a, p) for a in row]
        row = [sum((a * power[j] for a, power in zip(raised, powers[::p])), 0 * c) for j in range(degree)]


def ore_form(P: Any, F: Adic) -> list[Poly]:
    """The g_i of an Ore form that vanishes at F mod p, which is a root of P over F_p.

    It is the least one that P's separable factors divide. Its degree is exponential in theirs, so where
    that is above a few, only the factor that vanishes at F is kept.
    """
    p = F.p
    kept = prod(factor for factor, _ in rehearsed(P.factor, "factors")[1] if factor.derivative(1))
    if kept == 1 or p ** kept.degrees()[1] > _WHOLE_DEGREE:
        kept = padic.vanishing_factor(P, F, modular=True)
    phi = [nmod_poly(c, p) for c in padic.coefficients(kept)]
    relation = first_relation(_frobenius_powers(phi, p), nmod_poly([1], p))
    assert relation
    g = primitive([b * inflated(phi[-1], p**i) for i, b in enumerate(relation)])
    return [c * (1 / g[-1].leading_coefficient()) for c in g]


def hensel_lift(P: Any, F: Adic) -> Adic:
    """An algebraic series over Z_p that is F mod p, for a polynomial P over F_p with F as a simple root.

    Only the factor of P that vanishes at F is kept, and its plain lift need have no root. With x^v the
    least term of P_y(x, F), what is lifted is P(x, (F up to x^v) + x^v·z) / x^(2v), in which z(0) = 0
    is a simple root.
    """
    p, P = F.p, padic.vanishing_factor(P, F, modular=True)
    if P.degrees()[1] > MAX_LIFTED_DEGREE:
        raise LimitExceeded(f"it lifts a polynomial of degree {P.degrees()[1]:,}, and the limit is {MAX_LIFTED_DEGREE}")
    equation = [nmod_poly(c, p) for c in padic.coefficients(P)]
    slopes = (series.horner(series.derivative(equation), F.mod_p(n), n) for n, _ in padic.precisions())
    v = series.order(next(filter(None, slopes)))
    start = F.mod_p(v + 1)
    lifted = [list(map(int, c.coeffs())) for c in series.recentred(equation, start, v)]

    def expand(n: int, k: int) -> Poly:
        ring = padic.series_ring(p**k)
        return series.lifted([ring(c) for c in lifted], ring(0), n)

    ring = padic.PLANE
    z = Adic(
        p,
        lambda: ring.from_dict({(i, j): c for j, g in enumerate(lifted) for i, c in enumerate(g) if c}),
        expand,
    )
    return z.scaled([0] * v + [1]).plus(padic.polynomial_series(list(map(int, start.coeffs())), p))

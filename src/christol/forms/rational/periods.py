"""The least preperiod and period of a rational function's coefficients mod p^α.

A state gives the terms from its index on, and they give the state. So the period is the least P with
x^P·state = state mod χ, for any state on the cycle. Z/p^α[x] / χ is a product of local rings, one for each
irreducible factor f of χ mod p. For f = x, x^(α·deg χ) is 0 there. For any other, the order of x is its
order mod f, times a power of p that is at most p^(α - 1) times the least one that reaches deg χ.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from flint import nmod_poly

from christol.errors import ChristolError, LimitExceeded
from christol.forms.algebraic import series
from christol.forms.rational.orders import Factored, order, order_of_x, product
from christol.forms.rational.residues import Modular, Residues, power
from christol.support import budget
from christol.support.integers import digits, prime_powers

_MAX_FACTORING = 4 * 10**8  # the square of a degree times the bits of p, which takes FLINT a few seconds


def _blocks(chi: Modular) -> Iterator[tuple[Modular, int, int]]:
    """Over F_p, χ is a power of x times coprime f(x^m)^e with f irreducible. These are the (f, m, e)."""
    p = chi.modulus()
    for part, e in chi.right_shift(series.order(chi)).factor_squarefree()[1]:
        deflated, m = part.deflation()
        if (degree := deflated.degree()) ** 2 * p.bit_length() > _MAX_FACTORING:
            raise LimitExceeded(
                f"the period needs factors mod {p} of a denominator, whose degree {degree:,} is too high"
            )
        budget.tick("degrees to factor", degree)
        for f, _ in sorted(deflated.factor()[1], key=lambda pair: -len(pair[0])):
            yield f, int(m), int(e)


def _in_ring_of(x: Modular, f: Modular) -> Modular:
    return nmod_poly(list(map(int, f.coeffs())), x.modulus())


def _multiple_of_period(a: Residues, state: Modular) -> Factored:
    """A block whose order is out of reach does no harm if the state is 0 there."""
    x = nmod_poly([0, 1], a.p)
    chi = _in_ring_of(x, a.chi)
    multiple = Counter({a.p: a.alpha - 1 + len(digits(a.degree - 1, a.p))})
    for f, m, e in _blocks(chi):
        try:
            multiple |= order_of_x(f) + Counter(dict(prime_powers(m)))
        except LimitExceeded:
            others = _in_ring_of(a.x, chi // f(x**m) ** e)  # a unit in this block, and a multiple of p in the others
            if state * power(others, a.alpha, a.chi) % a.chi:
                raise
    return +multiple


def least_period(a: Residues) -> tuple[int, int]:
    """The least N and P with a(n + P) = a(n) for all n ≥ N."""
    settling = a.alpha * a.degree
    state = a.advanced(a.state, settling)
    if not state:
        period = 1
    elif a.advanced(state, product(multiple := _multiple_of_period(a, state))) == state:
        period = product(order(a.x, a.chi, multiple, lambda y: y * state % a.chi == state))
    else:
        raise ChristolError("the terms fail to repeat. No result is reported: this is a fault in christol")
    early = range(a.start + settling)
    pairs = zip(early, a.terms(early), a.terms([n + period for n in early]))
    return max((n + 1 for n, term, later in pairs if term != later), default=0), period

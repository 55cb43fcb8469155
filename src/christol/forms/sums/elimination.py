"""Fewer variables, by taking a constant term as a sum of residues.

The constant term of F in z is the sum of the residues of F / z at its small poles: the roots of the
factors whose least term has their highest power of z. If those factors are linear, the sum is a
rational function of the other variables. The same holds for 1/z and the large poles.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import factorial, prod

from christol.engine import cartier
from christol.engine.extraction import Extraction
from christol.engine.polyhedra import unit
from christol.errors import LimitExceeded
from christol.forms.ratio import Polynomial, Ratio, by_powers, extraction_of, factored
from christol.forms.sums.generating import CONTEXT, FIRST_Z, MAX_BINOMIALS

_MAX_SIZE = 3000  # terms of a rational function that is still worth working on


def as_extraction(ratio: Ratio, arity: int) -> Extraction:
    return extraction_of(ratio, [unit(j, CONTEXT.nvars()) for j in range(arity)])


def cost(ratio: Ratio, arity: int) -> tuple[int, int]:
    """What must be a unit mod p, then the work of a typical scheme."""
    part = as_extraction(ratio, arity).framed
    pivots = prod(q[part.origin] for q, _ in part.factors)
    p = next(p for p in (5, 7, 11, 13, 17, 19, 23, 101) if pivots % p or p == 101)
    return pivots, cartier.plan(part, p, 2, by_table=False).work


def _constant_terms(ratio: Ratio, z: int) -> Iterator[Ratio]:
    x = Ratio(CONTEXT.gen(z))
    small, large = list[Polynomial](), list[Polynomial]()
    for factor, _ in factored(ratio.bottom):
        degree, least = factor.degrees()[z], factor.monoms()[-1][z]
        if 0 < least < degree:
            return
        if degree and len(factor) > 1:
            (small if least else large).append(by_powers(factor, z))
    zero = Ratio.number(0, CONTEXT)
    for function, poles in ((ratio, small), (ratio.at(z, x**-1), [factor[::-1] for factor in large])):
        if all(len(factor) == 2 for factor in poles):
            total = zero
            for root in (zero, *(Ratio(-b, a) for b, a in poles)):
                piece, order = function / x, 0
                while not piece.bottom % (x - root).top:
                    piece, order = piece * (x - root), order + 1
                for _ in range(order - 1):
                    piece = piece.derivative(z)
                    if len(piece.top) > 10 * _MAX_SIZE:
                        return
                total += piece.at(z, root) / Ratio.number(factorial(order - 1), CONTEXT) if order else zero
            yield total


def reduced(ratio: Ratio, arity: int) -> tuple[tuple[int, int], Ratio]:
    """A function with the same constant term that is cheaper for the engine, and its cost."""
    best = cost(ratio, arity), ratio
    while len(ratio.top) + len(ratio.bottom) < _MAX_SIZE:
        for z in range(FIRST_Z, FIRST_Z + MAX_BINOMIALS):
            try:
                for smaller in _constant_terms(ratio, z) if ratio.uses(z) else ():
                    best = min(best, (cost(smaller, arity), smaller), key=lambda pair: pair[0])
            except LimitExceeded:
                continue
        if best[1] is ratio:
            break
        ratio = best[1]
    return best

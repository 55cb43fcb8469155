"""The module of numerators that the Cartier operators reach.

Since Q(x^p) = Q^p + p·G, the operator Λ_d maps the sums Σ_{j<α} p^j·T_j / Q^(e+j) to such sums.
So each state is T / Q^m with m = e + α - 1, and the step is T′ = Q^m · Λ_d(T / Q^m).

If a linear form ℓ is at most h on T and at most M on Q^m, then it is at most
(h + (p - 1)·M - ℓ(V·d)) / p on T′. Bounds that this map keeps make up the window.
"""

from __future__ import annotations

from functools import lru_cache
from math import comb
from operator import sub
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from christol.engine import expansion
from christol.engine.extraction import Extraction, Laurent, Region, multiplied
from christol.engine.polyhedra import Vector, dot
from christol.errors import LimitExceeded
from christol.support import budget, native
from christol.support.integers import valuation

Residues = NDArray[np.uint64]

MAX_LETTERS = 2**22


class Span(NamedTuple):
    """A start vector, matrices and a linear form, in a basis whose vectors have these valuations."""

    valuations: list[int]
    start: list[int]
    matrices: Residues
    values: list[int]


class Plan(NamedTuple):
    window: Region
    expansion: Region
    by_table: bool
    work: int


def check_alphabet(p: int, arity: int) -> None:
    if p**arity > MAX_LETTERS:
        size = f"{p:,}" if arity == 1 else f"{p:,}^{arity} = {p**arity:,}"
        raise LimitExceeded(f"the alphabet would have {size} letters, and the limit is {MAX_LETTERS:,}")


def _lesser(polynomial: Laurent, origin: Vector, p: int, alpha: int) -> tuple[Laurent, int]:
    """Q₁, the terms below the constant term, and the highest power of it that is not 0 mod p^α."""
    terms = {x: c for x, c in polynomial.items() if x < origin and c % p**alpha}
    return terms, (alpha - 1) // min((valuation(c, p) for c in terms.values()), default=alpha)


def window_bounds(e: Extraction, p: int | None, alpha: int) -> tuple[list[int], list[int]]:
    """The least and greatest value of each form on every numerator. With no p, for all primes."""
    lows, highs = [], []
    for form in e.forms:
        heights = [dot(form, x) for x in e.numerator]
        low, high, whole = min(heights, default=0), max(heights, default=0), 0
        for polynomial, power in e.factors:
            degree = max(dot(form, x) for x, c in polynomial.items() if x >= e.origin and (not p or c % p**alpha))
            whole += (power + alpha - 1) * degree
            high += (alpha - 1) * degree
            lesser, times = _lesser(polynomial, e.origin, p, alpha) if p else ({}, 0)
            if lesser:
                high += times * max(0, *(dot(form, x) - degree for x in lesser))
                low += times * min(0, *(dot(form, x) for x in lesser))
        slopes = [dot(form, v) for v in e.directions]
        lows.append(min(0, low, 1 - sum(s for s in slopes if s > 0)))
        highs.append(max(0, high, whole - sum(s for s in slopes if s < 0) - 1))
    return lows, highs


def has_one_numerator(extraction: Extraction, p: int | None) -> bool:
    """Whether every state mod p is a constant over Q. With no p, whether that holds for all primes."""
    e = extraction.framed
    window = e.region(*window_bounds(e, p, 1))
    assert window
    return window.cells == 1


def plan(e: Extraction, p: int, alpha: int, by_table: bool | None = None) -> Plan:
    """The window, and the cheaper of the two ways to apply the step."""
    return _plan(e, p, alpha, by_table, budget.memory())


@lru_cache(maxsize=8)  # the choice of a route asks first
def _plan(e: Extraction, p: int, alpha: int, by_table: bool | None, memory: int) -> Plan:
    lows, highs = window_bounds(e, p, alpha)
    window = e.region(lows, highs, tight=True)
    assert window
    highs = [high for _, _, high in window.bands]
    tops = [p * h + (p - 1) * sum(max(0, dot(form, v)) for v in e.directions) for form, h in zip(e.forms, highs)]
    raised = [(q, power + alpha - 1) for q, power in e.factors]
    whole = e.region(lows, tops)
    assert whole
    once, width = expansion.work(whole, raised), window.cells
    table = p ** len(e.directions) * width**2
    if by_table is None:
        rank = min(width, 2 + alpha * len(e.origin))
        by_table = 40 * table < (rank - 1) * once or 8 * whole.cells > memory > table
    if not by_table:
        return Plan(window, whole, False, once)
    of_inverse = e.region([0] * len(lows), map(sub, tops, lows)) if any(lows) else whole
    assert of_inverse
    return Plan(window, of_inverse, True, expansion.work(of_inverse, raised) + table)


def _product(a: Laurent, b: Laurent, q: int) -> Laurent:
    return {x: r for x, c in multiplied(a, b).items() if (r := c % q)}


def _first_numerator(e: Extraction, p: int, alpha: int, multiplier: int) -> tuple[Laurent, list[int]]:
    """The first T, and the power of each factor that the native core is to multiply it by.

    Lesser terms move to the numerator, by 1 / (Q₀ + Q₁)^e = Σ C(-e, i)·Q₁^i / Q₀^(e+i).
    """
    q = p**alpha
    numerator = {x: c * multiplier % q for x, c in e.numerator.items()}
    lifts = []
    for polynomial, power in e.factors:
        inverse = pow(polynomial[e.origin], -1, q)
        monic = {x: c * inverse % q for x, c in polynomial.items()}
        lesser, times = _lesser(monic, e.origin, p, alpha)
        greater = {x: c for x, c in monic.items() if x >= e.origin and c}
        total, term = numerator, numerator
        for i in range(1, times + 1):
            budget.tick("powers of the denominator", i, times)
            term, total = _product(term, lesser, q), _product(total, greater, q)
            for x, c in term.items():
                total[x] = (total.get(x, 0) + (-1) ** i * comb(power + i - 1, i) * c) % q
        numerator = total
        lifts.append(alpha - 1 - times)
    return numerator, lifts


def reach(extraction: Extraction, p: int, alpha: int, multiplier: int, by_table: bool | None = None) -> Span:
    """A linear scheme mod p^α for the sequence with `multiplier` in the place of its scale."""
    e = extraction.framed
    check_alphabet(p, len(e.directions))
    window, region, by_table, work = plan(e, p, alpha, by_table)
    what = f"the scheme mod {p}^{alpha}" if alpha > 1 else f"the scheme mod {p}"
    expansion.check_size(e, region, work, expansion.MAX_WORK, what)
    budget.claim(window.cells * (150 + 4 * p ** len(e.directions)), what)
    budget.claim(4 * region.cells // (region.high[0] - region.low[0] + 1 if by_table else 1), what)
    factors, unit = expansion.monic_tails(e, [power + alpha - 1 for _, power in e.factors], p**alpha)
    numerator, lifts = _first_numerator(e, p, alpha, multiplier * unit)
    terms = list(numerator.items())
    found = native.span_of_series(
        (p, alpha), window, region, factors, e.directions, terms, lifts, by_table, budget.native()
    )
    return Span(*found)

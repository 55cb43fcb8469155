"""Furstenberg's formula: if P(x, y) = 0 with y(0) = 0 and P_y(0, 0) ≠ 0, then y is the diagonal of

    y·P_y(xy, y) / (P(xy, y) / y).

It expands mod p if P_y(0, 0) is a unit. To arrange that, the paper puts z = (first terms) + p^j·x^k·y.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm
from typing import NamedTuple

from christol.classical.diagonals import Problem
from christol.errors import Unsupported
from christol.forms.ratio import Polynomial, laurent, substituted
from christol.support.integers import Rational, valuation

FURTHER_TERMS = 8  # that are tried beyond the first shift that makes the root simple


class Shifted(NamedTuple):
    """For n > k, a(n) is p^j times the diagonal of the problem. Up to k that diagonal is 0."""

    problem: Problem
    k: int
    j: int


def _diagonal(P: Polynomial, k: int) -> Problem:
    x, y = P.context().gens()
    R, Q = (x * y) ** k * y * P.derivative(1).compose(x * y, y), P.compose(x * y, y) / y
    return Problem(laurent(R), laurent(Q), ("x", "y"), [[0, 1]])


def shifted(P: Polynomial, terms: Sequence[Rational], p: int | None) -> Shifted:
    """The least k, and then j, that work. With no p, the condition is only that P_y(0, 0) ≠ 0."""
    x, y = P.context().gens()

    def equation(k: int, scale: int) -> Polynomial:
        common = lcm(*(c.denominator for c in terms[: k + 1]))
        top = sum(int(c * common) * x**n for n, c in enumerate(terms[: k + 1])) + common * scale * x**k * y
        found = substituted(P, 1, top, 0 * x + common).primitive()[1]
        return found / x ** found.term_content().degrees()[0]

    for k in range(len(terms)):
        if slope := int(equation(k, 1)[0, 1]):
            for j in range(valuation(slope, p) + 1 if p else 1):
                if (found := equation(k, (p or 1) ** j))[0, 1] % (p or 2 * abs(slope)):
                    return Shifted(_diagonal(found, k), k, j)
    raise Unsupported(
        f"Furstenberg's condition fails: P_y(0, 0) is divisible by {p} after each substitution "
        f"z = (first terms) + {p}^j*x^k*y with k < {len(terms)}. The default method has no such condition, "
        "and nor has the method 'ore'"
    )

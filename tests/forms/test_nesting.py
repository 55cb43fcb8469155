"""Roots, reversions, named series and definitions inside one another, against FLINT's truncated series."""

from fractions import Fraction
from math import comb

import pytest
import truth
from flint import fmpq, fmpq_series

import christol

TERMS = 9
X = fmpq_series([0, 1], prec=TERMS + 1)


def catalan_of(f):
    c = 1 + 0 * f
    for _ in range(TERMS + 1):
        c = 1 + f * c * c
    return c


def raised(f, top, bottom):
    return (f.log() * fmpq(top, bottom)).exp()


# Each takes a series x + O(x^2) to another.
STEPS = [
    ("x*sqrt(1 - 4*({}))", lambda f: X * raised(1 - 4 * f, 1, 2)),
    ("x/(1 + ({}))^(1/3)", lambda f: X * raised(1 + f, -1, 3)),
    ("x*(2*sqrt(1 + ({})))^2/4", lambda f: X * (1 + f)),
    ("(2*sqrt(1 + ({})) - 2)", lambda f: 2 * raised(1 + f, 1, 2) - 2),
    ("Series_Reversion({})", lambda f: f.reversion()),
    ("x*A000108({})", lambda f: X * catalan_of(f)),
    ("x*g({})", lambda f: X * raised(1 - f, -1, 2)),
]


@pytest.mark.parametrize("outer", STEPS, ids=lambda step: step[0])
@pytest.mark.parametrize("inner", STEPS, ids=lambda step: step[0])
def test_one_inside_another(outer, inner):
    text = outer[0].format(inner[0].format("x/(1-x)"))
    s = christol.sequence(f"G.f.: {text}" + (", where g(x) = 1/sqrt(1-x)" if "g(" in text else ""))
    expected = outer[1](inner[1](X / (1 - X)))
    assert s.terms(TERMS) == [Fraction(str(expected[n])) for n in range(TERMS)]


@pytest.mark.parametrize("power", [1, 2, 7])
def test_an_outer_series_that_starts_late(power):
    s = christol.sequence(f"G.f.: g(x^2/(1-x))/x^{2 * power}, where g = x^{power} + x*g^2")
    inner = X * X / (1 - X)
    expected = catalan_of(inner ** (power + 1)) / (1 - X) ** power
    assert s.terms(TERMS) == [expected[n] for n in range(TERMS)]


def test_an_inner_series_in_two_variables():
    s = christol.sequence("A(x,y) = A000108(x + y)")
    assert all(s[n, k] == truth.catalan(n + k) * comb(n + k, k) for n in range(9) for k in range(9))

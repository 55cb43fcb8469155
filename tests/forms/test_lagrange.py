from fractions import Fraction

import pytest
import truth

import christol


@pytest.mark.parametrize("seed", range(25))
def test_a_coefficient_over_its_exponent(seed, random):
    a = truth.random_polynomial(random, 1, 1, 3, 2) | {(0,): 1}
    slope, times, c = random.choice([1, 1, 2]), random.choice([1, 2]), random.choice([1, 3])
    start, shift = random.choice([(1, 0), (1, 0), (0, -1), (3, 1), (1, 2)])
    m = f"({slope}*n + {start})"
    s = christol.sequence(f"a(n) = (1/{m}) * [x^(n + {shift})] {c}^n*{truth.text(a)}^({times}*{m})")
    expected, raised, exponent = [], {(0,): 1}, 0
    for n in range(start == 0, 14):
        while exponent < times * (slope * n + start):
            raised, exponent = truth.times(raised, a), exponent + 1
        expected.append(Fraction(c**n * raised.get((n + shift,), 0), slope * n + start))
    assert s.offset == (start == 0) and s.terms(len(expected)) == expected


def test_lagrange_inversion_agrees_with_reversion():
    by_coefficient = christol.sequence("a(n) = (1/(n+1)) * [x^n] 1/((1-x)^2*(1-x^2))^(n+1)")
    by_reversion = christol.sequence("G.f.: (1/x) * Series_Reversion(x*(1-x)^2*(1-x^2))")
    assert by_coefficient.mod(8).compare(by_reversion) and by_coefficient.mod(9).compare(by_reversion)


def test_a_root_under_the_power():
    s = christol.sequence("a(n) = (1/n) * [x^(n-1)] (1/sqrt(1-4x))^n")
    assert s.terms(9) == christol.sequence("G.f.: Series_Reversion(x*sqrt(1-4x))").terms(10)[1:]
    assert "undefined at n = 0" in s.notes[0]

import pytest
import truth

import christol
from christol import sequence


def test_periods():
    assert sequence("apery").mod(8).period() == (0, 2)
    assert sequence("apery").mod(16).period() is None
    assert sequence("fibonacci").mod(2**10).period() == (0, 1536)
    assert sequence("fibonacci").mod(10).period(start=3) == (3, 60)


@pytest.mark.parametrize("seed", range(80))
def test_period(seed, random):
    base = random.choice([2, 3, 4, 6])
    a, _ = truth.random_automaton(random, base, states=4, values=2)
    values = a.terms(12000)
    length = next((k for k in range(1, 220) if values[3000:-k] == values[3000 + k :]), None)
    begin = length and max((n + 1 for n in range(3000) if values[n] != values[n + length]), default=0)
    assert a.period() == (length and (begin, length))


@pytest.mark.parametrize("seed", range(40))
def test_period_of_a_sequence_that_was_built_to_have_one(seed, random):
    head, cycle = ([random.randrange(4) for _ in range(random.randint(1, size))] for size in (9, 14))
    top, rest = (" + ".join(f"{c}*x^{i}" for i, c in enumerate(terms)) for terms in (head, cycle))
    r = christol.generating_function(f"{top} + x^{len(head)}*({rest})/(1 - x^{len(cycle)})").mod(
        random.choice([4, 3, 12])
    )
    values = [v % r.modulus for v in head + cycle * 40]
    length = next(k for k in range(1, 15) if values[10:-k] == values[10 + k :])
    assert r.period() == (max((n + 1 for n in range(10) if values[n] != values[n + length]), default=0), length)

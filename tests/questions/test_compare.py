import pytest
import truth


@pytest.mark.parametrize("seed", range(40))
def test_equality_has_the_least_counterexample(seed, random):
    (a, f), (b, g) = (truth.random_automaton(random, 2, 3, 2) for _ in range(2))
    start = random.choice([0, 0, 9])
    assert a.compare(b, start).counterexample == next((n for n in range(start, 2**12) if f(n) != g(n)), None)
    assert (a == b) == all(f(n) == g(n) for n in range(2**10))

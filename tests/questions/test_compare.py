import pytest
import truth

from christol import sequence


@pytest.mark.parametrize("seed", range(40))
def test_equality_has_the_least_counterexample(seed, random):
    (a, f), (b, g) = (truth.random_automaton(random, 2, 3, 2) for _ in range(2))
    start = random.choice([0, 0, 9])
    assert a.compare(b, start).counterexample == next((n for n in range(start, 2**12) if f(n) != g(n)), None)
    assert (a == b) == all(f(n) == g(n) for n in range(2**10))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("A005259(5n)", lambda n: truth.apery(5 * n)),
        ("a(n) = A001006(3n+1) - 2*A000108(2(n+1))", lambda n: truth.motzkin(3 * n + 1) - 2 * truth.catalan(2 * n + 2)),
    ],
)
def test_a_formula_of_named_terms_takes_their_schemes(text, value):
    scheme = sequence(text).mod(125).scheme()
    assert [scheme[n] for n in range(40)] == [value(n) % 125 for n in range(40)]


def test_a_supercongruence_as_a_comparison():
    assert sequence("A005259(5n)").mod(125).compare(sequence("A005259(n)"))
    assert sequence("A005259(7n)").mod(7**4).compare(sequence("apery")).counterexample == 2

"""The algebra of automata, against running their tables by hand."""

import operator

import pytest
import truth

RANGE = range(300)


@pytest.mark.parametrize("seed", range(40))
def test_each_operation(seed, random):
    a, f = truth.random_automaton(random, random.choice([2, 3, 4]))
    b, g = truth.random_automaton(random, a.base)
    a = random.choice([a, a.reversed()])
    step, shift = random.randint(1, 9), random.randint(0, 40)
    allowed = random.sample(range(a.base), random.randint(1, a.base))
    changes = {random.randrange(40): 7 for _ in range(3)}
    for found, expected in [
        (a.minimised(), f),
        (a.reversed(), f),
        (a.mod(2), lambda n: f(n) % 2),
        (a.relabelled({0: 5}), lambda n: f(n) or 5),
        (a.product(b, operator.sub), lambda n: f(n) - g(n)),
        (a.subsequence(step, shift), lambda n: f(step * n + shift)),
        (a.with_terms(changes), lambda n: changes.get(n, f(n))),
        (a.restricted(allowed), lambda n: f(n) if set(truth.digits(n, a.base)) <= set(allowed) else None),
    ]:
        assert found.terms(300) == list(map(expected, RANGE))
        assert found[7**30] == expected(7**30)
    assert a.reversed().reversed().transitions.tolist() == a.minimised().transitions.tolist()

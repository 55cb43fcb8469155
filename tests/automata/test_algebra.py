"""The algebra of automata, against running their tables by hand."""

import operator

import pytest
import truth

import christol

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


@pytest.mark.parametrize("seed", range(40))
def test_equality_has_the_least_counterexample(seed, random):
    (a, f), (b, g) = (truth.random_automaton(random, 2, 3, 2) for _ in range(2))
    start = random.choice([0, 0, 9])
    assert a.compare(b, start).counterexample == next((n for n in range(start, 2**12) if f(n) != g(n)), None)
    assert (a == b) == all(f(n) == g(n) for n in range(2**10))


def test_a_subsequence_keeps_the_offset():
    a = christol.sequence("catalan", offset=7).mod(4).automaton()
    assert (a.subsequence(2, 2).offset, a.subsequence(3, 9).offset) == (3, 0)


@pytest.mark.parametrize(
    ("transitions", "outputs", "words"),
    [
        ([[0, 2], [1, 0]], [0, 1], "no state"),
        ([[1, 1], [1, 0]], [0, 1], "padding"),
        ([[0, 1], [1]], [0, 1], "one length"),
        ([[0, 0]], [0, 1], "outputs"),
        ([[0, 0]], [0.5], "whole numbers"),
        ([[0]], [0], "any base"),
    ],
)
def test_a_bad_table_is_refused(transitions, outputs, words):
    with pytest.raises(christol.InputError, match=words):
        christol.Automaton(transitions, outputs)


def test_an_automaton_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        christol.sequence("catalan").mod(4).automaton().transitions[0, 0] = 1

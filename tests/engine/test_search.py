"""The native searches against a plain one, which keeps whole vectors in a dictionary."""

from contextlib import suppress

import numpy as np
import pytest
import truth

import christol
from christol.engine.scheme import minimal
from christol.objects.terms import source_of


def plain_search(s):
    orders = np.array([s.p**e for e in s.exponents], object)
    matrices, final = s.matrices.astype(object), s.final.astype(object)
    queue = [tuple(s.initial.tolist())]
    numbers, rows = {queue[0]: 0}, []
    for state in queue:
        rows.append([])
        for image in map(tuple, np.array(state, object) @ matrices % orders):
            if image not in numbers:
                numbers[image] = len(queue)
                queue.append(image)
            rows[-1].append(numbers[image])
    return rows, [np.array(state, object) @ final % s.p**s.alpha for state in queue]


def assert_same(scheme):
    for order, s in (("lsd", scheme), ("msd", scheme.transposed())):
        a = scheme.automaton(order)
        assert (a.transitions.tolist(), a.outputs.tolist()) == plain_search(s)


@pytest.mark.parametrize("seed", range(40))
def test_random_constant_term(seed, random):
    q = random.choice([4, 8, 16, 32, 64, 9, 27, 81, 25, 49, 11, 13])
    base, factor = (truth.text(truth.random_polynomial(random, 1, -1, 1, terms)) for terms in (4, 2))
    assert_same(source_of(christol.constant_term(base, factor).mod(q)).scheme())


@pytest.mark.parametrize("seed", range(60))
def test_random_matrices(seed, random):
    """Entries rich in p give vectors of every order, and units that agree to every depth."""
    p, alpha, rank = random.choice([(2, 3, 3), (2, 4, 3), (2, 6, 2), (2, 11, 1), (3, 2, 3), (3, 3, 2), (5, 2, 2)])
    arity, q = random.choice([1, 1, 2]), p**alpha

    def entries(count):
        return [
            (random.choice([0, 1, -1]) + random.randrange(q) * p ** random.randrange(alpha)) % q for _ in range(count)
        ]

    matrices = np.array(entries(p**arity * rank**2), np.uint64).reshape(-1, rank, rank)
    assert_same(minimal(p, alpha, arity, entries(rank), matrices, entries(rank)))


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("p", "alpha"), [(2, 29), (2, 30), (2, 31), (3, 18), (3, 19), (7, 10), (2, 61)])
def test_few_states_under_a_large_modulus(p, alpha, sign):
    q, step = p**alpha, p ** (alpha - 3)
    factors = [step + sign, p * (2 * step + 1), 1 - step, 1, 0, sign, 3 * step + 1][:p]
    matrices = np.array([c % q for c in factors], np.uint64).reshape(p, 1, 1)
    assert_same(minimal(p, alpha, 1, [q - 1], matrices, [q - p - 1]))


def test_an_alphabet_larger_than_a_task():
    scheme = source_of(christol.sequence("pascal").mod(97)).scheme()
    a = scheme.automaton()
    assert (a.transitions.tolist(), a.outputs.tolist()) == plain_search(scheme)


def test_a_memory_limit_may_change_the_route_but_not_the_automaton():
    scheme = source_of(christol.sequence("catalan").mod(2**12)).scheme()
    roomy, fitted = scheme.automaton(), []
    for kibibytes in range(400, 4000, 100):
        with christol.limits(max_memory=kibibytes << 10), suppress(christol.LimitExceeded):
            a = scheme.automaton()
            fitted.append(np.array_equal(a.transitions, roomy.transitions) and np.array_equal(a.outputs, roomy.outputs))
    assert 0 < len(fitted) < 36 and all(fitted)

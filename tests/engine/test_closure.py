from itertools import accumulate

import numpy as np
import pytest

from christol.automata.carries import Affine
from christol.engine import closure
from christol.engine.non_zero import least_non_zero
from christol.engine.scheme import minimal
from christol.logic import members

MODULI = [(2, 1), (2, 5), (3, 2), (5, 3), (7, 1), (37, 2), (3, 39)]


def random_scheme(random, p, alpha, arity=1):
    """A scheme that padding does not change, and its values by the matrices in Python's integers."""
    q, rank = p**alpha, random.randint(1, 3)
    entries = [random.choice([0, 1, p, random.randrange(q)]) % q for _ in range(p**arity * rank**2)]
    matrices = np.array(entries, object).reshape(-1, rank, rank)
    matrices[0, :, 0] = final = [1] + [0] * (rank - 1)
    initial = [random.randrange(q) for _ in range(rank)]

    def value(*indices):
        state = np.array(initial, object)
        while min(indices) >= 0 and any(indices):
            state = state @ matrices[sum(n % p * p**i for i, n in enumerate(reversed(indices)))] % q
            indices = [n // p for n in indices]
        return state[0] if min(indices) >= 0 else 0

    return minimal(p, alpha, arity, initial, matrices.astype(np.uint64), final), value


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("p", "alpha"), MODULI)
def test_each_operation_against_the_terms(seed, p, alpha, random):
    (a, f), (b, g), q = random_scheme(random, p, alpha), random_scheme(random, p, alpha), p**alpha
    step, shift, ratio = random.choice([0, 1, 2, 6, p, 3 * p * p]), random.randint(-40, 90), random.randint(-9, 9)
    sums = [0, *accumulate(map(f, range(200)))]
    for scheme, value in [
        (closure.combination([(3, a), (-1, b)]), lambda n: 3 * f(n) - g(n)),
        (closure.product(a, b), lambda n: f(n) * g(n)),
        (closure.composed(a, [Affine((step,), shift)]), lambda n: f(step * n + shift)),
        (closure.composed(a, [Affine((-2,), 99)]), lambda n: f(99 - 2 * n)),
        (closure.partial_sums(a), sums.__getitem__),
        (closure.geometric(p, alpha, 1, 0, ratio), lambda n: ratio**n),
        (closure.index(p, alpha, 1, 0), lambda n: n),
        (closure.number(p, alpha, 1, ratio), lambda n: ratio),
    ]:
        assert [scheme.value([n]) for n in range(200)] == [value(n) % q for n in range(200)]


@pytest.mark.parametrize("seed", range(12))
def test_two_indices_at_affine_forms(seed, random):
    p = random.choice([2, 3])
    a, f = random_scheme(random, p, 2, 2)
    forms = [Affine((random.randint(-1, 3), random.choice([0, p])), random.randint(-2, 9)) for _ in range(2)]
    found = closure.composed(a, forms)
    for n, k in np.ndindex(14, 14):
        assert found.value([n, k]) == f(*(c * n + d * k + shift for (c, d), shift in forms))


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize(("p", "alpha"), MODULI)
def test_the_least_non_zero_against_the_automaton(seed, p, alpha, random, monkeypatch):
    monkeypatch.setattr("christol.engine.non_zero._SCAN", 1)
    (a, f), start = random_scheme(random, p, alpha), random.choice([0, 1, 7, 100, 10**20])
    step = random.choice([1, p])
    sparse = closure.combination([(p ** (alpha - 1), closure.composed(a, [Affine((step,), -50)]))])
    found = least_non_zero(sparse, start)
    end = start + 400 if found is None else min(found, start + 400)
    assert not any(f(step * n - 50) % p for n in range(start, end))
    assert found is None or (found >= start and f(step * found - 50) % p)
    classes = sparse.classes()
    assert (found,) == (members.least(classes, classes.outputs != 0, start) or (None,))

from itertools import product
from math import comb

import numpy as np
import pytest
import truth
from sympy.ntheory.residue_ntheory import binomial_mod

import christol
from christol import binomial, paper
from christol.classical import granville


def test_values_that_people_get_wrong():
    assert (binomial(5, 3, 9), binomial(10**9, 1000, 142857)) == (1, 51948)
    assert (binomial(10**50, 10**25, 2**45), binomial(10**50, 10**25, 2**46)) == (0, 35184372088832)


@pytest.mark.parametrize("modulus", [1, 2, 8, 9, 360, 1009, 2**31 + 11, 10**30])
def test_every_sign(modulus):
    def exact(n, k):
        return 0 if k < 0 else comb(n, k) if n >= 0 else (-1) ** k * comb(k - n - 1, k)

    pairs = list(product(range(-12, 25), repeat=2))
    expected = [exact(n, k) % modulus for n, k in pairs]
    assert [binomial(n, k, modulus) for n, k in pairs] == expected == binomial(*np.array(pairs).T, modulus).tolist()


@pytest.mark.parametrize(
    ("p", "alpha"), [(2, 1), (2, 2), (2, 3), (2, 70), (3, 3), (3, 45), (5, 3), (7, 4), (101, 12), (1009, 2)]
)
def test_each_method_against_exact_values(p, alpha, random):
    for _ in range(25):
        k = random.randint(0, n := random.randrange(6000))
        assert granville._mod_prime_power(n, k, p, alpha) == comb(n, k) % p**alpha


@pytest.mark.parametrize(("p", "modulus"), [(2, 2**10), (3, 3**7 * 2), (7, 7**3), (997, 997)])
def test_large_arguments_whose_answer_is_not_zero(p, modulus, random):
    for size in (10**18, 10**40):
        ns = [random.randrange(size) for _ in range(12)]
        ks = [sum(random.randint(0, d) * p**i for i, d in enumerate(truth.digits(n, p))) for n in ns]
        expected = [binomial_mod(n, k, modulus) for n, k in zip(ns, ks)]
        assert all(expected) and binomial(ns, ks, modulus).tolist() == expected
        assert binomial(ns[0], ks[0], modulus) == expected[0]


def test_large_primes():
    p = 10**6 + 3
    assert binomial(2 * p - 1, p - 1, p**3) == 1  # Wolstenholme
    assert binomial(p - 1, 400001, p) == p - 1
    assert binomial(10**40, 3, 2**127 - 1) == comb(10**40, 3) % (2**127 - 1)


def test_arrays_broadcast():
    assert binomial([[4], [6]], [1, 2, 3], [5, 7, 11]).tolist() == [[4, 6, 4], [1, 1, 9]]
    assert binomial([], [], 5).shape == (0,)


def test_refusals():
    with pytest.raises(christol.LimitExceeded, match="too large"):
        binomial(10**40, 10**17 + 1, 2**61 - 1)
    with pytest.raises(christol.LimitExceeded, match="split"):
        binomial(10**40, 10**17, (2**127 - 1) * (2**107 - 1))
    for arguments in [(5, 2, 0), (5.0, 2, 3), (np.array([1.5]), 1, 3), ([1, 2], [1, 2, 3], 5)]:
        with pytest.raises(christol.InputError):
            binomial(*arguments)


@pytest.mark.parametrize(("p", "alpha"), [(2, 1), (2, 2), (2, 3), (3, 2), (5, 1)])
def test_the_papers_formula(p, alpha):
    for n, m in product(range(8), repeat=2):
        assert paper.lucas_sum(n, m, p, alpha) == paper.lucas_by_digits(n, m, p, alpha) == comb(n, m) % p**alpha
    assert paper.lucas_by_digits(3**20 - 1, 4321, p, alpha) == comb(3**20 - 1, 4321) % p**alpha

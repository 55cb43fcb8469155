from math import comb

import pytest
import truth

import christol
from christol import sequence


@pytest.mark.parametrize("modulus", [1, 6, 360, 10**9 + 7, 2 * (10**9 + 7), (2**61 - 1) * 2**70])
def test_terms_for_any_modulus(modulus):
    r = sequence("motzkin").mod(modulus)
    assert r.terms(150) == [truth.motzkin(n) % modulus for n in range(150)]
    assert r[1200] == truth.motzkin(1200) % modulus


def test_a_prime_too_large_for_a_scheme():
    p, n = 10**9 + 7, 30000
    assert sequence("catalan").mod(p)[n] == truth.catalan(n) % p
    assert sequence("fibonacci").mod(p)[2 * (p + 1) * 10**50 + 10] == 55
    with pytest.raises(christol.LimitExceeded, match=r"1,000,000.*by a recurrence: .* have to be followed"):
        sequence("catalan").mod(2**61 - 1)[10**18]


def test_a_batch_is_the_same_as_one_by_one(random):
    indices = [random.randrange(10**18) for _ in range(5000)]
    batch, single = (sequence("motzkin").mod(169) for _ in range(2))
    assert batch.values(indices).tolist() == [single[n] for n in indices]
    assert batch[[10**40, 5]].tolist() == [single[10**40], 21]
    assert batch[3:6] == [4, 9, 21]


@pytest.mark.parametrize("modulus", [0, -3, 2.0, "8"])
def test_a_bad_modulus(modulus):
    with pytest.raises(christol.InputError, match="modulus"):
        sequence("catalan").mod(modulus)


def test_a_formula_is_not_used_before_it_holds():
    s = sequence("a(n) = binomial(2n - 1, n) for n > 0")
    assert (s.offset, s.terms(3)) == (1, [comb(1, 1), comb(3, 2), comb(5, 3)])
    with pytest.raises(christol.InputError, match="from n = 1"):
        s.mod(4)[0]

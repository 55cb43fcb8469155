"""Sizes and residues that were computed independently of this code."""

import pytest
import truth

import christol


@pytest.mark.parametrize(
    ("name", "modulus", "states"),
    [
        *[("catalan", 2, 3), ("catalan", 4, 4), ("catalan", 512, 1678), ("motzkin", 8, 24), ("motzkin", 9, 24)],
        *[("motzkin", 25, 136), ("motzkin", 169, 2097), ("motzkin", 256, 8090), ("motzkin", 31**2, 28081)],
        *[("motzkin", 37**2, 44173), ("motzkin", 61**2, 219956), ("apery", 25, 29), ("apery", 121, 1001)],
        *[("apery", 1331, 99121), ("apery", 31**2, 19591), ("A109033", 2**20, 97), ("apery-zeta2", 9, 5)],
        *[("(x+1)(3x-1)y^2+1", 8, 9), ("(x+1)(3x-1)y^2+1", 256, 4129)],
    ],
)
def test_states(name, modulus, states):
    assert len(christol.sequence(name).mod(modulus).automaton()) == states


def test_far_terms():
    assert christol.sequence("motzkin").mod(3721)[10**100] == 2271
    assert christol.sequence("central-trinomial").mod(256)[10**100] == 147


@pytest.mark.parametrize(
    ("name", "modulus", "rank"), [("motzkin", 25, 5), ("motzkin", 997**2, 5), ("apery", 121, 2), ("catalan", 2**20, 9)]
)
def test_ranks(name, modulus, rank):
    assert christol.sequence(name).mod(modulus).scheme().rank == rank


@pytest.mark.parametrize("modulus", [2**8, 2**32, 2**40, 2**61, 3**19, 3**25, 37**2, 211**4])
def test_every_size_of_word(modulus):
    scheme = christol.constant_term("1/x + 1 + x", "1 - x^2").mod(modulus).scheme()
    assert scheme.terms(300) == [truth.motzkin(n) % modulus for n in range(300)]


def test_apery_mod_a_high_power():
    assert christol.sequence("apery").mod(2**8).scheme().terms(150) == [truth.apery(n) % 256 for n in range(150)]


def test_gessel_walks_against_their_product_formula():
    terms = [1]
    for n in range(200):
        terms.append(terms[-1] * 4 * (6 * n + 5) * (2 * n + 1) // ((3 * n + 5) * (n + 2)))
    assert christol.sequence("gessel").mod(32).scheme().terms(201) == [t % 32 for t in terms]

from fractions import Fraction
from math import prod

import pytest
import truth

import christol
from christol import paper, sequence
from christol.support.integers import primes_between

LEADING_DIGIT = christol.Automaton([[0, 1, 2], [1, 1, 2], [2, 1, 2]], [0, 1, 2])


def test_motzkin_numbers_mod_squares():
    motzkin = sequence("motzkin")
    assert motzkin.mod(139**2).witness(0) == 77421
    assert [p for p in primes_between(2, 200) if motzkin.mod(p * p).witness(0) is None] == [
        5,
        13,
        31,
        37,
        61,
        79,
        97,
        103,
    ]


def test_finitely_attained():
    assert sequence("catalan").mod(8).finitely_attained() == {1: [0, 1]}
    rare = {1: [0, 1], 2: [2, 11], 5: [3], 10: [5], 13: [7], 22: [8, 17, 19]}
    assert sequence("catalan").mod(32).finitely_attained() == rare


def test_questions_start_at_the_offset_or_later():
    assert 1 in sequence("catalan", offset=2).mod(8).forbidden()
    assert 1 in sequence("catalan").mod(8).forbidden(start=2) and 1 not in sequence("catalan").mod(8).forbidden(start=1)
    assert sequence("catalan").mod(2).witness(1, start=10**30) == 2**100 - 1
    assert sequence("trees-159769").mod(4).witness(0) == next(
        n for n in range(1, 20) if sequence("A159769")[n] % 4 == 0
    )


def test_densities():
    sixth = Fraction(1, 6)
    assert sequence("motzkin").mod(8).densities() == {r: sixth if r not in (2, 6) else sixth / 2 for r in range(1, 8)}
    assert sequence("motzkin").mod(9).densities() == {0: 1}
    assert sequence("apery").mod(16).densities() == dict.fromkeys((1, 5, 9, 13), Fraction(1, 4))
    assert sum(sequence("motzkin").mod(169).densities().values()) == 1


def test_the_leading_digit_has_no_density():
    with pytest.raises(christol.NoDensity) as proof:
        LEADING_DIGIT.densities()
    assert proof.value.residues == [1, 2]
    assert "does not exist" in str(LEADING_DIGIT.theorem("densities"))


def test_valuations():
    a = sequence("motzkin").valuations(2)
    assert a.densities() == {0: Fraction(2, 3), 1: Fraction(1, 6), 2: Fraction(1, 6)}
    assert a.terms(200) == [(m & -m).bit_length() - 1 for m in map(truth.motzkin, range(200))]
    assert a == sequence("motzkin").mod(8).automaton().valuations()
    with pytest.warns(christol.PartialResult, match="3\\^5"):
        unbounded = sequence("motzkin").valuations(3, max_power=5)
    assert "does not decide" in str(unbounded.theorem("valuations"))


def test_periods():
    assert sequence("apery").mod(8).period() == (0, 2)
    assert sequence("apery").mod(16).period() is None
    assert sequence("fibonacci").mod(2**10).period() == (0, 1536)
    assert sequence("fibonacci").mod(10).period(start=3) == (3, 60)


def test_moduli_with_several_primes():
    r = sequence("catalan").mod(24)
    seen = sorted({truth.catalan(n) % 24 for n in range(600)})
    with pytest.warns(christol.PartialResult):
        assert (r.forbidden(), r.attained()) == ([3, 7, 11, 15, 19, 23], seen)
    assert r.undecided() == [9, 17]
    assert r.witness(3) is None
    assert all(r.witness(v) == next(n for n in range(600) if truth.catalan(n) % 24 == v) for v in seen)
    with pytest.raises(christol.Undecided):
        r.witness(9)
    with pytest.raises(christol.Unsupported, match="Cobham"):
        r.automaton()
    assert r.compare(sequence("(1 - sqrt(1 - 4x))/(2x) + 8x^40 + 3x^50")).counterexample == 40


def test_a_far_witness_mod_several_primes():
    r = sequence("catalan").mod(2 * 5)
    assert r.witness(5, start=10**20) == next(2**k - 1 for k in range(67, 99) if r[2**k - 1] == 5)


@pytest.mark.parametrize(
    ("name", "modulus", "f"),
    [("apery", 9, truth.apery), ("apery", 25, truth.apery), ("apery", 37, truth.apery), ("catalan", 5, truth.catalan)],
)
def test_lucas_products(name, modulus, f):
    r = sequence(name).mod(modulus)
    p = r.scheme().base
    failing = (n for n in range(150) if (f(n) - prod(map(f, truth.digits(n, p)))) % modulus)
    expected = next(failing, None)
    assert r.lucas().counterexample == r.automaton().lucas().counterexample == expected
    assert r.lucas().table == [f(d) % modulus for d in range(p)]


def test_lucas_products_for_all_primes():
    assert sequence("apery").mod(5).lucas().primes == sequence("pascal").mod(5).lucas().primes == "every prime p"
    assert "p ≡ 1 (mod 3)" in str(sequence("(1 - 9x)^(-1/3)").lucas())
    assert [p for p in (5, 7, 11, 13) if paper.lucas_hypothesis("(1 - 9x)^(-1/3)", p)] == [7, 13]
    assert not paper.lucas_hypothesis("1/(1 - x - x^2)", 7)
    for formula in (
        "catalan",
        "2/sqrt(1 - 4x)",
        "-1/sqrt(1 - 4x)",
        "1/(1 - x - x^2)",
        "T(n,k) = [x^(n+k)] 1/sqrt(1 - 4x)",
    ):
        with pytest.raises(christol.Undecided):
            sequence(formula).lucas()


def test_primes_that_divide_no_apery_number():
    apery = sequence("apery")
    found = [p for p in primes_between(2, 100) if apery.mod(p).witness(0) is None]
    assert found == [2, 3, 7, 13, 23, 29, 43, 47, 53, 67, 71, 79, 83, 89]


def test_a_lower_power_ends_the_search_for_a_witness():
    with christol.limits(max_memory=2**27):
        assert sequence("catalan").mod(2**26).witness(3) is None

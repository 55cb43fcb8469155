import christol
from christol import sequence
from christol.support.integers import primes_between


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


def test_primes_that_divide_no_apery_number():
    apery = sequence("apery")
    found = [p for p in primes_between(2, 100) if apery.mod(p).witness(0) is None]
    assert found == [2, 3, 7, 13, 23, 29, 43, 47, 53, 67, 71, 79, 83, 89]


def test_a_lower_power_ends_the_search_for_a_witness():
    with christol.limits(max_memory=2**27):
        assert sequence("catalan").mod(2**26).witness(3) is None

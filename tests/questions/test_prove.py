import pytest

import christol

APERY = christol.sequence("apery")


@pytest.mark.parametrize(
    ("modulus", "claim", "altered"),
    [
        (16, "a == 4*runs + 1", "a == 4*length + 1"),
        (7, "a == 5^(count(1,5) - count(2,3,4))", "a == 5^(count(1,5) - count(2,3))"),
        (9, "a == 5^count(1)", "a == 2^count(1)"),
        (25, "count(1,3) >= 2 => a == 0", "count(1,3) >= 1 => a == 0"),
        (25, "count(1,3) == 0 => a == (-2)^count(2)", "count(1,3) == 0 => a == 2^count(2)"),
        (121, "count(5) >= 2 => a == 0", "count(4,5) >= 2 => a == 0"),
        (16, "n == 1 mod 2 <=> a ≡ 5 mod 8", "n == 1 mod 4 <=> a == 5 (mod 8)"),
    ],
)
def test_theorems_and_altered_versions(modulus, claim, altered):
    r = APERY.mod(modulus)
    assert r.prove(claim) and r.prove(claim).counterexample is None
    assert not r.prove(altered) and "false" in str(r.prove(altered))


def test_a_claim_on_a_restriction_ranges_over_its_indices():
    verdict = APERY.mod(25).automaton().restricted([0, 2, 4]).prove("a == (-2)^count(2)")
    assert verdict and "defined" in str(verdict)


@pytest.mark.parametrize(
    ("text", "modulus", "claim"),
    [("apery", 9, "a == (-1)^n mod 3"), ("a(n) = n + 2", 4, "n mod 4 == 0 => a != n mod 2")],
)
def test_a_mod_that_could_be_either_is_refused_where_it_matters(text, modulus, claim):
    with pytest.raises(christol.InputError, match="depends on what 'mod' means"):
        christol.sequence(text).mod(modulus).prove(claim)


def test_a_mod_whose_meaning_is_clear_or_does_not_matter():
    cubes = christol.sequence("a(n) = n^3")
    assert cubes.mod(8).prove("a == n (mod 2)") and cubes.mod(2).prove("a == n mod 2")
    verdict = cubes.mod(8).prove("a == (n mod 2)")
    assert verdict.counterexample == 3 and "(n mod 2) (mod 8)" in str(verdict)

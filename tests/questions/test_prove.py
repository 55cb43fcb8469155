import pytest
import truth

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


@pytest.mark.parametrize(("p", "power"), [(2, 3), (3, 3), (5, 3), (7, 3), (7, 4), (11, 4), (1009, 3)])
def test_a_supercongruence_needs_no_automaton(p, power):
    with christol.limits(max_states=3):
        found = APERY.mod(p**power).prove("a(p*n) == a(n)").counterexample
    early = range(6 if p < 100 else 2)
    assert found == next((n for n in early if (truth.apery(p * n) - truth.apery(n)) % p**power), None)


def test_the_digits_at_which_a_lucas_product_holds_mod_49():
    verdicts = [APERY.mod(49).prove(f"a(7n+{d}) == a({d})*a(n)") for d in range(7)]
    assert [d for d, verdict in enumerate(verdicts) if verdict] == [0, 2, 3, 4, 6]


def test_a_counterexample_far_beyond_any_scan():
    r = christol.sequence("motzkin").mod(139**2)
    assert r.prove("a(n) == 1 + 2*a(n) for n > 10^30, count(5) == 20, count(0) == 0").counterexample > 10**40
    assert christol.sequence("C(n,10)").mod(1009**2).prove("1009*a(n) == 0", 1009**9).counterexample == 1009**9 + 10


@pytest.mark.parametrize("modulus", [2, 12, 1000, 7**5])
def test_other_sequences(modulus):
    motzkin, claim = christol.sequence("motzkin").mod(modulus), "2*a(n) == 3*T(n) + 2*T(n+1) - T(n+2)"
    assert motzkin.prove(claim.replace("T", "A002426"))
    assert motzkin.prove(claim, sequences={"T": christol.sequence("[x^n] (1 + x + x^2)^n")})
    least = next(n for n in range(99) if (truth.motzkin(n) - truth.trinomial(n)) % modulus)
    assert motzkin.prove("a(n) == A002426(n)").counterexample == least


@pytest.mark.parametrize(
    ("sequences", "words"),
    [({"b": APERY, "c": APERY}, "does not use"), ({"n": APERY}, "cannot name"), ({"b": "apery"}, "must be a sequence")],
)
def test_a_named_sequence_that_cannot_be_used_is_refused(sequences, words):
    with pytest.raises(christol.InputError, match=words):
        APERY.mod(4).prove("a(n) == b(n)", sequences=sequences)


def test_the_command_names_a_sequence(run):
    done = run("prove", "catalan", "-m", 9, "(n+1)*a(n) == b(n + d) for d = 0, 1", "--let", "b=C(2n,n)", "--json")
    assert (done.status, done.json["counterexample"], done.json["variables"]) == (1, 0, {"d": 1})
    assert done.json["let"]["b"]["first_terms"][:3] == [1, 2, 6]


def test_mod_several_primes_only_congruences_are_decided():
    with pytest.raises(christol.Unsupported, match="several prime"):
        APERY.mod(6).prove("a(n) != 0")
    with pytest.raises(christol.Unsupported, match="several primes"):
        APERY.mod(6).prove("a(n) == digitsum(n)")

"""The route by recurrences, against the route by expansion and against terms that use neither."""

import csv
import os
from fractions import Fraction
from itertools import zip_longest
from math import comb, inf, prod
from pathlib import Path

import numpy as np
import pytest
import truth
from flint import fmpq, fmpz_poly

import christol
from christol.engine.recurrences import derivation, route, stepping
from christol.engine.recurrences.basis import basis_of
from christol.engine.recurrences.rows import Ledger
from christol.engine.recurrences.stepping import UnsuitablePrime
from christol.engine.recurrences.system import ONE, ZERO, Member, System
from christol.engine.scheme import difference, scheme_of
from christol.forms import recurrent
from christol.objects.terms import source_of
from christol.support.integers import primes_between

ROUNDS = int(os.environ.get("CHRISTOL_ROUNDS", "1"))
N = fmpz_poly([0, 1])


def recurrences(sequence):
    return recurrent.of(source_of(sequence).form)


def random_sequence(random):
    kind = random.choice(["constant term", "coefficient", "diagonal", "equation", "sum"])
    if kind == "constant term":
        variables = random.choice([1, 1, 2])
        base, factor = (truth.random_polynomial(random, variables, variables - 3, 3 - variables, n) for n in (4, 2))
        return christol.constant_term(truth.text(base), truth.text(factor))
    if kind == "coefficient":
        base, under = (truth.random_polynomial(random, 1, 1, 3, 2) | {(0,): 1} for _ in range(2))
        place = f"{random.randint(0, 2)}*n + {random.randint(0, 3)}"
        return christol.sequence(f"[x^({place})] {truth.text(base)}^n/{truth.text(under)}^{random.randint(1, 2)}")
    if kind == "diagonal":
        variables = random.choice([2, 2, 3])
        top = truth.random_polynomial(random, variables, 0, 2, 2)
        bottom = truth.random_polynomial(random, variables, 0, 4 - variables, 3) | {
            (0,) * variables: random.choice([1, 1, -2])
        }
        return christol.diagonal(f"{truth.text(top)}/{truth.text(bottom)}", [list("xyz"[:variables])])
    if kind == "equation":
        phi = {(i + 1, j): c for (i, j), c in truth.random_polynomial(random, 2, 0, 2, 2).items()} | {(1, 0): 1}
        return christol.algebraic("y = " + truth.text(phi), truth.fixed_point(phi, 6))
    factors = random.sample(["C(n,k)", "C(n+k,k)", "C(2k,k)", "C(n,2k)", "C(n+1,k+2)", "(k+1)", "(-3)^k", "C(n,k)"], 2)
    return christol.sequence(f"Sum_{{k=0..n}} {'*'.join(factors)}/{random.choice([1, 1, 4])}")


@pytest.mark.parametrize("seed", range(60 * ROUNDS))
def test_both_routes_give_the_same_minimal_scheme(seed, random):
    """The primes are small, so that singular indices crowd together, and some prime divides each constant."""
    s = random_sequence(random)
    form, compared = source_of(s).form, 0
    for p, alpha in [(3, 2), (5, 1), (7, 2), (11, random.choice([1, 3])), (13, 2), (23, 1), (29, 2)]:
        try:
            ours, spare = recurrences(s).scheme(p, alpha, inf)
        except UnsuitablePrime:
            continue
        theirs = scheme_of(form.presentation(p).parts, p, alpha)
        assert sorted(ours.exponents) == sorted(theirs.exponents)
        assert difference(ours, theirs).exponents == ()
        assert list(spare.values()) == list(map(theirs.value, spare))
        indices = [random.randrange(p**digits) for digits in (1, 2, 3, 9, 30)]
        assert recurrences(s).residues(indices, p, alpha, inf) == [theirs.value([n]) for n in indices]
        compared += 1
    assert compared >= 3


@pytest.mark.parametrize("seed", range(30 * ROUNDS))
def test_exact_terms_and_the_recurrence_agree_with_a_direct_expansion(seed, random):
    s = random_sequence(random)
    terms = source_of(s).form.exact([(n,) for n in range(45)])
    assert recurrences(s).exact(range(45), inf) == terms
    r = s.recurrence()

    def residual(n):
        return sum(int(fmpz_poly(c)(n)) * terms[n - j] for j, c in enumerate(r.coefficients))

    assert not any(map(residual, range(r.start, 45)))
    assert r.start == r.order or residual(r.start - 1)
    assert list(r.initial.values())[:45] == terms[: len(r.initial)]
    assert len(r.initial) >= r.start and all(fmpz_poly(r.coefficients[0])(n) for n in range(len(r.initial), 500))


@pytest.mark.parametrize(
    ("name", "n", "modulus", "value"),
    [
        ("apery", 10**18, 1009**2, 688010),
        ("apery", 10**18, 10007**2, 13289126),
        ("apery", 10**18, 100003**2, 5140589846),
        ("apery", 10**18, 1009**3, 33266602),
        ("franel", 10**18, 1009**2, 359499),
        ("franel", 10**18, 1009**3, 457477868),
        ("domb", 10**18, 1009**2, 175789),
        ("central-trinomial", 10**18, 100003**2, 8056574910),
        ("apery", 10**18, 10007, 9837),
        ("apery", 10**18, 998244353, 697591775),
        ("apery", 10**5, 10**9 + 7, 170920053),
        ("motzkin", 10**18, 1000003, 470242),
        ("motzkin", 10**18, 10**9 + 7, 28614312),
        ("motzkin", 6 * 10**8, 998244353, 561340148),
        ("central-trinomial", 1316632279, 42472009, 1),
        ("Sum_{k=0..n} C(n,k)^2*C(n+k,k)^2", 10**18, 10007**2, 13289126),
        ("diagonal of 1/((1 - x - y)*(1 - z - w) - x*y*z*w)", 10**18, 1009**3, 33266602),
        ("(1 - x - sqrt(1 - 2x - 3x^2))/(2x^2)", 10**18, 10**9 + 7, 28614312),
    ],
)
def test_values_that_were_computed_independently(name, n, modulus, value):
    assert christol.sequence(name).mod(modulus)[n] == value
    if modulus in (1009**3, 10007**2, 100003**2):
        assert christol.sequence(name).mod(modulus).scheme()[n] == value


@pytest.mark.parametrize("modulus", [1009, 1009**3, 40009**2, 1009**8])
def test_terms_at_and_around_singular_indices(modulus):
    p = 1009 if modulus % 1009 == 0 else 40009
    indices = [k * p + d for k in (1, 2, 7) for d in (-2, -1, 0, 1, p // 2, p // 2 + 1)][: 6 if p > 1009 else None]
    expected = [truth.catalan(n) % modulus for n in indices]
    r = christol.sequence("(1 - sqrt(1 - 4x))/(2x)").mod(modulus)
    assert r[indices].tolist() == expected
    if modulus < 2**62:
        assert r.scheme()[indices].tolist() == expected


@pytest.mark.parametrize("b", [1009, 1011, 1007, 2 + 1009**2])
def test_a_prime_that_divides_a_coefficient_or_the_discriminant(b):
    s, p = christol.constant_term(f"x + {b} + 1/x", "1 + 3*x^2"), 1009
    ours, theirs = recurrences(s).scheme(p, 2, inf)[0], scheme_of(source_of(s).form.parts, p, 2)
    assert difference(ours, theirs).exponents == ()


@pytest.mark.parametrize(
    ("text", "p"),
    [("[x^n] (1 + 2x^2 - 2x^3)^n/(1 + 4x - 3x^3)", 107), ("[x^n] (1 - 3x^2 - x^3)^n/(1 - x + 4x^2)^2", 179)],
)
def test_a_prime_that_divides_the_leading_coefficient_at_every_n_gets_other_masters(text, p):
    s = christol.sequence(text)
    ours, theirs = recurrences(s).scheme(p, 2, inf)[0], scheme_of(source_of(s).form.parts, p, 2)
    assert recurrences(s).parts[0].bases[2].system.lead.content() % p == 0
    assert difference(ours, theirs).exponents == ()
    assert recurrences(s).residues([10**20], p, 2, inf) == [theirs.value([10**20])]


def test_a_prime_that_divides_the_determinant_of_the_samples_gets_other_samples():
    s = christol.sequence("apery")
    recurrences(s).scheme(1009, 2, inf)
    basis = recurrences(s).parts[0].bases[2]
    primes = [p for p in (23, 29, 31, 37) if basis.suiting(p).samples != basis.samples]
    assert primes
    for p in primes:
        assert difference(recurrences(s).scheme(p, 2, inf)[0], scheme_of(source_of(s).form.parts, p, 2)).exponents == ()


def test_a_relation_that_holds_for_the_first_terms_alone_is_not_believed():
    """The members 1 and 1 + n·(n - 1)···(n - 29)·2^n agree on thirty terms."""
    falling = ONE
    for i in range(30):
        falling *= N - i
    members = [Member([], top, ONE) for top in ([ONE, ZERO], [ONE, ZERO], [ONE, falling])]
    system = System(0, [fmpq(1), fmpq(1)], ONE, [[ONE, ZERO], [ZERO, 2 * ONE]], members)
    assert basis_of(system, Ledger(1e10)).samples == [0, 30]


def test_a_relation_that_holds_is_proved_and_removes_a_master():
    members = [Member([], top, ONE) for top in ([ONE, ZERO], [N + 1, ZERO], [ZERO, ONE])]
    system = System(0, [fmpq(1), fmpq(1)], N, [[2 * N, ZERO], [ZERO, 2 * N + 2]], members)
    found = basis_of(system, Ledger(1e10))
    assert (len(found.system.state), found.samples) == (1, [0])
    assert found.system.terms(found.system.members[:1], [70]) == [[2**70]]


def test_a_late_root_of_a_divisor_moves_the_start():
    s = christol.sequence("[x^(n-40)] 1/(1-x)^(n+1)")
    expected = [comb(2 * n - 40, n) if n >= 40 else 0 for n in range(300)]
    assert recurrences(s).exact(range(300), inf) == expected
    assert recurrences(s).residues(range(300), 53, 2, inf) == [t % 53**2 for t in expected]
    assert list(s.recurrence().initial.values()) == expected[:41]


def test_a_scale_with_p_in_its_denominator():
    s, p = christol.sequence("Sum_{k=0..n} C(n,k)^3*(1010^k - 1)/1009"), 1009
    indices = [5, 1100, 3100]
    expected = [sum(comb(n, k) ** 3 * (1010**k - 1) for k in range(n + 1)) // p % p for n in indices[:2]]
    assert s.mod(p)[indices].tolist()[:2] == expected == s.mod(p).scheme()[indices[:2]].tolist()
    with pytest.raises(christol.InputError, match="not 1000003-integral"):
        christol.sequence("Sum_{k=0..n} C(n,k)^3/1000003").mod(1000003)[10**5]


def test_exact_terms_in_bulk_and_far_out():
    terms = christol.sequence("apery").terms(5000)
    assert [terms[n] for n in (0, 7, 1234)] == [truth.apery(n) for n in (0, 7, 1234)]
    assert christol.sequence("apery")[4999] == terms[-1]
    assert christol.sequence("C(2n,n)^2/3^n")[30000] == Fraction(comb(60000, 30000) ** 2, 3**30000)
    with pytest.raises(christol.LimitExceeded, match="too far out"):
        christol.sequence("apery")[10**9]


def test_the_elimination_runs_once_for_all_primes(monkeypatch):
    calls, derived = [], derivation.derived
    monkeypatch.setattr(derivation, "derived", lambda *given: calls.append(given[1]) or derived(*given))
    s = christol.sequence("apery")
    assert [p for p in (1009, 1013, 1019, 1021, 1049) if s.mod(p).witness(0) is None] == [1013, 1019, 1021]
    assert calls == [1]


def test_an_elimination_that_does_not_close_falls_back_or_says_why(monkeypatch):
    expected = christol.sequence("franel").mod(503**2).scheme()[10**18]
    monkeypatch.setattr(derivation, "MAX_WORK", 1000)
    assert christol.sequence("franel").mod(503**2).scheme()[10**18] == expected
    with pytest.raises(
        christol.LimitExceeded, match=r"by expanding a scheme: .*; by a recurrence: the elimination did not"
    ):
        christol.sequence("franel").mod(100003**2).scheme()


def test_limits_and_progress_reach_the_long_products():
    def interrupt(stage, *_):
        if stage == "baby steps":
            raise KeyboardInterrupt

    with christol.limits(progress=interrupt), pytest.raises(KeyboardInterrupt):
        christol.sequence("apery").mod(10**12 + 39)[10**12]
    with christol.limits(max_seconds=0.2), pytest.raises(christol.LimitExceeded, match="time limit"):
        christol.sequence("apery").mod(10**12 + 39)[10**12]
    with christol.limits(max_memory=10**7), pytest.raises(christol.LimitExceeded, match="memory"):
        christol.sequence("apery").mod(10**12 + 39)[10**12]


def test_the_check_finds_a_fault_beyond_the_first_terms(monkeypatch):
    table = stepping.table

    def faulty(*given):
        found, spare = table(*given)
        found[100:, 0, 1] //= np.uint64(2)
        return found, spare

    monkeypatch.setattr(stepping, "table", faulty)
    with pytest.raises(christol.ChristolError, match=r"but a recurrence gives .* a fault in christol"):
        christol.sequence("apery").mod(1009**2).scheme()


def test_the_check_finds_such_a_fault_in_the_route_by_expansion(monkeypatch):
    from christol.engine import scheme

    reach = scheme.reach

    def faulty(*given):
        found = reach(*given)
        found.matrices[35:] //= np.uint64(2)
        return found

    monkeypatch.setattr(scheme, "reach", faulty)
    with pytest.raises(christol.ChristolError, match="but a direct expansion gives"):
        christol.sequence("motzkin").mod(47**2).scheme()


def test_the_check_finds_a_wrong_recurrence(monkeypatch):
    def faulty(system, ledger):
        return basis_of(system._replace(lead=system.lead + 1), ledger)

    monkeypatch.setattr(route, "basis_of", faulty)
    with pytest.raises(christol.ChristolError, match="a recurrence and a direct expansion differ"):
        christol.sequence("apery").mod(10**9 + 7)[10**5]


@pytest.mark.parametrize("n", [10**9, 2**32, 2**35 - 1, 2**37])
def test_an_estimate_that_overflows_refuses_nothing(n):
    def lucas(top, bottom):
        pairs = zip_longest(truth.digits(top, 7), truth.digits(bottom, 7), fillvalue=0)
        return prod(comb(a, b) for a, b in pairs)

    assert christol.sequence("C(2n,n-3)").mod(7)[n] == lucas(2 * n, n - 3) % 7
    assert christol.sequence("C(2n,n)/(n+1)").mod(7)[n] == (lucas(2 * n, n) - lucas(2 * n, n + 1)) % 7


def test_a_binomial_halfway_to_a_large_prime():
    """C(2n, n) ≡ (-4)^n·C((p - 1)/2, n) mod p."""
    p, n = 2 * 10**9 + 11, 10**9 + 4
    assert christol.sequence("C(2n,n)/(n+1)").mod(p)[n] == pow(-4, n, p)


def test_a_time_limit_of_ones_own_raises_the_budget(monkeypatch):
    monkeypatch.setattr(derivation, "MAX_WORK", 1000)
    s = christol.sequence("franel")
    with pytest.raises(christol.LimitExceeded, match="longer time limit"):
        s.recurrence()
    with christol.limits(max_seconds=600):
        assert s.recurrence().order == 2


def test_a_sample_of_the_published_table(random):
    with open(Path(__file__).parents[2] / "docs/motzkin-squares.csv", encoding="ascii") as table:
        found = {int(row["p"]): int(row["witness"]) if row["witness"] else None for row in csv.DictReader(table)}
    missed = [p for p, n in found.items() if n is None]
    assert list(found) == primes_between(2, 10**5)
    assert [sum(p < bound for p in missed) for bound in (10**3, 10**4, 10**5)] == [22, 157, 1196]
    equation = christol.algebraic("x^2*y^2 + (x - 1)*y + 1")
    for p in [9161, 93581, *random.sample(list(found), 3), *random.sample(missed, 2)]:
        assert equation.mod(p * p).witness(0) == found[p]


@pytest.mark.parametrize(
    ("text", "n", "value"),
    [
        ("n*(n+1)/2", 10**7, 50000005000000),
        ("C(n,3)", 10**7, comb(10**7, 3)),
        ("Sum_{k=0..5} C(n,k)^2", 20000, sum(comb(20000, k) ** 2 for k in range(6))),
        ("catalan", 20000, truth.catalan(20000)),
        ("3^n - n*2^n", 150000, 3**150000 - 150000 * 2**150000),
    ],
    ids=range(5),
)
def test_a_closed_form_is_evaluated_even_when_its_recurrence_is_known(text, n, value, monkeypatch):
    s = christol.sequence(text)
    s.recurrence()
    monkeypatch.delattr(recurrent.Recurrent, "exact")
    assert s[n] == value


def test_a_term_at_a_prime_where_the_formula_has_no_expansion():
    s = christol.sequence("diagonal of 1/(1 - x*y - x/100003 - 100003*y)")
    assert s.mod(100003)[40] == s[40] % 100003


def test_the_check_of_a_constant_sequence_stays_within_a_word():
    assert christol.sequence("2^63").mod(649657).scheme()[0] == 2**63 % 649657

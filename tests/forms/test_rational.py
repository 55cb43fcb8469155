"""Far terms and periods of rational generating functions, against recurrences, matrices and automata."""

from math import comb

import numpy as np
import pytest
from flint import fmpz, fmpz_mod_ctx, fmpz_mod_mat, fmpz_poly

import christol
from christol import InputError, LimitExceeded, Unsupported, sequence
from christol.engine.extraction import extraction
from christol.forms.base import ExtractionForm
from christol.forms.rational.recognition import far_terms, residues_of
from christol.objects.terms import source_of

P, MERSENNE = 10**9 + 7, 2**61 - 1


def text(coefficients):
    return " + ".join(f"({c})*x^{i}" for i, c in enumerate(coefficients))


def random_function(random, p):
    """Its factors repeat, lose their degree mod p, and cancel mod some power of p."""

    def factor():
        return fmpz_poly([1, *(random.randint(-3, 3) * random.choice([1, 1, p]) for _ in range(random.randint(1, 2)))])

    shared = factor()
    top = fmpz_poly([random.randint(-4, 4) for _ in range(random.randint(1, 7))]) * random.choice([1, 1, p])
    top *= shared + fmpz_poly([0, p ** random.randint(1, 2)])
    return [int(c) for c in top.coeffs()] or [0], [int(c) for c in (shared * factor() ** random.randint(1, 2)).coeffs()]


def expanded(top, bottom, m, count):
    terms = []
    for n in range(count):
        earlier = sum(c * terms[n - i] for i, c in enumerate(bottom[1 : n + 1], 1))
        terms.append(((top[n] if n < len(top) else 0) - earlier) % m)
    return terms


def by_matrix(top, bottom, m, n):
    """The terms from n on that determine all later ones."""
    size, ring = max(len(top), len(bottom)), fmpz_mod_ctx(m)
    rows = [[int(j == i + 1) for j in range(size)] for i in range(size - 1)]
    step = fmpz_mod_mat([*rows, [-c for c in (bottom + [0] * size)[size:0:-1]]], ring)
    state = fmpz_mod_mat([[c] for c in expanded(top, bottom, m, size)], ring)
    while n:
        state, step, n = step * state if n % 2 else state, step * step, n // 2
    return [int(c) for c in state.entries()]


def far(formula, indices, p, alpha=1):
    return far_terms(source_of(sequence(formula)).form, np.array([[n] for n in indices], object), p, alpha)


def fibonacci(n, m):
    return by_matrix([0, 1], [1, -1, -1], m, n)[0]


def test_the_fibonacci_numbers_mod_a_large_prime(run):
    record = run("period", "fibonacci", "--mod", "10^9+7", "--json").json
    assert (record["preperiod"], record["period"], record["conditions"]) == (0, 2000000016, [])
    assert sequence("fibonacci").mod(10**18).period(start=5) == (5, 15 * 10**17)
    assert sequence("fibonacci").mod(P**2 * 2**61).period() == (0, 2000000016 // 16 * P * 2**60)


@pytest.mark.parametrize("seed", range(60))
def test_a_period_is_that_of_the_automaton(seed, random):
    p, alpha = random.choice([(2, 1), (2, 2), (2, 4), (3, 1), (3, 2), (5, 1)])
    top, bottom = random_function(random, p)
    body = f"({text(top)})/({text(bottom)})"
    formula = random.choice([body, f"[x^({random.randint(1, 4)}*n + ({random.randint(-4, 6)}))] {body}"])
    r = sequence(formula).mod(p**alpha)
    assert residues_of(source_of(r).form, p, alpha)
    assert r.period() == r.automaton().period()


@pytest.mark.parametrize("seed", range(30))
def test_a_period_by_brute_force(seed, random):
    top, bottom = random_function(random, random.choice([2, 3]))
    m = random.choice([4, 6, 8, 9, 12])
    terms = expanded(top, bottom, m, 2000)
    length = next(k for k in range(1, 900) if terms[100:-k] == terms[100 + k :])
    begin = max((n + 1 for n in range(100) if terms[n] != terms[n + length]), default=0)
    assert christol.generating_function(f"({text(top)})/({text(bottom)})").mod(m).period() == (begin, length)


@pytest.mark.parametrize("seed", range(30))
def test_large_periods_and_far_terms_by_matrices(seed, random):
    p, alpha = random.choice([(P, 1), (P, 2), (MERSENNE, 1), (2, 61), (3, 39), (65537, 3)])
    (top, bottom), m = random_function(random, p), p**alpha
    formula = f"G.f.: ({text(top)})/({text(bottom)})"
    r = sequence(formula).mod(m)
    begin, length = r.period()

    def repeats(n, shift):
        return by_matrix(top, bottom, m, n) == by_matrix(top, bottom, m, n + shift)

    assert repeats(begin, length)
    assert not (begin and repeats(begin - 1, length))
    assert not any(repeats(begin, length // int(prime)) for prime, _ in fmpz(length).factor())
    indices = [10**100, 3, 10**18 + 1, 10**18, 10**18 + 20, 3, 0]
    expected = [by_matrix(top, bottom, m, n)[0] for n in indices]
    assert r.values(indices).tolist() == far(formula, indices, p, alpha) == expected


@pytest.mark.parametrize(
    ("formula", "term"),
    [
        ("2^n", lambda n, m: pow(2, n, m)),
        ("3^n - n*2^n", lambda n, m: pow(3, n, m) - n * pow(2, n, m)),
        ("n*(n+1)/2", lambda n, m: comb(n + 1, 2)),
        ("(3^n - 1)/2", lambda n, m: pow(3, n, 2 * m) // 2),
        ("floor(n/3)", lambda n, m: n // 3),
        ("C(n,5)", lambda n, m: comb(n, 5)),
        ("C(n,2)*C(n+1,3)", lambda n, m: comb(n, 2) * comb(n + 1, 3)),
        ("[x^2] (1+x)^n", lambda n, m: comb(n, 2)),
        ("a(n) = 2^(n-1) for n >= 1, a(0) = 5", lambda n, m: pow(2, n - 1, m)),
        ("2^(n-3) for n >= 3", lambda n, m: pow(2, n - 3, m)),
        ("Fibonacci(2n+1)", lambda n, m: fibonacci(2 * n + 1, m)),
        ("Fibonacci(5n)", lambda n, m: fibonacci(5 * n, m)),
        ("Fibonacci(n)^2", lambda n, m: fibonacci(n, m) ** 2),
        ("Sum_{k=0..n} C(n-k,k)", lambda n, m: fibonacci(n + 1, m)),
        ("Sum_{k=0..n} C(2n+1,2k)*2^k", lambda n, m: by_matrix([1, 1], [1, -6, 1], m, n)[0]),
        ("[x^(2n+1)] 1/(1-x-x^2)", lambda n, m: fibonacci(2 * n + 2, m)),
        ("[x^(3n+500)] 1/(1-x-x^2)", lambda n, m: fibonacci(3 * n + 501, m)),
        ("[x^(4n+2)] (1+x)/(1-3x^2)", lambda n, m: pow(3, 2 * n + 1, m)),
        ("[x^n] 2^n/(1-x-x^2)", lambda n, m: pow(2, n, m) * fibonacci(n + 1, m)),
        ("diagonal of 1/((1-3x)*(1-2y))", lambda n, m: pow(6, n, m)),
        ("x^900 + 1/(1-2x)", lambda n, m: pow(2, n, m)),
        ("G.f.: 0", lambda n, m: 0),
    ],
)
def test_rational_sequences_however_they_are_typed(formula, term):
    indices = [10**18, 10**100 + 1]
    for p, alpha in ((P, 2), (MERSENNE, 1), (2, 61)):
        assert far(formula, indices, p, alpha) == [term(n, p**alpha) % p**alpha for n in indices]
    for m in (4, 3):
        assert sequence(formula).mod(m).period() == sequence(formula).mod(m).automaton().period()


@pytest.mark.parametrize("seed", range(30))
def test_a_constant_term_whose_factors_separate(seed, random):
    def factor(sign):
        terms = {(random.randint(1, 2), sign * k): random.choice([-2, -1, 1, 3]) for k in range(random.randint(1, 4))}
        return {(0, 0): random.choice([1, 1, 2]), **terms}

    top = {(random.randint(-1, 3), random.randint(-5, 5)): random.randint(1, 4) for _ in range(3)}
    slope = random.choice([0, 0, 0, 1, -1])
    top, *factors = [{(t, z + slope * t): c for (t, z), c in q.items()} for q in (top, factor(1), factor(-1))]
    stride = random.randint(1, 3)
    form = ExtractionForm([extraction(top, [(q, random.randint(1, 2)) for q in factors], [(stride, slope * stride)])])
    assert residues_of(form, P, 1).terms(range(60)) == form.direct([(n,) for n in range(60)], P, 1)


def test_a_constant_term_in_two_variables():
    assert far("Fibonacci(n)^3", [10**18], P) == [fibonacci(10**18, P) ** 3 % P]


@pytest.mark.parametrize("formula", ["catalan", "apery", "C(2n,n)", "Sum_{k=0..n} C(n,k)^3", "1/(1-x-y)"])
def test_other_sequences_are_left_to_the_scheme(formula):
    assert residues_of(source_of(sequence(formula)).form, 5, 1) is None


def test_many_far_terms():
    start, r = 10**6 - 10, sequence("fibonacci").mod(MERSENNE)
    terms = r.terms(70_000, start=start)
    assert terms[:2] == by_matrix([0, 1], [1, -1, -1], MERSENNE, start)[:2]
    assert all((a + b - c) % MERSENNE == 0 for a, b, c in zip(terms, terms[1:], terms[2:]))
    assert r[10**30_000] == r[10**30_000 % r.period()[1]]


@pytest.mark.parametrize("formula", [f"1/(1-x/{P})", f"x^40/{P} + 1/(1-2x)", f"x^5000/{P} + 1/(1-2x)", f"2^n/{P}"])
def test_terms_that_are_not_integral(formula):
    with pytest.raises(InputError, match=f"{P} in its denominator"):
        sequence(formula).mod(P).period()
    with pytest.raises(InputError, match=f"{P} in its denominator"):
        far(formula, [10**18], P)


def test_only_the_primes_that_the_period_has_are_needed():
    assert sequence("(1-x)/(1-x^101)").mod(P).period() == (0, 101)
    assert sequence("1/(1-2x^1000)").mod(P).period() == (0, 500000003 * 1000)
    assert sequence(f"1/(1+x) + {P}/(1-x-x^100)").mod(P).period() == (0, 2)
    for formula, m in (("1/(1-x-x^100)", P), (f"1/(1+x) + {P}/(1-x-x^100)", P**2)):
        with pytest.raises(LimitExceeded, match=r"factors of 1000000007\^83 - 1"):
            sequence(formula).mod(m).period()
    with pytest.raises(LimitExceeded, match="too high"):
        sequence("1/(1-x-x^9000)").mod(P).period()


def test_a_time_limit_ends_a_far_term():
    r = sequence("1/(1-x-x^50)").mod(MERSENNE)
    with pytest.raises(LimitExceeded, match="time limit"), christol.limits(max_seconds=0.1):
        r[10**300_000]


def test_a_range_and_several_indices_are_checked_as_ever():
    assert sequence("fibonacci").mod(1).period() == (0, 1)
    with pytest.raises(InputError, match="triangle"):
        sequence("fibonacci").mod(P).ask("period", triangle=True)
    with pytest.raises(Unsupported, match="one index"):
        sequence("1/(1-x-y)").mod(2).period()


def test_a_denominator_whose_factors_have_large_coefficients():
    a, b = 10**10, 3 * 10**10 + 1
    scheme = christol.sequence(f"1/((1 - {a}*x)*(1 - {b}*x))").mod(49).scheme()
    assert scheme.terms(60) == [(b ** (n + 1) - a ** (n + 1)) // (b - a) % 49 for n in range(60)]

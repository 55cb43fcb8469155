from fractions import Fraction
from math import comb, factorial

import pytest
import truth

import christol


def C(a, b):
    return 0 if b < 0 else comb(a, b) if a >= 0 else (-1) ** b * comb(b - a - 1, b)


def recurrent(a, b, n):
    for _ in range(abs(n)):
        a, b = (b, a + b) if n > 0 else (b - a, a)
    return a


def total(low, high, f):
    return sum(map(f, range(low, high + 1)))


@pytest.mark.parametrize(
    ("formula", "f"),
    [
        ("Sum_{k=0..n} C(n,k)^2*C(n+k,k)^2", truth.apery),
        (
            "Sum_{k=0..floor(n/2)} (-1)^k*k^2*binomial(n-k,k)",
            lambda n: total(0, n // 2, lambda k: (-1) ** k * k * k * C(n - k, k)),
        ),
        ("Sum_{k=3..n-2} 4^k", lambda n: total(3, n - 2, lambda k: 4**k)),
        (
            "Sum_{k=ceiling(n/3)..n} 3^(n-k)*C(2k,k)",
            lambda n: total(-(-n // 3), n, lambda k: 3 ** (n - k) * C(2 * k, k)),
        ),
        ("Sum_{k=0..n} Catalan(k)*(n-k+1)", lambda n: total(0, n, lambda k: truth.catalan(k) * (n - k + 1))),
        (
            "Sum_{k=0..n} (n+k)!/(k!^2*(n-k)!)",
            lambda n: total(0, n, lambda k: factorial(n + k) // factorial(k) ** 2 // factorial(n - k)),
        ),
        ("Sum_{k=0..n} C(n,k)*Sum_{j=0..k} C(k,j)^2", lambda n: total(0, n, lambda k: C(n, k) * C(2 * k, k))),
        ("Sum_{i=0..n} Sum_{j=0..n} C(i+j,i)", lambda n: total(0, n, lambda i: total(0, n, lambda j: C(i + j, i)))),
        ("Sum_{i+j+k=n} (n!/(i!*j!*k!))^2", lambda n: total(0, n, lambda k: C(n, k) ** 2 * C(2 * k, k))),
        ("Sum_{i+2j=n} C(i+j,j)*2^i", lambda n: total(0, n // 2, lambda j: C(n - j, j) * 2 ** (n - 2 * j))),
        ("Sum_{k=0..n} C(n,k)*C(n+k,k)/(k+1)", lambda n: total(0, n, lambda k: C(n, k) * C(n + k, k) // (k + 1))),
        (
            "(1/(n+1))*Sum_{k=0..n} 3^k*C(n+1,k)*C(n+1,k+1)",
            lambda n: total(0, n, lambda k: 3**k * C(n + 1, k) * C(n + 1, k + 1)) // (n + 1),
        ),
        (
            "Sum_{k=0..n} C(2n+2,k)*C(2n-k,n-k)/(n+1)",
            lambda n: total(0, n, lambda k: C(2 * n + 2, k) * C(2 * n - k, n - k)) // (n + 1),
        ),
        ("Sum_{k=0..[n/2]} C(n-k,[k/2])", lambda n: total(0, n // 2, lambda k: C(n - k, k // 2))),
        (
            "Sum_{k=0..n} C(n,k)*C(n+2k+1,n)/(n+2k+1)",
            lambda n: total(0, n, lambda k: Fraction(C(n, k) * C(n + 2 * k + 1, n), n + 2 * k + 1)),
        ),
        ("Sum_{k=0..n} C(2k,k)/(1-2k)", lambda n: total(0, n, lambda k: C(2 * k, k) // (1 - 2 * k))),
        ("Sum_{k=0..n} C(n,k)*A000108((n-k)/2)*(1+(-1)^(n-k))/2", truth.motzkin),
        (
            "Sum_{k=0..n} (1-(-1)^k)*C(n,(k-1)/2)*3^((k+1)/2)",
            lambda n: sum(2 * C(n, k // 2) * 3 ** (k // 2 + 1) for k in range(1, n + 1, 2)),
        ),
        ("Sum_{k=0..n} C(n,k)*Fibonacci(k-2)", lambda n: total(0, n, lambda k: C(n, k) * recurrent(0, 1, k - 2))),
        ("Sum_{k=0..n} Lucas(n-2k)", lambda n: total(0, n, lambda k: recurrent(2, 1, n - 2 * k))),
        ("Sum[Binomial[n,k] k 2^k, {k,0,n}]", lambda n: total(0, n, lambda k: C(n, k) * k * 2**k)),
        ("Sum_{k=0..n} C(n-2k,k)", lambda n: total(0, n, lambda k: C(n - 2 * k, k))),
    ],
)
def test_kinds_of_sum(formula, f):
    s, expected = christol.binomial_sum(formula), list(map(f, range(60)))
    assert s.terms(12) == expected[:12]
    for modulus in (4, 9):
        assert s.mod(modulus).scheme().terms(60) == [t % modulus for t in expected]


@pytest.mark.parametrize("seed", range(50))
def test_random_sums(seed, random):
    forms = ["n", "k", "n+k", "n-k", "2*k", "2*n-k", "n-2*k+1", "k+1", "n-1"]
    factors = "*".join(f"C({random.choice(forms)},{random.choice(forms)})" for _ in range(random.randint(1, 2)))
    body = f"({random.choice([1, -1, 2, 4])})^k*{random.choice(['1', 'k', '(n+1)'])}*{factors}"
    low, high = random.choice([0, 0, 2]), random.choice(["n", "n-3", "2*n", "floor(n/2)"])
    summand = eval(f"lambda n, k: {body.replace('^', '**')}", {"C": C})
    ends = eval(f"lambda n: {high}", {"floor": int})
    q = random.choice([4, 3, 9, 5])
    scheme = christol.binomial_sum(f"Sum_{{k={low}..{high}}} {body}").mod(q).scheme()
    assert scheme.terms(70) == [sum(summand(n, k) for k in range(low, ends(n) + 1)) % q for n in range(70)]


def test_the_apery_sum_is_the_apery_diagonal():
    by_sum = christol.binomial_sum("Sum_{k=0..n} C(n,k)^2*C(n+k,k)^2").mod(25).automaton()
    by_diagonal = christol.diagonal("1/((1-x-y)(1-z-w) - x y z w)").mod(25).automaton()
    assert by_sum.transitions.tolist() == by_diagonal.transitions.tolist() and by_sum == by_diagonal


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("Sum_{k=0..n} C(n,k)^3/(n+1)", r"n \+ 1"),
        ("Sum_{k=0..n} C(n,k^2)", r"k\^2"),
        ("Sum_{k=0..n} C(n,k/2)*(1-(-1)^k)", "k/2"),
        ("Sum_{k=0..n} k!", "factorial|!"),
    ],
)
def test_a_sum_outside_the_class_names_the_factor(formula, words):
    with pytest.raises(christol.Unsupported, match=words):
        christol.sequence(formula)


@pytest.mark.parametrize(
    ("summand", "f"),
    [("k*C(n,k)", lambda n: 2 ** (n - 1)), ("C(n,k)*C(n,k-1)", truth.catalan)],
)
def test_an_empty_sum_over_n_starts_at_1(summand, f):
    s = christol.sequence(f"a(n) = (1/n)*Sum_{{k=1..n}} {summand}")
    assert s.offset == 1 and s.mod(8).scheme().terms(50) == [f(n) % 8 for n in range(1, 51)]

"""Each wording is read as its author meant it, or refused with the reason."""

import re
from math import comb

import pytest
import truth

import christol

CATALAN = christol.sequence("catalan")
MOD_8 = CATALAN.mod(8)
POWERS = [2**k for k in range(12)]


def a(n):
    return truth.catalan(n) % 8


def ones(n):
    return bin(n).count("1")


WORDINGS = [
    ("a(n) is odd", lambda n: a(n) % 2),
    ("a_n is not even", lambda n: a(n) % 2),
    ("a(n) is divisible by 4", lambda n: a(n) % 4 == 0),
    ("a_{n+1} is not a multiple of 2", lambda n: a(n + 1) % 2),
    (r"$4 \nmid a_{2n}$", lambda n: a(2 * n) % 4),
    ("2 does not divide a(n)", lambda n: a(n) % 2),
    (r"a_n \not\equiv 2 \pmod{p^2}", lambda n: a(n) % 4 != 2),
    (r"a_n \equiv 1 \ (\mathrm{mod}\ 4)", lambda n: a(n) % 4 == 1),
    ("aₙ ≡ ±3 (mod 8)", lambda n: a(n) in (3, 5)),
    ("a(n) is congruent to 1 or 2 modulo 4", lambda n: a(n) % 4 in (1, 2)),
    ("a(n) ≢ 1, 2, 6", lambda n: a(n) not in (1, 2, 6)),
    ("n == 1 or 2 divides a(n)", lambda n: n == 1 or a(n) % 2 == 0),
    ("n mod 5 in {0, 3}", lambda n: n % 5 in (0, 3)),
    ("n ∉ {2, 3, ..., 9}", lambda n: not 2 <= n <= 9),
    ("a(n) == 4..6", lambda n: 4 <= a(n) <= 6),
    ("n is of the form 3*2^k - 1 for some k", lambda n: n + 1 in [3 * x for x in POWERS]),
    ("n = 4^k for some k >= 1 or n = 2^k + 1 for some k > 2", lambda n: n in POWERS[2::2] or n - 1 in POWERS[3:]),
    ("n = 2^i + 2^j for some 1 <= i, j < 4", lambda n: n in (4, 6, 8, 10, 12, 16)),
    ("n = 3i + 5j for some i, j >= 1", lambda n: any((n - 5 * j) % 3 == 0 for j in range(1, (n + 2) // 5))),
    ("n = 2^k for some odd k", lambda n: n in POWERS[1::2]),
    ("n = 2^k for some positive integer k", lambda n: n in POWERS[1:]),
    ("n = 3^k for some 0 <= k <= 4", lambda n: n in (1, 3, 9, 27, 81)),
    ("n = 2^k for no k", lambda n: n not in POWERS),
    ("n != 2^k for all k", lambda n: n not in POWERS),
    ("there is k >= 2 such that n + 1 = 2^k", lambda n: n + 1 in POWERS[2:]),
    ("a(n + d) is even for each d = 0, 1 and 2", lambda n: all(a(n + d) % 2 == 0 for d in range(3))),
    ("2^k divides n and n < 2^(k+1) for some k", lambda n: n in [0, *POWERS]),
    ("n has no binary digit 0", lambda n: n + 1 in POWERS),
    ("n + 2 has only the digit 1 in base 2", lambda n: n + 3 in POWERS),
    ("n and a(n) are both odd", lambda n: n % 2 and a(n) % 2),
    ('n matches "1*0"', lambda n: n in [x - 2 for x in POWERS[2:]]),
    ('blocks("01") == 1', lambda n: bin(n)[2:].count("01") == 1),
    ("s_2(3n) == 2", lambda n: ones(3 * n) == 2),
    ("ν₂(n+1) is even", lambda n: ((n + 1) & -(n + 1)).bit_length() % 2),
    ("v_3(n) >= 2", lambda n: n % 9 == 0),
    ("v_2(n - 5) == 1", lambda n: (n - 5) % 4 == 2),
    ("legendre(n, 7) == -1", lambda n: n % 7 in (3, 5, 6)),
    ("a(n)/3 == 2", lambda n: a(n) == 6),
    ("a(n) == n(n+1)/2", lambda n: a(n) == n * (n + 1) // 2 % 8),
    (r"\binom{2n}{n} \equiv 2 \pmod 4", lambda n: comb(2 * n, n) % 4 == 2),
    (r"\sum_{k=3}^{n} a_k \equiv 3", lambda n: sum(map(a, range(3, n + 1))) % 8 == 3),
    ("sum(k=0, 2, a(n+k)) == 2", lambda n: (a(n) + a(n + 1) + a(n + 2)) % 8 == 2),
    ("Sum_{k=1..n} a(k-1) + 1 == 3", lambda n: (sum(map(a, range(n))) + 1) % 8 == 3),
    ("a(n) == 4 if n is odd", lambda n: a(n) == 4 or n % 2 == 0),
    ("a(n) == 4 only if n is odd", lambda n: a(n) != 4 or n % 2),
    ("if n < 9 then a(n) == 2, otherwise a(n) == 4", lambda n: a(n) == (2 if n < 9 else 4)),
    (r"n = (2i+1)4^{j+1} \text{ for some } i, j", lambda n: any(n % (2 * x) == x for x in POWERS[2::2])),
    ("n is of the form 2^k - 1 with k >= 2", lambda n: n + 1 in POWERS[2:]),
    ("there is no k such that n = 2^k", lambda n: n not in POWERS),
    ("a(n) ≡ a(n+1) ≡ 0 (mod 4)", lambda n: a(n) % 4 == a(n + 1) % 4 == 0),
    ("a(ceiling(n/3)) == 2", lambda n: a(-(-n // 3)) == 2),
    ("floor((7 - n)/2) == -3", lambda n: (7 - n) // 2 == -3),
    ("a((1 - n) mod 4) == 5", lambda n: a((1 - n) % 4) == 5),
    ("floor((n - k)/3) == -2 and a(k) == 6 for some k", lambda n: any(a(n + d) == 6 for d in (4, 5, 6))),
    ("n > 2 and a(n - 3) == 2", lambda n: n > 2 and a(n - 3) == 2),
]


@pytest.mark.parametrize(("statement", "holds"), WORDINGS, ids=[text for text, _ in WORDINGS])
def test_a_statement_holds_where_it_should(statement, holds):
    members = ", ".join(str(n) for n in range(90) if holds(n))
    assert MOD_8.prove(f"({statement}) iff n in {{{members}}}, for n < 90")


@pytest.mark.parametrize(
    ("claim", "sentence"),
    [
        (
            "(4 ∤ a(n) and a(n) is odd) iff n+1 is a power of 2",
            "For all n ≥ 0, (4 does not divide a(n) and a(n) is odd) if and only if n + 1 is a power of 2.",
        ),
        ("a(2^k - 1) == 5 where k > 1", "For all k > 1, a(2^k - 1) ≡ 5 (mod 8)."),
        ("For every n ≥ 2, we have a(n) ≠ 1.", "For all n ≥ 2, a(n) ≢ 1 (mod 8)."),
        ("a(n) == 5 for n = 2^k - 1, k >= 2", "For all n ≥ 0 and k ≥ 2 such that n = 2^k - 1, a(n) ≡ 5 (mod 8)."),
        (
            "a(n) == 1 iff n = 0 or n = 2^k for some k < 1",
            "For all n ≥ 0, a(n) ≡ 1 (mod 8) if and only if there is k ≥ 0 such that k < 1 and (n = 0 or n = 2^k).",
        ),
        (
            "if n = 2^k - 1 for some k >= 2 then a(n) == 5",
            "For all n ≥ 0, if (there is k ≥ 2 such that n = 2^k - 1) then a(n) ≡ 5 (mod 8).",
        ),
        (
            "a(2^k - 1) == 5 iff k >= 2, for all k",
            "For all k ≥ 0, a(2^k - 1) ≡ 5 (mod 8) if and only if k ≥ 2.",
        ),
        (
            "(a(n) is even for n > 0, n even) and (a(n) != 3 for n odd)",
            "For all n ≥ 0, (if n > 0 and n is even then a(n) is even) and (if n is odd then a(n) ≢ 3 (mod 8)).",
        ),
    ],
)
def test_the_theorem_shows_each_quantifier(claim, sentence):
    assert str(MOD_8.prove(claim)) == sentence


@pytest.mark.parametrize(
    ("claim", "counterexample", "variables"),
    [
        ("a(2^k - 1) == 5 for k >= 1", 1, {"k": 1}),
        ("a(7) == 1", 7, {}),
        ("a ≡ (3)(3) (mod 4)", 2, {}),
        ("binomial(2p, p) ≡ 2 (mod p^2)", None, {}),
        ("C(2n, n) == (-1)^n", 1, {}),
        ("a(n) in {1, 5} for n = 1, 3", None, {}),
        ("(1/3)*a(n) == 3*(-1)^(n(n-1)/2)", 2, {}),
        ("a(n) is odd iff n = 0 or a(k) is odd for some k such that n = 2k+1", None, {}),
        ("a(n) is even if n = 1 or n = 2k for some 0 < k < n", 1, {}),
        ("if n < 4 then n > 0 and a(j) != 3 for all j < n", 0, {}),
        ("a(2n) is even, n >= 1", None, {}),
        (r"a_{2n} \equiv 0 \pmod 4 \quad (n \ge 2)", 2, {}),
        ("a(n) is never divisible by 8", 14, {}),
        (r"(n+1) a_n = {2n \choose n}", None, {}),
        ("a(3n+d) != 4 for all n with d < 2", 2, {"d": 0}),
        ("a(3n+d) != 4 for all n and d = 0, 1", 2, {"d": 0}),
        ("a(10n+d) is even for 1 <= n and d <= 2", 3, {"d": 1}),
        ("a(n) is odd if n = 2^i + j for some i with j < 1", 2, {"i": 1, "j": 0}),
        ("a(n + d) == 1 for 0 <= d < p <= 2", 1, {"d": 1}),
        ("a(n) == 3 for n = 2^k for some k >= 1", 2, {"k": 1}),
        ("a(n) == 3 where n = 2^i + 2^j, for some i > j >= 0", 3, {"i": 1, "j": 0}),
        ("a(n) is odd for n = 1 or n = 2", 2, {}),
        ("a(n) is odd for all n such that 3 divides n", 6, {}),
        ("there is c such that a(2^k) == c for all k", 0, {}),
        ("a(n) == 4 if n = (2i+1)*2^j - 1 for some i >= 1, j >= 2", 11, {"i": 1, "j": 2}),
        ("a(n) != 6 for n = 5*2^k - 1, k >= 3", 39, {"k": 3}),
        ("a(n*2^k + 1) == a(n + 1) for all n, k >= 1", 1, {"k": 1}),
        ("a(2n) == 0 for n > 10^40 and n + 1 is a power of 2", None, {}),
    ],
)
def test_the_values_at_a_counterexample(claim, counterexample, variables):
    verdict = MOD_8.prove(claim)
    assert (verdict.counterexample, verdict.variables) == (counterexample, variables)


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ("", "empty"),
        ("binomial(2p, p) == 2", "equation or a congruence"),
        ("3^(p-1) != 1", "equation or a congruence"),
        ("Sum_{k=1..p-1} k^2 == 0", "equation or a congruence"),
        ("a(2n+2) mod 2 = 2^(n+1)", "what 'mod' means"),
        ("a(n) is not of the form 4k+1 for any k", "known only mod"),
        ("a(2n) is of the form 16k+1 for some k", "known only mod"),
        ("if n+1 is a power of 2 then a(n) = 16k+1 for some k", "known only mod"),
        ("a(n) != 16k+9 for all k", "known only mod"),
        ("a(n) ≢ 4k+1 for some k", "after a negation"),
        ("a(n) == 5, 1 (mod 8) for n == 0, 1 (mod 2)", "in turn"),
        ("a(4n+r) == 0, 1, 2, 6 for r = 0..3", "in turn"),
        ("a(n) mod 4 = 0, 1, 1, 2", "in turn"),
        (r"a(n) ≡ ±1 \pmod{4} if n ≡ ±3 \pmod{8}", "in turn"),
        ("Sum_{k=1..p^r-1} a(k) == (p^r/3) for r >= 1", "Legendre"),
        (r"a(d) \equiv \left(\frac{p-d}{3}\right) \text{ for } d = 0..p", "Legendre"),
        ("a(3) == (7/3)", "Legendre"),
        ("a(p) == (-1)^(p-1)/2", "divides the exponent"),
        ("a(n) == (-1)^n(n+1)/2", "divides the exponent"),
        ("4 ∤ a(n) and a(n) is odd iff n+1 is a power of 2", "statement of its own"),
        ("a(2n) is even if n ≥ 1 and a(2n+1) is even", "statement of its own"),
        ("a(n) is odd iff n + 1 = 2^v_2(n+1)", "equation or a congruence"),
        ("if (-1)^n = 1 then a(n+2) is even", "equation or a congruence"),
        ("n is even implies a(n) is even and n is odd implies a(n) is odd", "arrow before it"),
        ("if n is even then a(n) is even and n is odd only if a(n) is odd", "arrow before it"),
        ("a(n) is odd iff n has no digits 00", "no digit"),
        ("a(2n+d) == a(d)*a(n) for d = 0, 1 (mod 2)", "what this modulus"),
        ("For n = 2, 4, 7 a(n) is even", "end the list"),
        ("a(n) is even for n > 3 and n even or n = 3", "this 'or'"),
        ("a(n) is even for even n >= 2 or n = 1", "this 'or'"),
        ("there exists m >= 1 such that a(n+m) == a(n)", "outside that of the index"),
        ("a(4n+5) is even for n = -1, 0, 1", "never negative"),
        ("a(2n+2) is even for n >= -1", "never negative"),
        ("a(n) is odd if n is a power of 4 - 1", "this sum"),
        ("a(2n+2) ≡ 0 and a(2n+1) ≡ a(n) (mod 2)", "what 'mod' means"),
        ("a(n) is never odd or n < 2", "'never' has no meaning"),
        ("a(3n+d) != 0 for all n, d < 2", "its own range"),
        ("a(3n+d) != 0 for all n, d = 0, 1", "its own range"),
        ("a(3n+d) != 0 for all n and d >= 1", "its own range"),
        ("a(3n+d) != 0 for 1 <= n, d <= 2", "its own range"),
        ("a(n+k) is even for n and k odd", "its own range"),
        ("a(2i+j) is even for i >= 1, j = 0, i", "only numbers"),
        ("a(n) is even if n = 5 or n = 6 (mod 10)", "modulus serves"),
        ("a(n) is even for n != 1 and n != 3 (mod 4)", "modulus serves"),
        ("if n = 2^k for all k >= 1, then a(n) is odd", "write 'for some'"),
        ("if n ≡ d (mod 4) for each d = 1, 2, then a(n) is odd", "write 'for some'"),
        ("a(n) is even for n = 2, 4–7", "range or a difference"),
        ("there is m such that for all n >= m, a(n) is odd", "outside that of the index"),
        ("a(n) is odd for all n >= N for some N", "whole claim"),
        ("there is c such that a(n) == c for all n", "outside that of the index"),
        ("if n is odd then there is c such that a(n) == c for all n", "how far"),
        ("a(n) is odd for n = 1 and n = 2", "another case"),
        ("a(n) is odd when n = 4k+1 and n = 4k+2 for some k", "another case"),
        ("a(n) is odd for n = 1, 3 and n >= 7", "another case"),
        ("a(4n+d) is even for d = 2 and d = 3", "another case"),
        ("a(n) is odd for n < 2 and n > 5", "says nothing"),
        ("a(n + d) is odd for d = 5..3", "says nothing"),
        ("a^2(n) is even", "power of a term"),
        ("a(n) ≡ 2 (4)", "modulus or a factor"),
        ("a(p*n) == a(n) (p^3)", "modulus or a factor"),
        ("a(n) is odd iff n+1 is a power of 2 iff digitsum(n+1) = 1", "brackets"),
        ("a(n) is odd iff n = 0, when n is even", "brackets"),
        ("if a(n) is odd then n = 2^k - 1 where k >= 0", "write 'for some'"),
        ("a(n) is even for n != 2^k - 1, k >= 0", "for no k"),
        ("a(n) is even for n not of the form 2^k - 1", "for no k"),
        ("a(n) is even iff n > 0 and n = 2^k - 1 for no k", "how far"),
        ("n is a power of 1", "at least 2"),
        ("a(n) is prime", "'prime' has no meaning"),
        ("a(n) is odd sometimes", "'sometimes' has no meaning"),
        ("a(n) is odd # always", "expected an operator"),
        ("a(2^k - 1) == 5", "k has no range"),
        ("a(n) == 2^k iff n = 2^k for some k", "k has no range"),
        ("a(n) == 1 for some k", "k does not occur"),
        ("a(n) == 1 for some n", "witness"),
        ("a(n) is odd iff n = 2^k - 1 for k >= 0", "write 'for some'"),
        ("if n = 2^k - 1 for k >= 2 then a(n) == 5", "write 'for some'"),
        ("a(n) is even iff n != 2^k - 1 for some k", "for no"),
        ("a(n) == 1 for n odd and a(n) == 0 for n even", "brackets"),
        ("(a(n) == 1 for n odd) or a(n) == 0", "whole claim"),
        ("n = 2k for some integer k", "from some point on"),
        ("n = 2k for some k >= -3", "start at 0"),
        ("a(p*n) == a(n) for all primes p >= 5", "survey"),
        ("n = 2^k - 1 or - 2 for some k", "is a number where"),
        ("a(n) == 1,000", "one number or two"),
        ("n in {0, 2, ..., 10}", "rises by 1"),
        ("a_n+1 == 0", "subscript"),
        ("a(n) == n/2n", "division"),
        ("a(n) == (n/3)", "Legendre"),
        ("M(n) is odd", "no sequence M"),
        ("A999999(n) == a(n)", "not in the catalog"),
        ("a(n, 1) == 0", "1 index"),
        ("n has a ternary digit 2", "base 2"),
        ('n matches "1(0"', "not closed"),
        ('n matches "12"', "not a digit"),
        ("a(n - 1) != 3", "no meaning at n = 0"),
        ("a(n/2) != 3", "no meaning at n = 1"),
        ("a(n) is odd iff n = 3^k for some k", "Cobham"),
        ("n = 2^k + 4^k for some k", "tie"),
        ("n = 2^k + k for some k", "exponent elsewhere"),
        ("n = k^2 for some k", "finite-state"),
        ("digitsum(n) == digitsum(3n)", "finite-state"),
        ("a(n^2) != 3", "finite-state"),
        ("a(n) is a power of 2", "as an integer"),
        ("a(2^k) ≡ 0 (mod 2^k) for k > 0", "varies"),
        ("a(n)/2 == 1", "mod 16"),
        ("Sum_{k=0..n} a(k)*a(n-k) == a(n+1)", "on k alone"),
    ],
)
def test_refusals(claim, words):
    with pytest.raises((christol.InputError, christol.Unsupported), match=words):
        MOD_8.prove(claim)


@pytest.mark.parametrize(("statement", "holds"), WORDINGS[::2], ids=[text for text, _ in WORDINGS[::2]])
def test_no_word_is_ignored(statement, holds):
    for gap in re.finditer(" |^|$", statement):
        with pytest.raises(christol.InputError):
            MOD_8.prove(f"{statement[: gap.start()]} rarely {statement[gap.end() :]}")


def test_arrows_in_a_terse_claim_group_from_the_right():
    assert MOD_8.prove("a == 3 <=> n == 0 iff n != 0")


def test_an_index_cannot_be_the_variable_of_one_side():
    pascal, claim = christol.sequence("pascal").mod(2), "n+1 is a power of 2 iff a(n,k) is odd for all k <= n"
    with pytest.raises(christol.InputError, match="another letter"):
        pascal.prove(claim)
    assert pascal.prove(claim.replace("k", "j"))
    assert pascal.prove("n is a power of 2 iff n > 0 and a(n,j) is even for all 0 < j < n")


def test_with_two_indices_a_count_names_its_number():
    verdict = christol.sequence("pascal").mod(3).prove("a(n,k) == 0 if k has a digit 2 and n has no digit 2")
    assert "if count(2; k) ≥ 1 and count(2; n) = 0 then" in str(verdict)


@pytest.mark.parametrize(
    ("claim", "words"),
    [("a(p-1,k) == (-1)^k", "no triangle"), ("a(n,k) != 0 if n = 3^k - 1", "equation or a congruence")],
)
def test_refusals_on_a_triangle(claim, words):
    with pytest.raises(christol.InputError, match=words):
        christol.sequence("pascal").mod(3).prove(claim, triangle=True)


def test_a_valuation_beyond_the_modulus_is_open():
    with pytest.raises(christol.Undecided, match=r"first at n = 14.*min\(ν_2\(a\(n\)\), 3\) = min"):
        MOD_8.prove("v_2(a(n)) == digitsum(n+1) - 1")
    assert MOD_8.prove("v_2(a(n)) >= 3 iff digitsum(n+1) >= 4")
    assert christol.sequence("motzkin").mod(8).prove("v_2(a(n)) <= 2")
    assert "least counterexample is n = 4," in str(MOD_8.prove("v_2(a(n)) == count(0)", 2))
    late = MOD_8.ask("prove", "v_2(a(n)) == digitsum(n+1) - 1 and n != 100")
    assert (late["counterexample"], late["least"]) == (100, False) and "that the modulus 8 shows" in str(late)


def test_a_sum_needs_a_prime_base():
    with pytest.raises(christol.Unsupported, match="base of its prime"):
        christol.Automaton([[0, 1, 0, 1], [1, 0, 1, 0]], [0, 1]).mod(4).prove("Sum_{k=0..n} a(k) != 1")

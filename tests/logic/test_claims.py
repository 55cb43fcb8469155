from itertools import groupby

import pytest
import truth

import christol

APERY = christol.sequence("apery")


def _number(random, depth):
    """A number in Z/9 as a claim's text, and as Python."""
    if depth == 0:
        k = random.randint(2, 5)
        return random.choice(
            [
                *[("a", "a"), (str(k), str(k)), ("runs", "runs"), ("length", "len(d)"), ("count(0)", "d.count(0)")],
                *[(f"(n mod {k})", f"(n % {k})"), ("3^count(1,2)", "3**(d.count(1) + d.count(2))")],
                *[("2^(count(1) - runs)", "pow(2, d.count(1) - runs, 9)"), ("a^length", "a**len(d)"), ("n", "n")],
            ]
        )
    sign, (a, x), (b, y) = random.choice("+-*"), _number(random, depth - 1), _number(random, 0)
    return f"({a} {sign} {b})", f"({x} {sign} {y})"


def _statement(random, depth):
    if depth == 0:
        k, sign, (a, x) = random.randint(0, 6), random.choice(["<", "<=", "==", "!=", ">", ">="]), _number(random, 1)
        return random.choice(
            [
                (f"a != {a}", f"(a - {x}) % 9 != 0"),
                (f"count(0) + 2*runs {sign} {k}", f"d.count(0) + 2*runs {sign} {k}"),
                (f"3*n {sign} {7 * k}", f"3*n {sign} {7 * k}"),
                (f"{k} - length {sign} 1", f"{k} - len(d) {sign} 1"),
                (f"n + runs mod 4 {sign} {k % 4}", f"(n + runs) % 4 {sign} {k % 4}"),
            ]
        )
    (a, x), (b, y) = _statement(random, depth - 1), _statement(random, depth - 1)
    return random.choice(
        [
            (f"({a}) or ({b})", f"({x}) or ({y})"),
            (f"not (({a}) and ({b}))", f"not (({x}) and ({y}))"),
            (f"({a}) => ({b})", f"not ({x}) or ({y})"),
        ]
    )


@pytest.mark.parametrize("seed", range(120))
def test_random_claims_against_evaluation(seed, random):
    a, f = truth.random_automaton(random, 3, values=9)
    claim, python = _statement(random, random.randint(0, 2))
    code, start = compile(python, "claim", "eval"), random.choice([0, 0, 10, 50])

    def holds(n):
        d = truth.digits(n, 3)
        return eval(code, {"a": f(n), "n": n, "d": d, "runs": len(list(groupby(d)))})

    found = a.mod(9).prove(claim, start).counterexample
    assert all(map(holds, range(start, min(1500, 1500 if found is None else found))))
    assert found is None or not holds(found)


@pytest.mark.parametrize(
    ("claim", "error", "words"),
    [
        ("count(1) == count(2)", christol.Unsupported, "finite-state"),
        ("a == 5^(-count(1))", christol.InputError, "unit"),
        ("a^(-1) == 1", christol.InputError, "unit"),
        ("a < 3", christol.InputError, "order"),
        ("count(5) == 0", christol.InputError, "digit"),
        ("a mod 3 == 0", christol.Unsupported, "does not determine"),
        ("a == ", christol.InputError, r"\^"),
        ("a + 1", christol.InputError, "statement"),
        ("(" * 100 + "a == 1" + ")" * 100, christol.LimitExceeded, "nested"),
    ],
)
def test_refusals(claim, error, words):
    with pytest.raises(error, match=words):
        APERY.mod(25).prove(claim)


@pytest.mark.parametrize(
    ("claim", "holds"),
    [
        ("a mod 4 != -1", lambda n, a: a % 4 != 3),
        ("-1 != a % 4", lambda n, a: a % 4 != 3),
        ("a mod 2 != 3", lambda n, a: a % 2 != 1),
        ("n mod 3 == 3 => a == 1", lambda n, a: n % 3 or a % 4 == 1),
        ("n mod 5 == -2 => a mod 4 == 8", lambda n, a: n % 5 != 3 or a % 4 == 0),
    ],
)
def test_a_remainder_beside_a_number_out_of_its_range_is_a_congruence(claim, holds):
    verdict = christol.sequence("motzkin").mod(4).prove(claim)
    assert verdict.counterexample == next(n for n in range(50) if not holds(n, truth.motzkin(n)))


@pytest.mark.parametrize(
    "claim", ["a mod 4 < 4", "a mod 4 > -1", "0 <= n mod 3 <= 7", "a mod 4 != 5 (mod 8)", "(a mod 4) + 1 != 0"]
)
def test_a_comparison_that_could_only_be_vacuous_is_refused(claim):
    with pytest.raises(christol.InputError, match="says nothing"):
        christol.sequence("motzkin").mod(4).prove(claim)


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("n ≡ 1 => a ≡ 1", "a modulus"),
        ("count(1) ≢ 0 or a ≡ 1", "a modulus"),
        ("a == 3^2n", "brackets or"),
        ("a ≡ 1 or a ≡ 0 (mod 2)", "its own modulus"),
        ("a ≡ 0 or a ≡ 1 or a ≡ 2 or a ≡ 3 (mod 4)", "its own modulus"),
        ("count(01) == 0 => a == 1", "one digit"),
    ],
)
def test_a_claim_with_two_readings_is_refused(claim, message):
    with pytest.raises(christol.InputError, match=message):
        christol.sequence("motzkin").mod(8).prove(claim)


@pytest.mark.parametrize("claim", ["a == n mod 2 + 2", "n mod 4 - 1 == 0 => a == 1"])
def test_a_sum_after_mod_needs_brackets(claim):
    with pytest.raises(christol.InputError, match="expected brackets"):
        christol.sequence("catalan").mod(4).prove(claim)

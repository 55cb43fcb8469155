from fractions import Fraction

import pytest
import truth

import christol

APERY = "n^3*a(n) = (2*n-1)*(17*n^2-17*n+5)*a(n-1) - (n-1)^3*a(n-2) for n >= 2, with a(0) = 1, a(1) = 5."
FRANEL = "n^2*a(n) = (7*n^2-7*n+2)*a(n-1) + 8*(n-1)^2*a(n-2) for n >= 2, with a(0) = 1, a(1) = 2."
MOTZKIN = "(n+2)*a(n) = (2*n+1)*a(n-1) + 3*(n-1)*a(n-2) for n >= 2, with a(0) = 1, a(1) = 1."


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("apery", APERY),
        ("Sum_{k=0..n} C(n,k)^2*C(n+k,k)^2", APERY),
        ("diagonal of 1/((1 - x - y)*(1 - z - w) - x*y*z*w)", APERY),
        ("franel", FRANEL),
        ("Sum_{k=0..n} C(n,k)^2*C(2k,n)", FRANEL),
        ("motzkin", MOTZKIN),
        ("(1 - x - sqrt(1 - 2x - 3x^2))/(2x^2)", MOTZKIN),
        ("Sum_{k=0..n} C(n,2k)*Catalan(k)", MOTZKIN),
        ("gessel", "(n+1)*(3*n+2)*a(n) = 4*(2*n-1)*(6*n-1)*a(n-1) for n >= 1, with a(0) = 1."),
        ("n*2^n", "(n-1)*a(n) = 2*n*a(n-1) for n >= 1, with a(0) = 0, a(1) = 2."),
    ],
)
def test_the_familiar_recurrences(text, expected):
    assert christol.sequence(text).recurrence().oeis() == f"D-finite with recurrence: {expected}"


def test_the_fields_give_the_terms():
    r = christol.sequence("motzkin").recurrence()
    assert (r.order, r.degree, r.start, r.coefficients) == (2, 1, 2, [[2, 1], [-1, -2], [3, -3]])
    terms = list(r.initial.values())
    for n in range(len(terms), 50):
        lead, *rest = (sum(c * n**i for i, c in enumerate(polynomial)) for polynomial in r.coefficients)
        terms.append(-Fraction(sum(c * terms[n - j] for j, c in enumerate(rest, 1)), lead))
    assert terms == list(map(truth.motzkin, range(50)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0", "a(n) = 0 for n >= 0."),
        ("G.f.: 1 + 5x^2", "a(n) = 0 for n >= 3, with a(0) = 1, a(1) = 0, a(2) = 5."),
        ("fibonacci", "a(n) = a(n-1) + a(n-2) for n >= 2, with a(0) = 0, a(1) = 1."),
        ("1/(2 + x)", "2*a(n) = -a(n-1) for n >= 1, with a(0) = 1/2."),
        ("1/(1 - x^2)", "a(n) = a(n-2) for n >= 2, with a(0) = 1, a(1) = 0."),
        ("a(n) = 2^(n-1) for n > 2", "a(n) = 2*a(n-1) for n >= 4, with a(3) = 4."),
        ("a(n) = 3^n for n > 0; a(0) = 7", "a(n) = 3*a(n-1) for n >= 2, with a(0) = 7, a(1) = 3."),
    ],
)
def test_where_it_starts(text, expected):
    assert christol.sequence(text).recurrence().oeis() == expected


def test_the_command(run):
    done = run("recurrence", "franel", "-o", "franel.tex")
    assert done.status == 0 and FRANEL in done.out and "Theorem. For all n ≥ 2," in done.out
    with open("franel.tex", encoding="utf-8") as saved:
        assert "n^{2}a(n) = (7n^{2} - 7n + 2)a(n - 1)" in saved.read()
    record = run("recurrence", "1/(2 + x)", "--json").json
    assert {key: record[key] for key in ("order", "degree", "coefficients", "start", "initial")} == {
        "order": 1, "degree": 0, "coefficients": [[2], [1]], "start": 1, "initial": [[0, "1/2"]],
    }  # fmt: skip


def test_refusals(run):
    run("scheme", "catalan", "--mod", 4, "-o", "c.json")
    for arguments, reason in [(["pascal"], "one index"), (["apery", "--mod", 7], "--mod"), (["c.json"], "saved file")]:
        done = run("recurrence", *arguments)
        assert done.status == 2 and reason in done.err

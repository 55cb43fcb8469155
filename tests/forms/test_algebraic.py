from fractions import Fraction

import flint
import pytest
import sympy
import truth

import christol
from christol import sequence
from christol.forms.algebraic import form
from christol.objects.terms import source_of

CATALAN, MOTZKIN = (list(map(f, range(40))) for f in (truth.catalan, truth.motzkin))


def test_the_choice_of_a_root():
    assert christol.algebraic("(x*y^2 - y + 1)*(y + 1)*(2y - 1)").terms(8) == CATALAN[:8]
    assert christol.algebraic("(x*y^2 - y + 1)*(y + 1)", [-1]).terms(3) == [-1, 0, 0]
    assert christol.algebraic("2*f - 1 - t*f^2").terms(3) == [Fraction(1, 2), Fraction(1, 8), Fraction(1, 16)]
    with pytest.raises(christol.InputError, match=r"(?s)2 power series fit.*1, 1, 2, 5"):
        christol.algebraic("(x*y^2 - y + 1)*((1 - x)*y - 1)")


@pytest.mark.parametrize(
    "formula",
    [
        "1/sqrt(1 - 6x + x^2)",
        "(1 - 9x)^(-1/3)",
        "sqrt((1 + sqrt(1 - 16x))/2)",
        "(1 - 8x)^(1/4) + sqrt(1 + 4x)",
        "1/(1 - x*sqrt(1 - 4x))",
        "(1 - x/7)^(-2) + x/5",
        "10/(5*sqrt(1 - 4x))",
    ],
)
def test_closed_forms_against_sympy(formula):
    x = sympy.Symbol("x")
    expression = sympy.parse_expr(formula.replace("^", "**"), transformations="all")
    expected = [Fraction(str(c)) for c in reversed(sympy.Poly(expression.series(x, 0, 8).removeO(), x).all_coeffs())]
    s = sequence(formula)
    assert s.terms(8) == christol.generating_function(expression).terms(8) == expected
    for modulus in (8, 9):
        assert s.mod(modulus).scheme().terms(120) == [truth.reduced(t, modulus) for t in s.terms(120)]


def test_sums_products_and_compositions():
    c, m = sequence("catalan"), sequence("motzkin")
    assert (c + m).terms(40) == [a + b for a, b in zip(CATALAN, MOTZKIN)]
    assert (c * m).mod(8).scheme().terms(40) == [t % 8 for t in truth.convolved(CATALAN, MOTZKIN)]
    assert (1 - 1 / c).terms(9) == [0, *CATALAN[:8]]
    assert (c - c).terms(3) == [0, 0, 0]
    assert c.compose(sequence("x/(1 + x)")).terms(20) == [1, *MOTZKIN[:19]]
    with pytest.raises(christol.Unsupported):
        c + sequence("apery")


def test_objects_of_other_systems():
    x, y = sympy.symbols("x y")
    assert christol.algebraic(sympy.Eq(y, 1 + x * y**2)).terms(9) == CATALAN[:9]
    assert christol.algebraic(sympy.Poly(x * y**2 - y + 1)).terms(9) == CATALAN[:9]
    assert christol.constant_term(1 / x + 2 + x, 1 - x).mod(sympy.Integer(7))[sympy.Integer(8)] == CATALAN[8] % 7
    u, v = flint.fmpz_mpoly_ctx.get(("t", "f")).gens()
    assert christol.algebraic(u * v**2 - v + 1, [flint.fmpz(1)]).terms(9) == CATALAN[:9]
    assert christol.generating_function(flint.fmpq_poly([1, 2], 3)).terms(2) == [Fraction(1, 3), Fraction(2, 3)]
    with pytest.raises(christol.InputError, match="rational"):
        christol.generating_function(flint.nmod_poly([1, 2], 5))


def test_objects_of_sage():
    sage = pytest.importorskip("sage.all__sagemath_symbolics", reason="passagemath is not installed")
    x = sage.var("x")
    s = sequence((1 - sage.sqrt(1 - 4 * x)) / (2 * x), [sage.Integer(1), sage.QQ(1)])
    assert s.mod(sage.Integer(7))[sage.Integer(8)] == CATALAN[8] % 7
    t, y = sage.ZZ["t, y"].gens()
    assert christol.algebraic(t * y**2 - y + 1).terms(9) == CATALAN[:9]
    assert christol.diagonal(1 / (1 - t - y))[3] == christol.binomial(sage.Integer(6), 3, sage.Integer(99)) == 20


@pytest.mark.parametrize("formula", ["2^1000/(1 - x/2)", "2^1000*sqrt(1 + x)", "2^90000/(1 - x/2)"])
def test_no_theorem_on_a_sequence_that_is_integral_only_at_first(formula):
    with pytest.raises(christol.InputError, match="2-integral"):
        sequence(formula).mod(2).forbidden()


def test_no_theorem_where_a_denominator_comes_too_late_to_be_found():
    with pytest.raises(christol.Unsupported, match="may not be 2-integral"):
        sequence("2^9000*sqrt(1 + x)").mod(2).forbidden()


def test_integrality_is_proved_where_a_pole_cancels():
    s = sequence("(sqrt(1 + 4x) + 3)/(2 - x)")
    assert s.mod(8).scheme().terms(99) == [truth.reduced(t, 8) for t in s.terms(99)]
    assert not s.mod(8).theorem().conditions


@pytest.mark.parametrize(
    "formula",
    ["A000957(x) + A001006(x)", "A000957(x^2/(1-x))*A001006(x) + sqrt(1 - 4x)", "A001006(x)/(1 - A000957(x))"],
)
def test_series_made_from_integral_ones_are_integral(formula):
    s = sequence(formula)
    assert not s.mod(2).theorem().conditions and s.mod(2).scheme().terms(70) == [t % 2 for t in s.terms(70)]
    assert not (sequence("fine") + sequence("motzkin")).mod(2).theorem().conditions


@pytest.mark.parametrize("formula", ["2^9000*A001006(x/2)", "2^9000/(2 - A000957(x))", "2^9000*A000957(x)*sqrt(1+x)"])
def test_integral_parts_do_not_make_every_whole_integral(formula):
    assert not form.is_bounded(source_of(sequence(formula)).form.f, 2)


def test_an_unproved_hypothesis_goes_with_every_result(run, monkeypatch, tmp_path):
    """The proof of integrality is taken away from a sequence that has one."""
    proving = form.residue_formula
    monkeypatch.setattr(form, "residue_formula", lambda *given: (proving(*given)[0], False))
    monkeypatch.setattr(form, "is_bounded", lambda *_: False)
    r = sequence("catalan").mod(4)
    for answer in (r.forbidden, r.densities, r.automaton, lambda: r[10**9], lambda: r.prove("a != 3")):
        with pytest.warns(christol.ConditionalResult, match="2-integral"):
            answer()
    assert run("automaton", "catalan", "--mod", 4, "-o", "a.json").status == 0
    for line in ("residues a.json", "term catalan 10^9 --mod 12", "period catalan --mod 4", "compare motzkin a.json"):
        assert "2-integral" in run(*line.split()).out and run(*line.split(), "--json").json["conditions"]
    run("witness", "a.json", 3, "-o", "t.tex")
    assert "Assume that all terms are 2-integral" in (tmp_path / "t.tex").read_text()


@pytest.mark.parametrize(
    ("formula", "terms", "error", "words"),
    [
        ("y^2 = x", None, christol.InputError, "no.*power.series"),
        ("x*y^2 - y + 1", [1, 1, 3], christol.InputError, r"a\(2\) is 3"),
        ("sqrt(1 + x)", None, christol.InputError, r"a\(1\) = 1/2"),
        ("diagonal of 1/(x + y)", None, christol.InputError, "origin"),
        ("1/x", None, christol.InputError, "origin"),
        ("exp(x)", None, christol.Unsupported, "exp"),
        ("log(1 - x)", None, christol.Unsupported, "log"),
        ("(1 + x)^(10^9)", None, christol.LimitExceeded, "degree"),
        ("9^9^9", None, christol.LimitExceeded, "too large"),
        ("(" * 10000 + "x" + ")" * 10000, None, christol.LimitExceeded, ""),
        ("1/(1 - x", None, christol.InputError, r"\n +\^"),
    ],
)
def test_bad_input_names_its_cause(formula, terms, error, words):
    with pytest.raises(error, match=words or None):
        sequence(formula, terms).mod(2).automaton()

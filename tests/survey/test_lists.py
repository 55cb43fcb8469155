"""Every row and column is used or named, and a list that has two readings is refused."""

import pytest

import christol
from christol import InputError
from christol.survey.sources import sources_of

ROOTS = "(x+1)(3x-1)y^2 + 1 = 0"
SUM = "Sum_{k=0..n} C(n,k)^3"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.txt", f"# mine\napéry\n\n{SUM}\n"),
        ("a.csv", f"apéry\n{SUM}\n"),
        ("a.csv", f'Sequence\napéry\n"{SUM}"\n'),
        ("a.csv", f'Name,Formula,Notes\nA,apéry,\nB,"{SUM}",x\n,,\n'),
        ("a.csv", f"sep=;\nformula;id\napéry;1\n{SUM};2\n"),
        ("a.csv", f"Nr;Folge\n1;apéry\n2;{SUM}\n"),
        ("a.csv", f"My list\n\nname;formula\nA;apéry\nB;{SUM}\n"),
        ("a.txt", f"first\tapéry\nsecond\t{SUM}\n"),
    ],
)
def test_lists_as_spreadsheets_save_them(name, text, encoding):
    found, _ = sources_of(name, text.replace("\n", "\r\n").encode(encoding), None, None)
    assert [source.formula for source in found] == ["apéry", SUM]


def read(text, name="a.csv"):
    found, remarks = sources_of(name, text.encode(), None, None)
    return [source[:4] for source in found], " ".join(remarks)


@pytest.mark.parametrize(
    "header",
    [
        "name,formula,data,start",
        "# name,formula,terms,offset",
        "#NAME,G.F.,Initial Values,Offset",
        "A-number,gf,First terms,first index",
        "Title,Generating function A(x),Sequence,OFFSET",
        "A#,Equation,a(n),Start index",
    ],
)
@pytest.mark.parametrize("separator", ",;\t")
def test_the_usual_headings(header, separator):
    text = f"{header}\nneg,{ROOTS},-1 -1 -3,2\n".replace(",", separator)
    assert read(text) == ([(ROOTS, "neg", "-1 -1 -3", 2)], "")


@pytest.mark.parametrize(
    ("name", "text", "formulas", "named"),
    [
        ("a.csv", "name,formula\n#1 Catalan,catalan\n#2 F,x/(1-x)\nM,motzkin", ["catalan", "x/(1-x)", "motzkin"], []),
        ("a.csv", "#1 C,catalan\n#2 F,x/(1-x)", ["catalan", "x/(1-x)"], ["column 2"]),
        ("a.csv", "name,formula\n# old,apery\nM,motzkin", ["motzkin"], ["line 2", "old apery"]),
        ("a.txt", "catalan  # classic\nmotzkin", ["catalan", "motzkin"], ["classic"]),
        ("a.txt", "# formula, as printed\n2^n, for n > 3\n", ["2^n, for n > 3"], ["as printed"]),
        ("a.txt", "catlan\nn(n-1)\nA386960", ["catlan", "n(n-1)", "A386960"], []),
        ("a.txt", "n(n-1)\nmotzkin", ["n(n-1)", "motzkin"], []),
        ("a.txt", "My list\nmotzkin", ["motzkin"], ["My list"]),
        ("a.csv", "Catalan numbers\nformula,Year\napery,1979", ["apery"], ["Catalan numbers", "Year"]),
        ("a.csv", "data,1/(1-x)\nstart,1/(1-2x)", ["1/(1-x)", "1/(1-2x)"], []),
        ("a.csv", "Catalan,x*y^2-y+1=0", ["x*y^2-y+1=0"], ["column 2"]),
        ("a.csv", "1/(1-2x),powers of two", ["1/(1-2x)"], ["not used: column 2"]),
        ("a.csv", "Name,A-number\nmine,A000108", ["A000108"], []),
        ("a.csv", "name,OEIS,formula\nC,A000108,\nD,A1,2^n", ["A000108", "2^n"], ["line 2", "OEIS"]),
        ("a.csv", "formula,gf\n2^n,1/(1-2x)\n,1/(1-3x)", ["2^n", "1/(1-3x)"], ["line 2"]),
        ("a.csv", "gf\n1/(1-k)\n'-1/(1-x)", ["G.f.: 1/(1-k)", "-1/(1-x)"], []),
        ("a.csv", 'formula,notes\napery,"x\nmotzkin,y"', ["apery"], ["lines 2 to 3", "notes"]),
        ("a.csv", "name,formula\nA,apery\nname,formula\nB,2^n", ["apery", "2^n"], ["line 3"]),
        ("a.csv", 'A,"a(0)=1; a(n)=2^n"', ["a(0)=1; a(n)=2^n"], []),
        ("a.csv", 'name,gf\n"catalan",NA\nB,NA', ["catalan", ""], ["line 2"]),
        ("a.csv", "name,gf,formula\nA,1/(1-2x),NA\nB,NA,3^n", ["1/(1-2x)", "3^n"], []),
        ("a.csv", "name,Reihe\nA,1/(1-2x)", ["1/(1-2x)"], ["Reihe"]),
        ("a.csv", "gf (shifted),terms (mod 3)\n1/(1-2x),1 2 1", ["1/(1-2x)"], ["shifted", "not used: column 2"]),
        ("a.csv", "name,a(n)\nones,1\nsquares,n^2\nC,catalan", ["a(n) = 1", "n^2", "catalan"], []),
        ("a.csv", "0,1\nA,1/(1-2x)", ["1/(1-2x)"], ["line 1"]),
        ("a.csv", 'name,formula\n"# of trees",2^n', ["2^n"], []),
        ("a.txt", "1/(1-2x)\t# 2^n\n1/(1-3x)\t# 3^n, from 0", ["1/(1-2x)", "1/(1-3x)"], ["line 2"]),
        ("a.csv", "formula,notes\ndiagonal of 1/(1-x-y),diagonal", ["diagonal of 1/(1-x-y)"], ["notes"]),
        ("a.txt", "x - 1\n motzkin\n 2^n", ["x - 1", "motzkin", "2^n"], []),
        ("a.txt", "Catalan\t\nfib\t1/(1-x-x^2)", ["Catalan", "1/(1-x-x^2)"], ["line 1"]),
        ("a.csv", "Typ;Formel\nA;1/(1-x)", ["1/(1-x)"], ["Formel"]),
        ("a.csv", ",0\n0,1/(1-x)\n1,catalan", ["1/(1-x)", "catalan"], ["line 1"]),
        ("a.csv", "name,formula\n1/(1-2x)\n2^n,catalan", ["1/(1-2x)", "catalan"], ["line 2", "line 3"]),
        ("a.csv", 'gf,growth,primes,from\n1/(1-2x),exponential,"2,3",2015', ["1/(1-2x)"], ["growth", "primes", "from"]),
        ("a.txt", '1/(1-x)\n"-x/(1-2x)"', ["1/(1-x)", "-x/(1-2x)"], []),
        ("a.csv", "1/(1-x)\n-x/(1-2x)", ["1/(1-x)", "-x/(1-2x)"], []),
        ("a.txt", "A000108 A001006\nA000045", ["A000108 A001006", "A000045"], []),
        ("a.txt", "1/(1-x)\n\n# next\n-x/(1-2x)", ["1/(1-x)", "-x/(1-2x)"], ["next"]),
        ("a.txt", "Partial sums of A000108\nmotzkin", ["Partial sums of A000108", "motzkin"], []),
        ("a.txt", "| name | formula |\n|---|:---:|\n| c | catalan |", ["catalan"], ["as a rule"]),
        ("a.csv", "gf\nn*(n+1)/2\nC(2n,n)", ["n*(n+1)/2", "C(2n,n)"], ["line 2", "as a(n)"]),
        ("a.csv", 'name,"P(x,y)=0"\nA,x*y^2-y+1', ["x*y^2-y+1"], []),
        ("a.csv", "gf\nx*y^2-y+1", ["x*y^2-y+1"], ["as an equation"]),
        ("a.txt", "a(n)\n2^n", ["2^n"], []),
        ("a.csv", "sequence,a(n)\nPowers of two,2^n\nA000290,n^2", ["2^n", "n^2"], []),
        ("a.csv", "name,gf,a(n)\nA,,2^n\nB,1/(1-3x),", ["2^n", "1/(1-3x)"], []),
        ("a.csv", "equation\ny-1/(1-x*y)", ["y-1/(1-x*y)"], ["not read as an equation"]),
        ("a.csv", "gf\n1+r+r^2", ["G.f.: 1+r+r^2"], ["as a series"]),
        ("a.csv", "a(n),gf,offset\n2n-1,x(1+x)/(1-x)^2,1", ["x(1+x)/(1-x)^2"], ["line 2"]),
        ("a.csv", "a(n),gf\na(n-1)+a(n-2),x/(1-x-x^2)", ["x/(1-x-x^2)"], ["line 2"]),
        ("a.csv", "name,a(n)\nA,2^k\nB,Expansion of 1/(1-x)", ["2^k", "Expansion of 1/(1-x)"], []),
        ("a.csv", 'name,a(n)\nA,"t^2, where t=n+1"', ["a(n) = t^2, where t=n+1"], []),
        ("a.csv", 'name,a(n)\nA,"x^2+x, x=2n"', ["a(n) = x^2+x, x=2n"], []),
        ("a.txt", "y = 1+x*y^2\n1/(1-x*y)", ["y = 1+x*y^2", "1/(1-x*y)"], ["not the y of line 1"]),
        ("a.csv", "name,diagonal\nD,diagonal of 1/(1-x-y)", ["diagonal of 1/(1-x-y)"], []),
        ("a.csv", "gf\n2^k", ["2^k"], ["as a(n)"]),
        ("a.csv", "name,gf\nu,1/(1-x)\nw,x/(1-x*u)", ["1/(1-x)", "x/(1-x*u)"], ["not the u of line 2"]),
        ("a.csv", "formula,sign\n2^n,-", ["2^n"], ["sign"]),
        ("a.txt", "Rational:\n  1/(1-2x)\nOther:\n  2^n", ["1/(1-2x)", "Other:", "2^n"], ["Rational"]),
        ("a.csv", "name,gf\nDiagonal sums,\nF,1/(1-x-x^2)", ["", "1/(1-x-x^2)"], []),
        ("a.csv", "#NAME?,mine\n2^n,yours", ["#NAME?", "2^n"], []),
    ],
)
def test_what_is_not_used_is_named(name, text, formulas, named):
    found, remarks = read(text, name)
    assert [source[0] for source in found] == formulas and [words for words in named if words not in remarks] == []


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("catalan,motzkin,apery", "own line"),
        ("1/(1-2x),Catalan", "either could be"),
        ("Catalan,exp(x)", "either could be"),
        ("a,1/(1-x)\nMotzkin,1/(1-2x)", "line 2"),
        ("a(0)=1,a(n)=2^n", "either could be"),
        ("formula,gf\n2^n,1/(1-3x)", "Keep one"),
        ("sequence,Erzeugende\nCatalan,1/(1-x)", "either could be"),
        (f"neg,{ROOTS},-1 -1 -3,2", "column 3 could hold terms"),
        (f"neg,{ROOTS},-1", "column 3 could hold"),
        (f"formula,Anfang\n{ROOTS},-1 -1", "Anfang"),
        (f"formula,terms,data\n{ROOTS},1,-1", "twice"),
        ('formula,start\ncatalan,"1,1"', "offset on line 2"),
        ("name,e.g.f.\nA,1/(1-x)", "e.g.f."),
        ("Formula (EGF)\n1/(1-x)", "EGF"),
        ("diagonal of\n1/(1-x-y)", "diagonal"),
        ("formula,kind\n1/(1-x-y),diagonal", "kind"),
        ("name,formula\nA,2^n, for n > 3", "line 2"),
        ('name,formula\n"A,apery\nB,motzkin', "never closed"),
        ("1/(1-x)\n+ x", "continue"),
        ("1/(1-x)\n  -x/(1-x)", "continue"),
        *(
            (f"name,{title}\nA,1/(1-2x)", "heading")
            for title in ("exp. g.f.", "ExpGF", "diag", "a(2n)", "gf (denominator)")
        ),
        ("name,numerator,denominator\nA,x,1-x-x^2", "denominator"),
        (f"formula,a0,a1\n{ROOTS},-1,-1", "could hold terms"),
        *(
            (f"{ROOTS}\n{rest}", "continue")
            for rest in ("  − x*y", "  (1-x)", "with y(0) = -1", "y(0) = -1", "× 2", "- x", "-1, -1", "offset 1")
        ),
        *((f'formula,Werte\n{ROOTS},"{cell}"', "could hold terms") for cell in ("c(-1, -1)", "[-1.0, -1.0]", "-1")),
        (f"Termes;Formule\n-1, -1, -3;{ROOTS}", "could hold terms"),
        (f'sequence,formula\n"-1,-1,-3",{ROOTS}\n1,catalan', "could hold terms"),
        (f'formula,name,terms\n{ROOTS},"-1,-1,-3"', "could hold terms"),
        (f"-1,{ROOTS}", "could hold terms"),
        ("kind,f\ndiagonal,1/(1-x-y)", "kind"),
        ("formula,type\n1/(1-x),exponential generating function", "type"),
        ("name,formula\nA,2^n\nformula,name\n3^n,catalan", "second header"),
        ("1/(1-x) + \\\n x/(1-2x)", "continue"),
        *((f"name,gf\nA,{cell}", "or an equation") for cell in ("1+x+y", "C-1-x")),
        ("name,gf,a(n)\nA,1/(1-2x),3^n", "either could be"),
        ("name,formula (n>=1)\nA,2^n", "heading"),
        ("n,a(n)\n0,1\n1,2\n2,6", "determine a sequence"),
        ("a(n)\n1\n2\n6", "determine a sequence"),
        ("name,a(n)\nA,1-2-4-8", "determine a sequence"),
        ('formula,offset\n2^n,"1,100"', "one number or"),
        ("a(n),gf\nfloor(n/6),x^6/(1-x)", "either could be"),
        ("a(n),gf,offset\nn,1/(1-x)^2,1", "either could be"),
        *((f"name,{title}\nA,2^n", "range of n") for title in ("formula (from n=1)", "formula (n odd)", "a_{2n}")),
        ("formula,terms (from n=1)\ny=x+y^2,1", "range of n"),
        ("For n >= 1:\n2^n-1", "below it"),
        ("name,formula\nfactorials (e.g.f.),1/(1-x)", "what it is"),
        ("formula,egf\n1/(1-2x),TRUE", "egf"),
        ("exp. gen. function\n1/(1-2x)", "heading"),
        ("catalan\nExponential generating functions:\n1/(1-x)", "below it"),
        ("formula,notes\na(n)=3^n, n>=1", "has a range"),
        ("equation,start,initial values\ny = x + y^2,1,1", "or at the offset"),
        *((f"name,formula\nc,1/(1-x)\n,{rest}", "continue") for rest in ("+ x/(1-2x)", "-x", "for n > 0")),
        *((f"{phrase}\nmotzkin", "continue") for phrase in ("Partial sums of", "Bisection of:")),
        ("formula,terms,,\n1/(1-2x),1,5,7", "rest of a cell"),
        ("2  x/(1-3x)", "label"),
        ("1 x/(1-2x)\n2 x/(1-3x)", "label"),
        ("1\n1\n2\n5", "bare number"),
        ("name,data\nA,1 1 2 5", "does not determine"),
        ("# nothing\n", "no sequence"),
        ("PK\x03\x04", "workbook"),
    ],
)
def test_two_readings_are_refused(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


@pytest.mark.parametrize("error", ["#NAME?", "#DIV/0!", "#N/A", "#¿NOMBRE?", "#ИМЯ?", "Err:509"])
@pytest.mark.parametrize("text", ["{}\napery", "formula,terms\n{},\napery,", "formula,terms\ncatalan,{}\napery,"])
def test_a_spreadsheets_error_is_a_broken_formula(run, tmp_path, text, error):
    (tmp_path / "a.csv").write_text(text.format(error), encoding="utf-8")
    broken, sound = run("survey", "a.csv", "--primes", 2, "--json", "--workers", 1).lines
    assert (broken["status"], sound["status"]) == ("refused", "decided") and "spreadsheet" in broken["reason"]


def test_the_columns_pick_the_root_and_the_range(run, tmp_path):
    (tmp_path / "a.csv").write_text(f'name,gf,data,offset,by\nneg,{ROOTS},-1 -1 -3,"2,3",me\nsame,{ROOTS},-1 -1 -3,2,')
    out = run("survey", "a.csv", "--primes", 5, "--offset", 1).out
    for words in ("neg, for n ≥ 2", "terms: -3, -7", "('by')", "'same' is the same as 'neg'", "place of --offset"):
        assert words in out


def test_in_a_text_file_a_leading_minus_could_continue_a_formula():
    with pytest.raises(InputError, match="continue"):
        read("x*y^2\n-y+1=0", "a.txt")


@pytest.mark.parametrize(
    ("row", "terms", "is_moved"),
    [
        ("x/(1-2x),1,1 2 4 8", [1, 2, 4, 8], True),
        ("x/(1-2x),1,0 1 2 4", [1, 2, 4, 8], False),
        ("y = x + y^2,1,1 1 2", [1, 1, 2, 5], True),
        ("y = x + y^2,1,1 -1 -1", [-1, -1, -2, -5], False),
        ("y = x + y^2,2,-1", [-1, -2, -5, -14], True),
    ],
)
def test_terms_start_at_zero_or_at_the_offset(row, terms, is_moved):
    [(formula, _, given, offset)], remarks = read(f"formula,offset,data\n{row}")
    sequence = christol.sequence(formula, given, offset)
    assert [sequence[n] for n in range(offset, offset + 4)] == terms
    assert ("from the offset" in remarks) == is_moved


@pytest.mark.parametrize(
    ("formula", "terms", "words"),
    [
        ("y = x + y^2", [1], "from a(0) on"),
        ("1/(1-2x)", [1, 2, 4], "from a(0) on"),
        ("catalan", [1, 1, 2], "from a(0) on"),
        ("x/(1-x)/(1-2*x*y)", [1, 1, 2, 1, 2, 4], "every index"),
    ],
)
def test_a_note_names_given_terms_that_the_offset_leaves_out(formula, terms, words):
    assert words in " ".join(christol.sequence(formula, terms, 1).notes)
    assert words not in " ".join(christol.sequence(formula, terms).notes)


@pytest.mark.parametrize(
    "text",
    [
        "name,formula\nfoo,a(n) = 2^n\n+ 3^n\nbar,5^n",
        "a(n) = Sum_{k=0..n} C(n,k)^2\nC(n+k,k)^2",
        'name,formula\nA,"Sum_{k=0..n} C(n,k)^2"\n,"C(n+k,k)^2"',
        "G.f.: 1/(1-q*x)\nq = 2",
        "1 + x\n-----------\n1 - x - x^2",
        *(f"$\\frac{{1}}{{1-x}}$\n{rest}" for rest in ("$-x$", "$+x$", "\\times x", "n > 0", "(n >= 1)", "$n \\ge 1$")),
        "y = x + y^2\ny = 1 - x - x^2 - ...",
        "name,formula,note\nE,1/(1-2x),part 1\n,+x/(1-x),part 2",
        'name,formula,offset,terms\nE,1/(1-2x),,\n,,1,"2,4"',
    ],
)
def test_the_rest_of_a_row_is_no_sequence_of_its_own(text):
    with pytest.raises(InputError, match="continue"):
        read(text, "a.txt")


@pytest.mark.parametrize(
    "text",
    [
        "x*A(x)^2 - A(x) + 1 = 0\nA(x) = 1 + x*A(x)^3",
        "A(x) = 1 + x*A(x)^2\nA(x) = 1 + x*A(x)^3",
        "a(n) = 2^n\na(n) = 3^n",
        "a(n) is the constant term of (1/x + 1 + x)^n.\na(n) = 3^n",
        "C(x) = 1 + x*C(x)^3\nC(n,k)",
        "G.f.: 1/(1-2x). - _A. N. Author_, Jan 01 2020\nWith offset 1: a(n) = 2^(n-1).",
        "catalan,\nmotzkin",
        "A = 1 + x*A^2\nA001006",
        "u = 1+x*u^3\nA(x,u) = 1/(1-x-u)",
        "u = 1+x*u^3\nx*u^2 - u + 1 = 0",
        "x = y - y^2\n1/(1-x)",
        *(f"{name} = 1 + x*{name}^2\nG.f.: 1/(1-x)" for name in "Gf"),
        "Lattice paths below the diagonal\ncatalan\nmotzkin",
        "name,formula\nE,1/(1-2x)\nF,-x/(1-x)",
    ],
)
def test_rows_that_stand_alone(text):
    assert len(read(text, "a.txt")[0]) == 2


@pytest.mark.parametrize(
    "text", ["name,formula\nc,catalan\nDiagonals,\nd,1/(1-x-y)", "Exponential g.f.s\nname,gf\ne,1/(1-x)"]
)
def test_a_title_cannot_say_what_kind_the_formulas_are(text):
    with pytest.raises(InputError, match="below it"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "a(n) = Sum_{k=0..n} C(n,k)*C(k),\nC(k) = binomial(2k,k)",
        "G.f.: 1/(1-x*c(x))\nc(x) = 1/(1-x)",
        "t = (1-sqrt(1-4x))/2\n1/(1-t)",
        "u = 1+x*u^3\ny = 1+x*u*y",
        "x*u^2 - u + 1 = 0\nA = 1/(1-x*u)",
        "q = 2\ny = 1+q*x*y^2",
        "C_n = binomial(2*n,n)\na(n) = Sum_{k=0..n} C_k",
        "Let z = x^2.\n1/(1-z-z^2)",
        "t = 2\n1/(1-x-t*x^2)",
        "C(x) = 1 + x*C(x)^3\nmotzkin\nA(x) = 1/(1-x*C(x))",
    ],
)
def test_a_letter_that_only_another_row_defines(text):
    with pytest.raises(InputError, match="read alone"):
        read(text, "a.txt")


@pytest.mark.parametrize(("cell", "terms"), [("A000045^2", [0, 1, 1, 4, 9]), ("A000108 + 1", [2, 2, 3, 6, 15])])
def test_under_the_heading_a_n_an_a_number_is_a_term(cell, terms):
    [(formula, *_)], _ = read(f"name,a(n)\nA,{cell}")
    assert christol.sequence(formula).terms(5) == terms


@pytest.mark.parametrize("cell", ["C^2", "c^3", "M^2", "G.f.: 2*C-1"])
def test_the_letter_of_a_series_is_no_variable(cell):
    [(formula, *_)], _ = read(f"name,gf\nA,{cell}")
    with pytest.raises(InputError):
        christol.sequence(formula)


@pytest.mark.parametrize("row", ['"T(n,k)=C(n-1,k)*2^k",1,1 1 2 1 4 4', '"T(n,k)=3n+k",2,8 11 12 14 15 99'])
def test_terms_of_an_array_that_its_offset_would_leave_out(row):
    with pytest.raises(InputError, match="do not fit from"):
        read(f"formula,offset,terms\n{row}")


@pytest.mark.parametrize(
    ("formula", "offset", "terms"),
    [
        ("3n+k", 2, "8 11 12 14 15 16"),
        ("n-k+1", 1, "1 2 1 3 2 1"),
        ("n*k^2", 1, "1 2 4 3 8 9"),
        ("n*k^2", 1, "1 4 2 9 8 3"),
    ],
)
def test_terms_of_an_array_from_its_offset_on(formula, offset, terms):
    found, remarks = read(f'formula,offset,terms\n"T(n,k)={formula}",{offset},{terms}')
    assert found == [(f"T(n,k)={formula}", "", "", offset)] and "from the offset" in remarks


@pytest.mark.parametrize("formula", ["T(n,k) = C(n,k)*2^k", "x/(1-x-2*x*y)"])
def test_a_note_says_that_an_offset_leaves_out_columns(formula):
    assert "every index" in " ".join(christol.sequence(formula, offset=1).notes)


def test_a_constant_term_notes_the_terms_before_its_offset():
    assert "from a(0) on" in " ".join(christol.constant_term("1/x + 1 + x", terms=[1, 1, 3], offset=1).notes)

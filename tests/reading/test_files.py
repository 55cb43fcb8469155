"""Files of one formula, and of terms, as people save them."""

from math import comb

import pytest
import truth

from christol import InputError, sequence

ROOTS = "(x+1)(3x-1)y^2 + 1 = 0"
CATALAN = r"\frac{1-\sqrt{1-4x}}{2x}"
TWO = [
    *("F\nF", "F\n% second\nF", "$F$ $F$", "$$F$$\n\n$$F$$", "\\[F\\]\n\\[-F\\]"),
    *("$$F \\qquad F$$", "\\[\nF \\\\\nF\n\\]", "\\begin{align*}F && F\\end{align*}", "a_n = F % one\nF % two"),
    "\\sum_{k=0}^n \\binom{n}{k}^3\n\\binom{2n}{n}",
    "- 1/(1-x)\n- 1/(1-2x)",
    "\\begin{equation}F\\end{equation}\n" * 2,
    "\\begin{align}\nF \\\\\nF\n\\end{align}",
]


@pytest.mark.parametrize(
    ("text", "comment"),
    [
        (f"% the Catalan numbers\n{CATALAN}\n", "the Catalan numbers"),
        (f"%%%%\n{CATALAN} % from Stanley\n% + 1\n", "+ 1"),
        ("% !TeX root = main.tex\nx y^2 - y + 1 = 0\n% the end", "the end"),
        ("2/(1 + sqrt(1-4x)) % the usual one", "usual"),
        ("x*y^2\n-y+1=0", None),
        ("# A000108\n2/(1 + sqrt(1-4x))", "A000108"),
        ("a(n) = binomial(2*n,n) \\\n    - binomial(2*n,n+1)", None),
        ("a := n -> 1234567890123\\\n  456*binomial(2*n,n)/(n+1)/1234567890123456;", None),
        ("a := n\n\t-> binomial(2*n,n)/(n+1);", None),
        ("\\frac{1}{n+1}\n \\binom{2n}{n}", "as a factor"),
        ("\\[\n\\frac{1}{n+1}\n\\binom{2n}{n}\n\\]", "as a factor"),
        ("a_n = \\frac{1}{n+1}\n\\binom{2n}{n}", "as a factor"),
        ("-\\binom{2n}{n+1} + \\sum_{k=0}^n \\binom{n}{k}\n\\binom{n}{n-k}", None),
        ("-binomial(2n,n+1)\n# second part\n+ binomial(2n,n)", "second part"),
        ("\\begin{align}\na_n &= \\binom{2n}{n} \\\\\n&\\quad - \\binom{2n}{n+1}\n\\end{align}", None),
        ("1/(2x)\n- sqrt(1\n-4x)/(2x)", None),
        ("catalan  # classic\n", "classic"),
        ("G.f.: (1 - sqrt(1 - 4x)) /\n  (2x)\n", None),
    ],
)
def test_comments_and_wrapped_lines(text, comment):
    s = sequence(text)
    assert s.terms(8) == list(map(truth.catalan, range(8))) and (comment in str(s.notes) if comment else not s.notes)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1/(1-2x)\n1/(1-x-x^2)\n", "new line"),
        ("a(n) = C(2n,n)\n% floor(n/2)", "%"),
        (r"\binom{2n}{n} % 4", "%"),
        ("A000108 % 2", "%"),
        ("#NAME?", "spreadsheet"),
        ("x/(1-2x)\n-x/(1-3x)", "second formula"),
        ("x/(1-2x)\n\n- x/(1-3x)", "second formula"),
        ("  1/(1-x)\n  -x/(1-2x)", "second formula"),
        ("y = 1 + x*y^2\n-x*y^3 + y - 1 = 0", "second equation"),
        *((pair.replace("F", CATALAN), "second formula") for pair in TWO),
        ("NA", "neither"),
        *((f"a(n) = 2\\\n{indent}3^n", "one number or two") for indent in ("", "  ")),
        (r"a(n)=binomial(2*n,n) \\ /(n+1)", "comment of PARI"),
        ("2^n % mod", "%"),
        ("1 1 2 5 14", "does not determine"),
        ("0 1\n1 1\n2 2\n", "does not determine"),
    ],
)
def test_what_is_no_comment_and_not_one_formula(text, words):
    with pytest.raises(InputError, match=words):
        sequence(text)


@pytest.mark.parametrize(
    ("terms", "unused"),
    [
        ("n,a(n)\n0,-1", ""),
        ("n a(n)\n2 -3", ""),
        (",0\n0,-1\n1,-1", ""),
        ("a(n)\n-1\n-1\n-3", ""),
        ("sep=;\nIndex;Value\n1;-1\n8;-1 107", ""),
        ("# n a(n)\n4 -19\n3 -7\n2 -3\n1 -1\n0 -1", ""),
        ("-1, -1, -3, ... # the start", ""),
        ('Mine\nn,a(n),by\n0,-1,"me, too"\n1,,\n', "column 3 ('by'), line 1 ('Mine'), line 4 ('1')"),
    ],
)
def test_tables_of_terms(terms, unused):
    s = sequence(ROOTS, terms)
    assert s.terms(3) == [-1, -1, -3] and [note.partition(": ")[2] for note in s.notes] == [unused] * bool(unused)


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ("1\n#NAME?\n3", "spreadsheet's error"),
        ("0 1\n1 #NUM!\n2 3", "spreadsheet's error"),
        ("0 1\n1 1\n2 3\n3", "'3' has not"),
        ("(1)\n(1)\n(3)", "negative"),
        ("n,a(n)\n0,1\n0,-1", "two values"),
        ("n,a(n)\n0,1\n8,1,107", "line 3"),
        ("n,a(n),value\n0,1,-1", "two columns"),
        ("1, 1, ..., 3", "cannot read"),
        ("1\n1.23E+15", "rounded"),
    ],
)
def test_terms_that_are_refused(terms, words):
    with pytest.raises(InputError, match=words):
        sequence(ROOTS, terms)


def b_file(terms, first=0):
    return "\n".join(f"{n} {term}" for n, term in enumerate(terms, first))


def test_a_triangle_by_rows():
    pascal = [comb(n, k) for n in range(30) for k in range(n + 1)]
    narayana = [comb(n, k) * comb(n, k - 1) // n for n in range(1, 12) for k in range(1, n + 1)]
    assert "0 ≤ k ≤ n" in sequence("1/(1-x-x*y)", b_file(pascal)).notes[-1]
    assert "1 ≤ k ≤ n" in sequence("narayana", b_file(narayana, 1)).notes[-1]
    assert "0 ≤ k ≤ 2n" in sequence("trinomial", [1, 1, 1, 1, 1, 2, 3, 2, 1]).notes[-1]
    assert not sequence("pascal", [comb(d - k, k) for d in range(9) for k in range(d + 1)]).notes
    with pytest.raises(InputError, match=r"by rows.*a\(29, 29\) is 2"):
        sequence("pascal", [*pascal[:-1], 2])

"""How to tell each system's text, what its names mean, and in which order they take their arguments.

A name is looked up in the text's own dialect first, with its case. Then the other tables serve, in the
order below and in any case, since formulas in the OEIS borrow from all of them.

An argument called `order` says how much to compute, and `point` must be 0. The meanings that differ:

    binomial             0 for a negative lower argument
    symmetric binomial   C(a, a - b) for b ≤ a < 0
    versioned binomial   the first in PARI 2.15, and the second in 2.17
    catalan              0 below 0; the "gamma catalan" is -1/2 at -1, and the "strict catalan" undefined there
    multinomial          (a + b + ...)! / (a! b! ...); the "multinomial of" a is a! / (b! c! ...)
    sum                  over the integers between the ends; a "stepped sum" must start at one
    signed sum           also stepped, and from a to b it is minus the sum from b + 1 to a - 1 if that has terms
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple


class Row(NamedTuple):
    names: str
    arguments: str
    meaning: str


# fmt: off
TABLES = {
    "OEIS": (
        Row("sqrt", "x", "sqrt"),
        Row("cbrt cuberoot", "x", "cbrt"),
        Row("root", "x, degree", "root"),
        Row("power pow", "x, exponent", "power"),
        Row("binomial binom choose comb", "a, b", "binomial"),
        Row("factorial", "x", "factorial"),
        Row("multinomial", "parts...", "multinomial"),
        Row("floor", "x", "floor"),
        Row("ceiling ceil", "x", "ceiling"),
        Row("min", "parts...", "min"),
        Row("max", "parts...", "max"),
        Row("catalan catalannumber catalan_number", "x", "catalan"),
        Row("fibonacci", "x", "fibonacci"),
        Row("lucas lucasl", "x", "lucas"),
        Row("sum add summation", "parts...", "sum"),
        Row("product prod", "parts...", "product"),
        Row("reversion series_reversion revert", "body", "reversion"),
        Row("reversion series_reversion revert", "body, x", "reversion"),
        Row("diagonal diag", "body", "diagonal"),
        Row("ct", "body", "ct"),
        Row("if", "test, then, otherwise", "if"),
        Row("simplify expand factor", "x", "same"),
    ),
    "LaTeX": (),
    "claim": (),
    "Mathematica": (
        Row("Binomial", "a, b", "symmetric binomial"),
        Row("CatalanNumber", "x", "strict catalan"),
        Row("Multinomial", "parts...", "multinomial"),
        Row("Surd", "x, degree", "root"),
        Row("Rational", "a, b", "quotient"),
        Row("Sum", "body, {k, low, high}", "stepped sum"),
        Row("Sum", "body, {k, high}", "stepped sum"),
        Row("Product", "body, {k, low, high}", "stepped product"),
        Row("Product", "body, {k, high}", "stepped product"),
        Row("Table", "body, {k, low, high}", "table"),
        Row("Table", "body, {k, high}", "table"),
        Row("Series", "body, {x, point, order}", "series"),
        Row("Normal", "body", "polynomial"),
        Row("CoefficientList", "body, x", "series"),
        Row("CoefficientList", "body, {x, y}", "series"),
        Row("CoefficientList", "body, {x, y, z}", "series"),
        Row("InverseSeries", "body", "reversion"),
        Row("InverseSeries", "body, x", "reversion"),
        Row("SeriesCoefficient", "body, {x, point, exponent}", "coefficient"),
        Row("Coefficient", "body, x, exponent", "coefficient"),
        Row("Coefficient", "body, monomial", "coefficient"),
    ),
    "Maple": (
        Row("binomial", "a, b", "symmetric binomial"),
        Row("multinomial", "parts...", "multinomial of"),
        Row("surd", "x, degree", "root"),
        Row("add", "body, k = low .. high", "stepped sum"),
        Row("sum Sum", "body, k = low .. high", "signed sum"),
        Row("mul product", "body, k = low .. high", "stepped product"),
        Row("seq", "body, k = low .. high", "table"),
        Row("series taylor", "body, x", "series"),
        Row("series taylor", "body, x, order", "series"),
        Row("series taylor", "body, x = point", "series"),
        Row("series taylor", "body, x = point, order", "series"),
        Row("coeff", "body, x, exponent", "coefficient"),
        Row("coeff", "body, monomial", "coefficient"),
        Row("normal", "x", "same"),
    ),
    "PARI": (
        Row("binomial", "a, b", "versioned binomial"),
        Row("sqrtn", "x, degree", "root"),
        Row("sum", "k = low, high, body", "stepped sum"),
        Row("prod", "k = low, high, body", "stepped product"),
        Row("vector", "high, k, body", "table"),
        Row("Vec Ser", "body", "series"),
        Row("Ser", "body, x", "series"),
        Row("serreverse", "body", "reversion"),
        Row("polcoeff polcoef", "body, exponent", "coefficient"),
        Row("polcoeff polcoef", "body, exponent, x", "coefficient"),
        Row("if", "test, then", "if"),
    ),
    "Sage": (
        Row("catalan_number", "x", "gamma catalan"),
        Row("multinomial", "parts...", "multinomial"),
        Row("Integer", "x", "integer"),
        Row("sum", "body, k, low, high", "stepped sum"),
        Row("product", "body, k, low, high", "stepped product"),
        Row("taylor .taylor", "body, x, point, order", "polynomial"),
        Row(".series", "body, x, order", "series"),
        Row(".series", "body, x = point, order", "series"),
        Row(".list", "body", "series"),
        Row(".truncate", "body", "polynomial"),
        Row("range", "high", "range"),
        Row("range", "low, high", "range"),
    ),
    "SymPy": (
        Row("catalan", "x", "gamma catalan"),
        Row("real_root", "x, degree", "root"),
        Row("Rational", "a, b", "quotient"),
        Row("Integer", "x", "integer"),
        Row("Eq", "a, b", "equation"),
        Row("Sum summation", "body, {k, low, high}", "signed sum"),
        Row("series .series", "body", "series"),
        Row("series .series", "body, x", "series"),
        Row("series .series", "body, x, point", "series"),
        Row("series .series", "body, x, point, order", "series"),
        Row("series .series", "body, x, n = order", "series"),
        Row(".removeO", "body", "polynomial"),
        Row(".doit", "x", "same"),
    ),
}
# fmt: on

INNERMOST_FIRST = ("SymPy",)  # of several ranges in one call. Elsewhere the first is the outermost.
FUNCTIONS = frozenset(name.lower() for rows in TABLES.values() for row in rows for name in row.names.split())
TRANSCENDENTAL = frozenset(
    "exp log ln sin cos tan sec sinh cosh tanh arcsin arctan asin atan arctanh besseli besselj lambertw "
    "hypergeom hypergeometric hypergeometricpfq hyper elliptick ellipticf agm integral integrate "
    "stirling stirlings legendrep jacobip gegenbauerc pochhammer harmonic abs".split()
)

_IS_CODE = r"^(?!.*(?:\d[a-z(]|\)[A-Za-z(]|\bC\())"  # no product without its *, no A-number and no C(n, k)
_MARKS = {
    "Mathematica": r"\b(?:Binomial|Sqrt|Table|Series\w*|Coefficient\w*|Floor|Ceiling|CatalanNumber|Multinomial|If"
    r"|Power|Fibonacci|LucasL|Factorial)\s?\[|\w_\]|\b(?:Sum|Product)\[.*, ?\{|\(\*",
    "PARI": r"polcoef|serreverse|\b(?:Vec|Ser|vector|my|local)\(|\b(?:sum|prod) ?\( ?\w+ ?=(?:[^,.]|\.\d)*,"
    r"|^\{ ?a\(|[\w)] ?\\ ?(?:\d|\(\d)|\bO\('|= ?if ?\( ?\w+ ?[<>=]",
    "LaTeX": r"\\[a-zA-Z]{2}|\$",
    "Maple": r"->|^\w+ ?:=|\b(?:add|mul|seq) ?\(.*, ?\w+ ?=.*\.\."
    rf"|{_IS_CODE}[^=]*\b(?:sum|Sum) ?\([^=]*, ?\w+ ?=[^=]*\.\.",
    "SymPy": rf"\*\*|removeO|\.doit|\b(?:Rational|Eq|summation)\(|\bS\(\d+\)|{_IS_CODE}.*\bSum\(.*, ?\( ?\w+ ?,",
    "Sage": r"\bfor \w+ in\b|catalan_number|\.(?:taylor|list|truncate)\(|^(?:def|lambda) ",
}
_HEADS = {"PARI": "PARI", "Maple": "Maple", "Mathematica": "Mathematica", "Sage": "Sage", "Python": "SymPy"}


def dialect_of(text: str) -> str:
    """
    >>> [dialect_of(text) for text in ("Sum_{k=0..n} C(n,k)", "sum(k=0,n,binomial(n,k))", "a := n -> 2^n")]
    ['OEIS', 'PARI', 'Maple']
    """
    if not re.search(r"[a-zA-Z]{2}|[\\$:_]|\*\*|\(\*|S\(", text):
        return "OEIS"
    text = " ".join(text.split())
    if head := re.match(rf"(?:%\w A\d+ )?\(({'|'.join(_HEADS)})", text):
        return _HEADS[head[1]]
    return next((name for name, mark in _MARKS.items() if re.search(mark, text[:2000])), "OEIS")


def rows_for(name: str, dialect: str) -> Iterator[Row]:
    """What a name may mean, the likeliest first."""
    yield from (row for row in TABLES[dialect] if name in row.names.split())
    yield from (row for rows in TABLES.values() for row in rows if name.lower() in row.names.lower().split())

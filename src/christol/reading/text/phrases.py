"""English that stands for a formula, such as "the constant term of" and "the g.f. of A000108"."""

from __future__ import annotations

import re
from collections.abc import Callable

from christol.reading.text.scanner import Scanner
from christol.reading.text.tree import Node, coefficient, extraction

_THE = r"(?:the\s+)?"
_TITLE = r"(?:(?:large|little|small|central)\s+)?(?-i:[A-Z][^\W\d_]{3,})"  # of a sequence, beside its A-number
_EXPANSION = r"(?:(?:(?:power|Taylor)\s+)?(?:series\s+)?expansion\s+of\s+)?"
_IN = rf"(?:of|in)\s+{_THE}{_EXPANSION}"
GF = r"(?:(?:o\.\s?)?g\.\s?f\b\.?|o?gf\b|(?:ordinary\s+)?generating\s+function\b)"
_RATIONAL = rf"{_THE}(?:array\s+with\s+)?(?:rational\s+)?(?:functions?\b|{GF})?"
_PHRASES = {
    "diagonal": rf"{_THE}(?:main\s+)?diagonal(?:\s+coefficients)?\s+of\b\s*{_RATIONAL}",
    "ct": rf"{_THE}constant\s+(?:term|coefficient)\s+{_IN}",
    "central": rf"{_THE}(?:central|middle)\s+(?:coefficient|term)s?\s+{_IN}",
    "largest": rf"{_THE}(?:largest|greatest|maximal|maximum)\s+coefficients?\s+{_IN}",
    "reversion": rf"{_THE}(?:(?:series\s+)?reversion|compositional\s+inverse)\s+of\b",
}
_ABOUT_TERMS = re.compile(
    r"\s*(?:[_^]|[-+*/]\s*[\w(]|\((?!A\d{6}\)|n ?>)|\(?(?:for |with )?n ?(?:>|>= ?[1-9])(?!= ?0))"
)
FIRST_WORDS = frozenset(
    "the main diagonal constant central middle largest greatest maximal maximum series reversion "
    "compositional coefficient g o gf ogf ordinary generating".split()
)


def title_in(series: Node) -> str | None:
    """The name beside the A-number, as in "the g.f. of the Motzkin numbers (A001006)"."""
    found = re.search(rf"{_TITLE}(?= numbers|\))", str(series))
    return found[0] if found else None


def _series_of(s: Scanner, number: str, start: int) -> Node:
    """What follows "the g.f. of A000108" may be meant for the terms, but would act on the series."""
    s.phrase(r"(?<=\d)\(n\)")
    if _ABOUT_TERMS.match(s.text, s.position):
        raise s.error("cannot tell if this acts on the terms or on the series: write it with A000108(x) for the series")
    return Node("gf", s.since(start), name=number)


def read(s: Scanner, term: Callable[[], Node], expression: Callable[[], Node], indices: set[str]) -> Node | None:
    """The phrase that comes next, if any. `term` and `expression` read the formulas inside it."""
    start, of = s.position, rf"{_THE}{GF}\s*(?:of|for)\s+"
    found = s.phrase(rf"{of}(A\d{{6}})\b(?:\s*\({_TITLE}(?:\s+numbers)?\))?")
    if found := found or s.phrase(
        rf"{of}{_THE}{_TITLE}\s+numbers,?\s*(?:\((?=A\d+\)))?(A\d{{6}})\b(?:(?<=\(A\d{{6}})\))?"
    ):
        return _series_of(s, found[1].upper(), start)
    if found := s.phrase(rf"{of}{_THE}Catalan\s+(?:numbers|sequence)(?:,? \(?A000108\)?)?"):
        return _series_of(s, "A000108", start)
    if s.phrase(rf"the\s+Catalan\s+(?:{GF}|function\b)(?:,? \(?A000108\)?)?"):
        return Node("gf", s.since(start), name="A000108")
    if s.phrase(rf"{_THE}coefficient\s+of\b"):
        monomial = term()
        if not s.phrase(_IN):
            raise s.unexpected("'in' and a series")
        series = expression()
        return coefficient(s.since(start), series, monomial)
    for name, pattern in _PHRASES.items():
        if s.phrase(pattern):
            head = s.phrase(r"[A-Z]\(([\w ,]+)\)\s*=") if name == "diagonal" else None
            names = [x.replace("_", "") for x in re.findall(r"\w+", head[1])] if head else []
            declared, series = [Node("name", s.since(start), name=x) for x in names], expression()
            if name == "reversion":
                return Node(name, s.since(start), series)
            return extraction(name, s.since(start), series, set() if name == "diagonal" else indices, *declared)
    return None

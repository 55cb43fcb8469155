"""The grammar of a whole formula: lead-ins, a chain of equations, definitions and tails.

statement = { lead-in } chain { clause } { "." | ";" | ":" }
chain     = [ head "satisfies" ] expression { "=" expression }
clause    = [ "," | ";" ] ( "for" n ">" number | [ "where" | "with" | "and" ] definition )
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from itertools import combinations
from typing import NamedTuple

from christol.errors import Unsupported
from christol.notation import programs
from christol.notation.ellipses import written_out
from christol.notation.expressions import Parser
from christol.notation.phrases import GF
from christol.notation.spelling import plain
from christol.notation.tree import Node, add, call, factors_of, sym, terms_of

_MAX_AMBIGUITIES = 4

_READINGS = {  # the usual one, and the other
    "/": (
        "the division takes only the first factor, as in the OEIS, where a/bc is (a/b)*c",
        "the division takes the whole product, because only that fits",
    ),
    "^": ("the exponent is only the first number", "the exponent takes what follows, because only that fits"),
    "(": ("the brackets hold the argument of the series before them", "the brackets multiply, because only that fits"),
    "[": ("the square brackets are a floor, as in the OEIS", "the square brackets only group, because only that fits"),
}
_REFUSED = (
    (r"\be\.\s?g\.\s?f|\begf\b|\bexponential\s+g|serlaplace", "an exponential generating function (e.g.f.)"),
    (r"\bDirichlet\b|\bd\.g\.f", "a Dirichlet generating function"),
    (
        r"continued\s+fraction|ContinuedFraction|\\cfrac|\([^()]*/\s?\(?[^()]*\.\.\.\)*\)\)",
        "a continued fraction",
    ),
    (r"\bd(?:\^\S{1,3})? ?(?:[a-z](?:\(\w\))?)?(?: ?/ ?\(?|\}\{)d ?[a-z]\b|∂|\\partial", "a derivative"),
    (r"\brecurrence\b|\bD-finite\b|RecurrenceTable", "a recurrence"),
)
_SERIES_LEAD = (
    rf"(?:the\s+)?{GF}(?:\s*(?:is\b|=))?|(?:(?:the\s+)?(?:series\s+)?expansion|coefficients)(?:\s+in\s+(?:the\s+)?expansion)?\s+of\b"
    r"|(?:algebraic|functional)\s+equation\b"
)
_FILLER = (
    r"(?:also|from|equivalently|alternatively|thus|hence)\b,?|:|(?:central\s+)?[a-z]+\s+(?:coefficients|numbers):"
    r"|(?:my\(|local\()?(?:(?:N=\d+[;,]\s*)?x\s*=\s*'?x\s*\+\s*O\('?x\^\w+\)\)?;)|def\b|lambda\s+n\s*:"
)
_GUESSED = r"(?:empirical(?:ly)?|conjectur(?:ed?|al(?:ly)?))\b,?"
_GUESSED_NOTE = "the text calls the formula a guess: results hold for the formula, not for a sequence that it only fits"
_IS = r"(?:is\s+given\s+by|can\s+be\s+computed\s+as|is\s+equal\s+to|equals|is|denotes|being)\b"
_IS_ROOT = r"is\s+(?:given|defined)\s+by\b"
_HEAD = r"[A-Za-z]\w*(?:[(\[][\w ,]+[)\]])?"
_INTRODUCTION = r"\s*(?::=|:\s*return\b|satisf(?:ies|ying)\b|is\s+(?:the|a)\s+(?:solution|root)\s+(?:of|to)\b)"
_SATISFIES = r"(?:which\s+)?satisfies\b(?:\s+the(?:\s+(?:algebraic|functional))?\s+equation)?\s*:?"


class Chain(NamedTuple):
    """Expressions that are all equal, and the function that they are said to be about, if any."""

    sides: tuple[Node, ...]
    subject: Node | None = None


class Formula(NamedTuple):
    main: Chain
    clauses: tuple[Chain, ...] = ()
    is_series: bool = False  # the text calls it a generating function
    first: int = 0  # the text claims the formula from this n on
    notes: tuple[str, ...] = ()


def _named(node: Node) -> Node:
    """Two spellings that need their arguments to be told apart."""
    if node.is_call("C") and len(node.args) == 2 and not node.symbols() & {"x", "y", "z", "t"}:
        return call("binomial", *node.args)
    if node.kind == "add" and any(map(programs.is_order_term, node.args)):
        return Node("truncated", (add(*(t for t in terms_of(node) if not programs.is_order_term(t))),))
    return node


def _series_head(node: Node) -> Node | None:
    """A(x, y), if the node is Sum a(n, k)·x^n·y^k, which only says what the series is called."""
    factors = factors_of(node.args[0]) if node.kind == "sum" else ()
    terms = [f for f in factors if f.is_call("a", "T")]
    bases = {f.args[1]: f.args[0] for f in factors if f.kind == "pow" and f.args[0].kind == "sym"}
    if len(terms) != 1 or len(bases) != len(factors) - 1 or set(bases) != set(terms[0].args):
        return None
    return call("A", *(bases[n] for n in terms[0].args)) if set(bases) == set(map(sym, node.bound)) else None


def _with_head(sides: list[Node]) -> tuple[Node, ...]:
    heads = [head for side in sides if (head := _series_head(side))]
    rest = [side for side in sides if not _series_head(side)]
    if not rest:
        return tuple(sides)
    return tuple(heads[:1] + rest if len(rest) == 1 else rest)


def _only_a_name(sides: list[Node]) -> Node | None:
    """The series, if a chain so far does no more than name it: g = g(z), or A(x) = Sum a(n)*x^n."""
    first, last = sides[0], sides[-1]
    plain_call = [side.kind == "call" and all(arg.kind == "sym" for arg in side.args) for side in sides]
    if len(sides) == 2 and first.kind == "sym" and plain_call[1] and last.name == first.name:
        return last
    if len(sides) == 2 and (first.kind == "sym" or plain_call[0]) and _series_head(last):
        return first
    return None


def _is_initial_term(chain: Chain) -> bool:
    return chain.sides[0].is_call("a") and not any(side.symbols() for side in chain.sides)


class _Statement:
    def __init__(self, parser: Parser) -> None:
        self.parser, self.s = parser, parser.scanner
        self.first = 0

    def read(self) -> Formula:
        s = self.s
        is_series, notes = False, []
        closing = s.phrase(r"\{(?=\s*a\(n\)\s*=)")
        while s.peek().kind != "number" and s.peek().text != "(":
            if s.phrase(_SERIES_LEAD):
                is_series = True
            elif self._start_condition():
                s.accept(",")
            elif s.peek().kind == "name" and len(s.peek().text) > 8 and s.phrase(_GUESSED):
                notes = [_GUESSED_NOTE]
            elif not s.phrase(_FILLER):
                break
        main = self._chain(outermost=True)
        if closing:
            s.accept(";")
            s.expect("}")
        if s.peek().text == "in" and len(main.sides) == 1 and (tail := s.phrase(r"in\s+powers\s+of\s+([a-z])\b")):
            name = next((name for name in "AFGH" if name not in s.text), "Series")
            main, is_series = main._replace(sides=(call(name, sym(tail[1])), *main.sides)), True
        clauses = []
        while s.peek().kind != "end" and not s.phrase(r"[.;:,\s]+$"):
            before = s.position
            separated = s.accept(",", ";", ".")
            if self._start_condition():
                continue
            if s.phrase(r"(?:and|where|with|here)\b,?") or separated or s.peek().text == "satisfies":
                clauses.append(self._chain())
                if len(clauses[-1].sides) > 1 or clauses[-1].subject:
                    continue
                s.position = before
                s.accept(",", ";", ".")
            raise s.unexpected("an operator or the end of the formula")
        if _is_initial_term(main) and (rest := [clause for clause in clauses if not _is_initial_term(clause)]):
            clauses[clauses.index(rest[0])], main = main, rest[0]
        if is_series:
            main, *clauses = (
                c._replace(sides=tuple(x.rewritten(written_out) for x in c.sides)) for c in (main, *clauses)
            )
        return Formula(main, tuple(clauses), is_series, self.first, tuple(notes))

    def _start_condition(self) -> bool:
        found = self.s.peek().text.lower() in ("for", "if", "when", "n", "(") and self.s.phrase(
            r"(?:(?:for|if|when)\s+(?:all\s+)?)?(\()?n\s*(>=?)\s*(\d{1,6})\b(?(1)\))"
        )
        if found:
            self.first = max(self.first, int(found[3]) + (found[2] == ">"))
        return bool(found)

    def _chain(self, outermost: bool = False) -> Chain:
        s, parser = self.s, self.parser
        subject, sides = None, []
        rest = s.text[s.position :].lstrip()
        if outermost and (head := re.match(r"[A-Za-z]\w*[(\[]([a-z_, ]+)[)\]]\s*:?=", rest)):
            if "n" in head[1] or rest[0] in "aT":
                parser.scope = set(re.findall("[a-z]+", head[1]))
        if "->" in rest and (arrow := s.phrase(r"\w+\s*:=\s*\(?(\w)\)?\s*->")):
            sides.append(call("a", sym(arrow[1])))
        elif re.match(r"\w+\s*:=", rest):
            s.phrase(r"\w+\s*:=")
        elif re.match(_HEAD + _INTRODUCTION, rest):
            name = s.phrase(_HEAD)
            assert name
            words = re.findall(r"[A-Za-z]\w*?(?=_?\b)", name[0])
            head_node = call(words[0], *map(sym, words[1:])) if len(words) > 1 else sym(words[0])
            if s.phrase(r":=|:\s*return\b"):
                sides.append(head_node)
            else:
                subject = head_node
                _ = s.phrase(_SATISFIES) or s.phrase(_INTRODUCTION)
        elif s.peek().kind != "number":
            s.phrase(_SATISFIES)
        while True:
            side = parser.expression().rewritten(_named)
            sides += side.args if side.kind == "relation" and side.name == "=" else [side]
            if (named := _only_a_name(sides)) and not subject and s.phrase(rf",?\s*(?:{_SATISFIES}|{_IS_ROOT})"):
                subject, sides = named, []
            elif not (s.accept("=", "==") or self._is_follows(len(sides))):
                return Chain(_with_head(sides), subject)
            elif named and named is sides[-1]:
                sides = [named]

    def _is_follows(self, count: int) -> bool:
        """ "is", which "c(x) the g.f. of" leaves out."""
        s = self.s
        if s.peek().kind == "end":
            return False
        return bool(s.phrase(rf",?\s*(?:which\s+)?{_IS}|,?\s*(?=the\s+{GF})" + (rf"|(?={GF})" if count == 1 else "")))


def _notes(places: dict[int, str], unusual: Collection[int]) -> tuple[str, ...]:
    """How each ambiguous piece of the text was read."""
    pieces: dict[str, list[str]] = {}
    for place, piece in places.items():
        pieces.setdefault(_READINGS[piece[0]][place in unusual], []).append(f"'{piece}'")
    return tuple(f"in {'; '.join(listed)} {reading}" for reading, listed in pieces.items())


def readings(text: str, names: Collection[str] = (), has_terms: bool = False) -> Iterator[Formula]:
    """The formula as the OEIS convention reads it, and then any other plausible reading.

    Only terms can tell a product from a composition, which may be a functional equation that is refused.

    >>> [str(formula.main.sides[0]) for formula in readings("G.f.: (1 - x)/2x.")]
    ['(1 - x)/2*x', '(1 - x)/(2*x)']
    """
    text = plain(text)
    for pattern, what in _REFUSED if re.search(r"[a-zA-Z]{3}|[.d∂]", text) else ():
        if re.search(pattern, text, re.IGNORECASE):
            raise Unsupported(
                f"this is {what}, which christol cannot use: "
                "give an ordinary generating function, a diagonal, a constant term or a binomial sum"
            )
    parser = Parser(text, (), names)
    formula = _Statement(parser).read()
    places = parser.ambiguous
    yield formula._replace(notes=formula.notes + _notes(places, ()))
    movable = [place for place, piece in places.items() if has_terms or piece[0] != "("]
    for count in range(len(movable), 0, -1) if len(movable) <= _MAX_AMBIGUITIES else (len(movable),):
        for unusual in combinations(movable, count):
            other = _Statement(Parser(text, unusual, names)).read()
            yield other._replace(notes=other.notes + _notes(places, unusual))

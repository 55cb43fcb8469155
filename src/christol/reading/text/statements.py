"""The grammar of a whole formula. Whatever is not a clause, a condition or known commentary is an error.

statement = { lead-in | condition } clause { separator ( clause | condition | layout | start ) }
clause    = [ heads "satisfies" ] expression { ( "=" | "is" ) expression }
condition = [ "for" | "if" ] [ number "<=" ] variable ( ">" | ">=" | "<" | "<=" | "=" ) number
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from fractions import Fraction
from itertools import combinations

from christol.errors import InputError, Unsupported
from christol.reading.text import slips
from christol.reading.text.atoms import Parser
from christol.reading.text.phrases import GF
from christol.reading.text.spelling import plain
from christol.reading.text.tree import Clause, Condition, Node, Span, Statement
from christol.support.integers import from_decimal

_MAX_DOUBTS = 4

_REFUSED = (
    (r"\be\.\s?g\.\s?f|\begf\b|\bexponential\s+g|serlaplace", "an exponential generating function (e.g.f.)"),
    (r"\bl\.g\.f|\blgf\b|\blgd[oe]gf\b", "a logarithmic generating function"),
    (r"\brev[oe]gf\b", "the reversion of a generating function"),
    (r"\bDirichlet\b|\bd\.g\.f|\bdgf\b", "a Dirichlet generating function"),
    (
        r"continued\s+fraction|ContinuedFraction|\\cfrac|\([^()]*/\s?\(?[^()]*\.\.\.\)*\)\)",
        "a continued fraction",
    ),
    (r"\bd(?:\^\S{1,3})? ?(?:[a-z](?:\(\w\))?)?(?: ?/ ?\(?|\}\{)d ?[a-z]\b|∂|\\partial", "a derivative"),
    (r"\brecurrence\b|\bD-finite\b|RecurrenceTable", "a recurrence"),
)
_SERIES_LEAD = (
    rf"(?:the\s+)?{GF}(?:\s*(?:is\b|:?=))?"
    r"|(?:(?:the\s+)?(?:series\s+)?expansion|coefficients)(?:\s+in\s+(?:the\s+)?expansion)?\s+of\b"
)
_LATER_LEAD = rf"{GF}\s*(?::?=|:)"
_EQUATION_LEAD = r"(?:algebraic|functional)\s+equation\b"
_FILLER = (
    r"(?:also|from|let|equivalently|alternatively|thus|hence)\b,?|:"
    r"|(?:my\(|local\()?(?:N=\d+[;,](?!.*(?<!x\^)\bN\b)\s*)?x\s*=\s*'?x\s*\+\s*O\('?x\^\w+\)\)?;|def\b"
)
_LABEL = r"((?:central\s+)?[a-z]+\s+(?:coefficients|numbers)):"
_GUESSED = r"(?:empirical(?:ly)?|conjectur(?:ed?|al(?:ly)?))\b,?"
_GUESSED_NOTE = "the text calls the formula a guess: results hold for the formula, not for a sequence that it only fits"
_IS = r"(?:is\s+given\s+by|can\s+be\s+computed\s+as|is\s+equal\s+to|equals|is|denotes|being)\b"
_IS_ROOT = r"is\s+(?:given|defined)\s+by\b"
_HEAD = r"([A-Za-z]\w*)(?:[(\[] ?([A-Za-z][\w ,]*)[)\]])?"
_INTRODUCTION = r"\s*(?::=|:\s*return\b|satisf(?:ies|ying)\b|is\s+(?:the|a)\s+(?:solution|root)\s+(?:of|to)\b)"
_SATISFIES = r"(?:which\s+)?satisf(?:ies|ying)\b(?:\s+the(?:\s+(?:algebraic|functional))?\s+equation)?\s*:?"
_CONDITION = (
    r"(\()?((?:for|if|when)\s+(?:all\s+)?)?(\()?(?:(-?\d{1,6})\s*(<=?)\s*)?((?-i:[a-z]))\b"
    r"(?:\s*(>=?|<=?|==?)\s*(-?\d{1,6})\b(?!\.\d|\.\.|\s*[-+*/^]))?(?(3)\))(?(1)\))"
)
_LAYOUT = r"(?-i:[aT])\(([\w, ]+)\) is the coefficient of (\w+\^\w+(?:\*\w+\^\w+)*)(?=\s*(?:$|[,;.]|for\b))"
_START = r"starting\s+((?:-?\d+(?:/[1-9]\d*)?,\s*)+)\.\.\."
_ARROW = r"(?:(\w+)\s*:?=\s*)?(?:\(?([a-z](?:\s*,\s*[a-z])*)\)?\s*->|lambda\s+([a-z](?:\s*,\s*[a-z])*)\s*:)"


def _head(name: str, parameters: str | None, span: Span) -> Node:
    variables = [Node("name", span, name=x.replace("_", "")) for x in re.findall(r"\w+", parameters or "")]
    return Node("call" if variables else "name", span, *variables, name=name.replace("_", ""))


class _Reader:
    def __init__(self, parser: Parser, notes: tuple[str, ...]) -> None:
        self.parser, self.s = parser, parser.scanner
        self.statement = Statement((), parser.dialect, names=self.s.names, notes=notes)
        self.clauses: list[Clause] = []
        self.conditions: list[tuple[Condition, int, bool]] = []  # each with the clauses before it, and if it opens one

    def _note(self, **found: object) -> None:
        self.statement = self.statement._replace(**found)  # type: ignore[arg-type]

    def read(self) -> Statement:
        s = self.s
        closing = s.phrase(r"\{(?=\s*a\(n\)\s*=)")
        slips.check_signs(s, self.parser.dialect)
        main, is_equation = 0, self._lead_ins()
        self._note(notes=self.statement.notes + slips.check_start(s))
        self._clause(is_equation)
        if closing:
            s.accept(";")
            s.expect("}")
        if s.peek().text == "in" and (tail := s.phrase(r"in\s+powers\s+of\s+([a-z])\b")):
            self._note(is_series=True, variables=(tail[1],))
        while s.peek().kind != "end" and not s.phrase(r"[.;:,\s]+$"):
            if tag := s.phrase(r"\(A\d{6}\)|\[A\d{6}\]"):
                self._note(notes=(*self.statement.notes, f"'{tag[0].strip()}' is taken as a reference, not a factor"))
                continue
            separator = s.accept(",", ";", ".")
            linked = s.phrase(r"(?:and|where|with|here)\b,?")
            if self._condition(bool(linked) or separator in (";", ".")) or self._layout() or self._start():
                continue
            opens = self.conditions and self.conditions[-1][1:] == (len(self.clauses), True)
            if not (separator or linked or opens or s.peek().text == "satisfies"):
                raise s.unexpected("an operator or the end of the formula")
            start = s.position
            if s.peek().kind == "name" and re.match(r"\s*[A-Za-z]{5,} \w\(", s.text[start:]):
                raise s.unexpected("a clause")
            if separator and not self.statement.is_series and s.phrase(_LATER_LEAD):
                self._note(is_series=True)
                main = len(self.clauses)
                self._clause()
            elif len(self._clause().sides) < 2 and not self.clauses[-1].is_equation:
                if s.peek().kind == "name":
                    raise s.unexpected("'='")
                s.position = start
                if s.peek().kind == "name" and len(s.peek().text) > 1:
                    raise s.unexpected("'='")
                raise s.error("this is not an equation or a condition, so christol cannot tell what it says")
        if self.parser.dialect == "OEIS" and re.search(r"[A-Za-z]\d", s.text):
            slips.check_numbered(s, self.clauses)
        if self.parser.dialect in ("OEIS", "LaTeX"):
            slips.check_heads(s, self.clauses)
        self._attach_conditions()
        self.clauses.insert(0, self.clauses.pop(main))
        return self.statement._replace(clauses=tuple(self.clauses), doubts=tuple(self.parser.doubts.values()))

    def _lead_ins(self) -> bool:
        """Whether one of them announces an equation."""
        s, is_equation = self.s, False
        while s.peek().kind != "number" and s.peek().text != "(":
            if s.phrase(_SERIES_LEAD):
                self._note(is_series=True)
            elif s.phrase(_EQUATION_LEAD):
                self._note(is_series=True)
                is_equation = True
            elif self._condition(True):
                s.accept(",")
            elif s.peek().kind == "name" and len(s.peek().text) > 8 and s.phrase(_GUESSED):
                self._note(notes=(*self.statement.notes, _GUESSED_NOTE))
            elif label := s.phrase(_LABEL):
                self._note(notes=(*self.statement.notes, f"the label '{label[1]}' was passed over"))
            elif not s.phrase(_FILLER):
                break
        return is_equation

    def _condition(self, opens: bool) -> bool:
        s = self.s
        start = s.position
        if not (re.search("[<>]|(?i:for|if|when)", s.text[start : start + 16]) and (found := s.phrase(_CONDITION))):
            return False
        if re.match(r"\s*<=?\s*n\b", s.text[s.position :]):
            raise s.error("to ask only about k <= n, leave this out and use --triangle or triangle=True", start)
        if s.text[start - 1 : start].isdigit() and s.text[start] == "(":
            raise s.error("this could be a range, or a factor that is 0 or 1: write 'for n > 0', or if()", start)
        _, word, _, least, before, variable, sign, bound = found.groups()
        if not (least or sign) or (sign in ("=", "==") and not word) or (least and sign and sign[0] != "<"):
            s.position = start
            return False
        low = int(least) + (before == "<") if least else int(bound) + (sign == ">") if sign[0] != "<" else None
        high = int(bound) - (sign == "<") if sign and sign[0] != ">" else None
        self.conditions.append((Condition(s.since(start), variable, low, high), len(self.clauses), opens))
        return True

    def _attach_conditions(self) -> None:
        """A condition goes with the nearest clause that has its variable, looking first to the side that it faces."""
        for condition, at, opens in self.conditions:
            behind, ahead = list(reversed(range(at))), list(range(at, len(self.clauses)))
            order = ahead + behind if opens else behind[:1] + ahead + behind[1:]
            has = [i for i in order if any(condition.variable in side.free for side in self.clauses[i].sides)]
            i = has[0] if has else 0
            if condition.high is None and self.clauses[i].sides[0].kind == "name" and not self.statement.is_series:
                i = 0  # an abbreviation such as m = floor(n/2) has no range of its own
            elif condition.high is None and not self.statement.is_series:
                i = self._limited(i, condition)
            self.clauses[i] = self.clauses[i]._replace(conditions=(*self.clauses[i].conditions, condition))

    def _limited(self, i: int, condition: Condition) -> int:
        """Which clause a range limits that stands beside the i-th. `F(n) = A000045(n)` only names, and needs none."""
        head, *rest = self.clauses[i].sides
        is_single = sum(clause.sides[0].name == head.name for clause in self.clauses) == 1
        if head.kind != "call" or not rest or not is_single:
            return i
        for j, clause in enumerate(self.clauses[:i]):
            if not clause.conditions and any({head.name, condition.variable} <= side.used for side in clause.sides):
                if rest[0].kind == "call" and [*map(str, rest[0].args)] == [*map(str, head.args)]:
                    return j
                note = (
                    f"'{condition.span}' is taken to limit {head.name}; to limit the sequence, put it after its formula"
                )
                self._note(notes=(*self.statement.notes, note))
                break
        return i

    def _layout(self) -> bool:
        s = self.s
        if self.statement.layout or not (found := s.phrase(_LAYOUT)):
            return False
        powers = [power.split("^") for power in found[2].split("*")]
        indices = re.findall(r"\w+", found[1])
        if sorted(indices) != sorted({n for _, n in powers}):
            raise s.error("the exponents must be the indices", found.start(2))
        self._note(layout=tuple((n, tuple(x for x, m in powers if m == n)) for n in indices))
        return True

    def _start(self) -> bool:
        if self.statement.start or not (found := self.s.phrase(_START)):
            return False
        pairs = re.findall(r"(-?\d+)/?(\d*)", found[1])
        self._note(start=tuple(Fraction(from_decimal(top), from_decimal(bottom or "1")) for top, bottom in pairs))
        return True

    def _introduction(self) -> tuple[list[Node], bool]:
        """The head that a program or a phrase puts first, and whether an equation for it follows."""
        s = self.s
        start, rest = s.position, s.text[s.position :].lstrip()
        if ("->" in rest or rest.startswith("lambda")) and (arrow := s.phrase(_ARROW)):
            return [_head(arrow[1] or "a", arrow[2] or arrow[3], s.since(start))], False
        if not self.clauses and re.match(slips.FLAT_TERM, rest) and (term := s.phrase(slips.FLAT_TERM)):
            return [_head(term[1], "n", s.since(start))], False
        if not (rest[:1].isalpha() and re.match(_HEAD + _INTRODUCTION, rest)):
            return [], s.peek().kind != "number" and bool(s.phrase(_SATISFIES))
        found = s.phrase(_HEAD)
        assert found
        head = _head(found[1], found[2], s.since(start))
        if not s.phrase(r":=|:\s*return\b"):
            return [head], bool(s.phrase(_SATISFIES) or s.phrase(_INTRODUCTION))
        is_label = not found[2] and len(re.findall(rf"\b{found[1]}\b", s.text)) == 1
        return [] if is_label else [head], False

    def _clause(self, is_equation: bool = False) -> Clause:
        s, parser = self.s, self.parser
        start = s.position
        heads, satisfies = self._introduction()
        subjects, sides = (heads, []) if satisfies else ([], heads)
        written = re.match(r"\s*([A-Za-z]\w*)(?:[(\[]|_\{)([a-z_, ]+)[)\]}]\s*(?::?=|is\b)", s.text[start:])
        name, parameters = (
            (heads[0].name, heads[0].free)
            if heads
            else (written[1], re.findall("[a-z]+", written[2]))
            if written
            else ("", ())
        )
        outer = parser.scope
        if "n" in parameters or (name in ("a", "T") and "x" not in parameters) or {*parameters} & {*"kmij"}:
            parser.scope = set(parameters) | (outer if self.clauses else set())
        while True:
            side = parser.expression()
            sides += side.args if side.kind == "relation" and side.name == "=" else [side]
            only_names = all(x.kind in ("name", "call", "sum", "sum over") for x in sides) and not satisfies
            if only_names and s.phrase(rf",?\s*(?:{_SATISFIES}|{_IS_ROOT}|such\s+that\b)"):
                subjects, sides, satisfies = sides, [], True
            elif not (s.accept("=", "==") or self._is_follows(len(sides))):
                break
        parser.scope = outer if self.clauses else parser.scope
        self.clauses.append(Clause(s.since(start), tuple(sides), tuple(subjects), is_equation or satisfies))
        return self.clauses[-1]

    def _is_follows(self, count: int) -> bool:
        """Take the word "is", which "c(x) the g.f. of" leaves out."""
        s = self.s
        if s.peek().kind == "end":
            return False
        return bool(s.phrase(rf",?\s*(?:which\s+)?{_IS}|,?\s*(?=the\s+{GF})" + (rf"|(?={GF})" if count == 1 else "")))


def statements(text: str, names: Collection[str] = ()) -> Iterator[Statement]:
    """The usual reading of a text, and then any others.

    >>> [[doubt.is_usual for doubt in statement.doubts] for statement in statements("G.f.: (1 - x)/2x.")]
    [[True], [False]]
    """
    text, dialect, notes = plain(text)
    for pattern, what in _REFUSED if re.search(r"[a-zA-Z]{3}|[.d∂]", text) else ():
        if re.search(pattern, text, re.IGNORECASE):
            raise Unsupported(
                f"this is {what}, which christol cannot use: "
                "give an ordinary generating function, a diagonal, a constant term or a binomial sum"
            )
    parser = Parser(text, dialect, (), names)
    yield _Reader(parser, notes).read()
    places = list(parser.doubts)
    for count in range(len(places), 0, -1) if len(places) <= _MAX_DOUBTS else (len(places),):
        for unusual in combinations(places, count):
            try:
                yield _Reader(Parser(text, dialect, unusual, names), notes).read()
            except InputError:
                continue

"""The grammar of what stands between operators.

atom = number | name | call | bracket | "Sum_{" ranges "}" term | "[" monomial "]" term | phrase | LaTeX command
"""

from __future__ import annotations

import re
from collections.abc import Collection
from fractions import Fraction

from christol.errors import Unsupported
from christol.reading.text import calls, functions, phrases, ranges, slips
from christol.reading.text.dialects import FUNCTIONS
from christol.reading.text.expressions import CLOSERS, Operators
from christol.reading.text.roundings import Defined
from christol.reading.text.scanner import INFINITY, Token
from christol.reading.text.spelling import GREEK
from christol.reading.text.tree import Node, coefficient, extraction, factors_of, joined, number
from christol.support.integers import from_decimal

_POWER_BEFORE_BRACKET = re.compile(r"\^(?:-?\d{1,4}|\{-?\d{1,4}\}|\{?\(-?\d{1,4}\)\}?)(?=\()")
_PLAIN_ARGUMENTS = re.compile(r"\([a-z](?:, ?[a-z])*\)")
_LINEAR = r"(?:\{[-+\w ]+\}|\w)"
_JACOBI = re.compile(rf"\( ?\\frac ?(?:{_LINEAR} ?(?:\{{\d*[13579]\}}|[3579])|\{{-\d+\}} ?{_LINEAR}) ?\)")
_SIGNS = {"sum": "sum", "add": "sum", "summation": "sum", "product": "product", "prod": "product"}


class Parser(Operators):
    def __init__(self, text: str, dialect: str, unusual: Collection[int] = (), names: Collection[str] = ()) -> None:
        super().__init__(text, dialect, unusual, names)
        self._functions, self._series = functions.applied(text), functions.defined_bare(text)
        self._defined = Defined(text)
        self._taken: dict[int, bool] = {}  # by the place of the bracket, so that nesting does not double the work

    def _atom(self) -> Node:
        s = self.scanner
        token = s.peek()
        if token.kind == "number":
            whole, _, fraction = s.take().text.partition(".")
            if re.match(r"[eE]-?\d", s.text[token.end : token.end + 3]):
                raise s.error("write a power of ten as 10^3, and a product with *", token.end)
            return number(Fraction(from_decimal(whole + fraction), 10 ** len(fraction)), s.since(token.start))
        if token.text in CLOSERS:
            return self._bracket()
        if token.text.lower() in phrases.FIRST_WORDS:
            if node := phrases.read(s, self.term, self.expression, self.scope):
                return node
        if token.text in ("\\frac", "\\binom", "\\sqrt"):
            return self._command(s.take())
        if token.kind == "function" or token.text == "if":
            return self._function(s.take())
        if token.kind in ("name", "reference"):
            return self._named(s.take())
        if token.text == "'" and s.phrase("'(?=[a-z])"):
            return self._named(s.take())
        raise s.unexpected("a number, a variable or a bracket")

    def _call_arguments(self) -> list[Node]:
        return self._arguments(CLOSERS[self.scanner.take().text])

    def _bracket(self) -> Node:
        s = self.scanner
        _, opener, place, _ = s.peek()
        slips.check_bracket(s, self.dialect)
        items = self._call_arguments()
        self._open = None
        if len(items) != 1:
            return Node("list", s.since(place), *items)
        (inside,) = items
        if opener == "[" and (node := self._coefficient(inside, place)):
            return node
        if opener == "[" and (kind := self._rounding(inside)) and self._is_usual(kind, place) == (kind == "floor"):
            return Node("call", s.since(place), inside, meaning="floor")
        if opener == "(" and _JACOBI.match(s.text, place) and inside.free & self.scope:
            raise s.error("this could be a Legendre symbol: for a fraction, leave out the round brackets", place)
        is_shown = s.text[place] == "\\" or ("\\" not in s.text and not s.text[:place].rstrip().endswith("^"))
        if opener == "{" and is_shown and self._rounding(inside) == "floor":
            raise s.error("these braces could be a fractional part: write round brackets, or x - floor(x)", place)
        inside.span = s.since(place)
        slips.check_base(s, inside, self.dialect)
        return inside

    def _rounding(self, node: Node) -> str:
        return self._defined.rounding(node, self.scope, bool(self._series) or "x" in self.scanner.text)

    def _coefficient(self, monomial: Node, place: int) -> Node | None:
        """What [monomial] starts, unless the brackets only group. [x^2] does that in a text with no index."""
        s, powers = self.scanner, factors_of(monomial)
        letters = [letter for f in powers for letter in factors_of(f.args[0] if f.kind == "power" else f)]
        is_open = self._factor_follows() or s.peek().kind == "number"
        unclear = s.error("cannot tell if these brackets take a coefficient: write [x^k] right before a series", place)
        has_index = not self.scope.isdisjoint(re.findall(r"(?<![A-Za-z])[a-z](?![A-Za-z])", s.text))
        if is_open and has_index and re.fullmatch(r"1/[xyzt](?:\^\w+)?", str(monomial)):
            raise unclear
        if monomial.kind == "minus" or not all(x.kind == "name" and x.name not in self.scope for x in letters):
            return None
        is_sure = is_open and any(f.kind == "power" and (f.args[1].free or f.args[1].is_number(0)) for f in powers)
        if not is_sure and not (has_index and monomial.free.isdisjoint(self._defined.bare)):
            return None
        if not is_open:
            if s.peek().text == "*":
                raise unclear
            return None
        body = self.term()
        variables = coefficient(body.span, body, monomial).bound
        first = factors_of(body)[0]
        is_repeated = first.kind == "coefficient" and not set(variables).isdisjoint(first.bound)
        if is_repeated or not (is_sure or body.free & self.scope):
            raise unclear
        return self._opened(body, variables, lambda series: coefficient(s.since(place), series, monomial), True)

    def _command(self, token: Token) -> Node:
        s = self.scanner
        if token.text == "\\sqrt":
            degree = self._bracket() if s.peek().text == "[" else number(2, s.since(token.start))
            bare = s.peek().text not in (*CLOSERS, "\\frac")
            radicand = self._latex_argument(whole=True)
            if bare and (s.peek().text in ("+", "-") or self._factor_follows()):
                raise s.error("cannot tell how far this root reaches: put its argument in brackets")
            return Node("power", s.since(token.start), radicand, Node("over", degree.span, degree))
        top, bottom = self._latex_argument(), self._latex_argument()
        if token.text == "\\frac":
            return Node("mul", s.since(token.start), top, Node("over", bottom.span, bottom))
        return Node("call", s.since(token.start), top, bottom, meaning="binomial")

    def _latex_argument(self, whole: bool = False) -> Node:
        s = self.scanner
        if not whole and (single := s.phrase("[0-9a-z]")):
            text, span = single[0].strip(), s.since(single.start())
            return number(int(text), span) if text.isdigit() else Node("name", span, name=text)
        with self._nested():
            return self._atom()

    def _function(self, token: Token) -> Node:
        s, name = self.scanner, token.text.lower()
        if name in _SIGNS and (s.accept("_") or s.peek().text == "{"):
            return self._under_sign(_SIGNS[name], token.start)
        if name not in FUNCTIONS:  # refused later, unless another side of the chain serves
            s.phrase(r"\d*(?:F\d)?_?")
            arguments = self._call_arguments() if s.peek().text in CLOSERS else []
            return Node("call", s.since(token.start), *arguments, name=token.text)
        if s.peek().text not in CLOSERS:
            if name not in ("ct", "diagonal", "diag"):
                raise s.unexpected(f"'(' after {token.text}")
            body = self.term()
            return extraction("ct" if name == "ct" else "diagonal", s.since(token.start), body, self.scope)
        if token.text == "sqrt" and re.match(r"\[ ?\w+ ?\] ?[({\[]", s.text[s.position :]):
            raise s.error("this could be the degree of the root: write a power such as ^(1/4)")
        arguments = self._call_arguments()
        node = calls.called(token.text, arguments, s.since(token.start), self.dialect, self.scope | self._defined.bare)
        self._open = None
        if node.meaning == "versioned binomial" and not self._is_usual("version", -1):
            node.meaning = "symmetric binomial"
        if node.meaning == "multinomial" and self.dialect == "OEIS" and len(arguments) > 2:
            node.meaning += "" if self._is_usual("multinomial", token.start) else " of"
        return node

    def _under_sign(self, kind: str, start: int) -> Node:
        """A sum or a product, after its sign."""
        s, outer = self.scanner, self.scope | self._defined.bare
        closer = CLOSERS.get(s.peek().text)
        items = self._arguments(f"{closer}:") if closer and s.take() else [self._latex_argument()]
        conditions = self._arguments(closer) if closer and s.text[s.position - 1] == ":" else None
        if s.accept("^") and items and conditions is None:
            with self._nested():
                items[-1] = ranges.up_to(items[-1], self._atom())
            slips.check_upper_limit(s, items[-1].args[-1], items[-1].args[0].free)

        def around(body: Node) -> Node:
            if conditions is not None and kind == "sum":
                return ranges.listed(items, conditions, body, s.since(start))
            return ranges.over(kind, [*items, *(conditions or ())], body, s.since(start), outer)

        if len(items) > 1 and items[-1].kind != "relation" and conditions is None:
            if not self._factor_follows() and s.peek().kind != "number" and items[-2].kind == "relation":
                return around(items.pop())
        variables = ranges.variables_of(items, outer if conditions is None else ())
        scope, self.scope = self.scope, self.scope | set(variables)
        is_bracketed = s.peek().text in CLOSERS
        body, self.scope = self.term(), scope
        if kind == "sum":
            return self._opened(body, variables, around, is_bracketed and body.kind == "add")
        self._open = None
        last = body.args[-1] if body.kind == "mul" else body
        if last is not body and last.free.isdisjoint(variables) and last.span.end == body.span.end:
            raise s.error("cannot tell if the last factor is inside this product: put it first, or before it", start)
        return around(body)

    def _named(self, token: Token) -> Node:
        s, name = self.scanner, token.text
        if token.kind not in ("name", "reference"):
            raise s.error("syntax error: expected a variable", token.start)
        if name.lower() in INFINITY:
            return Node("infinity", s.since(token.start))
        following = "" if name in s.names else s.text[s.position : s.position + 1]
        if following == "'":
            raise Unsupported("differential equations are not supported: give an algebraic equation or a closed form")
        if following == "_" and s.text[s.position + 1 : s.position + 2] not in ("]", ",", ""):
            s.take()
            return self._call(token, self._arguments("}") if s.accept("{") else [self._subscript()])
        s.position += following == "_"  # Mathematica's n_
        if name not in s.names and s.peek().text in ("(", "[") and self._is_function(token, following):
            if node := self._applied(token):
                return node
        if following == "^" and (node := self._power_of_function(token)):
            return node
        return Node("call" if token.kind == "reference" else "name", s.since(token.start), name=name)

    def _subscript(self) -> Node:
        """One that has no braces."""
        s, node = self.scanner, self._latex_argument()
        if s.text[s.position - 1].isalnum():
            slips.check_subscript(s, self.scope)
            shift = re.compile(r"[-+]\d+(?![\w.^!/(]\S)").match(s.text, s.position)
            if shift and not self._is_usual("subscript", s.position - 2, shift.end()):
                s.position = shift.end()
                size = number(from_decimal(shift[0][1:]), s.since(shift.start()))
                return joined("add", [node, size if shift[0][0] == "+" else Node("minus", size.span, size)])
        return node

    def _applied(self, token: Token) -> Node | None:
        """The call, or None where its brackets are read as a factor, as they may be in T(T - 1) and B(zC)^2."""
        s = self.scanner
        place = s.peek().start
        is_open = s.text[place] == "(" and (place not in self.doubts or self.doubts[place].kind.endswith("series"))
        if is_open and place in self._unusual:
            self._is_usual("bare series", place, functions.end_of_bracket(s.text, place))
            return None
        node = self._call(token, self._call_arguments())
        if is_open and functions.may_multiply(node, self._functions, self._series, self.scope):
            is_unsure = node.args[0].kind == "add" or s.peek().text == "^"  # as a product, c(x*c) would be x*c^2
            self._is_usual("bare series" if is_unsure else "inner series", place)
        return node

    def _call(self, token: Token, arguments: list[Node]) -> Node:
        self._open = None
        if not arguments:
            raise self.scanner.error(f"the brackets after {token.text} are empty", token.end)
        if token.text == "S" and self.dialect == "SymPy" and len(arguments) == 1 and not arguments[0].used:
            return arguments[0]
        free = {name for argument in arguments for name in argument.free}
        is_binomial = token.text == "C" and len(arguments) == 2 and (free.isdisjoint("xyzt") or bool(free & self.scope))
        span = self.scanner.since(token.start)
        return Node("call", span, *arguments, name=token.text, meaning="binomial" * is_binomial)

    def _is_function(self, token: Token, following: str) -> bool:
        name = token.text
        if token.kind == "reference" or name == "O":
            return True
        if name in self.scope:
            return False
        if name in self._series and (following in ("(", "[") or name in self._functions):
            return self._takes_bracket(name)
        if name in self._functions or following not in ("(", "["):
            return name in self._functions
        stem = name.rstrip("0123456789")
        if len(stem) > 1 and stem.lower() not in GREEK:
            return True
        return stem not in tuple(functions.VARIABLE_LETTERS) and not functions.stands_alone(name, self.scanner.text)

    def _power_of_function(self, token: Token) -> Node | None:
        """`A^2(x)` is the square of A(x)."""
        s, name = self.scanner, token.text
        found = _POWER_BEFORE_BRACKET.match(s.text, s.position)
        is_known = name in self._functions or name in self._series or token.kind == "reference"
        if not found or name in self.scope:
            return None
        if not is_known and (name[0] in functions.VARIABLE_LETTERS or not _PLAIN_ARGUMENTS.match(s.text, found.end())):
            return None
        s.position = found.end()
        if not self._takes_bracket(name):
            s.position = found.start()
            return None
        exponent = found[0][1:].strip("{}")
        if not exponent.isdigit():
            raise s.error(
                "this could be a power, an inverse, an iterate or a derivative: put a power after the argument, "
                "and write an inverse as 'series reversion of'",
                token.start,
            )
        if not (base := self._applied(token)):
            s.position = found.start()
            return None
        return Node("power", base.span, base, number(int(exponent), base.span))

    def _takes_bracket(self, name: str) -> bool:
        """Whether the bracket that follows holds the arguments of a name that may also stand alone."""
        s = self.scanner
        start, place = s.position, s.peek().start
        if place not in self._taken:
            items = self._call_arguments()
            inside = items[0] if len(items) == 1 else Node("list", s.since(place), *items)
            verdict = functions.is_argument(inside, name, self.scope, name in self._functions)
            is_at_index = not inside.free.isdisjoint({*self.scope, *"ijk"})
            if verdict is None and is_at_index and (s.text[place] != "(" or functions.is_alias(name, s.text)):
                verdict = name in self._functions
            elif verdict is None and s.text[place] == "(":
                is_variable = name not in self._functions and (is_at_index or name[0] in functions.VARIABLE_LETTERS)
                verdict = self._is_usual("factor" if is_variable else "argument", place) != is_variable
            self._taken[place] = bool(verdict)
            s.position = start
        return self._taken[place]

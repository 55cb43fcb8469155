"""The grammar of expressions, by recursive descent.

relation   = expression { ("=" | "<=" | "<" | ">=" | ">" | ".." | "to") expression }
expression = term { ("+" | "-") (term | "...") }
term       = signed { ["*" | "/"] signed }
signed     = { "+" | "-" } postfix [ "^" signed ]
postfix    = atom { "!" | "." method }
atom       = number | name | call | bracket | "Sum_{" ranges "}" term | "[" monomial "]" term
           | phrase | LaTeX command
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from fractions import Fraction

from christol.errors import LimitExceeded, Unsupported
from christol.integers import from_decimal
from christol.notation import functions, phrases, programs, ranges
from christol.notation.ellipses import filled_in, over_fixed_range
from christol.notation.scanner import FUNCTIONS, INFINITY, Scanner, Token
from christol.notation.spelling import GREEK
from christol.notation.tree import (
    ONE,
    Node,
    add,
    call,
    factors_of,
    mul,
    negative,
    num,
    power,
    quotient,
    sym,
)

MAX_DEPTH = 60

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_RELATIONS = ("=", "==", "<=", "<", ">=", ">", "..", "to")
_AFTER_EXPONENT = re.compile(r"(?:/([2-9])|[a-z])(?![\w.]\w|[\w^!])")
_POWER_BEFORE_BRACKET = re.compile(r"\^(?:-?\d{1,4}|\{-?\d{1,4}\}|\{?\(-?\d{1,4}\)\}?)(?=\()")
_PLAIN_ARGUMENTS = re.compile(r"\([a-z](?:, ?[a-z])*\)")
_STACKED = re.compile(r"\( ?\d*[nkij][nkij\d+-]* [nkij][nkij\d+-]* ?\)")
_ROOT = re.compile(r"\s*\\?sqrt", re.IGNORECASE)


class Parser:
    def __init__(self, text: str, unusual: Collection[int] = (), names: Collection[str] = ()) -> None:
        """In `a/bc` the division takes only b, in `a^2n` the power only 2, and `[n/2]` is a floor.

        A sign whose place is in `unusual` is read the other way.
        """
        self.scanner = Scanner(text, names)
        self.unusual = unusual
        self.ambiguous: dict[int, str] = {}  # the places of such signs, with the text around each
        self.scope = {"n"}  # the indices, and the variables of the sums that are open
        self._depth = 0
        self._open: Node | None = None  # a sum or coefficient whose reach no bracket has ended
        self._functions, self._series = functions.applied(text), functions.defined_bare(text)
        self._taken: dict[int, bool] = {}  # by the place of the bracket, so that nesting does not double the work

    @contextmanager
    def _nested(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise LimitExceeded(f"the formula is nested more than {MAX_DEPTH} deep")
        yield
        self._depth -= 1

    def relation(self) -> Node:
        parts, operators = [self.expression()], []
        while operator := self.scanner.accept(*_RELATIONS):
            operators.append({"==": "=", "to": ".."}.get(operator, operator))
            parts.append(self.expression())
        return Node("relation", tuple(parts), " ".join(operators)) if operators else parts[0]

    def expression(self) -> Node:
        s = self.scanner
        terms: list[Node | None] = [self.term()]
        while True:
            opened = self._open
            if not (sign := s.accept("+", "-")):
                return filled_in(terms, s) if None in terms else add(*filter(None, terms))
            if s.phrase(r"(?:[+-]\s*)?\.{3,}"):
                terms.append(None)
                continue
            if s.text[s.position : s.position + 1] == "+-".strip(sign) and _ROOT.match(s.text, s.position + 1):
                raise s.error("this looks like ±: choose one sign")
            term = self.term() if sign == "+" else negative(self.term())
            last = factors_of(terms[-1]) if terms[-1] else ()
            if opened and last and last[-1] is opened and term.symbols() & self._bound_by(opened):
                self._open = self._extended(opened, term)
                terms[-1] = mul(*last[:-1], self._open)
            else:
                terms.append(term)

    def _bound_by(self, node: Node) -> set[str]:
        return set(node.bound) if node.kind == "sum" else node.args[0].symbols() - self.scope

    @staticmethod
    def _extended(node: Node, term: Node) -> Node:
        args = list(node.args)
        place = 0 if node.kind == "sum" else 1
        args[place] = add(args[place], term)
        return node._replace(args=tuple(args))

    def term(self) -> Node:
        s = self.scanner
        factors = [self._signed()]
        while True:
            place = s.peek().start
            if operator := s.accept("*", "/", "//", "\\"):
                factor = self._signed()
                if operator == "/" and self._factor_follows():
                    rest = self._juxtaposed()
                    self.ambiguous[place] = s.text[place : s.position]
                    if place in self.unusual:
                        factor, rest = mul(factor, *rest), []
                    factors += [power(factor, num(-1)), *rest]
                elif operator in ("//", "\\"):
                    factors = [call("floor", quotient(mul(*factors), factor))]
                else:
                    factors.append(factor if operator == "*" else power(factor, num(-1)))
            elif self._factor_follows():
                factors += self._juxtaposed()
            else:
                return mul(*factors)

    def _factor_follows(self) -> bool:
        s = self.scanner
        token = s.peek()
        if token.kind == "number":  # "2 3" is more likely a slip than a product, but Mathematica writes "k 2^k"
            is_power = token.start > s.position and re.match(r"[1-9]\d? ?\^", s.text[token.start : token.end + 2])
            return bool(is_power) or s.text[: token.start].rstrip()[-1:] in ")]}!"
        if token.kind == "name":
            return len(token.text.rstrip("0123456789")) == 1 or token.text in GREEK or token.text in s.names
        return token.kind in ("function", "reference") or token.text in (
            *_CLOSERS,
            "\\frac",
            "\\sqrt",
            "\\binom",
        )

    def _juxtaposed(self) -> list[Node]:
        factors = []
        while self._factor_follows():
            factors.append(self._signed())
        return factors

    def _signed(self) -> Node:
        s = self.scanner
        self._open = None
        minus = False
        while sign := s.accept("+", "-"):
            minus ^= sign == "-"
        with self._nested():
            node = self._postfix()
            place = s.peek().start
            if s.accept("^"):
                node = power(node, self._exponent(node, place))
                self._open = None
        return negative(node) if minus else node

    def _exponent(self, base: Node, place: int) -> Node:
        """`2^2n` and `(1 - 4x)^-1/2` may have lost the brackets around their exponents."""
        s = self.scanner
        exponent = self._signed()
        if exponent.kind != "num" or not s.text[s.position - 1].isdigit():
            return exponent
        is_root = abs(exponent.value) == 1 or (base.kind == "add" and exponent.value % 2 == 1)
        if (found := _AFTER_EXPONENT.match(s.text, s.position)) and (is_root if found[1] else found[0] in self.scope):
            self.ambiguous[place] = s.text[place : found.end()]
            if place in self.unusual:
                s.position = found.end()
                return quotient(exponent, num(int(found[1]))) if found[1] else mul(exponent, sym(found[0]))
        return exponent

    def _postfix(self) -> Node:
        s = self.scanner
        node = self._atom()
        if s.peek().text == "!":
            if s.phrase("!!"):
                raise Unsupported("double factorials are not supported: write (2n-1)!! with factorials")
            s.take()
            node = call("factorial", node)
        while s.peek().text == "." and (method := s.phrase(r"\.(series|taylor|removeO|list|truncate)\(")):
            arguments = self._arguments(")")
            if method[1] in ("series", "taylor"):
                node = call("series", node, *arguments[:1])
        return node

    def _atom(self) -> Node:
        s = self.scanner
        token = s.peek()
        if token.kind == "number":
            whole, _, fraction = s.take().text.partition(".")
            if re.match(r"[eE]-?\d", s.text[token.end : token.end + 3]):
                raise s.error("write a power of ten as 10^3, and a product with *", token.end)
            return num(Fraction(from_decimal(whole + fraction), 10 ** len(fraction)))
        if token.text in _CLOSERS:
            return self._bracket()
        if token.text.lower() in phrases.FIRST_WORDS and (node := phrases.read(s, self.term, self.expression)):
            return node
        if token.text in ("\\frac", "\\binom", "\\sqrt"):
            return self._command(s.take().text)
        if token.kind == "function" or token.text == "if":
            return self._function(s.take())
        if token.kind in ("name", "reference"):
            return self._named(s.take())
        if token.text == "'" and s.phrase("'(?=[a-z])"):
            return self._named(s.take())
        raise s.unexpected("a number, a variable or a bracket")

    def _bracket(self) -> Node:
        s = self.scanner
        _, opener, place, _ = s.take()
        if _STACKED.match(s.text, place):
            raise s.error("this looks like a binomial that lost its layout: write C(n, k), or n*k for a product", place)
        items = self._arguments(_CLOSERS[opener])
        self._open = None
        if opener == "[" and len(items) == 2 and items[1].kind == "relation":  # Python's comprehension
            return programs.lowered("table", items, s, s.position)
        if len(items) != 1:
            return Node("list", tuple(items))
        if opener == "[" and self._is_monomial(items[0]) and (self._factor_follows() or s.peek().kind == "number"):
            self._open = Node("coefficient", (items[0], self.term()))
            return self._open
        if opener == "[" and self._is_index_over_number(items[0]):
            self.ambiguous[place] = s.text[place : s.position]
            return items[0] if place in self.unusual else call("floor", items[0])
        return items[0]

    def _is_index_over_number(self, node: Node) -> bool:
        *top, last = factors_of(node)
        divides = last.kind == "pow" and last.args[0].kind == "num" and last.args[1] == num(-1)
        plain = all(part.kind in ("num", "sym", "add", "mul") for factor in top for part in factor.walk())
        return divides and plain and set() < node.symbols() <= set("nkmij")

    def _is_monomial(self, node: Node) -> bool:
        """Whether [node] asks for a coefficient, as [x^n] and [x^0] do."""
        bases = [factor.args[0] if factor.kind == "pow" else factor for factor in factors_of(node)]
        letters = [letter for base in bases for letter in factors_of(base)]
        if not all(letter.kind == "sym" and letter.name not in self.scope for letter in letters):
            return False
        return any(f.kind == "pow" and (f.args[1].symbols() or f.args[1] == num(0)) for f in factors_of(node))

    def _arguments(self, closer: str) -> list[Node]:
        s = self.scanner
        items = [] if s.peek().text == closer else [self.relation()]
        if s.accept("\\choose"):
            items = [call("binomial", items[0], self.expression())]
        elif s.accept("\\over"):
            items = [quotient(items[0], self.expression())]
        loops = []
        while s.accept("for"):
            variable = self._named(s.take())
            s.expect("in")
            loops.append(programs.python_range(variable, self.relation()))
        items += loops
        while s.accept(","):
            items.append(self.relation())
        if not s.accept(closer):
            raise s.unexpected(f"an operator or '{closer}'")
        return items

    def _command(self, name: str) -> Node:
        s = self.scanner
        if name == "\\sqrt":
            degree = self._bracket() if s.peek().text == "[" else None
            bare = s.peek().text not in (*_CLOSERS, "\\frac")
            radicand = self._latex_argument(whole=True)
            if bare and (s.peek().text in ("+", "-") or self._factor_follows()):
                raise s.error("cannot tell how far this root reaches: put its argument in brackets")
            return power(radicand, quotient(ONE, degree) if degree else num(Fraction(1, 2)))
        top, bottom = self._latex_argument(), self._latex_argument()
        return quotient(top, bottom) if name == "\\frac" else call("binomial", top, bottom)

    def _latex_argument(self, whole: bool = False) -> Node:
        s = self.scanner
        if not whole and (single := s.phrase("[0-9a-z]")):
            return num(int(single[0])) if single[0].strip().isdigit() else sym(single[0].strip())
        with self._nested():
            return self._atom()

    def _function(self, token: Token) -> Node:
        s = self.scanner
        name = FUNCTIONS.get(token.text.lower(), token.text.lower())
        if name == "sum" and (s.accept("_") or s.peek().text == "{"):
            return self._sum()
        if name in ("product", "prod"):
            return self._product(token)
        if name not in FUNCTIONS.values():  # refused later, unless another side of an equation serves
            s.phrase(r"\d*(?:F\d)?_?")
            arguments = self._arguments(_CLOSERS[s.take().text]) if s.peek().text in _CLOSERS else []
            return call(name, *arguments)
        if s.peek().text not in _CLOSERS:
            if name in ("ct", "diagonal"):
                return call(name, self.term())
            raise s.unexpected(f"'(' after {token.text}")
        return programs.lowered(name, self._arguments(_CLOSERS[s.take().text]), s, token.start)

    def _product(self, token: Token) -> Node:
        """It is written as a sum is. One whose ends are not fixed is refused later."""
        s = self.scanner
        if s.accept("_") or s.peek().text == "{":
            node = self._sum()
        elif s.peek().text in _CLOSERS:
            node = programs.lowered("sum", self._arguments(_CLOSERS[s.take().text]), s, token.start)
        else:
            raise s.unexpected(f"a range after {token.text}")
        unbracketed, self._open = self._open is node, None
        if (factors := over_fixed_range(node)) is None:
            return call("product", node.args[0])
        if unbracketed and node.name not in factors_of(node.args[0])[-1].symbols():
            raise s.error(
                "cannot tell if the last factor is inside this product: put it first, or before it", token.start
            )
        return mul(*factors)

    def _sum(self) -> Node:
        s = self.scanner
        start = s.position
        items = self._arguments(_CLOSERS[s.take().text]) if s.peek().text in _CLOSERS else [sym(s.take().text)]
        if s.accept("^") and items:
            with self._nested():
                items[-1] = ranges.up_to(items[-1], self._atom())
        braced = len(items) > 1 and items[-1].kind != "relation" and not self._factor_follows()
        body = items.pop() if braced and s.peek().kind != "number" else None
        variables, conditions = ranges.conditions(items, self.scope, s, start)
        if body is None:
            outer, self.scope = self.scope, self.scope | set(variables)
            body, self.scope = self.term(), outer
            self._open = Node("sum", (body, *conditions), " ".join(variables))
            return self._open
        return Node("sum", (body, *conditions), " ".join(variables))

    def _named(self, token: Token) -> Node:
        s = self.scanner
        name = token.text
        if token.kind not in ("name", "reference"):
            raise s.error("syntax error: expected a variable", token.start)
        if name.lower() in INFINITY:
            return sym("oo")
        if name in s.names:
            return sym(name)
        following = s.text[s.position : s.position + 1]
        if following == "_" and s.text[s.position + 1 : s.position + 2] not in ("]", ",", ""):
            s.take()
            return call(name, *(self._arguments("}") if s.accept("{") else [self._latex_argument()]))
        s.position += following == "_"  # Mathematica's n_
        if following == "'":
            raise Unsupported("differential equations are not supported: give an algebraic equation or a closed form")
        if s.peek().text in ("(", "[") and self._is_function(token, following):
            arguments = self._arguments(_CLOSERS[s.take().text])
            return arguments[0] if name == "S" and arguments and arguments[0].kind == "num" else call(name, *arguments)
        if following == "^" and (node := self._power_of_function(token)):
            return node
        return call(name) if token.kind == "reference" else sym(name)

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
        return name[0] not in functions.VARIABLE_LETTERS and not functions.stands_alone(name, self.scanner.text)

    def _power_of_function(self, token: Token) -> Node | None:
        """`A^2(x)` is the square of A(x)."""
        s, name = self.scanner, token.text
        found = _POWER_BEFORE_BRACKET.match(s.text, s.position)
        is_known = name in self._functions or name in self._series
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
        return power(call(name, *self._arguments(_CLOSERS[s.take().text])), num(int(exponent)))

    def _takes_bracket(self, name: str) -> bool:
        """Whether the bracket that follows holds the arguments of a name that may also stand alone."""
        s = self.scanner
        start, place = s.position, s.peek().start
        if place not in self._taken:
            inside = self._bracket()
            verdict = functions.is_argument(inside, name, self.scope, name in self._functions)
            if verdict is None and s.text[place] == "(":
                self.ambiguous[place] = s.text[place : s.position]
                verdict = place not in self.unusual
            self._taken[place] = bool(verdict)
            s.position = start
        return self._taken[place]

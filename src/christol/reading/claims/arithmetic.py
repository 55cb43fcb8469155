"""The numbers of a claim. This is the grammar of formulas, with remainders, terms and counts of digits.

remainder = expression { "mod" term }
term      = signed { ["*" | "/" | "%"] signed }
atom      = number | name | sequence [ arguments | "_" subscript ] | count | "v_" prime argument | sum | "(" claim ")"

So `n + 1 mod 3` is (n + 1) mod 3, while `%` binds like `*`, as in Python. A term is a call with the sequence's `name`,
and any other operation is a call with a `meaning`.
"""

from __future__ import annotations

import re
from abc import abstractmethod
from collections.abc import Collection, Sequence

from christol.errors import LimitExceeded
from christol.reading.claims.scanner import COUNTS, ClaimScanner
from christol.reading.text.atoms import Parser
from christol.reading.text.scanner import Token
from christol.reading.text.tree import Node, Span, joined, number
from christol.support.integers import from_decimal

MAX_DEPTH = 30
BARE_RANGE = r"\s*[a-z]\s*>=?\s*[0-9]+\s*"  # as in "a(2n) is even (n >= 1)"

_ARITHMETIC = ("number", "add", "mul", "minus", "over", "power")
_BRACKETED_MODULUS = re.compile(r"\s*\(\s*mod(?:ulo)?(?![A-Za-z_])")
_HALVED = re.compile(  # an exponent whose brackets may have been lost
    r"(?:\(-1\)\s*\^\s*(?:[a-z]?\([^()]*[-+][^()]*\))|\^\s*\(\s*p(?:\^\w+)?\s*[-+]\s*\d+\s*\))\s*$"
)
_BASES = {"binary": 2, "ternary": 3, "quaternary": 4, "quinary": 5, "decimal": 10}


def operation(meaning: str, span: Span, *args: Node) -> Node:
    return Node("call", span, *args, meaning=meaning)


def has_term(node: Node) -> bool:
    return any(part.kind == "call" and not part.meaning for part in node.walk())


class Arithmetic(Parser):
    scanner: ClaimScanner

    def __init__(self, text: str, indices: Sequence[str], sequences: Collection[str]) -> None:
        super().__init__(text, "claim", (), indices)
        self.scanner = ClaimScanner(text, indices, sequences)
        self.indices, self.scope = indices, set(indices)
        self._read: dict[int, tuple[Node, int]] = {}  # by the place of a bracket, so that a second look costs nothing
        self._level = 0

    @abstractmethod
    def claim(self) -> Node: ...

    def is_constant(self, node: Node) -> bool:
        return all(
            part.kind in _ARITHMETIC or (part.kind == "name" and part.name == "p" and "p" not in self.indices)
            for part in node.walk()
        )

    def deeper(self, by: int) -> None:
        self._level += by
        if self._level > MAX_DEPTH:
            raise LimitExceeded(f"a claim may be nested at most {MAX_DEPTH} deep")

    def is_bracketed(self, node: Node) -> bool:
        return any(node is inside for inside, _ in self._read.values())

    def at_bracketed_modulus(self) -> bool:
        return bool(_BRACKETED_MODULUS.match(self.scanner.text, self.scanner.position))

    def remainder(self, node: Node) -> Node:
        s = self.scanner
        while s.accept("mod"):
            modulus = self.term()
            node = operation("mod", s.since(node.span.start), node, modulus)
            if s.peek().text in ("+", "-"):
                raise s.unexpected("brackets, as in (n mod 2) + 1 or n mod (2 + 1)")
        return node

    def relation(self) -> Node:
        return self.remainder(super().relation())

    def term(self) -> Node:
        s = self.scanner
        start, factors = s.position, [self._signed()]
        while True:
            place = s.peek().start
            if s.accept("%"):
                modulus = self._signed()
                factors = [operation("mod", s.since(start), joined("mul", factors), modulus)]
            elif s.accept("/"):
                divisor = self._signed()
                if divisor.kind == "number" and _HALVED.search(s.text, max(place - 60, 0), place):
                    raise s.error("cannot tell if this divides the exponent: write as in (-1)^((p-1)/2)", place)
                factors.append(Node("over", s.since(place), divisor))
                if self._factor_follows():
                    raise s.error("cannot tell where the division ends: put its divisor in brackets, or write *")
            elif s.accept("*") or self._factor_follows():
                factors.append(self._signed())
            else:
                return factors[0] if len(factors) == 1 else Node("mul", s.since(start), *factors)

    def _factor_follows(self) -> bool:
        s, token = self.scanner, self.scanner.peek()
        if token.kind == "number":  # as in (2i + 1)4^j
            return s.text[s.position - 1] in ")}" and bool(re.match(r"\s*\^", s.text[token.end :]))
        if token.text == "(":
            return not (self.at_bracketed_modulus() or re.match(rf"\({BARE_RANGE}\)", s.text[token.start :]))
        return token.kind in ("name", "function", "reference") or token.text in ("\\frac", "\\binom")

    def _exponent(self, base: Node, place: int) -> Node:
        s, exponent = self.scanner, self._signed()
        if s.text[s.position - 1].isalnum() and s.peek().kind == "name" and s.peek().start == s.position:
            if s.text[s.position - 1].isdigit() or s.peek().text not in self.indices or self.is_constant(exponent):
                raise s.unexpected("brackets or *, as in 3^(2n) or 3^2*n")
        return exponent

    def _postfix(self) -> Node:
        s = self.scanner
        start, node = s.position, self._atom()
        return operation("factorial", s.since(start), node) if s.accept("!") else node

    def _atom(self) -> Node:
        s = self.scanner
        token = s.peek()
        if token.kind == "number":
            return number(from_decimal(s.take().text), s.since(token.start))
        if token.kind == "text":
            return Node("text", s.since(token.start), meaning=s.take().text[1:-1])
        if token.text in ("(", "{"):
            return self._bracket()
        if token.text in ("\\frac", "\\binom"):
            return self._command(s.take())
        if token.kind == "name":
            return self._variable(s.take())
        if token.kind in ("function", "reference"):
            return self._function(s.take())
        raise s.unexpected(f"a number, a term such as a({', '.join(self.indices)}), or a count such as digitsum(n)")

    def _bracket(self) -> Node:
        s = self.scanner
        _, opener, place, _ = s.peek()
        if place not in self._read:
            s.take()
            self.deeper(1)
            inside = self.claim()
            if s.accept("\\choose"):
                inside = operation("binomial", inside.span, inside, self.expression())
            self.deeper(-1)
            s.expect(")" if opener == "(" else "}")
            inside.span = s.since(place)
            if opener == "(":
                self._check_symbol(inside)
            self._read[place] = inside, s.position
        self._open = None
        inside, s.position = self._read[place]
        return inside

    def _check_symbol(self, bracket: Node) -> None:
        """Brackets around a quotient by p or by an odd number. Those of (2/3) and of an exponent only group."""
        s = self.scanner
        if (
            bracket.kind != "mul"
            or bracket.args[-1].kind != "over"
            or s.text[: bracket.span.start].rstrip()[-1:] == "^"
        ):
            return
        top, below = bracket.args[0], bracket.args[-1].args[0]
        is_fraction = not bracket.args[2:] and (top.is_number(1) or top.is_number(2))
        if below.name == "p" or (below.kind == "number" and below.value % 2 and not is_fraction):
            raise bracket.span.error(
                "this could be a Legendre symbol: write legendre(p, 3), or a fraction without the brackets"
            )

    def _variable(self, token: Token) -> Node:
        s, name = self.scanner, token.text
        if name == "C" and re.match(r"\([^()]*(?:\([^()]*\)[^()]*)*,", s.text[s.position :]):
            return super()._function(token._replace(text="binomial"))
        is_applied = s.text[s.position : s.position + 1] in ("(", "_", "[") and name not in (*self.scope, "p")
        if is_applied and (name.isupper() or not re.search(rf"(?<![A-Za-z]){name}(?![A-Za-z(_\[])", s.text)):
            raise s.error(
                f"there is no sequence {name} here: the claim is about a, and another sequence needs its A-number, "
                "or a name from --let (sequences= in Python). For a product, write *",
                token.start,
            )
        return Node("name", s.since(token.start), name=name)

    def _own_indices(self, span: Span) -> list[Node]:
        return [Node("name", span, name=name) for name in self.indices]

    def _function(self, token: Token) -> Node:
        s, name = self.scanner, token.text
        self.deeper(1)
        if name in COUNTS:
            node = self._count(token)
        elif name in ("v", "nu", "s") and s.accept("_"):
            base = self._atom() if s.peek().kind == "number" else self._latex_argument()
            argument = self._only(self._bracketed(), token)
            node = operation("digitsum in" if name == "s" else "valuation", s.since(token.start), argument, base)
        elif name in ("legendre", "valuation"):
            if len(arguments := self._bracketed()) != 2:
                raise s.error(f"{name} takes a number and a prime", token.start)
            node = operation(name, s.since(token.start), *arguments)
        elif s.is_sequence(token):
            node = self._term_of(token)
        else:
            node = super()._function(token)
        self.deeper(-1)
        return node

    def _bracketed(self) -> list[Node]:
        self.scanner.expect("(")
        arguments, self._open = self._arguments(")"), None
        return arguments

    def _only(self, arguments: list[Node], token: Token) -> Node:
        if len(arguments) != 1:
            raise self.scanner.error(f"{token.text} takes one argument", token.start)
        return arguments[0]

    def _term_of(self, token: Token) -> Node:
        s = self.scanner
        if s.accept("_"):
            arguments = self._arguments("}") if s.accept("{") else [self._subscript()]
        elif s.peek().text == "(" and not self.at_bracketed_modulus():
            arguments = self._bracketed()
        elif re.match(r"\s*\^\s*(?:\d+|[({]\w+[)}])\s*\((?!\s*mod)", s.text[s.position :]):
            raise s.error(f"write a power of a term as {token.text}(n)^2, and a product with *", token.start)
        else:
            arguments = self._own_indices(s.since(token.start))
        self._open = None
        return Node("call", s.since(token.start), *arguments, name=token.text)

    def _subscript(self) -> Node:
        s, node = self.scanner, self._latex_argument()
        if re.match(r"\w|[-+]\w", s.text[s.position :]) and s.text[s.position - 1].isalnum():
            raise s.error("cannot tell if the subscript goes on here: put it in braces", s.position)
        return node

    def _count(self, token: Token) -> Node:
        """Its first argument is the number whose digits it counts."""
        s, name = self.scanner, token.text
        own = self._own_indices(s.since(token.start))
        of = own[0] if len(own) == 1 else Node("list", own[0].span, *own)
        if name in ("count", "blocks"):
            s.expect("(")
            listed = [self.digit()]
            while s.accept(","):
                listed.append(self.digit())
            if s.accept("in", ";"):
                of = self.relation()
            elif listed[1:] and (name == "blocks" or not listed[-1].free.isdisjoint(self.indices)):
                of = listed.pop()
            s.expect(")")
            self._open = None
            return operation(name, s.since(token.start), of, *listed)
        if s.peek().text == "(" and not self.at_bracketed_modulus():
            of = self._only(self._bracketed(), token)
        return operation(name, s.since(token.start), of)

    def digit(self) -> Node:
        s = self.scanner
        if s.peek().kind == "number" and len(s.peek().text) > 1 and s.peek().text.startswith("0"):
            raise s.unexpected('one digit, and not a block of them, which is written as in blocks("01")')
        return self.relation()

    def base_word(self) -> Node | None:
        """As in "ternary digit" and "base-5 digit"."""
        s = self.scanner
        start = s.peek().start
        if word := s.accept(*_BASES):
            return number(_BASES[word], s.since(start))
        if s.accept("base"):
            s.accept("-")
            return self._atom()
        return None

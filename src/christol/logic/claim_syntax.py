"""The grammar of a claim about a(n) and the digits of n.

    claim      = either [ ( "=>" | "<=>" ) claim ]
    either     = both { "or" both };  both = negation { "and" negation }
    negation   = "not" negation | remainder { comparison remainder }
    remainder  = sum { "mod" product }

So `n + 1 mod 3` is (n + 1) mod 3, while `%` binds like `*`, as in Python. A `mod k` that can only
mean a congruence applies to both sides: in `n == 1 mod 3`, after `≡`, and as `(mod k)`. So does that of a
remainder beside a number that no remainder can equal, as in `a mod 4 != -1`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from christol.definitions.constants import constant
from christol.definitions.expressions import Expr, add, call, mul, negative, num, power, sym
from christol.errors import InputError, LimitExceeded, shorten
from christol.support.integers import decimal, from_decimal

COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
_SPELLINGS = {
    **{
        "=": "==",
        "≡": "==",
        "≠": "!=",
        "≢": "!=",
        "≤": "<=",
        "≥": ">=",
        "**": "^",
        "−": "-",
        "·": "*",
        "×": "*",
    },
    **{"⇒": "=>", "->": "=>", "implies": "=>", "⇔": "<=>", "iff": "<=>", "&&": "and", "||": "or"},
}
_TOKEN = re.compile(r"[0-9]+|[A-Za-z]\w*|<=>|=>|->|[=!<>]=|\*\*|&&|\|\||\S")
_MAX_TOKENS = 400
_MAX_DEPTH = 30


def _check_shifted(side: Expr, other: Expr) -> None:
    """(a mod 4) + 1 is never 0."""
    for remainder in (term for term in side.args if side.kind == "add" and term.is_call("mod")):
        k = constant(remainder.args[1])
        value = constant(add(other, *(negative(term) for term in side.args if term is not remainder)))
        if k is not None and value is not None and not 0 <= value < k:
            one, two = (shorten(claim_text(part)) for part in (side, other))
            raise InputError(f"'{one}' is never {two}, so comparing them says nothing: write a congruence")


def _has_modulus(side: Expr) -> bool:
    """Whether a side has a residue, a varying power or a remainder."""
    return any(
        part == sym("a") or part.is_call("mod") or (part.kind == "pow" and constant(part.args[1]) is None)
        for part in side.walk()
    )


def _comparison(sign: str, left: Expr, right: Expr, modulus: Expr | None) -> Expr:
    """A comparison that could only be vacuous is a congruence, or else an error."""
    for side, other in () if modulus else ((left, right), (right, left)):
        _check_shifted(side, other)
    for remainder, other in ((left, right), (right, left)):
        k, value = constant(remainder.args[1]) if remainder.is_call("mod") else None, constant(other)
        if k is None or value is None or k < 1:
            continue
        if (m := modulus and constant(modulus)) and m > 0:
            value %= m
        if 0 <= value < k:
            continue
        if modulus or sign not in ("==", "!="):
            raise InputError(
                f"'{shorten(claim_text(remainder))}' is from 0 to {shorten(decimal(k - 1))}, so comparing it "
                f"with {shorten(claim_text(other))} says nothing: write a number in that range, or a congruence"
            )
        return call(
            sign, *(side if side is remainder else call("mod", side, remainder.args[1]) for side in (left, right))
        )
    return call(sign, *(call("mod", side, modulus) if modulus else side for side in (left, right)))


def _with_modulus_of(last: Expr, node: Expr) -> Expr:
    """The other reading of `a == 0 or a == 1 (mod 4)`, in which one modulus serves both."""
    if node.is_call("or", "and"):
        return call(node.name, *(_with_modulus_of(last, part) for part in node.args))
    if last.is_call("==", "!=") and node.is_call("==", "!=") and all(side.is_call("mod") for side in last.args):
        subject, modulus = last.args[0].args
        if node.args[0] == subject and _has_modulus(subject):
            return call(node.name, *(call("mod", side, modulus) for side in node.args))
    return node


class _Parser:
    def __init__(self, text: str, indices: Sequence[str], prefers_congruences: bool) -> None:
        self.text, self.indices, self.prefers_congruences = text, indices, prefers_congruences
        self.tokens = [(_SPELLINGS.get(m[0], m[0]), m.start()) for m in _TOKEN.finditer(text)]
        self.tokens.append(("", len(text)))
        self.at = self.depth = 0
        if len(self.tokens) > _MAX_TOKENS:
            raise LimitExceeded(f"a claim may have at most {_MAX_TOKENS} symbols")

    @property
    def next(self) -> str:
        return self.tokens[self.at][0]

    def accept(self, *texts: str) -> str:
        found = self.next if self.next in texts else ""
        self.at += bool(found)
        return found

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.error(f"'{text}'")

    def error(self, wanted: str) -> InputError:
        place = self.tokens[self.at][1]
        first = max(0, place - 50)
        line = "".join(c if c.isprintable() else " " for c in self.text[first : place + 30])
        return InputError(f"syntax error in the claim: expected {wanted}\n  {line}\n  {' ' * (place - first)}^")

    def nested(self, rule: Callable[[], Expr]) -> Expr:
        self.depth += 1
        if self.depth > _MAX_DEPTH:
            raise LimitExceeded(f"a claim may be nested at most {_MAX_DEPTH} deep")
        node = rule()
        self.depth -= 1
        return node

    def chain(self, word: str, rule: Callable[[], Expr]) -> Expr:
        node = rule()
        while self.accept(word):
            last = rule()
            node = call(word, _with_modulus_of(last, node) if self.prefers_congruences else node, last)
        return node

    def claim(self) -> Expr:
        node = self.chain("or", lambda: self.chain("and", self.negation))
        arrow = self.accept("=>", "<=>")
        return call(arrow, node, self.nested(self.claim)) if arrow else node

    def negation(self) -> Expr:
        if self.accept("not"):
            return call("not", self.nested(self.negation))
        node = left = self.remainder(self.sum())
        while sign := self.accept(*COMPARISONS):
            congruent = is_three_bars = self.text[self.tokens[self.at - 1][1]] in "≡≢"
            if self.prefers_congruences and node is left and sign in ("==", "!="):
                congruent |= not left.is_call("mod") and constant(left) is None
            right, modulus = self.sum(), None
            if self.at_bracketed_modulus():
                self.at += 2
                modulus = self.sum()
                self.expect(")")
            elif self.next == "mod" and (congruent or constant(right) is not None):
                self.expect("mod")
                modulus = self.sum()
            right = self.remainder(right)
            if modulus and (node is not left or sign not in ("==", "!=") or self.next in COMPARISONS):
                raise self.error("a congruence with two sides, as in n == 1 (mod 3), before this")
            if is_three_bars and not (modulus or _has_modulus(left) or _has_modulus(right)):
                raise self.error("a modulus, as in n ≡ 1 (mod 3). For equality, write ==")
            test = _comparison(sign, left, right, modulus)
            node = test if node is left else call("and", node, test)
            left = right
        return node

    def remainder(self, node: Expr) -> Expr:
        while self.accept("mod"):
            node = call("mod", node, self.product())
            if self.next in ("+", "-"):
                raise self.error("brackets, as in (n mod 2) + 1 or n mod (2 + 1)")
        return node

    def at_bracketed_modulus(self) -> bool:
        return self.next == "(" and self.tokens[self.at + 1][0] == "mod"

    def sum(self) -> Expr:
        node = self.product()
        while sign := self.accept("+", "-"):
            node = add(node, self.product() if sign == "+" else negative(self.product()))
        return node

    def product(self) -> Expr:
        node = self.signed()
        while True:
            if self.accept("%"):
                node = call("mod", node, self.signed())
            elif self.at_bracketed_modulus():
                return node
            elif self.accept("*") or self.next in ("(", "a", "count", "runs", "length", *self.indices):
                node = mul(node, self.signed())
            else:
                return node

    def signed(self) -> Expr:
        if sign := self.accept("-", "+"):
            return negative(self.nested(self.signed)) if sign == "-" else self.nested(self.signed)
        base = self.atom()
        if not self.accept("^"):
            return base
        exponent = self.nested(self.signed)
        last, place = self.tokens[self.at - 1]
        if last.isdigit() and self.next in self.indices and self.tokens[self.at][1] == place + len(last):
            raise self.error("brackets or *, as in 3^(2n) or 3^2*n")
        return power(base, exponent)

    def digit(self) -> Expr:
        if len(self.next) > 1 and self.next.startswith("0"):
            raise self.error("one digit, and not a block of them")
        return self.number()

    def number(self) -> Expr:
        if not (self.next.isascii() and self.next.isdigit()):
            raise self.error(f"a number, a, {', '.join(self.indices)}, count(d, ...), runs or length")
        return num(from_decimal(self.accept(self.next)))

    def atom(self) -> Expr:
        if self.accept("("):
            node = self.nested(self.claim)
            self.expect(")")
            return node
        if self.accept("count"):
            self.expect("(")
            listed = [self.digit()]
            while self.accept(","):
                listed.append(self.digit())
            self.expect(")")
            return call("count", *listed)
        if name := self.accept("a", "runs", "length"):
            if self.accept("("):  # a(n) is a, and no other argument has a meaning
                for expected in " , ".join(self.indices).split():
                    self.expect(expected)
                self.expect(")")
            return sym(name)
        return sym(name) if (name := self.accept(*self.indices)) else self.number()


def parse_claim(text: str, indices: Sequence[str] = ("n",), prefers_congruences: bool = False) -> Expr:
    """The right side of `a == n mod 2` is a remainder, unless congruences are preferred."""
    parser = _Parser(text, indices, prefers_congruences)
    node = parser.claim()
    if parser.next:
        raise parser.error("an operator or the end of the claim")
    return node


_LEVELS = {"=>": 0, "<=>": 0, "or": 1, "and": 2, "not": 3, **dict.fromkeys(COMPARISONS, 4), "mod": 5}


def claim_text(node: Expr, level: int = 0) -> str:
    """The claim as it was understood, with brackets wherever a reader might hesitate.

    >>> claim_text(parse_claim("n % 2 = 1 implies a(n) ≡ 4runs + 1"))
    '(n mod 2) == 1 => a == 4*runs + 1'
    """
    if node.kind == "call" and node.name in _LEVELS:
        own = _LEVELS[node.name]
        parts = [claim_text(arg, 6 if own > 3 else 3 if own else 1) for arg in node.args]
        if node.name == "mod":
            parts = [f"({part})" if arg.kind in ("add", "mul") else part for part, arg in zip(parts, node.args)]
        text = f"not ({parts[0]})" if node.name == "not" else f" {node.name} ".join(parts)
        return text if own >= level else f"({text})"
    return str(node.rewritten(lambda part: sym(claim_text(part, 6)) if part.is_call(*_LEVELS) else part))

"""The smallest statements of a claim: comparisons, congruences, and what is said of a number in words.

statement = remainder { sign remainder } [ modulus ] | remainder sign constant { ("," | "or") constant } [ modulus ]
          | remainder [ "and" remainder "both" ] predicate
predicate = "is" [ "not" ] quality | "divides" remainder | "in" set | "matches" text | "has" digits

A `mod k` that can only mean a congruence applies to both sides: in `n == 1 mod 3`, after `≡`, and as `(mod k)`.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from functools import cached_property

from christol.reading.claims.arithmetic import Arithmetic, has_term, operation
from christol.reading.text.tree import Node, number

SIGNS = ("==", "!=", "<", "<=", ">", ">=", "≡", "≢")
_EQUAL, _UNEQUAL = ("==", "≡"), ("!=", "≢")
_SIGN_WORDS = {
    r"is\s+congruent\s+to\b": "≡",
    r"is\s+not\s+congruent\s+to\b": "≢",
    r"equals\b|is\s+equal\s+to\b": "==",
    r"is\s+not\s+equal\s+to\b": "!=",
    r"is\s+at\s+least\b": ">=",
    r"is\s+at\s+most\b": "<=",
}
_BARE_MODULUS = re.compile(r"(?:(?<![\w{])\d+|\)|\bn)(\s*)(\(\s*(?:\d+|p)(?:\^\{?\w+\}?)?\s*\))$")  # as in a ≡ 1 (4)
_LOGIC = re.compile(r"(?i)\b(?:and|or|not|no|if|iff|when|whenever|implies|some|there)\b|[=-]>")
_TERSE = frozenset("a count runs length mod not and or implies iff".split())
AS_CONGRUENCE = "terms are known only mod the modulus, so for the form 4k + 1 write a(n) ≡ 1 (mod 4)"
_VERBS = ("is", "divides", "does", "|", "∤", "in", "matches", "has", "equals", "odd", "even")
_BEFORE_BOTH = r"and\b(?=(?:(?!\b(?:and|or)\b).)*\bboth\b)"


def _has_residue(node: Node) -> bool:
    """A binomial that varies is a term of Pascal's triangle."""
    return has_term(node) or any(part.meaning == "binomial" and part.free - {"p"} for part in node.walk())


class Comparisons(Arithmetic):
    def __init__(self, text: str, indices: Sequence[str], sequences: Collection[str], prefers_congruences: bool):
        """The right side of `a == n mod 2` is a remainder, unless congruences are preferred."""
        super().__init__(text, indices, sequences)
        self._prefers_congruences = prefers_congruences
        self.end_of_form = -1  # of the last "is of the form", after which a plain "with k >= 0" means "for some"

    @cached_property
    def is_terse(self) -> bool:
        """Whether the claim is a formula of logic on a(n) alone. Its signs then have fixed rules."""
        text = re.sub(r"\(\s*" + r"\s*,\s*".join(self.indices) + r"\s*\)", " ", self.scanner.text)
        return {*re.findall(r"[A-Za-z]\w*", text)} <= {*_TERSE, *self.indices} and not re.search(
            r"a\s*\((?!mod)|[\\|]", text
        )

    def _side(self) -> Node:
        return self.remainder(self.expression())

    def _sign(self) -> str | None:
        s = self.scanner
        if s.peek().text in ("is", "equals"):
            return next((sign for words, sign in _SIGN_WORDS.items() if s.phrase(words)), None)
        return "==" if s.accept("=") else s.accept(*SIGNS)

    def _is_subject(self) -> bool:
        """Whether something is said of what was just read."""
        s = self.scanner
        return s.peek().text in (*SIGNS, "=", *_VERBS) or bool(re.match(r"\s*not\s+in\b", s.text[s.position :]))

    def statement(self) -> Node:
        """Or else a number, as brackets may hold one."""
        s = self.scanner
        start, left = s.position, self._side()
        tests: list[Node] = []
        while sign := self._sign():
            tests.append(self._comparison(left, sign, not tests))
            left = tests[-1].args[1]
            if tests[-1].meaning not in SIGNS or tests[-1].args[2:]:
                if tests[-1].args[2:] and all(test.meaning == "≡" for test in tests):
                    tests = [test.changed(*test.args[:2], tests[-1].args[2]) for test in tests]
                if (tests[1:] and not tests[0].args[2:]) or self._sign():
                    raise s.unexpected("a congruence with two sides, as in n == 1 (mod 3), before this")
        if tests:
            return operation("and", s.since(start), *tests) if tests[1:] else tests[0]
        return self._of_both(left) or self._predicate(left) or left

    def _comparison(self, left: Node, sign: str, is_first: bool) -> Node:
        s = self.scanner
        congruent = sign in ("≡", "≢")
        if self._prefers_congruences and is_first and sign in ("==", "!="):
            congruent |= left.meaning != "mod" and not self.is_constant(left)
        values = self._values(sign) if sign in (*_EQUAL, *_UNEQUAL) else [self.expression()]
        modulus = []
        if sign in (*_EQUAL, *_UNEQUAL) and (found := _BARE_MODULUS.search(s.text, values[-1].span.start, s.position)):
            has_modulus = self.at_bracketed_modulus() or s.peek().text in ("mod", "\\pmod")
            if (found[1] or sign in ("≡", "≢")) and not has_modulus:
                raise s.error("this could be a modulus or a factor: write (mod 4), or *", found.start(2))
        if self.at_bracketed_modulus():
            s.take(), s.take()
            modulus = [self.expression()]
            s.expect(")")
        elif s.accept("\\pmod"):
            modulus = [self._signed()]
        elif (congruent or self.is_constant(values[0]) or values[0].kind == "range") and s.accept("mod"):
            modulus = [self.expression()]
        if modulus and sign not in (*_EQUAL, *_UNEQUAL):
            raise s.unexpected("a congruence with two sides, as in n == 1 (mod 3), before this")
        if values[1:] or values[0].kind == "range":
            return operation(
                f"{sign} one of", s.since(left.span.start), left, Node("list", left.span, *values), *modulus
            )
        right = self.remainder(values[0])
        if sign in ("==", "!=") and not (modulus or self.is_terse):
            if not any(map(_has_residue, (left, right))) and any(map(self._suggests_congruence, (left, right))):
                raise left.span.error(
                    "this could be an equation or a congruence: give it a modulus, as in (mod p^2), "
                    "or give an exponent a variable of its own, as in 'n = 2^j for some j'"
                )
            is_residue = right.meaning != "mod" and (_has_residue(right) or self._suggests_congruence(right))
            if self._prefers_congruences and is_first and left.meaning == "mod" and is_residue:
                return operation(sign, s.since(left.span.start), left.args[0], right, left.args[1])
        return operation(sign, s.since(left.span.start), left, right, *modulus)

    def _suggests_congruence(self, node: Node) -> bool:
        """As (-1)^n, 2^(p-1), binomial(2p, p) and a sum do."""
        if node.kind == "power" and (node.args[1].free == {"p"} or not node.args[1].free.isdisjoint(self.indices)):
            return True
        if node.kind == "sum" or node.meaning in ("binomial", "factorial"):
            return True
        return node.kind != "call" and any(map(self._suggests_congruence, node.args))

    def _values(self, sign: str) -> list[Node]:
        """One number, or a list of constants, or a range."""
        s = self.scanner
        if s.accept("±"):
            size = self.term()
            if s.peek().text in ("+", "-"):
                raise s.error("cannot tell how far ± reaches: put what it applies to in brackets")
            return [size, Node("minus", size.span, size)]
        first = self.expression()
        if s.accept(".."):
            return [Node("range", s.since(first.span.start), first, self.expression())]
        if not self.is_constant(first):
            return [first]
        values = self.more_constants([first], (",", "or") if sign in _EQUAL else (",",))
        if any(str(value).startswith("-") for value in values[1:]) and first.kind == "add":
            raise values[1].span.error("cannot tell if this goes on from the number before it: write it in full")
        return values

    def more_constants(self, values: list[Node], separators: Collection[str]) -> list[Node]:
        """The constants that follow in a list. In `n == 1 or 3 divides a`, 3 is none of them."""
        s = self.scanner
        while s.peek().text in separators:
            before = s.position
            if re.match(r"\d,\d{3}(?!\d)", s.text[before - 1 :]):
                raise s.error("this could be one number or two: remove the comma, or put a space after it")
            if s.take().text == ",":
                s.accept(*set(separators) - {","})
            if s.accept("..."):
                s.accept(",")
                last = self.expression()
                values = [Node("range", s.since(values[0].span.start), values[0], last, *values[1:])]
                break
            is_number = s.peek().kind == "number" or s.peek().text in ("p", "-", "(")
            value = self.expression() if is_number else None
            after = s.position
            if value and s.text[before:].lstrip()[0] == "," and re.match(r"-?\d+\s+[A-Za-z(\\]", str(value)):
                raise value.span.error("this number could end the list or be a factor: write a comma or * after it")
            if value:
                self.remainder(value)
            if not value or not self.is_constant(value) or self._is_subject():
                s.position = before
                break
            values, s.position = [*values, value], after
        return values

    def _of_both(self, first: Node) -> Node | None:
        """As in "n and n + 1 both have a digit 2"."""
        s = self.scanner
        if s.peek().text != "and" or not s.phrase(_BEFORE_BOTH):
            return None
        second = self._side()
        if s.phrase(r"both\s+have\b"):
            rule = self._digits
        elif s.phrase(r"are\s+both\b|both\s+are\b"):
            rule = self._quality
        else:
            raise s.unexpected("'both have' or 'are both'")
        after, said = s.position, []
        for subject in (first, second):
            s.position = after
            said.append(rule(subject))
        return operation("and", s.since(first.span.start), *said)

    def _predicate(self, subject: Node) -> Node | None:
        s, start = self.scanner, subject.span.start
        if s.phrase(r"is\s+not\b|not(?=\s+(?:of|divisible|a)\b)") or (
            not _LOGIC.search(s.text) and s.phrase(r"is\s+never\b")
        ):
            said = self._quality(subject)
        elif s.phrase(r"∤|does\s+not\s+divide\b"):
            said = operation("divides", subject.span, subject, self._side())
        elif s.phrase(r"does\s+not\s+match\b"):
            said = operation("matches", subject.span, subject, self._atom())
        elif s.phrase(r"not\s+in\b"):
            said = self._member(subject)
        elif s.accept("is") or s.peek().text in ("odd", "even", "in", "of", "divisible"):
            return self._quality(subject)
        elif s.accept("divides", "|"):
            return operation("divides", subject.span, subject, self._side())
        elif s.accept("matches"):
            return operation("matches", subject.span, subject, self._atom())
        else:
            return self._digits(subject) if s.accept("has") else None
        return operation("not", s.since(start), said)

    def _single(self) -> Node:
        if (node := self._side()).kind == "add" and not self.is_bracketed(node):
            raise node.span.error("cannot tell what this sum belongs to: use brackets, or write as in n = 3k + 1")
        return node

    def _quality(self, subject: Node) -> Node:
        s = self.scanner
        if parity := s.accept("odd", "even"):
            return operation(parity, subject.span, subject)
        if s.phrase(r"divisible\s+by\b"):
            return operation("divides", subject.span, self._side(), subject)
        if s.phrase(r"a\s+multiple\s+of\b"):
            return operation("divides", subject.span, self._single(), subject)
        if s.phrase(r"a\s+power\s+of\b|powers\s+of\b"):
            return operation("power of", subject.span, subject, self._single())
        if s.phrase(r"of\s+the\s+form\b"):
            if has_term(subject):
                raise subject.span.error(AS_CONGRUENCE)
            form, self.end_of_form = self._side(), s.position
            return operation("==", subject.span, subject, form)
        if s.peek().text == "in":
            s.take()
            return self._member(subject)
        raise s.unexpected("'odd', 'even', 'divisible by', 'a power of', 'of the form' or 'congruent to'")

    def _member(self, subject: Node) -> Node:
        s = self.scanner
        is_braced = s.accept("{")
        if not is_braced and s.peek().kind != "number" and s.peek().text != "-":
            raise s.unexpected("a set such as {0, 2, 3}, or a range such as 0..6")
        values = self._values("!=")
        if is_braced:
            s.expect("}")
        elif values[0].kind != "range":
            raise values[0].span.error("a set is written in braces")
        return operation("== one of", s.since(subject.span.start), subject, Node("list", subject.span, *values))

    def _digits(self, subject: Node) -> Node:
        """After "has": a digit 2, no ternary digit 2, only the digits 0 and 1 in base 3."""
        s = self.scanner
        if not (amount := s.phrase(r"(a|no|only(?:\s+the)?|the)\b")):
            raise s.unexpected("'a digit', 'no digit' or 'only the digits'")
        kind, base = amount[1].lower().split()[0], self.base_word()
        if not s.accept("digit", "digits"):
            raise s.unexpected("'digit'")
        listed = self.more_constants([self.expression()], (",", "or", "and") if kind == "only" else ("or",))
        if block := next((digit for digit in listed if re.match(r"0\d", str(digit))), None):
            raise block.span.error('this is no digit: count a block as in blocks("01")')
        if not base and s.accept("in") and not (base := self.base_word()):
            raise s.unexpected("a base, as in 'in base 3'")
        span = s.since(subject.span.start)
        count = operation("count", span, subject, *listed)
        said = operation(">=", span, count, number(1, span))
        if kind in ("no", "only"):
            said = operation("==", span, count, number(0, span) if kind == "no" else operation("length", span, subject))
        return operation("in base", span, said, base) if base else said

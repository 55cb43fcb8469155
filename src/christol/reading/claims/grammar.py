"""The logic of a claim, and where each quantifier reaches.

claim = opener claim | ( "if" half "then" claim [ "else" claim ] | half [ arrow claim ] ) { closer }
half  = either { closer };  either = both { "or" both };  both = negation { "and" negation }

A closing "for some" reaches over its side of an arrow. A closing "for" or "for all" reaches over the whole claim,
unless its variables belong to one side. Where papers mean either, it is refused.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from functools import cached_property, partial

from christol.errors import InputError
from christol.reading.claims.arithmetic import has_term, operation
from christol.reading.claims.quantifiers import (
    ARROW_OR_THEN,
    ARROWS,
    WHICH,
    Quantifier,
    Quantifiers,
    check_cases,
    check_moduli,
)
from christol.reading.claims.scanner import spelled
from christol.reading.text.tree import Node

_REACH = "cannot tell how far this quantifier reaches: put its statement in brackets"
_TERSE = frozenset("a count runs length mod not and or implies iff".split())


class _Grammar(Quantifiers):
    def _chain(self, word: str, rule: Callable[[], Node]) -> Node:
        s = self.scanner
        start, parts = s.position, [rule()]
        while s.accept(word) or (s.peek().text == "," and word == "or" and s.phrase(r",\s*or\b")):
            parts.append(rule())
        if parts[1:] and not self._is_terse:
            check_moduli(parts)
        return operation(word, s.since(start), *parts) if parts[1:] else parts[0]

    def _inner(self, rule: Callable[[], Node]) -> Node:
        self.deeper(1)
        node = rule()
        self.deeper(-1)
        return node

    def _negation(self) -> Node:
        s = self.scanner
        start = s.position
        if s.accept("not"):
            inside = self._inner(self._negation)
            return operation("not", s.since(start), inside)
        return self.statement()

    def _is_its_own(self, closer: Quantifier, arrow: str, other: Node | None) -> bool:
        """Whether a closing "for" or "for all" stays on the side that it ends."""
        s = self.scanner
        if ARROW_OR_THEN.match(s.text, s.position):
            if closer.kind == "for":
                raise closer.span.error(WHICH)
            return True
        if not (other and (own := closer.heads - other.free)):
            return False
        if index := min(own.intersection(self.indices), default=""):
            raise closer.span.error(
                f"only one side has {index}, which is an index: for a variable of that side, take another letter. "
                "For the whole claim, put the quantifier first"
            )
        if closer.kind == "for" or arrow != "<=>" or own != closer.heads:
            raise closer.span.error(WHICH)
        return True

    def _half(self, arrow: str = "", other: Node | None = None) -> Node:
        """One side of an arrow. `other` is the side before it, if a quantifier here could reach over both."""
        s = self.scanner
        if opener := self.quantifier(True):
            node = opener.over(self._inner(self._half), self)
            if not opener.is_universal and self.quantifier(False):
                raise opener.span.error(_REACH)
            return node
        s.accept("either")
        start, node = s.position, self._chain("or", lambda: self._chain("and", self._negation))
        if arrow == "=>" and node.meaning == "and":
            check_cases(node.args)
        while (before := s.position) and (closer := self.quantifier(False)):
            if closer.is_universal and not self._is_its_own(closer, arrow, other):
                s.position = before
                break
            node = closer.over(node, self)
            if closer.kind == "some" and s.phrase(r",?\s*or\b"):
                rest = self._inner(lambda: self._half(arrow, other))
                return operation("or", s.since(start), node, rest)
        return node

    @cached_property
    def _is_terse(self) -> bool:
        """Whether the claim is a formula of logic, in which arrows group from the right, and no sentence."""
        text = re.sub(r"\(\s*" + r"\s*,\s*".join(self.indices) + r"\s*\)", " ", self.scanner.text)
        return {*re.findall(r"[A-Za-z]\w*", text)} <= {*_TERSE, *self.indices} and not re.search(
            r"a\s*\((?!mod)|[\\|]", text
        )

    def _conditional(self, start: int) -> Node:
        """After "if"."""
        s, test = self.scanner, self._half()
        if not s.phrase(r",?\s*then\b|,"):
            raise s.unexpected("'then'")
        then = self._inner(self._conclusion)
        node = operation("=>", s.since(start), test, then)
        if not s.phrase(r",?\s*(?:else|(?:and\s+)?otherwise)\b"):
            return node
        otherwise = operation("=>", node.span, operation("not", test.span, test), self._inner(self._conclusion))
        return operation("and", s.since(start), node, otherwise)

    def _conclusion(self) -> Node:
        return self._implication(is_conclusion=True)

    def _implication(self, arrow: str = "", other: Node | None = None, is_conclusion: bool = False) -> Node:
        s = self.scanner
        start = s.position
        if s.accept("if"):
            return self._conditional(start)
        left = self._half(arrow, other)
        for words, (sign, is_turned) in ARROWS.items() if ARROW_OR_THEN.match(s.text, s.position) else ():
            if found := s.phrase(rf",?\s*(?:{words})"):
                may_be_two = is_conclusion and left.meaning in ("and", "or", "some") and not self.is_bracketed(left)
                if (arrow or may_be_two) and not self._is_terse:
                    raise s.error("cannot tell how this goes with the arrow before it: use brackets", found.start())
                if is_turned:
                    return operation(sign, s.since(start), self._half(sign, left), left)
                right = self._inner(partial(self._implication, sign, left) if sign == "<=>" else self._conclusion)
                return operation(sign, s.since(start), left, right)
        return left

    def _closers(self) -> list[Quantifier]:
        """In `for n = 2^k for some k`, the second belongs to the condition, so the claim is for every such k."""
        found: list[Quantifier] = []
        while closer := self.quantifier(False):
            last = found[-1] if found else closer
            if closer.kind == "some" and last.is_universal and not last.heads.isdisjoint(self.indices):
                if any(c.meaning in ("==", "≡") and not c.free.isdisjoint(closer.heads) for c in last.conditions):
                    found[-1] = last._replace(conditions=last.conditions + closer.conditions)
                    continue
            found.append(closer)
        return found

    def claim(self) -> Node:
        is_first = self.scanner.position == 0
        if opener := self.quantifier(True):
            node = inside = self._inner(self.claim)
            if is_first and opener.kind == "some" and has_term(node) and not node.free.isdisjoint(self.indices):
                raise opener.span.error(
                    "no quantifier can stand outside that of the index. If its variable may depend on the index, "
                    "write 'for some' after the statement"
                )
            while inside.meaning in ("all", "some") and not self.is_bracketed(inside):
                inside = inside.args[1]
            if not opener.is_universal and inside.meaning in ("=>", "<=>") and not self.is_bracketed(inside):
                raise opener.span.error(_REACH)
            return opener.over(node, self)
        node = self._implication()
        for closer in self._closers():
            node = closer.over(node, self)
        return node


def tree(text: str, indices: Sequence[str], sequences: Collection[str], prefers_congruences: bool = False) -> Node:
    """`sequences` are the names, beside a and the A-numbers, that stand for sequences."""
    if not text.strip():
        raise InputError("the claim is empty")
    grammar = _Grammar(spelled(text), indices, sequences, prefers_congruences)
    s, node = grammar.scanner, grammar.claim()
    s.accept(".")
    if s.peek().kind != "end":
        raise s.unexpected("an operator or the end of the claim")
    for place, doubt in grammar.doubts.items():
        if doubt.kind == "open reach":
            raise s.error("cannot tell where the sum ends: put its summand in brackets", place)
    return node

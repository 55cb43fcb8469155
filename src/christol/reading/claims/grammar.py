"""The logic of a claim, and where each quantifier reaches.

claim  = opener claim | ( "if" side "then" claim [ "else" claim ] | side [ arrow claim ] ) { closer }
side   = either { closer };  either = both { "or" both };  both = negation { "and" negation }
opener = ( "for all" | "for some" | "there is" ) conditions ( "," | ":" | "such that" )
closer = ( "for" | "for all" | "for some" | "for no" ) conditions

A closing "for some" reaches over its side of an arrow. A closing "for" or "for all" reaches over the whole claim,
unless its variables belong to one side. Where papers mean either, it is refused.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import NamedTuple

from christol.errors import InputError
from christol.reading.claims.arithmetic import has_term, operation
from christol.reading.claims.comparisons import Comparisons
from christol.reading.claims.scanner import spelled
from christol.reading.text.tree import Node, Span, number

_ARROWS = {  # each with whether its sides change places
    r"<=>|(?:iff|if\s+and\s+only\s+if|(?:exactly|precisely)\s+(?:when|if))\b": ("<=>", False),
    r"=>|->|(?:implies(?:\s+that)?|only\s+(?:if|when))\b": ("=>", False),
    r"(?:if|when|whenever)\b": ("=>", True),
}
_ARROW_OR_THEN = re.compile(rf"\s*,?\s*(?:{'|'.join(_ARROWS)}|then\b)", re.IGNORECASE)
_QUANTIFIER = r"for\s+(some|no|all|every|each)\b|for(?:\s+any)?\b|where\b|with\b"
_EXISTENCE = r"there\s+(?:is|are|exists?)\b(?:\s+(?:an?|some)\s+(?=[a-z]))?"
_ORDERS = ("<", "<=", ">", ">=")
_WHICH = "cannot tell what this quantifier means here: write 'for some', or put its statement in brackets"


class _Quantifier(NamedTuple):
    kind: str  # some, no, all, or "for", which does not say
    span: Span
    conditions: list[Node]

    def over(self, body: Node) -> Node:
        if self.kind == "some" and not has_term(body) and body.meaning in ("!=", "not"):
            raise self.span.error("after a negation this has two readings: write 'for no' and leave out the negation")
        kind = "all" if self.kind in ("all", "for") else "some"
        node = operation(kind, self.span, Node("list", self.span, *self.conditions), body)
        return operation("not", self.span, node) if self.kind == "no" else node

    @property
    def heads(self) -> set[str]:
        """The first name in each condition."""
        firsts = (next((x.name for x in c.walk() if x.kind == "name" and x.name != "p"), "") for c in self.conditions)
        return set(firsts) - {""}


def _shared(items: list[Node]) -> list[Node]:
    """In `i, j >= 1` and in `0 <= i, j < 5`, both variables have the bounds."""
    for i in reversed(range(len(items) - 1)):
        this, following = items[i : i + 2]
        if following.meaning not in (*_ORDERS, "== one of") or following.args[0].kind != "name":
            continue
        if this.kind == "name" and not following.args[1].free - {"p"} and not following.args[2:]:
            items[i] = following.changed(this, following.args[1])
        elif this.meaning in ("<", "<=") and following.meaning in ("<", "<=") and this.args[1].kind == "name":
            if not this.args[0].free and this.args[1].name != following.args[0].name:
                items[i] = operation("and", this.span, this, following.changed(this.args[1], following.args[1]))
                items[i + 1] = operation("and", this.span, this.changed(this.args[0], following.args[0]), following)
    return items


class _Grammar(Comparisons):
    def _chain(self, word: str, rule: Callable[[], Node]) -> Node:
        s = self.scanner
        start, parts = s.position, [rule()]
        while s.accept(word) or (s.peek().text == "," and word == "or" and s.phrase(r",\s*or\b")):
            parts.append(rule())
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

    def _condition(self) -> list[Node]:
        s = self.scanner
        adjective = s.phrase(r"(odd|even|positive|non-?negative)\b")
        is_integer = s.phrase(r"integers?\b")
        item = self.statement()
        name = next((x for x in item.walk() if x.kind == "name" and x.name != "p"), item)
        word = adjective[1].lower() if adjective else ""
        if word in ("odd", "even"):
            said = [operation(word, item.span, name)]
        else:
            said = [operation(">=", item.span, name, number(word == "positive", item.span))] * bool(word)
        is_bounded = word not in ("", "odd", "even") or item.meaning in (">", ">=", "and", "== one of")
        if is_integer and not is_bounded and name.name not in self.indices:
            raise item.span.error("a variable ranges over the integers from some point on: give it, as in k >= 0")
        if (
            (adjective or is_integer)
            and item.kind == "name"
            and re.match(r"\s*(?:,|and\b)\s*[a-z]\b", s.text[s.position :])
        ):
            raise item.span.error("cannot tell which variables this word describes: give each its own condition")
        return said if said and item.kind == "name" else [*said, item]

    def _conditions(self, is_opening: bool) -> list[Node]:
        """An opening quantifier's list ends at the last comma that a statement follows."""
        s, items = self.scanner, self._condition()
        while s.peek().text in (",", "and"):
            before = s.position
            if not is_opening and (_ARROW_OR_THEN.match(s.text, before) or s.phrase(rf",\s*(?:{_QUANTIFIER}|or\b)")):
                s.position = before
                break
            if s.take().text == ",":
                s.accept("and")
            if is_opening and s.peek().text in ("if", "not", "for", "there", "we"):
                s.position = before
                break
            more = self._condition()
            is_last = not re.match(r"\s*(?:[,:]|(?:and|we|such)\b)", s.text[s.position :])
            if is_opening and (is_last or has_term(more[-1]) or not self._has_body()):
                s.position = before
                break
            if items[-1].meaning in ("==", "== one of") and self.is_constant(more[0]):  # as in "d = 0, 2 and 4"
                subject, values, *modulus = items.pop().args
                if modulus:
                    raise more[0].span.error("put the modulus after the last of the values")
                listed = Node("list", subject.span, *(values.args if values.kind == "list" else [values]), *more)
                more = [operation("== one of", s.since(subject.span.start), subject, listed)]
            items += more
        if wrong := next((item for item in items if has_term(item)), None):
            raise wrong.span.error("a quantifier's condition has no terms: put the quantifier's statement in brackets")
        return _shared(items)

    def _has_body(self) -> bool:
        """Whether a comma, a colon or "such that" still comes, outside any brackets."""
        depth = 0
        for found in re.finditer(
            r'"[^"]*"|[(){},:]|\b(?:such|we|for|if|iff)\b|=>', self.scanner.text[self.scanner.position :]
        ):
            depth += (found[0] in "({") - (found[0] in ")}")
            if depth < 0 or (not depth and found[0][0] not in '")}'):
                return found[0] in (",", ":", "such", "we")
        return False

    def _quantifier(self, is_opening: bool) -> _Quantifier | None:
        s = self.scanner
        start = s.position
        if s.peek().text not in ("for", "where", "with", "there", ","):
            return None
        if is_opening and s.phrase(_EXISTENCE):
            kind = "some"
        elif found := s.phrase(rf"(?=for\b)(?:{_QUANTIFIER})" if is_opening else rf",?\s*(?:{_QUANTIFIER})"):
            kind = {"every": "all", "each": "all"}.get(word := (found[1] or "for").lower(), word)
        else:
            return None
        if s.phrase(r"(?:odd\s+)?primes?\b|p\s*(?:>|is\b)"):
            raise s.error("p is the prime of the modulus: to try many, use christol survey --claim --primes", start)
        quantifier = _Quantifier(kind, s.since(start), self._conditions(is_opening))
        if is_opening and not s.phrase(r"[,:]\s*(?:we\s+have\b(?:\s+that\b)?)?|we\s+have\b|such\s+that\b|with\b"):
            raise s.unexpected("a comma or 'such that' after the quantifier")
        return quantifier

    def _is_its_own(self, quantifier: _Quantifier, arrow: str, other: Node | None) -> bool:
        """Whether a closing "for" or "for all" stays on the side that it ends."""
        s = self.scanner
        if _ARROW_OR_THEN.match(s.text, s.position):
            if quantifier.kind == "for":
                raise quantifier.span.error(_WHICH)
            return True
        own = quantifier.heads - {*self.indices, *(other.free if other else ())}
        if not (arrow and own):
            return False
        if quantifier.kind == "for" or arrow != "<=>" or own != quantifier.heads:
            raise quantifier.span.error(_WHICH)
        return True

    def _half(self, arrow: str = "", other: Node | None = None) -> Node:
        """One side of an arrow. `other` is the side before it, if a quantifier here could reach over both."""
        s = self.scanner
        if opener := self._quantifier(True):
            return opener.over(self._inner(self._half))
        s.accept("either")
        start, node = s.position, self._chain("or", lambda: self._chain("and", self._negation))
        while (before := s.position) and (closer := self._quantifier(False)):
            if closer.kind in ("all", "for") and not self._is_its_own(closer, arrow, other):
                s.position = before
                break
            node = closer.over(node)
            if closer.kind == "some" and s.phrase(r",?\s*or\b"):
                rest = self._inner(lambda: self._half(arrow, other))
                return operation("or", s.since(start), node, rest)
        return node

    def _implication(self, arrow: str = "", other: Node | None = None) -> Node:
        s = self.scanner
        start = s.position
        if s.accept("if"):
            test = self._half()
            if not s.phrase(r",?\s*then\b|,"):
                raise s.unexpected("'then'")
            then = self._inner(self._implication)
            node = operation("=>", s.since(start), test, then)
            if s.phrase(r",?\s*(?:else|(?:and\s+)?otherwise)\b"):
                otherwise = operation(
                    "=>", node.span, operation("not", test.span, test), self._inner(self._implication)
                )
                node = operation("and", s.since(start), node, otherwise)
            return node
        left = self._half(arrow, other)
        for words, (sign, is_turned) in _ARROWS.items() if _ARROW_OR_THEN.match(s.text, s.position) else ():
            if s.phrase(rf",?\s*(?:{words})"):
                if is_turned:
                    return operation(sign, s.since(start), self._half(sign, left), left)
                right = self._inner(partial(self._implication, sign, left) if sign == "<=>" else self._implication)
                return operation(sign, s.since(start), left, right)
        return left

    def claim(self) -> Node:
        s = self.scanner
        start = s.position
        if (opener := self._quantifier(True)) and opener.kind in ("all", "for"):
            return opener.over(self._inner(self.claim))
        s.position = start
        node = self._implication()
        if opener and node.meaning in ("=>", "<=>"):
            raise opener.span.error("cannot tell how far this quantifier reaches: put its statement in brackets")
        while closer := self._quantifier(False):
            node = closer.over(node)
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

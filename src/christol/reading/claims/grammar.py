"""The logic of a claim, and where each quantifier reaches.

claim = opener claim | ( "if" half "then" claim [ "else" claim ] | half [ arrow claim ] ) { closer }
half  = either { closer };  either = both { "or" both };  both = negation { "and" negation }

A closing "for some" reaches over its side of an arrow. A closing "for" or "for all" reaches over the whole claim,
unless its variables belong to one side. Where papers mean either, it is refused.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from functools import partial

from christol.errors import InputError
from christol.reading.claims.arithmetic import has_term, operation
from christol.reading.claims.quantifiers import (
    ARROW_OR_THEN,
    ARROWS,
    REACH,
    WHICH,
    Quantifier,
    Quantifiers,
    check_cases,
    check_moduli,
)
from christol.reading.claims.scanner import spelled
from christol.reading.text.tree import Node


class _Grammar(Quantifiers):
    def __init__(self, text: str, indices: Sequence[str], sequences: Collection[str], prefers_congruences: bool):
        super().__init__(text, indices, sequences, prefers_congruences)
        self._conjunctions: set[Node] = set()  # those whose clauses were typed with "and" between them

    def _chain(self, word: str, rule: Callable[[], Node]) -> Node:
        s = self.scanner
        start, parts = s.position, [rule()]
        while s.accept(word) or (s.peek().text == "," and word == "or" and s.phrase(r",\s*or\b")):
            parts.append(rule())
        if parts[1:] and not self.is_terse:
            check_moduli(parts)
        node = operation(word, s.since(start), *parts) if parts[1:] else parts[0]
        if parts[1:] and word == "and":
            self._conjunctions.add(node)
        return node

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
                raise opener.span.error(REACH)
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

    def _check_one_statement(self, left: Node, right: Node, sign: str) -> None:
        """In `a(n) ≢ 0 and a(n) ≡ 4 iff ...`, the first clause may be a theorem of its own. So may a last one."""
        before, after = (
            side.args if side in self._conjunctions and not self.is_bracketed(side) else (side,)
            for side in (left, right)
        )
        apart = [*before[:-1]] * (sign == "<=>" and has_term(before[-1]))
        apart += after[1:] * (has_term(left) and not has_term(after[0]))
        if clause := next(filter(has_term, apart), None):
            raise clause.span.error("cannot tell if this is a statement of its own: use brackets")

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
                if (arrow or may_be_two) and not self.is_terse:
                    raise s.error("cannot tell how this goes with the arrow before it: use brackets", found.start())
                rest = self._half if is_turned else self._implication
                is_loose = is_turned or sign == "<=>"
                right = self._inner(partial(rest, sign, left) if is_loose else self._conclusion)
                if is_loose and not self.is_terse:
                    self._check_one_statement(left, right, sign)
                return operation(sign, s.since(start), *[left, right][:: -1 if is_turned else 1])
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
                raise opener.span.error(REACH)
            return opener.over(node, self)
        node = self._implication()
        for closer in self._closers():
            node = closer.over(node, self)
        return node


def _check_lists(node: Node) -> None:
    """In `a(n) ≡ 5, 1 for n ≡ 0, 1 (mod 2)`, the lists may go in pairs. One in braces has no order."""
    lists = [part for part in node.walk() if part.meaning in ("== one of", "≡ one of")]
    ordered = [
        part
        for part in lists
        if not part.span.source[part.args[0].span.end : part.span.end].rstrip().endswith("}") or part.args[2:]
    ]

    def size(part: Node) -> int:
        first, *rest = part.args[1].args
        return int(first.args[1].value - first.args[0].value + 1) if first.kind == "range" else 1 + len(rest)

    for values in filter(has_term, ordered):
        is_repeated = len({str(value) for value in values.args[1].args}) < len(values.args[1].args)
        is_paired = any(size(cases) == size(values) for cases in ordered if not has_term(cases))
        if is_paired or (is_repeated and "±" not in str(values)):
            raise values.span.error(
                "cannot tell if these values go with the cases in turn: state each case, or write 'a(n) in {1, 5}'"
            )


def tree(text: str, indices: Sequence[str], sequences: Collection[str], prefers_congruences: bool = False) -> Node:
    """`sequences` are the names, beside a and the A-numbers, that stand for sequences."""
    if not text.strip():
        raise InputError("the claim is empty")
    grammar = _Grammar(spelled(text), indices, sequences, prefers_congruences)
    s, node = grammar.scanner, grammar.claim()
    s.accept(".")
    if s.peek().kind != "end":
        raise s.unexpected("an operator or the end of the claim")
    _check_lists(node)
    for place, doubt in grammar.doubts.items():
        if doubt.kind == "open reach":
            raise s.error("cannot tell where the sum ends: put its summand in brackets", place)
    return node

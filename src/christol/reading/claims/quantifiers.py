"""A quantifier and its conditions, and the ways to put one over a statement that authors mean differently.

opener = ( "for all" | "for some" | "there is" ) conditions ( "," | ":" | "such that" )
closer = ( "for" | "for all" | "for some" | "for no" ) conditions
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from christol.reading.claims.arithmetic import BARE_RANGE, Arithmetic, has_term, operation
from christol.reading.claims.comparisons import AS_CONGRUENCE, Comparisons
from christol.reading.text.tree import Node, Span, number

ARROWS = {  # each with whether its sides change places
    r"<=>|(?:iff|if\s+and\s+only\s+if|(?:exactly|precisely)\s+(?:when|if))\b": ("<=>", False),
    r"=>|->|(?:implies(?:\s+that)?|only\s+(?:if|when))\b": ("=>", False),
    r"(?:if|when|whenever)\b": ("=>", True),
}
ARROW_OR_THEN = re.compile(rf"\s*,?\s*(?:{'|'.join(ARROWS)}|then\b)", re.IGNORECASE)
WHICH = "cannot tell what this quantifier means here: write 'for some' or 'for no', or put its statement in brackets"
REACH = "cannot tell how far this quantifier reaches: put its statement in brackets"

_REACH_OF_OR = "cannot tell how far this 'or' reaches: put its two sides in brackets"
_QUANTIFIER = r"for\s+(some|no|all|every|each)\b|for(?:\s+any)?\b|where\b|with\b"
_EXISTENCE = r"there\s+(?:is|are|exists?)\b(?:\s+(?:an?|some|(no))\s+(?=[a-z]))?"
_NEGATIONS = ("!=", "≢", "not")
_CASES = ("==", "≡", "== one of", "≡ one of", "odd", "even")


def head(condition: Node) -> str:
    """Its first name."""
    return next((x.name for x in condition.walk() if x.kind == "name" and x.name != "p"), "")


def check_cases(conditions: Sequence[Node]) -> None:
    """In `for n = 1 and n = 2`, the word "and" lists cases."""
    said = [
        c for c in conditions if c.args and (c.args[0].kind == "name" or c.args[0].meaning == "mod") and not has_term(c)
    ]
    for i, first in enumerate(said):
        for second in (c for c in said[i + 1 :] if head(c) == head(first)):
            kinds = [c.meaning in _CASES for c in (first, second)]
            is_listed = any(
                c.meaning.startswith("==") and c.args[0].kind == "name" and not (c.args[1].free - {"p"} or c.args[2:])
                for c in (first, second)
            )
            if all(kinds) or is_listed:
                raise second.span.error(
                    "cannot tell if this is another case or a further condition: join cases by 'or', "
                    "and write conditions that hold together as 'if ... and ... then'"
                )


def check_moduli(parts: Sequence[Node]) -> None:
    """In `n = 5 or n = 6 (mod 10)`, the modulus may serve both."""
    for i, last in enumerate(parts):
        if last.meaning in ("==", "!=") and last.args[2:] and not has_term(last):
            for part in parts[:i]:
                if part.meaning == last.meaning and not part.args[2:] and str(part.args[0]) == str(last.args[0]):
                    raise last.span.error(
                        "cannot tell if this modulus serves what is before it: use ≡ for each congruence"
                    )


def _asserted(node: Node) -> Iterator[Node]:
    """The equations that a statement asserts, and does not assume."""
    if node.meaning in ("==", "≡"):
        yield node
    elif node.meaning in ("and", "or", "<=>", "=>"):
        yield from (part for arg in node.args[node.meaning == "=>" :] for part in _asserted(arg))


def _in_terms(node: Node) -> set[str]:
    return {name for part in node.walk() if part.kind == "call" and not part.meaning for name in part.free}


def _is_multiple(node: Node, names: Collection[str]) -> bool:
    return node.kind == "mul" and not has_term(node) and any(x.kind == "name" and x.name in names for x in node.args)


class Quantifier(NamedTuple):
    kind: str  # some, no, all, or "for", which does not say
    span: Span
    conditions: list[Node]
    is_opening: bool = False

    @property
    def heads(self) -> set[str]:
        return set(map(head, self.conditions)) - {""}

    @property
    def is_universal(self) -> bool:
        return self.kind in ("all", "for")

    def _check(self, body: Node, indices: Collection[str]) -> None:
        own = self.heads.difference(indices)
        for part in body.walk():
            if part.meaning == ("!=" if self.is_universal else "==") and not part.args[2:] and has_term(part):
                if any(_is_multiple(x, own - _in_terms(part)) for side in part.args for x in (side, *side.args)):
                    raise part.span.error(AS_CONGRUENCE)
        if self.kind == "some" and body.meaning in _NEGATIONS and own.isdisjoint(_in_terms(body)):
            raise self.span.error("after a negation this has two readings: write 'for no' and leave out the negation")
        if self.kind == "no" and body.meaning in ("and", "or") and any(own.isdisjoint(x.free) for x in body.args):
            raise self.span.error(REACH)
        for equation in _asserted(body) if self.is_universal else ():
            calls = (part for side in equation.args for part in side.walk() if part.kind == "call")
            is_plain = not has_term(equation) if self.kind == "for" else all(part.meaning == "mod" for part in calls)
            if is_plain and not (equation.free.isdisjoint(own) or equation.free.isdisjoint(indices)):
                raise self.span.error(WHICH)
        for condition in self.conditions if self.is_universal else ():
            if condition.meaning in _NEGATIONS and head(condition) in indices and condition.free - {*indices, "p"}:
                raise condition.span.error("to leave out a family, write as in 'if n = 2^k for no k then ...'")

    def _around(self, body: Node) -> Node:
        node = operation(
            "all" if self.is_universal else "some", self.span, Node("list", self.span, *self.conditions), body
        )
        return operation("not", self.span, node) if self.kind == "no" else node

    def _narrowed(self, body: Node, own: set[str], parser: Arithmetic) -> Node | None:
        """With the clauses that lack its variables left outside, if there are any."""
        if parser.is_bracketed(body):
            return None
        if body.meaning == "=>" and own.isdisjoint(body.args[0].free):
            return (inner := self._narrowed(body.args[1], own, parser)) and body.changed(body.args[0], inner)
        inside = [part for part in body.args if not own.isdisjoint(part.free)]
        if body.meaning not in ("and", "or") or not 0 < len(inside) < len(body.args):
            return None
        rest = self._narrowed(inside[0], own, parser) if len(inside) == 1 else None
        rest = rest or self._around(body.changed(*inside) if inside[1:] else inside[0])
        return body.changed(*(part for part in body.args if part not in inside), rest)

    def over(self, body: Node, parser: Arithmetic) -> Node:
        """A range that varies may be empty, and would then take any other clause with it."""
        self._check(body, parser.indices)
        own = self.heads.difference(parser.indices)
        varies = own and any(c.free - own - {"p"} for c in self.conditions)
        if varies and not self.is_opening and (node := self._narrowed(body, own, parser)):
            if any(own.isdisjoint(condition.free) for condition in self.conditions):
                raise self.span.error(REACH)
            return node
        return self._around(body)


def _shared(this: Node, word: str, following: Node, indices: Collection[str]) -> tuple[Node, Node]:
    """Two conditions with a word between them. In `i, j >= 1` and `0 <= i, j < 5`, both variables have the bounds."""
    if this.meaning in ("==", "== one of") and following.kind == "name":
        raise following.span.error("a list has only numbers: for a further case, write as in 'k = 0 or k = n'")
    if word not in (",", "and") or not following.args or following.args[0].kind != "name":
        return this, following
    variable, *bounds = following.args
    unclear = following.span.error("cannot tell if this holds for the variable before it too: give each its own range")
    if this.kind == "name" and variable.name != this.name:
        is_lower = following.meaning in (">", ">=") and not bounds[0].free - {"p"}
        if is_lower and (word == "," or (following.meaning == ">=" and bounds[0].is_number(0))):
            return following.changed(this, *bounds), following
        if word == "," or is_lower or following.meaning not in ("<", "<=", "==", "== one of"):
            raise unclear
    is_chain = word == "," and this.meaning in ("<", "<=") and following.meaning in ("<", "<=")
    if (
        is_chain
        and not this.args[0].free - {"p"}
        and this.args[1].kind == "name"
        and this.args[1].name != variable.name
    ):
        if not {this.args[1].name, variable.name}.isdisjoint(indices):
            raise unclear
        first = operation("and", this.span, this, following.changed(this.args[1], *bounds))
        return first, operation("and", this.span, this.changed(this.args[0], variable), following)
    return this, following


def _check_dash(condition: Node) -> None:
    for found in re.finditer(r"(?<![\w^*/+-])(\d{1,9}) ?-+ ?(\d{1,9})(?![\w^*/(])", str(condition)):
        if int(found[1]) < int(found[2]):
            raise condition.span.error(f"'{found[0]}' could be a range or a difference: write a range as 4..7")


class Quantifiers(Comparisons):
    def _condition(self, is_universal: bool) -> list[Node]:
        s = self.scanner
        adjective = s.phrase(r"(odd|even|positive|non-?negative)\b")
        is_integer = s.phrase(r"integers?\b")
        cases = [item := self.statement()]
        while is_universal and item.kind != "name" and not has_term(item) and s.accept("or"):
            cases.append(self.statement())
            if head(cases[-1]) != head(item) or s.peek().text == "and":
                raise cases[-1].span.error(_REACH_OF_OR)
        check_moduli(cases)
        item = operation("or", s.since(item.span.start), *cases) if cases[1:] else item
        name, word = Node("name", item.span, name=head(item)), adjective[1].lower() if adjective else ""
        if word in ("odd", "even"):
            said = [operation(word, item.span, name)]
        else:
            said = [operation(">=", item.span, name, number(word == "positive", item.span))] * bool(word)
        is_bounded = word not in ("", "odd", "even") or item.meaning in (">", ">=", "and", "== one of")
        if is_integer and not is_bounded and name.name not in self.indices:
            raise item.span.error("a variable ranges over the integers from some point on: give it, as in k >= 0")
        is_shared = item.kind == "name" and re.match(
            r"\s*(?:,|and\b)\s*[a-z]\s*(?:$|[,.:>)]|such)", s.text[s.position :]
        )
        if (adjective or is_integer) and (is_shared or not name.name):
            raise item.span.error("cannot tell which variables this word describes: give each its own condition")
        return said if said and item.kind == "name" else [*said, item]

    def _has_body(self) -> bool:
        """Whether a comma, a colon or "such that" still comes, outside any brackets."""
        s, depth = self.scanner, 0
        for found in re.finditer(r'"[^"]*"|[(){},:]|\b(?:such|we|for|if|iff)\b|=>', s.text[s.position :]):
            depth += (found[0] in "({") - (found[0] in ")}")
            if depth < 0 or (not depth and found[0][0] not in '")}'):
                return found[0] in (",", ":", "such", "we")
        return False

    def _further(self, is_opening: bool, is_universal: bool) -> list[Node]:
        """The next condition, if there is one. An opener's list ends at the last comma that a statement follows."""
        s = self.scanner
        if not is_opening and (ARROW_OR_THEN.match(s.text, s.position) or s.phrase(rf",\s*(?:{_QUANTIFIER}|or\b)")):
            return []
        if (is_universal or not is_opening) and s.phrase(r"such\s+that\b|with\b"):
            return self._condition(is_universal)
        if not s.phrase(r",(?:\s*and\b)?|and\b") or (
            is_opening and s.peek().text in ("if", "not", "for", "there", "we")
        ):
            return []
        if is_opening and not self._has_body():
            return []
        more = self._condition(is_universal and not is_opening)
        is_last = not re.match(r"\s*(?:[,:]|(?:and|we|such|with)\b)", s.text[s.position :])
        return [] if is_opening and (is_last or has_term(more[-1])) else more

    def _conditions(self, is_opening: bool, is_universal: bool) -> list[Node]:
        s, items = self.scanner, self._condition(is_universal)
        words = [""] * len(items)  # that stands before each
        while (before := s.position) and (more := self._further(is_opening, is_universal)):
            word = re.match(r"\s*(?:,\s*(?=and\b))?(,|\w+)", s.text[before:])
            if items[-1].meaning in ("==", "== one of") and self.is_constant(more[0]):  # as in "d = 0, 2 and 4"
                subject, values, *modulus = items[-1].args
                if modulus:
                    raise more[0].span.error("put the modulus after the last of the values")
                listed = Node("list", subject.span, *(values.args if values.kind == "list" else [values]), *more)
                items[-1] = operation("== one of", s.since(subject.span.start), subject, listed)
            else:
                items += more
                words += [word[1].lower() if word else "", *[""] * len(more[1:])]
        s.position = before
        for item in items:
            if has_term(item):
                raise item.span.error("a quantifier's condition has no terms: put its statement in brackets")
            _check_dash(item)
            if item.meaning.startswith("==") and item.args[2:] and head(item) not in self.indices:
                raise item.span.error("cannot tell what this modulus is for: put it before 'for', or write ≡ here")
        said = [item for item in items if item.kind != "name"]
        if said[1:] and (mixed := [x for x in said if x.meaning == "or" and not self.is_bracketed(x)]):
            raise mixed[0].span.error(_REACH_OF_OR)
        check_cases(items)
        check_moduli(items)
        for i in reversed(range(1, len(items))):
            items[i - 1 : i + 1] = _shared(items[i - 1], words[i], items[i], self.indices)
        return items

    def quantifier(self, is_opening: bool) -> Quantifier | None:
        s = self.scanner
        start = s.position
        if s.peek().text not in ("for", "where", "with", "there", ",", "("):
            return None
        if not is_opening and (bare := s.phrase(rf",(?={BARE_RANGE}[.,]?\s*$)|\((?={BARE_RANGE}\)\s*\.?\s*$)")):
            quantifier = Quantifier("for", s.since(start), self._conditions(False, True))
            s.accept(")" * ("(" in bare[0]) or ",")
            return quantifier
        if is_opening and (found := s.phrase(_EXISTENCE)):
            kind = "no" if found[1] else "some"
        elif found := s.phrase(rf"(?=for\b)(?:{_QUANTIFIER})" if is_opening else rf",?\s*(?:{_QUANTIFIER})"):
            kind = {"every": "all", "each": "all"}.get(word := (found[1] or "for").lower(), word)
            kind = "some" if kind == "for" and start == self.end_of_form else kind
        else:
            return None
        if s.phrase(r"(?:odd\s+)?primes?\b|p\s*(?:>|is\b)"):
            raise s.error("p is the prime of the modulus: to try many, use christol survey --claim --primes", start)
        span = s.since(start)
        quantifier = Quantifier(kind, span, self._conditions(is_opening, kind in ("all", "for")), is_opening)
        if kind == "some" and not found[1] and not is_opening and not quantifier.heads.isdisjoint(self.indices):
            raise span.error(WHICH)
        if is_opening and not s.phrase(r"[,:]\s*(?:we\s+have\b(?:\s+that\b)?)?|we\s+have\b|such\s+that\b|with\b"):
            raise s.unexpected("a comma or 'such that' after the quantifier")
        return quantifier

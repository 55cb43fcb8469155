"""Tokens on demand, so that the parser can also look for whole phrases of English."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from christol.errors import InputError
from christol.reading.text.dialects import FUNCTIONS, TRANSCENDENTAL
from christol.reading.text.spelling import GREEK
from christol.reading.text.tree import Span

_KEYWORDS = frozenset("where with and for is if in of to satisfies also when as the".split())
_WORDS = _KEYWORDS | FUNCTIONS
INFINITY = frozenset(("oo", "inf", "infinity"))
_USUAL_VARIABLES = frozenset("xyzuvwt")

_TOKEN = re.compile(
    r"""\s*(?:
      (?P<number>\d+(?:\.\d+)?)
    | (?P<reference>A\d{6}(?!\d))
    | (?P<word>(?:[a-z]+_(?:number|root|reversion)|Series_Reversion)\b|[A-Za-z]+?(?=A\d{6})|[A-Za-z]+)
    | (?P<sign>\.{3,}|\.\.|<=|>=|==|:=|->|//|\\[a-zA-Z]{2,}|\\[{}]|\S)
    | (?P<end>$))""",
    re.VERBOSE,
)
_SUBSCRIPT = re.compile(r"(\d+)|_(\d+)|_\{(\d+)\}")


class Token(NamedTuple):
    kind: str  # number, reference, name, function, keyword, sign or end
    text: str
    start: int
    end: int


class Scanner:
    def __init__(self, text: str, names: Collection[str] = ()) -> None:
        """`names` are variables that are known beforehand, and so never split into letters."""
        self.text = text
        self.position = 0
        self.names = names
        self._known = sorted(names, key=len, reverse=True)
        words = set(re.findall(r"(?<![A-Za-z.\\])[A-Za-z]+", text))
        self._alone = {word for word in words if len(word) == 1}
        short = (word for word in words if len(word) <= 3 and word.lower() not in _WORDS)
        self._shared = {c for c, count in Counter(c for word in short for c in set(word)).items() if count > 1}
        self._sequences = set(re.findall(r"\b([A-Za-z])(?:_\{?|\()n\b", text)) if "_" in text else set()
        self._cached: tuple[int, Token] | None = None

    def peek(self) -> Token:
        if self._cached is None or self._cached[0] != self.position:
            self._cached = self.position, self._scan()
        return self._cached[1]

    def take(self) -> Token:
        token = self.peek()
        self.position = token.end
        return token

    def accept(self, *texts: str) -> str | None:
        return self.take().text if self.peek().text in texts else None

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.unexpected(f"'{text}'")

    def phrase(self, pattern: str) -> re.Match[str] | None:
        """Take a phrase, in any case, if it comes next."""
        found = re.compile(rf"\s*(?i:{pattern})").match(self.text, self.position)
        if found:
            self.position = found.end()
        return found

    def error(self, message: str, at: int | None = None) -> InputError:
        place = self.peek().start if at is None else at
        return Span(self.text, place, place).error(message)

    def since(self, start: int) -> Span:
        return Span(self.text, start, self.position)

    def unexpected(self, wanted: str) -> InputError:
        token = self.peek()
        if token.kind == "end":
            return self.error(f"syntax error: the formula ends where {wanted} should follow")
        if "\n" in self.text[self.position : token.start] and token.text not in ")]}":
            return self.error("a new line starts here: give one formula, or end the line before with its operator")
        if token.text in ("#", "%"):
            return self.error(
                f"syntax error: if {token.text} starts a comment, remove that, since it could be a formula"
            )
        if token.kind == "name" and len(token.text) > 1:
            return self.error(f"the word '{token.text[:40]}' is not part of any notation that christol knows")
        return self.error(f"syntax error: expected {wanted}, but found {token.text[:40]!r}")

    def _scan(self) -> Token:
        found = _TOKEN.match(self.text, self.position)
        assert found and found.lastgroup
        kind = found.lastgroup
        start, end = found.span(kind)
        if kind != "word":
            return Token(kind, found[kind][1] if found[kind] in ("\\{", "\\}") else found[kind], start, end)
        for name in self._known:
            if re.match(rf"{re.escape(name)}\b", self.text[start : start + len(name) + 1]):
                return Token("name", name, start, start + len(name))
        word = found[kind]
        lower = word.lower()
        if lower in FUNCTIONS or lower in TRANSCENDENTAL:
            if lower != "if" and (len(word) > 2 or self.text[end : end + 2].lstrip()[:1] in "([_"):
                return Token("function", word, start, end)
        if lower in _KEYWORDS:
            return Token("keyword", lower, start, end)
        if len(word) > 1 and self._is_product(word, self.text[end : end + 1]):
            return Token("name", word[0], start, start + 1)
        ends_exponent = self.text[start - 1 : start] == "^" and re.match(r"\d+\^", self.text[end : end + 4])  # 2^n3^k
        is_term = word in self._sequences and self.text[end : end + 1] == "_"  # a_0 beside a_n
        if not (ends_exponent or is_term) and (subscript := _SUBSCRIPT.match(self.text, end)):
            return Token("name", word + subscript[subscript.lastindex or 0], start, subscript.end())
        return Token("name", word, start, end)

    def _is_product(self, word: str, following: str) -> bool:
        """Whether a run of letters is a product, such as xyz or xA(x), rather than one name."""
        if word.lower() in GREEK or word.lower() in INFINITY:
            return False
        if following in ("(", "[") and word[1:] in ("sqrt", "Sqrt", "binomial", "c", "C"):
            return True
        if self._alone.issuperset(word):
            return True
        usual = self._alone | _USUAL_VARIABLES | (self._shared if len(word) <= 3 else set())
        return len(set(word)) == len(word) and usual.issuperset(word)

"""The tokens of a claim: those of a formula, with the signs and the words of logic."""

from __future__ import annotations

import re
from collections.abc import Collection

from christol.errors import InputError, LimitExceeded
from christol.reading.text.scanner import Scanner, Token
from christol.reading.text.spelling import MAX_LENGTH, plain_signs

MAX_SYMBOLS = 10_000
COUNTS = ("count", "runs", "length", "digitsum", "blocks")
_FUNCTIONS = frozenset("min max floor ceil ceiling binomial binom sum add legendre valuation".split())
_WORDS = frozenset("all and any are for has if iff in is mod no not odd of or the to we".split())

_SPELLINGS = (
    (r"&&|∧|\\(?:land|wedge)\b", " and "),
    (r"\|\||∨|\\(?:lor|vee)\b", " or "),
    (r"¬|\\(?:lnot|neg)\b", " not "),
    (r"\\not\s*\\equiv", "≢"),
    (r"\\not\s*\\mid|\\nmid(?![a-z])", "∤"),
    (r"\\not\s*=|\\neq?(?![a-z])|≠", " != "),
    (r"\\not\s*\\in(?![a-z])|\\notin(?![a-z])|∉", " not in "),
    (r"\\equiv", "≡"),
    (r"\\mid(?![a-z])|∣", "|"),
    (r"\\in(?![a-z])|∈", " in "),
    (r"[⇔⟺↔]|\\(?:iff|(?:Long|L)eftrightarrow|Longleftrightarrow)\b", " <=> "),
    (r"[⇒⟹]|\\(?:implies|Rightarrow|Longrightarrow)\b", " => "),
    (r"∀|\\forall(?![a-z])", " for all "),
    (r"∃|\\exists(?![a-z])", " there is "),
    (r"\\b?mod(?![a-z])", " mod "),
    (r"\\(m(?:in|ax))(?![a-z])", r" \1"),
    (r"\\pm(?![a-z])|\+/-", "±"),
    (r"ν|\\nu(?![a-z])", " v"),
)
_QUOTED = re.compile(r"""(["“”][^"“”]*["“”]|['‘’][^'‘’]*['‘’])""")
_TOKEN = re.compile(
    r"""\s*(?:
      (?P<text>"[^"]*")
    | (?P<number>[0-9]+)
    | (?P<reference>A[0-9]{6}(?![0-9]))
    | (?P<word>[A-Za-z][A-Za-z0-9]*)
    | (?P<sign>\.{3}|\.\.|<=>|=>|->|[=!<>]=|\\[a-zA-Z]{2,}|\\[{}]|\S)
    | (?P<end>$))""",
    re.VERBOSE,
)
_SAME = {"\\{": "{", "\\}": "}", "->": "=>", "modulo": "mod"}


def _plain(text: str) -> str:
    for pattern, replacement in _SPELLINGS if re.search(r"[^ -~]|[\\&|/]", text) else ():
        text = re.sub(pattern, replacement, text)
    return plain_signs(text)


def spelled(text: str) -> str:
    r"""The claim in plain signs. What stands in quotes is left as it is.

    >>> " ".join(spelled(r"$3 \mid a_{n} \iff n² ≥ 4$").split())
    '3 | a_{n} <=> n^(2) >= 4'
    """
    if len(text) > MAX_LENGTH:
        raise LimitExceeded(f"a claim may have at most {MAX_LENGTH:,} characters")
    if re.search(r"\\(?:tag|label)\b", text):
        raise InputError("a claim has no label: remove \\tag or \\label")
    pieces = _QUOTED.split(text)
    text = "".join(f'"{piece[1:-1]}"' if i % 2 else _plain(piece) for i, piece in enumerate(pieces))
    if len(_TOKEN.findall(text)) > MAX_SYMBOLS:
        raise LimitExceeded(f"a claim may have at most {MAX_SYMBOLS:,} symbols")
    return text


def is_reserved(name: str) -> bool:
    return name.lower() in (*COUNTS, *_FUNCTIONS, *_WORDS) or name in ("a", "p", "v", "s")


class ClaimScanner(Scanner):
    """A `function` is a sequence or a built-in, a `name` an index or a variable, and a `keyword` any other word."""

    def __init__(self, text: str, indices: Collection[str], sequences: Collection[str]) -> None:
        super().__init__(text, indices)
        self._sequences = set(sequences)
        self._letters = {*self._alone, *indices, "p"} - {"a", *sequences}

    def is_sequence(self, token: Token) -> bool:
        return token.kind == "reference" or token.text in ("a", *self._sequences)

    def unexpected(self, wanted: str) -> InputError:
        token = self.peek()
        if token.kind == "keyword" and token.text not in _WORDS:
            return self.error(f"the word '{token.text[:40]}' has no meaning at this place of a claim")
        found = "the claim ends" if token.kind == "end" else f"found {token.text[:40]!r}"
        return self.error(f"syntax error in the claim: expected {wanted}, but {found}")

    def _scan(self) -> Token:
        found = _TOKEN.match(self.text, self.position)
        assert found and found.lastgroup
        kind = found.lastgroup
        word, (start, end) = found[kind], found.span(kind)
        if kind != "word":
            return Token(kind, _SAME.get(word, word), start, end)
        if word == "a" or word in self._sequences or word in COUNTS:
            return Token("function", word, start, end)
        if word in self.names:
            return Token("name", word, start, end)
        if word.lower() in _FUNCTIONS or (word in ("v", "nu", "s") and self.text[end : end + 1] == "_"):
            return Token("function", word.lower(), start, end)
        if len(word) == 1 or (len(word) <= 3 and word.lower() not in _WORDS and self._letters.issuperset(word)):
            return Token("name", word[0], start, start + 1)
        return Token("keyword", _SAME.get(word.lower(), word.lower()), start, end)

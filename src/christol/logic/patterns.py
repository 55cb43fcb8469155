"""The numbers whose digits match a regular expression, by Glushkov's construction on the reversed pattern.

pattern = { item } { "|" { item } }
item    = ( digit | "." | "[" digits "]" | "(" pattern ")" ) [ "*" | "+" | "?" | "{3}" ]

Digits stand most significant first and unpadded, so 0 is the empty word. Digits above 9 are letters.
"""

from __future__ import annotations

import re
from functools import reduce
from string import ascii_lowercase, digits
from typing import NamedTuple

from christol.automata.algebra import minimised
from christol.automata.dfao import Dfao, explore
from christol.errors import InputError, LimitExceeded
from christol.reading.text.tree import Span

SYMBOLS = digits + ascii_lowercase

_MAX_PLACES, _MAX_DEPTH, _MAX_TRANSITIONS = 1000, 30, 2 * 10**6
_REPEAT = re.compile(r"[*+?]|\{([0-9]{1,4})(,([0-9]{0,4}))?\}")
_CLASS = re.compile(r"\[(\^?)((?:[0-9a-z](?:-[0-9a-z])?)+)\]")


class _Piece(NamedTuple):
    has_empty: bool
    firsts: frozenset[int]  # the places at which a match can start
    lasts: frozenset[int]


_EMPTY = _Piece(True, frozenset(), frozenset())


class _Places:
    """Each digit or class in the pattern is a place."""

    def __init__(self, text: str, base: int) -> None:
        self._text, self._base, self._at = text, base, 0
        self.allowed: list[frozenset[int]] = []
        self.before: list[set[int]] = []
        self.whole = self._pattern(0)
        if self._at < len(text):
            raise self._error("this closes no bracket")

    def _error(self, message: str) -> InputError:
        return Span(self._text, self._at, self._at).error(f"in the pattern, {message}")

    def _link(self, left: _Piece, right: _Piece) -> None:
        for place in right.firsts:
            self.before[place] |= left.lasts

    def _then(self, left: _Piece, right: _Piece) -> _Piece:
        self._link(left, right)
        firsts = left.firsts | right.firsts if left.has_empty else left.firsts
        lasts = left.lasts | right.lasts if right.has_empty else right.lasts
        return _Piece(left.has_empty and right.has_empty, firsts, lasts)

    def _pattern(self, depth: int) -> _Piece:
        if depth > _MAX_DEPTH:
            raise LimitExceeded(f"a pattern may be nested at most {_MAX_DEPTH} deep")
        piece = _EMPTY
        choices = []
        while (sign := self._text[self._at : self._at + 1]) not in ("", ")"):
            if sign == "|":
                choices.append(piece)
                piece, self._at = _EMPTY, self._at + 1
            else:
                piece = self._then(piece, self._item(depth))
        return reduce(lambda x, y: _Piece(x[0] or y[0], x[1] | y[1], x[2] | y[2]), choices, piece)

    def _item(self, depth: int) -> _Piece:
        start, piece = self._at, self._atom(depth)
        if not (found := _REPEAT.match(self._text, self._at)):
            return piece
        least, most = {"*": (0, None), "+": (1, None), "?": (0, 1)}.get(found[0]) or (
            int(found[1]),
            int(found[3] or found[1]) if found[3] != "" else None,
        )
        if most is not None and most < max(least, 1):
            raise self._error("these counts allow no repetition")
        copies = [piece]
        while len(copies) < (most or least):
            self._at = start
            copies.append(self._atom(depth))
        if most is None:
            self._link(copies[-1], copies[-1])
        self._at = found.end()
        return reduce(self._then, (c._replace(has_empty=c.has_empty or i >= least) for i, c in enumerate(copies)))

    def _digit(self, symbol: str) -> int:
        if (digit := SYMBOLS.find(symbol)) < 0:
            raise self._error("a digit, '.', a class such as [0-2], or a bracket must stand here")
        if digit >= self._base:
            raise self._error(f"{symbol} is not a digit in base {self._base}")
        return digit

    def _atom(self, depth: int) -> _Piece:
        sign, end = self._text[self._at], self._at + 1
        self.allowed.append(frozenset())
        self.before.append(set())
        if (place := len(self.allowed) - 1) >= _MAX_PLACES:
            raise LimitExceeded(f"a pattern may have at most {_MAX_PLACES:,} parts, with its repetitions written out")
        if sign == "(":
            self._at += 1
            piece = self._pattern(depth + 1)
            if self._at == len(self._text):
                raise self._error("a bracket is not closed")
            self._at += 1
            return piece
        allowed = set(range(self._base)) if sign == "." else set()
        if found := _CLASS.match(self._text, self._at):
            for low, high in re.findall(r"(\w)(?:-(\w))?", found[2]):
                if high and high < low:
                    raise self._error("a range of digits must rise")
                allowed.update(range(self._digit(low), self._digit(high or low) + 1))
            allowed, end = set(range(self._base)) - allowed if found[1] else allowed, found.end()
        elif sign != ".":
            allowed = {self._digit(sign)}
        self.allowed[place], self._at = frozenset(allowed), end
        return _Piece(False, frozenset([place]), frozenset([place]))


def acceptor(pattern: str, base: int) -> Dfao:
    """It reads the low digits first. A state is its verdict at the last digit other than 0, and the next places.

    >>> a = acceptor("1+0?", 2)
    >>> [n for n in range(16) if a.value([n])]
    [1, 2, 3, 6, 7, 14, 15]
    """
    places = _Places(pattern, base)

    def step(d: int, verdict: bool, coming: frozenset[int]) -> tuple[bool, frozenset[int]]:
        taken = [place for place in coming if d in places.allowed[place]]
        verdict = not places.whole.firsts.isdisjoint(taken) if d else verdict
        return verdict, frozenset().union(*(places.before[place] for place in taken))

    start = places.whole.has_empty, places.whole.lasts
    a, _ = explore(start, lambda s: (step(d, *s) for d in range(base)), lambda s: s[0], base, 1, _MAX_TRANSITIONS)
    return minimised(a)

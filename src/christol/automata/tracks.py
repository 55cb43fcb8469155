"""Automata that read named numbers side by side, low digits first, and the ways to add or remove a number.

A *marker* is a number that is a power of the base, so its digits are zeros and one 1. Beside a marker J, the digits
of i·J are those of i, delayed until that 1.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from christol.automata import graphs
from christol.automata.algebra import combined, determinised, minimised
from christol.automata.dfao import Dfao, Values
from christol.automata.reindexing import digit_of_letters
from christol.errors import LimitExceeded
from christol.support import budget

_MAX_LETTERS = 2**22
_WORTH_MINIMISING = 10**6  # transitions


class Tracked(NamedTuple):
    names: tuple[str, ...]
    a: Dfao

    def mapped(self, function: Callable[[Values], NDArray[Any]]) -> Tracked:
        return Tracked(self.names, self.a.with_outputs(function(self.a.outputs)))

    def each(self, function: Callable[[int], int]) -> Tracked:
        """With a function of Python's integers, which is called once for each output."""
        values, places = np.unique(self.a.outputs, return_inverse=True)
        return self.mapped(lambda _: np.array(list(map(function, values.tolist())), np.int64)[places])


def tidied(t: Tracked) -> Tracked:
    return Tracked(t.names, minimised(t.a)) if t.a.transitions.size < _WORTH_MINIMISING else t


def fixed(base: int, value: int) -> Tracked:
    """It reads no number."""
    return Tracked((), Dfao(base, np.zeros((1, 1), np.int32), np.array([value], np.int64), 0))


def check_letters(base: int, count: int) -> None:
    if base**count > max(_MAX_LETTERS, base):
        raise LimitExceeded(
            f"the claim ties {count} numbers together, and an automaton on them would have {base}^{count} letters: "
            f"the limit is {_MAX_LETTERS:,}"
        )


def widened(t: Tracked, names: Sequence[str]) -> Dfao:
    """The automaton that reads these numbers in this order, and ignores the new ones."""
    base, arity = t.a.base, len(names)
    if tuple(names) == t.names:
        return t.a
    check_letters(base, arity)
    budget.claim(4 * len(t.a) * base**arity, "an automaton on several numbers")
    letters = np.zeros(base**arity, np.int32)
    for name in t.names:
        letters = letters * np.int32(base) + digit_of_letters(base, arity, names.index(name))
    return Dfao(base, np.ascontiguousarray(t.a.transitions[:, letters]), t.a.outputs, arity)


def joined(function: Callable[[int, int], int], x: Tracked, y: Tracked) -> Tracked:
    if not x.names and not y.names:
        return y.each(lambda value: function(x.a.outputs.item(0), value))
    names = tuple(dict.fromkeys(x.names + y.names))
    return tidied(Tracked(names, combined(widened(x, names), widened(y, names), function)))


def _with_last(t: Tracked, name: str) -> tuple[tuple[str, ...], NDArray[np.int32]]:
    """The other names, and the table as [state, their letter, the digit of this one]."""
    others = tuple(other for other in t.names if other != name)
    return others, widened(t, (*others, name)).transitions.reshape(len(t.a), -1, t.a.base)


def projected(t: Tracked, name: str) -> Tracked:
    """The largest output over all values of one number, which may have more digits than the others."""
    if name not in t.names:
        return t
    others, table = _with_last(t, name)
    outputs = t.a.outputs
    while not np.array_equal(outputs, longer := np.maximum(outputs, outputs[table[:, 0]].max(axis=1))):
        budget.tick("digits", len(outputs))
        outputs = longer
    a = minimised(Dfao(t.a.base, table.reshape(len(table), -1), outputs, t.a.arity))
    return Tracked(others, minimised(determinised(a, a.base, np.zeros(1, np.int32), len(others))))


def delayed(t: Tracked, marker: str) -> Tracked:
    """From f(i), the automaton that reads i·J and the marker J, and outputs f(i)."""
    base, rows = t.a.base, t.a.transitions + np.int32(1)
    check_letters(base, t.a.arity + 1)
    budget.claim(8 * base * rows.size, "an automaton on several numbers")
    table = np.repeat(np.vstack([rows[0], rows]), base, axis=1)
    table[0, ::base] = 0
    return Tracked((*t.names, marker), Dfao(base, table, np.r_[t.a.outputs[0], t.a.outputs], t.a.arity + 1))


def hastened(t: Tracked, marker: str) -> Tracked:
    """From f(i·J, J), the largest output over all markers J, as a function of i. All other numbers are such i."""
    others, table = _with_last(t, marker)
    count, outputs = len(table), t.a.outputs
    waiting = graphs.reach(np.ascontiguousarray(table[:, 0, :1]), np.arange(count) == 0)
    both = np.vstack([table[:, :, 1], table[:, :, 0]]) + np.int32(count)
    a = Dfao(t.a.base, both, np.r_[outputs[table[:, 0, 1]], outputs], len(others))
    return Tracked(others, minimised(determinised(a, 1, np.flatnonzero(waiting).astype(np.int32), len(others))))

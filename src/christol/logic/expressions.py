"""A regular expression for the digits of the accepted n, by eliminating states.

Digits stand most significant first and unpadded, so 0 is the empty word. Digits above 9 are letters.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from christol.automata import graphs
from christol.automata.algebra import in_order, minimised, product
from christol.automata.dfao import Dfao
from christol.logic.patterns import SYMBOLS
from christol.support import budget

MAX_STATES = 24
MAX_LENGTH = 120


class _Pattern(NamedTuple):
    text: str
    level: int  # 0 a union, 1 a sequence, 2 an atom

    def at(self, level: int) -> str:
        return self.text if self.level >= level else f"({self.text})"


_EMPTY_WORD = _Pattern("", 2)


def _digit_class(letters: list[int]) -> _Pattern:
    runs = np.split(letters, np.flatnonzero((np.diff(letters) > 1) | (np.array(letters[1:]) == 10)) + 1)
    spelled = ("".join(SYMBOLS[d] for d in run) for run in runs)
    text = "".join(run if len(run) < 4 else f"{run[0]}-{run[-1]}" for run in spelled)
    return _Pattern(text if len(letters) == 1 else f"[{text}]", 2)


def _union(a: _Pattern | None, b: _Pattern) -> _Pattern:
    if a is None or a == b:
        return b
    if a.text and b.text:
        return _Pattern(f"{a.text}|{b.text}", 0)
    return _Pattern((a if a.text else b).at(2) + "?", 1)


def _through(before: _Pattern, loop: _Pattern | None, after: _Pattern) -> _Pattern:
    parts = [part for part in (before, loop and _Pattern(loop.at(2) + "*", 1), after) if part and part.text]
    if len(parts) < 2:
        return parts[0] if parts else _EMPTY_WORD
    return _Pattern("".join(part.at(1) for part in parts), 1)


def _unpadded(acceptor: Dfao) -> Dfao:
    """It accepts no word whose highest digit is 0."""
    if acceptor.order == "lsd":
        is_last_zero = np.array([[1] + [0] * (acceptor.base - 1)] * 2, np.int32)
        return minimised(product(acceptor, Dfao(acceptor.base, is_last_zero, np.array([1, 0])), np.minimum))
    rows, dead = acceptor.transitions + 1, len(acceptor) + 1
    table = np.vstack([[dead, *rows[0, 1:]], rows, np.full(acceptor.base, dead)]).astype(np.int32)
    return minimised(Dfao(acceptor.base, table, np.r_[acceptor.outputs[0], acceptor.outputs, 0], order="msd"))


def _eliminated(acceptor: Dfao, max_length: int) -> str | None:
    a, direction = _unpadded(acceptor), 1 if acceptor.order == "msd" else -1
    alive = set(np.flatnonzero(graphs.coreach(a.transitions, a.outputs == 1)).tolist())
    first, last = -1, -2
    edges = {(first, 0): _EMPTY_WORD, **{(s, last): _EMPTY_WORD for s in alive if a.outputs[s]}}
    for s in alive:
        for t in alive.intersection(a.transitions[s].tolist()):
            edges[s, t] = _digit_class(np.flatnonzero(a.transitions[s] == t).tolist())
    while alive:
        s = min(alive, key=lambda s: (sum(len(e.text) + 1 for ends, e in edges.items() if s in ends), -s))
        alive.remove(s)
        loop = edges.pop((s, s), None)
        entering = [(u, edges.pop((u, v))) for u, v in list(edges) if v == s]
        leaving = [(v, edges.pop((u, v))) for u, v in list(edges) if u == s]
        for u, before in entering:
            for v, after in leaving:
                left, right = (before, after)[::direction]
                edges[u, v] = _union(edges.get((u, v)), _through(left, loop, right))
                if len(edges[u, v].text) > max_length:
                    return None
    return edges[first, last].text if (first, last) in edges else None


def of_set(acceptor: Dfao, max_length: int = MAX_LENGTH) -> str | None:
    """From a minimal acceptor that reads lsd first, or from its reversal if that gives a shorter one.

    None if no short one was found, or no n is accepted.
    """
    if len(acceptor) > 8 * MAX_STATES or acceptor.base > len(SYMBOLS):
        return None
    both = (budget.attempt(lambda: in_order(acceptor, "msd"), MAX_STATES), acceptor)
    found = (_eliminated(a, max_length) for a in both if a is not None and len(a) <= MAX_STATES)
    return min((text for text in found if text is not None), key=len, default=None)

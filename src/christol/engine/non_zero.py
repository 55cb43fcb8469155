"""The least n at which a scheme is not 0, by linear algebra alone.

Let U_j be the module that the states after j digits span. Some n with given high digits and j low ones has a value
other than 0 exactly when U_j·w ≠ 0, where w is v times the matrices of the high digits. So the number of digits is
found first, and then each digit from the top.
"""

from __future__ import annotations

import numpy as np

from christol.automata.dfao import box_indices
from christol.engine.cartier import Residues
from christol.engine.closure import times
from christol.engine.scheme import Scheme
from christol.support import budget
from christol.support.integers import digits, from_digits

_SCAN = 4096  # indices that are tried in turn


def _generators(s: Scheme, rows: Residues) -> Residues:
    """At most as many rows as columns, with the same span. Each pivot has the least valuation that is left."""
    q, found = s.p**s.alpha, [rows[:0]]
    for level in (s.p**e for e in range(s.alpha)):
        while len(rows := rows[rows.any(axis=1)]) and (marks := rows % np.uint64(level * s.p) > 0).any():
            i, j = divmod(int(marks.argmax()), rows.shape[1])
            inverse = np.array([[pow(rows.item(i, j) // level, -1, q)]], np.uint64)
            found.append(times(s, inverse, rows[i : i + 1]))
            rows = (rows + np.uint64(q) - times(s, rows[:, j : j + 1] // np.uint64(level), found[-1])) % np.uint64(q)
    return np.vstack(found)


class _Search:
    def __init__(self, s: Scheme) -> None:
        self.s, self.rank = s, len(s.exponents)
        self._spans = [s.initial[None]]

    def _span(self, length: int) -> Residues:
        s, spans = self.s, self._spans
        while len(spans) <= length:
            budget.tick("digits", len(spans))
            wide = s.matrices.transpose(1, 0, 2).reshape(self.rank, -1)
            spans.append(_generators(s, times(s, spans[-1], wide).reshape(-1, self.rank)))
        return spans[length]

    def below(self, place: int, high: Residues, least: int) -> list[int] | None:
        """The least digits from a place down, the first of them at least `least`, that give a value other than 0."""
        s, chosen = self.s, []
        for length in range(place, -1, -1):
            columns = times(s, s.matrices[least:].reshape(-1, self.rank), high).reshape(-1, self.rank)
            if not len(hits := np.flatnonzero(times(s, columns, self._span(length).T).any(axis=1))):
                return None
            chosen.append(least + int(hits[0]))
            high, least = columns[hits[0], :, None], 0
        return chosen


def least_non_zero(s: Scheme, start: int = 0) -> int | None:
    """The least n ≥ start, for one index."""
    if not s.exponents:
        return None
    if start < 2**62 and len(hits := np.flatnonzero(s.values(box_indices(_SCAN, 1, start)))):
        return start + int(hits[0])
    search, low, highs = _Search(s), digits(start, s.p) or [0], [s.final[:, None]]
    for digit in reversed(low[1:]):
        highs.append(times(s, s.matrices[digit], highs[-1]))
    for place, high in enumerate(reversed(highs)):
        if (found := search.below(place, high, low[place] + bool(place))) is not None:
            return from_digits([*low[:place:-1], *found], s.p)
    # The sums U_j + U_(j+1) + ... grow with each term until they stop for good, so within the length of the module.
    for place in range(len(low), len(low) + sum(s.exponents)):
        if (found := search.below(place, highs[0], 1)) is not None:
            return from_digits(found, s.p)
    return None

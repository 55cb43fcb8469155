"""Residues mod a product of several prime powers.

The automata of the factors read different bases, so they cannot run side by side. A residue is
forbidden if it is forbidden mod one factor, and attained if a witness is found. The rest is undecided.
"""

from __future__ import annotations

from itertools import cycle, islice
from typing import Any

from numpy.typing import NDArray

from christol.automata.dfao import Values, box_indices
from christol.logic.members import Layers
from christol.sources.base import Source
from christol.sources.scope import Scope

SCANNED = 2**20  # indices that are tried in turn
_LEAPS = 300


def scan(source: Source, scope: Scope, count: int) -> tuple[NDArray[Any], Values]:
    """About `count` indices of the scope, and their terms."""
    arity = len(scope.about.indices)
    rows = box_indices(round(count ** (1 / arity)), arity, scope.start)
    rows = rows[rows[:, 1] <= rows[:, 0]] if scope.triangle else rows
    return rows, source.values(rows)


def leaping(source: Source, value: int, start: int) -> int | None:
    """The least witness, by moving to the next index that each factor allows, until all agree."""
    automata = [(part.automaton(), part.output(value)) for part in source.factors()]
    sets = [Layers(a, a.outputs == wanted) for a, wanted in automata]
    n, agreeing = start, 0
    for members in islice(cycle(sets), _LEAPS):
        if (following := next(members.rising(n), None)) is None:
            return None
        n, agreeing = following, agreeing + 1 if following == n else 1
        if agreeing == len(sets):
            return n
    return None

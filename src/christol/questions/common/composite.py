"""Residues mod a product of several prime powers.

The automata of the factors read different bases, so they cannot run side by side. A residue is
forbidden if it is forbidden mod one factor, and attained if a witness is found. The rest is undecided.
"""

from __future__ import annotations

from itertools import cycle, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from christol.automata.dfao import Values, box_indices
from christol.errors import Undecided
from christol.logic.members import Layers
from christol.objects.asking import Questions
from christol.questions.forbidden import Residues
from christol.sources.scope import Scope
from christol.support import budget

_SCANNED = 2**20  # indices that are tried in turn
_LEAPS = 300
_WORTH_LEAPING = 16  # residues


def _scan(source: Questions, scope: Scope, count: int) -> tuple[NDArray[Any], Values]:
    """About `count` indices of the scope, and their terms."""
    arity = len(scope.about.indices)
    rows = box_indices(round(count ** (1 / arity)), arity, scope.start)
    rows = rows[rows[:, 1] <= rows[:, 0]] if scope.triangle else rows
    return rows, source._values(rows)


def _leaping(source: Questions, value: int, start: int) -> int | None:
    """The least witness, by moving to the next index that each factor allows, until all agree."""
    automata = [(part._dfao(), part._output(value)) for part in source._factors()]
    sets = [Layers(a, a.outputs == wanted) for a, wanted in automata]
    n, agreeing = start, 0
    for members in islice(cycle(sets), _LEAPS):
        if (following := next(members.rising(n), None)) is None:
            return None
        n, agreeing = following, agreeing + 1 if following == n else 1
        if agreeing == len(sets):
            return n
    return None


def residues(source: Questions, scope: Scope, modulus: int) -> Residues:
    budget.claim(24 * modulus, f"a table of the residues mod {modulus:,}")
    parts = tuple(part._residues(scope) for part in source._factors())
    possible, seen = np.ones(modulus, bool), np.zeros(modulus, bool)
    for part in parts:
        possible.reshape(-1, part.modulus)[:] &= np.isin(np.arange(part.modulus), part.attained)
    for count in (2**10, 2**15, _SCANNED):
        if (possible > seen).any():
            seen[_scan(source, scope, count)[1]] = True
    missing = np.flatnonzero(possible > seen)
    for value in missing.tolist() if len(missing) <= _WORTH_LEAPING and len(scope.about.indices) == 1 else ():
        seen[value] = _leaping(source, value, scope.start) is not None
    return Residues(modulus, np.flatnonzero(seen), parts, np.flatnonzero(possible > seen))


def witness(source: Questions, value: int, scope: Scope, modulus: int) -> tuple[int, ...] | None:
    firsts = [part._witness(part._output(value), scope) for part in source._factors()]
    if None in firsts:
        return None
    arity = len(scope.about.indices)
    start = max(filter(None, firsts), default=(scope.start,) * arity)
    if source[start] == value:
        return start
    for count in (2**10, _SCANNED):
        rows, values = _scan(source, scope._replace(start=start[0]) if arity == 1 else scope, count)
        if len(hits := np.flatnonzero(values == value)):
            found = tuple(rows[hits[0]].tolist())
            if arity == 1 or scope.triangle or found[:-1] == start[:-1]:
                return found
            raise Undecided(f"{found} is a witness, but it is undecided whether it is the least one")
    if arity == 1 and (n := _leaping(source, value, start[0] + _SCANNED)) is not None:
        return (n,)
    raise Undecided(
        f"it is undecided whether {value} is attained mod {modulus}: it is attained mod each prime power in "
        "the modulus, but these are not independent, and no witness was found"
    )

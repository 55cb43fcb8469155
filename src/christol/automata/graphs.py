"""Reachability, strong components and cycles in a table of transitions."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from christol.automata.dfao import Mask, Table, Values
from christol.support import budget, native

_BLOCK = 1 << 20  # transitions handled at a time, to bound temporary arrays


def blocks(table: Table) -> list[slice]:
    step = max(1, _BLOCK // max(1, table.shape[1]))
    return [slice(first, first + step) for first in range(0, len(table), step)]


def image(table: Table, sources: Mask, letters: slice = slice(None)) -> Mask:
    """The states one letter after the sources."""
    found = np.zeros(len(table), bool)
    for rows in blocks(table):
        found[table[rows, letters][sources[rows]]] = True
    return found


def reach(table: Table, sources: Mask) -> Mask:
    """The sources and all that follows them."""
    found = np.zeros(len(table), bool)
    found[native.breadth_first(table, np.flatnonzero(sources).astype(np.int32), budget.native())] = True
    return found


def coreach(table: Table, targets: Mask) -> Mask:
    """The states from which a target can be reached."""
    found = targets.copy()
    while True:
        count = np.count_nonzero(found)
        for rows in reversed(blocks(table)):
            found[rows] |= found[table[rows]].any(axis=1)
        if np.count_nonzero(found) == count:
            return found
        budget.tick("states visited", int(count), len(table))


class Components(NamedTuple):
    """Strong components, numbered so that no edge leads to a higher number."""

    labels: Table  # of each state
    cyclic: Mask  # whether each state lies on a cycle
    closed: Mask  # whether no edge leaves each state's component


def components(table: Table) -> Components:
    labels = native.components(table, budget.native())
    cyclic, left = np.zeros(len(table), bool), np.zeros(len(table), bool)
    for rows in blocks(table):
        inside = labels[table[rows]] == labels[rows, None]
        cyclic[rows] = inside.any(axis=1)
        left[labels[rows][~inside.all(axis=1)]] = True
    return Components(labels, cyclic, ~left[labels])


def cycle_gcds(table: Table, labels: Table, weights: Table) -> tuple[Values, Values]:
    """A potential for each state, and for each component the gcd of the weights of its cycles.

    Within a component, every path weighs the difference of its ends' potentials, modulo that gcd.
    """
    potential = native.potentials(table, labels, weights, budget.native())
    gcds = np.zeros(int(labels.max()) + 1, np.int64)
    for rows in blocks(table):
        defects = potential[rows, None] + weights[rows] - potential[table[rows]]
        defects[labels[table[rows]] != labels[rows, None]] = 0
        np.gcd.at(gcds, labels[rows], np.gcd.reduce(defects, axis=1))
    return potential, gcds

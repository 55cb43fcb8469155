"""Which outputs occur: at all, from some index on, or only finitely often.

An index is a word that ends in a letter other than 0. Infinitely many of them reach a state exactly
when such a letter leads to it from a state that follows a cycle.
"""

from __future__ import annotations

import numpy as np

from christol.automata import graphs
from christol.automata.dfao import OUTSIDE, Dfao, Mask, Table, Values, distinct
from christol.automata.reindexing import digit_of_letters, from_index
from christol.support import budget
from christol.support.integers import digits

NOT_ZERO = slice(1, None)


def _final_states(table: Table, base: int, start: int) -> Mask:
    """The states of the n ≥ start: those with as many digits as `start`, and the longer ones."""
    anywhere = np.arange(len(table)) == 0
    at_least = anywhere
    for place, digit in enumerate(digits(start, base)):
        budget.tick("digits", place)
        at_least = graphs.image(table, at_least, slice(digit, digit + 1))
        at_least |= graphs.image(table, anywhere, slice(digit + 1, None))
        anywhere = graphs.image(table, anywhere)
    return at_least | graphs.image(table, graphs.reach(table, anywhere), NOT_ZERO)


def attained(a: Dfao, start: int = 0) -> Values:
    if start and a.arity == 1:
        values = a.outputs[_final_states(a.transitions, a.base, start)]
    else:
        values = from_index(a, start).outputs
    return distinct(values[values != OUTSIDE] if values.min(initial=0) == OUTSIDE else values)


def recurring(table: Table) -> Mask:
    """The states that infinitely many indices end in."""
    return graphs.image(table, graphs.reach(table, graphs.components(table).cyclic), NOT_ZERO)


def finitely_attained(a: Dfao, start: int = 0) -> dict[int, list[tuple[int, ...]]]:
    if a.arity > 1:
        a = from_index(a, start)
    table = a.transitions
    rare = ~np.isin(a.outputs, distinct(a.outputs[recurring(table)])) & (a.outputs != OUTSIDE)
    found: dict[int, list[tuple[int, ...]]] = {}
    if not rare.any():
        return found
    useful = graphs.coreach(table, rare[table[:, NOT_ZERO]].any(axis=1))  # no cycle passes through these
    columns = np.stack([digit_of_letters(a.base, a.arity, axis) for axis in range(a.arity)], 1).astype(object)
    states, indices = np.zeros(1, np.int32), np.zeros((1, a.arity), object)
    ends, place, count = [(states[rare[states]], indices[rare[states]])], 1, 0
    while len(states):
        budget.tick("indices", count := count + len(states))
        budget.claim(150 * count + 16 * len(states) * a.letters, "the list of all such indices")
        following = table[states]
        rows, letters = np.nonzero(useful[following] | rare[following])
        states, indices = following[rows, letters], indices[rows] + columns[letters] * place
        ending = rare[states] & (letters > 0)
        ends.append((states[ending], indices[ending]))
        states, indices, place = states[useful[states]], indices[useful[states]], place * a.base
    for states, indices in ends:
        for value, index in zip(a.outputs[states].tolist(), indices.tolist()):
            if min(index) >= start:
                found.setdefault(value, []).append(tuple(index))
    return {value: sorted(found[value]) for value in sorted(found)}


def new_at_each_power(seen: Values, p: int, alpha: int) -> dict[int, Values]:
    """From the residues attained mod p^α: for each p^e, the forbidden ones that no lower power implies.

    >>> new_at_each_power(np.array([0, 1, 2, 4, 5, 6, 8, 10, 12, 13, 14]), 2, 4)
    {4: array([3]), 16: array([9])}
    """
    found = {}
    for e in range(alpha, 0, -1):
        lower = distinct(seen % p ** (e - 1)) if e > 1 else np.zeros(1, np.int64)
        if len(seen) < p * len(lower):
            budget.claim(32 * p * len(lower), "the list of forbidden residues")
            lifts = (p ** (e - 1) * np.arange(p)[:, None] + lower).ravel()
            found[p**e] = lifts[~np.isin(lifts, seen, assume_unique=True)]
        seen = lower
    return dict(reversed(found.items()))

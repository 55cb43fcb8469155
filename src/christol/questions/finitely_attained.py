"""Which values occur only finitely often, and where.

They are those of no state that infinitely many indices end in. No cycle leads to them, so their paths can be listed.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from christol.automata import graphs
from christol.automata.dfao import OUTSIDE, Dfao, distinct
from christol.automata.outputs import NOT_ZERO, recurring
from christol.automata.reindexing import digit_of_letters, from_index
from christol.formats.phrases import listed, names, reduced, relation, shown_of
from christol.questions.common.answer import Answer
from christol.sources.base import Source
from christol.sources.indices import Index, returned
from christol.sources.scope import Scope
from christol.support import budget


def _rare(a: Dfao, start: int) -> dict[int, list[tuple[int, ...]]]:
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


def _sentence(scope: Scope, found: Mapping[int, list[Index]], full: bool) -> str:
    about = scope.about
    if not found:
        return f"Each value of {reduced(about)} with {scope} is attained infinitely often."
    lines = [(value, *listed(found[value], full)) for value in shown_of(list(found), full)]
    items = [f"{relation(about, str(value))} only at ${names(about)} = {shown}${rest}" for value, shown, rest in lines]
    items += [f"and {len(found) - len(items):,} more"] * (len(found) > len(items))
    count = "one value is" if len(found) == 1 else f"{len(found):,} values are"
    return f"For {scope}, exactly {count} attained only finitely often:\n" + ",\n".join(items) + "."


def ask(source: Source, *, start: int = 0, triangle: bool = False, full: bool = False) -> Answer:
    scope = source.scope(start, triangle)
    rare = _rare(scope.masked(source.automaton()), scope.start)
    found: dict[int, list[Any]] = {value: list(map(returned, indices)) for value, indices in rare.items()}
    return Answer(scope.about, found, lambda: _sentence(scope, found, full), finitely_attained=found)

"""Minimisation, product, reversal and the subset construction."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from christol.automata.dfao import OUTSIDE, Dfao, Order, Table, Values, distinct
from christol.errors import InputError, LimitExceeded
from christol.support import budget, native
from christol.support.integers import WORD_LIMIT


def _colours(a: Dfao) -> tuple[Values, Table]:
    palette = distinct(a.outputs)
    return palette, np.searchsorted(palette, a.outputs).astype(np.int32)


def trimmed(a: Dfao, start: int = 0) -> Dfao:
    """The states reachable from `start`, numbered breadth first with letters in rising order."""
    order = native.breadth_first(a.transitions, np.array([start], np.int32), budget.native())
    if len(order) == len(a) and (order[1:] > order[:-1]).all():
        return a
    number = np.zeros(len(a), np.int32)
    number[order] = np.arange(len(order))
    return replace(a, transitions=number[a.transitions[order]], outputs=a.outputs[order])


def minimised(a: Dfao) -> Dfao:
    """The unique least automaton with the same values, in the standard numbering."""
    classes = native.equivalence(a.transitions, _colours(a)[1], budget.native())
    first = np.flatnonzero(np.diff(np.maximum.accumulate(classes), prepend=-1))
    return trimmed(replace(a, transitions=classes[a.transitions[first]], outputs=a.outputs[first]))


def in_order(a: Dfao, order: Order) -> Dfao:
    """The same sequence, read in the given order. A reversal comes out minimal."""
    if a.order == order:
        return a
    a = trimmed(a)
    palette, colours = _colours(a)
    transitions, labels = native.reversal(a.transitions, colours, budget.native())
    return replace(a, transitions=transitions, outputs=palette[labels], order=order)


def product(a: Dfao, b: Dfao, combine: Callable[[Values, Values], NDArray[Any]]) -> Dfao:
    """Both automata at once, with outputs `combine(outputs of a, outputs of b)`."""
    if (a.base, a.arity) != (b.base, b.arity):
        raise InputError(
            f"one automaton reads {a.arity} index(es) in base {a.base}, the other {b.arity} in base {b.base}"
        )
    b = in_order(b, a.order)
    transitions, pairs = native.product(a.transitions, b.transitions, budget.native())
    outputs = combine(a.outputs[pairs[:, 0]], b.outputs[pairs[:, 1]])
    return replace(a, transitions=transitions, outputs=outputs.astype(np.int64))


def combined(a: Dfao, b: Dfao, function: Callable[[int, int], int]) -> Dfao:
    """The product, for a function of Python's integers. It is called once for each pair of outputs."""

    def outputs(left: Values, right: Values) -> Values:
        (xs, i), (ys, j) = (np.unique(side, return_inverse=True) for side in (left, right))
        pairs, places = np.unique(i * len(ys) + j, return_inverse=True)
        values = list(map(function, xs[pairs // len(ys)].tolist(), ys[pairs % len(ys)].tolist()))
        if any(abs(value) >= WORD_LIMIT and value != OUTSIDE for value in values):
            raise LimitExceeded("a value on the way is too large: the limit is 2^62")
        return np.array(values, np.int64)[places]

    return product(a, b, outputs)


def determinised(a: Dfao, choices: int, seeds: Table, arity: int) -> Dfao:
    """The largest output of any run from the seeds, where each letter has `choices` adjacent columns."""
    palette, colours = _colours(a)
    table, labels = native.subsets(np.ascontiguousarray(a.transitions), choices, colours, seeds, budget.native())
    return Dfao(a.base, table, palette[labels], arity)


def identical(a: Dfao, b: Dfao) -> bool:
    return (
        (a.base, a.arity, a.order) == (b.base, b.arity, b.order)
        and np.array_equal(a.outputs, b.outputs)
        and np.array_equal(a.transitions, b.transitions)
    )


def padding_fault(a: Dfao) -> str | None:
    """How padding with zeros changes a value, or None if it never does."""
    if a.order == "msd":
        classes = native.equivalence(a.transitions, _colours(a)[1], budget.native())
        return None if classes[a.transitions[0, 0]] == classes[0] else "a leading 0 changes some value"
    reached = native.breadth_first(a.transitions, np.zeros(1, np.int32), budget.native())
    changed = reached[a.outputs[a.transitions[reached, 0]] != a.outputs[reached]]
    return f"a further digit 0 changes the output of state {changed[0]}" if len(changed) else None

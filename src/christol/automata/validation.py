"""An automaton from a user or a file, checked before anything runs it."""

from __future__ import annotations

from typing import Any

import numpy as np

from christol.automata.algebra import padding_fault
from christol.automata.dfao import OUTSIDE, Dfao, Order
from christol.errors import InputError, counted
from christol.support.integers import WORD_LIMIT, integer


def whole_array(values: Any, dimensions: int, what: str) -> Any:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"the rows of {what} must all have one length") from None
    if array.ndim != dimensions or array.dtype.kind not in "iu":
        raise InputError(f"{what} must be a {'list' if dimensions == 1 else 'table'} of whole numbers below 2^62")
    return array


def checked(transitions: Any, outputs: Any, arity: int, order: Order, partial: bool = False) -> Dfao:
    table, labels = whole_array(transitions, 2, "the transitions"), whole_array(outputs, 1, "the outputs")
    states, letters = table.shape
    base = round(letters ** (1 / arity))
    if base < 2 or base**arity != letters:
        raise InputError(f"{letters} letters are not all the tuples of {arity} digit(s) in any base")
    if len(labels) != states or not states:
        raise InputError(f"the table has {counted(states, 'state')} and {counted(len(labels), 'output')}")
    if table.min() < 0 or table.max() >= states:
        state, letter = np.argwhere((table < 0) | (table >= states))[0]
        raise InputError(f"state {state} goes on letter {letter} to {table[state, letter]}, which is no state")
    defined = labels[labels != OUTSIDE] if partial else labels
    if len(defined) and max(int(defined.max()), -int(defined.min())) >= WORD_LIMIT:
        raise InputError("an output must be below 2^62")
    a = Dfao(base, np.array(table, np.int32, order="C"), np.array(labels, np.int64), arity, order)
    if fault := padding_fault(a):
        raise InputError(f"the automaton defines no sequence, because padding with zeros matters: {fault}")
    return a


def checked_output(value: Any, what: str = "an output") -> int:
    number = integer(value, what)
    if abs(number) >= WORD_LIMIT:
        raise InputError("an output must be below 2^62")
    return number

"""The automaton as a plain value: a table of transitions and an output for each state."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

from christol.errors import InputError, LimitExceeded
from christol.support import budget, native
from christol.support.integers import digits, word

Order = Literal["lsd", "msd"]
Table = NDArray[np.int32]
Values = NDArray[np.int64]
Mask = NDArray[np.bool_]
State = TypeVar("State", bound=Hashable)

OUTSIDE = -(2**63)  # the output at an index that a question leaves out


@dataclass(frozen=True, eq=False)
class Dfao:
    """A complete automaton whose initial state is 0, and whose value padding with zeros does not change.

    With several indices a letter is a tuple of digits, numbered as in `integers.word`.
    """

    base: int
    transitions: Table  # [state, letter]
    outputs: Values
    arity: int = 1
    order: Order = "lsd"

    def __post_init__(self) -> None:
        self.transitions.flags.writeable = self.outputs.flags.writeable = False

    def __len__(self) -> int:
        return len(self.outputs)

    @property
    def letters(self) -> int:
        return int(self.transitions.shape[1])

    def with_outputs(self, outputs: NDArray[Any]) -> Dfao:
        return replace(self, outputs=outputs.astype(np.int64))

    def state_at(self, indices: Sequence[int]) -> int:
        letters = word(indices, self.base)
        state = 0
        for letter in letters if self.order == "lsd" else reversed(letters):
            state = self.transitions.item(state, letter)
        return state

    def value(self, indices: Sequence[int]) -> int:
        return int(self.outputs[self.state_at(indices)])

    def values(self, indices: NDArray[np.uint64]) -> Values:
        """The outputs at the rows of an array of indices."""
        if self.order == "lsd":
            return self.outputs[native.final_states(self.transitions, self.base, indices, budget.native())]
        states = np.zeros(len(indices), np.int32)
        weights = self.base ** np.arange(self.arity)[::-1]
        for place in reversed(range(len(digits(int(indices.max(initial=0)), self.base)))):
            letters = (indices // np.uint64(self.base**place) % np.uint64(self.base)).astype(np.int64) @ weights
            states = self.transitions[states, letters]
        return self.outputs[states]


def box_indices(side: int, arity: int, first: int = 0) -> NDArray[Any]:
    """Every tuple of indices in a cube, as rows, with the last index running fastest."""
    budget.claim(64 * arity * side**arity, "this many terms")
    rows = np.ascontiguousarray(np.indices((side,) * arity, np.uint64).reshape(arity, -1).T)
    return rows + np.uint64(first) if first < 2**63 else rows.astype(object) + first


def check_order(order: str) -> Order:
    if order == "lsd" or order == "msd":
        return "lsd" if order == "lsd" else "msd"
    raise InputError(f"the reading order is 'lsd' or 'msd', not {order!r}")


def explore(
    start: State,
    successors: Callable[[State], Iterable[State]],
    output: Callable[[State], int],
    base: int,
    arity: int = 1,
    max_transitions: int = 2**31,
) -> tuple[Dfao, list[State]]:
    """The automaton of the states that `start` reaches, breadth first, and those states."""
    states, numbers, rows = [start], {start: 0}, []
    for state in states:
        row = []
        for successor in successors(state):
            if (number := numbers.setdefault(successor, len(states))) == len(states):
                states.append(successor)
            row.append(number)
        rows.append(row)
        budget.check_states(len(states))
        if len(states) * len(row) > max_transitions:
            raise LimitExceeded(f"an automaton on the way has over {len(states):,} states, which is too many")
        if len(rows) % 64 == 0:
            budget.tick("states", len(states))
            budget.claim(len(states) * (300 + 16 * len(row)), f"an automaton of over {len(states):,} states")
    outputs = np.array([output(state) for state in states], np.int64)
    return Dfao(base, np.array(rows, np.int32), outputs, arity), states


def distinct(values: Values) -> Values:
    """The sorted distinct values. Small ones are marked in a table, which is quicker than a sort."""
    if len(values) and values.min() >= 0 and values.max() < 8 * len(values) + 4096:
        seen = np.zeros(int(values.max()) + 1, bool)
        seen[values] = True
        return np.flatnonzero(seen)
    ordered = np.sort(values)
    return ordered[np.r_[True, ordered[1:] != ordered[:-1]]] if len(values) else ordered

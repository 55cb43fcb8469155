"""Numbers on which to try a description. Random ones would miss a thin set, so most are walks through the automaton."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from christol.automata.dfao import Dfao

Numbers = NDArray[np.int64]

_BITS = 54  # so that small multiples fit in a word
_FIRST = 200
_INTO_SINK = 0.2  # how likely a walk is to take such a step, against 1 for any other


def most_digits(base: int) -> int:
    return min(int(_BITS / np.log2(base)), 24)


def walks(a: Dfao, output: int, count: int, random: np.random.Generator) -> Numbers:
    """Numbers with this output. Each step takes every next state that can still lead there about equally often."""
    table, longest = a.transitions, most_digits(a.base)
    can_end = [a.outputs == output]
    for _ in range(longest):
        can_end.append(can_end[-1][table].any(axis=1))
    if not (lengths := [size for size in range(1, longest + 1) if can_end[size][0]]):
        return np.zeros(0, np.int64)
    _, places, sizes = np.unique(table + len(a) * np.arange(len(a))[:, None], return_inverse=True, return_counts=True)
    is_sink = (table == np.arange(len(a))[:, None]).all(axis=1)
    weights = np.where(is_sink[table], _INTO_SINK, 1) / sizes[places].reshape(table.shape)
    ends, left = np.array(can_end), random.choice(lengths, count)
    states, numbers = np.zeros(count, np.intp), np.zeros(count, np.int64)
    for place in range(longest):
        going = np.flatnonzero(left > place)
        totals = (weights[states[going]] * ends[(left[going] - place - 1)[:, None], table[states[going]]]).cumsum(
            axis=1
        )
        digits = (totals > random.random(len(going))[:, None] * totals[:, -1:]).argmax(axis=1)
        states[going] = table[states[going], digits]
        numbers[going] += digits * a.base**place
    return numbers


def first_sample(a: Dfao, start: int, random: np.random.Generator) -> Numbers:
    """The first numbers, members and others, their near misses, and numbers beside multiples of high powers."""
    base, longest = a.base, most_digits(a.base)
    walked = np.r_[walks(a, 1, 300, random), walks(a, 0, 300, random)]
    powers = base ** random.integers(0, np.log(walked + 1) // np.log(base) + 1)
    changed = walked + (random.integers(0, base, len(walked)) - walked // powers % base) * powers
    units = random.integers(1, base ** random.integers(1, min(5, longest), 400) + 1)
    beside = units * base ** random.integers(0, max(1, min(10, longest - 4)), 400) - random.integers(-1, 4, 400)
    return np.r_[start + np.arange(_FIRST), walked, changed, beside]

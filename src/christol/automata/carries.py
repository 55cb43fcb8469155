"""An automaton at affine forms of the indices, such as a(7n + 2) or a(n, n - k).

The digits of c·n + d come out of those of n, low ones first, with a carry that starts as d and soon is at most |c|.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from christol.automata.dfao import OUTSIDE, Dfao, Table
from christol.automata.reindexing import digit_of_letters
from christol.errors import LimitExceeded
from christol.support import budget, native

_MAX_TRANSITIONS = 2**26
_MAX_WEIGHT = 2**40


class Affine(NamedTuple):
    weights: tuple[int, ...]  # of each index
    shift: int


class Adder(NamedTuple):
    """It writes the letters of the forms' values. Its state 0 is initial."""

    first: list[int]  # the letters that it writes before it reads any
    transitions: Table
    written: Table  # on each transition
    carries: list[tuple[int, ...]]  # of each state

    @property
    def is_negative(self) -> list[bool]:
        """Whether some form is below 0 at the indices that end in each state."""
        return [min(carry) < 0 for carry in self.carries]


def adder(forms: Sequence[Affine], base: int, most_carries: int = _MAX_TRANSITIONS) -> Adder:
    first, places = [], [base**i for i in reversed(range(len(forms)))]
    while any(weights := [c for form in forms for c in form.weights]) and not any(c % base for c in weights):
        first.append(sum(place * (form.shift % base) for place, form in zip(places, forms)))
        forms = [Affine(tuple(c // base for c in form.weights), form.shift // base) for form in forms]
    arity = len(forms[0].weights)
    most = min(most_carries, _MAX_TRANSITIONS // base**arity)
    refusal = LimitExceeded(f"an index or an equation needs over {most:,} carries in base {base}, which is too many")
    if any(abs(c) > _MAX_WEIGHT for c in weights) or any(sum(map(abs, form.weights)) > most for form in forms):
        raise refusal
    sums = np.zeros((base**arity, len(forms)), np.int64)
    for axis in range(arity):
        sums += np.outer(digit_of_letters(base, arity, axis), [form.weights[axis] for form in forms])
    least = sums.min(axis=0) // base
    shape = tuple(sums.max(axis=0) // base + 2 - least)

    steps: dict[tuple[int, ...], tuple[list[list[int]], Table, Table]] = {}  # they depend on the low digits alone
    carries = [tuple(form.shift for form in forms)]
    numbers, rows, written = {carries[0]: 0}, [], []
    for carry in carries:
        high, low = zip(*(divmod(c, base) for c in carry))
        if low not in steps:
            rises, digits = np.divmod(sums + low, base)
            codes, kinds = np.unique(np.ravel_multi_index(tuple((rises - least).T), shape), return_inverse=True)
            listed = (np.transpose(np.unravel_index(codes, shape)) + least).tolist()
            steps[low] = listed, kinds.astype(np.int32), (digits @ places).astype(np.int32)
        listed, which, letters = steps[low]
        targets = []
        for rise in listed:
            following = tuple(map(int.__add__, high, rise))
            if (number := numbers.setdefault(following, len(carries))) == len(carries):
                carries.append(following)
            targets.append(number)
        rows.append(np.array(targets, np.int32)[which])
        written.append(letters)
        budget.check_states(len(carries))
        if len(carries) > most:
            raise refusal
        if len(rows) % 64 == 0:
            budget.tick("carries", len(carries))
            budget.claim(len(carries) * (400 + 16 * len(sums)), "the carries")
    return Adder(first, np.array(rows), np.array(written), carries)


def composed(a: Dfao, forms: Sequence[Affine], negative: int = OUTSIDE) -> Dfao:
    """`a` at one form for each of its indices. The output is `negative` where a form is below 0."""
    machine, start = adder(forms, a.base), 0
    for letter in machine.first:
        start = a.transitions.item(start, letter)
    if start:  # a copy of that state becomes state 0
        table = np.vstack([a.transitions[start], a.transitions]) + np.int32(1)
        a = Dfao(a.base, table, np.r_[a.outputs[start], a.outputs], a.arity)
    transitions, pairs = native.cascade(machine.transitions, machine.written, a.transitions, budget.native())
    carry, state = pairs[:, 0].copy(), pairs[:, 1].copy()
    is_negative = np.array(machine.is_negative)[carry]
    is_spent = np.array([not any(c) for c in machine.carries])
    pending = np.flatnonzero(~is_negative & ~is_spent[carry])
    while len(pending):
        budget.tick("digits of the carry", len(carry) - len(pending), len(carry))
        state[pending] = a.transitions[state[pending], machine.written[carry[pending], 0]]
        carry[pending] = machine.transitions[carry[pending], 0]
        pending = pending[~is_spent[carry[pending]]]
    return Dfao(a.base, transitions, np.where(is_negative, negative, a.outputs[state]), len(forms[0].weights))

"""The indices at which an automaton is in a set of states: the least, the next ones, and how many.

The automaton reads the low digits first, but order is decided by the high ones. So the layers of
states after 0, 1, 2, ... digits are found forwards, and the digits are chosen backwards: each is the
least one by which some state of the layer before it still leads to a target.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from christol.automata import graphs
from christol.automata.algebra import product
from christol.automata.dfao import Dfao, Mask
from christol.automata.reindexing import comparison, digit_of_letters, on_axis
from christol.support import budget, native
from christol.support.integers import digits, from_digits


class Layers:
    """The values of one index, for which some values of the other indices lead to a target."""

    def __init__(self, a: Dfao, targets: Mask, axis: int = 0) -> None:
        self.base, self.table = a.base, a.transitions
        self.letters = np.argsort(digit_of_letters(a.base, a.arity, axis), kind="stable").reshape(a.base, -1)
        if a.arity > 1:  # the other indices may be longer
            targets = graphs.coreach(self.table[:, self.letters[0]], targets)
        self.targets = targets
        self._layers: list[NDArray[np.intp]] = [np.zeros(1, np.intp)]
        self._alive: Mask | None = None

    def layer(self, length: int) -> NDArray[np.intp]:
        while len(self._layers) <= length:
            last = self._layers[-1]
            if len(self._layers) == 1 or last is not self._layers[-2]:
                found = np.flatnonzero(graphs.image(self.table, self._mask(last)))
                last = last if np.array_equal(found, last) else found
            self._layers.append(last)
            budget.tick("digits", len(self._layers), length)
        return self._layers[length]

    def _mask(self, states: NDArray[np.intp]) -> Mask:
        mask = np.zeros(len(self.table), bool)
        mask[states] = True
        return mask

    def has_longer(self, length: int) -> bool:
        """Whether some member has more than this many digits."""
        if self._alive is None:
            ends = self.targets[self.table][:, self.letters[1:].ravel()].any(axis=1)
            self._alive = graphs.coreach(self.table, np.asarray(ends))
        return bool(self._alive[self.layer(length)].any())

    def _choices(self, place: int, targets: Mask, allowed: Iterable[int]) -> Iterator[tuple[int, Mask]]:
        states = self.layer(place)
        for digit in allowed:
            leading = states[targets[self.table[states[:, None], self.letters[digit]]].any(axis=1)]
            if len(leading):
                yield digit, self._mask(leading)

    def within(self, low: int, length: int, falling: bool = False) -> Iterator[int]:
        """The members from `low` up to base^length - 1, in order."""
        if length == 0:
            yield from [0] if self.targets[0] else []
            return
        bound = digits(low, self.base) + [0] * length

        def choices(place: int, targets: Mask, tight: bool) -> Iterator[tuple[int, Mask]]:
            allowed = range(bound[place] if tight else 0, self.base)
            return self._choices(place, targets, allowed[::-1] if falling else allowed)

        chosen: list[int] = []
        stack = [(choices(length - 1, self.targets, True), True)]
        while stack:
            place, (options, tight) = length - len(stack), stack[-1]
            if (option := next(options, None)) is None:
                stack.pop()
                continue
            chosen[len(stack) - 1 :] = [option[0]]
            budget.tick("digits", len(stack), length)
            if place == 0:
                yield from_digits(chosen, self.base)
            else:
                tight = tight and option[0] == bound[place]
                stack.append((choices(place - 1, option[1], tight), tight))

    def rising(self, start: int = 0) -> Iterator[int]:
        length = len(digits(start, self.base))
        yield from self.within(start, length)
        while self.has_longer(length):
            yield from self.within(self.base**length, length + 1)
            length += 1

    def largest(self) -> int | None:
        """The last member of a finite set."""
        length = 0
        while self.has_longer(length):
            length += 1
        return next(self.within(0, length, falling=True), None)


def least(a: Dfao, targets: Mask, start: int = 0) -> tuple[int, ...] | None:
    """The least tuple of indices, all from `start` on: by its first index, then its second, and so on."""
    if not targets.any():
        return None
    if a.arity == 1:
        n = next(Layers(a, targets).rising(start), None)
        return None if n is None else (n,)
    a = a.with_outputs(targets)
    for axis in range(a.arity if start else 0):
        a = product(a, on_axis(comparison(start, a.base), a.arity, axis), lambda hit, sign: hit & (sign >= 0))
    found = []
    for axis in range(a.arity):
        if (n := next(Layers(a, a.outputs == 1, axis).rising(), None)) is None:
            return None
        found.append(n)
        a = product(a, on_axis(comparison(n, a.base), a.arity, axis), lambda hit, sign: hit & (sign == 0))
    return tuple(found)


def count_below(a: Dfao, targets: Mask, bound: int) -> int:
    places = np.array(digits(bound, a.base), np.int64)
    limbs, bits = native.count_below(a.transitions, targets.astype(np.int32), places, budget.native())
    return from_digits(reversed(limbs), 2**bits)

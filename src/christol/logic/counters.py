"""Automata that count something in the digits of one number. Digits are unpadded, so 0 has none.

A count is unbounded, so it is tracked only as far as its place needs: exactly below a threshold, and modulo a period
from there on.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from christol.automata.algebra import minimised
from christol.automata.dfao import Dfao, explore
from christol.errors import LimitExceeded

Feature = int | str | tuple[int, ...]  # a digit, "runs", or a block with its high digit first

_MAX_TRANSITIONS = 2 * 10**6


class Fold(NamedTuple):
    """With a threshold, no weight is negative."""

    threshold: int
    period: int

    def __call__(self, value: int) -> int:
        return value if 0 <= value < self.threshold else self.threshold + (value - self.threshold) % self.period


def _counter(base: int, fold: Fold, start: tuple[Any, ...], step: Callable[..., tuple[Any, ...]]) -> Dfao:
    """The output is the first entry of a state."""
    if (fold.threshold + fold.period) * base > _MAX_TRANSITIONS:
        raise LimitExceeded(
            f"the claim needs a counter with over {_MAX_TRANSITIONS // base:,} values, which is too many"
        )
    a, _ = explore(start, lambda s: (step(d, *s) for d in range(base)), lambda s: s[0], base, 1, _MAX_TRANSITIONS)
    return minimised(a)


def of_digits(weights: Mapping[Feature, int], base: int, fold: Fold) -> Dfao:
    """A weighted sum of counts. What zeros add is held back until a digit shows that they are no padding."""
    blocks = {block[::-1]: weight for block, weight in weights.items() if isinstance(block, tuple)}
    starts = {block[:size] for block in blocks for size in range(len(block))} | {()}
    if runs := weights.get("runs", 0):
        starts |= {(d,) for d in range(base)}

    def step(d: int, value: int, padded: int, last: tuple[int, ...]) -> tuple[Any, ...]:
        padded += weights.get(d, 0) + runs * (last[-1:] != (d,))
        last = (*last, d)
        padded = fold(padded + sum(weight for block, weight in blocks.items() if last[-len(block) :] == block))
        while last not in starts:
            last = last[1:]
        return padded if d else value, padded, last

    return _counter(base, fold, (0, 0, ()), step)


def of_value(weight: int, base: int, fold: Fold) -> Dfao:
    """The number itself, times a weight."""
    return _counter(base, fold, (0, fold(weight)), lambda d, n, unit: (fold(n + d * unit), fold(unit * base)))


def of_zeros(weight: int, stride: int, at_zero: int, base: int, fold: Fold) -> Dfao:
    """The weight, times the number of whole groups of `stride` zeros at the low end."""

    def step(d: int, value: int, groups: int, zeros: int) -> tuple[Any, ...]:
        if zeros < 0 or d:
            return value if zeros < 0 else groups, 0, -1
        return value, fold(groups + weight * (zeros + 1 == stride)), (zeros + 1) % stride

    return _counter(base, fold, (at_zero, 0, 0), step)

"""Arithmetic on what is known of a number: its least and its greatest possible value."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, floor, inf
from typing import NamedTuple

End = int | Fraction | float  # a float is infinite

_MAX_EXPONENT = 64


def _plus(x: End, y: End) -> End:
    return x if isinstance(x, float) else y if isinstance(y, float) else x + y


def _times(x: End, y: End) -> End:
    if isinstance(x, float) or isinstance(y, float):
        return 0 if not (x and y) else inf if (x > 0) == (y > 0) else -inf
    return x * y


class Interval(NamedTuple):
    low: End
    high: End

    @property
    def is_exact(self) -> bool:
        return self.low == self.high

    def plus(self, other: Interval) -> Interval:
        return Interval(_plus(self.low, other.low), _plus(self.high, other.high))

    def times(self, other: Interval) -> Interval:
        corners = [_times(x, y) for x in self for y in other]
        return Interval(min(corners), max(corners))

    def least(self, other: Interval) -> Interval:
        return Interval(*map(min, self, other))

    def greatest(self, other: Interval) -> Interval:
        return Interval(*map(max, self, other))

    def rounded(self, is_up: bool) -> Interval:
        return Interval(*(end if isinstance(end, float) else (ceil if is_up else floor)(end) for end in self))

    def raised(self, exponent: Interval) -> Interval:
        if isinstance(exponent.low, float) or exponent.low < 0 or exponent.low % 1:
            return ANYTHING
        result = exactly(1)
        for _ in range(min(int(exponent.low), _MAX_EXPONENT)):
            result = result.times(self)
        if exponent.is_exact and exponent.low <= _MAX_EXPONENT:
            return result
        return Interval(result.low, inf) if self.low >= 1 else ANYTHING

    def signs(self) -> set[int]:
        """Those that the number may have."""
        return {sign for sign, may in ((-1, self.low < 0), (0, self.low <= 0 <= self.high), (1, self.high > 0)) if may}


ANYTHING = Interval(-inf, inf)


def exactly(value: End) -> Interval:
    return Interval(value, value)


def capped(value: int, cap: int) -> Interval:
    """A number that is known only up to a cap."""
    return Interval(value, value if value < cap else inf)

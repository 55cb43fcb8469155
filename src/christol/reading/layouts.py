"""The orders in which a flat list may hold the terms of a sequence with several indices."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import count, islice
from typing import NamedTuple

from christol.errors import LimitExceeded
from christol.forms.base import Index
from christol.support.integers import Rational

_MAX_PLACE = 10**6


def of_degree(degree: int, arity: int) -> Iterator[Index]:
    """The first index falls.

    >>> list(of_degree(2, 2))
    [(2, 0), (1, 1), (0, 2)]
    """
    if arity == 1:
        yield (degree,)
    for first in range(degree, -1, -1) if arity > 1 else ():
        yield from ((first, *rest) for rest in of_degree(degree - first, arity - 1))


class Layout(NamedTuple):
    words: str
    row: Callable[[int], Iterable[Index]]
    arity: int = 2
    first: int = 0  # the place of the first term

    def placed(self, terms: Mapping[int, Rational]) -> dict[Index, Rational]:
        if self.arity == 1:
            return {(n,): terms[n] for n in sorted(terms)}
        if max(terms) > _MAX_PLACE:
            raise LimitExceeded(f"with several indices, the given terms must be among the first {_MAX_PLACE:,}")
        order = list(islice((index for n in count() for index in self.row(n)), max(terms) + 1))
        return {order[place - self.first]: terms[place] for place in sorted(terms)}


def by_degree(arity: int) -> Layout:
    return Layout("by total degree", lambda degree: of_degree(degree, arity), arity)


def _rows(words: str, columns: Callable[[int], range]) -> Layout:
    return Layout(f"by rows, for {words}", lambda n: ((n, k) for k in columns(n)))


def ranked(arity: int, least_place: int) -> list[list[Layout]]:
    """The usual layouts, and those that are tried if none of these fits. The OEIS may count from 1."""
    if arity != 2:
        return [[by_degree(arity)]]
    usual = [by_degree(2), _rows("0 ≤ k ≤ n", lambda n: range(n + 1))]
    others = [
        _rows("1 ≤ k ≤ n", lambda n: range(1, n + 1)),
        _rows("0 ≤ k < n", range),
        _rows("0 ≤ k ≤ 2n", lambda n: range(2 * n + 1)),
        Layout("by total degree, the first index rising", lambda degree: (i[::-1] for i in of_degree(degree, 2))),
    ]
    return [usual, [layout._replace(first=1) for layout in usual + others] * (least_place == 1) + others]

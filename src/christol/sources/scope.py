"""The indices that a question ranges over."""

from __future__ import annotations

from typing import Any, NamedTuple

from christol.automata import reindexing
from christol.automata.dfao import Dfao
from christol.errors import Unsupported
from christol.support.about import About
from christol.support.integers import decimal


class Scope(NamedTuple):
    about: About
    start: int  # the least value of each index
    triangle: bool = False  # only k ≤ n

    @staticmethod
    def of(about: About, start: Any = 0, triangle: bool = False) -> Scope:
        return Scope(about, *about.asked_range(start, triangle))

    def masked(self, a: Dfao) -> Dfao:
        """The automaton with the output OUTSIDE beyond the triangle. The indices before the start are not hidden."""
        return reindexing.within(a, reindexing.triangle(a.base)) if self.triangle else a

    def __str__(self) -> str:
        names, start = self.about.indices, decimal(self.start)
        text = f"${start} ≤ {names[1]} ≤ {names[0]}$" if self.triangle else f"${', '.join(names)} ≥ {start}$"
        return f"{text} at which ${self.about.term}$ is defined" if self.about.partial else text


def one_index(about: About, what: str) -> None:
    if len(about.indices) > 1:
        raise Unsupported(f"{what} makes sense only for one index, and this sequence has {len(about.indices)}")

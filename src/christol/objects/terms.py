"""Terms by index, singly or in bulk, for everything that has them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from christol import formats
from christol.automata.dfao import box_indices
from christol.errors import InputError
from christol.formats import files, summary
from christol.sources.base import Indexed
from christol.sources.indices import given_index
from christol.support.about import About, printable
from christol.support.integers import integer
from christol.support.textfiles import PathLike


class Terms(ABC):
    __iter__: Any = None  # there is no last term, so a loop would never end

    def __init__(self, source: Indexed) -> None:
        self._source = source

    @abstractmethod
    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        """A title, and named facts."""

    @property
    def about(self) -> About:
        """What this is a result about, with the hypotheses of what has been computed so far."""
        return self._source.about

    @property
    def name(self) -> str:
        return self.about.name

    @property
    def definition(self) -> str:
        """The formula, as it was understood."""
        return self.about.definition

    @property
    def offset(self) -> int:
        return self.about.offset

    @property
    def indices(self) -> tuple[str, ...]:
        """The names of the indices, in their order."""
        return self.about.indices

    def values(self, indices: Any) -> NDArray[Any]:
        """The terms at many indices, as a NumPy array. With several indices, give one row for each term."""
        return self._source.at(indices)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            if index.stop is None:
                raise InputError("a slice of a sequence needs an end")
            first = self.about.first if index.start is None else integer(index.start, "an index", 0)
            step = 1 if index.step is None else integer(index.step, "a step", 1)
            return self.values(range(first, integer(index.stop, "an index", 0), step)).tolist()
        if isinstance(index, list | range) or (isinstance(index, np.ndarray) and index.ndim):
            return self.values(index)
        return self.values([given_index(index, len(self.indices))]).item()

    def terms(self, count: int, *, start: int = 0) -> list[Any]:
        """The first terms, from the offset or a later `start` on. With several indices, nested lists of that length."""
        count, arity = integer(count, "the number of terms", 0), len(self.indices)
        first = max(self.offset, integer(start, "the first index", 0))
        return self.values(box_indices(count, arity, first)).reshape((count,) * arity).tolist()

    def first_terms(self) -> list[Any]:
        """The few terms that are printed beside a result."""
        return self.terms(summary.sample_size(len(self.indices)))

    def save_terms(self, path: PathLike, count: int, format: str | None = None, *, start: int = 0) -> None:
        """Write the first terms as an OEIS b-file (.txt) or as CSV."""
        kind = files.chosen_format(path, format, ("bfile", "csv"), "terms")
        first, _ = self.about.asked_range(start, False)
        rows = box_indices(integer(count, "the number of terms", 0), len(self.indices), first)
        files.write_text(path, formats.tables.lines(kind, self.about, rows.tolist(), self.values(rows).tolist()))

    def __repr__(self) -> str:
        title, facts = self._summary()
        return "\n  ".join(map(printable, [title, *(f"{name}: {text}" for name, text in facts)]))

    def _repr_html_(self) -> str:
        return formats.markup.html_card(*self._summary())


def source_of(thing: Terms) -> Any:
    """The one way from an object that users hold to the source behind it."""
    return thing._source  # noqa: SLF001

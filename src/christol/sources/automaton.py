"""A sequence that is known by an automaton alone."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from christol.automata import algebra, reindexing
from christol.automata.dfao import OUTSIDE, Dfao, Values
from christol.errors import InputError, Unsupported
from christol.sources.base import Source
from christol.support.about import About
from christol.support.integers import WORD_LIMIT, integer, prime_powers


class AutomatonSource(Source):
    """`table` reads either order. From one of the paper's methods come `labels` for the states, or its `steps`."""

    def __init__(
        self,
        table: Dfao,
        about: About,
        labels: Sequence[Any] | None = None,
        steps: Mapping[str, Any] | None = None,
        lsd: Dfao | None = None,
    ) -> None:
        super().__init__(about)
        self.table, self.labels, self.steps, self._lsd = table, labels, steps, lsd

    def automaton(self) -> Dfao:
        if self._lsd is None:
            self._lsd = algebra.trimmed(algebra.in_order(self.table, "lsd"))
        return self._lsd

    def values(self, rows: NDArray[Any]) -> Values:
        if rows.dtype == object or len(rows) == 1:
            return np.array([self.table.value(row) for row in rows.tolist()], np.int64)
        return self.table.values(rows)

    def repaired(self) -> AutomatonSource:
        a = reindexing.patched(self.automaton(), self._about.repairs)
        a = algebra.minimised(algebra.in_order(a, self.table.order))
        return AutomatonSource(a, self._about._replace(valid_from=0, early=()))

    def mod(self, modulus: int) -> AutomatonSource:
        m, about = integer(modulus, "the modulus", 1), self._about
        if about.outputs == "valuations" or (about.modulus or m) % m:
            raise InputError(f"this automaton has {about.outputs} mod {about.modulus}, so it gives none mod {m}")
        if m == about.modulus:
            return self
        if m >= WORD_LIMIT or len(prime_powers(m)) != 1:
            raise Unsupported("the modulus of an automaton must be a prime power below 2^62")
        a = self.table.with_outputs(np.where(self.table.outputs == OUTSIDE, OUTSIDE, self.table.outputs % m))
        early = tuple(value % m for value in about.early)
        return AutomatonSource(algebra.minimised(a), about._replace(modulus=m, outputs="residues", early=early))

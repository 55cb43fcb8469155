"""A sequence that is known by its minimal linear scheme."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from christol.automata.dfao import Dfao, Order, Values
from christol.engine.scheme import Scheme, lowered
from christol.errors import InputError
from christol.sources.automaton import AutomatonSource
from christol.sources.base import Source
from christol.support import budget
from christol.support.about import About
from christol.support.cautions import warn_of_conditions
from christol.support.integers import integer, valuation

_BATCH = 2000  # indices for which an automaton of as many transitions is worth building


class SchemeSource(Source):
    def __init__(self, scheme: Scheme, about: About) -> None:
        super().__init__(about)
        self._scheme = scheme
        self._automata: dict[Order, Dfao] = {}

    def scheme(self) -> Scheme:
        return self._scheme

    def automaton(self, order: Order = "lsd") -> Dfao:
        if order not in self._automata:
            self._automata[order] = self._scheme.automaton(order)
        return self._automata[order]

    def as_automaton(self, order: Order) -> AutomatonSource:
        a = self.automaton(order)
        budget.check_states(len(a))
        warn_of_conditions(self._about)
        return AutomatonSource(a, self._about, lsd=self._automata.get("lsd"))

    def values(self, rows: NDArray[Any]) -> Values:
        if rows.dtype == object:
            return np.array([self._scheme.value(row) for row in rows.tolist()], np.int64)
        if len(rows) > _BATCH and budget.current().max_states is None:
            budget.attempt(self.automaton, 2 * len(rows) // len(self._scheme.matrices))
        return self._automata.get("lsd", self._scheme).values(rows)

    def mod(self, modulus: int) -> SchemeSource:
        m, s = integer(modulus, "the modulus", 2), self._scheme
        if (q := s.p**s.alpha) % m:
            raise InputError(f"this scheme has residues mod {q}, so it gives none mod {m}")
        return self if m == q else SchemeSource(lowered(s, valuation(m, s.p)), self._about._replace(modulus=m))

"""The sequences that a claim names, mod each divisor of the modulus that it asks for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Protocol

import numpy as np

from christol.automata import reindexing
from christol.automata.dfao import OUTSIDE, Dfao
from christol.engine import closure
from christol.engine.scheme import Scheme, lowered
from christol.errors import LimitExceeded, Unsupported
from christol.support import budget
from christol.support.about import About
from christol.support.integers import decimal, prime_powers, valuation

_SMALL = 2**15  # transitions


class Known(Protocol):
    @property
    def about(self) -> About: ...
    def automaton(self) -> Dfao: ...
    def scheme(self) -> Scheme | None: ...


class Sequences:
    """All have the modulus of a, or like it have none. Their indices start at `start`."""

    def __init__(self, known: Mapping[str, Known], base: int, start: int) -> None:
        self.known, self.base, self.start, about = known, base, start, known["a"].about
        self.indices = about.indices
        self.modulus = about.modulus if about.outputs == "residues" else None
        self.scheme, self.automaton = cache(self._scheme), cache(self._automaton)

    def check(self, name: str, m: int | None) -> None:
        if self.modulus and (not m or self.modulus % m):
            term, needed = name + self.known[name].about.term[1:], f"mod {decimal(m)}" if m else "as an integer"
            raise Unsupported(f"the claim needs {term} {needed}, which {term} mod {self.modulus} does not determine")

    def power(self, m: int) -> int:
        """The β with m = p^β, if schemes mod m read the base of the sequences, and else 0."""
        beta = valuation(m, self.base)
        is_power = prime_powers(m) == ((self.base, beta),)
        return beta if is_power and self.modulus and self.modulus % m == 0 else 0

    def _scheme(self, name: str, m: int) -> Scheme:
        if (scheme := self.known[name].scheme()) is None:
            return closure.of_automaton(self.known[name].automaton(), self.power(m))
        return scheme if m == self.modulus else lowered(scheme, self.power(m))

    def _automaton(self, name: str, m: int | None, up_to_units: bool, is_masked: bool) -> Dfao:
        """With `is_masked`, it is OUTSIDE wherever the sequence has no term."""
        known = self.known[name]
        if is_masked:
            a = reindexing.from_index(self.automaton(name, m, up_to_units, False), known.about.first)
            return reindexing.within(a, reindexing.triangle(a.base)) if known.about.triangle else a
        if m and m > 1 and known.scheme() and (up_to_units or m != self.modulus):
            return self.scheme(name, m).classes() if up_to_units else self.scheme(name, m).automaton()
        a = known.automaton()
        return replace(a, outputs=np.where(a.outputs == OUTSIDE, OUTSIDE, a.outputs % m)) if m else a

    def value(self, name: str, indices: Sequence[int], m: int | None) -> int:
        known = self.known[name]
        if min(indices) < known.about.first or (known.about.triangle and indices[1] > indices[0]):
            return OUTSIDE
        value = (known.scheme() or known.automaton()).value(indices)
        return value % m if m and value != OUTSIDE else value

    def is_small(self, name: str, m: int) -> bool:
        most = _SMALL // self.base ** len(self.known[name].about.indices)
        try:
            return len(budget.attempt(lambda: self.automaton(name, m, False, False), most) or range(most + 1)) <= most
        except LimitExceeded:
            budget.tick("states", most)
            return False

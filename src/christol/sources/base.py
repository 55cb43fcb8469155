"""The protocol that every question is written against."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from christol.automata.dfao import OUTSIDE, Dfao
from christol.automata.validation import checked_output
from christol.engine.scheme import Scheme
from christol.errors import Unsupported
from christol.forms.base import Form
from christol.sources.indices import given_indices
from christol.sources.scope import Scope
from christol.support import budget
from christol.support.about import About
from christol.support.cautions import warn_of_conditions
from christol.support.integers import integer


class Indexed(ABC):
    """Anything that has a term at each index."""

    def __init__(self, about: About) -> None:
        self._about = about

    @property
    def about(self) -> About:
        """With the hypotheses of what has been computed so far. An answer takes those of its scope."""
        return self._about

    @abstractmethod
    def values(self, rows: NDArray[Any]) -> NDArray[Any]:
        """The terms at rows of indices, which are uint64 or else Python's integers."""

    @abstractmethod
    def mod(self, modulus: int) -> Source: ...

    def at(self, indices: Any) -> NDArray[Any]:
        """The terms at indices as users give them, with None where there is no output."""
        found = budget.within_memory(lambda: self.values(given_indices(indices, len(self._about.indices))))
        if self._about.partial and (found == OUTSIDE).any():
            found = np.where(found == OUTSIDE, None, found)  # type: ignore[call-overload]
        return found


class Source(Indexed):
    """A sequence with finitely many values.

    An automaton answers each question. Where there is a scheme, some have a far cheaper route.
    """

    form: Form | None = None  # the formula, where there is one

    @abstractmethod
    def automaton(self) -> Dfao:
        """The automaton that reads lsd first, with only reachable states. Mod several primes it is refused."""

    def scheme(self) -> Scheme | None:
        return None

    def factors(self) -> list[Source]:
        """The same sequence mod each prime power in the modulus."""
        return [self]

    def scope(self, start: Any = 0, triangle: bool = False) -> Scope:
        """The indices that a question ranges over, with every hypothesis that an answer for them rests on."""
        for factor in self.factors():
            factor.scheme()
        warn_of_conditions(self.about)
        return Scope.of(self.about, start, triangle)

    def up_to_units(self) -> Dfao:
        """An automaton whose output at n is a(n) times some unit. From a scheme it is far smaller."""
        scheme = self.scheme()
        return self.automaton() if scheme is None else scheme.classes()

    def output(self, value: Any) -> int:
        """A number from the user as an output, which is reduced if the outputs are residues."""
        if self._about.outputs == "residues" and self._about.modulus:
            return integer(value, "a residue") % self._about.modulus
        return checked_output(value, "a residue")

    def modulus_for(self, what: str) -> int:
        """The modulus, for something that is refused unless the outputs are residues."""
        about = self._about
        if about.outputs != "residues" or about.modulus is None:
            hint = ": give a modulus" if about.outputs == "values" else ""
            raise Unsupported(f"{what} needs residues, and the outputs here are {about.outputs}{hint}")
        return about.modulus

"""What is known of each residue: attained, forbidden or undecided."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from christol.automata.dfao import Values
from christol.automata.outputs import new_at_each_power
from christol.support import budget
from christol.support.integers import prime_powers

_NONE = np.zeros(0, np.int64)


class Residues(NamedTuple):
    modulus: int
    attained: Values
    parts: tuple[Residues, ...] = ()  # mod each prime power, where the modulus has several
    undecided: Values = _NONE

    @property
    def forbidden_count(self) -> int:
        return self.modulus - len(self.attained) - len(self.undecided)

    def forbidden(self) -> list[int]:
        what = f"the list of the {self.forbidden_count:,} forbidden residues"
        budget.claim(self.modulus + 56 * self.forbidden_count, what)
        missed = np.ones(self.modulus, bool)
        missed[self.attained] = missed[self.undecided] = False
        return np.flatnonzero(missed).tolist()

    def new(self) -> dict[int, Values]:
        """For each prime power that divides the modulus, the forbidden residues that no lower one implies."""
        if self.parts or self.modulus == 1:
            return {q: values for part in self.parts for q, values in part.new().items()}
        return new_at_each_power(self.attained, *prime_powers(self.modulus)[0])

"""Lucas products: a(n) ≡ Π a(n_i) over the digits n_i of n."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import NamedTuple

import numpy as np

from christol.engine.scheme import Scheme, minimal
from christol.errors import LimitExceeded
from christol.forms.base import Diagonal
from christol.forms.ratio import Polynomial, modular
from christol.support import budget

_MAX_TERMS = 2 * 10**6


def product_scheme(table: Sequence[int], p: int, alpha: int, arity: int) -> Scheme:
    """The product of the table over the digits. Its states are the product without and with the padding."""
    matrices = np.zeros((len(table), 2, 2), np.uint64)
    matrices[:, 1, :] = np.array(table, np.uint64)[:, None]
    matrices[0, :, 0] = 1, 0
    return minimal(p, alpha, arity, [1, 1], matrices, [1, 0])


class InverseRoot(NamedTuple):
    """The series Q^(-1/s), with Q(0) = 1, of Rowland and Yassawi's theorem on Lucas products."""

    Q: Polynomial
    s: int
    directions: tuple[tuple[int, ...], ...]

    @staticmethod
    def of(diagonal: Diagonal | None) -> InverseRoot | None:
        """The series must start with 1, which the caller checks."""
        if diagonal is None or not diagonal.ratio.top.is_constant() or not diagonal.ratio.top:
            return None
        top, bottom = diagonal.ratio.top, diagonal.ratio.bottom
        unit = top.leading_coefficient()
        if abs(unit) != 1 or bottom[(0,) * len(bottom.degrees())] != unit:
            return None
        return InverseRoot(bottom * unit, diagonal.root, diagonal.directions)

    def holds_by_degrees(self) -> bool:
        """Whether Q^((p-1)/s) has degree below p in each variable, for every p."""
        return bool(max(self.Q.degrees()) <= self.s)

    def hypothesis(self, p: int) -> bool:
        """Whether p ≡ 1 mod s, and each Λ_d(Q^((p-1)/s)) is a constant mod p."""
        if (p - 1) % self.s or self.holds_by_degrees():
            return (p - 1) % self.s == 0
        times = (p - 1) // self.s
        if prod(int(d) * times + 1 for d in self.Q.degrees()) > _MAX_TERMS:
            raise LimitExceeded(f"Q^{times} has too many terms for the hypothesis to be tested")
        budget.tick("powers of Q", 0)
        blocks = [[i for i, used in enumerate(v) if used] for v in self.directions]
        return not any(
            max(e) >= p and all(len({e[i] % p for i in block}) == 1 for block in blocks)
            for e in (modular(self.Q, p) ** times).monoms()
        )

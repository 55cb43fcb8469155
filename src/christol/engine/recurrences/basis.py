"""A basis over Q of the window's sequences, with indices at which the terms determine every one of them.

Members whose formulas in the masters are dependent are dropped. If the first terms of the others are independent,
so are they. If not, the combinations that seem to vanish are proved to, which leaves fewer masters.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm
from typing import Any, NamedTuple

from flint import fmpq_mat

from christol.engine.recurrences.rows import Ledger, common_multiple
from christol.engine.recurrences.system import Member, Number, System, combined
from christol.support.integers import valuation

_SPARE = 8  # terms beyond those that must determine a basis


def pivots(echelon: Any, rank: int) -> list[int]:
    return [next(j for j, c in enumerate(row) if c) for row in echelon.tolist()[:rank]]


def _formally_independent(members: Sequence[Member], ledger: Ledger) -> list[Member]:
    bottom = common_multiple(member.bottom for member in members)
    tops = [[c * (bottom // member.bottom) for c in member.top] for member in members]
    length = max((c.length() for top in tops for c in top), default=0)
    table = [[*member.early, *(c[i] for c in top for i in range(length))] for member, top in zip(members, tops)]
    if not members or not table[0]:
        return []
    bits = max((c.height_bits() for top in tops for c in top), default=0)
    ledger.spend(len(table) * len(table[0]) * (1000 + min(len(table), len(table[0])) * bits / 8))
    return [members[i] for i in pivots(*fmpq_mat(table).transpose().rref())]


def vanishing(terms: Sequence[Sequence[Number]]) -> list[list[Number]]:
    """A basis of the weights with which rows of terms add up to 0."""
    kernel, nullity = fmpq_mat(terms).transpose().numer_denom()[0].nullspace()
    return kernel.transpose().tolist()[:nullity]


class Basis(NamedTuple):
    """After the wanted sequence, the members are e_0, e_1, ..., with e_j(samples[i]) = 1 if i = j and else 0."""

    system: System
    samples: list[int]
    terms: list[list[Number]]  # the first ones of each e_j
    denominator: int  # of those

    def suiting(self, p: int) -> Basis:
        """The same with other samples, if need be, so that none of the first terms has p in its denominator."""
        basis = self
        while basis.denominator % p == 0:
            places = ((valuation(int(c.q), p), -n, j) for j, row in enumerate(basis.terms) for n, c in enumerate(row))
            _, n, j = max(places)
            basis = _normalised(basis.system, basis.terms, sorted({*basis.samples, -n} - {basis.samples[j]}))
        return basis


def _normalised(system: System, terms: list[list[Number]], samples: list[int]) -> Basis:
    wanted, *members = system.members
    if not members:
        return Basis(system, [], [], 1)
    inverse = fmpq_mat([[row[n] for n in samples] for row in terms]).inv()
    terms = (inverse * fmpq_mat(terms)).tolist()
    system = system._replace(members=[wanted, *(combined(weights, members) for weights in inverse.tolist())])
    return Basis(system, samples, terms, lcm(*(int(c.q) for row in terms for c in row)))


def basis_of(system: System, ledger: Ledger) -> Basis:
    spare = _SPARE
    while True:
        members = _formally_independent(system.members[1:], ledger)
        system = system._replace(members=[system.members[0], *members])
        count = system.start + len(members) + spare
        ledger.spend(count * (1 + len(members)) * (2000 * (1 + len(system.state)) + count * len(members) ** 2))
        terms = system.terms(members, range(count))
        if not members or not (seen := vanishing(terms)):
            return _normalised(system, terms, pivots(*fmpq_mat(terms).rref()) if members else [])
        if smaller := system.assuming([combined(weights, members).top for weights in seen], ledger):
            system = smaller
        else:
            spare *= 2

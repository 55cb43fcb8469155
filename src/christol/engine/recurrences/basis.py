"""A basis over Q of the window's sequences, with indices at which the terms determine every one of them.

Members whose formulas in the masters are dependent are dropped. If the first terms of the others are independent,
so are they. If not, the combinations that seem to vanish are proved to, which leaves fewer masters.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm
from typing import Any, NamedTuple

from flint import fmpq_mat, nmod_mat

from christol.engine.recurrences.rows import Ledger, common_multiple
from christol.engine.recurrences.system import Member, Number, System, combined
from christol.support import native
from christol.support.integers import valuation

_SPARE = 8  # terms beyond those that must determine a basis


def _pivots(echelon: Any, rank: int) -> list[int]:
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
    return [members[i] for i in _pivots(*fmpq_mat(table).transpose().rref())]


def _at_trial_prime(terms: Sequence[Sequence[Number]]) -> Any:
    return nmod_mat(fmpq_mat(terms).numer_denom()[0], native.TRIAL_PRIME)


def seeming_relation(terms: Sequence[Sequence[Number]], ledger: Ledger) -> list[Number]:
    """Weights with which the fewest first rows of terms seem to add up to 0. With none, the rows are independent."""
    independent = _pivots(*_at_trial_prime(terms).transpose().rref())
    count = next((i for i, row in enumerate(independent) if i != row), len(independent))
    if count in (0, len(terms)):
        return [1] * (count == 0)
    columns = _pivots(*_at_trial_prime(terms[:count]).rref())
    *rows, last = ([row[n] for n in columns] for row in terms[: count + 1])
    ledger.spend(count**3 * max(c.height_bits() for c in last) * 2)
    return [*fmpq_mat(rows).transpose().solve(fmpq_mat(count, 1, last)).entries(), -1]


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
        ledger.spend(count * (1 + len(members)) * (1 + len(system.state)) * (2000 + 10 * count))
        terms = system.terms(members, range(count))
        if not members:
            return Basis(system, [], [], 1)
        if not (weights := seeming_relation(terms, ledger)):
            ledger.spend(len(members) ** 4 * max(c.height_bits() for c in terms[0]))
            return _normalised(system, terms, _pivots(*_at_trial_prime(terms).rref()))
        if smaller := system.assuming([combined(weights, members[: len(weights)]).top], ledger):
            system = smaller
        else:
            spare *= 2

"""One linear recurrence with polynomial coefficients, from a system.

The shifts a(n), a(n + 1), ... are written in the masters until they are dependent. If the terms suggest a recurrence
of lower order, it is a relation among the masters, and is used only once the system has proved it.
"""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpz_poly

from christol.engine.recurrences.basis import seeming_relation
from christol.engine.recurrences.rows import Ledger, Polynomial, Row
from christol.engine.recurrences.system import ZERO, Member, System, combined, moved

_MAX_UNKNOWNS = 300  # of a shorter recurrence that is looked for
_SPARE = 12  # in its degree, and in the terms that must fit it


class Scalar(NamedTuple):
    """Σ coefficients[j](n)·a(n - j) = 0 for all n ≥ start. From `determines` on, the first coefficient is not 0."""

    coefficients: list[Polynomial]
    start: int
    determines: int


def _next(system: System, member: Member) -> Member:
    """The formula for n + 1, from the start on. It has no early terms."""
    step = fmpz_poly([1, 1])
    top = [sum((c * row[i] for c, row in zip(member.top, system.steps)), ZERO)(step) for i in range(len(member.top))]
    return combined([1], [Member([], top, (member.bottom * system.lead)(step))])


def _dependence(system: System, ledger: Ledger) -> tuple[Row, list[Member]]:
    """The first relation among a(n), a(n + 1), ..., and the formulas of all but the last of those."""
    rank, member = len(system.state), system.members[0]._replace(early=[])
    shifts: list[Member] = []
    echelon: dict[int, Row] = {}
    ledger.start = system.start
    while True:
        ledger.insert({rank + 1 + i: c for i, c in enumerate(member.top) if c} | {len(shifts): -member.bottom}, echelon)
        if len(shifts) in echelon:
            return echelon[len(shifts)], shifts
        shifts.append(member)
        member = _next(system, member)


def _shorter(system: System, shifts: list[Member], degree: int, ledger: Ledger) -> System | None:
    """A smaller system, if a recurrence in these shifts is seen and proved."""
    if len(shifts) < 2:
        return None
    unknowns = [(j, i) for i in range(degree + _SPARE) for j in range(len(shifts))][:_MAX_UNKNOWNS]
    indices = range(system.start, system.start + len(unknowns) + _SPARE + len(shifts))
    (terms,) = system.terms(system.members, indices)
    table = [[n**i * terms[at + j] for at, n in enumerate(indices[: -len(shifts)])] for j, i in unknowns]
    if not (weights := seeming_relation(table, ledger)):
        return None
    members = [shifts[j]._replace(top=[c.left_shift(i) for c in shifts[j].top]) for j, i in unknowns[: len(weights)]]
    return system.assuming([combined(weights, members).top], ledger)


def recurrence(system: System, first: int, ledger: Ledger) -> Scalar:
    """For the system's one member, whose terms count from `first` on. The start is the least that is possible."""
    while True:
        row, shifts = _dependence(system, ledger)
        proved = ledger.start + len(shifts)
        if not (smaller := _shorter(system, shifts, max(c.degree() for c in row.values()), ledger)):
            break
        system = smaller
    order = max(row) - min(row)
    row = moved(row, -max(row))
    sign = 1 if row[max(row)].leading_coefficient() > 0 else -1
    coefficients = [sign * row.get(max(row) - j, ZERO) for j in range(order + 1)]
    start = first + order
    if proved > start:
        ledger.spend(proved**2)
        (terms,) = system.terms(system.members, range(proved))
        failing = (n for n in range(start, proved) if sum(c(n) * terms[n - j] for j, c in enumerate(coefficients)))
        start = max(failing, default=start - 1) + 1
    return Scalar(coefficients, start, max([start, *(int(root) + 1 for root, _ in coefficients[0].roots())]))

"""A first-order system lead(n)·m(n) = S(n)·m(n - 1), and sequences that are written in its masters m.

Relations among the masters make it smaller. They are closed under n → n + 1 first. Then, past the roots of all
that was divided by, they hold for every n if they hold for one. So a relation that was merely seen is proved.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from itertools import pairwise
from math import prod
from operator import mul
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_poly

from christol.engine.recurrences.rows import Ledger, OutOfBudget, Polynomial, Row, common_multiple
from christol.errors import LimitExceeded, counted
from christol.support import budget

Number = Any  # an fmpq
FirstTerms = Callable[[int], tuple[list[Number], list[list[Number]]]]  # the masters at n, and each member before n

ZERO, ONE = fmpz_poly(), fmpz_poly([1])
_MAX_START = 2000
_LEAP = 64  # steps from which binary splitting pays
_MAX_BITS = 2**29  # of one product of matrices; the terms together may have as many words


class Member(NamedTuple):
    """A sequence: its terms before the system's start, and from there on top(n)·m(n) / bottom(n)."""

    early: list[Number]
    top: list[Polynomial]
    bottom: Polynomial


def moved(row: Row, shift: int, columns: int = 0) -> Row:
    """With n + shift for n, and further along by some columns."""
    return {column + columns: c(fmpz_poly([shift, 1])) for column, c in row.items()}


def combined(weights: Sequence[Number], members: Sequence[Member]) -> Member:
    used = [(fmpq(weight), member) for weight, member in zip(weights, members, strict=True) if weight]
    bottom = common_multiple(member.bottom * weight.q for weight, member in used)
    early, top = [fmpq()] * len(members[0].early), [ZERO] * len(members[0].top)
    for weight, member in used:
        times = bottom // (member.bottom * weight.q) * weight.p
        early = [a + weight * b for a, b in zip(early, member.early)]
        top = [a + times * b for a, b in zip(top, member.top)]
    common = reduce(fmpz_poly.gcd, top, bottom)
    return Member(early, [c // common for c in top], bottom // common)


class System(NamedTuple):
    """The steps hold for n > start. No lead and no bottom has a root where it is used."""

    start: int
    state: list[Number]  # m(start)
    lead: Polynomial
    steps: list[list[Polynomial]]
    members: list[Member]

    @property
    def degree(self) -> int:
        return max(c.degree() for row in [[self.lead], *self.steps] for c in row)

    def check_size(self, indices: Sequence[int]) -> None:
        """Refuse exact terms that are too large, by the growth of the first ones."""
        if self.state and indices[-1] > (probe := self.start + _LEAP):
            growth = (1 + max(x.height_bits() for x in next(self.states([probe])))) / probe
            gap = max(b - a for a, b in pairwise([0, *indices]))
            products = (
                len(self.state) ** 2 * gap * (max(1, self.degree) * gap.bit_length() + self.lead.height_bits() + 8)
            )
            if indices[-1] >> 40 or max(products, growth * sum(indices) / 64) > _MAX_BITS:
                raise LimitExceeded("these terms are too many or too far out to compute exactly: ask for them mod m")
            budget.claim(products + growth * sum(indices) / 2, counted(len(indices), "exact term"))

    def _product(self, first: int, last: int) -> tuple[Any, Any]:
        """S(last)···S(first) and the product of the leads, by binary splitting."""
        if last - first < 8:
            matrices = (fmpz_mat([[c(n) for c in row] for row in self.steps]) for n in range(last, first - 1, -1))
            return reduce(mul, matrices), prod(map(self.lead, range(first, last + 1)))
        middle = (first + last) // 2
        (early, a), (late, b) = self._product(first, middle), self._product(middle + 1, last)
        if last - first > 256:
            budget.tick("steps of the recurrence", last)
        return late * early, a * b

    def states(self, indices: Iterable[int]) -> Iterator[list[Number]]:
        """The masters at rising indices, from the start on."""
        at, state = self.start, self.state
        for index in indices:
            if state and index - at > _LEAP:
                matrix, lead = self._product(at + 1, index)
                at, state = index, [c / lead for c in (fmpq_mat(matrix) * fmpq_mat(len(state), 1, state)).entries()]
            for n in range(at + 1, index + 1) if state else ():
                lead = self.lead(n)
                state = [sum((c(n) * x for c, x in zip(row, state) if c), fmpq()) / lead for row in self.steps]
            if (at := index) % 64 == 0:
                budget.tick("steps of the recurrence", index)
            yield state

    def terms(self, members: Sequence[Member], indices: Sequence[int]) -> list[list[Number]]:
        """The exact terms of each member at rising indices."""
        late = [n for n in indices if n >= self.start]
        found = [[member.early[n] for n in indices[: len(indices) - len(late)]] for member in members]
        for n, state in zip(late, self.states(late)):
            for terms, (_, top, bottom) in zip(found, members):
                terms.append(sum((c(n) * x for c, x in zip(top, state) if c), fmpq()) / bottom(n))
        return found

    def first_terms(self, n: int) -> tuple[list[Number], list[list[Number]]]:
        return next(self.states([n])), self.terms(self.members, range(n))

    def as_rows(self, new: int = 0) -> tuple[list[Row], list[Row]]:
        """The steps and the members as `solved` takes them, with room for some new masters before these."""
        rank = len(self.state) + new
        rows = [moved(sparse(row), 0, new) | {rank + j: -self.lead} for j, row in enumerate(self.steps, new)]
        return rows, [moved(sparse(member.top), 0, new) | {rank: -member.bottom} for member in self.members]

    def assuming(self, relations: Sequence[Sequence[Polynomial]], ledger: Ledger) -> System | None:
        """The smaller system in which each relation·m is 0, with proof. None if that is not so."""
        rank, (rows, forms) = len(self.state), self.as_rows()
        ledger.start = self.start + 1
        return solved(rank, [*rows, *(moved(sparse(row), -1) for row in relations)], forms, self.first_terms, ledger)


def checked_start(start: int) -> int:
    if start > _MAX_START:
        raise OutOfBudget(f"the recurrence would hold only from n = {start:,} on, and the limit is {_MAX_START:,}")
    return start


def sparse(entries: Sequence[Polynomial]) -> Row:
    return {column: c for column, c in enumerate(entries) if c}


def solved(
    rank: int, rows: Sequence[Row], forms: Sequence[Row], first_terms: FirstTerms, ledger: Ledger
) -> System | None:
    """The system that some rows give. It is None if the relations among the masters that follow from them are false.

    In a row, column j is m_j(n - 1) and column rank + j is m_j(n). In a form, column j is m_j(n), and column
    `rank` is the member.
    """
    echelon: dict[int, Row] = {}
    while any([ledger.insert(row, echelon) for row in rows]):  # noqa: C419  (every row goes in)
        rows = [moved(row, 1, rank) for column, row in echelon.items() if column < rank]
    relations = {column: moved(row, 1) for column, row in echelon.items() if column < rank}
    forms = [ledger.primitive(ledger.reduced(form, relations)) for form in forms]
    for divisor in [*(row[column] for column, row in echelon.items()), *(form[rank] for form in forms)]:
        ledger.divides_by(divisor)
    start, kept = ledger.start, [j for j in range(rank) if j not in relations]
    state, early = first_terms(checked_start(start))
    if any(sum(c(start) * state[j] for j, c in row.items()) for row in relations.values()):
        return None
    lead = common_multiple(echelon[rank + j][rank + j] for j in kept)
    steps = [[-echelon[rank + j].get(i, ZERO) * (lead // echelon[rank + j][rank + j]) for i in kept] for j in kept]
    members = [Member(terms, [-form.get(j, ZERO) for j in kept], form[rank]) for terms, form in zip(early, forms)]
    return System(start, [state[j] for j in kept], lead, steps, members)


def direct_sum(systems: Sequence[System], weights: Sequence[Number]) -> System:
    """One system whose one member is a weighted sum of the first members of several."""
    start, rank = max(s.start for s in systems), sum(len(s.state) for s in systems)
    lead = common_multiple(s.lead for s in systems)
    state: list[Number] = []
    steps, members = [], []
    for s in systems:
        before, after = [ZERO] * len(state), [ZERO] * (rank - len(state) - len(s.state))
        steps += [[*before, *(c * (lead // s.lead) for c in row), *after] for row in s.steps]
        first = s.members[0]
        members.append(Member(s.terms([first], range(start))[0], [*before, *first.top, *after], first.bottom))
        state += next(s.states([start]))
    return System(start, state, lead, steps, [combined(weights, members)])


def number(value: Any) -> Number:
    return fmpq(fmpz(value.numerator), fmpz(value.denominator))

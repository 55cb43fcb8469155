"""Linear identities with coefficients in Z[n], and their exact elimination.

A combination of rows holds wherever they do. A row that is divided by a polynomial need not hold at its roots, so
every divisor moves `start` past its last integer root.
"""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from typing import Any

from flint import fmpz_poly

from christol.errors import LimitExceeded
from christol.support import budget

Polynomial = Any  # an fmpz_poly in n
Row = dict[int, Polynomial]  # says that the sum of each entry times the sequence of its column is 0


class OutOfBudget(LimitExceeded):
    """The elimination did not close within the work that it was allowed."""


def common_multiple(polynomials: Iterable[Polynomial]) -> Polynomial:
    return reduce(lambda a, b: a * (b // a.gcd(b)), polynomials, fmpz_poly([1]))


def _cost(a: Polynomial, b: Polynomial) -> float:
    """Of one product and one sum, in about nanoseconds."""
    return 500 + 15 * ((a.length() + b.length()) * (1 + (a.height_bits() + b.height_bits()) / 64)) ** 1.2


class Ledger:
    """The index from which all that has been derived holds, and the work that is left, in about nanoseconds."""

    def __init__(self, allowance: float) -> None:
        self.start, self.left = 0, allowance
        self._end = time.thread_time_ns() + 1.5 * allowance  # in case the estimates are far too low
        self._seen: set[tuple[Any, ...]] = set()

    def spend(self, work: float) -> None:
        self.left -= work
        if self.left < 0 or time.thread_time_ns() > self._end:
            raise OutOfBudget("the elimination did not close within its budget, which a longer time limit raises")

    def divides_by(self, divisor: Polynomial) -> None:
        if divisor.degree() > 0 and (key := tuple(divisor.coeffs())) not in self._seen:
            self._seen.add(key)
            self.start = max([self.start, *(int(root) + 1 for root, _ in divisor.roots())])

    def primitive(self, row: Row) -> Row:
        common = fmpz_poly()
        for entry in row.values():
            if (common := common.gcd(entry)).is_one():
                return row
        self.divides_by(common)
        self.spend(4 * len(row) * _cost(next(iter(row.values()), common), common))
        return {column: entry // common for column, entry in row.items()}

    def reduced(self, row: Row, pivots: Mapping[int, Row]) -> Row:
        """The row without the columns of the pivots, none of which has the column of another."""
        columns = row.keys() & pivots.keys()
        scale = common_multiple(pivots[i][i] // pivots[i][i].gcd(row[i]) for i in columns)
        scale = -scale if scale.leading_coefficient() < 0 else scale
        total = dict(row) if scale.is_one() else {column: c * scale for column, c in row.items()}
        for i in columns:
            pivot = pivots[i]
            times = -total[i] // pivot[i]
            self.spend((len(pivot) + len(row) * (not scale.is_one()) / len(columns) + 8) * _cost(times, pivot[i]))
            for column, c in pivot.items():
                if column not in total:
                    total[column] = c * times
                elif entry := total[column] + c * times:
                    total[column] = entry
                else:
                    del total[column]
        return total if scale.is_one() else self.primitive(total)

    def _triangular(self, given: Iterable[Row]) -> dict[int, Row]:
        """Pivots by their highest column, from the top down to 0. Each is the simplest row that could serve."""
        waiting: dict[int, list[Row]] = defaultdict(list)
        for row in filter(None, given):
            waiting[max(row)].append(row)
        found, top = {}, max(waiting, default=0)
        for column in range(top, -1, -1):
            if rows := waiting.pop(column, None):
                budget.tick("unknowns eliminated", top - column, top)
                rows.sort(key=lambda row: (row[column].degree(), len(row)))
                found[column] = self.primitive(rows[0])
                for row in filter(None, (self.reduced(row, {column: found[column]}) for row in rows[1:])):
                    waiting[max(row)].append(row)
        return found

    def without_columns(self, given: Iterable[Row], rows: Sequence[Row]) -> list[Row]:
        """The rows, after the given ones have cleared all the columns from 0 up that they can."""
        pivots, solved = self._triangular(given), dict[int, Row]()
        needed = {column for row in rows for column in row}
        for column, pivot in pivots.items():
            needed.update(pivot if column in needed else ())
        for column in filter(needed.__contains__, reversed(pivots)):
            budget.tick("unknowns solved for", len(solved), len(pivots))
            solved[column] = self.primitive(self.reduced(pivots[column], solved))
        return [self.primitive(self.reduced(row, solved)) for row in rows]

    def insert(self, row: Row, echelon: dict[int, Row]) -> bool:
        """Keep a reduced echelon form, in which each row stands under its highest column. False if nothing is new."""
        budget.tick("relations", len(echelon))
        if not (row := self.primitive(self.reduced(row, echelon))):
            return False
        column = max(row)
        for other, known in echelon.items():
            if column in known:
                echelon[other] = self.primitive(self.reduced(known, {column: row}))
        echelon[column] = row
        return True

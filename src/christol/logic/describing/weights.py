"""A function of n mod k, as a weighted count of digits. The logarithm of a Lucas product is one, and so are many signs.

The weights solve a linear system mod k on a sample. Its solutions differ in length, so the columns are taken in several
orders, and the shortest is kept.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from christol.logic.describing import atoms
from christol.logic.describing.atoms import Form
from christol.logic.describing.sample import Numbers
from christol.support import budget
from christol.support.integers import prime_powers

MAX_BASE = 32
_TRIALS = 40

Matrix = NDArray[np.int16]


class _Column(NamedTuple):
    form: str
    digit: int | None  # that it counts; otherwise it has a text of its own
    text: str = ""


def _pivots(rows: Matrix, k: int, columns: Sequence[int], are_all_needed: bool) -> list[tuple[int, int, Matrix]]:
    """Each with its column, and the power of the prime that it is. The last column is the right side."""
    ((prime, count),) = prime_powers(k)
    pivots: list[tuple[int, int, Matrix]] = []
    for level, j in product((prime**e for e in range(count)), columns):
        if len(places := np.flatnonzero(rows[:, j] % (level * prime))):
            row = rows[places[0]] * pow(int(rows[places[0], j]) // level, -1, k) % k
            rows = (rows - np.outer(rows[:, j] // level, row)) % k
            pivots.append((j, level, row))
            if not (are_all_needed or rows[:, -1].any()):
                break
    return pivots


def _solution(rows: Matrix, k: int, columns: Sequence[int]) -> NDArray[np.int64] | None:
    """Only pivots get a weight, so early columns are preferred."""
    weights = np.zeros(rows.shape[1] - 1, np.int64)
    for j, level, row in reversed(_pivots(rows, k, columns, False)):
        weights[j] = (row[-1] - row[:-1] @ weights) % k // level
    return None if ((rows[:, :-1] @ weights - rows[:, -1]) % k).any() else weights


def _columns(n: str, numbers: Numbers, forms: Sequence[Form], base: int) -> Iterator[tuple[_Column, Numbers]]:
    yield _Column("", None, "1"), np.ones(len(numbers), np.int64)
    yield _Column("", None, n), numbers
    for form in forms:
        x, digits = form.text(n), atoms.digits_of(form.at(numbers), base)
        yield from ((_Column(x, d), (digits == d).sum(axis=1)) for d in (*range(1, base), 0))
        yield from ((_Column(x, None, text), counted) for text, counted in atoms.shapes(n, x, digits, base).items())


def _text(columns: Sequence[_Column], weights: Sequence[int], n: str) -> str:
    """Without the constant."""
    groups = defaultdict(list)
    for column, weight in zip(columns[1:], weights[1:]):
        if weight:
            groups[column.form, column.text, weight].append(column.digit)
    parts = [
        f"{weight}*" * (weight > 1) + (text or atoms.count_text(sorted(digits), x, n))  # type: ignore[arg-type]
        for (x, text, weight), digits in groups.items()
    ]
    return f"({' + '.join(parts)})" if parts[1:] else "".join(parts)


def solved(
    n: str,
    numbers: Numbers,
    values: Numbers,
    k: int,
    forms: Sequence[Form],
    base: int,
    random: np.random.Generator,
) -> tuple[str, int] | None:
    """A count and a constant whose sum is the value mod k, which is a prime power, at the numbers."""
    if not len(numbers):
        return None
    columns, counts = zip(*_columns(n, numbers, forms, base))
    rows = (np.transpose([*counts, values]) % k).astype(np.int16)
    pivots = _pivots(rows, k, range(rows.shape[1]), True)
    if not pivots or _solution(rows := np.array([row for _, _, row in pivots]), k, range(len(columns))) is None:
        return None
    names, best = list(dict.fromkeys(column.form for column in columns)), ("", 0)
    kept = np.zeros(len(columns), bool)
    for trial in range(_TRIALS):
        budget.tick("descriptions", trial)
        places = np.arange(len(names)) * (random.random(len(names)) if trial else 1)
        lateness = places[[names.index(column.form) for column in columns]] + random.random(len(columns)) / 100
        if trial % 2:  # a change of a few columns of the best
            lateness = np.where(kept & (random.random(len(columns)) < 0.7), -1, lateness)
        lateness += np.array([bool(column.form and column.text) for column in columns]) * random.choice([0, 99]) * ~kept
        lateness[0] = -2
        if (weights := _solution(rows, k, np.argsort(lateness).tolist())) is not None:
            if len(text := _text(columns, weights.tolist(), n)) <= len(best[0] or text):
                best, kept = (text, int(weights[0])), weights > 0
    return best

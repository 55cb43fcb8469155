"""From an extraction to a first-order system, by Laporta's elimination. It does not depend on any prime.

A trial with n at one point picks the masters, and the few identities that matter. Those are then eliminated over
Z[n]. So the result is a combination of true identities, whatever the trial advised.
"""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from christol.engine.recurrences.identities import Identities
from christol.engine.recurrences.rows import Ledger, OutOfBudget, Row
from christol.engine.recurrences.system import ONE, Member, Number, System, checked_start, number, solved
from christol.engine.recurrences.window import Combination, Family
from christol.errors import ChristolError
from christol.support import budget, native

MAX_WORK = 5 * 10**9  # about nanoseconds
MAX_RANK = 64
_FEW_MASTERS = 3
_CHEAP_TRIAL = 10**6  # of work, after which another is worth the chance of fewer masters


class _Trial(NamedTuple):
    identities: Identities
    probes: list[Combination]
    rows: list[dict[int, int]]  # of the probes
    targets: list[int]
    successors: list[int]
    masters: list[int]
    dependent: list[int]
    needed: list[int]
    work: int


def most_work() -> float:
    """What a derivation may take. A user who allows more time gets more."""
    deadline = budget.current().deadline
    return MAX_WORK if deadline is None else max(MAX_WORK, 1e9 * (deadline - time.monotonic()))


def _sizes() -> Iterator[tuple[int, int]]:
    """Further levels of k, and further shifts of n."""
    yield from ((0, 1), (1, 1), (1, 2))
    yield from ((2 + i // 2, int(3 * 1.4**i)) for i in count())


def _probes(
    family: Family, identities: Identities, targets: Sequence[Combination]
) -> tuple[list[Combination], list[dict[int, int]], list[list[int]]]:
    """The targets and their earlier shifts within range; their rows; and by generations, their places in that list."""
    places: dict[tuple[int, frozenset[object]], int] = {}
    probes: list[Combination] = []
    rows, generations = [], []
    while targets:
        known = len(probes)
        generations.append(found := list[int]())
        for (k, terms), row in zip(targets, identities.rows_of(targets)):
            found.append(-1 if row is None else places.setdefault((k, frozenset(terms.items())), len(probes)))
            if row is not None and found[-1] == len(probes):
                probes.append((k, terms))
                rows.append(row)
        targets = list(map(family.earlier, probes[known:]))
    return probes, rows, generations


def _trial(family: Family, wanted: Sequence[Combination], levels: int, shifts: int, ledger: Ledger) -> _Trial | None:
    bounds = zip(family.window_excess(), family.excess(family.wanted), family.slopes)
    excess = [max(0, a, b) + shifts * max(0, slope) for a, b, slope in bounds]
    identities = Identities(family, max(2, *(k for k, _ in wanted)) + levels, excess)
    ledger.spend(10**6 + 30 * identities.entries + 3000 * shifts * sum(len(terms) for _, terms in wanted))
    probes, rows, (targets, *later) = _probes(family, identities, wanted)
    successors = [i for generation in later for i in generation]
    sparse = (
        np.cumsum([len(row) for row in rows]),
        np.array([column for row in rows for column in row], np.int32),
        np.array([c % native.TRIAL_PRIME for row in rows for c in row.values()], np.uint64),
    )
    is_closed, work, masters, dependent, needed = native.select_rows(
        identities.at_trial_point(),
        sparse,
        np.array(successors, np.int32),
        max(targets) + 1,
        identities.size,
        int(ledger.left / 3) + 1,
        budget.native(),
    )
    ledger.spend(3 * work)
    if not is_closed or len(masters) > MAX_RANK:
        return None
    return _Trial(identities, probes, rows, targets, successors, masters, dependent, needed, work)


def _best_trial(family: Family, wanted: Sequence[Combination], ledger: Ledger) -> _Trial:
    sizes = _sizes()
    found = next(filter(None, (_trial(family, wanted, *size, ledger) for size in sizes)))
    if len(found.masters) > _FEW_MASTERS and found.work < _CHEAP_TRIAL:
        return min(
            filter(None, [found, _trial(family, wanted, *next(sizes), ledger)]),
            key=lambda t: (len(t.masters), len(t.needed)),
        )
    return found


def _in_masters(trial: _Trial, ledger: Ledger) -> dict[int, Row]:
    """For each probe that was reached, a row in which column j is master j, and the next column is the probe."""
    rank = len(trial.masters)
    identities, ledger.start = trial.identities.exactly(trial.needed)

    def defining(probe: int, column: int) -> Row:
        return {i: ONE * c for i, c in trial.rows[probe].items()} | {-1 - column: -ONE}

    pivots = [*identities, *map(defining, trial.masters, range(rank))]
    rows = ledger.without_columns(pivots, [defining(probe, rank) for probe in trial.dependent])
    if any(max(row) >= 0 for row in rows):
        raise OutOfBudget("the identities that a trial chose do not suffice")
    found = {probe: {-1 - i: c for i, c in row.items()} for probe, row in zip(trial.dependent, rows)}
    return found | {probe: {j: ONE, rank: -ONE} for j, probe in enumerate(trial.masters)}


def _first_terms(family: Family, sequences: Sequence[Combination], count: int, ledger: Ledger) -> list[list[Number]]:
    ledger.spend(family.work(count))
    return [list(map(number, terms)) for terms in family.terms(sequences, count)]


def derived(family: Family, alpha: int, ledger: Ledger) -> System:
    """A system whose members are the wanted sequence, and then those of the window mod p^α."""
    wanted = [*family.window(alpha), family.wanted]
    if (end := family.end(wanted)) is not None:
        *others, own = _first_terms(family, wanted, checked_start(end), ledger)
        return System(end, [], ONE, [], [Member(terms, [], ONE) for terms in (own, *others)])
    trial = _best_trial(family, wanted, ledger)
    rank, forms = len(trial.masters), _in_masters(trial, ledger)
    rows = [
        {j if i == rank else rank + i: c for i, c in forms[trial.successors[probe]].items()}
        for j, probe in enumerate(trial.masters)
    ]
    targets = [trial.targets[-1], *trial.targets[:-1]]

    def first_terms(n: int) -> tuple[list[Number], list[list[Number]]]:
        terms = _first_terms(family, [trial.probes[i] for i in trial.masters + targets], n + 1, ledger)
        return [row[n] for row in terms[:rank]], [row[:n] for row in terms[rank:]]

    if (system := solved(rank, rows, [forms[i] for i in targets], first_terms, ledger)) is None:
        raise ChristolError("a derived relation fails. No result is reported: this is a fault in christol")
    return system

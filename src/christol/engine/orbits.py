"""Every residue that a scheme attains, from its classes up to units, without its automaton.

The units are a cyclic group (for p = 2, once each class is split by a sign). Write them as powers
of a generator: the states reached in a class are then a set of exponents, and an edge shifts the
set. In a strong component the set is periodic, with the gcd of the cycles' shifts as its period.
Sets are held as the bits of an integer, and pass from one component to the next.
"""

from __future__ import annotations

from collections import defaultdict
from itertools import count

import numpy as np

from christol.automata import graphs
from christol.automata.dfao import Mask, Table, Values
from christol.engine.scheme import Scheme
from christol.errors import LimitExceeded
from christol.support import budget, native
from christol.support.integers import prime_powers

MAX_MODULUS = 2**28


def _group_order(p: int, e: int) -> int:
    return 2 ** max(0, e - 2) if p == 2 else (p - 1) * p ** (e - 1) if e else 1


def _generator_powers(p: int, alpha: int) -> Values:
    q, order = p**alpha, _group_order(p, alpha)
    primes = [r for r, _ in prime_powers(order)]
    g = 5 if p == 2 else next(g for g in count(2) if g % p and all(pow(g, order // r, q) != 1 for r in primes))
    powers = np.ones(1, np.int64)
    while len(powers) < order:
        powers = np.r_[powers, powers[: order - len(powers)] * pow(g, len(powers), q) % q]
    return powers


def _resized(bits: int, period: int, target: int) -> int:
    """A set of residues mod `period`, as the set of residues mod `target` that it meets."""
    common = int(np.gcd(period, target))
    while period > common:
        period = (period // common + 1) // 2 * common
        bits = bits & ((1 << period) - 1) | bits >> period
    while period < target:
        bits, period = bits | bits << period, 2 * period
    return bits & ((1 << target) - 1)


def _rotated(bits: int, shift: int, period: int) -> int:
    shift %= period
    return (bits << shift | bits >> (period - shift)) & ((1 << period) - 1)


def _grouped(*columns: Values) -> dict[int, list[list[int]]]:
    """The distinct rows of some columns, by their first entry."""
    rows = np.stack(columns)[:, np.lexsort(columns[::-1])]
    groups = defaultdict(list)
    for key, *rest in rows[:, np.r_[True, (rows[:, 1:] != rows[:, :-1]).any(axis=0)][: rows.shape[1]]].T.tolist():
        groups[key].append(rest)
    return groups


def attained(scheme: Scheme, start: int = 0) -> Mask:
    """For each residue, whether some n ≥ start attains it. `start` is 0, or 1 with one index."""
    p, alpha = scheme.p, scheme.alpha
    q = p**alpha
    if q > MAX_MODULUS:
        raise LimitExceeded(f"the search by classes up to units takes a modulus up to {MAX_MODULUS:,}")
    budget.claim(24 * q, "the table of logarithms")
    table, outputs, units, orders, first_unit = native.search_classes(scheme.native, budget.native())
    budget.claim(200 * table.size, f"following units through {len(table):,} classes")
    powers = _generator_powers(p, alpha)
    logs = np.zeros(q, np.int32)
    logs[powers] = np.arange(len(powers))
    first = 0
    if p == 2:  # class c, negated, is c + len(table)
        logs[-powers % q] = logs[powers]
        negative = units % 4 == 3
        table = np.r_[table + len(table) * negative, table + len(table) * ~negative].astype(np.int32)
        first = len(outputs) * (first_unit % 4 == 3)
        units, outputs, orders = np.r_[units, units], np.r_[outputs, -outputs % q], np.r_[orders, orders]
    sizes = np.array([_group_order(p, e) for e in range(alpha + 1)])[orders]
    found = _propagate(scheme, table, logs[units], sizes, outputs, first, int(logs[first_unit % q]), start, logs)
    mask = np.zeros(q, bool)
    for (level, sign), bits in found.items():
        size = _group_order(p, alpha - level)
        members = np.unpackbits(np.frombuffer(bits.to_bytes(size // 8 + 1, "little"), np.uint8), bitorder="little")
        mask[powers[np.flatnonzero(members)] * sign % (q // p**level) * p**level] = True
    return mask


def _propagate(
    scheme: Scheme,
    table: Table,
    shifts: Table,
    sizes: Values,
    outputs: Values,
    first: int,
    first_shift: int,
    start: int,
    logs: Table,
) -> dict[tuple[int, int], int]:
    """For each valuation and sign of an output, the exponents of its unit part."""
    p, alpha = scheme.p, scheme.alpha
    labels = native.components(table, budget.native())
    potential, periods = graphs.cycle_gcds(table, labels, shifts)
    np.gcd.at(periods, labels, sizes)
    source, letter = np.nonzero(labels[table] != labels[:, None])
    target = table[source, letter]
    common = np.gcd(periods[labels[source]], periods[labels[target]])
    moves = (potential[source] + shifts[source, letter] - potential[target]) % common
    edges = _grouped(labels[source].astype(np.int64), labels[target].astype(np.int64), moves)

    levels = sum((outputs % p**e == 0 for e in range(1, alpha + 1)), np.zeros(len(outputs), np.int64))
    unit = np.where(levels < alpha, outputs // p**levels, 1)
    signs = np.where((p == 2) & (unit % 4 == 3), -1, 1)
    ends = _grouped(labels.astype(np.int64), levels, signs, (potential + logs[unit]) % periods[labels])

    found: dict[tuple[int, int], int] = defaultdict(int)
    sets: dict[int, int] = defaultdict(int)
    period_of = periods.tolist()

    def enter(state: int, shift: int) -> None:
        sets[int(labels[state])] |= 1 << (shift - int(potential[state])) % period_of[labels[state]]

    if start == 0:
        enter(first, first_shift)
    else:  # n ≥ 1 is some zeros, then another digit
        for state, shift in _zero_run(table, shifts, sizes, first, first_shift):
            for d in range(1, p):
                enter(table[state, d], shift + int(shifts[state, d]))
    for label in reversed(range(len(period_of))):
        if not (bits := sets.pop(label, 0)):
            continue
        if label % 256 == 0:
            budget.tick("components", len(period_of) - label, len(period_of))
        period = period_of[label]
        for level, sign, shift in ends[label]:
            found[level, sign] |= _resized(_rotated(bits, shift, period), period, _group_order(p, alpha - level))
        for other, shift in edges.get(label, ()):
            sets[other] |= _resized(_rotated(bits, shift, period), period, period_of[other])
    return found


def _zero_run(table: Table, shifts: Table, sizes: Values, state: int, shift: int) -> set[tuple[int, int]]:
    seen: set[tuple[int, int]] = set()
    while (state, shift) not in seen:
        seen.add((state, shift))
        state, shift = int(table[state, 0]), shift + int(shifts[state, 0])
        shift %= int(sizes[state])
    return seen

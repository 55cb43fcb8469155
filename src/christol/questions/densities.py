"""Natural densities, decided and exact.

The low digits of a random n drive a Markov chain, whose distribution tends to a cycle of limits π.
Among the n that begin with the digits w, the share of the output r tends to π·M_w·[r]. So r has a
natural density exactly when that is one number for every word w and every limit π. This is a linear
condition, and is checked on a basis of the span of the vectors π·M_w.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import lcm
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat, fmpz_mat

from christol.automata import graphs
from christol.automata.algebra import minimised, product
from christol.automata.dfao import OUTSIDE, Dfao, Table, Values
from christol.errors import LimitExceeded, NoDensity, counted
from christol.formats.phrases import listed, names, relation, shown_of
from christol.questions.common.answer import Answer
from christol.questions.common.theorem import Theorem
from christol.sources.base import Source
from christol.sources.scope import one_index
from christol.support import budget
from christol.support.about import About
from christol.support.integers import decimal

MAX_UNKNOWNS = 1200
_MAX_TRANSIENT = 2 * 10**6  # transitions


def _too_costly(what: str) -> LimitExceeded:
    return LimitExceeded(f"exact densities are too costly here: they need {what}. Count below a bound instead")


def _check_unknowns(count: int) -> None:
    if count > MAX_UNKNOWNS:
        raise _too_costly(f"a rational system with over {MAX_UNKNOWNS:,} unknowns")


def _with_phases(a: Dfao) -> tuple[Dfao, Values, graphs.Components]:
    """The automaton beside a count of the digits, modulo the period of the chain."""
    parts = graphs.components(a.transitions)
    _, gcds = graphs.cycle_gcds(a.transitions, parts.labels, np.ones_like(a.transitions))
    period = lcm(*set(gcds[parts.labels[parts.closed]].tolist()))
    if period == 1:
        return a, np.zeros(len(a), np.int64), parts
    _check_unknowns(period)
    steps = np.repeat((np.arange(period, dtype=np.int32)[:, None] + 1) % period, a.letters, axis=1)
    counter = Dfao(a.base, steps, np.arange(period), a.arity)
    both = product(a, counter, lambda value, _: value)
    return both, product(a, counter, lambda _, phase: phase).outputs, graphs.components(both.transitions)


def _solved(counts: Values, letters: int, given: list[Any]) -> list[Any]:
    """The row x with x = given + x·counts / letters."""
    if len(given) == 1:
        return [given[0] * fmpq(letters, letters - int(counts[0, 0]))]
    budget.claim(160 * counts.size, "the system for the densities")
    system = fmpq_mat((letters * np.eye(len(given), dtype=np.int64) - counts.T).tolist())
    return list(system.solve(fmpq_mat(len(given), 1, [letters * c for c in given])).entries())


def _absorption(a: Dfao, parts: graphs.Components) -> dict[int, Any]:
    """The chance that the chain ends in each closed component."""
    ends = np.unique(parts.labels[parts.closed]).tolist()
    if len(ends) == 1:
        return {ends[0]: fmpq(1)}
    chain = minimised(a.with_outputs(np.where(parts.closed, parts.labels, -1)))
    if chain.transitions.size > _MAX_TRANSIENT:
        raise _too_costly(f"rational arithmetic on {chain.transitions.size:,} transitions")
    labels = graphs.components(chain.transitions).labels
    sizes = np.bincount(labels)
    _check_unknowns(int(sizes.max()))
    mass, found = [fmpq(1)] + [fmpq(0)] * (len(chain) - 1), {}
    groups = np.split(np.argsort(labels, kind="stable"), np.cumsum(sizes)[:-1])
    for done, states in enumerate(reversed(groups)):
        budget.tick("components", done, len(groups))
        if (end := int(chain.outputs[states[0]])) >= 0:
            found[end] = mass[states[0]]
            continue
        rows = chain.transitions[states]
        counts = np.zeros((len(states), len(states)), np.int64)
        source, letter = np.nonzero(labels[rows] == labels[states[0]])
        np.add.at(counts, (source, np.searchsorted(states, rows[source, letter])), 1)
        for visits, row in zip(_solved(counts, a.letters, [mass[s] for s in states]), rows.tolist()):
            for target in row:
                mass[target] += visits / a.letters
    return found


def _lumped(table: Table, blocks: Values) -> tuple[Values, list[tuple[Values, Values, Values]]]:
    """Blocks such that each letter maps vectors that are constant on them to such vectors; and these maps.

    A map lists (from, to, how many preimages in `from` each state of `to` has). Random signatures
    propose the blocks, and an exact count confirms them.
    """
    random = np.random.default_rng(0)
    columns = np.ascontiguousarray(table.T)
    while True:
        count = int(blocks.max()) + 1
        _check_unknowns(count)
        budget.tick("blocks of states", count)
        signature = blocks.copy()
        for column in columns:
            np.add.at(signature, column, random.integers(2**48, size=count)[blocks] << 16)
        blocks = np.unique(signature, return_inverse=True)[1]
        if blocks.max() + 1 == count and (maps := _block_maps(columns, blocks, count)) is not None:
            return blocks, maps


def _block_maps(columns: Table, blocks: Values, count: int) -> list[tuple[Values, Values, Values]] | None:
    sizes, maps = np.bincount(blocks), []
    for column in columns:
        pairs, preimages = np.unique(column.astype(np.int64) * count + blocks, return_counts=True)
        keys = (pairs % count * count + blocks[pairs // count]) * (len(blocks) + 1) + preimages
        keys, states = np.unique(keys, return_counts=True)
        edges, preimages = np.divmod(keys, len(blocks) + 1)
        if (states != sizes[edges % count]).any():
            return None
        maps.append((edges // count, edges % count, preimages))
    return maps


def _closure(seed: list[int], maps: list[tuple[Values, Values, Values]]) -> list[list[int]]:
    """A basis of the least space that holds the vector and is closed under the maps."""
    basis, fresh = [seed], [seed]
    while fresh:
        budget.tick("basis vectors", len(basis))
        if len(basis) * len(seed) * len(maps) > 3 * 10**6:
            raise _too_costly(f"a rational basis of over {len(basis):,} vectors")
        rows, vectors = np.array(fresh, object), list(basis)
        for source, target, count in maps:
            images = np.zeros_like(rows)
            np.add.at(images.T, target, (rows[:, source] * count.astype(object)).T)
            vectors += images.tolist()
        vectors = [list(v) for v in dict.fromkeys(map(tuple, vectors))]
        budget.claim(160 * len(vectors) * len(seed), "a rational basis")
        echelon, _, rank = fmpz_mat(vectors).transpose().rref()
        pivots = [next(j for j in range(i, len(vectors)) if echelon[i, j]) for i in range(len(basis), rank)]
        fresh = [vectors[j] for j in pivots]
        basis += fresh
    return basis


def _densities(a: Dfao) -> tuple[dict[int, Fraction], list[int]]:
    """The non-zero natural densities, and the outputs that have none."""
    a, phases, parts = _with_phases(minimised(a))
    states = np.flatnonzero(parts.closed)
    table = (np.cumsum(parts.closed, dtype=np.int32) - 1)[a.transitions[states]]
    labels, phases = parts.labels[states].astype(np.int64), phases[states]
    blocks, maps = _lumped(table, np.unique(labels * (phases.max() + 1) + phases, return_inverse=True)[1])
    sizes, first = np.bincount(blocks), np.unique(blocks, return_index=True)[1]
    total = np.zeros((len(sizes), len(sizes)), np.int64)
    for source, target, count in maps:
        total[source, target] += count

    limit = [fmpq(0)] * len(sizes)  # on each state of a block
    for label, chance in _absorption(a, parts).items():
        inside = np.flatnonzero(labels[first] == label)
        anchor, rest = inside[0], inside[1:]
        entering = [fmpq(int(c), a.letters) for c in total[anchor, rest]]
        weights = [fmpq(1), *(_solved(total[np.ix_(rest, rest)], a.letters, entering) if len(rest) else ())]
        scale = chance / sum(w * int(sizes[b]) for w, b in zip(weights, inside))
        for w, b in zip(weights, inside):
            limit[b] = w * scale if phases[first[b]] == 0 else fmpq(0)
    denominator = lcm(*(int(w.denominator) for w in limit))
    basis = np.array(_closure([int((w * denominator).numerator) for w in limit], maps), object)

    values, colours = np.unique(a.outputs[states], return_inverse=True)
    cells, counts = np.unique(colours * len(sizes) + blocks, return_counts=True)
    shares = np.zeros((len(basis), len(values)), object)
    np.add.at(shares.T, cells // len(sizes), (basis[:, cells % len(sizes)] * counts.astype(object)).T)
    wholes = shares.sum(axis=1)
    steady = (shares * wholes[0] == wholes[:, None] * shares[0]).all(axis=0)
    rows = [row for row in zip(values.tolist(), shares[0], steady) if row[0] != OUTSIDE]
    return (
        {value: Fraction(share, wholes[0]) for value, share, exists in rows if exists and share},
        [value for value, _, exists in rows if not exists],
    )


def _sentence(about: About, found: Mapping[int, Fraction], missing: Sequence[int], full: bool) -> str:
    groups: dict[Fraction | None, list[int]] = {None: list(missing)} if missing else {}
    for value, share in found.items():
        groups.setdefault(share, []).append(value)
    items = []
    for density, values in shown_of(list(groups.items()), full):
        shown, rest = listed(values, full)
        name = "does not exist" if density is None else f"is ${decimal(density)}$"
        items.append(f"{name} for {'each of ' * (len(values) > 1)}$r = {shown}${rest}")
    if len(groups) > len(items):
        items.append(f"takes {counted(len(groups) - len(items), 'further value')}")
    elif about.outputs != "residues" or len(found) + len(missing) < (about.modulus or 0):
        items.append(f"is $0$ for every {'other ' * bool(items)}$r$")
    lead = f"The natural density of the ${names(about)}$ with {relation(about, 'r')}\n"
    return lead + ",\n".join(items) + "."


def ask(source: Source, *, start: int = 0, triangle: bool = False, full: bool = False) -> Answer:
    about = source.scope(start, triangle).about
    one_index(about, "a density")
    found, missing = _densities(source.automaton())

    def value() -> dict[int, Fraction]:
        if missing:
            raise NoDensity(str(Theorem(about, _sentence(about, found, missing, False))), missing, found)
        return found

    return Answer(
        about,
        value,
        lambda: _sentence(about, found, missing, full),
        densities=lambda: {output: decimal(share) for output, share in found.items()},
        exists=not missing,
        without_density=missing,
    )

"""A short union of conjunctions that holds on just one part of a sample.

Conjunctions grow in a beam, by Quinlan's information gain, until they hold nowhere outside that part. The cheapest
union of them is then found by branch and bound.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from christol.automata.dfao import Mask
from christol.logic.describing.atoms import Atom
from christol.logic.describing.families import Family
from christol.support import budget

Bits = NDArray[np.uint64]

MAX_COST = 240  # characters, about
_BEAM, _MAX_ATOMS, _MAX_RULES, _KEPT = 6, 4, 8, 12
_MAX_STEPS = 2000
_MIXED = 25  # for a quantifier beside other conditions


class Rule(NamedTuple):
    """A conjunction, or else a family."""

    cost: int
    members: int  # a bit for each number of the part
    atoms: tuple[Atom, ...] = ()
    family: Family | None = None


def cost_of(rules: Sequence[Rule]) -> int:
    is_mixed = any(rule.family for rule in rules) and any(rule.atoms for rule in rules)
    return sum(rule.cost for rule in rules) + _MIXED * is_mixed


def _packed(masks: Mask) -> Bits:
    """Rows of truth values, as columns of words."""
    padded = np.pad(np.ascontiguousarray(masks), ((0, 0), (0, -masks.shape[1] % 64)))
    return np.ascontiguousarray(np.packbits(padded, axis=1, bitorder="little").view(np.uint64).T)


def _shared(columns: Bits, sets: Sequence[Bits]) -> NDArray[np.int32]:
    """How many members each set has in common with each column."""
    return np.array([np.bitwise_count(columns & bits[:, None]).sum(axis=0, dtype=np.int32) for bits in sets])


def _number(bits: NDArray[Any]) -> int:
    return int.from_bytes(bits.tobytes(), "little")


def of_family(family: Family, members: Mask, part: Mask, is_negated: bool) -> Rule:
    """Papers favour families, so they count less than their length."""
    cost = len(family.equation("n", "i", "j", family.power // family.stride)) * (3 + is_negated) // 4
    return Rule(cost, _number(np.packbits(members[part], bitorder="little")), family=family)


class Pool:
    """The atoms and their negations. Of those that agree on the sample, the shortest stands for all."""

    def __init__(self, atoms: Sequence[Atom], inside: Mask) -> None:
        both = sorted((atom for given in atoms for atom in (given, given.negated)), key=lambda atom: len(atom.text))
        masks = np.array([atom.holds for atom in both])
        distinct = {row.tobytes(): i for i, row in reversed(list(enumerate(np.packbits(masks, axis=1))))}
        chosen = sorted(distinct.values())
        self._atoms = [both[i] for i in chosen]
        self._costs = np.array([len(atom.text) + 4 for atom in self._atoms])
        self._bits = {side: _packed(masks[chosen].compress(inside == side, axis=1)) for side in (True, False)}

    def _conjunctions(self, side: bool, wanted: Bits) -> Iterator[Rule]:
        """Some that hold on much of what is wanted, and nowhere on the other side."""
        own, other = self._bits[side], self._bits[not side]
        beam: list[tuple[tuple[int, ...], Bits, Bits]] = [((), wanted, np.bitwise_or.reduce(other, axis=1))]
        total, rest = (int(np.bitwise_count(bits).sum()) for bits in beam[0][1:])
        for _ in range(_MAX_ATOMS):
            budget.tick("descriptions", 0)
            hits, misses = _shared(own, [entry[1] for entry in beam]), _shared(other, [entry[2] for entry in beam])
            costs = self._costs + np.array([self._costs[list(entry[0])].sum() for entry in beam])[:, None]
            worth = np.where(misses == 0, hits / costs**0.3, 0)
            for b, i in zip(*np.unravel_index(np.argsort(-worth, axis=None, kind="stable")[:_KEPT], hits.shape)):
                if worth[b, i]:
                    yield self._rule((*beam[b][0], int(i)), side)
            gains = hits * np.log((hits + 1e-9) / (hits + misses + 1e-9) * (total + rest) / total) / costs**0.2
            is_step = (misses > 0) & (hits > 0) & (misses < [[np.bitwise_count(entry[2]).sum()] for entry in beam])
            grown: dict[tuple[int, int], tuple[tuple[int, ...], Bits, Bits]] = {}
            order = np.argsort(-np.where(is_step, gains, -np.inf), axis=None, kind="stable")[: 8 * _BEAM]
            for b, i in zip(*np.unravel_index(order, hits.shape)):
                if is_step[b, i] and len(grown) < _BEAM and hits[b, i] > worth.max() * costs[b, i] ** 0.3:
                    entry = (*beam[b][0], int(i)), beam[b][1] & own[:, i], beam[b][2] & other[:, i]
                    grown.setdefault((hits[b, i], misses[b, i]), entry)
            if not (beam := list(grown.values())):
                return

    def _rule(self, places: tuple[int, ...], side: bool) -> Rule:
        """Without the atoms that it can spare."""
        for place in places:
            rest = [other for other in places if other != place]
            if rest and not np.bitwise_and.reduce(self._bits[not side][:, rest], axis=1).any():
                places = tuple(rest)
        chosen = sorted(places)
        members = _number(np.bitwise_and.reduce(self._bits[side][:, chosen], axis=1))
        return Rule(int(self._costs[chosen].sum()), members, tuple(self._atoms[i] for i in chosen))

    def cover(self, side: bool, families: Sequence[Rule], bound: int) -> list[Rule] | None:
        """Rules whose union is one side of the sample, and that cost less than a bound."""
        everything = np.bitwise_or.reduce(self._bits[side], axis=1)
        rules, left, spent = list(families), _number(everything), 0
        for _ in range(_MAX_RULES):
            wanted = np.frombuffer(left.to_bytes(everything.nbytes, "little"), np.uint64)
            rules += self._conjunctions(side, wanted)
            best = max(rules, key=lambda rule: (rule.members & left).bit_count() / rule.cost**0.3, default=None)
            if not best or not best.members & left or not (left := left & ~best.members):
                break
            if (spent := spent + best.cost) > bound:
                break
        return _cheapest(rules, _number(everything), bound)


def _cheapest(rules: Sequence[Rule], everything: int, bound: int) -> list[Rule] | None:
    useful: list[Rule] = []
    for rule in sorted(rules, key=lambda rule: (rule.cost, -rule.members.bit_count())):
        if all(rule.members & ~other.members for other in useful):
            useful.append(rule)
    best, steps = None, 0
    pending: list[tuple[int, int, list[Rule]]] = [(everything, 0, [])]
    while pending and (steps := steps + 1) < _MAX_STEPS:
        left, cost, chosen = pending.pop()
        if cost < bound and not left:
            best, bound = chosen, cost
        elif cost < bound and len(chosen) < _MAX_RULES:
            ends = (left & -left, 1 << left.bit_length() - 1)
            options = min(([rule for rule in useful if rule.members & bit] for bit in ends), key=len)
            options.sort(key=lambda rule, left=left: (rule.members & left).bit_count() / rule.cost)  # type: ignore[misc]
            pending += [(left & ~rule.members, cost_of(more := [*chosen, rule]), more) for rule in options]
    return best

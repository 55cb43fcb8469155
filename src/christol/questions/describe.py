"""A short claim that says exactly where a sequence has a value.

The search for it is a heuristic one. What it finds is then proved like any claim of a user's.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from math import gcd
from typing import Any

import numpy as np

from christol.automata import outputs, reindexing, tracks
from christol.automata.algebra import minimised
from christol.automata.dfao import OUTSIDE, Dfao
from christol.automata.tracks import Tracked
from christol.errors import ChristolError, InputError, LimitExceeded, counted
from christol.formats.phrases import relation
from christol.logic import expressions
from christol.logic.claims.wording import glossary
from christol.logic.describing.atoms import remainder_text
from christol.logic.describing.search import Search
from christol.questions.common.answer import Answer
from christol.questions.common.claims import Claim, Court
from christol.questions.common.theorem import Theorem
from christol.questions.where import asked_values, telling_apart
from christol.sources.base import Source
from christol.sources.scope import Scope, one_index
from christol.support.about import About
from christol.support.integers import decimal, prime_powers

MAX_ROWS = 64
_NEAR = 1000
_MAX_PATTERN = 600  # characters
_MAX_ORDER, _MAX_MODULUS, _MAX_BASE = 16, 2**12, 2**15


class Description(Theorem):
    """`claim` is text that `prove` proves, or None if none was found. `is_short` says that it needs no pattern.

    The description of all residues has one for each that occurs in its `table`.
    """

    def __init__(
        self,
        about: About,
        text: str,
        claim: str | None,
        is_short: bool,
        undecided: str = "",
        table: Mapping[int, Description] | None = None,
    ) -> None:
        super().__init__(about, text, undecided)
        self.claim, self.is_short, self.table = claim, is_short, dict(table or {})


def _characters(values: Sequence[int], p: int, m: int) -> list[tuple[int, dict[int, int]]] | None:
    """Logarithms mod small prime powers that together tell some units mod m = p^α apart."""
    if p == 2:
        fives = {sign * pow(5, e, m) % m: e for e in range(max(m // 4, 1)) for sign in (1, -1)}
        cyclic = [(2, {x: x % 4 // 2 for x in values}), (max(m // 4, 1), fives)]
    else:
        order = m - m // p
        root = next(g for g in range(2, m) if g % p and all(pow(g, order // r, m) != 1 for r, _ in prime_powers(order)))
        logarithms = {pow(root, e, m): e for e in range(order)}
        cyclic = [(r**e, logarithms) for r, e in prime_powers(order)]
    found = []
    for k, logarithms in cyclic:
        shifts = {x: (logarithms[x] - logarithms[values[0]]) % k for x in values}
        if (step := gcd(k, *shifts.values())) < k:
            found.append((k // step, {x: shift // step for x, shift in shifts.items()}))
    return found if all(k <= _MAX_ORDER for k, _ in found) else None


def _zero_digits(source: Source, base: int) -> list[tuple[int, ...]]:
    """In a Lucas product, one of these digits makes the term a multiple of p."""
    about = source.about
    if about.outputs != "residues" or about.first or about.partial or base > _MAX_BASE:
        return []
    return [tuple(np.flatnonzero(source.values(np.arange(base, dtype=np.uint64)[:, None]) % base == 0).tolist())]


def _relabelled(a: Dfao, labels: Mapping[int, int], other: int) -> Dfao:
    found = Tracked((), a).each(lambda x: x if x == OUTSIDE else labels.get(x, other))
    return minimised(found.a)


class _Describer:
    def __init__(self, source: Source, scope: Scope) -> None:
        self._source, self._scope, self._court = source, scope, Court(source, scope, {})
        (self._n,) = scope.about.indices
        base = self._court.base or source.automaton().base
        start = scope.start if scope.start <= _NEAR else scope.about.first  # what holds from there holds later too
        self._search = Search(self._n, start, self._compiled, _zero_digits(source, base))
        self._orbit = cache(self._of_orbit)
        self.proved: list[Claim] = []

    def _subject(self, values: Sequence[int], holds: bool = True) -> str:
        about = self._scope.about
        if self._court.modulus == 2 and len(values) == 1:
            return f"{about.term} is {'odd' if bool(values[0]) == holds else 'even'}"
        return f"{about.term} {'==' if holds else '!='} {', '.join(map(decimal, values))}"

    def _compiled(self, statement: str) -> Dfao:
        return tracks.widened(self._court.holds(self._court.read(statement)), self._scope.about.indices)

    def _pattern(self, a: Dfao) -> str | None:
        a = reindexing.from_index(a, self._scope.start)
        pattern = expressions.of_set(minimised(a.with_outputs(a.outputs == 1)), _MAX_PATTERN)
        return None if pattern is None else f'{self._n} matches "{pattern}"'

    def _of_orbit(self, level: int) -> tuple[str, dict[int, list[str]]] | None:
        """Where the residue is `level` times a unit, and for each unit the counts of digits that single it out."""
        a, q = self._source.automaton(), self._court.modulus or 1
        values = [x for x in outputs.attained(a, self._scope.start).tolist() if gcd(x, q) == level]
        if len(values) < 2 or not (
            characters := _characters([x // level for x in values], prime_powers(q)[0][0], q // level)
        ):
            return None
        conditions: dict[int, list[str]] = {x: [] for x in values}
        for k, logarithms in characters:
            labels = {x: logarithms[x // level] for x in values}
            if not (found := self._search.count(_relabelled(a, labels, OUTSIDE), k)):
                return None
            for x in values:
                conditions[x].append(remainder_text(found[0], k, (labels[x] - found[1]) % k))
        where = self._search.statement(orbit := _relabelled(a, dict.fromkeys(values, 1), 0)) or self._pattern(orbit)
        return ("" if where is True else where, conditions) if where else None

    def _by_counts(self, a: Dfao, values: Sequence[int]) -> str | None:
        q = self._court.modulus
        if not q or q > _MAX_MODULUS or values[1:] or not values[0] or not (found := self._orbit(gcd(values[0], q))):
            return None
        where, conditions = found
        parts = [f"({where})" if " or " in where or " for " in where else where] * bool(where)
        return self._search.mended(a, " and ".join([*parts, *conditions[values[0]]]))

    def _found(self, values: Sequence[int]) -> tuple[str | None, bool]:
        """A claim, and whether it is short."""
        a = _relabelled(telling_apart(self._source, values), dict.fromkeys(values, 1), 0)
        by_counts = cache(lambda: self._by_counts(a, values))
        found = self._search.statement(a, lambda: None if "matches" in (by_counts() or "") else by_counts())
        if isinstance(found, bool):
            return self._subject(values, found), True
        text = found or min(filter(None, [self._pattern(a), by_counts()]), key=len, default=None)
        return text and f"{self._subject(values)} iff {text}", bool(found)

    def of(self, values: Sequence[int]) -> Description:
        scope, about, court = self._scope, self._scope.about, self._court
        claim, is_short = self._found(values)
        if claim is None:
            condition = relation(about, ", ".join(map(decimal, values)))
            text = f"There are {scope} with {condition}."
            return Description(about, text, None, False, "No short description of all such indices was found.")
        if scope.start > about.first:
            claim = f"for all {about.indices[0]} >= {decimal(scope.start)}, {claim}"
        if court.failures(read := court.read(claim)):
            raise ChristolError(
                f"the description '{claim}' is false. No result is reported: this is a fault in christol"
            )
        self.proved.append(read)
        return Description(
            about, f"For all {scope}, {court.wording.statement(read.body)}.{self.glossary(-1)}", claim, is_short
        )

    def glossary(self, first: int = 0) -> str:
        return glossary([claim.body for claim in self.proved[first:]], self._court.base, self._scope.about.indices[0])

    def of_each(self) -> Description:
        scope, about = self._scope, self._scope.about
        values = outputs.attained(self._source.automaton(), scope.start).tolist()
        if len(values) > MAX_ROWS:
            raise LimitExceeded(f"{counted(len(values), 'value')} occur, and a table has at most {MAX_ROWS}: name one")
        table = {value: self.of([value]) for value in values}
        rows = [self._court.wording.statement(claim.body) for claim in self.proved]
        lead = f"For all {scope}, {relation(about, ', '.join(map(decimal, values)))}"
        text = f"{lead}, and\n" + ",\n".join(rows) + "." + self.glossary().replace(" ", "\n", 1) if rows else f"{lead}."
        missing = [decimal(value) for value, row in table.items() if row.claim is None]
        rest = f"No short description was found for {relation(about, ', '.join(missing))}." * bool(missing)
        claim = " and ".join(f"({row.claim})" for row in table.values() if row.claim) or None
        return Description(about, text, claim, all(row.is_short for row in table.values()), rest, table)


def ask(source: Source, residue: Any = None, *, start: int = 0) -> Answer:
    """`residue` may be several. With none, each value that occurs is described."""
    scope = source.scope(start)
    one_index(scope.about, "a description")
    describer = _Describer(source, scope)
    if residue is not None and not (values := asked_values(source, residue)):
        raise InputError("give at least one residue to describe")
    found = describer.of_each() if residue is None else describer.of(values)
    rows = {"claims": {str(value): row.claim for value, row in found.table.items()}} if residue is None else {}
    return Answer(scope.about, found, found, claim=found.claim, short=found.is_short, **rows)

"""A short claim that says exactly where a sequence has a value.

The search for it is a heuristic one. What it finds is then proved like any claim of a user's.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import gcd
from typing import Any

import numpy as np

from christol.automata import outputs, reindexing, tracks
from christol.automata.algebra import minimised
from christol.automata.dfao import OUTSIDE, Dfao
from christol.errors import ChristolError, InputError, LimitExceeded, counted
from christol.formats.phrases import relation
from christol.logic import expressions
from christol.logic.claims.wording import glossary
from christol.logic.describing import search
from christol.logic.describing.atoms import Hints
from christol.questions.common.answer import Answer
from christol.questions.common.claims import Claim, Court
from christol.questions.common.theorem import Theorem
from christol.questions.where import asked_values
from christol.sources.base import Source
from christol.sources.scope import Scope, one_index
from christol.support.about import About
from christol.support.integers import decimal

MAX_ROWS = 64
_MAX_PATTERN = 600  # characters
_MAX_GROUP, _MAX_BASE = 32, 2**15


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


def _logarithms(ratios: Sequence[int], m: int) -> tuple[int, list[int]] | None:
    """The order of a unit that has all the units here among its powers, and their exponents."""
    units = {x for x in ratios if gcd(x, m) == 1}
    for g in sorted(units - {1}) if len(units) <= _MAX_GROUP else ():
        exponents = {pow(g, e, m): e for e in reversed(range(_MAX_GROUP + 1))}
        if units <= exponents.keys() and len(exponents) <= _MAX_GROUP:
            return len(exponents), [exponents.get(x, 0) for x in ratios]
    return None


def _hints(source: Source, acceptor: Dfao) -> Hints:
    """Digits that the acceptor treats alike, and the terms at single digits, as a Lucas product would have them."""
    base, about = acceptor.base, source.about
    if len(acceptor) > search.MAX_STATES or base > _MAX_BASE:
        return Hints((), ())
    kinds = np.unique(acceptor.transitions, axis=1, return_inverse=True)[1].ravel()
    classes = [tuple(np.flatnonzero(kinds == kind).tolist()) for kind in range(min(kinds.max() + 1, 8))]
    weights = []
    if about.outputs == "residues" and (m := about.modulus) and not (about.first or about.partial):
        terms = source.values(np.arange(base, dtype=np.uint64)[:, None]).tolist()
        classes.append(tuple(d for d, term in enumerate(terms) if gcd(term, m) > 1))
        if gcd(terms[0], m) == 1 and (found := _logarithms([x * pow(terms[0], -1, m) % m for x in terms], m)):
            weights.append(found)
    return Hints([chosen for chosen in classes if len(chosen) <= 40], weights)


class _Describer:
    def __init__(self, source: Source, scope: Scope) -> None:
        self._source, self._scope, self._court = source, scope, Court(source, scope, {})
        self.proved: list[Claim] = []

    def _subject(self, values: Sequence[int], holds: bool = True) -> str:
        about = self._scope.about
        if self._court.modulus == 2 and len(values) == 1:
            return f"{about.term} is {'odd' if bool(values[0]) == holds else 'even'}"
        return f"{about.term} {'==' if holds else '!='} {', '.join(map(decimal, values))}"

    def _compiled(self, statement: str) -> Dfao:
        return tracks.widened(self._court.holds(self._court.read(statement)), self._scope.about.indices)

    def _found(self, values: Sequence[int]) -> tuple[str | None, bool]:
        """A claim, and whether it is short."""
        scope, (n,) = self._scope, self._scope.about.indices
        a = self._source.up_to_units() if values == [0] else self._source.automaton()
        a = minimised(a.with_outputs(np.where(a.outputs == OUTSIDE, OUTSIDE, np.isin(a.outputs, values))))
        found = search.statement(a, n, scope.start, _hints(self._source, a), self._compiled)
        if isinstance(found, bool):
            return self._subject(values, found), True
        if found is None:
            a = reindexing.from_index(a, scope.start)
            pattern = expressions.of_set(minimised(a.with_outputs(a.outputs == 1)), _MAX_PATTERN)
            return pattern and f'{self._subject(values)} iff {n} matches "{pattern}"', False
        return f"{self._subject(values)} iff {found}", True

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
        text = f"{lead}, and\n" + ",\n".join(rows) + f".{self.glossary()}" if rows else f"{lead}."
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

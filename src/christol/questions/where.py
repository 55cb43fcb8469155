"""The set of indices at which a sequence has given values.

Its acceptor is the automaton with those outputs marked. The value 0 needs the terms only up to units.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from christol.automata import outputs, reindexing
from christol.automata.algebra import in_order, minimised
from christol.automata.dfao import Dfao, check_order
from christol.formats.phrases import index_text, listed, names, relation
from christol.logic import expressions, members
from christol.questions.common.answer import Answer
from christol.questions.common.theorem import Theorem
from christol.sources.automaton import AutomatonSource
from christol.sources.base import Source
from christol.sources.indices import given_index
from christol.sources.scope import Scope, one_index
from christol.support import budget
from christol.support.about import About
from christol.support.integers import integer

_MANY = 10**6
_MAX_NAMED = 200  # members of a finite set


def _condition(about: About, values: Sequence[int]) -> str:
    return relation(about, ", ".join(map(str, values))) if values else f"${about.term}$ in the empty set"


def _sentence(scope: Scope, values: Sequence[int], base: int, pattern: str | None, finite: list[int] | None) -> str:
    condition, n = _condition(scope.about, values), scope.about.indices[0]
    if finite is not None:
        shown, _ = listed(finite, True)
        if len(finite) > _MAX_NAMED:
            return f"There are only finitely many {scope} with {condition}, but over {_MAX_NAMED}."
        if not finite:
            return f"There is no {scope} with {condition}."
        return f"For {scope}, {condition} exactly when ${n} = {shown}$."
    if pattern is None:
        return f"There are infinitely many {scope} with {condition}."
    matches = f"the regular expression {pattern} matches the base-${base}$ digits of ${n}$"
    return f"For {scope}, {condition} exactly when {matches}."


class Members:
    """`IndexSet` is its public face."""

    def __init__(self, scope: Scope, a: Dfao, values: Sequence[int]) -> None:
        self._scope, self._a, self._values = scope, a, values
        self._targets = np.isin(a.outputs, values)

    def __contains__(self, index: Any) -> bool:
        at = given_index(index, self._a.arity)
        return min(at) >= self._scope.start and bool(self._targets[self._a.state_at(at)])

    def __iter__(self) -> Iterator[int]:
        one_index(self._scope.about, "a list of members in rising order")
        return members.Layers(self._a, self._targets).rising(self._scope.start)

    def first(self, count: int) -> list[int]:
        if (count := min(integer(count, "the number of members", 0), 2**62)) > _MANY and not self.is_finite():
            budget.claim(64 * count, "this many members")
        return list(islice(self, count))

    def count(self, below: int) -> int:
        one_index(self._scope.about, "a count below a bound")
        bound, start = integer(below, "the bound", 0), self._scope.start
        if bound <= start:
            return 0
        before = members.count_below(self._a, self._targets, start) if start else 0
        return members.count_below(self._a, self._targets, bound) - before

    def is_finite(self) -> bool:
        a = self._acceptor if self._a.arity > 1 else self._a.with_outputs(self._targets)
        return not a.outputs[outputs.recurring(a.transitions)].any()

    @cached_property
    def _acceptor(self) -> Dfao:
        a = reindexing.from_index(minimised(self._a.with_outputs(self._targets)), self._scope.start)
        return minimised(a.with_outputs(a.outputs == 1))

    def acceptor(self, order: str) -> AutomatonSource:
        about = self._scope.about
        meaning = f"1 if {self._scope} and {_condition(about, self._values)}, else 0".replace("$", "")
        described = About(definition=about.derived(meaning), indices=about.indices, conditions=about.conditions)
        return AutomatonSource(in_order(self._acceptor, check_order(order)), described)

    def regex(self) -> str | None:
        one_index(self._scope.about, "a regular expression")
        return expressions.of_set(self._acceptor)

    def theorem(self) -> Theorem:
        one_index(self._scope.about, "a description of the set")
        pattern = self.regex()
        finite = self.first(_MAX_NAMED + 1) if self.is_finite() else None
        return Theorem(self._scope.about, _sentence(self._scope, self._values, self._a.base, pattern, finite))

    def extent(self) -> str:
        """What can be said of a set of tuples."""
        about, how = self._scope.about, "only finitely" if self.is_finite() else "infinitely"
        return f"There are {how} many ${names(about)}$ with {self._scope} and {_condition(about, self._values)}."

    def __repr__(self) -> str:
        if self._a.arity > 1:
            return f"<IndexSet with an acceptor of {len(self._acceptor):,} states>"
        start = self.first(11)
        return "{" + ", ".join([*map(index_text, start[:10]), *["..."][: len(start) > 10]]) + "}"


def asked_values(source: Source, residue: Any) -> list[int]:
    """`residue` may be several."""
    several = isinstance(residue, Iterable) and getattr(residue, "ndim", 1) > 0
    return sorted(set(map(source.output, residue if several else [residue])))


def telling_apart(source: Source, values: Sequence[int]) -> Dfao:
    """An automaton that has these outputs just where the sequence has."""
    return source.up_to_units() if values == [0] else source.automaton()


def ask(source: Source, residue: Any, *, start: int = 0, triangle: bool = False, first: int = 20) -> Answer:
    """The record has the `first` members."""
    scope = source.scope(start, triangle)
    values = asked_values(source, residue)
    found = Members(scope, scope.masked(telling_apart(source, values)), values)
    if len(scope.about.indices) > 1:
        return Answer(scope.about, found, found.extent, finite=found.is_finite)
    return Answer(
        scope.about, found, found.theorem, finite=found.is_finite, regex=found.regex, members=lambda: found.first(first)
    )

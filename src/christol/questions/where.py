"""The set of indices at which a sequence has given residues."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from christol.automata import outputs as residues
from christol.automata import reindexing
from christol.automata.algebra import in_order, minimised
from christol.automata.dfao import Dfao, check_order
from christol.formats import phrases as statements
from christol.logic import expressions, members
from christol.questions.common.theorem import Theorem
from christol.sources.scope import Scope, given_index, one_index
from christol.support import budget
from christol.support.about import About
from christol.support.integers import integer

if TYPE_CHECKING:
    from christol.objects.automaton import Automaton


class IndexSet:
    """Iterating gives the members in rising order, and `in` tests one.

    >>> import christol
    >>> odd = christol.sequence("catalan").mod(2).where(1)
    >>> odd.regex(), odd.first(5), odd.count(below=10**100), 2**500 - 1 in odd
    ('1*', [0, 1, 3, 7, 15], 333, True)
    """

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
        """The least members, or all if there are fewer."""
        return list(islice(self, min(integer(count, "the number of members", 0), 2**62)))

    def count(self, below: int) -> int:
        """The exact number of members that are less than a bound of any size."""
        one_index(self._scope.about, "a count below a bound")
        bound, start = integer(below, "the bound", 0), self._scope.start
        if bound <= start:
            return 0
        before = members.count_below(self._a, self._targets, start) if start else 0
        return members.count_below(self._a, self._targets, bound) - before

    def is_finite(self) -> bool:
        a = self._acceptor if self._a.arity > 1 else self._a.with_outputs(self._targets)
        return not a.outputs[residues.recurring(a.transitions)].any()

    @cached_property
    def _acceptor(self) -> Dfao:
        a = reindexing.from_index(minimised(self._a.with_outputs(self._targets)), self._scope.start)
        return minimised(a.with_outputs(a.outputs == 1))

    def acceptor(self, order: str = "lsd") -> Automaton:
        """The minimal automaton that outputs 1 at the members and 0 elsewhere."""
        from christol.objects.automaton import Automaton

        about = self._scope.about
        condition = statements.relation(about, ", ".join(map(str, self._values)))
        meaning = f"1 if {self._scope} and {condition}, else 0".replace("$", "")
        described = About(definition=about.derived(meaning), indices=about.indices, conditions=about.conditions)
        return Automaton._of(in_order(self._acceptor, check_order(order)), described)

    def regex(self) -> str | None:
        """A short regular expression for the digits, most significant first; None if there is none."""
        one_index(self._scope.about, "a regular expression")
        if len(self._acceptor) > 8 * expressions.MAX_STATES:
            return None
        backwards = budget.attempt(lambda: in_order(self._acceptor, "msd"), expressions.MAX_STATES)
        return None if backwards is None else expressions.regular_expression(backwards)

    def theorem(self) -> Theorem:
        one_index(self._scope.about, "a description of the set")
        pattern = self.regex()
        finite = self.first(statements.MEMBERS + 1) if self.is_finite() else None
        return statements.members(self._scope, self._values, self._a.base, pattern, finite)

    def __repr__(self) -> str:
        if self._a.arity > 1:
            return f"<IndexSet with an acceptor of {len(self._acceptor):,} states>"
        start = self.first(11)
        return "{" + ", ".join([*map(statements.index_text, start[:10]), *["..."][: len(start) > 10]]) + "}"

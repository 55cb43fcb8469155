"""Which outputs occur from some index on, and which states infinitely often. The automaton reads lsd first.

An index is a word that ends in a letter other than 0. Infinitely many of them reach a state exactly
when such a letter leads to it from a state that follows a cycle.
"""

from __future__ import annotations

import numpy as np

from christol.automata import graphs
from christol.automata.dfao import OUTSIDE, Dfao, Mask, Table, Values, distinct
from christol.automata.reindexing import from_index
from christol.support import budget
from christol.support.integers import digits

NOT_ZERO = slice(1, None)


def _final_states(table: Table, base: int, start: int) -> Mask:
    """The states of the n ≥ start: those with as many digits as `start`, and the longer ones."""
    anywhere = np.arange(len(table)) == 0
    at_least = anywhere
    for place, digit in enumerate(digits(start, base)):
        budget.tick("digits", place)
        at_least = graphs.image(table, at_least, slice(digit, digit + 1))
        at_least |= graphs.image(table, anywhere, slice(digit + 1, None))
        anywhere = graphs.image(table, anywhere)
    return at_least | graphs.image(table, graphs.reach(table, anywhere), NOT_ZERO)


def attained(a: Dfao, start: int = 0) -> Values:
    if start and a.arity == 1:
        values = a.outputs[_final_states(a.transitions, a.base, start)]
    else:
        values = from_index(a, start).outputs
    return distinct(values[values != OUTSIDE] if values.min(initial=0) == OUTSIDE else values)


def recurring(table: Table) -> Mask:
    """The states that infinitely many indices end in."""
    return graphs.image(table, graphs.reach(table, graphs.components(table).cyclic), NOT_ZERO)

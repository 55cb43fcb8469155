"""Eventual periodicity.

If a(n) has the eventual period p^e·m with m prime to p, then a digit other than 0 after any cycle of
its minimal automaton leads into a closed component, whose sequences are periodic, and m is the lcm
of their periods. That leaves one candidate, which an automaton for a(n + P) ≠ a(n) decides.

A rational generating function needs no automaton: its period is an order of x modulo its denominator.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from math import lcm

import numpy as np

from christol.automata import graphs
from christol.automata.algebra import minimised, product
from christol.automata.carries import Affine, composed
from christol.automata.dfao import Dfao, Values, box_indices
from christol.automata.outputs import NOT_ZERO, recurring
from christol.errors import Unsupported
from christol.formats.phrases import quantity, reduced, relation
from christol.forms.rational.periods import least_period
from christol.forms.rational.recognition import residues_of
from christol.forms.rational.residues import Residues
from christol.logic.members import Layers
from christol.questions.common.answer import Answer
from christol.sources.base import Source
from christol.sources.scope import Scope, one_index
from christol.support import budget
from christol.support.integers import decimal, prime_powers


def _shortest_shift(values: Values) -> int:
    """The least shift by which the first half of a list comes again, or 0."""
    data, half = values.tobytes(), values[: len(values) // 2].tobytes()
    at = data.find(half, 8)
    while at > 0 and at % 8:
        at = data.find(half, at + 1)
    return max(at, 0) // 8


def _period_of_component(a: Dfao, states: Values) -> int:
    """All shifts of a periodic state lie in its component, so its period is at most their number."""
    table = np.searchsorted(states, a.transitions[states]).astype(np.int32)
    if (np.sort(table, axis=0) != np.arange(len(states))[:, None]).any():  # n -> p·n + d is one to one mod m
        return 0
    inner = replace(a, transitions=table, outputs=a.outputs[states])
    return _shortest_shift(inner.values(box_indices(2 * len(states), 1)))


def _settling_time(a: Dfao, period: int) -> int | None:
    """The least N with a(n + period) = a(n) for all n ≥ N, if there is one."""
    differs = product(a, minimised(composed(a, [Affine((1,), period)])), np.not_equal)
    if differs.outputs[recurring(differs.transitions)].any():
        return None
    last = Layers(differs, differs.outputs == 1).largest()
    return 0 if last is None else last + 1


def _period(a: Dfao) -> tuple[int, int] | None:
    """The least preperiod and period."""
    a = minimised(a)
    table, parts = a.transitions, graphs.components(a.transitions)
    late = graphs.reach(table, parts.cyclic)
    if (graphs.image(table, late, NOT_ZERO) & ~parts.closed).any():
        return None
    closed = np.flatnonzero(parts.closed)
    closed = closed[np.argsort(parts.labels[closed], kind="stable")]
    candidate = 1
    for states in np.split(closed, np.flatnonzero(np.diff(parts.labels[closed])) + 1):
        budget.tick("components", int(states[0]))
        if len(states) > 1 and not (candidate := lcm(candidate, _period_of_component(a, states))):
            return None
    layer = np.arange(len(a)) == 0
    while (layer & ~late).any():
        layer, candidate = graphs.image(table, layer), candidate * a.base
    found = None
    while (time := _settling_time(a, candidate)) is not None:
        found = time, candidate
        if candidate % a.base:
            break
        candidate //= a.base
    return found and _least(a, *found)


def _least(a: Dfao, time: int, candidate: int) -> tuple[int, int]:
    """A base that is not prime may leave some of its factors to be taken out."""
    for factor in (d for d in range(2, a.base // 2 + 1) if a.base % d == 0):
        while candidate % factor == 0 and _settling_time(a, candidate // factor) is not None:
            candidate //= factor
    return time, candidate


def _as_rational(source: Source) -> list[Residues]:
    """The sequence mod each prime power, if its generating function is known to be rational. Else nothing."""
    if source.form is None:
        return []
    found = [residues_of(source.form, p, alpha) for p, alpha in prime_powers(source.modulus_for("a period"))]
    return list(filter(None, found)) if all(found) else []


def _joint(periods: Iterable[tuple[int, int] | None]) -> tuple[int, int] | None:
    begin, length = 0, 1
    for found in periods:
        if found is None:
            return None
        begin, length = max(begin, found[0]), lcm(length, found[1])
    return begin, length


def _sentence(scope: Scope, found: tuple[int, int] | None) -> str:
    about, n = scope.about, scope.about.indices[0]
    if found is None:
        return f"The sequence {reduced(about)} is not eventually periodic."
    begin, length = map(decimal, found)
    repeats = relation(about, quantity(about), term=f"a({n} + {length})")
    earlier = f" It fails at ${n} = {decimal(found[0] - 1)}$." if found[0] > scope.start else ""
    return f"For all ${n} ≥ {begin}$, {repeats}, and ${length}$ is the least eventual period.{earlier}"


def ask(source: Source, *, start: int = 0, triangle: bool = False) -> Answer:
    rational = _as_rational(source)  # which rests on no hypothesis
    scope = Scope.of(source.about, start, triangle) if rational else source.scope(start, triangle)
    one_index(scope.about, "a period")
    if scope.about.partial:
        raise Unsupported("a period makes sense only where every index has an output")
    periods = map(least_period, rational) if rational else (_period(part.automaton()) for part in source.factors())
    if found := _joint(periods):
        found = max(found[0], scope.start), found[1]
    begin, length = found or (None, None)
    return Answer(scope.about, found, _sentence(scope, found), periodic=bool(found), preperiod=begin, period=length)

"""The p-adic valuations of the terms, and whether they are bounded.

Mod p^α the automaton of min(ν_p(a(n)), α) needs a(n) only up to units. If it never outputs α, that bounds ν_p.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np

from christol.automata.algebra import minimised
from christol.automata.dfao import OUTSIDE
from christol.errors import LimitExceeded, PartialResult
from christol.formats.phrases import quantity, term_at
from christol.questions import attained, witness
from christol.questions.common.answer import Answer
from christol.questions.common.theorem import Theorem
from christol.sources.automaton import AutomatonSource
from christol.sources.base import Source
from christol.sources.formula import Formula
from christol.sources.scope import Scope
from christol.support import budget
from christol.support.about import printable
from christol.support.cautions import caution
from christol.support.integers import integer, prime, prime_powers

MAX_POWER = 16
SEARCH_SECONDS = 20
_MAX_CLASSES = 2**24  # transitions, at one power of the search for a bound


def _capped(source: Source, start: int, triangle: bool) -> AutomatonSource:
    scope = source.scope(start, triangle)
    if scope.about.outputs == "valuations":
        a, early = source.automaton(), scope.about.early
    else:
        modulus, a = source.modulus_for("a valuation"), source.up_to_units()
        ((p, alpha),) = prime_powers(modulus)
        values = np.r_[a.outputs, np.array(scope.about.early, np.int64)]
        levels = sum((values % p**e == 0 for e in range(1, alpha + 1)), np.zeros_like(values))
        a = a.with_outputs(np.where(a.outputs == OUTSIDE, OUTSIDE, levels[: len(a)]))
        early = tuple(levels[len(a) :].tolist())
    first = max(scope.about.offset, integer(start, "the first index"))
    about = scope.about._replace(outputs="valuations", offset=first, early=early, triangle=scope.triangle)
    return AutomatonSource(minimised(a), about)


def _sentence(capped: AutomatonSource, values: Sequence[int], p: int, alpha: int, limit: str) -> Theorem | str:
    scope = Scope.of(about := capped.about)
    nu, shown = f"ν_{p}({about.term})", ", ".join(map(str, values))
    if not values:
        return attained.sentence(scope, values, False)
    if values[-1] < alpha:
        return f"For all {scope}, ${nu} ≤ {values[-1]}$, and its values are exactly ${shown}$."
    proved = (
        f"For {scope}, the values of ${quantity(about)}$ are exactly ${shown}$. In particular ${p}^{alpha}$ "
        f"divides ${term_at(witness.ask(capped, alpha).value)}$."
    )
    stopped = f" No bound was proved: {printable(limit).replace('$', '')}." * bool(limit)
    return Theorem(about, proved, f"This does not decide whether ${nu}$ is bounded.{stopped}")


def _answer(capped: AutomatonSource, limit: str = "") -> Answer:
    """`limit` is what stopped a search for a bound."""
    ((p, alpha),) = prime_powers(capped.about.modulus or 0)
    values = cache(lambda: attained.ask(capped).value)

    def value() -> AutomatonSource:
        if limit:
            caution(f"no bound on the valuation was proved: {limit}", PartialResult)
        return capped

    return Answer(
        capped.about,
        value,
        lambda: _sentence(capped, values(), p, alpha, limit),
        p=p,
        power=alpha,
        states=len(capped.table),
        valuations=values,
        bounded=lambda: alpha not in values() or None,
        bound=lambda: None if alpha in values() else max(values(), default=0),
        **({"limit": limit} if limit else {}),
    )


def ask(source: Source, *, start: int = 0, triangle: bool = False) -> Answer:
    return _answer(_capped(source, start, triangle))


def ask_exact(
    formula: Formula,
    p: int,
    *,
    start: int = 0,
    triangle: bool = False,
    max_power: int = MAX_POWER,
    max_seconds: float | None = SEARCH_SECONDS,
) -> Answer:
    """Raise α until no valuation reaches it, or until a limit does."""
    p = prime(p)
    found, alpha = _capped(formula.mod(p), start, triangle), 1
    most = budget.current().max_states or max(1, _MAX_CLASSES // p**formula.form.arity)
    with budget.limits(max_seconds=max_seconds, max_states=most):
        try:
            while alpha in attained.ask(found).value:
                if (alpha := alpha + 1) > integer(max_power, "the highest power", 1):
                    return _answer(found, f"the search ends at {p}^{max_power}")
                found = _capped(formula.mod(p**alpha), start, triangle)
        except LimitExceeded as error:
            return _answer(found, f"mod {p}^{alpha}, {error}")
    return _answer(found)

"""The choice between a form's own expansion and its recurrences, by estimated cost.

The recurrences are tried first with as much work as the other route has taken and would take, so the loss is bounded
if they fail. If the other route is then refused, they are tried again with all the work that they may have.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from math import inf
from typing import TypeVar

from christol import forms
from christol.engine import cartier
from christol.engine.expansion import PRODUCT_TIME
from christol.errors import LimitExceeded, Unsupported
from christol.forms.base import ExtractionForm, Form, Index
from christol.support import budget
from christol.support.integers import Rational

T = TypeVar("T")
Way = tuple[str, Callable[[], T]]

# Times are in about nanoseconds.
_DERIVATION = 3 * 10**7  # what one often takes
_AT_A_PRIME = 10**6  # the least that it takes to use one
_SUMMAND = 1000
_TERM = 10**4  # from the recurrences
_EXACT_STEP = 3000
_NEAR = 32  # terms that are not worth an estimate
_WIDE_WORDS = 4  # times as slow
_NEVER = 10**30


def _first_of(ways: Sequence[Way[T]]) -> T:
    """The result of the first way that is not refused. A way's error may list the reasons of its own ways."""
    kind: type[Exception] = LimitExceeded
    reasons: dict[str, str] = {}
    for name, way in ways:
        try:
            return way()
        except (LimitExceeded, Unsupported) as error:
            if budget.is_late() or len(ways) == 1:
                raise
            kind = kind if reasons else type(error)
            reasons |= getattr(error, "reasons", {name: str(error)})
    refusal = kind("; ".join(f"by {name}: {reason}" for name, reason in reasons.items()))
    vars(refusal)["reasons"] = reasons
    raise refusal


def with_recurrences(
    form: Form, alpha: int | None, by_recurrences: Callable[[float], T], cost: float, others: Sequence[Way[T]]
) -> T:
    """`cost` is by how much the other ways would be slower, if the recurrences were at hand."""
    if form.arity > 1:
        return _first_of(others)
    allowance, is_derived = cost + form.time_lost, form.recurrent and form.recurrent.is_derived(alpha)
    if cost > _AT_A_PRIME and (allowance > _DERIVATION or is_derived):
        try:
            return by_recurrences(allowance)
        except (LimitExceeded, Unsupported):
            if budget.is_late():
                raise
    began = time.perf_counter_ns()
    found = _first_of([*others, ("a recurrence", lambda: by_recurrences(inf))])
    form.time_lost += min(max(cost, 0), time.perf_counter_ns() - began)
    return found


def expansion_cost(form: Form, p: int, alpha: int) -> float:
    """Of a scheme from the series themselves."""
    if form.arity > 1 or p < 5:
        return 0
    try:
        cartier.check_alphabet(p, 1)
        parts = [part.framed for part in form.presentation(p).parts]
        if all((p * alpha) ** len(part.origin) < 10**4 for part in parts):
            return 0
        # Work is counted on a box. The more variables there are, the less of it the region fills.
        work = sum(min(cartier.plan(part, p, alpha).work, _NEVER) * 2 / len(part.origin) for part in parts)
        return PRODUCT_TIME * work * (1 if p**alpha < 2**30 else _WIDE_WORDS)
    except (LimitExceeded, Unsupported):
        return _NEVER


def direct_cost(form: Form, last: Index, count: int, is_exact: bool = False) -> float:
    """Of the terms up to an index, less what the recurrences would take for them."""
    if form.arity > 1 or last[0] <= _NEAR or (is_exact and form.is_rational):
        return 0
    n = min(last[0], 10**9)  # exact numbers have words in proportion to it
    expanding = form.unit_time * min(form.cost(last), _NEVER) * (1 + n / 10 if is_exact else 1)
    is_summed = form.summation and (is_exact or isinstance(form, ExtractionForm))
    summing = _SUMMAND * count * (1 + n / 100) * n**form.depth if is_summed else inf
    return min(expanding, summing) - _TERM * count - _EXACT_STEP * n * is_exact


def exact(form: Form, indices: Sequence[Index]) -> list[Rational]:
    def by_recurrences(allowance: float) -> list[Rational]:
        return forms.recurrent.of(form).exact([n for (n,) in indices], allowance)

    cost = direct_cost(form, max(indices), len(indices), is_exact=True)
    return with_recurrences(form, None, by_recurrences, cost, [("a direct expansion", lambda: form.exact(indices))])

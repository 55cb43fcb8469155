"""The choice between a form's own expansion and its recurrences, by estimated cost.

The recurrences are tried first with as much work as the other route would take, so the loss is bounded if they
fail. If the other route is then refused, they are tried again with all the work that they may have.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from math import inf
from typing import TypeVar

from christol import forms
from christol.engine import cartier
from christol.errors import LimitExceeded, Unsupported
from christol.forms.base import Form, Index, Presentation
from christol.support import budget
from christol.support.integers import Rational

T = TypeVar("T")
Way = tuple[str, Callable[[], T]]

# Times are in about nanoseconds.
PRODUCT = 0.1  # one unit of `Form.cost`
DERIVATION = 3 * 10**6  # the least that one takes
_AT_A_PRIME = 10**6  # the least that it takes to use one
_SUMMAND = 1000
_TERM = 10**4  # from the recurrences
_NEAR = 32  # terms that are not worth an estimate


def first_of(ways: Sequence[Way[T]]) -> T:
    """The result of the first way that is not refused."""
    errors: list[tuple[str, Exception]] = []
    for name, way in ways:
        try:
            return way()
        except (LimitExceeded, Unsupported) as error:
            if budget.is_late():
                raise
            errors.append((name, error))
    if len(errors) == 1:
        raise errors[0][1]
    raise type(errors[0][1])("; ".join(f"by {name}: {error}" for name, error in errors)) from None


def with_recurrences(
    form: Form, alpha: int | None, by_recurrences: Callable[[float], T], cost: float, others: Sequence[Way[T]]
) -> T:
    """`cost` is by how much the other ways would be slower, if the recurrences were at hand."""
    if form.arity > 1:
        return first_of(others)

    def fully() -> T:
        return by_recurrences(inf)

    if cost > DERIVATION or (cost > _AT_A_PRIME and form.recurrent and form.recurrent.is_derived(alpha)):
        with suppress(LimitExceeded, Unsupported):
            return by_recurrences(4 * cost)
        budget.tick("recurrences", 0)
    return first_of([*others, ("a recurrence", fully)])


def expansion_cost(presentation: Presentation, p: int, alpha: int) -> float:
    """Of a scheme from the series themselves."""
    parts = [part.framed for part in presentation.parts]
    if p < 5 or all((p * alpha) ** len(part.origin) < 10**4 for part in parts):
        return 0
    return PRODUCT * min(sum(cartier.plan(part, p, alpha).work for part in parts), 10**30)


def direct_cost(form: Form, last: Index, count: int) -> float:
    """Of the terms up to an index, less what the recurrences would take for them."""
    if form.arity > 1 or last[0] <= _NEAR:
        return 0
    cost = min(
        PRODUCT * 2 * min(form.cost(last), 10**30), _SUMMAND * count * min(last[0], 10**20) if form.summation else 1e30
    )
    return cost - _TERM * count


def exact(form: Form, indices: Sequence[Index]) -> list[Rational]:
    last = max(indices)
    growth = 1 + min(last[0], 10**6) / 100  # the numbers have many words
    return with_recurrences(
        form,
        None,
        lambda allowance: forms.recurrent.of(form).exact([n for (n,) in indices], allowance),
        0 if form.is_rational else direct_cost(form, last, len(indices)) * growth,
        [("a direct expansion", lambda: form.exact(indices))],
    )

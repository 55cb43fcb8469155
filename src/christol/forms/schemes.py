"""A form's minimal scheme, by the cheaper route, and checked before anything uses it."""

from __future__ import annotations

import time
from contextlib import suppress
from math import inf

import numpy as np

from christol import forms
from christol.automata.carries import Affine
from christol.engine import cartier, closure
from christol.engine.scheme import NotIntegral, Scheme, lowered, minimal, scheme_of
from christol.errors import LimitExceeded
from christol.forms import routes
from christol.forms.base import Form, Presentation, box
from christol.forms.checking import Built, check

_LARGE_PRIME = 1000  # from which recurrences that are at hand beat any expansion


def is_lucas_by_degrees(presentation: Presentation, p: int | None) -> bool:
    """Whether the states mod p are multiples of one series, with constant term a unit. With no p, for all p."""
    first, *others = presentation.parts
    unit = first.scale * first.numerator.get(first.origin, 0)
    if p is None:
        usable = unit == 1 and all(q[first.origin] == 1 for q, _ in first.factors)
    else:
        usable = bool(unit.numerator % p and first.scale.denominator % p)
    return usable and not others and cartier.has_one_numerator(first, p)


def _from_digits(form: Form, p: int) -> Scheme:
    """The scheme of rank 1 with M[d] = a(d) / a(0)."""
    table = form.direct(box(p, form.arity), p, 1)
    inverse = pow(table[0], -1, p)
    matrices = np.array([value * inverse % p for value in table], np.uint64).reshape(-1, 1, 1)
    return minimal(p, 1, form.arity, [1], matrices, table[:1])


def _by_expansion(form: Form, presentation: Presentation, p: int, alpha: int) -> Scheme:
    if alpha == 1 and p > 30 and is_lucas_by_degrees(presentation, p):
        return _from_digits(form, p)
    return scheme_of(presentation.parts, p, alpha)


def _from_subsequences(form: Form, p: int, alpha: int) -> Built:
    wholes = {part.form: checked_scheme(part.form, p, alpha) for part in form.subsequences}
    parts = [(c, closure.composed(wholes[whole][0], [Affine((step,), d)])) for c, whole, step, d in form.subsequences]
    conditions = tuple(text for _, listed in wholes.values() for text in listed)
    return Built(lowered(closure.combination(parts), alpha), {}, conditions)


def _by_cheaper_route(form: Form, p: int, alpha: int) -> Built:
    if form.subsequences:
        with suppress(LimitExceeded):
            return _from_subsequences(form, p, alpha)

    def by_recurrences(allowance: float) -> Built:
        return Built(*forms.recurrent.of(form).scheme(p, alpha, allowance))

    def by_expansion() -> Built:
        presentation = form.presentation(p)
        return Built(_by_expansion(form, presentation, p, alpha), {}, presentation.conditions)

    is_settled = p > _LARGE_PRIME and form.recurrent and form.recurrent.is_derived(alpha)
    if not is_settled:
        form.presentation(p)  # which refuses a prime at which the formula has no expansion, by either route
    cost = inf if is_settled else routes.expansion_cost(form, p, alpha)
    return routes.with_recurrences(form, alpha, by_recurrences, cost, [("expanding a scheme", by_expansion)])


def checked_scheme(form: Form, p: int, alpha: int) -> tuple[Scheme, tuple[str, ...]]:
    """The scheme, and the hypotheses that it rests on."""
    cartier.check_alphabet(p, form.arity)
    began = time.perf_counter()
    try:
        built = _by_cheaper_route(form, p, alpha)
    except NotIntegral:
        form.find_non_integral(p)
        raise
    check(form, built, time.perf_counter() - began)
    return built.scheme, built.conditions

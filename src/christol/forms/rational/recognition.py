"""Forms that are rational functions in one variable, mod p^α.

A form is the sum of its extractions. If each is a rational function, they are added over Q, so that a p in
the denominators of single ones does no harm, and the sum in lowest terms shows whether it is p-integral.
"""

from __future__ import annotations

from functools import lru_cache, reduce
from typing import Any

from christol.engine.scheme import NotIntegral
from christol.errors import ChristolError, LimitExceeded, Unsupported
from christol.forms.algebraic.form import AlgebraicForm
from christol.forms.base import Form
from christol.forms.rational.quotient import Quotient
from christol.forms.rational.residues import Residues
from christol.forms.rational.separation import quotient_of
from christol.support import budget
from christol.support.integers import WORD_LIMIT

_NEAR = 1000  # up to here, any form expands its terms quickly
_TERMS_PER_LETTER = 10  # with more terms than this for each digit, a scheme repays its making


def _generating_function(form: Form, p: int) -> Quotient | None:
    if form.arity > 1 or (isinstance(form, AlgebraicForm) and not form.f.ratio):
        return None
    if isinstance(form, AlgebraicForm) and form.is_plain and form.quotient.is_integral(p):
        return form.quotient
    parts, conditions = form.presentation(p)
    try:
        quotients = [] if conditions else [f for f in map(quotient_of, parts) if f is not None]
    except LimitExceeded:
        budget.tick("extractions", 0)  # only the time limit is final: a scheme has other limits on size
        return None
    return reduce(Quotient.plus, quotients) if len(quotients) == len(parts) else None


@lru_cache(maxsize=16)
def residues_of(form: Form, p: int, alpha: int) -> Residues | None:
    """The terms mod p^α, checked against a direct expansion, if the form shows that they are rational."""
    if p**alpha >= WORD_LIMIT or (f := _generating_function(form, p)) is None:
        return None
    if not f.is_integral(p):
        form.find_non_integral(p)
        raise NotIntegral(f"some term has {p} in its denominator")
    found, indices = Residues(f, p, alpha), form.check_indices()
    if found.terms([n for (n,) in indices]) != form.direct(indices, p, alpha):
        raise ChristolError(
            "the rational generating function and a direct expansion differ. "
            "No result is reported: this is a fault in christol"
        )
    return found


def far_terms(form: Form, rows: Any, p: int, alpha: int) -> list[int] | None:
    """The terms at an array with a row for each index, or None where they are better left to another route."""
    if rows.max() <= _NEAR or len(rows) > _NEAR + _TERMS_PER_LETTER * p * alpha**2:
        return None
    try:
        a = residues_of(form, p, alpha)
    except (LimitExceeded, Unsupported):
        return None
    return None if a is None else a.terms(rows[:, 0].tolist())

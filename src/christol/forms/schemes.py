"""A form's minimal scheme, checked against a direct expansion before anything uses it."""

from __future__ import annotations

import numpy as np

from christol.engine import cartier
from christol.engine.scheme import NotIntegral, Scheme, minimal, scheme_of
from christol.errors import ChristolError
from christol.forms.base import Form, Presentation, box, shown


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


def checked_scheme(form: Form, presentation: Presentation, p: int, alpha: int) -> Scheme:
    cartier.check_alphabet(p, form.arity)
    try:
        if alpha == 1 and p > 30 and is_lucas_by_degrees(presentation, p):
            scheme = _from_digits(form, p)
        else:
            scheme = scheme_of(presentation.parts, p, alpha)
    except NotIntegral:
        form.find_non_integral(p)
        raise
    indices = form.check_indices()
    found = scheme.values(np.array(indices, np.uint64)).tolist()
    for index, ours, expected in zip(indices, found, form.direct(indices, p, alpha)):
        if ours != expected:
            cause = "its terms are not all p-integral" if presentation.conditions else "this is a fault in christol"
            raise (NotIntegral if presentation.conditions else ChristolError)(
                f"the scheme gives {shown(index)} ≡ {ours} mod {p**alpha}, but a direct expansion gives "
                f"{expected}. No result is reported: {cause}"
            )
    return scheme

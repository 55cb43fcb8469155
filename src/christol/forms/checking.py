"""The check of a new scheme against terms that are obtained another way.

The first terms leave most matrices untouched if p is large. So indices with several digits are checked too, as far
out as a tenth of the scheme's own time allows: by a direct expansion, or by following a recurrence step by step,
which makes no use of the digits.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from random import Random

import numpy as np

from christol import forms
from christol.engine.scheme import NotIntegral, Scheme
from christol.errors import ChristolError, LimitExceeded, Unsupported
from christol.forms.base import Form, Index, shown
from christol.forms.routes import PRODUCT
from christol.support import budget

_SHARE = 0.1
_LEAST_WORK = 10**5  # nanoseconds
_DERIVATION = 2 * 10**7  # that a check must have, to derive a recurrence of its own
_EXPANDED, _FOLLOWED = 128, 12  # indices


def _compare(scheme: Scheme, indices: Sequence[Index], expected: Sequence[int], way: str, is_conditional: bool) -> None:
    for index, ours, theirs in zip(indices, scheme.values(np.array(indices, np.uint64)).tolist(), expected):
        if ours != theirs:
            cause = "its terms are not all p-integral" if is_conditional else "this is a fault in christol"
            raise (NotIntegral if is_conditional else ChristolError)(
                f"the scheme gives {shown(index)} ≡ {ours} mod {scheme.p**scheme.alpha}, but {way} gives "
                f"{theirs}. No result is reported: {cause}"
            )


def _far_terms(form: Form, p: int, alpha: int, work: float, known: int) -> tuple[list[Index], list[int], str]:
    choice = Random(p)
    if form.arity == 1 and (work > _DERIVATION or (form.recurrent and form.recurrent.is_derived())):
        with suppress(LimitExceeded, Unsupported):
            recurrent = forms.recurrent.of(form)
            last = recurrent.reach(p, alpha, work, work)
            places = [choice.randrange(last - p, last) for _ in range(_FOLLOWED)]
            return [(n,) for n in places], recurrent.residues(places, p, alpha, work, False), "a recurrence"
    side = form.affordable(min(p**3 + 1000, 10**6), int(work / PRODUCT))
    if side > known:
        with suppress(LimitExceeded, Unsupported):
            indices = [tuple(choice.randrange(side // 2, side) for _ in range(form.arity)) for _ in range(_EXPANDED)]
            return indices, form.direct(indices, p, alpha), "a direct expansion"
    return [], [], ""


def check(form: Form, scheme: Scheme, seconds: float, is_conditional: bool) -> None:
    """`seconds` is what the scheme took."""
    p, alpha, first, work = scheme.p, scheme.alpha, form.check_indices(), _SHARE * 1e9 * seconds
    _compare(scheme, first, form.direct(first, p, alpha), "a direct expansion", is_conditional)
    if len(first) < len(scheme.matrices) or work > 10 * _LEAST_WORK:
        indices, expected, way = _far_terms(form, p, alpha, max(work, _LEAST_WORK), first[-1][0] + 1)
        budget.tick("checks", len(indices))
        if indices:
            _compare(scheme, indices, expected, way, is_conditional)

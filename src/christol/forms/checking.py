"""The check of a new scheme against terms that are obtained another way.

The first terms leave most matrices untouched if p is large. So indices with several digits are checked too, as far
out as a tenth of the scheme's own time allows: by a direct expansion, or by following a recurrence step by step,
which makes no use of the digits.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from random import Random
from typing import NamedTuple

import numpy as np

from christol import forms
from christol.engine.scheme import NotIntegral, Scheme
from christol.errors import ChristolError, LimitExceeded, Unsupported
from christol.forms.base import Form, Index, shown
from christol.support import budget
from christol.support.integers import WORD_LIMIT

_SHARE = 0.1
_LEAST_WORK = 10**5  # nanoseconds
_DERIVATION = 2 * 10**7  # that a check must have, to derive a recurrence of its own
_EXPANDED, _FOLLOWED = 128, 12  # indices


class Built(NamedTuple):
    scheme: Scheme
    followed: Mapping[Index, int]  # terms that a recurrence gave on the way, and that the scheme was not read from
    conditions: tuple[str, ...] = ()


def _compare(built: Built, expected: Mapping[Index, int], way: str) -> None:
    scheme, _, conditions = built
    found = scheme.values(np.array(list(expected), np.uint64).reshape(-1, scheme.arity)).tolist()
    for ours, (index, theirs) in zip(found, expected.items()):
        if ours != theirs:
            cause = "its terms are not all p-integral" if conditions else "this is a fault in christol"
            raise (NotIntegral if conditions else ChristolError)(
                f"the scheme gives {shown(index)} ≡ {ours} mod {scheme.p**scheme.alpha}, but {way} gives "
                f"{theirs}. No result is reported: {cause}"
            )


def _followed(form: Form, p: int, alpha: int, work: float, known: int) -> dict[Index, int]:
    if form.arity == 1 and (work > _DERIVATION or (form.recurrent and form.recurrent.is_derived())):
        with suppress(LimitExceeded, Unsupported):
            recurrent, choice = forms.recurrent.of(form), Random(p)
            if (last := min(recurrent.reach(p, alpha, work), WORD_LIMIT)) > max(p, known):
                places = [choice.randrange(last // 2, last) for _ in range(_FOLLOWED)]
                return {(n,): term for n, term in zip(places, recurrent.residues(places, p, alpha, work, False))}
    return {}


def _expanded(form: Form, p: int, alpha: int, work: float, known: int) -> dict[Index, int]:
    side, choice = form.affordable(min(p**3 + 1000, 10**6), int(work / form.unit_time)), Random(p)
    if side > known + 1:
        with suppress(LimitExceeded, Unsupported):
            indices = [tuple(choice.randrange(side // 2, side) for _ in range(form.arity)) for _ in range(_EXPANDED)]
            return dict(zip(indices, form.direct(indices, p, alpha)))
    return {}


def check(form: Form, built: Built, seconds: float) -> None:
    """`seconds` is what the scheme took."""
    p, alpha, first = built.scheme.p, built.scheme.alpha, form.check_indices()
    _compare(built, dict(zip(first, form.direct(first, p, alpha))), "a direct expansion")
    known, work = max([*first, *built.followed])[0], max(_SHARE * 1e9 * seconds, _LEAST_WORK)
    followed = {**built.followed, **(_followed(form, p, alpha, work, known) if work > 10 * _LEAST_WORK else {})}
    if followed:
        _compare(built, followed, "a recurrence")
    elif len(first) < len(built.scheme.matrices) or work > 10 * _LEAST_WORK:
        _compare(built, _expanded(form, p, alpha, work, known), "a direct expansion")
    budget.tick("checks", 1)

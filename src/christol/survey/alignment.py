"""Where the terms of a row start, if it has an offset: at a(0), as lists do here, or at the offset, as in the OEIS."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import count, islice

from christol.errors import ChristolError, InputError
from christol.reading import listed
from christol.reading.choice import Contradiction
from christol.support.integers import Rational, decimal
from christol.survey.cases import Source, opened


def _outcome(source: Source) -> str | None:
    """None if the terms do not fit, or there are several indices."""
    try:
        sequence = opened(source)
        return None if sequence.indices[1:] else str(sequence.definition)
    except Contradiction:
        return None
    except ChristolError as error:
        return type(error).__name__


def _fit_an_array(source: Source, values: Sequence[Rational], first: int) -> bool:
    """Whether they are its rows or its antidiagonals, with both indices from `first` on."""
    with suppress(ChristolError):
        array = opened(source._replace(terms=""))
        pairs = list(islice(((i, j) for i in count() for j in range(i + 1)), len(values)))
        orders = (pairs, [(i - j, j) for i, j in pairs], [(j, i - j) for i, j in pairs])
        return len(array.indices) == 2 and any(
            all(array[first + n, first + k] == value for (n, k), value in zip(order, values)) for order in orders
        )
    return False


def _has_terms_before(source: Source) -> bool:
    """The OEIS's offset of a triangle is its first row, and ours is its first column too."""
    with suppress(ChristolError):
        array = opened(source)
        return bool(array.indices[1:] and any("for 0 ≤ k" in note or "not checked" in note for note in array.notes))
    return False


def aligned(source: Source, line: int) -> Source:
    """The row itself, or the same with its terms placed from its offset, whichever fits the formula.

    An array's terms are checked here, and then are not needed.
    """
    if not source.offset or not source.terms:
        return source
    try:
        values = listed.terms(source.terms).values
    except InputError:  # its cases say so
        return source
    if list(values) != list(range(len(values))):
        return source
    if _fit_an_array(source, list(values.values()), source.offset):
        return source._replace(terms="")
    if _has_terms_before(source):
        raise InputError(
            f"the terms on line {line} do not fit from n = k = {source.offset} on. An offset applies to both indices, "
            "so for a triangle that starts at k = 0, remove it or shift n"
        )
    table = "".join(f"\n{n + source.offset},{decimal(value)}" for n, value in values.items())
    moved = source._replace(terms=f"n,a(n){table}")
    from_zero, from_offset = _outcome(source), _outcome(moved)
    if from_offset in (None, from_zero):
        return source
    if from_zero is None:
        return moved
    raise InputError(
        f"the terms on line {line} could start at a(0) or at the offset, and the sequences differ: give more of them"
    )

"""Where the terms of a row start, if it has an offset: at a(0), as lists do here, or at the offset, as in the OEIS."""

from __future__ import annotations

from contextlib import suppress

from christol.errors import ChristolError, InputError
from christol.reading import listed
from christol.reading.choice import Contradiction
from christol.support.integers import decimal
from christol.survey.cases import Source, opened


def _outcome(source: Source) -> str | None:
    """None if the terms do not fit, or there are several indices, whose terms have their own ways to be placed."""
    try:
        sequence = opened(source)
        return None if sequence.indices[1:] else str(sequence.definition)
    except Contradiction:
        return None
    except ChristolError as error:
        return type(error).__name__


def _loses_a_column(source: Source) -> bool:
    """The OEIS's offset of a triangle is its first row, and ours is its first column too."""
    with suppress(ChristolError):
        return any("by rows, for 0 ≤ k" in note for note in opened(source).notes)
    return False


def aligned(source: Source, line: int) -> Source:
    """The row itself, or the same with its terms indexed from its offset, whichever fits the formula."""
    if not source.offset or not source.terms:
        return source
    if _loses_a_column(source):
        raise InputError(
            f"the terms on line {line} start at k = 0, but an offset applies to k too: remove it, or shift n"
        )
    try:
        values = listed.terms(source.terms).values
    except InputError:  # its cases say so
        return source
    if list(values) != list(range(len(values))):
        return source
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

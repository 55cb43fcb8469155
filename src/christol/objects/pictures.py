"""The answers that each chart shows."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from christol import formats, questions
from christol.automata import outputs
from christol.automata.dfao import OUTSIDE, box_indices
from christol.automata.reindexing import from_index
from christol.errors import InputError, LimitExceeded
from christol.formats import files, phrases, summary
from christol.questions import forbidden
from christol.sources.base import Source
from christol.sources.scope import Scope
from christol.support import budget
from christol.support.about import About
from christol.support.integers import integer, prime_powers
from christol.support.textfiles import PathLike

_MAX_TRANSITIONS = 2**26


def _span(about: About, values: Iterable[int]) -> range:
    listed = list(values) or [0]
    return range(about.modulus or 0) if about.outputs == "residues" else range(min(listed), max(listed) + 1)


def _title(scope: Scope) -> str:
    limited = f", for {scope}".replace("$", "") if scope.start or scope.triangle else ""
    return summary.title(scope.about) + limited + summary.assumed(scope.about)


def _residues(source: Source, kind: str, scope: Scope) -> bytes:
    """A tree while that fits a page. The rare residues are marked if there is an automaton of moderate size."""
    modulus, charts = source.modulus_for("a picture of residues"), formats.charts
    found, powers, rare = forbidden.residues(source, scope), prime_powers(modulus), None
    if len(powers) == 1 and modulus <= charts.MAX_CELLS:
        if (a := budget.attempt(source.automaton, _MAX_TRANSITIONS // powers[0][0])) is not None:
            a = from_index(scope.masked(a), scope.start) if a.arity > 1 else a
            rare = np.setdiff1d(found.attained, a.outputs[outputs.recurring(a.transitions)])
    if rare is not None and charts.fits_a_tree(*powers[0], found.attained):
        return charts.residue_tree(kind, _title(scope), *powers[0], found.attained.tolist(), rare.tolist())
    return charts.residue_map(kind, _title(scope), charts.Residues(modulus, found.attained, rare, found.undecided))


def _grid(source: Source, kind: str, scope: Scope, size: int) -> bytes:
    about = scope.about
    if len(about.indices) != 2:
        raise InputError("a grid shows a sequence with two indices")
    if size > formats.charts.MAX_SIDE or (about.modulus or 0) > 2**53:
        raise LimitExceeded(f"a grid may have at most {formats.charts.MAX_SIDE:,} rows, and a modulus up to 2^53")
    cells = source.values(box_indices(size, 2, scope.start)).reshape(size, size)
    hidden = (cells == OUTSIDE) | (scope.triangle & ~np.tri(size, dtype=bool))
    values = _span(about, cells[~hidden].tolist())
    return formats.charts.grid(kind, _title(scope), about.indices, scope.start, np.ma.array(cells, mask=hidden), values)


def draw(
    source: Source,
    path: PathLike,
    picture: str | None,
    format: str | None,
    start: int,
    triangle: bool,
    size: int,
) -> None:
    kind = files.chosen_format(path, format, files.PICTURES, "a picture")
    picture = picture or ("grid" if len(source.about.indices) == 2 else "residues")
    if picture == "grid":
        data = _grid(source, kind, Scope.of(source.about, start, triangle), integer(size, "the size", 1))
    elif picture == "residues":
        data = _residues(source, kind, source.scope(start, triangle))
    elif picture == "densities":
        answer = questions.ask("densities", source, (), {"start": source.about.asked_range(start, triangle)[0]})
        shares, about = answer.value, answer.about
        label = f"{about.term} mod {about.modulus}" if about.outputs == "residues" else phrases.quantity(about)
        data = formats.charts.density_bars(kind, _title(Scope(about, 0)), label, shares, _span(about, shares))
    else:
        raise InputError(f"there is no picture {picture!r}: the pictures are residues, densities and grid")
    files.write_bytes(path, data)

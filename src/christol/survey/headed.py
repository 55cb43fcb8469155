"""What a heading, a title or another cell says of a formula that does not say it itself."""

from __future__ import annotations

import re
from collections.abc import Iterable

from christol.errors import InputError
from christol.survey import cells

_KINDS = re.compile(r"(?i)\be\.?g\.?f|\bexp\w*\.? g(?:en|\.?f)|dirichlet")
_DIAGONALS = re.compile(r"(?i)diagonals? of|^diagonals?\b")


def _has(letters: str, text: str) -> bool:
    return bool(re.search(rf"(?<![A-Za-z])[{letters}](?![A-Za-z])", text))


def _as_series(text: str, place: str) -> tuple[str, str]:
    if cells.is_solved(text):
        if not re.search(r"y ?(?:\^|\*\*|[²³])", text):
            raise InputError(f"{place} could be a g.f. or an equation: add 'G.f.:' or '= 0'")
        return text, f"{place} was read as an equation"
    if re.search(r"[xyztq]|A\d{6}", text) or not _has("abd-w", text):
        return text, ""
    if _has("mn", text) or (_has("k", text) and not cells.is_sequence(f"G.f.: {text}")):
        return text, f"{place} has no x, and was read as a(n)"
    return f"G.f.: {text}", f"{place} has no x, and was read as a series"


def formula(title: str, text: str, place: str) -> tuple[str, str]:
    """The cell with any head that it needs, and any remark.

    >>> formula("a(n)", "A000045^2", "line 2"), formula("G.f.", "1/(1-u)", "line 2")[0]
    (('a(n) = A000045^2', ''), 'G.f.: 1/(1-u)')
    """
    heading, main = cells.heading(title), re.split(r" where |, ?[a-z] ?[=>]", text)[0]
    if cells.is_meant_as_a_name(text) or re.search(r"[=:#]", main):
        return text, ""
    if title.lower() == "a(n)":
        if re.fullmatch(r"[-−\s]*\d+(?:[-−\s]+\d+)+", text):
            raise InputError(f"{place} could be a list of terms, and they do not determine a sequence")
        return text if _has("kmn", main) or " of " in main else f"a(n) = {text}", ""
    if cells.is_number(text) and not heading:
        raise InputError(f"{place} has a bare number, and terms do not determine a sequence")
    if main != text:
        return text, ""
    if heading == "equation" and "y" in text and not _has("n", text) and not cells.is_solved(text):
        return text, f"{place} has no = sign, and was not read as an equation"
    return _as_series(text, place) if heading in cells.SERIES and cells.looks_like_a_formula(text) else (text, "")


def gives_a_kind(title: str, cell: str, text: str) -> bool:
    """Whether a spare cell, under its heading in lower case, makes the row's formula something that it is not."""
    if title in ("partition", "numerator", "denominator"):
        return True
    if (_KINDS.search(title) or _DIAGONALS.search(title)) and cell.lower() in ("true", "yes", "y", "x", "1"):
        return True
    if (tag := re.search(r"(?i)\((e\.?g\.?f\.?|diagonal)\)", cell)) and not cells.needs_no_heading(tag[1], text):
        return True
    is_bare = re.fullmatch(r"(?i)e\.?g\.?f\.?|diagonal|constant term", cell) and not cells.heading(title)
    is_kind = is_bare or (title in ("kind", "type", "form") and cells.names_another_kind(cell))
    return bool(is_kind) and cell.lower() not in text.lower()


def would_change(title: str, below: Iterable[str]) -> bool:
    """Whether a title, if it counted, would change a formula below it. A diagonal needs several variables."""
    is_for_all = cells.is_range(title) or (_KINDS.search(title) and cells.are_words([title]))
    if not is_for_all and not (_DIAGONALS.search(title) and cells.are_words([title])):
        return False
    meant = (cell for cell in below if is_for_all or len(set(re.findall(r"[s-z]_?\d*", cell))) > 1)
    return any(cells.looks_like_a_formula(cell) and not cells.needs_no_heading(title, cell) for cell in meant)

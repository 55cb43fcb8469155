"""Whether a row of a list could be the rest of the row above."""

from __future__ import annotations

import re

from christol.support.sheets import Row
from christol.survey import cells

_OPEN_END = re.compile(r"[-−+*/=(\\]\$?$")
_REST = re.compile(
    r"(?:\$+|\\[(\[])? ?(?:[-−+*/=×·]|\\(?:left|times|cdot))"
    r"|[a-z] ?= ?-?\d+\.?$"  # the value of a parameter
    r"|(?i:where|with|and|starting)\b"
    r"|(?:for |\w\(\d+\) ?=)(?!.*\([a-z]\))"  # a range or a first value, with no formula after it
    r"|\w(?:\(\w\))? ?=[-−+*/^\d a-z]*(?:\.\.\.|…|O\(.*\))\.?$"  # the start of the series
)


def _is_a_factor_of_a_sum(one: str, two: str) -> bool:
    found = re.search(r"[Ss]um_\{([a-z]) ?=", one)
    is_whole = re.search(r"(?i)=|sum|add|^\w+\(n, ?k\)$", two)
    return bool(found and not is_whole and re.search(rf"\b{found[1]}\b", two))


def could_continue(one: str, two: str) -> bool:
    if re.search(r"(?:\.|[A-Za-z] \d\d \d{4})$", one) and re.match(r"[A-Z].*\([a-z]\) ?=", two):  # a new sentence
        return False
    return bool(_OPEN_END.search(one) or _REST.match(two)) or cells.is_range(two) or _is_a_factor_of_a_sum(one, two)


def line_could_continue(before: Row, row: Row, may_be_negative: bool) -> bool:
    """A minus with no space after it starts a formula in a spreadsheet, or after an empty line."""
    one, two = before.cells[0], row.cells[0]
    if cells.is_terms(two) or cells.is_range(two) or re.match(r"(?i)(?:terms|data|offset)\b", two):
        return True
    is_a_cell = re.match(r'"|-\S' if may_be_negative else '"', row.text)
    if cells.is_named(one) or cells.is_named(two) or is_a_cell or ("=" in one and re.match("-.*=", two)):
        return False
    above, indent = (len(r.text.expandtabs()) - len(r.text.expandtabs().lstrip()) for r in (before, row))
    is_indented = indent > above + 1 and not cells.are_words([one])  # one stray space is no indentation
    return is_indented or could_continue(one, two)

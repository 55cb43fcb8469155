"""Whether a row of a list could be the rest of the row above."""

from __future__ import annotations

import re

from christol.support.sheets import Row
from christol.survey import cells

_OPEN_END = re.compile(r"[-−+*/=(\\]\$?$")
_REST = re.compile(
    r"(?:\$+|\\[(\[])? ?(?:[-−+*/=×·]|\\(?:left|times|cdot))"
    r"|(?i:where|with|and|starting)\b"
    r"|(?:for |\w\(\d+\) ?=)(?!.*\([a-z]\))"  # a range or a first value, with no formula after it
    r"|\w(?:\(\w\))? ?=[-−+*/^\d a-z]*(?:\.\.\.|…|O\(.*\))\.?$"  # the start of the series
)


def _defines_a_part(one: str, two: str) -> bool:
    """Whether `two` gives a function that `one` has on its right side alone."""
    if not (head := re.match(r"([A-Za-z]\w*)\([a-z]\) ?=", two)):
        return False
    left, _, right = one.partition("=") if "=" in one else ("", "", one)
    return [bool(re.search(rf"(?<![A-Za-z]){head[1]}\(", side)) for side in (left, right)] == [False, True]


def could_continue(one: str, two: str) -> bool:
    return bool(_OPEN_END.search(one) or _REST.match(two)) or cells.is_range(two) or _defines_a_part(one, two)


def line_could_continue(before: Row, row: Row, may_be_negative: bool) -> bool:
    """A minus with no space after it starts a formula in a spreadsheet, or after an empty line."""
    one, two = before.cells[0], row.cells[0]
    if cells.is_terms(two) or cells.is_range(two) or re.match(r"(?i)(?:terms|data|offset)\b", two):
        return True
    is_a_cell = re.match(r'"|-\S' if may_be_negative else '"', row.text)
    if cells.is_named(one) or cells.is_named(two) or is_a_cell or ("=" in one and re.match("-.*=", two)):
        return False
    above, indent = (len(r.text.expandtabs()) - len(r.text.expandtabs().lstrip()) for r in (before, row))
    return indent > above + 1 or could_continue(one, two)  # one stray space is no indentation

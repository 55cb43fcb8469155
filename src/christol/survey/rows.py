"""The rows of a list of sequences: its separator, its header, and what is only a comment or a title."""

from __future__ import annotations

import re
from contextlib import suppress
from itertools import islice

from christol.errors import InputError
from christol.support import sheets
from christol.support.sheets import Row
from christol.survey import cells

SAMPLE = 12  # rows that are tried, to find the separator, the header and the column of formulas


def _is_comment(row: Row) -> bool:
    """Not so a row such as `#1 Catalan,catalan`, one whose # is in quotes, or a spreadsheet's error."""
    first = row.cells[0]
    is_a_name = row.filled[1:] and (row.text.startswith('"') or re.match(r"#\s?(?:\d|$)", first))
    return first.startswith("#") and not is_a_name and not sheets.has_error(first)


def _is_a_rule(row: Row, above: Row | None) -> bool:
    """Not so a single one under a formula, which may be the bar of a fraction."""
    if not all(re.fullmatch(r":?-{3,}:?|={3,}", cell) for cell in row.filled):
        return False
    return bool(row.filled[1:]) or above is None or cells.are_words(above.filled)


def _header(rows: list[Row]) -> Row | None:
    """Only titles stand above it. One that is a comment must fit the rows below."""
    plain = [row for row in rows if not _is_comment(row)][:SAMPLE]
    for at, row in enumerate(plain):
        others = [cell for cell in row.filled if not cells.heading(cell) and cell.lower() != "a(n)"]
        if others != row.filled and not any(map(cells.is_sequence, others)):
            above = [title for title in plain[:at] if title.filled[1:] or not row.filled[1:]]
            return None if any(cells.is_sequence(cell) for title in above for cell in title.filled) else row
    comments = [row for row in rows if plain and row.line < plain[0].line and len(row.cells) == len(plain[0].cells) > 1]
    return next((row for row in reversed(comments) if all(map(cells.heading, row.filled[:2]))), None)


def _could_head(row: Row) -> bool:
    """It has only words, or numbers the columns as pandas does."""
    is_numbering = (row.filled[1:] or not row.cells[0]) and row.filled == list(map(str, range(len(row.filled))))
    is_an_entry = not row.filled[1:] and (
        re.search(r"A\d{6}|^[-*•] ", row.text) or cells.is_named(row.text.strip(",; "))
    )
    if is_an_entry or (not row.filled[1:] and cells.is_unfinished(row.filled[0])):
        return False
    return bool(is_numbering) or cells.are_words(row.filled, allows_slips=bool(row.filled[1:]))


def _is_whole(cell: str) -> bool:
    return sum(map(cell.count, "([{")) == sum(map(cell.count, ")]}")) and cell.count('"') % 2 == 0


def _separator(text: str, separators: str, is_csv: bool) -> str:
    """One that splits a header. For a tab, and in a CSV file, splitting the first row outside brackets will do."""
    samples = {}
    for separator in separators:
        with suppress(InputError):
            samples[separator] = list(islice(sheets.rows(text, separator), 20 * SAMPLE))
            if (header := _header(samples[separator])) and header.cells[1:]:
                return separator
    for separator, rows in samples.items():
        first = next((row for row in rows if not _is_comment(row) and (row.cells[1:] or not _could_head(row))), None)
        if first and first.cells[1:] and (is_csv or separator == "\t") and all(map(_is_whole, first.cells)):
            return separator
    return sheets.WHOLE_LINES if separators[1:] else separators


def _without_comment(row: Row, header: Row | None) -> Row:
    """In PARI, #v is a length, and in a name, # may mean a number."""
    if _is_comment(row) or row.last > row.line:
        return row
    mark = r"#(?:[\s#]|$|[^\W\d]{2})"
    later = range(len(header.cells) if header else 1, len(row.cells))
    ends = [i for i in later if re.match(mark, row.cells[i]) and not sheets.has_error(row.cells[i])]
    *kept, last = row.cells[: min(ends, default=None)]
    if (header and cells.heading(header.at(len(kept))) in cells.NAME[:4]) or sheets.has_error(last):
        return row._replace(cells=[*kept, last])
    return row._replace(cells=[*kept, re.sub(rf"\s+{mark}.*", "", last)])


class Table:
    def __init__(self, text: str, is_csv: bool) -> None:
        separators, text = sheets.separators(text)
        rows = list(sheets.rows(text, _separator(text, separators, is_csv)))
        self.lines = text.split("\n")
        self.remarks: list[str] = []
        self.titles: list[Row] = []
        self.header = _header(rows)
        self.rows = self._data(rows)

    def _remark(self, rows: list[Row], words: str) -> None:
        self.remarks += [f"{words}: {sheets.named(rows)}"] * bool(rows)

    def _data(self, rows: list[Row]) -> list[Row]:
        """The rows that give sequences. A comment at the end of one is cut off."""
        self._remark([row for row in rows if _is_comment(row) and row != self.header], "passed over as a comment")
        rules = [row for above, row in zip([None, *rows], rows) if _is_a_rule(row, above)]
        self._remark(rules, "passed over as a rule")
        rows = [row for row in rows if (not _is_comment(row) or row == self.header) and row not in rules]
        self.remarks += [f"lines {r.line} to {r.last} are one row, joined by quotes" for r in rows if r.last > r.line]
        commented, rows = rows, [_without_comment(row, self.header) for row in rows]
        self._remark([row for row, cut in zip(commented, rows) if row != cut], "what follows # was passed over")
        self.titles = titles = [row for row in rows[:SAMPLE] if self.header and row.line < self.header.line]
        while not self.header and rows[len(titles) + 1 :] and _could_head(first := rows[len(titles)]):
            if first.filled[1:] or first.cells == ["", "0"] or all(len(row.cells) == 1 for row in rows):
                self.header = first  # in words that are not known
                self._remark([first], "taken as a heading")
            else:
                titles.append(first)
        self._remark(titles, "passed over as a title")
        rows = rows[len(titles) + bool(self.header) :]
        if header := self.header:
            self._remark([row for row in rows if row.cells == header.cells], "the header is repeated")
            rows = [row for row in rows if row.cells != header.cells]
            if other := [row for row in rows if row.filled[1:] and all(map(cells.heading, row.filled))]:
                raise InputError(f"{sheets.named(other[:1])} is a second header: give each table a file of its own")
            if long := [row for row in rows if any(row.cells[len(header.cells) :])]:
                raise InputError(f"{sheets.named(long[:1])} has more cells than the header: put commas in quotes")
        if not rows:
            raise InputError("no sequence is listed")
        return [row._replace(cells=["" if cells.is_nothing(cell) else cell for cell in row.cells]) for row in rows]

"""A list of sequences, in a text file or a spreadsheet's CSV.

Every row and column is used, or named in a remark. Where there are two readings, the list is refused.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from christol.errors import InputError, shorten
from christol.reading.numbers import whole_number
from christol.support import sheets
from christol.support.sheets import Row
from christol.survey import cells
from christol.survey.cases import Source

_SAMPLE = 12  # rows that are tried, to find the separator, the header and the column of formulas
_ADD_A_HEADER = "Give the columns a header, such as name,formula,terms,offset"
_NOTHING = ("na", "n/a", "nan", "null", "none", "-")


def _is_comment(row: Row) -> bool:
    """Not so a row such as `#1 Catalan,catalan`, or one that starts with a spreadsheet's error."""
    first = row.cells[0]
    is_numbered = row.filled[1:] and re.match(r"#\s?(?:\d|$)", first)
    return first.startswith("#") and not is_numbered and not sheets.has_error(first)


def _header(rows: list[Row]) -> Row | None:
    """Only titles stand above it. One that is a comment must fit the rows below."""
    plain = [row for row in rows if not _is_comment(row)][:_SAMPLE]
    for at, row in enumerate(plain):
        if any(map(cells.heading, row.cells)) and not any(map(cells.is_sequence, row.filled)):
            above = [title for title in plain[:at] if title.filled[1:] or not row.filled[1:]]
            return None if any(cells.is_sequence(cell) for title in above for cell in title.filled) else row
    comments = [row for row in rows if plain and row.line < plain[0].line and len(row.cells) == len(plain[0].cells) > 1]
    return next((row for row in reversed(comments) if all(map(cells.heading, row.filled[:2]))), None)


def _are_words(found: list[str]) -> bool:
    kinds = (cells.looks_like_a_formula, cells.is_meant_as_a_name, cells.is_terms, cells.is_number)
    return not any(kind(cell) for cell in found for kind in kinds)


def _is_whole(cell: str) -> bool:
    return sum(map(cell.count, "([{")) == sum(map(cell.count, ")]}")) and cell.count('"') % 2 == 0


def _separator(text: str, separators: str, is_csv: bool) -> str:
    """One that splits a header. For a tab, and in a CSV file, splitting the first row outside brackets will do."""
    samples = {}
    for separator in separators:
        with suppress(InputError):
            samples[separator] = list(islice(sheets.rows(text, separator), 20 * _SAMPLE))
            if (header := _header(samples[separator])) and header.cells[1:]:
                return separator
    for separator, rows in samples.items():
        first = next(
            (row for row in rows if not _is_comment(row) and (row.cells[1:] or not _are_words(row.filled))), None
        )
        if first and first.cells[1:] and (is_csv or separator == "\t") and all(map(_is_whole, first.cells)):
            return separator
    return sheets.WHOLE_LINES if separators[1:] else separators


class _List:
    def __init__(self, rows: list[Row]) -> None:
        self.remarks: list[str] = []
        self.header = _header(rows)
        self.rows = self._data(rows)
        self.width = max(len(row.cells) for row in self.rows)
        self.columns = [i for i in range(self.width) if any(row.at(i) for row in self.rows)]
        self.headings = [cells.heading(self._title(i)) for i in range(self.width)]
        self.offsets = self._headed(cells.OFFSET)
        self.terms = self._headed(cells.TERMS)
        self.terms += [i for i in self.columns if self._title(i) and self._holds_terms(i)]
        self.formulas = self._formulas()
        names = [i for i in self._headed(cells.NAME) if i not in (self.formulas[0], *self.terms)]
        self.names = names or [0] * (self.formulas[0] > 0 and not any(self.headings))
        self._account_for_columns()

    def _remark(self, rows: list[Row], words: str) -> None:
        self.remarks += [f"{words}: {sheets.named(rows)}"] * bool(rows)

    def _data(self, rows: list[Row]) -> list[Row]:
        """The rows that give sequences. A comment at the end of one is cut off."""
        self._remark([row for row in rows if _is_comment(row) and row != self.header], "passed over as a comment")
        rows = [row for row in rows if not _is_comment(row) or row == self.header]
        self.remarks += [f"lines {r.line} to {r.last} are one row, joined by quotes" for r in rows if r.last > r.line]
        commented, rows = rows, list(map(_without_comment, rows))
        self._remark([row for row, cut in zip(commented, rows) if row != cut], "what follows # was passed over")
        titles = [row for row in rows[:_SAMPLE] if self.header and row.line < self.header.line]
        while not self.header and rows[len(titles) + 1 :] and _are_words((first := rows[len(titles)]).filled):
            if first.filled[1:] or all(len(row.cells) == 1 for row in rows):
                self.header = first  # in words that are not known
                self._remark([first], "taken as a heading")
            else:
                titles.append(first)
        self._remark(titles, "passed over as a title")
        rows = rows[len(titles) + bool(self.header) :]
        if header := self.header:
            self._remark([row for row in rows if row.cells == header.cells], "the header is repeated")
            rows = [row for row in rows if row.cells != header.cells]
            if long := [row for row in rows if any(row.cells[len(header.cells) :])]:
                raise InputError(f"{sheets.named(long[:1])} has more cells than the header: put commas in quotes")
        if not rows:
            raise InputError("no sequence is listed")
        return rows

    def _title(self, column: int) -> str:
        return self.header.at(column) if self.header else ""

    def _column(self, column: int) -> list[str]:
        return [cell for row in self.rows if (cell := row.at(column))]

    def _headed(self, words: list[str]) -> list[int]:
        return [i for word in words for i in self.columns if self.headings[i] == word]

    def _holds_terms(self, column: int) -> bool:
        could = self.headings[column] == "sequence" or self._title(column).lower() == "a(n)"
        return could and all(map(cells.is_terms, self._column(column)))

    def _formulas(self) -> list[int]:
        """The columns that give the sequence, of which the first that is filled counts."""
        if found := self._headed(cells.FORMULA):
            self._check_rivals(found, found, bool)
            return found
        free = [i for i in self.columns if i not in self.terms + self.offsets]
        free = [i for i in free if self.headings[i] not in cells.NAME or not _are_words(self._column(i))]
        if not free:
            raise InputError("no column has formulas, and a list of terms does not determine a sequence")
        rivals = [i for i in free if self.headings[i] not in cells.NAME]
        if found := [i for i in self._headed(cells.VAGUE) if i in free][:1]:
            self._check_rivals(found, rivals, cells.is_sequence)
            return found

        def merit(column: int) -> tuple[int, int, bool, int]:
            sample = [row.at(column) for row in self.rows[:_SAMPLE]]
            is_number = self.headings[column] in cells.NUMBER
            return sum(map(cells.is_sequence, sample)), sum(map(cells.looks_like_a_formula, sample)), is_number, column

        found = [max(free, key=merit)] if free[1:] else free
        self._check_rivals(found, rivals, lambda cell: cells.looks_like_a_formula(cell) or cells.is_named(cell))
        if free[1:]:
            self.remarks.append(f"the sequences were taken from {sheets.column_name(self.header, found[0])}")
        return found

    def _check_rivals(self, chosen: list[int], others: list[int], is_rival: Callable[[str], bool]) -> None:
        for row in self.rows:
            own = _first(row, chosen)
            for cell in (row.at(i) for i in others):
                if cell != own and is_rival(cell) and not cells.agree(own, cell):
                    advice = "Keep one of them" if chosen[1:] else f"{_ADD_A_HEADER}, or put each on its own line"
                    raise InputError(
                        f"line {row.line} has both {shorten(own, 50)!r} and {shorten(cell, 50)!r}, and either "
                        f"could be the sequence. {advice}"
                    )

    def _account_for_columns(self) -> None:
        for i in self.formulas:
            if cells.names_another_kind(self._title(i)):
                raise InputError(
                    f"the heading {shorten(self._title(i))!r} would not change how its cells are read. Call the column "
                    "formula, and let each cell say what it is, as in 'diagonal of 1/(1-x-y)'"
                )
        unused = [i for i in self.columns if i not in (*self.formulas, *self.names[:1], *self.terms, *self.offsets)]
        for i in unused:
            name, held = sheets.column_name(self.header, i), self._column(i)
            if not self.terms and any(map(cells.is_terms, held)):
                raise InputError(f"{name} could hold terms. If it does, head it terms, and if not, remove it")
            if not self._title(i) and not any(self.headings) and any(map(cells.is_number, held)):
                raise InputError(f"{name} could hold offsets or terms. {_ADD_A_HEADER}")
            if self._title(i).lower() == "partition" or any(cells.names_another_kind(cell, True) for cell in held):
                if self.headings[i] not in cells.NAME:
                    raise InputError(f"{name} would not change how a formula is read: let the formula say what it is")
        if not self.header and any(cells.is_terms(row.at(i)) for row in self.rows for i in self.names):
            raise InputError(f"column 1 could hold terms. {_ADD_A_HEADER}")
        if unused:
            self.remarks.append(f"not used: {', '.join(sheets.column_name(self.header, i) for i in unused)}")

    def _only(self, row: Row, columns: list[int], what: str) -> str:
        given = {cell.removeprefix("'") for i in columns if (cell := row.at(i)) and cell.lower() not in _NOTHING}
        if len(given) > 1:
            names = " and ".join(sheets.column_name(self.header, i) for i in columns)
            raise InputError(f"line {row.line} gives the {what} twice, in {names}: keep one")
        return given.pop() if given else ""

    def _offset(self, row: Row) -> int | None:
        text = self._only(row, self.offsets, "offset")
        second = r"(?:\.0*|, ?\d\d?)" if self._headed(["offset"]) == self.offsets else r"\.0*"  # the OEIS writes 0,3
        return (
            whole_number(re.sub(rf"^(\d+){second}$", r"\1", text), f"the offset on line {row.line}") if text else None
        )

    def _formula(self, row: Row) -> str:
        if not (filled := [i for i in self.formulas if row.at(i)]):
            known = [row.at(i) for i in self._headed(cells.NUMBER) + self.names if cells.is_meant_as_a_name(row.at(i))]
            if known:
                self.remarks.append(f"line {row.line} has no formula, so {shorten(known[0])!r} was looked up")
            return known[0] if known else ""
        text = re.sub("^'(?=[-+=@])", "", row.at(filled[0]))  # as a spreadsheet marks text
        if filled[1:]:
            self.remarks.append(
                f"line {row.line} has formulas with the same first terms, and {shorten(text)!r} was used"
            )
        could_be_terms = cells.looks_like_a_formula(text) and not re.search(r"[xyztq=:#]|A\d{6}", text)
        return "G.f.: " * (self.headings[filled[0]] in cells.SERIES and could_be_terms) + text

    def sources(self) -> Iterator[Source]:
        for row in self.rows:
            formula = self._formula(row)
            if self.width == 1 and row != self.rows[0] and re.match(r"[+*/]|[-=] |where\b|for [^,:]*$", formula):
                raise InputError(f"{sheets.named([row])} could continue the line before: put each sequence on one line")
            name = _first(row, self.names[:1]) or ("" if formula else f"line {row.line}")
            yield Source(formula, name, self._only(row, self.terms, "terms"), self._offset(row))


def _first(row: Row, columns: list[int]) -> str:
    return next(filter(None, map(row.at, columns)), "")


def _without_comment(row: Row) -> Row:
    """In PARI, #v is a length, and in a name, #2 is a number."""
    if _is_comment(row) or not row.cells[-1] or row.last > row.line:
        return row
    return row._replace(cells=[*row.cells[:-1], re.sub(r"\s+#(?:[\s#]|$|[^\W\d]{2}).*", "", row.cells[-1])])


def read(text: str, is_csv: bool) -> tuple[list[Source], list[str]]:
    """The sequences, and remarks on whatever else the text has."""
    separators, text = sheets.separators(text)
    found = _List(list(sheets.rows(text, _separator(text, separators, is_csv))))
    return list(found.sources()), found.remarks

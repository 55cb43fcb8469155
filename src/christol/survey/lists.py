"""A list of sequences, in a text file or a spreadsheet's CSV: what each column is for.

Every row and column is used, or named in a remark. Where there are two readings, the list is refused.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from itertools import pairwise

from christol.errors import InputError, shorten
from christol.reading.numbers import whole_number
from christol.support import sheets
from christol.support.sheets import Row
from christol.survey import cells, headed, letters, wrapping
from christol.survey.alignment import aligned
from christol.survey.cases import Source
from christol.survey.rows import SAMPLE, Table

_ADD_A_HEADER = "Give the columns a header, such as name,formula,terms,offset"


class _List:
    def __init__(self, text: str, is_csv: bool) -> None:
        table, self.is_csv = Table(text, is_csv), is_csv
        self.lines = table.lines
        self.header, self.rows, self.remarks, self.titles = table.header, table.rows, table.remarks, table.titles
        self.width = max(len(row.cells) for row in filter(None, [self.header, *self.rows]))
        self.columns = [i for i in range(self.width) if any(row.at(i) for row in self.rows)]
        self.headings = [cells.heading(self._title(i)) for i in range(self.width)]
        self.offsets = self._headed(cells.OFFSET)
        self.terms = self._headed(cells.TERMS)
        self.terms += [i for i in self.columns if self._title(i) and self._holds_terms(i)]
        self.formulas = self._formulas()
        names = [i for i in self._headed(cells.NAME) if i not in (self.formulas[0], *self.terms)]
        self.names = names or [0] * (self.formulas[0] > 0 and not any(self.headings))
        self._account_for_columns()

    def _title(self, column: int) -> str:
        return self.header.at(column) if self.header else ""

    def _column(self, column: int) -> list[str]:
        return [cell for row in self.rows if (cell := row.at(column))]

    def _headed(self, words: list[str]) -> list[int]:
        return [i for word in words for i in self.columns if self.headings[i] == word]

    def _holds_terms(self, column: int) -> bool:
        could = self.headings[column] == "sequence" or self._title(column).lower() == "a(n)"
        return could and all(map(cells.is_terms, self._column(column)))

    def _holds_closed_forms(self, column: int) -> bool:
        found = self._column(column) if self._title(column).lower() == "a(n)" else []
        return ("n" in found or any(map(cells.looks_like_a_formula, found))) and not any(map(cells.is_terms, found))

    def _formulas(self) -> list[int]:
        """The columns that give the sequence, of which the first that is filled counts."""
        found = [i for word in cells.FORMULA for i, heading in enumerate(self.headings) if heading == word]
        self._check_rivals(found, found, bool)
        if closed := [i for i in self.columns if self._holds_closed_forms(i)]:
            others = closed if found else self._headed(cells.VAGUE)
            self._check_rivals(found + closed, others, lambda cell: cell == "n" or cells.is_sequence(cell))
        if found or closed:
            return found + closed
        free = [i for i in self.columns if i not in self.terms + self.offsets]
        free = [i for i in free if self.headings[i] not in cells.NAME or not cells.are_words(self._column(i))]
        free = [i for i in free if self._title(i).lower() != "a(n)" or not all(map(cells.is_number, self._column(i)))]
        if not free:
            raise InputError("no column has formulas, and a list of terms does not determine a sequence")
        rivals = [i for i in free if self.headings[i] not in cells.NAME]
        if found := [i for i in self._headed(cells.VAGUE) if i in free][:1]:
            self._check_rivals(found, rivals, cells.is_sequence)
            return found

        def merit(column: int) -> tuple[int, int, bool, int]:
            sample = [row.at(column) for row in self.rows[:SAMPLE]]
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
                if own and cell != own and is_rival(cell) and not cells.agree(own, cell, self._offset(row) or 0):
                    advice = "Keep one of them" if chosen[1:] else f"{_ADD_A_HEADER}, or put each on its own line"
                    raise InputError(
                        f"line {row.line} has both {shorten(own, 50)!r} and {shorten(cell, 50)!r}, and either "
                        f"could be the sequence. {advice}"
                    )

    def _check_spare(self, column: int) -> None:
        """A column of names, or one that is not used, must not hold what would change the result."""
        title, name = self._title(column).lower(), sheets.column_name(self.header, column)
        is_a_term = re.fullmatch(r"(?:[a-z]|term)[ _(\[]*(?:\d+|n\))[)\]]?", title)
        is_untitled = column not in self.names and (not title or title.isdigit()) and not any(self.headings)
        for row in (row for row in self.rows if row.at(column)):
            cell, formula = row.at(column), _first(row, self.formulas)
            could_be_terms = cells.could_be_terms(cell) or (is_a_term and cells.is_number(cell))
            if could_be_terms and not _first(row, self.terms) and cells.leaves_a_choice(formula):
                raise InputError(
                    f"on line {row.line}, {name} could hold terms that pick another sequence. Give that row its "
                    "terms in a column with the heading terms"
                )
            if cells.is_range(cell):
                raise InputError(f"on line {row.line}, {name} has a range: put it in the formula's cell, in quotes")
            if not title and column - 1 in self.terms and cells.is_number(cell):
                raise InputError(f"on line {row.line}, {name} could be the rest of a cell: put commas in quotes")
            if is_untitled and cells.is_number(cell):
                raise InputError(f"{name} could hold offsets or terms. {_ADD_A_HEADER}")
            if headed.gives_a_kind(title, cell, formula):
                raise InputError(f"{name} would not change how a formula is read: let the formula say what it is")

    def _account_for_columns(self) -> None:
        unnamed = [
            i for i in self.formulas if not all(cells.needs_no_heading(self._title(i), c) for c in self._column(i))
        ]
        if moved := [self._title(i) for i in unnamed + self.terms if cells.moves_the_index(self._title(i))]:
            raise InputError(
                f"the heading {shorten(moved[0])!r} would not change the range of n: give offsets a column"
            )
        if odd := [self._title(i) for i in unnamed if cells.names_another_kind(self._title(i))]:
            raise InputError(
                f"the heading {shorten(odd[0])!r} would not change how its cells are read. Call the column "
                "formula, and let each cell say what it is, as in 'diagonal of 1/(1-x-y)'"
            )
        used = (*self.formulas, *self.terms, *self.offsets)
        for i in used if any(self.headings) else ():
            if self._title(i).lower() not in ("", "a(n)") and not cells.is_plain_heading(self._title(i)):
                role = "formulas" if i in self.formulas else "first terms" if i in self.terms else "offsets"
                self.remarks.append(
                    f"{sheets.column_name(self.header, i)} was read as {role}, whatever else its heading says"
                )
        unused = [i for i in self.columns if i not in (*used, *self.names[:1])]
        for i in (*self.names[:1], *unused):
            self._check_spare(i)
        if swapped := [row for row in self.rows if self._is_swapped(row)]:
            self.remarks.append(f"a formula in the column of names is only a name: {sheets.named(swapped)}")
        unused += [i for i in range(self.width) if i not in self.columns and self._title(i) and not self.headings[i]]
        if unused:
            self.remarks.append(f"not used: {', '.join(sheets.column_name(self.header, i) for i in unused)}")

    def _is_swapped(self, row: Row) -> bool:
        name, formula = _first(row, self.names[:1]), _first(row, self.formulas)
        return cells.looks_like_a_formula(name) and cells.is_named(formula) and cells.is_sequence(name)

    def _only(self, row: Row, columns: list[int], what: str) -> str:
        given = {cell.removeprefix("'") for i in columns if (cell := row.at(i))}
        if len(given) > 1:
            names = " and ".join(sheets.column_name(self.header, i) for i in columns)
            raise InputError(f"line {row.line} gives the {what} twice, in {names}: keep one")
        return given.pop() if given else ""

    def _offset(self, row: Row) -> int | None:
        text = self._only(row, self.offsets, "offset")
        if re.fullmatch(r"[1-9]\d*,\d{3}", text):
            raise InputError(f"the offset {shorten(text)} on line {row.line} could be one number or the OEIS's two")
        second = r"(?:\.0*|, ?\d+)" if self._headed(["offset"]) == self.offsets else r"\.0*"  # the OEIS writes 0,3
        return (
            whole_number(re.sub(rf"^(\d+){second}$", r"\1", text), f"the offset on line {row.line}") if text else None
        )

    def _formula(self, row: Row) -> str:
        filled = [i for i in self.formulas if row.at(i)]
        if not filled or (self.headings[filled[0]] in cells.NAME and cells.are_words([row.at(filled[0])])):
            names = map(row.at, self._headed(cells.NUMBER) + self.names)
            known = [name for name in names if cells.is_meant_as_a_name(name) or cells.is_sequence(name)]
            if known:
                self.remarks.append(f"line {row.line} has no formula, so {shorten(known[0])!r} stands for it")
            return known[0] if known else ""
        text = re.sub("^'(?=[-+=@])", "", row.at(filled[0]))  # as a spreadsheet marks text
        if filled[1:]:
            others = "any other formula that can be read has the same first terms"
            self.remarks.append(f"on line {row.line}, {shorten(text)!r} was used, and {others}")
        text, remark = headed.formula(self._title(filled[0]), text, sheets.named([row]))
        self.remarks += filter(None, [remark])
        return text

    def _check_lines(self) -> None:
        """With one column, a line may have lost a part to the next, or a row number may look like a factor."""
        for before, row in pairwise(self.rows):
            if cells.is_unfinished(before.cells[0]):
                raise InputError(f"{sheets.named([before])} could continue on the next line: join them, or remove it")
            is_apart = not all(map(str.strip, self.lines[before.last : row.line - 1]))
            if wrapping.line_could_continue(before, row, self.is_csv or is_apart):
                raise InputError(
                    f"{sheets.named([row])} could continue the line before: join them, or else put it in quotes"
                )
        leads = [re.match(r"(\d{1,9})( +)[\w(]", row.cells[0]) for row in self.rows]
        is_counting = leads[1:] and all(leads) and len({int(m[1]) - i for i, m in enumerate(leads) if m}) == 1
        if numbered := [row for row, lead in zip(self.rows, leads) if lead and (is_counting or lead[2][1:])]:
            raise InputError(f"{sheets.named(numbered[:1])} starts with a number that could be a label or a factor")

    def _check_cells(self) -> None:
        """In a table, a row with no name may belong to the row above."""
        for before, row in pairwise(self.rows):
            one, two = _first(before, self.formulas), _first(row, self.formulas) if row.cells[1:] else row.cells[0]
            has_lost_its_name = _first(before, self.names) and not _first(row, self.names)
            is_bare = has_lost_its_name or (before.filled[1:] and row.filled == [two])
            has_only_terms = not two and _first(row, self.terms + self.offsets) and not _first(row, self.names)
            if one and (has_only_terms or (is_bare and wrapping.could_continue(one, two))):
                raise InputError(f"{sheets.named([row])} could continue the row before: join them, or else name it")

    def _check_titles(self) -> None:
        """One such as "Diagonals", "E.g.f.s" or "For n > 0" says nothing to the formulas below it."""
        for title in (row for row in (*self.titles, *self.rows) if not row.filled[1:]):
            below = (_first(row, self.formulas) for row in self.rows if row.line > title.line)
            if headed.would_change(" ".join(title.filled), below):
                raise InputError(f"{sheets.named([title])} would not change how the formulas below it are read")

    def sources(self) -> Iterator[Source]:
        if self.width == 1:
            self._check_lines()
        else:
            self._check_cells()
        self._check_titles()
        entries = [
            letters.Entry(row.line, _first(row, self.names[:1]), _first(row, self.formulas)) for row in self.rows
        ]
        self.remarks += letters.remarks(entries)
        moved = []
        for row in self.rows:
            formula = self._formula(row)
            name = _first(row, self.names[:1]) or ("" if formula else f"line {row.line}")
            given = Source(formula, name, self._only(row, self.terms, "terms"), self._offset(row))
            yield (source := aligned(given, row.line))
            moved += [row] * (source != given)
        if moved:
            self.remarks.append(f"the terms fit from the offset on, and were read so: {sheets.named(moved)}")


def _first(row: Row, columns: list[int]) -> str:
    return next(filter(None, map(row.at, columns)), "")


def read(text: str, is_csv: bool) -> tuple[list[Source], list[str]]:
    """The sequences, and remarks on whatever else the text has."""
    found = _List(text, is_csv)
    return list(found.sources()), found.remarks

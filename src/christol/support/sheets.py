"""Tables as spreadsheets save them in text. Each row keeps its line, so that a message can name it."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from christol.errors import InputError, shorten

SEPARATORS = "\t;,|"
WHOLE_LINES = "\x1f"  # a separator that no text has

_ERROR = re.compile(  # such as #NAME? and #DIV/0!, in any language
    r"""(?:^|(?<=[,;|\t"\ ]))
    (\#[¿¡]?[^\W\da-z][^\Wa-z]*(?:/0)?[?!]|\#N/?[ADV]|\#(?:ZAHL|WERT)|Err:\d{3})
    \ *(?=$|[,;|\t"])""",
    re.VERBOSE | re.MULTILINE,
)
_END = "\x1e"
_NAMED = 50  # lines in one message


class Row(NamedTuple):
    line: int
    cells: list[str]
    last: int  # a later line than the first, if a cell in quotes has line breaks
    text: str = ""  # the first line as it stands, with its indentation and its quotation marks

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def at(self, column: int | None) -> str:
        return "" if column is None or column >= len(self.cells) else self.cells[column]


def has_error(text: str) -> bool:
    return bool(_ERROR.search(text))


def check_no_error(text: str) -> None:
    if found := _ERROR.search(text):
        raise InputError(
            f"{found[1]} is a spreadsheet's error, where it took the cell for a formula of its own: "
            "format the cell as text, and enter it again"
        )


def separators(text: str) -> tuple[str, str]:
    """Those that a text may use, and the text without Excel's line that declares one."""
    if declared := re.match(r'\s*"?sep=(.)"?[,;\t]*(?=\n)', text):
        return declared[1], "\n" * declared[0].count("\n") + text[declared.end() :]
    return SEPARATORS, text


def rows(text: str, separator: str) -> Iterator[Row]:
    """Those that are not empty."""
    table, line = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=separator, skipinitialspace=True), 1
    lines = text.split("\n")
    try:
        for cells in table:
            if cells == [_END]:
                return
            if cells and cells[-1].endswith(_END):
                raise InputError(f"a quotation mark on line {line} is never closed")
            if any(cells := [cell.strip() for cell in cells]):
                yield Row(line, cells, table.line_num, lines[line - 1])
            line = table.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line} cannot be read as a row of a table: {error}") from None


def named(found: Sequence[Row]) -> str:
    """
    >>> named([Row(3, ["Total", "", "7"], 3)])
    "line 3 ('Total 7')"
    """
    if len(found) <= 3:
        return ", ".join(f"line {row.line} ({shorten(' '.join(row.filled), 50)!r})" for row in found)
    lines = ", ".join(str(row.line) for row in found[:_NAMED])
    return f"lines {lines}" + f", ... ({len(found):,} in all)" * (len(found) > _NAMED)


def column_name(header: Row | None, column: int) -> str:
    title = header.at(column) if header else ""
    return f"column {column + 1}" + f" ({shorten(title, 40)!r})" * bool(title)

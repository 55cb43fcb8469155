"""The sequences of a survey, from an argument, a list in a text file, or a spreadsheet's CSV."""

from __future__ import annotations

import csv
import io
import os
import re
from base64 import b64encode
from contextlib import suppress
from hashlib import sha256

from christol.errors import ChristolError, InputError, shorten
from christol.formats import saved
from christol.reading import catalog
from christol.reading.numbers import whole_number
from christol.support import budget, textfiles
from christol.survey.cases import Source, opened

Table = list[list[str]]

_FORMULA = ("formula", "definition", "generatingfunction", "gf", "ogf", "equation", "expression", "sequence")
_NAME = ("name", "title", "label", "sequence", "id", "oeis", "anumber", "number")
_TERMS = ("terms", "initialterms", "firstterms")
_HEADINGS = {*_FORMULA, *_NAME, *_TERMS, "offset"}
_SAMPLE = 8  # rows that are tried, to find the column of formulas


def _heading(cell: str) -> str:
    word = re.sub("[^a-z]", "", cell.lower()) if not re.search(r"[\d=+*/^(]", cell) else ""
    return word if word in _HEADINGS else word.removesuffix("s")


def _is_label(text: str) -> bool:
    """Whether a cell has only words, which name nothing in the catalog."""
    with suppress(InputError):
        if catalog.find(text):
            return False
    return not re.search(r"[\d=+*/^]", text)


def _is_sequence(text: str) -> bool:
    try:
        with budget.limits(max_seconds=2):
            return bool(re.search("[A-Za-z]", text)) and opened(Source(text)) is not None
    except ChristolError:
        return False


def _split(text: str, separator: str) -> Table:
    try:
        rows = list(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"the list of sequences cannot be read: {error}") from None
    return [[cell.strip() for cell in row] for row in rows if any(map(str.strip, row))]


def _table(text: str, is_csv: bool) -> Table:
    """A separator is one that splits a header. In a CSV file, splitting the first row outside brackets will do."""
    text = re.sub(r"(?m)^[ \t]*#(?![,;\t]).*\n?", "", text).lstrip("\n")
    if declared := re.match(r'"?sep=(.)"?\n', text):
        return _split(text[declared.end() :], declared[1])
    for separator in "\t;,|":
        rows = _split(text, separator)
        if any(len(row) > 1 and _HEADINGS.intersection(map(_heading, row)) for row in rows[:_SAMPLE]):
            return rows
        cells = rows[0] if rows else []
        if len(cells) > 1 and (is_csv or separator == "\t"):
            if all(sum(map(cell.count, "([{")) == sum(map(cell.count, ")]}")) for cell in cells):
                return rows
    return _split(text, "\x1f")


def _column(headings: list[str], wanted: tuple[str, ...], taken: int | None = None) -> int | None:
    return next((i for word in wanted for i, heading in enumerate(headings) if heading == word and i != taken), None)


def _listed(rows: Table, path: str) -> tuple[list[Source], list[str]]:
    if not rows:
        raise InputError(f"{path} lists no sequence")
    headed = [i for i, row in enumerate(rows[:_SAMPLE]) if _HEADINGS.intersection(map(_heading, row))]
    headings = list(map(_heading, rows[headed[0]])) if headed else []
    skipped = headed[0] if headed else int(bool(rows[1:]) and all(map(_is_label, rows[0])))
    remarks = [f"In {path}, {shorten(' '.join(row).strip())!r} was taken as a heading." for row in rows[:skipped]]
    rows = rows[skipped + bool(headed) :]
    width = max(map(len, rows), default=0)
    if headings and any(any(row[len(headings) :]) for row in rows):
        raise InputError(f"a row of {path} has more cells than its header: put a formula with commas in quotes")
    rows = [row + [""] * (max(width, len(headings)) - len(row)) for row in rows]
    if (formula := _column(headings, _FORMULA)) is None:
        counts = [sum(_is_sequence(row[i]) for row in rows[:_SAMPLE]) for i in range(width)] if width > 1 else [0]
        formula = max(range(len(counts)), key=lambda i: (counts[i], i))
    name = _column(headings, _NAME, formula) if headings else 0 if formula else None
    columns = (formula, name, _column(headings, _TERMS), _column(headings, ("offset",)))
    found = []
    for row in rows:
        text, title, terms, offset = ("" if i is None else row[i] for i in columns)
        found.append(
            Source(text or title, title, terms, whole_number(offset, f"an offset in {path}") if offset else None)
        )
    return found, remarks


def sources_of(
    argument: str, data: bytes | None, terms: str | None, offset: int | None
) -> tuple[list[Source], list[str]]:
    """The sequences that an argument gives, and remarks on how a file was read."""
    if data is not None and not saved.is_saved(data):
        is_csv = os.path.splitext(argument)[1].lower() in (".csv", ".tsv")
        found, remarks = _listed(_table(textfiles.decode(data), is_csv), argument)
        return [
            s._replace(terms=s.terms or terms or "", offset=offset if s.offset is None else s.offset) for s in found
        ], remarks
    if data is None:
        source = Source(argument.strip(), "", terms or "", offset)
    elif terms or offset is not None:
        raise InputError("--terms and --offset are for a formula, not a saved file")
    else:
        name = os.path.basename(argument)
        source = Source(f"{name} (SHA-256 {sha256(data).hexdigest()})", name, saved=b64encode(data).decode())
    opened(source)  # a slip in one argument is better reported now than in each case
    return [source], []

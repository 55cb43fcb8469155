"""Given terms: a list, an OEIS b-file, or a table with a header."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from christol.errors import InputError, shorten
from christol.support import sheets
from christol.support.integers import Rational, decimal, from_decimal, rational

_INDEX = ("n", "index")
_TERM = ("a(n)", "a_n", "an", "term", "terms", "value", "values", "data")
_TITLES = 8  # rows that may stand above a header


class Listed(NamedTuple):
    values: dict[int, Rational]
    notes: tuple[str, ...] = ()  # on what was not used


def _term(text: str) -> Rational:
    """A spreadsheet's 14.0 is 14. From 16 digits on, such a number may have been rounded."""
    found = re.fullmatch(r"([+-]?[0-9]+)(?:/([0-9]*[1-9][0-9]*))?", re.sub(r"^(-?[0-9]{1,15})\.00?$", r"\1", text))
    if not found:
        is_rounded = re.fullmatch(r"[-\d.,]+[eE]\+?\d+", text)
        advice = "a spreadsheet has rounded it" if is_rounded else "terms are whole numbers or fractions"
        raise InputError(f"cannot read the term {shorten(text)!r}: {advice}")
    return rational(Fraction(from_decimal(found[1]), from_decimal(found[2] or "1")))


def _cell(text: str) -> Rational:
    """A cell has one number, so a comma or a space in it groups thousands."""
    return _term(re.sub(r"[,\s]", "", text) if re.fullmatch(r"-?[1-9]\d{0,2}([,\s]\d{3})+", text) else text)


def _by_index(pairs: Iterable[tuple[Rational, Rational]]) -> dict[int, Rational]:
    found: dict[int, Rational] = {}
    for n, value in pairs:
        if not isinstance(n, int) or n < 0:
            raise InputError(f"the index of a term is a whole number from 0 on, not {shorten(decimal(n))}")
        if found.setdefault(n, value) != value:
            raise InputError(f"the terms give two values for a({shorten(decimal(n))})")
    return found


def _columns(header: sheets.Row, names: tuple[str, ...]) -> list[int]:
    return [i for i, cell in enumerate(header.cells) if cell.lower().strip("# ") in names]


def _headed(text: str, separator: str) -> Listed | None:
    header = None
    with suppress(InputError):  # with this separator, it is no table
        start = list(islice(sheets.rows(text, separator), _TITLES))
        header = next((row for row in start if _columns(row, _TERM) and _columns(row, _INDEX)), None)
    if header is None:
        return None
    (n, *others), (a, *more) = _columns(header, _INDEX), _columns(header, _TERM)
    if others or more:
        raise InputError(f"the header of the terms has two columns for one thing: {sheets.named([header])}")
    rows = [row for row in sheets.rows(text, separator) if row != header]
    used = [row for row in rows if row.line > header.line and row.at(a) and not row.cells[0].startswith("#")]
    if header.cells[0].startswith("#") and not all(row.at(a) for row in rows[-1:]):
        return None  # a comment of a b-file
    if long := [row for row in used if any(row.cells[len(header.cells) :]) or row.last > row.line]:
        raise InputError(f"in the terms, {sheets.named(long[:1])} does not fit the header")
    lines = {row.line for row in used}
    spare = [i for i in range(len(header.cells)) if i not in (n, a) and any(row.at(i) for row in used)]
    unused = [sheets.column_name(header, i) for i in spare]
    unused += filter(None, [sheets.named([row for row in rows if row.line not in lines])])
    values = _by_index((_cell(row.at(n)), _cell(row.at(a))) for row in used)
    return Listed(values, (f"in the table of terms, this was not used: {', '.join(unused)}",) * bool(unused))


def _plain(text: str) -> Listed:
    if (bracketed := re.search(r"(?<!\w)\(\d+\)", re.sub("#.*", "", text))) and bracketed[0] != text.strip():
        raise InputError(f"the term {shorten(bracketed[0])} could be negative, as spreadsheets show it: write its sign")
    text = re.sub(r"(?:\.\.\.|…|\.)[\s,;.]*$", "", re.sub(r"#[^\n]*|[\[\]{}()\"]", " ", text))
    rows = [words for line in text.splitlines() if (words := re.sub("[,;|]", " ", line).split())]
    is_indexed = rows[1:] and (" ".join(rows[0]).lower() == "n a n" or text.startswith(",0\n"))  # the last is pandas'
    if is_indexed or (rows[1:] and " ".join(rows[0]).lower() in (*_TERM, "a n")):
        del rows[0]
    numbers = [[_term(word) for word in row] for row in rows]
    if len(numbers) > 1 and all(len(row) == 2 and isinstance(row[0], int) for row in numbers):
        indices = [row[0] for row in numbers]
        is_rising = indices == sorted(set(indices)) and indices[0] >= 0 and indices[1] == indices[0] + 1
        if is_rising or (len(set(indices)) == max(indices) - min(indices) + 1 >= 5):
            return Listed(_by_index((n, value) for n, value in numbers))
    if is_indexed or [row[:-1] for row in numbers[:3]] in ([[0], [1], [2]], [[1], [2], [3]]):
        if odd := next((row for row in rows if len(row) != 2), None):
            raise InputError(f"each line of a b-file has n and a(n), and {shorten(' '.join(odd))!r} has not")
        return Listed(_by_index((n, value) for n, value in numbers))
    return Listed(dict(enumerate(term for row in numbers for term in row)))


def terms(text: str) -> Listed:
    """Terms by their index. A list starts at a(0), and a b-file has the lines "n a(n)".

    >>> terms("1, 1, 2, 5, ...").values, terms("# a b-file\\n1 1\\n2 3\\n3 14").values
    ({0: 1, 1: 1, 2: 2, 3: 5}, {1: 1, 2: 3, 3: 14})
    """
    sheets.check_no_error(text)
    separators, text = sheets.separators(text.replace("−", "-"))
    found = next(filter(None, (_headed(text, separator) for separator in separators)), None) or _plain(text)
    if not found.values:
        raise InputError("the list of terms is empty")
    return found

"""Letters that one row of a list defines and another uses.

Each row is read alone, so in the other row such a letter is a variable, or Catalan's C.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from christol.errors import InputError
from christol.survey import cells

_DEFINED = r"([Cc](?=(?:\([a-z]\)|_[a-z]) ?=)|[A-Za-z](?= ?=))"


class Entry(NamedTuple):
    line: int
    name: str
    formula: str


def _letters(cell: str) -> set[str]:
    return set(re.findall(r"(?<![A-Za-z.])[A-Za-z](?![A-Za-z\d]|\.\w)", cell))


def _subject(cell: str) -> set[str]:
    """The letter in its head, or the unknown of an equation in x."""
    if head := re.search(rf"(?:^|: ?|^Let ){_DEFINED}", cell):
        return {head[1]}
    letters = _letters(cell)
    is_implicit = "=" in cell and not re.match(r"\w+\([^()]*\) ?=", cell) and len(letters) == 2 and "x" in letters
    return letters - {"x"} if is_implicit else set()


def _mentioned(entry: Entry) -> set[str]:
    """Letters in a clause or as a name, which more likely are the row's own affair."""
    return {*re.findall(rf"(?:where|and) {_DEFINED}", entry.formula), *re.findall(r"^(\w)(?:\(x\))?$", entry.name)}


def _is_left_open(letter: str, cell: str) -> bool:
    if letter in "Cc" and cells.relies_on_catalan(cell):
        return True
    head = re.search(r"\w\(([^()]*)\) ?=", cell)
    return letter not in _letters(head[1] if head else "") and letter in cells.variables(cell)


def remarks(entries: Sequence[Entry]) -> list[str]:
    """The list is refused if the letter is the subject of a row, but for x and y, which have many uses."""
    subjects = {letter: entry.line for entry in entries for letter in _subject(entry.formula)}
    defined = {letter: entry.line for entry in entries for letter in _mentioned(entry) - set("nkx")} | subjects
    found = []
    for line, _, cell in entries:
        for letter in sorted((_letters(cell) - _subject(cell)).intersection(defined)):
            if defined[letter] == line or not _is_left_open(letter, cell):
                continue
            if letter in subjects and letter not in "xy":
                raise InputError(
                    f"line {line} could mean the {letter} of line {defined[letter]}, but each row is read alone: "
                    "define it in the same row, after the word where"
                )
            found.append(
                f"each row is read alone, so the {letter} of line {line} is not the {letter} of line {defined[letter]}"
            )
    return found

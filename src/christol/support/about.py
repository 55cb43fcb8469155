"""What a result is a result about. It travels with every scheme, automaton and file."""

from __future__ import annotations

from collections.abc import Collection
from typing import Literal, NamedTuple

from christol import support
from christol.errors import InputError

VERSION = "0.1.0"


class About(NamedTuple):
    name: str = ""  # a title, such as "Motzkin numbers"; plain text
    definition: str = ""  # the formula, as it was understood
    noun: str = ""  # one term, such as "Motzkin number"
    indices: tuple[str, ...] = ("n",)
    offset: int = 0
    modulus: int | None = None
    outputs: Literal["residues", "valuations", "values"] = "values"
    valid_from: int = 0  # the first n at which the outputs are those of the sequence
    early: tuple[int, ...] = ()  # the right outputs before that
    triangle: bool = False  # questions range over k ≤ n alone
    partial: bool = False  # some indices have no output
    conditions: tuple[str, ...] = ()  # hypotheses that were not proved
    notes: tuple[str, ...] = ()  # choices that were made in reading the formula

    @property
    def term(self) -> str:
        return f"a({', '.join(self.indices)})"

    @property
    def first(self) -> int:
        """Where questions start."""
        return max(self.offset, self.valid_from)

    @property
    def repairs(self) -> dict[tuple[int, ...], int]:
        """The right outputs before `valid_from`, by index."""
        return {(n,): value for n, value in enumerate(self.early)}

    def asked_range(self, start: int, triangle: bool) -> tuple[int, bool]:
        """Where a question starts, and whether it ranges over k ≤ n alone."""
        if triangle and len(self.indices) != 2:
            raise InputError("only a sequence with two indices has a triangle")
        return max(self.first, support.integers.integer(start, "the first index", 0)), triangle or self.triangle

    def derived(self, rule: str) -> str:
        """The definition of a sequence that a rule makes from this one."""
        source = self.name or self.definition
        return f"{rule}, for a from [{source}]" if source else rule


def index_names(count: int) -> tuple[str, ...]:
    return ("n", "k", "l", "m")[:count] if count <= 4 else tuple(f"n{i + 1}" for i in range(count))


def suggest_indices(names: Collection[str]) -> bool:
    """Whether names such as r, c look like indices, as x, u and t1 do not."""
    letters = {name.lower() for name in names if len(name) == 1}
    return not letters.issubset("xyztqsuvw") and letters.isdisjoint("xyzt")


def printable(text: str) -> str:
    """One line without control characters, so that it cannot drive a terminal or break a format."""
    return "".join(c if c.isprintable() else " " for c in text)

"""Terms as an OEIS b-file or as CSV, and an automaton as a table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import repeat

from christol.automata.dfao import OUTSIDE, Table, Values
from christol.errors import Unsupported
from christol.support.about import About, printable
from christol.support.integers import Rational, decimal, letter_digits


def cell(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    text = printable(text)
    return "'" + text if text.lstrip()[:1] in ("=", "+", "-", "@") else text


def outputs(values: Values) -> list[int | None]:
    return [None if value == OUTSIDE else value for value in values.tolist()]


def state_table(
    transitions: Table, values: Values, base: int, arity: int, polynomials: Sequence[str] | None
) -> Iterator[str]:
    """A row for each state: its output, and its successor on each letter."""
    letters = [",".join(map(str, letter_digits(d, base, arity))) for d in range(base**arity)]
    labels = ["-" if value is None else str(value) for value in outputs(values)]
    wide, width = max(6, *map(len, labels)), max(len(str(len(values) - 1)), len(letters[-1]))
    rows = zip(["state", *range(len(values))], ["output", *labels], [letters, *transitions.tolist()])
    for (state, output, targets), polynomial in zip(rows, ["polynomial", *polynomials] if polynomials else repeat("")):
        cells = " ".join(f"{target:>{width}}" for target in targets)
        sign = "on" if state == "state" else "->"
        yield f"  {state:>{max(5, width)}}  {output:>{wide}}  {sign} {cells}  {polynomial}".rstrip()


def lines(
    kind: str, about: About, indices: Sequence[Sequence[int]], values: Sequence[Rational | None]
) -> Iterator[str]:
    if kind == "csv":
        yield ",".join([*about.indices, about.term if len(about.indices) == 1 else f'"{about.term}"']) + "\n"
    elif len(about.indices) > 1:
        raise Unsupported("a b-file has one index: use CSV")
    separator = "," if kind == "csv" else " "
    for index, value in zip(indices, values):
        if value is not None:
            yield f"{separator.join(map(decimal, index))}{separator}{decimal(value)}\n"

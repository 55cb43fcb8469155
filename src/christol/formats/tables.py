"""Terms as an OEIS b-file or as CSV, and an automaton as a table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import repeat

from christol.automata.dfao import OUTSIDE, Dfao
from christol.errors import Unsupported
from christol.support.about import About, printable
from christol.support.integers import Rational, decimal, letter_digits


def cell(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    text = printable(text)
    return "'" + text if text.lstrip()[:1] in ("=", "+", "-", "@") else text


def outputs(a: Dfao) -> list[int | None]:
    return [None if value == OUTSIDE else value for value in a.outputs.tolist()]


def state_table(a: Dfao, polynomials: Sequence[str] | None) -> Iterator[str]:
    """A row for each state: its output, and its successor on each letter."""
    letters = [",".join(map(str, letter_digits(d, a.base, a.arity))) for d in range(a.letters)]
    labels = ["-" if value is None else str(value) for value in outputs(a)]
    wide, width = max(6, *map(len, labels)), max(len(str(len(a) - 1)), len(letters[-1]))
    rows = zip(["state", *range(len(a))], ["output", *labels], [letters, *a.transitions.tolist()])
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
            yield f"{separator.join(map(str, index))}{separator}{decimal(value)}\n"

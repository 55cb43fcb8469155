"""The sequences of the catalog as definitions and forms. The tests check these against their text, not each run."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import cache, lru_cache

from christol.definitions.expressions import Expr, call
from christol.definitions.kinds import Known, Sum
from christol.errors import InputError, Unsupported
from christol.forms import sums
from christol.forms.algebraic.form import AlgebraicForm
from christol.forms.base import Form, Index, box
from christol.reading import catalog, reader
from christol.reading.choice import Reading
from christol.reading.roles.outline import Request
from christol.reading.text.spelling import plain
from christol.reading.text.tree import Node
from christol.support.integers import Rational

_ENTRIES = {entry.number: entry for entry in catalog.ENTRIES}
_RECURRENT = {"A000045": "fibonacci", "A000032": "lucas"}  # these go on below 0


@cache
def _term(entry: catalog.Entry) -> Expr:
    found = reader.formula(entry.term, CATALOG)
    assert isinstance(found, Sum)
    return found.body


def entry_of(text: str) -> tuple[catalog.Entry | None, tuple[str, ...]]:
    """The entry that a text names, if any, and notes on comments beside the name."""
    if re.fullmatch(r"\s*[A-Za-z]{2}\s*", text) and not set(text.strip()) <= set("xyzuvwtnk"):
        raise InputError(f"'{text.strip()}' is neither a formula nor a name in the catalog")
    if "#" not in text and "%" not in text:
        return catalog.find(text), ()
    found = plain(text)
    return catalog.find(found.text) if found.notes else None, found.notes


def entry_reading(entry: catalog.Entry) -> Reading:
    reading = reader.trusted(entry.formula, Request(), dict(enumerate(entry.start)), CATALOG)
    form = reading.form
    if entry.term and not form.summation:

        @cache
        def summation() -> Callable[[Sequence[Index]], list[Rational]]:
            return sums.direct.Summation(sums.rewriting.rewritten(_term(entry)), ["n"])

        form.summation = lambda indices: summation()(indices)
        form.depth = entry.term.count("Sum_")
    if isinstance(form, AlgebraicForm):
        form.f.is_integral = True
        if entry.constant_term:
            form.twin = cache(
                lambda: reader.trusted(f"constant term of {entry.constant_term}", Request(), {}, CATALOG).form
            )
    if entry.diagonal:
        form.diagonal = reader.trusted(entry.diagonal, Request("diagonal"), {}, CATALOG).form.diagonal
    return reading


_shared_reading = cache(entry_reading)


@lru_cache(maxsize=64)
def _first_terms(entry: catalog.Entry, count: int) -> list[Rational]:
    return _shared_reading(entry).form.exact(box(count, 1))


class _Catalog:
    def _entry(self, node: Node) -> catalog.Entry:
        if node.name not in _ENTRIES:
            raise node.span.error(f"{node.name} is not in the catalog: put its formula in the place of the number")
        return _ENTRIES[node.name]

    def series(self, node: Node) -> Known:
        return Known(node.name, _shared_reading(self._entry(node)).definition)

    def term(self, node: Node, index: Expr) -> Expr:
        if node.name in _RECURRENT:
            return call(_RECURRENT[node.name], index)
        if not (entry := self._entry(node)).term:
            raise Unsupported(node.span.pointed(f"the catalog has no binomial sum for {node.name}"))
        return _term(entry).substituted({"n": index})

    def first_terms(self, number: str, count: int) -> Sequence[Rational] | None:
        entry = _ENTRIES.get(number)
        if entry is None or _shared_reading(entry).form.arity > 1:
            return None
        return _first_terms(entry, 1 << max(count - 1, 15).bit_length())[:count]

    def form(self, number: str) -> tuple[Form, int] | None:
        entry = _ENTRIES.get(number)
        return entry and (_shared_reading(entry).form, entry.offset)

    def is_called(self, number: str, title: str) -> bool:
        entry = _ENTRIES.get(number)
        return entry is not None and all(
            word in f"{entry.name} {entry.title}".lower() for word in title.lower().split()
        )


CATALOG = _Catalog()

"""The facts that stand beside every result: what the sequence is, and how it starts."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from christol.errors import LimitExceeded, shorten
from christol.support.about import About
from christol.support.integers import decimal


def subject(about: About) -> str:
    """Such as "Motzkin numbers (A001006) mod 8"."""
    name = about.name or about.term
    if about.outputs == "valuations":
        return f"valuations of {name} mod {about.modulus}"
    return name if about.modulus is None else f"{name} mod {decimal(about.modulus)}"


def title(about: About) -> str:
    """A picture stands alone, so a sequence that has no name is shown by its formula."""
    if about.name or not about.definition:
        return subject(about)
    text = about.definition
    text = text if len(text) <= 300 else f"{text[:140]} ... {text[-140:]}"
    return subject(about._replace(name=text if about.modulus is None else f"[{text}]"))


def assumed(about: About) -> str:
    """The hypotheses, as the end of a caption."""
    return "".join(f", if {condition}" for condition in about.conditions)


def rows_text(terms: list[Any], digits: int | None = 40) -> str:
    if terms and isinstance(terms[0], list):
        return "; ".join(rows_text(row, digits) for row in terms)
    texts = ("-" if term is None else decimal(term) for term in terms)
    return ", ".join(shorten(text, digits) if digits else text for text in texts)


def facts(about: About, first_terms: Callable[[], list[Any]]) -> list[tuple[str, str]]:
    rows = [("read as", about.definition)] if about.definition else []
    with suppress(LimitExceeded):
        start = f" from {', '.join(about.indices)} = {about.offset}" if about.offset else ""
        rows.append((f"terms{start}", rows_text(first_terms()) + (", ..." if len(about.indices) == 1 else "; ...")))
    if about.valid_from > about.offset:
        rows.append(("valid", f"from {about.indices[0]} = {about.valid_from} on"))
    return rows + [("note", note) for note in about.notes] + [("assumed", text) for text in about.conditions]


def sample_size(arity: int) -> int:
    return 10 if arity == 1 else 4 if arity == 2 else 2

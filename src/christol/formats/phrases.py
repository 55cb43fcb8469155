"""The phrases that sentences are made of. Mathematics stands between dollar signs."""

from __future__ import annotations

from typing import Any

from christol.errors import counted
from christol.support.about import About
from christol.support.integers import decimal, prime_powers

_LISTED = 32  # entries of a list that a sentence shows, unless it is asked for in full


def index_text(index: int | tuple[int, ...]) -> str:
    return f"({', '.join(map(decimal, index))})" if isinstance(index, tuple) else decimal(index)


def names(about: About) -> str:
    return about.indices[0] if len(about.indices) == 1 else f"({', '.join(about.indices)})"


def shown_of(items: Any, full: bool) -> Any:
    return items if full else items[:_LISTED]


def listed(values: Any, full: bool) -> tuple[str, str]:
    """The start of a list or an array, and words for its rest."""
    shown = shown_of(values, full)
    is_cut = len(shown) < len(values)
    text = ", ".join(map(index_text, shown.tolist() if hasattr(shown, "tolist") else shown))
    return text + ", ..." * is_cut, f" ({len(values):,} in all)" * is_cut


def quantity(about: About, term: str = "") -> str:
    """What an automaton's output is."""
    term = term or about.term
    if about.outputs != "valuations":
        return term
    ((p, alpha),) = prime_powers(about.modulus or 0)
    return f"min(ν_{p}({term}), {alpha})"


def relation(about: About, values: str, holds: bool = True, term: str = "") -> str:
    """Such as "$a(n) ≡ 3 (mod 8)$"."""
    if about.outputs == "residues":
        return f"${term or about.term} {'≡' if holds else '≢'} {values} (mod {about.modulus})$"
    return f"${quantity(about, term)} {'=' if holds else '≠'} {values}$"


def term_at(index: int | tuple[int, ...], name: str = "a") -> str:
    return name + (index_text(index) if isinstance(index, tuple) else f"({decimal(index)})")


def reduced(about: About) -> str:
    """Such as "$a(n) mod 8$"."""
    return f"${about.term} mod {about.modulus}$" if about.outputs == "residues" else f"${quantity(about)}$"


def states(count: int) -> str:
    return counted(count, "state")

"""A scheme as recurrences. With A(n) the column M[n₀] · M[n₁] ··· v, they are A(p·n + d) = M[d] · A(n)."""

from __future__ import annotations

from collections.abc import Sequence

from christol.engine.scheme import Scheme
from christol.errors import LimitExceeded
from christol.formats.markup import latex_introduction, latex_math, latex_notes, latex_text
from christol.support.about import About
from christol.support.integers import letter_digits

MAX_LINES = 20_000


def _combination(row: Sequence[int], argument: str) -> str:
    return " + ".join(f"{f'{c}*' * (c != 1)}A_{j}({argument})" for j, c in enumerate(row, 1) if c) or "0"


def recurrences(scheme: Scheme, about: About) -> list[str]:
    """All hold mod p^α."""
    p, rank, names = scheme.p, len(scheme.exponents), about.indices
    if rank * len(scheme.matrices) > MAX_LINES:
        raise LimitExceeded(f"this scheme has over {MAX_LINES:,} recurrences: save it as JSON instead")
    n, origin = ", ".join(names), ", ".join("0" * len(names))
    lines = [f"{about.term} ≡ {_combination(scheme.initial.tolist(), n)}"]
    for i, value in enumerate(scheme.final.tolist()):
        lines.append(f"A_{i + 1}({origin}) ≡ {value}")
        for letter, row in enumerate(scheme.matrices[:, i].tolist()):
            places = zip(names, letter_digits(letter, p, len(names)))
            argument = ", ".join(f"{p}{name} + {d}" if d else f"{p}{name}" for name, d in places)
            lines.append(f"A_{i + 1}({argument}) ≡ {_combination(row, n)}")
    return lines


def latex(scheme: Scheme, about: About) -> str:
    """It needs the package amsmath."""
    rows = []
    for line in recurrences(scheme, about):
        left, right = line.replace("*", "").split(" ≡ ")
        terms = [latex_math(term) for term in right.split(" + ")]
        chunks = [" + ".join(terms[i : i + 5]) for i in range(0, len(terms), 5)]
        rows.append(rf"{latex_math(left)} &\equiv " + "\\\\\n  &\\quad + ".join(chunks))
    assumed = latex_text("".join(f" Assume that {text}, which is not proved." for text in about.conditions))
    lead = f"{latex_introduction(about)}{assumed} Modulo ${scheme.p**scheme.alpha}$,"
    return "\n".join(
        [*latex_notes(about), lead, r"{\allowdisplaybreaks\begin{align*}", " \\\\\n".join(rows), r"\end{align*}}", ""]
    )

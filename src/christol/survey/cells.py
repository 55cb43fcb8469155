"""What a cell in a list of sequences holds, and what a heading means."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import Any

from christol.errors import ChristolError, InputError
from christol.reading import catalog
from christol.support import budget, sheets
from christol.survey.cases import Source, opened

SERIES = "gf ogf generatingfunction ordinarygeneratingfunction genfunc".split()
FORMULA = ["formula", "formulae", *SERIES, "equation", "expression"]
VAGUE = ["definition", "sequence"]  # a formula, unless another column has one
NUMBER = "oeis anumber anum ano oeisid oeisno oeisnumber oeisanumber".split()
NAME = ["name", "title", "label", "sequencename", "sequence", "id", *NUMBER, "number"]
TERMS = "term data value initial initialterm initialvalue initialcondition firstterm firstvalue startingvalue".split()
OFFSET = "offset start nzero firstn firstindex startindex startingindex".split()

_HEADINGS = {*FORMULA, *VAGUE, *NAME, *TERMS, *OFFSET}
_OTHER_KIND = re.compile(
    r"\b(?:(?:[eld]|exp|log)\W{0,2}g\W{0,2}f|exponential|exp\b(?!\()|logarithmic|dirichlet|diag|constant.?term|ct\b|partition\b"
    r"|reversion|inverse|denom|numer|characteristic|summand|recurrence|[at]\((?![a-z](?:, ?[a-z])*\)))",
    re.IGNORECASE,
)
_SECONDS = 2
_COMPARED = 60  # terms


def heading(cell: str) -> str:
    """
    >>> heading("Initial values"), heading("G.f. A(x)"), heading("A#"), heading("Notes"), heading("Formula (e.g.f.)")
    ('initialvalue', 'gf', 'anumber', '', 'formula')
    """
    if re.fullmatch(r"[A-Za-z]\([a-z], ?[a-z]\) ?= ?0", cell):
        return "equation"
    text = (
        re.sub(r"(?:\b[a-z])?\([^()]*\)|\[[^][]*\]", "", cell.lower()).replace("a#", "anumber").replace("n0", "nzero")
    )
    word = (
        ""
        if re.search(r"[\d=+*/^(]", text) or re.search(r"\bmod", cell) or sheets.has_error(cell)
        else re.sub("[^a-z]", "", text)
    )
    return next((w for w in (word, word.removesuffix("s")) if w in _HEADINGS), "")


def is_plain_heading(cell: str) -> bool:
    """Whether it is known, and has no rest that might change its meaning."""
    return bool(heading(cell)) and not re.search(r"[(\[](?![a-z](?:, ?[a-z])*\))", cell)


def names_another_kind(cell: str) -> bool:
    """Whether it calls formulas something that they would not be read as."""
    return bool(_OTHER_KIND.search(cell))


def needs_no_heading(title: str, cell: str) -> bool:
    """Whether a cell is a name, or itself says what its heading does."""
    kind = re.search(r"diag|constant.?term", title.lower())
    return is_named(cell) or bool(kind and kind[0] in cell.lower())


def moves_the_index(cell: str) -> bool:
    """Whether a heading gives its column a range or a shift."""
    return bool(
        re.search(r"(?i)\bn ?(?:[>≥]|= ?[1-9]|positive|odd|even)|offset [1-9]|\(from 1|a_\{(?!n\})|from a\([1-9]", cell)
    )


def is_nothing(cell: str) -> bool:
    """How R, pandas and people write that a value is missing."""
    return cell.lower() in ("na", "n/a", "n.a.", "<na>", "nan", "null", "none", "-", "?")


def is_terms(cell: str) -> bool:
    return bool(re.fullmatch(r"[\[{(]?\s*[-−]?\d+(?:[,;\s]+[-−]?\d+)+[,;.…\s]*[\]})]?", cell))


def could_be_terms(cell: str) -> bool:
    """However they are written, as in c(1, 1, 2) or 1, 1, 2, etc. A lone number counts if it is negative."""
    return bool(re.match(r"'?[a-z]?[\[{(]?\s*(?:[-−]\d|\d[\d./]*[,;\s]+[-−]?\d)", cell))


def is_number(cell: str) -> bool:
    return bool(re.fullmatch(r" ?[-−]?\d+(?:\.0*)?", cell))


def is_range(cell: str) -> bool:
    return bool(re.fullmatch(r"[($]?(?:[Ff]or |if )?[a-z] ?(?:>=?|≥|\\geq?) ?\d+[)$]?[.:]?", cell))


def is_unfinished(cell: str) -> bool:
    """Whether it is a phrase that the next line would complete, as "Partial sums of" is."""
    return bool(re.search(r"(?i)\s(?:of|in|to|for|from|with|by|and|times|plus|minus):?$", cell))


def is_named(cell: str) -> bool:
    with suppress(InputError):
        return catalog.find(cell) is not None
    return False


def is_meant_as_a_name(cell: str) -> bool:
    """Also an A-number that the catalog lacks, or a slip for a name that it has."""
    try:
        return catalog.find(cell) is not None
    except InputError as error:
        return "Did you mean" in str(error) or bool(re.fullmatch(r"[Aa]\d+", cell))


def looks_like_a_formula(cell: str) -> bool:
    has_signs = re.search(r"[=+*/^!<>\\√²³]|\w[(\[]|\b(?:\d+[a-z]|[a-z\d] ?[-−] ?[a-z])\b", cell)
    has_signs = has_signs or re.fullmatch(r"(?:[a-z]|\d+)(?:[-−\s]+(?:[a-z]|\d+))+", cell)
    return bool(has_signs and re.search("[A-Za-z]", cell)) or sheets.has_error(cell)


def are_words(found: list[str], allows_slips: bool = False) -> bool:
    """Whether no cell gives a sequence or a number. With `allows_slips`, a word may be near a name in the catalog."""
    kinds = (looks_like_a_formula, is_named if allows_slips else is_meant_as_a_name, is_terms, is_number)
    return not any(kind(cell) or re.match(r"A\d{6}", cell) for cell in found for kind in kinds)


def _first_terms(cell: str) -> tuple[int, Any] | None:
    if is_named(cell) or looks_like_a_formula(cell):
        with suppress(ChristolError), budget.limits(max_seconds=_SECONDS):
            sequence = opened(Source(cell))
            return sequence.offset, sequence.first_terms()
    return None


def is_sequence(cell: str) -> bool:
    return is_named(cell) or _first_terms(cell) is not None


def _read(cell: str) -> Any:
    """Its sequence, or None if it gives none in time."""
    with suppress(ChristolError), budget.limits(max_seconds=_SECONDS):
        return opened(Source(cell))
    return None


def leaves_a_choice(cell: str) -> bool:
    """Whether terms might make it another sequence, as they do where they pick a root."""
    return (found := _read(cell)) is None or bool(found.notes)


def is_solved(cell: str) -> bool:
    """Whether, with no = sign, it is taken for an equation, as a polynomial in x and y is."""
    return not is_named(cell) and (found := _read(cell)) is not None and " satisfies " in found.definition


def variables(cell: str) -> list[str]:
    """The letters that it is read as a function of."""
    definition = "" if (found := _read(cell)) is None else found.definition
    head = re.match(r"(?:G\.f\.: )?\w+\(([^()]*)\)", definition)
    return head[1].split(", ") if head else []


def relies_on_catalan(cell: str) -> bool:
    """Whether it has a C or c that it does not define."""
    return (found := _read(cell)) is not None and any("Catalan" in note for note in found.notes)


def agree(one: str, other: str, offset: int) -> bool:
    """Whether two cells give the same first terms, from the offset on."""
    with suppress(ChristolError), budget.limits(max_seconds=_SECONDS):
        a, b = (opened(Source(cell, offset=offset)) for cell in (one, other))
        if len(a.indices) == len(b.indices) == 1:
            return bool(
                a.offset == b.offset and a.terms(_COMPARED, start=a.offset) == b.terms(_COMPARED, start=b.offset)
            )
    return one == other or ((terms := _first_terms(one)) is not None and terms == _first_terms(other))

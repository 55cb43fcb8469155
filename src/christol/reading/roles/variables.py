"""Whether a name that nothing declares or defines is a variable, or rather a word, a constant or a missing series."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from christol.errors import Unsupported, shorten
from christol.reading.roles.names import INDEX_LETTERS, Names
from christol.reading.text.spelling import GREEK
from christol.reading.text.tree import Clause, Node

# Names of constants and of series, each with the names beside which it is a variable after all.
_CONSTANTS = {
    "I": "HJ",
    "i": "hj",
    "E": "DF",
    "e": "df",
    "phi": ("psi", "theta"),
}
_SERIES = {"c": "abd", "f": "deh", "g": "deh"}


def _place(name: str, main: Clause) -> Node:
    return next((p for s in main.sides for p in s.walk() if p.kind == "name" and p.name == name), main.sides[0])


def check_not_a_word(name: str, main: Clause, known: Collection[str]) -> None:
    """Only a head can make a variable or an unknown of a word such as motzkin."""
    if len(name.rstrip("0123456789")) > 2 and name not in known and name.lower() not in GREEK:
        raise _place(name, main).span.error(
            f"'{shorten(name)}' is not part of any notation that christol knows. In a formula, a sequence of the "
            f"catalog is written as A001006(n) or A001006(x), and a variable needs a head such as A({shorten(name)}) ="
        )


def checked_variables(names: Sequence[str], main: Clause, known: Collection[str]) -> tuple[str, ...]:
    """Beside x, a word or x2 that nothing declares is more likely a slip than a variable. So is ax anywhere."""
    for name in names:
        stem = name.rstrip("0123456789")
        if 1 < len(stem) < 4 and name not in known and stem.lower() not in GREEK and set(stem) & set("xyztq"):
            raise _place(name, main).span.error(f"'{name}' looks like a product: write *, and define each factor")
    letters = [name for name in names if len(name) == 1]
    for name in names if letters and not main.is_equation else ():
        place = _place(name, main)
        hint = f"If it is a variable, say so with a head such as A({', '.join(names)}) ="
        stem = name.rstrip("0123456789")
        if name.lower() == "pi":
            raise Unsupported(place.span.pointed(f"coefficients must be rational numbers, and {name} is none"))
        if name in _CONSTANTS and names[1:] and set(_CONSTANTS[name]).isdisjoint(names):
            raise place.span.error(f"'{name}' looks like a constant, and coefficients must be rational numbers. {hint}")
        is_usual = name in _SERIES and set(_SERIES[name]).isdisjoint(names) and set(names) - {"f", "g", name}
        is_a_capital = name.isupper() and name not in "XYZ" and any(map(str.islower, letters))
        if is_usual or is_a_capital or (name == "C" and "A" not in names):
            raise place.span.error(f"'{shorten(name)}' looks like a series, but the text does not define it. {hint}")
        if name not in letters and name not in GREEK and (len(stem) > 1 or stem in letters):
            raise place.span.error(f"'{shorten(name)}' is not part of any notation that christol knows. {hint}")
    for name in names:
        check_not_a_word(name, main, known)
    return tuple(names)


def _denominators(node: Node) -> Iterator[Node]:
    return (p.args[0] for p in node.walk() if p.kind == "over" or (p.kind == "power" and "-" in str(p.args[1])))


def _in_denominators(clauses: Sequence[Clause], names: Names) -> set[str]:
    sides = (side for clause in clauses for side in clause.sides)
    return set().union(*(names.free(part) for side in sides for part in _denominators(side)))


def _expansion_notes(node: Node) -> Iterator[str]:
    """1/(1 - 1/x) is -x - x^2 - ..., though it looks like 1 + 1/x + ..."""
    for below in _denominators(node.args[0]):
        if below.kind == "add" and any(
            x.kind in ("name", "power") and x.free - node.free for x in _denominators(below)
        ):
            yield f"the reciprocal of '{below}' is expanded at 0, in rising powers"


def _extracted(node: Node, free: set[str], clauses: Sequence[Clause], names: Names) -> Iterator[str]:
    """Every name in a diagonal or a constant term becomes a variable, and so would a remark beside it."""
    stems = {name: name.rstrip("0123456789") for name in sorted(free)}
    has_letters = any(len(stem) == 1 and stem.islower() for stem in stems.values())
    below = _in_denominators(clauses, names)
    for name, stem in stems.items():
        is_word = len(stem) > 1 and stem.lower() not in GREEK
        is_needed = name in below and not (node.kind == "diagonal" and has_letters)
        place = next(filter(lambda p: p.name == name, (_place(name, clause) for clause in clauses)), node)
        if name.lower() == "pi":
            raise Unsupported(place.span.pointed(f"coefficients must be rational numbers, and {name} is none"))
        if is_word and not is_needed:
            raise place.span.error(
                f"'{shorten(name)}' is not part of any notation that christol knows. "
                "Write the series out, with letters for its variables and * between them"
            )
        if stem.isupper() and stem not in "XYZ" and not is_needed:
            raise place.span.error(f"'{name}' looks like a series, but the text does not define it")
        if node.kind == "diagonal" and free <= INDEX_LETTERS and free.isdisjoint(below):
            raise place.span.error("a diagonal is taken of a series. For the diagonal of a table, put n for each index")
        if node.kind == "ct" and name not in below and free & below:
            yield f"the constant term is taken in {name} too, which sets it to 0"
        elif node.kind == "diagonal" and len(stem) == 1 and stem.lower() < "s" and not free.isdisjoint("xyz"):
            yield f"{name} is taken to be a variable of the diagonal, and not a parameter"


def extraction_notes(clauses: Sequence[Clause], names: Names, known: Collection[str]) -> Iterator[str]:
    """`known` has the indices, and the variables that were given apart from the text."""
    for part in (part for clause in clauses for side in clause.sides for part in side.walk()):
        if part.kind in ("ct", "coefficient"):
            yield from _expansion_notes(part)
        if part.kind in ("ct", "central", "largest", "diagonal") and not part.args[1:]:
            free = names.free(part.args[0]) - part.free - {*known}
            if not free <= set("xyz" if part.kind == "diagonal" else "x"):
                yield from _extracted(part, free, clauses, names)

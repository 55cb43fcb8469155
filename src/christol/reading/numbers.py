"""Numbers and lists of terms as people type them."""

from __future__ import annotations

import re
from fractions import Fraction

from christol.definitions.constants import constant
from christol.definitions.expressions import MINUS_ONE, Expr, add, call, mul, negative, num, power
from christol.errors import InputError, Unsupported, shorten
from christol.reading.text.atoms import Parser
from christol.reading.text.spelling import plain
from christol.reading.text.tree import Node
from christol.support.integers import Rational, from_decimal, rational


def _arithmetic(node: Node) -> Expr:
    args = list(map(_arithmetic, node.args))
    match node.kind:
        case "number":
            return num(node.value)
        case "add" | "mul":
            return add(*args) if node.kind == "add" else mul(*args)
        case "minus":
            return negative(*args)
        case "over" | "power":
            return power(*(*args, MINUS_ONE)[:2])
    return call("factorial" if node.meaning == "factorial" else "undefined", *args)


def whole_number(text: str, what: str) -> int:
    """
    >>> whole_number("13^2", "the modulus"), whole_number("10**9 + 7", "n"), whole_number("1,000", "n")
    (169, 1000000007, 1000)
    """
    text = text.strip()
    if re.fullmatch(r"[+-]?[0-9]+|[0-9]{1,3}([,_][0-9]{3})+", text):
        return from_decimal(re.sub("[,_]", "", text))
    try:
        parser = Parser(re.sub(r"^(\d+)[eE]\+?(\d+)$", r"\1*10^\2", plain(text).text), "OEIS")
        value = constant(_arithmetic(parser.expression()))
    except (InputError, Unsupported):
        value = None
    if value is None or value.denominator != 1 or parser.scanner.peek().kind != "end":
        raise InputError(f"{what} must be a whole number, such as 169 or 13^2, not {shorten(text)!r}")
    return int(value)


def whole_range(text: str, what: str) -> range:
    """One number, or those from one to another.

    >>> whole_range("7..9", "n"), whole_range("10^2", "n")
    (range(7, 10), range(100, 101))
    """
    ends = [whole_number(end, what) for end in re.split(r"\.{2,3}|…", text, maxsplit=1)]
    if ends[0] > ends[-1]:
        raise InputError(f"a range goes upwards, as in 2..1000, and {shorten(text.strip())} does not")
    return range(ends[0], ends[-1] + 1)


def _term(text: str) -> Rational:
    """A spreadsheet's 14.0 is 14. From 16 digits on, such a number may have been rounded."""
    found = re.fullmatch(r"([+-]?[0-9]+)(?:/([0-9]*[1-9][0-9]*))?", re.sub(r"^(-?[0-9]{1,15})\.00?$", r"\1", text))
    if not found:
        raise InputError(f"cannot read the term {shorten(text)!r}: terms are whole numbers or fractions")
    return rational(Fraction(from_decimal(found[1]), from_decimal(found[2] or "1")))


def _index_and_term_columns(text: str) -> str:
    """From a table with the headings n and a(n), those two columns. Any other text is left as it is."""
    rows = [[cell.strip(' "').lower() for cell in re.split(r"[,;\t|]", line)] for line in text.splitlines()]
    for at, row in enumerate(rows[:8]):
        if {"n", "a(n)"} <= set(row):
            n, a = row.index("n"), row.index("a(n)")
            return "\n".join(
                f"{cells[n]} {cells[a]}" for cells in rows[at + 1 :] if any(cells[a : a + 1]) and cells[n:]
            )
    return text


def terms(text: str) -> dict[int, Rational]:
    """Terms by their index: a list from a(0) on, or the lines "n a(n)" of an OEIS b-file.

    >>> terms("1, 1, 2, 5, ..."), terms("# a b-file\\n1 1\\n2 3\\n3 14")
    ({0: 1, 1: 1, 2: 2, 3: 5}, {1: 1, 2: 3, 3: 14})
    """
    text = _index_and_term_columns(text)
    text = re.sub(r"#[^\n]*|[\[\]{}()\"]|\.\.\.|…|\.\s*$", " ", text.replace("−", "-"))
    rows = [words for line in text.splitlines() if (words := re.sub("[,;]", " ", line).split())]
    numbers = [[_term(word) for word in row] for row in rows]
    if len(numbers) > 1 and all(len(row) == 2 and isinstance(row[0], int) for row in numbers):
        indices = [int(row[0]) for row in numbers]
        if indices[0] >= 0 and indices == sorted(set(indices)) and indices[1] == indices[0] + 1:
            return {n: row[1] for n, row in zip(indices, numbers)}
    if not numbers:
        raise InputError("the list of terms is empty")
    return dict(enumerate(term for row in numbers for term in row))

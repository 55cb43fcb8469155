"""Numbers and ranges as people type them."""

from __future__ import annotations

import re

from christol.definitions.constants import constant
from christol.definitions.expressions import MINUS_ONE, Expr, add, call, mul, negative, num, power
from christol.errors import InputError, Unsupported, shorten
from christol.reading.text.atoms import Parser
from christol.reading.text.spelling import plain
from christol.reading.text.tree import Node
from christol.support.integers import from_decimal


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

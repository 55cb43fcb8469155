"""The parts of a claim as expressions, and linear algebra on them.

A term is an "apply" of its sequence's name. These are calls:

    count, runs, length, digitsum, blocks    the number whose digits are counted, then any digits
    valuation, legendre, mod                 a number, then the prime or the modulus
    sum                                      the variable, its two ends, the summand
    ==, !=, <, <=, >, >=, divides, power of  two numbers
    odd, even, in, matches                   a number, then its values, or a call whose name is the quoted pattern
    not, and, or, =>, <=>                    statements
    some, all                                a list of variables, a list of conditions, a statement

A variable that a quantifier or a sum binds is called like k#3, so that no two share a name.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from math import lcm

from christol.definitions.constants import constant
from christol.definitions.expressions import ONE, Expr, add, mul, num, power

COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
COUNTS = ("count", "runs", "length", "digitsum", "blocks")
QUANTIFIERS = ("some", "all")

Linear = dict[Expr, Fraction]  # the weight of each part that is no sum or multiple; ONE has the constant


def whole(node: Expr) -> int | None:
    value = constant(node)
    return None if value is None or value.denominator > 1 else int(value)


def terms_in(node: Expr) -> list[Expr]:
    return [part for part in node.walk() if part.kind == "apply"]


def is_bound(name: str) -> bool:
    return "#" in name


def free_in(node: Expr) -> set[str]:
    """The indices and variables that no part of the node binds."""
    binders = (part.args[0] for part in node.walk() if part.is_call("sum", *QUANTIFIERS))
    return node.symbols().difference(*(binder.symbols() for binder in binders))


def _folded(node: Expr) -> Expr:
    if node.is_call("mod", "min", "max"):
        values = [value for arg in node.args if (value := whole(arg)) is not None]
        if len(values) == len(node.args) and (node.name != "mod" or values[1] > 0):
            return num(values[0] % values[1] if node.name == "mod" else (min if node.name == "min" else max)(values))
    return node


def given(node: Expr, values: Mapping[str, int]) -> Expr:
    """The node at some values of its variables."""
    return node.substituted({name: num(value) for name, value in values.items()}).rewritten(_folded)


def collected(node: Expr) -> Linear:
    """
    >>> from christol.definitions.expressions import sym
    >>> {str(part): str(weight) for part, weight in collected(mul(num(3), add(sym("n"), num(2), sym("n")))).items()}
    {'1': '6', 'n': '6'}
    """
    total = {ONE: Fraction(0)}
    if node.kind == "add":
        for term in node.args:
            for part, weight in collected(term).items():
                total[part] = total.get(part, 0) + weight
    elif node.kind == "mul":
        scale, varying = Fraction(1), []
        for factor in node.args:
            if len(found := collected(factor)) == 1:
                scale *= found[ONE]
            else:
                varying.append((factor, found))
        inside = varying[0][1] if len(varying) == 1 else {mul(*(factor for factor, _ in varying)): Fraction(1)}
        total |= {part: scale * weight for part, weight in inside.items()}
    else:
        value = constant(node)
        total |= {node: Fraction(1)} if value is None else {ONE: value}
    return {part: weight for part, weight in total.items() if weight or part == ONE}


def cleared(node: Expr) -> tuple[Expr, int]:
    """The node as a quotient of one with whole coefficients, and a positive integer."""
    if (value := constant(node)) is not None:
        return num(value.numerator), value.denominator
    if node.kind == "pow" and 0 < (exponent := whole(node.args[1]) or 0) < 64:
        top, bottom = cleared(node.args[0])
        return power(top, node.args[1]), bottom**exponent
    if node.kind not in ("add", "mul"):
        return node, 1
    parts, common = list(map(cleared, node.args)), 1
    for _, bottom in parts:
        common = lcm(common, bottom) if node.kind == "add" else common * bottom
    if node.kind == "mul":
        return mul(*(top for top, _ in parts)), common
    return add(*(mul(num(common // bottom), top) for top, bottom in parts)), common


def is_modular(node: Expr) -> bool:
    """Whether a number lives in Z/q: it has a term, or a power that varies with an index, outside any `mod`."""
    if node.kind == "apply":
        return True
    if node.kind == "pow" and ((exponent := whole(node.args[1])) is None or exponent < 0):
        names = free_in(node.args[1])
        if not names or not all(map(is_bound, names)) or any(part.kind == "call" for part in node.args[1].walk()):
            return True
    return not node.is_call("mod", "valuation", "legendre", *COUNTS) and any(map(is_modular, node.args))

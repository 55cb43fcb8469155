"""Ways to write a sum that come down to plain binomials and inequalities.

Afterwards a condition is an expression that must be ≥ 0.
"""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from itertools import combinations, product

from christol.definitions.expressions import (
    MINUS_ONE,
    ONE,
    ZERO,
    Expr,
    add,
    call,
    difference,
    factors_of,
    mul,
    negative,
    num,
    power,
    sym,
)
from christol.errors import InputError, Unsupported
from christol.forms.ratio import affine, rational_function, ring

_MAX_CLASSES = 64


def _without_equation(node: Expr) -> Expr:
    """A sum over i + j + k = n, with one variable replaced, so that its factorials are seen to regroup."""
    names = sorted(set().union(*(condition.symbols() for condition in node.args[1:])))
    rows = {}
    for condition in node.args[1:] if len(node.bound) > 1 else ():
        with suppress(Unsupported):
            rows[condition] = affine(condition, names)
    for (a, row), (b, other) in combinations(rows.items(), 2):
        solved = [name for name, c in zip(names, row) if abs(c) == 1 and name in node.bound]
        if solved and row == [-c for c in other] and all(c.denominator == 1 for c in row):
            name, sign = solved[-1], -row[names.index(solved[-1])]
            value = add(
                *(mul(num(sign * c), sym(x)) for x, c in zip(names, row) if c and x != name), num(sign * row[-1])
            )
            kept = (node.args[0], *(condition for condition in node.args[1:] if condition not in (a, b)))
            rest = " ".join(x for x in node.bound if x != name)
            return Expr("sum", tuple(arg.substituted({name: value}) for arg in kept), rest)
    return node


def _even_where_not_zero(factor: Expr) -> Expr | None:
    """m for 1 + (-1)^m, and m + 1 for 1 - (-1)^m."""
    if factor.kind != "add" or len(factor.args) != 2 or ONE not in factor.args:
        return None
    *sign, last = factors_of(factor.args[1 - factor.args.index(ONE)])
    if last.kind != "pow" or last.args[0] != MINUS_ONE or sign not in ([], [MINUS_ONE]):
        return None
    return add(last.args[1], num(len(sign)))


def _rounded(node: Expr, even: Expr) -> Expr:
    """A floor around each half of a linear form that has the parity of `even`."""
    if not node.symbols():
        return node
    names = sorted(node.symbols() | even.symbols())
    with suppress(Unsupported, InputError):
        row, parity = affine(node, names), affine(even, names)
        if all(b.denominator == 1 and (2 * a - b) % 2 == 0 for a, b in zip(row, parity)):
            return call("floor", node)
    return node._replace(args=tuple(_rounded(arg, even) for arg in node.args))


def _with_whole_halves(node: Expr) -> Expr:
    """In C(n, k/2)·(1 + (-1)^k), k/2 is whole wherever the product is not 0."""
    for i in range(len(node.args)) if node.kind == "mul" else ():
        if (even := _even_where_not_zero(node.args[i])) is not None:
            node = node._replace(args=tuple(arg if j == i else _rounded(arg, even) for j, arg in enumerate(node.args)))
    return node


def _fibonacci(m: Expr) -> Expr:
    """F(m) = Σ C(k, m - 1 - k) for m ≥ 0, and F(m) = -(-1)^m·F(-m)."""
    k = sym("k")
    total = Expr("sum", (call("binomial", k, add(sym("m"), MINUS_ONE, negative(k))), k, difference(sym("m"), k)), "k")
    return difference(total.substituted({"m": m}), mul(power(MINUS_ONE, m), total.substituted({"m": negative(m)})))


def _gaps(condition: Expr) -> list[Expr]:
    left, right = condition.args
    return [difference(right, left), difference(left, right)][: 1 + condition.is_call("=")]


def _case(condition: Expr, then: Expr, otherwise: Expr) -> Expr:
    for gap in _gaps(condition):
        then = call("if", gap, then, otherwise)
    return then


def _by_residues(rounded: Expr) -> Expr:
    """floor(P / m) = (P - (P mod m)) / m, where P mod m depends only on the variables mod m."""
    names = sorted(rounded.symbols())
    try:
        ratio = rational_function(rounded.args[0], names, ring(len(names) or 1))
    except Unsupported:
        return rounded
    m, sign = int(ratio.bottom.leading_coefficient()), 1 if rounded.name == "floor" else -1
    if not ratio.bottom.is_constant() or ratio.top.total_degree() < 2 or m ** len(names) > _MAX_CLASSES:
        return rounded
    terms = [rounded.args[0]]
    for residues in product(range(m), repeat=len(names)):
        if excess := sign * int(ratio.top(*residues)) % m:
            term = num(Fraction(-sign * excess, m))
            for name, r in zip(names, residues):
                multiple = mul(num(m), call("floor", mul(sym(name), num(Fraction(1, m)))))
                term = _case(call("=", sym(name), add(multiple, num(r))), term, ZERO)
            terms.append(term)
    return add(*terms)


def _rule(part: Expr) -> Expr:
    match part.kind, part.name, part.args:
        case "sum", _, [body, *conditions]:
            return _without_equation(part._replace(args=(body, *(gap for c in conditions for gap in _gaps(c)))))
        case "call", "if", [condition, then, otherwise]:
            return _case(condition, then, otherwise)
        case "call", "lucas", [k]:
            return add(call("fibonacci", add(k, ONE)), call("fibonacci", add(k, MINUS_ONE)))
        case "call", "floor" | "ceiling", _:
            return _by_residues(part)
    return part


def rewritten(body: Expr) -> Expr:
    """What can be summed directly."""
    return body.rewritten(_with_whole_halves).rewritten(_rule)


def in_binomials(node: Expr) -> Expr:
    """A rewritten sum, as it can be converted."""
    return node.rewritten(lambda part: _fibonacci(*part.args) if part.is_call("fibonacci") else part)

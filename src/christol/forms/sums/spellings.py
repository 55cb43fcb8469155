"""Ways to write a sum that come down to plain binomials: named sequences, equations in a range, parity."""

from __future__ import annotations

from contextlib import suppress
from itertools import combinations

from christol.errors import InputError, Unsupported
from christol.forms.algebraic.definitions import entry_of, is_reference
from christol.forms.coefficients import affine
from christol.forms.sums.terms import outside_class
from christol.notation.statements import readings
from christol.notation.tree import (
    MINUS_ONE,
    ONE,
    Node,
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


def _without_equation(node: Node) -> Node:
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
            if not any(part.bound for part in node.args[0].walk()):
                kept = (node.args[0], *(condition for condition in node.args[1:] if condition not in (a, b)))
                rest = " ".join(x for x in node.bound if x != name)
                return Node("sum", tuple(arg.substituted({name: value}) for arg in kept), rest)
    return node


def _even_where_not_zero(factor: Node) -> Node | None:
    """m for 1 + (-1)^m, and m + 1 for 1 - (-1)^m."""
    if factor.kind != "add" or len(factor.args) != 2 or ONE not in factor.args:
        return None
    *sign, last = factors_of(factor.args[1 - factor.args.index(ONE)])
    if last.kind != "pow" or last.args[0] != MINUS_ONE or sign not in ([], [MINUS_ONE]):
        return None
    return add(last.args[1], num(len(sign)))


def _rounded(node: Node, even: Node) -> Node:
    """A floor around each half of a linear form that has the parity of `even`."""
    if node.bound or not node.symbols():
        return node
    names = sorted(node.symbols() | even.symbols())
    with suppress(Unsupported, InputError):
        row, parity = affine(node, names), affine(even, names)
        if all(b.denominator == 1 and (2 * a - b) % 2 == 0 for a, b in zip(row, parity)):
            return call("floor", node)
    return node._replace(args=tuple(_rounded(arg, even) for arg in node.args))


def _with_whole_halves(node: Node) -> Node:
    """In C(n, k/2)·(1 + (-1)^k), k/2 is whole wherever the product is not 0."""
    for i in range(len(node.args)) if node.kind == "mul" else ():
        if (even := _even_where_not_zero(node.args[i])) is not None:
            node = node._replace(args=tuple(arg if j == i else _rounded(arg, even) for j, arg in enumerate(node.args)))
    return node


def _term_of(reference: Node, index: Node) -> Node:
    if not (term := entry_of(reference).term):
        raise outside_class(f"the catalog has no binomial sum for {reference.name}")
    body = next(readings(term)).main.sides[0]
    fresh = "k" + "'" * (1 + max((name.count("'") for name in index.symbols()), default=0))
    renamed = body.rewritten(
        lambda n: sym(fresh) if n == sym("k") else n._replace(name=fresh) if n.kind == "sum" else n
    )
    return renamed.substituted({"n": index})


def _fibonacci(index: Node) -> Node:
    """The catalog's sum is empty below 0, where F(m) = -(-1)^m·F(-m)."""
    above, below = (_term_of(call("A000045"), m) for m in (index, negative(index)))
    return difference(above, mul(power(MINUS_ONE, index), below))


def inlined(node: Node, notes: list[str]) -> Node:
    """The tree with each catalog entry, and C(k), written out."""

    def rule(part: Node) -> Node:
        match part.kind, part.name, part.args:
            case "sum", _, _:
                return _without_equation(part)
            case "call", "C", [_, _]:
                return call("binomial", *part.args)
            case "call", "C", [k]:
                note = "C with one argument is the Catalan number, as in the OEIS"
                notes.extend({note}.difference(notes))
                return call("catalan", k)
            case "call", "fibonacci" | "A000045", [k]:
                return _fibonacci(k)
            case "call", "lucas" | "lucasl" | "A000032", [k]:
                return add(_fibonacci(add(k, ONE)), _fibonacci(add(k, MINUS_ONE)))
            case "call", _, [k] if is_reference(part):
                return _term_of(part, k)
        return part

    return node.rewritten(_with_whole_halves).rewritten(rule)

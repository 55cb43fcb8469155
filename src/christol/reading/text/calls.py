"""A call of a function that some dialect knows, as a node. Arguments that fit no row of the tables are refused."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction

from christol.errors import Unsupported, counted
from christol.reading.text import dialects, ranges
from christol.reading.text.tree import Node, Span, coefficient, extraction, factors_of, number

Roles = dict[str, Node]


def _roles(pattern: str, args: Sequence[Node]) -> Roles | None:
    """The arguments by the names that a row gives them, if they have its shape."""
    leaves: list[Node] = []

    def shape(node: Node) -> str:
        if node.kind == "list":
            return f"{{{', '.join(map(shape, node.args))}}}"
        if node.kind == "relation" and "test" not in pattern:
            return "".join(f"{shape(arg)} {sign} " for arg, sign in zip(node.args, [*node.name.split(), ""])).strip()
        leaves.append(node)
        return "_"

    if ", ".join(map(shape, args)) != re.sub(r"\w+", "_", pattern):
        return None
    roles = dict(zip(re.findall(r"\w+", pattern), leaves))
    return None if "n" in roles and roles["n"].name != "n" else roles


def _variable(node: Node) -> Node:
    if node.kind != "name":
        raise node.span.error(f"a variable must stand here, not {node}")
    return node


def is_order_term(node: Node) -> bool:
    bases = (factor.args[0] if factor.kind == "power" else factor for factor in factors_of(node))
    return any(base.kind == "call" and base.name == "O" for base in bases)


def _is_written_out(node: Node) -> bool:
    parts = (f.args[0] if f.kind == "power" else f for term in node.args for f in factors_of(term))
    return node.kind == "add" and all(part.kind in ("number", "name") for part in parts)


def _as_precision(node: Node) -> Node:
    if node.kind != "truncated" or not node.args[1:]:
        return node
    series, order = node.args
    (inside, *_) = next(part.args for part in order.walk() if part.name == "O")
    if (inside.args[0] if inside.kind == "power" else inside).free.isdisjoint({"x", *series.used}):
        raise order.span.error("this is not an order in the variable of the series")
    return node.changed(series, order, kind="precision")


def _in_program(node: Node) -> Node:
    return node.rewritten(_as_precision)


def _check_expansion(roles: Roles) -> None:
    if "point" in roles and not roles["point"].is_number(0):
        raise Unsupported(roles["point"].span.pointed(f"a series must be expanded at 0, not at {roles['point']}"))
    order = roles.get("order")
    if order and "point" not in roles and (order.kind in ("minus", "mul") or order.is_number(1) or order.is_number(2)):
        if not order.free:
            raise order.span.error("this could be an order or a point: a series must be expanded at 0")


def _node(meaning: str, name: str, roles: Roles, span: Span, scope: set[str]) -> Node:
    _check_expansion(roles)
    one, body, args = number(1, span), roles.get("body", number(0, span)), list(roles.values())
    match meaning:
        case "sqrt" | "cbrt":
            return Node("power", span, args[0], number(Fraction(1, 2 if meaning == "sqrt" else 3), span))
        case "root":
            return Node("power", span, args[0], Node("over", args[1].span, args[1]))
        case "power":
            return Node("power", span, *args)
        case "quotient":
            return Node("mul", span, args[0], Node("over", args[1].span, args[1]))
        case "equation":
            return Node("relation", span, *args, name="=")
        case "integer" if any(factor.kind != "number" or factor.value % 1 for factor in factors_of(args[0])):
            raise args[0].span.error(f"{name} is read only around a whole number: write floor() to round")
        case "same" | "integer":
            return args[0]
        case "stepped sum" | "signed sum" | "stepped product" | "table":
            k, low = _variable(roles["k"]), roles.get("low", one)
            return Node(meaning.split()[-1], span, body, low, roles["high"], name=k.name, meaning=meaning)
        case "series" | "polynomial":
            is_a_few_terms = body.kind == "truncated" and _is_written_out(body.args[0])
            variables = (_variable(roles[x]) for x in "xyz" if x in roles)
            return Node(meaning, span, body if is_a_few_terms else _in_program(body), *variables, meaning=name)
        case "reversion":
            renamed = body.free if "x" in roles and len(body.free) == 1 and args[1].free != body.free else ()
            return Node(meaning, span, _in_program(body), *map(_variable, args[1:]), name="".join(renamed))
        case "coefficient":
            names = body.free - roles.get("exponent", one).free - scope
            x = roles.get("x") or Node("name", span, name=min(names, key=lambda v: (v != "x", v), default="x"))
            monomial = roles.get("monomial") or Node("power", span, x, roles["exponent"])
            if "monomial" not in roles:
                _variable(x.args[0] if x.kind == "power" and name == "Coefficient" else x)
            return coefficient(span, _in_program(body), monomial)
        case "ct" | "diagonal":
            return extraction(meaning, span, body, scope)
        case "if":
            return Node("call", span, *[*args, number(0, span)][:3], name=name, meaning=meaning)
    return Node("call", span, *args, name=name, meaning=meaning)


def called(name: str, args: Sequence[Node], span: Span, dialect: str, scope: set[str]) -> Node:
    rows = list(dialects.rows_for(name, dialect))
    if len(args) > 2 and all(arg.kind == "list" for arg in args[1:]) and name.lower() != "table":
        node = args[0]
        for loop in args[1:] if dialect in dialects.INNERMOST_FIRST else reversed(args[1:]):
            node = called(name, [node, loop], span, dialect, scope)
        return node
    if name == "if" and dialect == "Mathematica" and len(args) == 2:
        raise span.error("If gives no number where its test fails: add a third argument")
    own = [row for row in rows if row in dialects.TABLES[dialect]]
    is_plain_range = any(arg.kind == "relation" and arg.name == "= .." for arg in args)
    for row in rows:
        if row.meaning in ("sum", "product"):
            if is_plain_range:
                break
            continue
        if row.arguments == "parts..." and args:
            return Node("call", span, *args, name=name, meaning=row.meaning)
        if (roles := _roles(row.arguments, args)) is not None:
            return _node(row.meaning, name, roles, span, scope)
    if loop_kind := next((row.meaning for row in rows if row.meaning in ("sum", "product")), None):
        return ranges.called(loop_kind, args, span, scope)
    shapes = " or ".join(dict.fromkeys(f"({row.arguments})" for row in own or rows))
    raise span.error(f"{name.lstrip('.')} cannot take {counted(len(args), 'such argument')}: christol reads {shapes}")

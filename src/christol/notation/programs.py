"""The functions of Mathematica, Maple, PARI, Sage and SymPy, as nodes of the common tree."""

from __future__ import annotations

from fractions import Fraction

from christol.errors import Unsupported
from christol.notation import ranges
from christol.notation.scanner import Scanner
from christol.notation.tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    Node,
    add,
    call,
    factors_of,
    mul,
    num,
    power,
    quotient,
    sym,
    terms_of,
)


def is_order_term(node: Node) -> bool:
    return any(factor.is_call("O") for factor in factors_of(node))


def without_order_terms(node: Node) -> Node:
    """In a program, + O(x^n) only says how many terms to compute."""
    return node.rewritten(lambda n: add(*(t for t in n.args if not is_order_term(t))) if n.kind == "add" else n)


def python_range(variable: Node, values: Node) -> Node:
    if values.is_call("range") and len(values.args) in (1, 2):
        low, end = (ZERO, *values.args)[-2:]
        *rest, last = terms_of(end)
        return ranges.between(variable, low, add(*rest) if last == ONE else add(end, MINUS_ONE))
    if values.kind == "relation" and values.name == "..":
        return ranges.between(variable, *values.args)
    raise Unsupported(f"cannot read the loop over {values}: write range(a, b) or (a..b)")


def _iterator(item: Node) -> Node:
    """{k, a, b} or (k, a, b), and Mathematica's {k, b}, which starts at 1."""
    if item.kind == "list" and len(item.args) in (2, 3):
        return ranges.between(item.args[0], *(ONE, *item.args[1:])[-2:])
    return item


def _sum(args: list[Node], scanner: Scanner, start: int) -> Node:
    if len(args) == 3 and args[0].name == "=":  # PARI
        body, items = args[2], [ranges.between(args[0].args[0], args[0].args[1], args[1])]
    elif len(args) == 4 and args[1].kind == "sym":  # Sage
        body, items = args[0], [ranges.between(*args[1:])]
    elif len(args) == 2 and args[0].kind == "relation":
        body, items = args[1], args[:1]
    elif len(args) == 1 and args[0].kind == "list":  # a list comprehension
        body, items = args[0].args[0], list(args[0].args[1:])
    else:
        body, items = args[0], [_iterator(item) for item in args[1:]]
    variables, conditions = ranges.conditions(items, {"n"}, scanner, start)
    return Node("sum", (body, *conditions), " ".join(variables))


def _about_zero(args: list[Node]) -> Node:
    """A series, with its variables, provided that it is expanded at 0."""
    variables = []
    for i, item in enumerate(args[1:], 1):
        if item.kind in ("list", "relation") and len(item.args) > 1:
            variable, point = item.args[:2]
        elif item.kind == "sym":
            variable, point = item, args[2] if i == 1 and len(args) == 4 else ZERO
        else:
            continue
        if point != ZERO:
            raise Unsupported(f"a series must be expanded at 0, not at {point}")
        variables.append(variable)
    return call("series", _bare(args[0]), *(variables if len(args) > 1 and args[1].kind == "list" else variables[:1]))


def _bare(node: Node) -> Node:
    return without_order_terms(node.args[0] if node.is_call("series") else node)


def _coefficient(series: Node, variable: Node | None, exponent: Node) -> Node:
    series = _bare(series)
    if variable is None:
        variable = sym(min(series.symbols() - exponent.symbols() - {"n"}, key=lambda v: (v != "x", v), default="x"))
    return Node("coefficient", (power(variable, exponent), series))


def lowered(name: str, args: list[Node], scanner: Scanner, start: int) -> Node:
    """The node for a call of a known function."""
    match name, args:
        case "sqrt", [x]:
            return power(x, num(Fraction(1, 2)))
        case "cbrt", [x]:
            return power(x, quotient(ONE, num(3)))
        case "root", [x, degree]:
            return power(x, quotient(ONE, degree))
        case "power", [x, exponent]:
            return power(x, exponent)
        case "rational", [top, bottom]:
            return quotient(top, bottom)
        case "eq", [left, right]:
            return Node("relation", (left, right), "=")
        case "normal", [x]:
            return x
        case "sum", [_, *_]:
            return _sum(args, scanner, start)
        case "multinomial", [_, *_]:
            return mul(call("factorial", add(*args)), *(power(call("factorial", a), MINUS_ONE) for a in args))
        case "series", [_, *_]:
            return _about_zero(args)
        case ("coefficientlist", [x, _]) | ("vec", [x]):
            return x if x.is_call("series") else call("series", _bare(x))
        case "reversion", [x] | [x, Node(kind="sym")]:
            return call("reversion", _bare(x))
        case "table", [x, item] if (loop := _iterator(item)).name == "= ..":
            return call("table", x, *loop.args[:2])
        case "coeff", [x, variable, exponent]:
            return _coefficient(x, variable, exponent)
        case "coeff", [x, monomial]:
            return Node("coefficient", (monomial, _bare(x)))
        case "seriescoefficient", [x, Node(kind="list", args=(variable, point, exponent))] if point == ZERO:
            return _coefficient(x, variable, exponent)
        case "polcoeff", [x, exponent, *variables] if len(variables) < 2:
            return _coefficient(x, variables[0] if variables else None, exponent)
        case "if", [Node(kind="relation", name="<") as test, _, x] if test.args == (sym("n"), ZERO):
            return x
        case "if", _:
            raise Unsupported("of a program's conditions, only if(n<0, ...) is understood: give the formula alone")
        case "binomial", [_, _]:
            return call(name, *args)
        case "factorial" | "floor" | "ceiling" | "catalan" | "ct" | "diagonal", [_]:
            return call(name, *args)
        case "min" | "max" | "range", [_, *_]:
            return call(name, *args)
    raise scanner.error(f"{name} cannot take these {len(args)} argument(s)", start)

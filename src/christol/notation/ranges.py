"""What stands under a summation sign: k=0..n, k >= 0, 0 <= j, k <= n, i,j = 0..n, i + j = n."""

from __future__ import annotations

from collections.abc import Collection

from christol.notation.scanner import Scanner
from christol.notation.tree import MINUS_ONE, Node, add, difference, negative, sym

INFINITE = (sym("oo"), negative(sym("oo")))


def between(variable: Node, low: Node, high: Node) -> Node:
    return Node("relation", (variable, low, high), "= ..")


def up_to(item: Node, high: Node) -> Node:
    """The range with LaTeX's upper limit added."""
    return between(item.args[0], item.args[1], high) if item.name == "=" else Node("list", (item, high))


def _chains(items: list[Node], outer: Collection[str]) -> list[tuple[list[list[Node]], list[str]]]:
    """Each relation, as its operators and the expressions between them. Variables may share a place."""
    chains: list[tuple[list[list[Node]], list[str]]] = []
    for item in items:
        places = [[arg] for arg in (item.args if item.kind == "relation" else (item,))]
        operators = item.name.split() if item.kind == "relation" else []
        if chains:
            previous, before = chains[-1]
            ends = (previous[-1][-1], places[0][0])
            lower_bound_only = before in (["<="], ["<"]) and previous[0][0].kind == "num"
            if all(end.kind == "sym" and end.name not in outer for end in ends) and (not before or lower_bound_only):
                previous[-1] += places[0]
                previous += places[1:]
                before += operators
                continue
        chains.append((places, operators))
    return chains


def conditions(items: list[Node], outer: Collection[str], scanner: Scanner, start: int) -> tuple[list[str], list[Node]]:
    """The variables of a sum, and expressions that are ≥ 0 exactly on its range."""
    variables: list[str] = []
    found: list[Node] = []
    bounded: set[str] = set()

    def at_most(lows: list[Node], highs: list[Node], *slack: Node) -> None:
        pairs = [(a, b) for a in lows for b in highs if a not in INFINITE and b not in INFINITE]
        found.extend(add(difference(b, a), *slack) for a, b in pairs)

    for places, operators in _chains(items, outer):
        names = [name for place in places for node in place for name in sorted(node.symbols() - {"oo"})]
        if operators == ["=", ".."] and all(node.kind == "sym" for node in places[0]):
            variables += [node.name for node in places[0]]
            at_most(places[1], places[0])
            at_most(places[0], places[2])
        elif ".." in operators or (not operators and any(node.kind != "sym" for node in places[0])):
            raise scanner.error("cannot read the range of this sum: write it as k=0..n", start)
        else:
            variables += [name for name in names if name not in outer] or names[:1]
            for left, operator, right in zip(places, operators, places[1:]):
                slack = (MINUS_ONE,) if operator in ("<", ">") else ()
                if operator[0] in "<=":
                    at_most(left, right, *slack)
                if operator[0] in ">=":
                    at_most(right, left, *slack)
        if operators != ["="]:
            bounded.update(names)
    variables = list(dict.fromkeys(variables))
    if not variables:
        raise scanner.error("this sum has no variable", start)
    return variables, found + [sym(name) for name in variables if name not in bounded]

"""The names that a formula defines in its clauses, or takes from the catalog."""

from __future__ import annotations

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from christol import catalog
from christol.errors import InputError
from christol.notation.statements import Chain
from christol.notation.tree import ZERO, Node, call, difference
from christol.notation.values import constant


class Definition(NamedTuple):
    parameters: tuple[str, ...]
    body: Node  # the value, or what vanishes if the definition is an equation
    is_equation: bool
    also: tuple[Node, ...] = ()  # further expressions that are said to equal it


def head_of(node: Node) -> tuple[str, tuple[str, ...]] | None:
    """The name and parameters, if the node looks like A or A(x, y)."""
    if node.kind == "sym":
        return node.name, ()
    if node.kind == "call" and node.args and all(arg.kind == "sym" for arg in node.args):
        plain = len(node.name.rstrip("0123456789")) == 1 or node.name.lower() in ("gf", "ogf") or node.name.istitle()
        return (node.name, tuple(arg.name for arg in node.args)) if plain else None
    return None


def is_reference(node: Node) -> bool:
    return node.kind == "call" and re.fullmatch(r"A\d{6}", node.name) is not None


def mentions(node: Node, name: str) -> bool:
    return any(part.name == name and part.kind in ("sym", "call") for part in node.walk())


def initial_value(chain: Chain) -> tuple[str, tuple[int, ...], Fraction] | None:
    """The name, the index and the value of a clause such as A(0) = 1."""
    left = chain.sides[0]
    whole = all(arg.kind == "num" and arg.value.denominator == 1 and arg.value >= 0 for arg in left.args)
    if len(chain.sides) != 2 or left.kind != "call" or not left.args or not whole:
        return None
    value = constant(chain.sides[1])
    return None if value is None else (left.name, tuple(int(arg.value) for arg in left.args), value)


def defined(chain: Chain) -> tuple[str, Definition] | None:
    head = head_of(chain.subject or chain.sides[0])
    if head is None:
        return None
    name, parameters = head
    if chain.subject:
        left, right = (*chain.sides, ZERO)[:2]
        return name, Definition(parameters, difference(left, right), True)
    if len(chain.sides) < 2:
        return None
    body, *also = chain.sides[1:]
    if mentions(body, name):
        return name, Definition(parameters, difference(chain.sides[0], body), True, tuple(also))
    return name, Definition(parameters, body, False, tuple(also))


def with_catalan(definitions: dict[str, Definition], nodes: Iterable[Node], taken: str) -> list[str]:
    """Define c(x) or C(x) as the OEIS does, where the text leaves it out. Returns a note for each."""
    called = {part.name for node in nodes for part in node.walk() if part.is_call("c", "C") and len(part.args) == 1}
    missing = sorted(called - definitions.keys() - {taken})
    for name in missing:
        definitions[name] = Definition(("x",), call("A000108"), False)
    return [
        f"{name} is not defined, and is taken to be the g.f. of the Catalan numbers, as in the OEIS" for name in missing
    ]


def in_catalog(node: Node) -> bool:
    return any(entry.number == node.name for entry in catalog.ENTRIES)


def entry_of(node: Node) -> catalog.Entry:
    for entry in catalog.ENTRIES:
        if entry.number == node.name:
            return entry
    raise InputError(f"{node.name} is not in the catalog: put its formula in the place of the number")

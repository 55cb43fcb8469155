"""The formula tree, and its printing in plain notation."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from christol.integers import decimal


class Node(NamedTuple):
    """One of:

    num, sym          with its `value` or `name`
    add, mul, pow     subtraction and division are written with -1
    call              of the function `name`
    sum               args are the summand, then expressions that must be ≥ 0; `name` lists the variables
    coefficient       args are a monomial and a series
    truncated         the first terms of a series, followed by "..." or O(x^n)
    list, relation    as in the arguments of programs; a relation's `name` holds its operators
    """

    kind: str
    args: tuple[Node, ...] = ()
    name: str = ""
    value: Fraction = Fraction(0)

    def __str__(self) -> str:
        return _show(self, 0)

    def is_call(self, *names: str) -> bool:
        return self.kind == "call" and self.name in names

    @property
    def bound(self) -> list[str]:
        return self.name.split() if self.kind == "sum" else []

    def walk(self) -> Iterator[Node]:
        yield self
        for arg in self.args:
            yield from arg.walk()

    def symbols(self) -> set[str]:
        """The names that occur free."""
        if self.kind == "sym":
            return {self.name}
        names: set[str] = set()
        for arg in self.args:
            if arg.kind != "num":
                names |= arg.symbols()
        return names.difference(self.bound) if self.kind == "sum" else names

    def rewritten(self, rule: Callable[[Node], Node]) -> Node:
        """The tree with the rule applied to each node, from the leaves up."""
        kind, args, name, value = self
        return rule(Node(kind, tuple([arg.rewritten(rule) for arg in args]), name, value) if args else self)

    def substituted(self, values: Mapping[str, Node]) -> Node:
        if self.kind == "sym":
            return values.get(self.name, self)
        free = {name: value for name, value in values.items() if name not in self.bound}
        return self._replace(args=tuple(arg.substituted(free) for arg in self.args))


def num(value: int | Fraction) -> Node:
    return Node("num", value=Fraction(value))


def sym(name: str) -> Node:
    return Node("sym", name=name)


def call(name: str, *args: Node) -> Node:
    return Node("call", args, name)


ZERO, ONE, MINUS_ONE = num(0), num(1), num(-1)


def _joined(kind: str, parts: tuple[Node, ...], empty: Node) -> Node:
    flat = tuple(arg for part in parts for arg in (part.args if part.kind == kind else (part,)))
    return Node(kind, flat) if len(flat) > 1 else flat[0] if flat else empty


def add(*terms: Node) -> Node:
    return _joined("add", terms, ZERO)


def mul(*factors: Node) -> Node:
    return _joined("mul", factors, ONE)


def power(base: Node, exponent: Node) -> Node:
    return Node("pow", (base, exponent))


def negative(node: Node) -> Node:
    return num(-node.value) if node.kind == "num" else mul(MINUS_ONE, node)


def difference(a: Node, b: Node) -> Node:
    return a if b == ZERO else add(a, negative(b))


def quotient(a: Node, b: Node) -> Node:
    return mul(a, power(b, MINUS_ONE))


def factors_of(node: Node) -> tuple[Node, ...]:
    return node.args if node.kind == "mul" else (node,)


def terms_of(node: Node) -> tuple[Node, ...]:
    return node.args if node.kind == "add" else (node,)


def _show(node: Node, context: int) -> str:
    """`context` is how tightly the place binds: 0 anything, 1 a term, 2 a factor, 3 a base or exponent."""
    kind, args = node.kind, node.args
    if kind == "num":
        text = decimal(node.value)
        level = 0 if node.value < 0 else 1 if node.value.denominator > 1 else 3
    elif kind == "sym":
        text, level = node.name, 3
    elif kind == "add":
        text, level = _show(args[0], 0) + "".join(_signed(term) for term in args[1:]), 0
    elif kind == "mul" or (kind == "pow" and args[1] == MINUS_ONE):
        text = _product(factors_of(node))
        level = 0 if text.startswith("-") else 1
    elif kind == "pow":
        root = args[1] == num(Fraction(1, 2))
        text, level = (f"sqrt({args[0]})", 3) if root else (f"{_show(args[0], 3)}^{_show(args[1], 3)}", 2)
    elif kind == "call":
        text, level = f"{node.name}({', '.join(map(str, args))})", 3
    elif kind == "sum":
        text, level = f"Sum_{{{_ranges(node)}}} {_show(args[0], 1)}", 0
    elif kind == "coefficient":
        text, level = f"[{args[0]}] {_show(args[1], 1)}", 0
    elif kind == "truncated":
        text, level = f"{args[0]} + ...", 0
    elif kind == "relation":
        text, level = " ".join(f"{arg} {op}" for arg, op in zip(args, [*node.name.split(), ""])).strip(), 0
    else:
        text, level = f"({', '.join(map(str, args))})", 3
    return text if level >= context else f"({text})"


def _signed(term: Node) -> str:
    text = _show(term, 1 if term.kind in ("sum", "coefficient") else 0)
    return f" - {text[1:]}" if text.startswith("-") else f" + {text}"


def _product(factors: tuple[Node, ...]) -> str:
    text = ""
    for factor in factors:
        if not text and factor.kind == "num" and factor.value < 0:
            text = "-" if factor == MINUS_ONE else decimal(factor.value)
        elif factor.kind == "pow" and factor.args[1] == MINUS_ONE:
            text += f"{'1' if text in ('', '-') else ''}/{_show(factor.args[0], 2)}"
        else:
            text += ("" if text in ("", "-") else "*") + _show(factor, 2)
    return text


def _ranges(node: Node) -> str:
    """A sum's conditions, as k=low..high where they have that shape."""
    conditions, shown = list(node.args[1:]), []
    for name in node.bound:
        lows = [c for c in conditions if terms_of(c)[0] == sym(name)]
        highs = [c for c in conditions if terms_of(c)[-1] == negative(sym(name))]
        if len(lows) == len(highs) == 1 and len(terms_of(lows[0])) <= 2:
            low = _opposite(add(*terms_of(lows[0])[1:]))
            shown.append(f"{name}={low}..{add(*terms_of(highs[0])[:-1])}")
            conditions = [c for c in conditions if c not in (lows[0], highs[0])]
        elif not any(name in c.symbols() for c in node.args[1:]):
            shown.append(name)
    return ", ".join(shown + [f"{c} >= 0" for c in conditions])


def _opposite(node: Node) -> Node:
    return mul(*node.args[1:]) if node.kind == "mul" and node.args[0] == MINUS_ONE else negative(node)

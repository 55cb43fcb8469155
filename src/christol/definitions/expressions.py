"""Expressions in one normal form, which their printed text reads back to."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import Literal, NamedTuple

from christol.support.integers import decimal

Kind = Literal["num", "sym", "add", "mul", "pow", "call", "apply", "sum", "radicals"]

# "binomial" is 0 for a negative lower argument. "Binomial" is symmetric: there, C(a, b) = C(a, a - b).


class Expr(NamedTuple):
    """One of:

    num, sym          with its `value` or `name`
    add, mul, pow     subtraction and division are written with -1
    call              of the built-in function `name`, or one of the conditions "<=" and "="
    apply             of the series that the definition calls `name`
    sum               args are the summand, then conditions; `name` lists the variables
    radicals          a product with roots in it, while that is being evaluated
    """

    kind: Kind
    args: tuple[Expr, ...] = ()
    name: str = ""
    value: Fraction = Fraction(0)

    def __str__(self) -> str:
        return _show(self, 0)

    def is_call(self, *names: str) -> bool:
        return self.kind == "call" and self.name in names

    @property
    def bound(self) -> list[str]:
        return self.name.split() if self.kind == "sum" else []

    def walk(self) -> Iterator[Expr]:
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

    def rewritten(self, rule: Callable[[Expr], Expr]) -> Expr:
        """The expression with the rule applied to each part, from the leaves up."""
        kind, args, name, value = self
        return rule(Expr(kind, tuple([arg.rewritten(rule) for arg in args]), name, value) if args else self)

    def substituted(self, values: Mapping[str, Expr]) -> Expr:
        """A bound variable that would capture a name in the values is renamed."""
        if self.kind == "sym":
            return values.get(self.name, self)
        if self.kind != "sum":
            return _rebuilt(self, [arg.substituted(values) for arg in self.args])
        taken = self.symbols().union(*(value.symbols() for value in values.values()))
        return _rebound(self, taken, lambda arg, fresh: arg.substituted({**values, **fresh}))


def _rebuilt(node: Expr, args: list[Expr]) -> Expr:
    if tuple(args) == node.args:
        return node
    if node.kind in ("add", "mul"):
        return add(*args) if node.kind == "add" else mul(*args)
    return power(*args) if node.kind == "pow" else node._replace(args=tuple(args))


def _rebound(node: Expr, taken: set[str], inside: Callable[[Expr, dict[str, Expr]], Expr]) -> Expr:
    fresh: dict[str, Expr] = {}
    for name in node.bound:
        stem = name.partition("#")[0]
        choices = (stem, *"kjilmrs", *(f"k{i}" for i in range(1, len(taken) + len(fresh) + 2)))
        fresh[name] = sym(next(x for x in choices if x not in taken and sym(x) not in fresh.values()))
    return Expr("sum", tuple(inside(arg, fresh) for arg in node.args), " ".join(x.name for x in fresh.values()))


def renamed_apart(node: Expr, outer: Mapping[str, Expr]) -> Expr:
    """No bound variable hides another name. One called k#2 becomes k if that is free to take."""
    if node.kind == "sym":
        return outer.get(node.name, node)
    if node.kind != "sum":
        return _rebuilt(node, [renamed_apart(arg, outer) for arg in node.args])
    return _rebound(node, {x.name for x in outer.values()}, lambda arg, fresh: renamed_apart(arg, {**outer, **fresh}))


def num(value: int | Fraction) -> Expr:
    return Expr("num", value=Fraction(value))


def sym(name: str) -> Expr:
    return Expr("sym", name=name)


def call(name: str, *args: Expr) -> Expr:
    return Expr("call", args, name)


ZERO, ONE, MINUS_ONE = num(0), num(1), num(-1)
UNDEFINED = call("undefined")


def add(*terms: Expr) -> Expr:
    flat = tuple(arg for term in terms for arg in terms_of(term))
    return Expr("add", flat) if len(flat) > 1 else flat[0] if flat else ZERO


def mul(*factors: Expr) -> Expr:
    """The numbers among the factors become one, which comes first unless it is 1."""
    flat, number = [], None
    for factor in factors:
        for arg in factors_of(factor):
            if arg.kind != "num":
                flat.append(arg)
            else:
                number = arg if number is None else num(number.value * arg.value)
    if number is not None and number.value != 1:
        flat.insert(0, number)
    return Expr("mul", tuple(flat)) if len(flat) > 1 else flat[0] if flat else ONE


def power(base: Expr, exponent: Expr) -> Expr:
    if base.kind == "num" and base.value and exponent == MINUS_ONE:
        return num(1 / base.value)
    return Expr("pow", (base, exponent))


def negative(node: Expr) -> Expr:
    return mul(MINUS_ONE, node)


def difference(a: Expr, b: Expr) -> Expr:
    return a if b == ZERO else add(a, negative(b))


def shifted(node: Expr, by: int) -> Expr:
    """The expression plus a number, which goes into its last term if that is one."""
    *rest, last = terms_of(node)
    total = last.value + by if last.kind == "num" else None
    return add(node, num(by)) if total is None else add(*rest, *[num(total)][: bool(total)])


def quotient(a: Expr, b: Expr) -> Expr:
    return mul(a, power(b, MINUS_ONE))


def at_most(a: Expr, b: Expr) -> Expr:
    return call("<=", a, b)


def summed(name: str, low: Expr | None, high: Expr | None, body: Expr) -> Expr:
    """The sum over the integers from low to high. None is no bound."""
    ends = [at_most(a, b) for a, b in ((low, sym(name)), (sym(name), high)) if a is not None and b is not None]
    return Expr("sum", (body, *ends), name)


def factors_of(node: Expr) -> tuple[Expr, ...]:
    return node.args if node.kind == "mul" else (node,)


def terms_of(node: Expr) -> tuple[Expr, ...]:
    return node.args if node.kind == "add" else (node,)


def _show(node: Expr, context: int) -> str:
    """`context` is how tightly the place binds: 0 anything, 1 a term, 2 a factor, 3 a base or exponent."""
    kind, args = node.kind, node.args
    if kind == "num":
        text = decimal(node.value)
        level = 0 if node.value < 0 else 1 if node.value.denominator > 1 else 3
    elif kind == "sym":
        text, level = node.name.partition("#")[0], 3
    elif kind == "add":
        first, *rest = (_show(term, int(term.kind == "sum")) for term in args)
        text, level = first + "".join(f" - {t[1:]}" if t.startswith("-") else f" + {t}" for t in rest), 0
    elif kind == "mul" or (kind == "pow" and args[1] == MINUS_ONE):
        text = _product(factors_of(node))
        level = 0 if text.startswith("-") else 1
    elif kind == "pow":
        root = args[1].kind == "num" and args[1].value == Fraction(1, 2)
        text, level = (f"sqrt({args[0]})", 3) if root else (f"{_show(args[0], 3)}^{_show(args[1], 3)}", 2)
    elif kind == "sum":
        text, level = f"Sum_{{{_ranges(node)}}} {_show(args[0], int(args[0].kind != 'sum'))}", 0
    elif node.is_call("<=", "="):
        text, level = f"{args[0]} {node.name} {args[1]}", 0
    elif node.is_call("if"):
        text, level = f"If[{str(args[0]).replace(' = ', ' == ')}, {args[1]}, {args[2]}]", 3
    else:
        name, listed = "Series_Reversion" if node.is_call("reversion") else node.name, ", ".join(map(str, args))
        text, level = (
            f"{name}[{listed}]" if node.is_call("Binomial") else f"{name}({listed})" if args else name,
            3,
        )
    return text if level >= context else f"({text})"


def _product(factors: tuple[Expr, ...]) -> str:
    number = factors[0].value if factors[0].kind == "num" else Fraction(1)
    text = "" if abs(number.numerator) == 1 else decimal(abs(number.numerator))
    for factor in factors[factors[0].kind == "num" :]:
        if factor.kind == "pow" and factor.args[1] == MINUS_ONE:
            text = f"{text or 1}/{_show(factor.args[0], 2)}"
        else:
            text += "*" * bool(text) + _show(factor, 2)
    return "-" * (number < 0) + text + (f"/{decimal(number.denominator)}" if number.denominator > 1 else "")


def _ranges(node: Expr) -> str:
    """As k=low..high where the conditions have that shape, or else all of them after a colon."""
    k, conditions = sym(node.name), node.args[1:]
    ends = [c.args[1 - i] for i, c in zip((1, 0), conditions) if c.name == "<=" and c.args[i] == k]
    if len(node.bound) == 1 and 0 < len(ends) == len(conditions) and all(k.name not in e.symbols() for e in ends):
        return f"{k}={ends[0]}..{ends[1]}" if ends[1:] else f"{k}>={ends[0]}"
    return ", ".join(str(sym(name)) for name in node.bound) + ": " * bool(conditions) + ", ".join(map(str, conditions))

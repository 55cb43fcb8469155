"""A claim with fewer kinds of statement, which mean the same whatever numbers are put for their variables.

≡                        a number and a modulus that divides it
==, !=, <, <=, >, >=     an integer, against 0
in, matches, defined     as in `nodes`; and a term that exists
not, and, or, <=>        statements
some                     a list of variables, and a statement that has their ranges too
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain, count, product
from math import ceil, floor, prod
from typing import NamedTuple

from christol.definitions.expressions import ONE, Expr, add, call, difference, mul, num, power, sym
from christol.errors import InputError, Unsupported
from christol.logic.claims.nodes import COMPARISONS, collected, free_in, is_bound, is_modular, terms_in, whole
from christol.logic.claims.wording import quoted

_MAX_ALTERNATIVES = 64
_TURNED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
_NEGATED = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
_helpers = count()


def negated(node: Expr) -> Expr:
    if node.is_call(*COMPARISONS):
        return call(_NEGATED[node.name], *node.args)
    if node.is_call("and", "or"):
        return call("or" if node.name == "and" else "and", *map(negated, node.args))
    return node.args[0] if node.is_call("not") else call("not", node)


def some(variables: Iterable[Expr], *statements: Expr) -> Expr:
    return call("some", call("list", *variables), call("and", *statements))


def at_least(variable: Expr, bound: int) -> Expr:
    return call(">=", add(variable, num(-bound)))


def _comparison(node: Expr, modulus: int | None) -> Expr:
    left, right = node.args[:: -1 if node.args[1].is_call("mod") else 1]
    gap, test = difference(*node.args), negated if node.name == "!=" else lambda same: same
    if modulus and is_modular(gap):
        if node.name not in ("==", "!="):
            raise InputError(f"residues have no order, so {quoted(node)} has no meaning")
        if not terms_in(gap) and any(map(is_bound, free_in(gap))):
            raise InputError(f"{quoted(node)} could be an equation or a congruence: give it a modulus")
        return test(call("≡", gap, num(modulus)))
    if node.name in ("==", "!=") and left.is_call("mod"):
        k, value = whole(left.args[1]), whole(right)
        if right.is_call("mod") and (right.args[1] == left.args[1] or (k and whole(right.args[1]) == k)):
            return test(call("≡", difference(left.args[0], right.args[0]), left.args[1]))
        if k and value is not None and 0 <= value < k:
            return test(call("≡", difference(left.args[0], right), left.args[1]))
    return call(node.name, gap)


def _by_a_variable(node: Expr) -> Expr:
    """A power, or a multiple of a number that varies."""
    x = sym(f"#{next(_helpers)}")
    if terms_in(node):
        subject = node.args[node.name == "divides"]
        raise Unsupported(f"the claim needs {quoted(subject)} as an integer, or a divisor that does not vary")
    if node.name == "power of":
        return some([x], at_least(x, 0), call("==", difference(node.args[0], power(node.args[1], x))))
    either = (call("==", add(node.args[1], mul(num(sign), x, node.args[0]))) for sign in (-1, 1))
    return some([x], at_least(x, 0), call("or", *either))


def resolved(node: Expr, modulus: int | None) -> Expr:
    """`modulus` is that of the sequence's residues."""
    if node.is_call(*COMPARISONS):
        return _comparison(node, modulus)
    if node.is_call("odd", "even"):
        return call("≡", difference(node.args[0], num(node.name == "odd")), num(2))
    if node.is_call("divides") and (terms_in(node.args[1]) or not free_in(node.args[0])):
        return call("≡", node.args[1], node.args[0])
    if node.is_call("divides", "power of"):
        return _by_a_variable(node)
    if node.is_call("in") and node.args[0].kind != "sym":
        return call("or", *(_comparison(call("==", node.args[0], value), modulus) for value in node.args[1:]))
    if node.is_call("in", "matches"):
        return node
    if node.is_call("some", "all"):
        variables, conditions, body = node.args
        *ranges, inside = (resolved(part, modulus) for part in (*conditions.args, body))
        if node.name == "some":
            return some(variables.args, *ranges, inside)
        return negated(some(variables.args, *ranges, negated(inside)))
    parts = [resolved(arg, modulus) for arg in node.args]
    if node.name in ("not", "=>"):
        return call("or", negated(parts[0]), *parts[1:]) if parts[1:] else negated(parts[0])
    return call(node.name, *parts)


def conjuncts(node: Expr) -> list[Expr]:
    return [part for arg in node.args for part in conjuncts(arg)] if node.is_call("and") else [node]


def alternatives(node: Expr) -> list[list[Expr]]:
    """Lists of statements, such that the node holds exactly when all of some list do."""
    if not node.is_call("and", "or"):
        return [[node]]
    parts = list(map(alternatives, node.args))
    if node.name == "or":
        return list(chain(*parts))
    if prod(map(len, parts)) > max(_MAX_ALTERNATIVES, *map(len, parts), 0):
        return [conjuncts(node)]
    return [list(chain(*choice)) for choice in product(*parts)]


class Range(NamedTuple):
    """What some statements say of one variable alone."""

    low: int
    values: Sequence[int] | None  # if they are finitely many
    others: list[Expr]  # the statements that are no lower bound of it

    @property
    def size(self) -> float:
        if isinstance(self.values, range):
            return max(self.values.stop - self.values.start, 0)
        return float("inf") if self.values is None else len(self.values)


def range_of(name: str, statements: Iterable[Expr]) -> Range:
    lows, highs, listed, others, v = [], [], None, [], sym(name)
    for node in statements:
        others.append(node)
        if node.is_call("in") and node.args[0] == v:
            listed = sorted({int(value.value) for value in node.args[1:]})
        elif node.is_call(*COMPARISONS) and (form := collected(node.args[0])).keys() == {ONE, v}:
            sign, bound = node.name if form[v] > 0 else _TURNED[node.name], -form[ONE] / form[v]
            lows += [floor(bound) + 1 if sign == ">" else ceil(bound)] * (sign in (">", ">=", "=="))
            highs += [ceil(bound) - 1 if sign == "<" else floor(bound)] * (sign in ("<", "<=", "=="))
            if sign in (">", ">="):
                others.pop()
    low = max(lows) if lows else listed[0] if listed else 0
    if listed is not None:
        return Range(low, [value for value in listed if value >= low], others)
    return Range(low, range(low, min(highs) + 1) if highs else None, others)


def starts(names: Sequence[str], statements: Iterable[Expr]) -> tuple[dict[str, int], list[Expr]]:
    """The least value of each variable, and the statements that are no lower bounds."""
    lows, others = {}, list(statements)
    for name in names:
        lows[name], _, others = range_of(name, others)
        if lows[name] < 0:
            raise Unsupported(f"a variable with no end must start at 0 or later, so shift {sym(name)}")
    return lows, others

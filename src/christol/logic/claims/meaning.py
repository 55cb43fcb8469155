"""From the tree of a claim to an expression in which every name has its meaning.

A remainder beside a number that no remainder can equal makes a congruence, as in `a mod 4 != -1`. Any other comparison
that could only be vacuous is an error.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from flint import fmpz

from christol.definitions.constants import constant
from christol.definitions.expressions import MINUS_ONE, ZERO, Expr, add, call, mul, negative, num, power, sym
from christol.errors import InputError, LimitExceeded, Unsupported, counted, shorten
from christol.logic.claims.nodes import COMPARISONS, COUNTS, free_in, given, is_modular, terms_in, whole
from christol.logic.claims.wording import quoted
from christol.logic.patterns import SYMBOLS
from christol.reading.claims.grammar import tree
from christol.reading.claims.quantifiers import head
from christol.reading.text.tree import Node
from christol.support.integers import decimal

_SIGNS = {**{sign: sign for sign in COMPARISONS}, "≡": "==", "≢": "!="}
_STATEMENTS = (*_SIGNS, "and", "or", "not", "=>", "<=>", "some", "all", "odd", "even", "divides", "power of", "matches")
_MAX_LISTED = 2000

Names = Mapping[str, str]  # the variables that are bound at a place, each with its unique name


class Setting(NamedTuple):
    indices: tuple[str, ...]
    base: int | None  # mod several primes there is none
    prime: int | None
    arities: Mapping[str, int]  # of a and of the sequences that the caller has named


def _check_shifted(side: Expr, other: Expr) -> None:
    """(a mod 4) + 1 is never 0."""
    for remainder in (term for term in side.args if side.kind == "add" and term.is_call("mod")):
        k = constant(remainder.args[1])
        value = constant(add(other, *(negative(term) for term in side.args if term is not remainder)))
        if k is not None and value is not None and not 0 <= value < k:
            raise InputError(
                f"{quoted(side)} is never {quoted(other)[1:-1]}, so comparing them says nothing: write a congruence"
            )


def _has_modulus(side: Expr) -> bool:
    """Whether a side has a residue, a varying power or a remainder."""
    return is_modular(side) or any(part.is_call("mod") for part in side.walk())


def _comparison(sign: str, left: Expr, right: Expr, modulus: Expr | None) -> Expr:
    for side, other in () if modulus else ((left, right), (right, left)):
        _check_shifted(side, other)
    for remainder, other in ((left, right), (right, left)):
        k, value = constant(remainder.args[1]) if remainder.is_call("mod") else None, constant(other)
        if k is None or value is None or k < 1:
            continue
        if (m := modulus and constant(modulus)) and m > 0:
            value %= m
        if 0 <= value < k:
            continue
        if modulus or sign not in ("==", "!="):
            raise InputError(
                f"{quoted(remainder)} is from 0 to {shorten(decimal(k - 1))}, so comparing it "
                f"with {quoted(other)[1:-1]} says nothing: write a number in that range, or a congruence"
            )
        return call(
            sign, *(side if side is remainder else call("mod", side, remainder.args[1]) for side in (left, right))
        )
    return call(sign, *(call("mod", side, modulus) if modulus else side for side in (left, right)))


def _with_modulus_of(last: Expr, node: Expr) -> Expr:
    """The other reading of `a == 0 or a == 1 (mod 4)`, in which one modulus serves both."""
    if node.is_call("or", "and"):
        return call(node.name, *(_with_modulus_of(last, part) for part in node.args))
    if last.is_call("==", "!=") and node.is_call("==", "!=") and all(side.is_call("mod") for side in last.args):
        subject, modulus = last.args[0].args
        has_shifts = any(arg.kind != "sym" for term in terms_in(node) + terms_in(last) for arg in term.args)
        is_like = has_shifts and is_modular(subject) and is_modular(node.args[0])
        if is_like or (node.args[0] == subject and _has_modulus(subject)):
            return call(node.name, *(call("mod", side, modulus) for side in node.args))
    return node


def _flattened(conditions: Sequence[Expr]) -> Iterator[Expr]:
    for condition in conditions:
        yield from _flattened(condition.args) if condition.is_call("and") else [condition]


def _has_start(condition: Expr, variable: Expr) -> bool:
    """Whether a condition gives a variable a constant as its least value."""
    if free_in(condition) != {variable.name} or not condition.is_call("in", *COMPARISONS):
        return False
    at = 1 if condition.name in ("<", "<=") else 0
    return condition.name != "!=" and condition.args[at] == variable and constant(condition.args[1 - at]) is not None


def _subjects(condition: Node) -> Iterator[str]:
    """The names that stand alone in a condition."""
    if condition.kind == "name":
        yield condition.name
    for arg in condition.args if condition.meaning in _STATEMENTS or condition.meaning.endswith("one of") else ():
        yield from _subjects(arg)


class _Translator:
    def __init__(self, setting: Setting, prefers_congruences: bool) -> None:
        self._setting, self._prefers_congruences = setting, prefers_congruences
        self._numbers = count(1)

    def _base(self, node: Node) -> int:
        if self._setting.base is None:
            raise Unsupported(node.span.pointed("mod several primes, there is no one base in which to read digits"))
        return self._setting.base

    def _whole(self, node: Node, names: Names, what: str) -> int:
        if (value := whole(given(self.number(node, names), {}))) is None:
            raise node.span.error(f"{what} must be a whole number with no variables")
        return value

    def _check_base(self, node: Node, names: Names) -> None:
        if (said := self._whole(node, names, "a base")) != (base := self._base(node)):
            raise Unsupported(
                node.span.pointed(f"the sequence is read in base {base}, so digits in base {decimal(said)} are refused")
            )

    def _name(self, node: Node, names: Names) -> Expr:
        if node.name in names or node.name in self._setting.indices:
            return sym(names.get(node.name, node.name))
        if node.name != "p":
            raise node.span.error(
                f"{node.name} has no range here: write 'for some {node.name} >= 0' or 'for all {node.name} >= 0' "
                "after its statement"
            )
        if self._setting.prime is None:
            raise node.span.error("p is the prime of the modulus, so the modulus must be a power of a prime")
        return num(self._setting.prime)

    def _digits(self, node: Node, names: Names) -> list[int]:
        listed = node.args[1:]
        if node.meaning == "blocks":
            if listed[1:] or listed[0].kind != "text" or not listed[0].meaning or set(listed[0].meaning) - {*SYMBOLS}:
                raise node.span.error('a block is written in quotes, as in blocks("11") or blocks("11", n + 1)')
            found = list(map(SYMBOLS.index, listed[0].meaning))
        elif listed and listed[0].kind == "range":
            found = self._listed(listed[0], names)
        else:
            found = [self._whole(digit, names, "a digit") for digit in listed]
        if wrong := [d for d in found if not 0 <= d < self._base(node)]:
            raise InputError(f"{shorten(decimal(wrong[0]))} is not a digit in base {self._base(node)}")
        return found

    def _count(self, node: Node, names: Names) -> Expr:
        self._base(node)
        if node.args[0].kind == "list":
            raise Unsupported(f"{node.meaning} makes sense only for one index: say of which, as in digitsum(n)")
        return call(node.meaning, self.number(node.args[0], names), *map(num, self._digits(node, names)))

    def _call(self, node: Node, names: Names) -> Expr:
        if node.meaning in COUNTS:
            return self._count(node, names)
        if node.meaning == "digitsum in":
            self._check_base(node.args[1], names)
            return call("digitsum", self.number(node.args[0], names))
        if node.meaning in _STATEMENTS or node.meaning.endswith(("one of", "in base")):
            raise InputError(f"'{node}' is a statement where a number is needed")
        args = tuple(self.number(arg, names) for arg in node.args)
        if node.meaning in ("valuation", "legendre"):
            prime = self._whole(node.args[1], names, "the prime")
            if not (1 + (node.meaning == "legendre") < prime < 2**62 and fmpz(prime).is_prime()):
                raise node.args[1].span.error(f"this must be {'an odd' if node.meaning == 'legendre' else 'a'} prime")
            return call(node.meaning, args[0], num(prime))
        if node.meaning == "binomial" and constant(call("binomial", *args)) is None:
            return Expr("apply", args, "binomial")
        if node.meaning in ("mod", "min", "max", "floor", "ceiling", "factorial", "binomial"):
            return call(node.meaning, *args)
        if node.meaning:
            raise Unsupported(node.span.pointed("this function cannot stand in a claim"))
        if len(args) != (arity := self._setting.arities.get(node.name, len(args))):
            raise node.span.error(f"{node.name} takes {counted(arity, 'index', 'indices')}, not {len(args)}")
        return Expr("apply", args, node.name)

    def _bound(self, name: str, node: Node) -> str:
        if name == "p":
            raise node.span.error("p is the prime of the modulus, so a variable needs another name")
        return f"{name}#{next(self._numbers)}"

    def number(self, node: Node, names: Names) -> Expr:
        if node.kind == "number":
            return num(node.value)
        if node.kind in ("name", "call"):
            return self._name(node, names) if node.kind == "name" else self._call(node, names)
        if node.kind == "sum":
            body, *ends = node.args
            k = self._bound(node.name, node)
            return call(
                "sum", sym(k), *(self.number(end, names) for end in ends), self.number(body, {**names, node.name: k})
            )
        if node.kind == "sum over":
            raise Unsupported(node.span.pointed("a sum in a claim has one variable and two ends, as in Sum_{k=0..n}"))
        if node.kind not in ("add", "mul", "minus", "over", "power"):
            raise node.span.error("syntax error in the claim: a number must stand here")
        args = [self.number(arg, names) for arg in node.args]
        if node.kind == "add" and "p" in node.free and all(arg.kind == "num" for arg in args):
            return num(sum(arg.value for arg in args))
        if node.kind == "over":
            if constant(args[0]) == 0:
                raise node.span.error("this is a division by zero")
            return power(args[0], MINUS_ONE)
        return {"add": add, "mul": mul, "minus": negative, "power": power}[node.kind](*args)  # type: ignore[operator]

    def _ends(self, node: Node, names: Names) -> tuple[Expr, Expr]:
        """Of 0..6, or of 0, 1, ..., 6."""
        low, high, *following = (self.number(arg, names) for arg in node.args)
        if any(constant(add(value, negative(low))) != i for i, value in enumerate(following, 1)):
            raise node.span.error("'...' is read only in a list that rises by 1: write the values out")
        return low, high

    def _listed(self, node: Node, names: Names) -> list[int]:
        low, high = map(whole, self._ends(node, names))
        if low is None or high is None:
            raise node.span.error("the ends of this range must be whole numbers with no variables")
        if high - low >= _MAX_LISTED:
            raise LimitExceeded(f"a list in a claim may have at most {_MAX_LISTED:,} values")
        return list(range(low, high + 1))

    def _compared(self, node: Node, names: Names) -> Expr:
        typed = node.meaning.split()[0]
        sign, left = _SIGNS[typed], self.number(node.args[0], names)
        modulus = self.number(node.args[2], names) if node.args[2:] else None
        listed = node.args[1].args if node.meaning != typed else node.args[1:2]
        if listed[0].kind != "range" or listed[1:]:
            values = [self.number(value, names) for value in listed]
        elif modulus or _has_modulus(left) or sign == "!=" or typed != sign:
            if not (values := list(map(num, self._listed(listed[0], names)))):
                raise listed[0].span.error("this range is empty")
        else:
            low, high = self._ends(listed[0], names)
            return call("and", call("<=", low, left), call("<=", left, high))
        if typed != sign and not (modulus or any(map(_has_modulus, [left, *values]))):
            raise node.span.error(
                "syntax error in the claim: expected a modulus, as in n ≡ 1 (mod 3). For equality, write =="
            )
        tests = [_comparison(sign, left, value, modulus) for value in values]
        is_plain = tests == [call("==", left, value) for value in values] and not is_modular(left)
        if values[1:] and is_plain and None not in map(whole, values):
            return call("in", left, *(num(whole(value) or 0) for value in values))
        return call("or" if sign == "==" else "and", *tests) if tests[1:] else tests[0]

    def _quantified(self, node: Node, names: Names, is_outermost: bool) -> Expr:
        listed, known = node.args[0].args, {*names, *self._setting.indices, "p"}
        said = (
            _subjects(c) if node.meaning == "some" else (x.name for x in c.walk() if x.kind == "name") for c in listed
        )
        new = {name: "" for found in said for name in found if name not in known}
        for condition in listed:
            is_range = head(condition) in self._setting.indices and condition.meaning != "and"
            if is_range and node.meaning == "all" and not is_outermost:
                raise condition.span.error("a range of the index is for the whole claim: here, write 'if ... then ...'")
            if not condition.free.isdisjoint(new):
                continue
            if node.meaning == "some" and condition.free <= {*self._setting.indices, "p"}:
                raise Unsupported(
                    condition.span.pointed(
                        "'for some' needs a variable of its own here. Whether some index has a residue, `witness` tells"
                    )
                )
            if (
                node.meaning == "some"
                or not condition.free - {"p"}
                or (condition.kind == "name" and condition.name in names)
            ):
                raise condition.span.error("this gives no new variable its range: put the quantifier in brackets")
            if not is_outermost:
                raise condition.span.error("this gives no new variable its range: write 'if ... then ...'")
        new = {name: self._bound(name, node) for name in new}
        inner, variables = {**names, **new}, list(map(sym, new.values()))
        conditions = list(_flattened([self.statement(c, inner) for c in listed if c.kind != "name"]))
        starts = [call(">=", v, ZERO) for v in variables if not any(_has_start(c, v) for c in conditions)]
        body = self.statement(node.args[1], inner, is_outermost and node.meaning == "all")
        used = free_in(body).union(*(found for found in map(free_in, conditions) if len(found) > 1))
        if unused := [name for name in new if new[name] not in used]:
            raise node.span.error(f"{unused[0]} does not occur in the statement that this quantifier reaches over")
        if not (starts or conditions):
            return body
        return call(node.meaning, call("list", *variables), call("list", *starts, *conditions), body)

    def statement(self, node: Node, names: Names, is_outermost: bool = False) -> Expr:
        """`is_outermost` says that "for all n" would mean the same here as before the whole claim."""
        meaning = node.meaning if node.kind == "call" else ""
        if meaning in _SIGNS or meaning.endswith("one of"):
            return self._compared(node, names)
        if meaning in ("some", "all"):
            return self._quantified(node, names, is_outermost)
        if meaning == "in base":
            self._check_base(node.args[1], names)
            return self.statement(node.args[0], names)
        if meaning == "matches":
            if self._base(node) and node.args[1].kind != "text":
                raise node.args[1].span.error('a pattern is written in quotes, as in n matches "1*0"')
            return call(meaning, self.number(node.args[0], names), call(f'"{node.args[1].meaning}"'))
        if meaning == "power of" and self._whole(node.args[1], names, "the base of a power") < 2:
            raise node.args[1].span.error("the base of a power must be at least 2")
        if meaning in ("odd", "even", "divides", "power of"):
            return call(meaning, *(self.number(arg, names) for arg in node.args))
        if meaning not in _STATEMENTS:
            raise node.span.error(f"'{node}' is a number where a statement, such as a == 0, is needed")
        parts: list[Expr] = []
        for arg in node.args:
            last = self.statement(arg, names, is_outermost and meaning == "and")
            is_shared = self._prefers_congruences and meaning in ("and", "or")
            parts = [*(_with_modulus_of(last, part) if is_shared else part for part in parts), last]
        return call(meaning, *parts)


def read(text: str, setting: Setting, prefers_congruences: bool = False) -> Expr:
    """The right side of `a == n mod 2` is a remainder, unless congruences are preferred."""
    node = tree(text, setting.indices, setting.arities.keys() - {"a"}, prefers_congruences)
    return _Translator(setting, prefers_congruences).statement(node, {}, True)

"""From a tree to an expression in which every name has been resolved.

An environment gives each free name its value, and each bound variable gets a name of its own, so nothing is captured.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import count
from typing import NamedTuple, Protocol

from christol.definitions import expressions as e
from christol.definitions.constants import constant
from christol.definitions.expressions import Expr
from christol.definitions.kinds import Helper, Known
from christol.errors import LimitExceeded, Unsupported, counted, shorten
from christol.reading.meaning import built_ins, monomials
from christol.reading.roles.names import Function, is_reference
from christol.reading.roles.outline import RECURRENCE, Outline
from christol.reading.text.tree import Node

Environment = Mapping[str, Expr]

AMBIENT = "@"  # the key of the argument that a bare A000108 takes
_MAX_GROWTH = 20_000  # symbols that writing out ranges and definitions may add


class Library(Protocol):
    def series(self, node: Node) -> Known: ...

    def term(self, node: Node, index: Expr) -> Expr: ...


class Unknown(NamedTuple):
    """The series that an equation is solved for."""

    names: Sequence[str]
    symbol: Expr
    variables: Sequence[str]


class Translator:
    def __init__(self, outline: Outline, library: Library, first: int = 0) -> None:
        self.outline, self.names, self.library = outline, outline.names, library
        self.helpers: dict[str, Helper | Known] = {}
        self.notes: dict[str, None] = {}
        self.variables: set[str] = set()  # of series
        self.lows = dict.fromkeys(() if outline.series else outline.indices, Fraction(first))
        self.unknown: Unknown | None = None
        self._top: Environment = {}
        self._open: list[str] = []
        self._room = len(outline.clauses[0].span.source) * 2 + _MAX_GROWTH
        self._serial = count()

    def top(self, node: Node, parameters: Sequence[str], symbols: Sequence[str]) -> Expr:
        """A whole side, in which the parameters stand for the symbols."""
        env = dict(zip(parameters, map(e.sym, symbols)))
        outer, self._top = self._top, env | ({AMBIENT: e.sym(symbols[0])} if len(symbols) == 1 else {})
        found = self._unwrapped(node, self._top)
        self._top = outer
        return found

    def _unwrapped(self, node: Node, env: Environment) -> Expr:
        """Only around a whole series is a program's cut to a polynomial idle."""
        if node.kind not in ("series", "polynomial"):
            return self.expr(node, env)
        if not self.variables:
            raise Unsupported(node.span.pointed("this is a series, where a number is needed"))
        for variable in node.args[1:]:
            if variable.name not in env or not self.is_series(env[variable.name]):
                raise variable.span.error(f"{variable} is not the variable of this series")
        return self._unwrapped(node.args[0], env)

    def is_series(self, value: Expr) -> bool:
        return not self.variables.isdisjoint(value.symbols())

    def expr(self, node: Node, env: Environment) -> Expr:
        self._spend(1)
        match node.kind:
            case "number":
                return e.num(node.value)
            case "name" | "call":
                return self._named(node, env)
            case "add":
                return e.add(*(self.expr(arg, env) for arg in node.args))
            case "mul":
                return e.mul(*(self.expr(arg, env) for arg in node.args))
            case "minus":
                return e.negative(self.expr(node.args[0], env))
            case "over":
                return e.power(self.expr(node.args[0], env), e.MINUS_ONE)
            case "power":
                return e.power(self.expr(node.args[0], env), self.expr(node.args[1], env))
            case "precision":
                return self.expr(node.args[0], env)
            case "series" if not any(part.kind == "polynomial" for part in node.walk()):
                return self._unwrapped(node, env)
            case "gf":
                return self._reference(node, [], env)
            case "sum" | "product":
                return self._loop(node, env)
            case "sum over":
                return self._sum_over(node, env)
            case "coefficient" | "ct" | "central" | "largest" | "diagonal":
                return self._extraction(node, env)
            case "reversion":
                return self._reversion(node, env)
        raise built_ins.unusable(node)

    def _spend(self, symbols: int) -> None:
        self._room -= symbols
        if self._room < 0:
            raise LimitExceeded(f"written out, the formula would grow by more than {_MAX_GROWTH:,} symbols")

    def _named(self, node: Node, env: Environment) -> Expr:
        name = node.name
        if name in env and not node.args:
            self._spend(sum(1 for _ in env[name].walk()) - 1 if env[name].args else 0)
            return env[name]
        if node.meaning == "if":
            return built_ins.cases(node, lambda part: self.expr(part, env), self.lows)
        args, function = [self.expr(arg, env) for arg in node.args], self.names.find(node)
        if self.unknown and name in self.unknown.names:
            own = self.unknown.variables
            is_short = 0 < len(args) < len(own) and name in self.outline.series
            if is_short or args + [env.get(x, e.sym(x)) for x in own[len(args) :]] != list(map(e.sym, own)):
                raise Unsupported(
                    f"{node} takes the unknown at another argument: that is a functional "
                    "equation or a recurrence, and christol needs an algebraic equation. For a product, write *"
                )
            return self.unknown.symbol
        if name in self.outline.series:
            raise Unsupported(f"{name} is defined through itself and another equation: eliminate one of them first")
        if function:
            return (self._root if function.equation else self._defined)(function, node, args, env)
        if (
            name in self.outline.terms
            and (args or name in self.outline.terms[:-1])
            and not node.meaning.endswith("binomial")
        ):
            if name != "T" or not self.outline.series:
                raise Unsupported(node.span.pointed(RECURRENCE))
        if is_reference(node):
            return self._reference(node, args, env)
        if name in ("c", "C") and len(args) == 1 and self.is_series(args[0]):
            self.notes[f"{name} is not defined, and is taken to be the g.f. of the Catalan numbers, as in the OEIS"] = (
                None
            )
            return self._reference(Node("gf", node.span, name="A000108"), args, env)
        if name == "C" and len(args) == 1:
            self.notes["C with one argument is the Catalan number, as in the OEIS"] = None
            return e.call("catalan", *args)
        return built_ins.called(node, args, self.lows, bool(self.variables))

    def _reference(self, node: Node, args: list[Expr], env: Environment) -> Expr:
        if not args and AMBIENT in env:
            args = [env[AMBIENT]]
            if node.kind == "call":
                what = "generating function" if self.is_series(args[0]) else "terms"
                self.notes[f"{node.name} has no argument, and is taken to stand for its {what}"] = None
        if len(args) != 1:
            raise node.span.error(f"{node.name} must be given one argument here")
        if self.is_series(args[0]):
            self.helpers[node.name] = self.library.series(node)
            return Expr("apply", tuple(args), node.name)
        if node.kind == "gf":
            raise node.span.error(f"this is a series, so it cannot be taken at {shorten(str(args[0]))}")
        return self.library.term(node, args[0])

    def _arguments(self, function: Function, node: Node, args: list[Expr], env: Environment) -> dict[str, Expr]:
        """A value for each variable of a function. Those that the call leaves out are as they are around it."""
        variables = self.names.variables(function)
        own = function.parameters or variables[: len(args)]
        if args and not function.parameters and len(variables) > 1 and args != list(map(e.sym, variables)):
            raise node.span.error(f"cannot tell which variable of {node.name} is which: define it with a head")
        if (
            args
            and not variables
            and not any(is_reference(p) or self.names.find(p) for n in function.parts for p in n.walk())
        ):
            raise node.span.error(f"{node.name} has no variable, so it takes no argument. For a product, write *")
        if args and len(args) != (len(own) or 1):
            raise node.span.error(f"{node.name} takes {counted(len(own) or 1, 'argument')}")
        values = {x: env[x] for x in variables if x in env} | dict(zip(own, args))
        if len(variables) == 1 and not values and AMBIENT in env and function.parameters:
            values = {variables[0]: env[AMBIENT]}
        for x in variables:
            if x not in values:
                raise node.span.error(f"{node.name} depends on {x}, which has no value here")
            if args and x not in own and self._top.get(x, values[x]) != values[x]:
                raise node.span.error(f"cannot tell which {x} is meant in the definition of {node.name}: rename one")
        return values

    def _defined(self, function: Function, node: Node, args: list[Expr], env: Environment) -> Expr:
        values, usual = self._arguments(function, node, args, env), function.cases[-1]
        if function.name in self._open:
            raise Unsupported(node.span.pointed(RECURRENCE))
        self._open.append(function.name)
        given = [values[x] for x in function.parameters] or args
        ambient = {AMBIENT: given[0]} if len(given) == 1 else {AMBIENT: env[AMBIENT]} if AMBIENT in env else {}
        if any(map(self.is_series, values.values())) and self._is_kept(function, values):
            (x,) = values
            self.variables.add(x)
            self.helpers[function.name] = Helper(function.name, (x,), self.top(usual.body, [x], [x]))
            found = Expr("apply", (values[x],), function.name)
        else:
            found = e.UNDEFINED
            for case in reversed(function.cases):
                body = self.expr(case.body, values | dict(zip(case.parameters, given)) | ambient)
                found = built_ins.between(given[0], case.low, case.high, body, found, self.lows) if given else body
        self._open.pop()
        return found

    def _is_kept(self, function: Function, values: Environment) -> bool:
        """Whether a series stays a named one, which reads better than its formula written out each time."""
        stands_alone = len(values) == len(function.cases) == 1 and not function.clause.conditions
        if not stands_alone or self.names.reached(function.parts) & {*(self.unknown.names if self.unknown else ())}:
            return False
        if set(values) & set(self.outline.indices) or function.cases[0].body.kind == "gf":
            return False
        if function.name in (*self.outline.indices, *"xnijk"):  # x(t) would read as a product
            return False
        return bool(self.outline.series) or any(part.kind == "reversion" for part in function.parts[0].walk())

    def _root(self, function: Function, node: Node, args: list[Expr], env: Environment) -> Expr:
        assert function.equation
        if function.is_sequence or not self.variables:
            raise Unsupported(function.clause.span.pointed(RECURRENCE))
        if function.name in self._open:
            raise Unsupported(
                f"{node.name} is defined through itself and another equation: eliminate one of them first"
            )
        values = self._arguments(function, node, args, env)
        if not values or not all(map(self.is_series, values.values())):
            raise Unsupported(
                node.span.pointed(f"{node.name} is the root of an equation, and must be taken at a series")
            )
        if function.name not in self.helpers:
            variables, outer = tuple(values := {x: values[x] for x in self.names.variables(function)}), self.unknown
            aliases = [name for name, other in self.names.items() if other is function]
            self.unknown = Unknown(aliases, e.sym(function.name), variables)
            self.variables |= {*variables, function.name}
            self._open.append(function.name)
            left, right = (self.top(side, variables, variables) for side in function.equation)
            self.helpers[self._open.pop()], self.unknown = Helper(function.name, variables, right, left), outer
        return Expr("apply", tuple(values[x] for x in self.names.variables(function)), function.name)

    def _bound(self, names: Sequence[str], env: Environment) -> dict[str, Expr]:
        outer = {name: value for name, value in env.items() if name != AMBIENT}
        return outer | {name: e.sym(f"{name}#{next(self._serial)}") for name in names}

    def _end(self, node: Node, env: Environment, sign: str) -> Expr | None:
        is_infinite = node.args[0].kind == "infinity" if node.kind == "minus" else node.kind == "infinity"
        if is_infinite and (node.kind == "minus") != (sign == "-"):
            raise node.span.error("this range is empty")
        return None if is_infinite else self.expr(node, env)

    def _loop(self, node: Node, env: Environment) -> Expr:
        body, low, high = node.args[0], self._end(node.args[1], env, "-"), self._end(node.args[2], env, "+")
        if node.meaning != node.kind and low and not built_ins.is_whole(low):
            raise Unsupported(
                node.args[1].span.pointed("a program's loop must start at a whole number: write ceiling()")
            )
        ends = [constant(end) if end else None for end in (low, high)]
        if (node.kind == "product" or self.variables) and ends[0] is not None and ends[1] is not None:
            first, last = -(-ends[0] // 1), ends[1] // 1
            if last < first - 1:
                raise node.span.error("this range runs backwards")
            self._spend(last - first + 1)
            parts = (self.expr(body, {**env, node.name: e.num(k)}) for k in range(first, last + 1))
            return e.mul(*parts) if node.kind == "product" else e.add(*parts)
        if node.kind == "product":
            raise Unsupported(node.span.pointed("christol has a method only for a product whose ends are numbers"))
        found = self._summed(node, low, high, env)
        if node.meaning != "signed sum" or not (low and high):
            return found
        if ends[0] is not None and built_ins.is_at_least(high, ends[0] - 1, self.lows):
            return found
        after = e.shifted(high if built_ins.is_whole(high) else e.call("floor", high), 1)
        return e.difference(found, self._summed(node, after, e.shifted(low, -1), env))

    def _summed(self, node: Node, low: Expr | None, high: Expr | None, env: Environment) -> Expr:
        inner = self._bound([node.name], env)
        k = inner[node.name].name
        if low and (bound := built_ins.least(low, self.lows)) is not None:
            self.lows[k] = bound
        return e.summed(k, low, high, self.expr(node.args[0], inner))

    def _sum_over(self, node: Node, env: Environment) -> Expr:
        inner, conditions = self._bound(node.bound, env), []
        for relation in node.args[1:]:
            low, high = relation.args[:: -1 if ">" in relation.name else 1]
            if relation.name == "=":
                conditions.append(e.call("=", self.expr(low, inner), self.expr(high, inner)))
            elif (left := self._end(low, inner, "-")) and (right := self._end(high, inner, "+")):
                conditions.append(built_ins.ordered(left, right, strictly="=" not in relation.name))
        for left, right in (condition.args for condition in conditions):
            if right in [inner[x] for x in node.bound] and (bound := built_ins.least(left, self.lows)) is not None:
                self.lows.setdefault(right.name, bound)
        for name in node.bound:
            if not any(
                inner[name].name in condition.args[1].symbols() or condition.name == "=" for condition in conditions
            ):
                self.notes[f"the sum over {name} has no lower end, so it takes in negative {name} too"] = None
        return Expr("sum", (self.expr(node.args[0], inner), *conditions), " ".join(inner[x].name for x in node.bound))

    def _extraction(self, node: Node, env: Environment) -> Expr:
        """The call "coefficient" of a monomial and a series, which only the whole of a Definition can be."""
        outline, series, monomial = self.outline, node.args[0], list[Node]()
        if self.variables:
            raise Unsupported(node.span.pointed("christol takes one coefficient of one series, and not inside another"))
        variables = (
            list(outline.variables) if node.kind == "diagonal" else sorted(self.names.free(series) - set(env)) or ["x"]
        )
        if node.kind == "coefficient":
            variables, monomial = node.bound, [node.args[1]]
            while series.kind == "coefficient":
                variables, monomial, series = variables + series.bound, [*monomial, series.args[1]], series.args[0]
            if loose := self.names.free(series).difference(variables, env):
                raise series.span.error(
                    f"the coefficient of {node.args[1]} still depends on {', '.join(sorted(loose))}"
                )
        if len(set(variables)) < len(variables) or not {*env, *outline.indices, *self.names}.isdisjoint(variables):
            raise node.span.error("a variable of this series is also used for something else: rename one")
        self.variables = set(variables)
        inner = {name: value for name, value in env.items() if name != AMBIENT} | {x: e.sym(x) for x in variables}
        body = self._unwrapped(series, inner | ({AMBIENT: e.sym(variables[0])} if len(variables) == 1 else {}))
        if node.kind in ("central", "largest"):
            found = monomials.central(body, variables, outline.indices, node.kind == "largest")
        elif node.kind == "diagonal":
            counted = {x: e.sym(n) for block, n in zip(outline.blocks, outline.indices) for x in block}
            found = e.mul(*(e.power(e.sym(x), counted[x]) for x in variables)), body
        else:
            found = (
                e.mul(*[self.expr(m, inner) for m in monomial] or [e.power(e.sym(x), e.ZERO) for x in variables]),
                body,
            )
        self.variables = set()
        return e.call("coefficient", *found)

    def _reversion(self, node: Node, env: Environment) -> Expr:
        series, *named = node.args
        free = sorted(self.names.free(series))
        x = self.expr(named[0], env) if named else env.get(free[0] if free else AMBIENT, env.get(AMBIENT, e.ZERO))
        if len(free) > 1 or x.kind != "sym" or not self.is_series(x):
            raise Unsupported(node.span.pointed("a reversion takes a series in one variable"))
        body = self._unwrapped(series, dict.fromkeys([*free, AMBIENT], x))
        if body.symbols() != {x.name}:
            raise Unsupported(node.span.pointed("a reversion takes a series in one variable, without the unknown"))
        return e.call("reversion", body)

"""A formula for a(n) summed as it stands. It shares nothing with the conversion, and so checks it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from flint import fmpq, fmpz

from christol.definitions.constants import MAX_BITS, whole_exponent
from christol.definitions.expressions import Expr, mul, num, power
from christol.errors import LimitExceeded
from christol.support import budget
from christol.support.integers import Rational, rational

Values = dict[str, Any]
Compiled = Callable[[Values], Any]

_MAX_SUMMANDS = 3 * 10**7


class _NegativeFactorial(ZeroDivisionError):
    pass


def _binomial(a: Any, b: Any) -> Any:
    a, b = int(a), int(b)
    if b < 0 or 0 <= a < b:
        return 0
    return fmpz.bin_uiui(a, b) if a >= 0 else (-1) ** (b % 2) * fmpz.bin_uiui(b - a - 1, b)


def _undefined() -> Any:
    raise ZeroDivisionError


def _factorial(a: Any) -> Any:
    if a < 0:
        raise _NegativeFactorial
    return fmpz.fac_ui(int(a))


def _fibonacci(m: Any) -> Any:
    return fmpz.fib_ui(abs(int(m))) * (-1 if m < 0 and int(m) % 2 == 0 else 1)


def _power(base: Any, exponent: Any) -> Any:
    if abs(exponent) > MAX_BITS and abs(base) != 1:
        raise LimitExceeded("the terms of this sum are too large to compute exactly")
    return base ** int(exponent) if exponent >= 0 else (1 / fmpq(base)) ** int(-exponent)


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "binomial": _binomial,
    "Binomial": lambda a, b: _binomial(a, a - b if b <= a < 0 else b),
    "factorial": _factorial,
    "undefined": _undefined,
    "catalan": lambda k: _binomial(2 * k, k) // (k + 1) if k >= 0 else 0,
    "fibonacci": _fibonacci,
    "floor": lambda x: fmpq(x).floor(),
    "ceiling": lambda x: fmpq(x).ceil(),
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
}


def _has_open_range(node: Expr) -> bool:
    limits = node.args[1:]
    return len(limits) < 2 * len(node.bound) or any(limit.symbols() - set(node.bound) for limit in limits)


def _nesting(node: Expr, counts: Callable[[Expr], bool]) -> int:
    own = len(node.bound) if node.bound and counts(node) else 0
    return own + max((_nesting(arg, counts) for arg in node.args), default=0)


class Summation:
    """Raises ZeroDivisionError where the formula is undefined."""

    def __init__(self, node: Expr, indices: Sequence[str], reach: int = 0) -> None:
        """A variable with no bound runs up to `reach` times one more than the sum of the indices."""
        self._indices, self._reach = indices, reach
        self._depth = _nesting(node, lambda _: True)
        self.growth = _nesting(node, _has_open_range)  # the summands grow about as this power of the index
        self._grows = any(
            (part.kind == "pow" and whole_exponent(part) is None)
            or (part.kind == "call" and not part.is_call("floor", "ceiling", "min", "max", "if"))
            for part in node.walk()
        )  # or else it is a polynomial, whose values stay short
        self._value = self._compiled(node)
        self._known: dict[tuple[int, ...], Rational] = {}

    def summands(self, index: Sequence[int]) -> int:
        return int((sum(index) + 1) ** self._depth)

    def __call__(self, indices: Sequence[tuple[int, ...]]) -> list[Rational]:
        new = [index for index in indices if index not in self._known]
        if sum(self.summands(index) * (1 + self._grows * sum(index) // 2000) ** 2 for index in new) > _MAX_SUMMANDS:
            raise LimitExceeded("these terms are too many or too far out to sum exactly: ask for nearer ones")
        for done, index in enumerate(new):
            budget.tick("terms", done, len(new))
            values = {**dict(zip(self._indices, index)), "": self._reach * (sum(index) + 1)}
            self._known[index] = rational(self._value(values))
        return [self._known[index] for index in indices]

    def _compiled(self, node: Expr) -> Compiled:
        if node.kind == "num":
            number = int(node.value) if node.value.denominator == 1 else fmpq(*node.value.as_integer_ratio())
            return lambda _: number
        if node.kind == "sym":
            return lambda values: values[node.name]
        if node.kind == "sum":
            return self._sum(node, node.bound)
        if (exponent := whole_exponent(node)) is not None and exponent < 0:
            base = node.args[0]
            if base.kind == "mul":
                return self._compiled(mul(*(power(factor, node.args[1]) for factor in base.args)))
            if (inner := whole_exponent(base)) is not None:
                return self._compiled(power(base.args[0], num(inner * exponent)))
            if base.is_call("factorial"):
                argument = self._compiled(base.args[0])
                return lambda values: _power(_factorial(m), exponent) if (m := argument(values)) >= 0 else 0
        parts = [self._compiled(arg) for arg in node.args]
        if node.is_call("if"):
            return lambda values: parts[1 if parts[0](values) >= 0 else 2](values)
        if node.kind == "add":
            return lambda values: sum([part(values) for part in parts])
        if node.kind == "mul":
            return lambda values: _product(parts, values)
        function = _power if node.kind == "pow" else _FUNCTIONS[node.name]
        return lambda values: function(*[part(values) for part in parts])

    def _sum(self, node: Expr, names: list[str]) -> Compiled:
        if not names:
            return self._compiled(node.args[0])
        name, *later = names
        now = [
            c for c in node.args[1:] if not c.symbols() & set(later) and (name in c.symbols() or names == node.bound)
        ]
        curved = [c for c in now if any(part.kind == "call" and name in part.symbols() for part in c.walk())]
        bounds = [self._compiled(c) for c in now if c not in curved]
        tests = [self._compiled(c) for c in curved]
        inner = self._sum(node, later)

        def total(outer: Values) -> Any:
            lows, highs = [], []
            for bound in bounds:
                start = fmpq(bound({**outer, name: 0}))
                slope = bound({**outer, name: 1}) - start
                if slope > 0:
                    lows.append(int((-start / slope).ceil()))
                elif slope < 0:
                    highs.append(int((-start / slope).floor()))
                elif start < 0:
                    return 0
            values, result = dict(outer), 0
            for values[name] in range(max(lows, default=-outer[""]), min(highs, default=outer[""]) + 1):
                if all(test(values) >= 0 for test in tests):
                    result += inner(values)
                if values[name] % 1024 == 1023:
                    budget.tick("summands", values[name])
            return result

        return total


def _product(parts: Sequence[Compiled], values: Values) -> Any:
    """A factor that is 0 makes the product 0, even beside the factorial of a negative number."""
    result, undefined = 1, False
    for part in parts:
        try:
            result *= part(values)
        except _NegativeFactorial:
            undefined = True
    if undefined and result != 0:
        raise _NegativeFactorial
    return result

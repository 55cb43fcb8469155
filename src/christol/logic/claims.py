"""A claim as an automaton that outputs 1 where it holds and 0 where it fails.

Each part of the claim becomes an automaton, and an operator is a product. A count is unbounded, so
it is tracked only as far as its place needs: exactly below a threshold, and modulo a period above.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import reduce
from math import gcd, lcm

import numpy as np

from christol.automata.algebra import combined, minimised
from christol.automata.dfao import OUTSIDE, Dfao, explore
from christol.automata.reindexing import comparison, on_axis
from christol.definitions.constants import constant
from christol.definitions.expressions import Expr, difference
from christol.errors import InputError, LimitExceeded, Unsupported, shorten
from christol.logic.claim_syntax import COMPARISONS, claim_text
from christol.support.about import About
from christol.support.integers import WORD_LIMIT, decimal, prime_powers

Linear = dict[int | str, int]  # the weight of each digit, of "runs", of each index, and of "" for 1

_TESTS = dict(zip(COMPARISONS, (operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge)))
_MAX_COUNTER = 2 * 10**6  # transitions
_WORTH_MINIMISING = 10**6


def _order(base: int | None, modulus: int) -> int:
    """The eventual period of the powers of a base; with no base, of every one."""
    period = 1
    for p, e in prime_powers(modulus):
        order = (p - 1) * p ** (e - 1) if base is None or base % p else 1
        for r, _ in prime_powers(order) if base is not None else ():
            while order % r == 0 and pow(base or 0, order // r, p**e) == 1:
                order //= r
        period = lcm(period, order)
    return period


def _combined(function: Callable[[int, int], int], a: Dfao, b: Dfao) -> Dfao:
    both = combined(a, b, function)
    return minimised(both) if both.transitions.size < _WORTH_MINIMISING else both


def _strict(function: Callable[[int, int], int]) -> Callable[[int, int], int]:
    return lambda x, y: OUTSIDE if OUTSIDE in (x, y) else function(x, y)


def _decisive(value: int) -> Callable[[int, int], int]:
    """`and` or `or`: one side may settle it even where the other is undefined."""
    return lambda x, y: value if value in (x, y) else min(x, y)


def _not_finite_state(node: Expr, why: str) -> Unsupported:
    return Unsupported(f"'{shorten(claim_text(node))}' is not known to be finite-state: {why}")


def _whole(node: Expr) -> int | None:
    value = constant(node)
    return None if value is None or value.denominator > 1 else int(value)


class Compiler:
    """OUTSIDE is the value of a negative power of a non-unit."""

    def __init__(self, a: Dfao, about: About) -> None:
        self.a, self.indices = a, about.indices
        self.q = about.modulus if about.outputs == "residues" else None

    def truth(self, node: Expr) -> Dfao:
        if node.is_call(*COMPARISONS):
            return self._comparison(node)
        if not node.is_call("not", "and", "or", "=>", "<=>"):
            raise InputError(f"'{shorten(claim_text(node))}' is a number where a statement, such as a == 0, is needed")
        left, *right = map(self.truth, node.args)
        if node.name in ("not", "=>"):
            left = left.with_outputs(np.where(left.outputs == OUTSIDE, OUTSIDE, left.outputs == 0))
        rule = _strict(operator.eq) if node.name == "<=>" else _decisive(int(node.name != "and"))
        return _combined(rule, left, right[0]) if right else left

    def _constant(self, value: int) -> Dfao:
        if abs(value) >= WORD_LIMIT:
            raise LimitExceeded("a value in the claim is too large: the limit is 2^62")
        return Dfao(self.a.base, np.zeros((1, self.a.letters), np.int32), np.array([value]), self.a.arity)

    def is_modular(self, node: Expr) -> bool:
        """Whether an expression lives in Z/q: it has a residue or a varying power, outside any `mod`."""
        if node.kind == "sym":
            return node.name == "a"
        if node.kind == "pow" and ((exponent := _whole(node.args[1])) is None or exponent < 0):
            return True
        return not node.is_call("mod") and any(map(self.is_modular, node.args))

    def _comparison(self, node: Expr) -> Dfao:
        test, gap = _TESTS[node.name], difference(*node.args)
        if self.q and self.is_modular(gap):
            if node.name not in ("==", "!="):
                raise InputError(f"residues have no order, so '{shorten(claim_text(node))}' has no meaning")
            value = self._value(gap, self.q)
        elif (linear := self._linear(gap)) and len(linear) > 1:
            value = self._sign(linear, node)
        else:
            value = self._value(gap, None)
        return value.with_outputs(np.where(value.outputs == OUTSIDE, OUTSIDE, test(value.outputs, 0)))

    def _linear(self, node: Expr) -> Linear | None:
        if (value := _whole(node)) is not None:
            return {"": value}
        if node.is_call("count") or (node.kind == "sym" and node.name != "a"):
            return {"": 0, **dict.fromkeys(self._counted(node), 1)}
        parts = [self._linear(arg) for arg in node.args] if node.kind in ("add", "mul") else [None]
        total: Linear = {"": int(node.kind == "mul")}
        for part in parts:
            if part is None or (node.kind == "mul" and len(part) > 1 and len(total) > 1):
                return None
            if node.kind == "add":
                total = {key: total.get(key, 0) + part.get(key, 0) for key in total | part}
            else:
                total, part = sorted((total, part), key=len, reverse=True)
                total = {key: weight * part[""] for key, weight in total.items()}
        return {key: weight for key, weight in total.items() if weight or key == ""}

    def _counted(self, node: Expr) -> Sequence[int | str]:
        if node.name in self.indices:
            return [node.name]
        if self.a.arity > 1:
            raise Unsupported(f"{node.name} makes sense only for one index")
        listed = [int(arg.value) for arg in node.args]
        if any(d >= self.a.base for d in listed):
            raise InputError(f"{shorten(decimal(max(listed)))} is not a digit in base {self.a.base}")
        return listed or (["runs"] if node.name == "runs" else range(self.a.base))

    def _sign(self, linear: Linear, node: Expr) -> Dfao:
        """An automaton with the sign of a linear form whose weights all have one sign."""
        flip = 1 if max(w for key, w in linear.items() if key != "") > 0 else -1
        weights = {key: flip * w for key, w in linear.items() if key != ""}
        bound = -flip * linear[""]
        if min(weights.values()) < 0:
            raise _not_finite_state(node, "a count can be compared with a constant, not with another count")
        if len(weights) == 1 and (name := next(iter(weights))) in self.indices and bound >= 0:
            signs = on_axis(comparison(bound // weights[name], self.a.base), self.a.arity, self.indices.index(name))
            return signs.with_outputs(flip * (2 * signs.outputs - bool(bound % weights[name])))
        tracked = self._tracked({**weights, "": 0}, max(bound + 1, 0), 1)
        return tracked.with_outputs(flip * (tracked.outputs - max(bound, -1)))

    def _tracked(self, linear: Linear, threshold: int, period: int) -> Dfao:
        """The form's value: exact below the threshold, and the least of its class mod the period above.

        With a threshold, no weight is negative.
        """
        base, arity, shift = self.a.base, self.a.arity, linear[""]
        if (threshold + period) * base > _MAX_COUNTER:
            raise LimitExceeded(
                f"the claim needs a counter with over {_MAX_COUNTER // base:,} values, which is too many"
            )

        def folded(value: int) -> int:
            return value if 0 <= value < threshold else threshold + (value - threshold) % period

        def counter(start: tuple[int, ...], step: Callable[..., tuple[int, ...]]) -> Dfao:
            found = explore(start, lambda s: (step(d, *s) for d in range(base)), lambda s: s[0], base, 1, _MAX_COUNTER)
            return minimised(found[0])

        def count(d: int, value: int, padded: int, last: int) -> tuple[int, ...]:
            padded = folded(padded + linear.get(d, 0) + linear.get("runs", 0) * (d != last))
            return padded if d else value, padded, d if "runs" in linear else -1

        parts = [on_axis(counter((0, 0, -1), count), arity, 0)]
        for axis, name in enumerate(self.indices):
            if name in linear:
                index = counter(
                    (0, folded(linear[name])), lambda d, n, unit: (folded(n + d * unit), folded(unit * base))
                )
                parts.append(on_axis(index, arity, axis))
        total = reduce(lambda x, y: _combined(lambda s, t: folded(s + t), x, y), parts)
        shifted = total.outputs + (shift if threshold and shift < 0 else folded(shift))
        return total.with_outputs(shifted if threshold else shifted % period)

    def _value(self, node: Expr, modulus: int | None) -> Dfao:
        """The value mod a modulus, or with none as an integer, which must be bounded."""
        if (linear := self._linear(node)) is not None:
            if modulus:
                return self._tracked(linear, 0, modulus)
            if len(linear) > 1:
                raise _not_finite_state(node, "it is unbounded. Compare a count with a constant, or take it mod k")
            return self._constant(linear[""])
        if node.kind == "pow":
            return self._power(node, modulus)
        if node.kind in ("add", "mul"):
            exact = operator.add if node.kind == "add" else operator.mul
            rule = _strict(lambda x, y: exact(x, y) % modulus if modulus else exact(x, y))
            return reduce(lambda x, y: _combined(rule, x, y), (self._value(arg, modulus) for arg in node.args))
        if node.is_call("mod"):
            k = _whole(node.args[1])
            if k is None or not 1 <= k < WORD_LIMIT:
                raise InputError(f"in '{shorten(claim_text(node))}' the modulus must be a positive number below 2^62")
            value = self._value(node.args[0], k)
        elif node.kind != "sym":
            raise InputError(f"'{shorten(claim_text(node))}' is a statement where a number is needed")
        elif self.q and (not modulus or self.q % modulus):
            needed = f"mod {modulus}" if modulus else "as an integer"
            raise Unsupported(f"the claim needs a(n) {needed}, which a(n) mod {self.q} does not determine")
        else:
            value = self.a
        outside = value.outputs == OUTSIDE
        return value.with_outputs(np.where(outside, OUTSIDE, value.outputs % modulus)) if modulus else value

    def _power(self, node: Expr, modulus: int | None) -> Dfao:
        base, exponent = node.args
        linear = self._linear(exponent)
        fixed, times = _whole(base), linear[""] if linear and len(linear) == 1 else None  # as for n - n
        if not modulus:
            if times is None or not 0 <= times < 64:
                raise _not_finite_state(node, "a power needs a modulus")
            return _combined(_strict(pow), self._value(base, None), self._constant(times))
        m, period = modulus, _order(fixed, modulus)
        bases = self._value(base, m)

        def raised(x: int, e: int) -> int:
            return pow(x, e, m) if e >= 0 or gcd(x, m) == 1 else OUTSIDE

        if times is not None:
            return _combined(_strict(lambda x, _: raised(x, times)), bases, self._constant(0))
        if all(gcd(x, m) == 1 for x in np.unique(bases.outputs).tolist() if x != OUTSIDE):
            exponents = self._value(exponent, period)
        elif linear is None:
            exponents = self._value(exponent, None)
        elif min(w for key, w in linear.items() if key != "") >= 0:
            exponents = self._tracked(linear, m.bit_length() - min(linear[""], 0), period)
        else:
            raise InputError(
                f"a negative exponent needs a unit base, and '{shorten(claim_text(base))}' is none mod {m}"
            )
        return _combined(_strict(raised), bases, exponents)

"""The family (c·i + d)·p^(e·j), for i ≥ i₀ and j ≥ j₀, as an automaton that reads one number.

Its digits are a run of zeros, and then those of a number that is d mod c. So it needs no projection, and p letters.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from math import gcd, lcm

import numpy as np

from christol.automata.algebra import determinised, minimised, product
from christol.automata.dfao import Dfao, explore
from christol.automata.reindexing import comparison
from christol.automata.tracks import Tracked
from christol.definitions.constants import raised
from christol.definitions.expressions import Expr, mul, num
from christol.logic.claims.variables import Layout, expression, polynomial

_MAX_TRANSITIONS = 2**22


def progression(step: int, first: int, base: int) -> Dfao:
    """1 at first, first + step, and so on. A state says that the digits still to come make a number that is r mod c."""
    signs = comparison(first, base)
    if not step:
        return minimised(signs.with_outputs(signs.outputs == 0))

    def following(state: tuple[int, int]) -> list[tuple[int, int]]:
        c, r = state
        if not c:
            return [state] * base
        g = gcd(c, base)
        inverse = pow(base // g, -1, c // g)
        return [(0, 1) if (r - d) % g else (c // g, (r - d) // g * inverse % (c // g)) for d in range(base)]

    a, _ = explore((step, first % step), following, lambda state: not state[1], base, 1, _MAX_TRANSITIONS)
    return minimised(product(a, signs, lambda fits, sign: fits & (sign >= 0)))


def with_zeros(a: Dfao, stride: int) -> Dfao:
    """1 at the members of a set, times any power of base^stride."""
    count, dead = len(a), len(a) + stride
    table = np.full((dead + 1, a.base, 2), dead, np.int32)
    table[:count, :, 0], table[count, :, 1] = a.transitions, a.transitions[0]
    table[count:dead, 0, 0] = np.roll(np.arange(count, dead), -1)
    outputs = np.r_[a.outputs, np.full(stride, a.outputs[0]), 0]
    both = Dfao(a.base, table.reshape(len(table), -1), outputs)
    return minimised(determinised(both, 2, np.array([count], np.int32), 1))


def solved(gap: Expr, lows: Mapping[str, int], layout: Layout) -> Tracked | None:
    """1 where some values of the variables, from their lows on, make the gap 0. None unless that makes a family."""
    monomials = polynomial(gap)
    own = {m: c for m, c in monomials.items() if any(not x.symbols().isdisjoint(lows) for x in m)}
    widest = max(own, key=len, default=())
    i = widest[0] if widest and widest[0].kind == "sym" else None
    powers = widest[bool(i) :]
    stride = layout.stride(powers[0]) if len(powers) == 1 else 0
    names = {x.name for x in ([i] if i else []) + [factor.args[1] for factor in powers[:1] if stride]}
    if not own or (powers and not stride) or names != lows.keys() or len(names) < len(widest):
        return None
    if own.keys() - {widest, powers}:
        return None
    sign = 1 if own[widest] > 0 else -1
    scale = sign * (raised(powers[0].args[0].value, lows[powers[0].args[1].name], gap) if powers else Fraction(1))
    step = scale * own[widest] if i else Fraction(0)
    first = scale * own.get(powers, 0) + (step * lows[i.name] if i else 0)
    if first < 0:
        return None
    rest = {m: -sign * c for m, c in monomials.items() if m not in own}
    common = lcm(step.denominator, first.denominator, *(c.denominator for c in rest.values()))
    a = progression(int(step * common), int(first * common), layout.base)
    return layout.at(with_zeros(a, stride) if powers else a, [mul(num(common), expression(rest))], 0)

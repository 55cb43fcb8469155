"""Shorthands for many terms: 1 + x + ... + x^4, and ranges with fixed ends. 1 + 2x + ... is a truncated series."""

from __future__ import annotations

from christol.errors import LimitExceeded
from christol.notation.scanner import Scanner
from christol.notation.tree import MINUS_ONE, ONE, ZERO, Node, add, factors_of, negative, num, power, sym, terms_of

_MAX_TERMS = 10_000
_MAX_NODES = 20_000


def _signed_power(node: Node | None) -> tuple[int, str, int] | None:
    """(sign, x, e) if the node is ±x^e."""
    if node is None:
        return None
    if node in (ONE, MINUS_ONE):
        return int(node.value), "", 0
    *signs, last = factors_of(node)
    base, exponent = last.args if last.kind == "pow" else (last, ONE)
    if signs not in ([], [MINUS_ONE]) or base.kind != "sym" or exponent.kind != "num":
        return None
    return (-1 if signs else 1, base.name, int(exponent.value)) if exponent.value.denominator == 1 else None


def filled_in(terms: list[Node | None], scanner: Scanner) -> Node:
    """The sum of the terms, of which None stands for "..."."""
    gap = terms.index(None)
    known = [term for term in terms if term]
    if gap == len(terms) - 1:
        return Node("truncated", (add(*known),))
    before = [found for term in terms[max(0, gap - 3) : gap] if (found := _signed_power(term))]
    after = _signed_power(terms[gap + 1])
    if terms.count(None) == 1 and after and before and len(before) == min(gap, 3):
        sign, _, last = before[-1]
        step = last - before[-2][2] if len(before) > 1 else 1 if after[2] > last else -1
        turn = sign * before[-2][0] if len(before) > 1 else 1
        count = (after[2] - last) // step if step else 0
        names = {name for _, name, _ in (*before, after) if name}
        if len(names) == 1 and 0 < count <= _MAX_TERMS:
            run = [(sign * turn ** abs(i), last + i * step) for i in range(1 - len(before), count + 1)]
            if [*run[: len(before)], run[-1]] == [(s, e) for s, _, e in (*before, after)]:
                x = sym(names.pop())
                middle = [(s, power(x, num(e))) for s, e in run[len(before) : -1]]
                return add(*known[:gap], *(m if s > 0 else negative(m) for s, m in middle), *known[gap:])
    raise scanner.error("cannot tell which terms '...' stands for: write them out", scanner.text.find("..."))


def over_fixed_range(node: Node) -> list[Node] | None:
    """The summand at each k, if the node is a sum over k = low..high with whole numbers as ends."""
    if len(node.bound) != 1 or len(node.args) != 3:
        return None
    body, k = node.args[0], sym(node.name)
    above, below = terms_of(node.args[1]), terms_of(node.args[2])  # k - low and high - k
    if above[0] != k or len(above) > 2 or below[1:] != (negative(k),):
        return None
    ends = [(*above, ZERO)[1], below[0]]
    if any(end.kind != "num" or end.value.denominator != 1 for end in ends):
        return None
    low, high = -int(ends[0].value), int(ends[1].value)
    if (high - low + 1) * sum(1 for _ in body.walk()) > _MAX_NODES:
        raise LimitExceeded(f"written out, the range of {k} would give more than {_MAX_NODES:,} symbols")
    return [body.substituted({k.name: num(i)}) for i in range(low, high + 1)]


def written_out(node: Node) -> Node:
    terms = over_fixed_range(node)
    return node if terms is None else add(*terms)

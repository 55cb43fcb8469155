"""Sums with "..." in them: 1 + x + ... + x^4 is filled in, and 1 + 2x + ... is a truncated series."""

from __future__ import annotations

from christol.notation.scanner import Scanner
from christol.notation.tree import MINUS_ONE, ONE, Node, add, factors_of, negative, num, power, sym

_MAX_TERMS = 10_000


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

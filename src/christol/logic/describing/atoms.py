"""Simple statements on n and on the digits of numbers near it, each with its truth on a sample."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from christol.automata.dfao import Mask
from christol.logic.describing.sample import Numbers, most_digits
from christol.logic.patterns import SYMBOLS

_MAX_COUNT = 5  # that a count is compared with


class Atom(NamedTuple):
    text: str
    opposite: str
    holds: Mask

    @property
    def negated(self) -> Atom:
        return Atom(self.opposite, self.text, ~self.holds)


class Form(NamedTuple):
    """floor((step·n + shift) / divisor)."""

    step: int
    shift: int
    divisor: int = 1

    def text(self, n: str) -> str:
        top = f"{self.step}{n}".removeprefix("1") + f"{self.shift:+}" * bool(self.shift)
        return top if self.divisor == 1 else f"floor({f'({top})' if self.shift else top}/{self.divisor})"

    def at(self, numbers: Numbers) -> Numbers:
        return (self.step * numbers + self.shift) // self.divisor


def digit_sets(base: int, classes: Sequence[tuple[int, ...]]) -> list[tuple[int, ...]]:
    """In a large base, the `classes` stand for all sets of digits."""
    if base <= 5:
        return [chosen for size in range(1, base) for chosen in combinations(range(base), size)]
    singles = [(d,) for d in range(base)] if base <= 13 else []
    return [chosen for chosen in dict.fromkeys([*classes, *singles]) if 0 < len(chosen) < base]


def remainder_text(name: str, m: int, r: int) -> str:
    return f"{name} is {'odd' if r else 'even'}" if m == 2 else f"{name} mod {m} == {r}"


def _remainders(name: str, values: Numbers, moduli: Sequence[int]) -> Iterator[Atom]:
    for m in moduli:
        remainders = values % m
        if m == 2:
            yield Atom(f"{name} is odd", f"{name} is even", remainders == 1)
        for r in range(m) if m > 2 else ():
            yield Atom(f"{name} mod {m} == {r}", f"{name} mod {m} != {r}", remainders == r)


def _sizes(name: str, values: Numbers, most: int = _MAX_COUNT) -> Iterator[Atom]:
    for c in range(most + 1):
        yield Atom(f"{name} == {c}", f"{name} != {c}" if c else f"{name} >= 1", values == c)
        if c:
            yield Atom(f"{name} <= {c}", f"{name} >= {c + 1}", values <= c)


def of_index(n: str, numbers: Numbers, base: int, start: int) -> Iterator[Atom]:
    moduli = {2, 3, 4, *(m for m in (base, 2 * base, base**2, base**3, base**4) if m <= 32)}
    yield from _remainders(n, numbers, sorted(moduli))
    for c in range(start, start + 10):
        yield Atom(f"{n} == {c}", f"{n} != {c}", numbers == c)
        yield Atom(f"{n} <= {c}", f"{n} >= {c + 1}", numbers <= c)


def digits_of(values: Numbers, base: int) -> Numbers:
    """A row for each value, low digits first, and -1 for padding."""
    highs = values[:, None] // base ** np.arange(most_digits(base) + 1 + (base < 4) * 4)
    return np.where(highs > 0, highs % base, -1)


def count_text(chosen: Sequence[int], x: str, n: str) -> str:
    return f"count({','.join(map(str, chosen))}{f'; {x}' * (x != n)})"


def shapes(n: str, x: str, digits: Numbers, base: int) -> dict[str, Numbers]:
    """The counts of x that depend on the order of its digits."""
    counts = {f"v_{base}({x})": (digits != 0).argmax(axis=1)} if digits[:, 0].min() >= 0 and "/" not in x else {}
    if base <= 3:
        counts[f"runs({x})"] = ((digits[:, :-1] != digits[:, 1:]) & (digits[:, :-1] >= 0)).sum(axis=1)
        for block in (block for size in range(2, 6 - base) for block in product(range(base), repeat=size)):
            found = np.all([digits[:, i : i - len(block)] == d for i, d in enumerate(reversed(block))], axis=0)
            counts[f'blocks("{"".join(SYMBOLS[d] for d in block)}"{f", {x}" * (x != n)})'] = found.sum(axis=1)
    return counts


def of_digits(n: str, numbers: Numbers, form: Form, base: int, classes: Sequence[tuple[int, ...]]) -> Iterator[Atom]:
    x, digits = form.text(n), digits_of(form.at(numbers), base)
    periods = (2, 4) if base < 6 else (2, 3)
    counts = {f"digitsum({x})": np.maximum(digits, 0).sum(axis=1), **shapes(n, x, digits, base)}
    for chosen in digit_sets(base, classes) if base > 2 else [(0,)]:
        counts[count_text(chosen, x, n)] = np.r_[np.isin(np.arange(base), chosen), False][digits].sum(axis=1)
    for name, counted in counts.items():
        yield from _sizes(name, counted)
        yield from _remainders(name, counted, periods)
    yield from _remainders(f"length({x})", (digits >= 0).sum(axis=1), (2,))

"""The families of n that lie within a set, as far as a sample shows, and how to write several of them together."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from christol.automata.dfao import Mask
from christol.logic.describing.atoms import Form
from christol.logic.describing.sample import Numbers

_STRIDES = (1, 2, 3, 4)
_LATEST = 3  # powers by which a family may start late
_LEAST_SEEN = 3  # members in the sample


class Family(NamedTuple):
    """The n at which the form is (step·i + unit)·base^(stride·j + power), for i, j ≥ 0."""

    base: int
    form: Form
    step: int
    unit: int
    stride: int
    power: int

    def equation(self, n: str, i: str, j: str, first: int) -> str:
        """With j from `first` on."""
        shift, size = self.power - first * self.stride, self.base**self.stride
        if shift % self.stride == 0 and size <= 16:
            power = f"{size}^({j}{shift // self.stride:+})" if shift else f"{size}^{j}"
        else:
            exponent = f"{self.stride}{j}".removeprefix("1") + f"{shift:+}" * bool(shift)
            power = f"{self.base}^{exponent if exponent == j else f'({exponent})'}"
        factor = f"({self.step}{i}+{self.unit})*" if self.step else f"{self.unit}*" * (self.unit > 1)
        rest = f" {'-' if self.form.shift > 0 else '+'} {abs(self.form.shift)}" * bool(self.form.shift)
        return f"{Form(self.form.step, 0).text(n)} = {factor}{power}{rest}"


def together(families: Sequence[Family], n: str, quantifier: str = "some") -> str:
    i, j = [letter for letter in "ijk" if letter != n][:2]
    one = families[0]
    if not (families[1:] or one.step or one.power or one.unit > 1):
        return f"{one.form.text(n)} is {'not ' * (quantifier == 'no')}a power of {one.base**one.stride}"
    has_factor = any(family.step for family in families)
    texts = (
        " or ".join(family.equation(n, i, j, first) for family in families)
        + f" for {quantifier} {f'{i} >= 0, ' * has_factor}{j} >= {first}"
        for first in range(_LATEST + 2)
    )
    return min(texts, key=len)


def within(numbers: Numbers, inside: Mask, form: Form, base: int) -> Iterator[tuple[Family, Mask]]:
    """The largest families that have no number of the sample outside the set, each with its members."""
    units, powers = np.maximum(form.at(numbers), 0), np.zeros(len(numbers), np.int64)
    while (divisible := (units % base == 0) & (units > 0)).any():
        units, powers = np.where(divisible, units // base, units), powers + divisible
    steps = sorted({step for step in (base, 2 * base, base**2, base**3, base**4) if step <= max(base, 27)})
    taken: list[Mask] = []
    for step in (*steps, 0):
        keys = units % step if step else np.where(units < max(base**2, 32), units, 0)
        for stride, power in ((e, f) for e in _STRIDES for f in range(e + _LATEST)):
            fits = (powers >= power) & ((powers - power) % stride == 0) & (keys > 0)
            found, counts = np.unique(keys[fits & inside], return_counts=True)
            for unit in set(found[counts >= _LEAST_SEEN].tolist()).difference(keys[fits & ~inside].tolist()):
                members = fits & (keys == unit)
                if not any((members <= other).all() for other in taken):
                    taken.append(members)
                    yield Family(base, form, step, unit, stride, power), members

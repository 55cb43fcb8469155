"""What every kind of sequence provides, and the kind that is given by extractions."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import product
from typing import Any, NamedTuple

from christol.engine import expansion
from christol.engine.extraction import Extraction
from christol.engine.scheme import NotIntegral
from christol.errors import InputError, LimitExceeded, Unsupported, shorten
from christol.forms.ratio import Ratio
from christol.support.integers import WORD_LIMIT, Rational, decimal, rational, residue, valuation

Index = tuple[int, ...]

_CHECK_WORK = 400_000
_SAMPLE_WORK = 20_000_000


class Presentation(NamedTuple):
    """The sequence as a sum of extractions that expand at one prime, and what that assumes."""

    parts: Sequence[Extraction]
    conditions: tuple[str, ...] = ()


class Diagonal(NamedTuple):
    """A series (top / bottom)^(1/root) in the named variables, and each index's block of them."""

    ratio: Ratio
    variables: tuple[str, ...]
    directions: tuple[tuple[int, ...], ...]
    root: int = 1


class Subsequence(NamedTuple):
    """weight · a(step·n + shift)."""

    weight: int
    form: Form
    step: int
    shift: int


def box(side: int, arity: int, first: int = 0) -> list[Index]:
    return list(product(range(first, first + side), repeat=arity))


def shown(index: Index) -> str:
    return f"a({', '.join(map(decimal, index))})"


class Form(ABC):
    arity = 1
    dimension = 32  # the cost of an index grows at most as this power of it
    unit_time = 0.2  # nanoseconds, about, for one unit of that cost
    first = 0  # the formula holds from here on
    diagonal: Diagonal | None = None
    summation: Callable[[Sequence[Index]], list[Rational]] | None = None  # a quicker way to some exact terms
    depth = 1  # that way takes about this power of n summands for a term
    recurrent: Any = None  # its recurrences, once `forms.recurrent.of` has been asked for them
    time_lost = 0.0  # nanoseconds, about, that they would have saved so far
    subsequences: Sequence[Subsequence] = ()  # if it is their sum, its scheme comes from theirs
    is_rational = False  # if so, `exact` reaches far terms sooner than a recurrence does

    @abstractmethod
    def exact(self, indices: Sequence[Index]) -> list[Rational]:
        """The terms as rational numbers."""

    @abstractmethod
    def presentation(self, p: int) -> Presentation: ...

    @abstractmethod
    def cost(self, index: Index) -> int:
        """Roughly the products that `direct` takes to reach an index."""

    def direct(self, indices: Sequence[Index], p: int, alpha: int) -> list[int]:
        """The terms mod p^α, without a scheme."""
        values = self.exact(indices)
        self.check_integral(p, indices, values)
        return [residue(value, p**alpha) for value in values]

    def prefers_direct(self, index: Index, count: int, p: int, alpha: int) -> bool:
        """Whether `direct` is likely to reach `count` terms up to an index sooner than a scheme would."""
        return max(index) <= max(8, p * alpha)

    def affordable(self, most: int, work: int = _SAMPLE_WORK) -> int:
        """How many terms along each index, up to `most`, are cheap to expand."""
        side = most
        while side > 2 and (cost := self.cost((side - 1,) * self.arity)) > work:
            side = max(2, min(side * 2 // 3, int(side * (work / cost) ** (1 / self.dimension))))
        return side

    def check_indices(self) -> list[Index]:
        """Where a new scheme is compared with `direct`."""
        return box(self.affordable(max(2, round(32 ** (1 / self.arity))), _CHECK_WORK), self.arity)

    def check_defined(self, rows: Any) -> None:
        """Refuse an array of indices that has one before the formula's start."""
        if self.first and len(rows) and rows.min() < self.first:
            raise InputError(f"the formula holds only from n = {self.first} on")

    def check_integral(self, p: int, indices: Sequence[Index], values: Sequence[Rational]) -> None:
        for index, value in zip(indices, values):
            if value.denominator % p == 0:
                raise NotIntegral(
                    f"{shown(index)} = {shorten(decimal(value), 60)} is not {p}-integral: it has {p} in its "
                    f"denominator, so the sequence has no reduction mod a power of {p}"
                )

    def find_non_integral(self, p: int) -> None:
        """Raise if one of the first terms has p in its denominator."""
        with suppress(LimitExceeded):
            for most in (32, 256, 2500):
                side = self.affordable(round(most ** (1 / self.arity)))
                if indices := box(side - self.first, self.arity, self.first):
                    self.check_integral(p, indices, self.exact(indices))


class ExtractionForm(Form):
    unit_time = expansion.PRODUCT_TIME

    def __init__(self, parts: Sequence[Extraction]) -> None:
        self.parts = parts
        self.arity = len(parts[0].directions)
        self.dimension = max(len(part.origin) for part in parts)

    def exact(self, indices: Sequence[Index]) -> list[Rational]:
        if self.summation:
            return self.summation(indices)
        return [rational(sum(values)) for values in zip(*(expansion.exact(part, indices) for part in self.parts))]

    def cost(self, index: Index) -> int:
        return sum(expansion.cost(part, index) for part in self.parts)

    def presentation(self, p: int) -> Presentation:
        if not all(part.expands_at(p) for part in self.parts):
            self.find_non_integral(p)
            raise Unsupported(
                f"the constant term of the denominator is divisible by {p}, so the series has no expansion "
                f"mod {p}: rescale the variables, or give another formula for the sequence"
            )
        return Presentation(self.parts)

    def direct(self, indices: Sequence[Index], p: int, alpha: int) -> list[int]:
        q = p**alpha
        modular = q < WORD_LIMIT and all(
            part.expands_at(p) and not valuation(part.scale.denominator, p) for part in self.parts
        )
        last = tuple(map(max, zip(*indices)))
        if not modular or (self.summation and self.cost(last) > 20_000 * len(indices) * sum(last)):
            return super().direct(indices, p, alpha)
        values = [0] * len(indices)
        for part in self.parts:
            scale = residue(part.scale, q)
            values = [(v + scale * c) % q for v, c in zip(values, expansion.residues(part, indices, p, alpha))]
        return values

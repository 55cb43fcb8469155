"""A Definition: what a formula means, as an immutable value with no free names.

It prints as the "read as" line, and that line reads back to an equal Definition.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from christol.definitions.expressions import Expr, add, mul, num, power, sym
from christol.support.about import suggest_indices
from christol.support.integers import Rational, decimal

Blocks = tuple[tuple[str, ...], ...]  # the variables that each index counts


@dataclass(frozen=True)
class Helper:
    """A series that the text names: name(variables) is `right`, or with `left` a root of left = right."""

    name: str
    variables: tuple[str, ...]
    right: Expr
    left: Expr | None = None

    def __str__(self) -> str:
        head = f"{self.name}({', '.join(self.variables)})"
        return f"{head} = {self.right}" if self.left is None else f"{head} satisfies {self.left} = {self.right}"


@dataclass(frozen=True)
class Known:
    """A series of the catalog, whose terms are integers."""

    name: str
    definition: Definition


@dataclass(frozen=True, kw_only=True)
class Definition(ABC):
    indices: tuple[str, ...] = ("n",)
    helpers: tuple[Helper | Known, ...] = ()
    start: tuple[Rational, ...] = ()  # the first terms, where they tell one root from the others
    first: int = 0  # the formula holds where every index is at least this
    exceptions: tuple[Rational, ...] = ()  # the terms just before that, which the text lists

    @abstractmethod
    def formula(self) -> str: ...

    def __str__(self) -> str:
        text = self.formula() + f" for {', '.join(f'{n} >= {self.first}' for n in self.indices)}" * bool(self.first)
        if named := [str(helper) for helper in self.helpers if isinstance(helper, Helper)]:
            text += f", where {', and '.join(named)}"
        for n, value in enumerate(self.exceptions, self.first - len(self.exceptions)):
            text += f", a({n}) = {decimal(value)}"
        return text + (f", starting {', '.join(map(decimal, self.start))}, ..." if self.start else "")

    def _check_closed(self, parts: Sequence[Expr], variables: Collection[str]) -> None:
        scopes = [(part, variables) for part in parts]
        for h in self.helpers:
            if isinstance(h, Helper):
                scopes += [(part, (*h.variables, h.name)) for part in (h.right, h.left) if part]
        names = {helper.name for helper in self.helpers}
        for part, scope in scopes:
            loose = part.symbols().difference(scope) | {e.name for e in part.walk() if e.kind == "apply"} - names
            if loose:
                raise ValueError(f"{min(loose)} is free in {part}")

    @property
    def _term(self) -> str:
        return f"a({', '.join(self.indices)})"


@dataclass(frozen=True, kw_only=True)
class _GeneratingFunction(Definition):
    name: str
    variables: tuple[str, ...]
    blocks: Blocks = ()  # none, while the order of the indices is left to the series

    def _stated(self, right: Expr, left: Expr | None = None) -> str:
        looks_like_terms = self.name == "a" or "n" in self.variables or suggest_indices(self.variables)
        text = "G.f.: " * looks_like_terms + str(Helper(self.name, self.variables, right, left))
        counted = {x: n for block, n in zip(self.blocks, self.indices) for x in block}
        powers = "*".join(f"{x}^{n}" for x, n in counted.items())
        return f"{text}; {self._term} is the coefficient of {powers}" if len(counted) > 1 else text


@dataclass(frozen=True, kw_only=True)
class Series(_GeneratingFunction):
    """The coefficients of a closed form."""

    body: Expr

    def __post_init__(self) -> None:
        self._check_closed([self.body], self.variables)

    def formula(self) -> str:
        return self._stated(self.body)


@dataclass(frozen=True, kw_only=True)
class Equation(_GeneratingFunction):
    """The coefficients of a power series `name` for which left = right."""

    left: Expr
    right: Expr

    def __post_init__(self) -> None:
        self._check_closed([self.left, self.right], (*self.variables, self.name))

    def formula(self) -> str:
        return self._stated(self.right, self.left)


@dataclass(frozen=True, kw_only=True)
class Coefficient(Definition):
    """One coefficient of a series that may depend on the indices: a diagonal, a constant term or [x^n] A^n."""

    variables: tuple[str, ...]
    exponents: tuple[tuple[int, ...], ...]  # of each variable: its slope in each index, then a constant
    body: Expr

    def __post_init__(self) -> None:
        self._check_closed([self.body], (*self.variables, *self.indices))

    @property
    def is_diagonal(self) -> bool:
        """Whether the series is fixed, each variable counts one index, and each index some variable."""
        rows = self.exponents
        plain = all(min(row) >= 0 and sum(row) == 1 and not row[-1] for row in rows)
        return plain and all(map(any, list(zip(*rows))[:-1])) and self.body.symbols().isdisjoint(self.indices)

    def formula(self) -> str:
        if not any(map(any, self.exponents)) and self.body.symbols().issuperset(self.variables):
            return f"{self._term} = the constant term of {self.body}"
        lines = (
            add(*(mul(num(c), n) for c, n in zip(row, (*map(sym, self.indices), num(1))) if c))
            for row in self.exponents
        )
        monomial = mul(*(power(sym(x), line) for x, line in zip(self.variables, lines)))
        if self.is_diagonal or not monomial.symbols() & set(self.indices):
            return f"{self._term} is the coefficient of {monomial} in {self.body}"
        grouped = self.body.kind == "add" or str(self.body).startswith("-")
        return f"{self._term} = [{monomial}] {f'({self.body})' if grouped else self.body}"


@dataclass(frozen=True, kw_only=True)
class Sum(Definition):
    """A formula for the terms, in sums, binomials, factorials, powers and polynomials."""

    body: Expr

    def __post_init__(self) -> None:
        self._check_closed([self.body], self.indices)

    def formula(self) -> str:
        return f"{self._term} = {self.body}"

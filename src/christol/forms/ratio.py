"""Rational functions over Z in lowest terms, and the evaluation of an expression to one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial, reduce
from math import comb, log2, prod
from operator import add, mul
from typing import Any

from flint import fmpq_mpoly_ctx, fmpz_mpoly_ctx, nmod_mpoly_ctx

from christol.definitions.constants import check_bits, constant, whole_exponent
from christol.definitions.expressions import Expr
from christol.engine.extraction import Extraction, Laurent, extraction
from christol.engine.polyhedra import Vector, unit
from christol.errors import InputError, LimitExceeded, Unsupported, shorten
from christol.forms import stoppable
from christol.support import budget
from christol.support.integers import Rational
from christol.support.rehearsal import rehearsed

Polynomial = Any  # an fmpz_mpoly

MAX_DEGREE = 10_000
MAX_VARIABLES = 12
_MAX_TERMS = 200_000
_MAX_SIZE = 2**28  # bits in all the coefficients of one polynomial
_FACTOR_DEGREE = 100
_LONG_CALL = 10**6  # a measure of work, from which one call into FLINT may outlast a time limit


def ring(count: int) -> Any:
    return fmpz_mpoly_ctx.get(("v", count), "lex")


def _check_size(degrees: Sequence[int], terms: int, bits: float) -> None:
    if max(degrees, default=0) > MAX_DEGREE:
        raise LimitExceeded(f"a polynomial may have degree at most {MAX_DEGREE:,} in each variable")
    terms = min(terms, prod(int(d) + 1 for d in degrees))
    if terms > _MAX_TERMS or terms * bits > _MAX_SIZE:
        raise LimitExceeded(f"a polynomial may have at most {_MAX_TERMS:,} terms and {_MAX_SIZE >> 23} MiB of digits")


def _bits(a: Polynomial) -> float:
    return log2(int(sum(map(abs, a.coeffs()))) or 1)


def times(a: Polynomial, b: Polynomial) -> Polynomial:
    if len(a) * len(b) > 400 or a.total_degree() + b.total_degree() > 100:
        _check_size(list(map(add, a.degrees(), b.degrees())), len(a) * len(b), _bits(a) + _bits(b))
        budget.tick("terms of a product", len(a) * len(b))
    return a * b


def _gcd(a: Polynomial, b: Polynomial) -> Polynomial:
    if len(a) * len(b) < _LONG_CALL:
        return a.gcd(b)
    return stoppable.polynomial(lambda: a.gcd(b), a.context(), "common factors")


def resultant(a: Polynomial, b: Polynomial, variable: int) -> Polynomial:
    if len(a) * len(b) * (a.degrees()[variable] + b.degrees()[variable]) ** 3 < _LONG_CALL:
        return a.resultant(b, variable)
    return stoppable.polynomial(lambda: a.resultant(b, variable), a.context(), "resultants")


def raised(a: Polynomial, exponent: int) -> Polynomial:
    if exponent == 1:
        return a
    if a.is_constant() and abs(a.leading_coefficient()) <= 1:
        return a ** (exponent and 2 - exponent % 2)
    if exponent > 1:
        _check_size([d * exponent for d in a.degrees()], 1, 0)
        check_bits(min(exponent, _MAX_SIZE) * _bits(a), "a power")
        _check_size([d * exponent for d in a.degrees()], comb(len(a) + exponent - 1, exponent), exponent * _bits(a))
    return a**exponent


def by_powers(a: Polynomial, variable: int) -> list[Polynomial]:
    """The coefficients of a polynomial in one of its variables, from the constant one up."""
    parts: list[dict[Any, Any]] = [{} for _ in range(max(0, a.degrees()[variable]) + 1)]
    for exponent, c in a.terms():
        parts[exponent[variable]][(*exponent[:variable], 0, *exponent[variable + 1 :])] = c
    return [a.context().from_dict(part) for part in parts]


def substituted(a: Polynomial, variable: int, top: Polynomial, bottom: Polynomial) -> Polynomial:
    """a with top / bottom for one variable, times bottom to the degree of a."""
    total, scale = 0 * a, 0 * a + 1
    for c in reversed(by_powers(a, variable)):
        total, scale = times(total, top) + times(c, scale), times(scale, bottom)
    return total


class Ratio:
    __slots__ = ("bottom", "top")

    def __init__(self, top: Polynomial, bottom: Polynomial | None = None) -> None:
        if bottom is None:
            bottom = top.context().constant(1)
        elif bottom.is_zero():
            raise InputError("the formula divides by zero")
        elif not bottom.is_one():
            common = _gcd(top, bottom) * (1 if bottom.leading_coefficient() > 0 else -1)
            top, bottom = top / common, bottom / common
        self.top, self.bottom = top, bottom

    @staticmethod
    def number(value: Rational, context: Any) -> Ratio:
        top = context.constant(value.numerator)
        return Ratio(top) if value.denominator == 1 else Ratio(top, context.constant(value.denominator))

    def __add__(self, other: Ratio) -> Ratio:
        if self.bottom == other.bottom:
            return Ratio(self.top + other.top, self.bottom)
        top = times(self.top, other.bottom) + times(other.top, self.bottom)
        return Ratio(top, times(self.bottom, other.bottom))

    def __neg__(self) -> Ratio:
        return Ratio(-self.top, self.bottom)

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio) -> Ratio:
        return Ratio(times(self.top, other.top), times(self.bottom, other.bottom))

    def __truediv__(self, other: Ratio) -> Ratio:
        return self * other**-1

    def __pow__(self, exponent: int) -> Ratio:
        top, bottom = (self.top, self.bottom) if exponent >= 0 else (self.bottom, self.top)
        return Ratio(raised(top, abs(exponent)), raised(bottom, abs(exponent)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ratio) and self.top == other.top and self.bottom == other.bottom

    def uses(self, variable: int) -> bool:
        return bool(self.top.degrees()[variable] > 0 or self.bottom.degrees()[variable] > 0)

    def derivative(self, variable: int) -> Ratio:
        top = times(self.top.derivative(variable), self.bottom) - times(self.top, self.bottom.derivative(variable))
        return Ratio(top, times(self.bottom, self.bottom))

    def at(self, variable: int, value: Ratio) -> Ratio:
        top, bottom = (substituted(a, variable, value.top, value.bottom) for a in (self.top, self.bottom))
        excess = max(0, self.bottom.degrees()[variable]) - max(0, self.top.degrees()[variable])
        return Ratio(top, bottom) * Ratio(value.bottom) ** int(excess)


def laurent(a: Polynomial, count: int | None = None) -> Laurent:
    return {tuple(map(int, exponent[:count])): int(c) for exponent, c in a.terms()}


def in_x_and_y(a: Polynomial) -> Polynomial:
    """A polynomial in the first two variables of its ring, as one in x and y."""
    return fmpz_mpoly_ctx.get(("x", "y"), "lex").from_dict(laurent(a, 2))


def modular(a: Polynomial, modulus: int) -> Any:
    """The polynomial as an nmod_mpoly. FLINT would keep a term that reduces to 0, and later abort on it."""
    context = nmod_mpoly_ctx.get(a.context().names(), modulus, "lex")
    return context.from_dict({e: r for e, c in a.terms() if (r := int(c) % modulus)})


def _irreducible(a: Polynomial) -> Any:
    with suppress(OverflowError):  # python-flint's, as it sorts large factors over Z. Over Q it does not
        return a.factor()
    content, factors = fmpq_mpoly_ctx.get(a.context().names(), "lex").from_dict(a.to_dict()).factor()
    whole = (({e: c.numerator for e, c in factor.terms()}, power) for factor, power in factors)
    return content.numerator, [(a.context().from_dict(terms), power) for terms, power in whole]


def factorisation(a: Polynomial, is_complete: bool = True) -> Any:
    """As FLINT gives it: into irreducible factors, or else squarefree ones."""
    work = partial(_irreducible, a) if is_complete else a.factor_squarefree
    return work() if len(a) ** 3 < _LONG_CALL else rehearsed(work, "factors")


def factored(a: Polynomial) -> list[tuple[Polynomial, int]]:
    """The content and the factors, which are only squarefree where the degree is high."""
    content, factors = factorisation(a, a.total_degree() <= _FACTOR_DEGREE)
    return [(a.context().constant(content), 1), *((factor, int(power)) for factor, power in factors)]


def extraction_of(ratio: Ratio, directions: Iterable[Vector], count: int | None = None) -> Extraction:
    factors = [(laurent(q, count), power) for q, power in factored(ratio.bottom)]
    return extraction(laurent(ratio.top, count), factors, directions)


def evaluated(node: Expr, context: Any, leaf: Callable[[Expr], Ratio]) -> Ratio:
    """Arithmetic is done here. Variables and all else go to `leaf`."""
    if node.kind == "num":
        return Ratio.number(node.value, context)
    if node.kind in ("add", "mul"):
        return reduce(add if node.kind == "add" else mul, (evaluated(arg, context, leaf) for arg in node.args))
    if (exponent := whole_exponent(node)) is not None:
        return evaluated(node.args[0], context, leaf) ** exponent
    if node.kind == "call" and (value := constant(node)) is not None:
        return Ratio.number(value, context)
    return leaf(node)


class NotRational(Unsupported):
    """The expression has a root or a named series in it."""


def rational_function(node: Expr, variables: Sequence[str], context: Any, first: int = 0) -> Ratio:
    """The value of an expression, in which `variables` are the context's generators from `first` on."""

    def leaf(other: Expr) -> Ratio:
        if other.kind == "sym" and other.name in variables:
            return Ratio(context.gen(first + variables.index(other.name)))
        raise NotRational(str(unusable(other)))

    return evaluated(node, context, leaf)


def unusable(node: Expr) -> Unsupported:
    """Why a piece of a formula cannot be part of an algebraic series."""
    text = shorten(str(node))
    if node.kind == "pow" and constant(node.args[1]) is None:
        return Unsupported(f"the exponent in {text} is not a rational number, so this is not algebraic")
    return Unsupported(f"{text} cannot be used in a rational or algebraic function")


def affine(node: Expr, indices: Sequence[str]) -> list[Fraction]:
    """The slope in each index, then the constant."""
    try:
        ratio = rational_function(node, indices, ring(len(indices)))
    except NotRational:
        ratio = None
    if ratio is None or not ratio.bottom.is_constant() or ratio.top.total_degree() > 1:
        raise Unsupported(f"the exponent {shorten(str(node))} is not linear in {', '.join(indices)}")
    places = [*(unit(i, len(indices)) for i in range(len(indices))), (0,) * len(indices)]
    return [Fraction(int(ratio.top[e]), int(ratio.bottom.leading_coefficient())) for e in places]


def check_variables(names: Sequence[str]) -> None:
    if len(names) > MAX_VARIABLES:
        raise LimitExceeded(f"a formula may have at most {MAX_VARIABLES} variables, and this has {len(names)}")

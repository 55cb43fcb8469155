"""Digits, valuations and factors of integers of any size."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import fmpz

from christol.errors import InputError, LimitExceeded, shorten

Rational = int | Fraction
WORD_LIMIT = 2**62  # the native core works below this modulus


def integer(value: Any, what: str, least: int | None = None) -> int:
    """An int from any whole number, such as NumPy's, SymPy's or Sage's."""
    try:
        number = operator.index(value)
    except TypeError:
        raise InputError(f"{what} must be a whole number, not {shorten(repr(value))}") from None
    if least is not None and number < least:
        raise InputError(f"{what} must be at least {least}, not {shorten(decimal(number))}")
    return number


def prime(value: Any) -> int:
    p = integer(value, "p", 2)
    if prime_powers(p) != ((p, 1),):
        raise InputError(f"p must be a prime, and {shorten(decimal(p))} is none")
    return p


def decimal(value: Rational) -> str:
    """As `str`, but without Python's limit of 4,300 digits."""
    top = str(fmpz(value.numerator))
    return top if value.denominator == 1 else f"{top}/{fmpz(value.denominator)}"


def from_decimal(text: str) -> int:
    """The digits may be those of any script."""
    plain = text if text.isascii() else "".join(str(int(c)) if c.isdecimal() else c for c in text)
    return int(fmpz(plain.lstrip("+")))


def rational(value: Any) -> Rational:
    """An int or a Fraction from FLINT's or Python's rational."""
    top, bottom = int(value.numerator), int(value.denominator)
    return top if bottom == 1 else Fraction(top, bottom)


def valuation(n: int, p: int) -> int:
    """The exponent of p in a non-zero integer."""
    count = 0
    while n % p == 0:
        step, power = 1, p
        while n % (power * power) == 0:
            step, power = 2 * step, power * power
        n //= power
        count += step
    return count


def residue(value: Rational, modulus: int) -> int:
    """A rational number whose denominator is prime to the modulus, reduced."""
    return value.numerator * pow(value.denominator, -1, modulus) % modulus


def digits(n: int, base: int) -> list[int]:
    """The digits of n, least significant first. 0 has none.

    >>> digits(11, 3), digits(0, 3)
    ([2, 0, 1], [])
    """
    if n.bit_length() > max(2048, 4 * base.bit_length()):
        half = n.bit_length() // (2 * base.bit_length())
        high, low = divmod(fmpz(n), fmpz(base) ** half)
        start = digits(int(low), base)
        return start + [0] * (half - len(start)) + digits(int(high), base)
    found = []
    while n:
        n, digit = divmod(n, base)
        found.append(digit)
    return found


def from_digits(most_significant_first: Iterable[int], base: int) -> int:
    n = 0
    for digit in most_significant_first:
        n = n * base + digit
    return n


def word(indices: Sequence[int], base: int) -> list[int]:
    """The letters of a tuple of indices, least significant first.

    A letter is the tuple of digits in one place, read as a number with the first index on top.
    """
    columns = [digits(n, base) for n in indices]
    if len(columns) == 1:
        return columns[0]
    length = max(map(len, columns))
    return [from_digits(place, base) for place in zip(*(c + [0] * (length - len(c)) for c in columns))]


def letter_digits(letter: int, base: int, arity: int) -> tuple[int, ...]:
    return tuple(letter // base**j % base for j in reversed(range(arity)))


@lru_cache(maxsize=256)
def prime_powers(modulus: int) -> tuple[tuple[int, int], ...]:
    """The pairs (p, α) of a modulus, refusing one that is hard to factor.

    >>> prime_powers(360)
    ((2, 3), (3, 2), (5, 1))
    """
    if modulus.bit_length() > 20_000:
        raise LimitExceeded("a modulus may have at most 20,000 bits")
    found: dict[int, int] = {}
    pending = fmpz(modulus).factor() if modulus < 2**64 else fmpz(modulus).factor_smooth(24, 0)
    while pending:
        factor, power = pending.pop()
        if factor.bit_length() <= 512 and factor.is_prime():
            found[int(factor)] = found.get(int(factor), 0) + power
        elif factor.bit_length() <= 140:
            pending += [(p, e * power) for p, e in factor.factor()]
        elif factor.is_perfect_power():
            k = next(k for k in range(2, factor.bit_length()) if factor.root(k) ** k == factor)
            pending.append((factor.root(k), k * power))
        else:
            raise LimitExceeded(f"the modulus has a factor of {len(str(factor))} digits that is too hard to split")
    return tuple(sorted(found.items()))


def chinese_remainder(parts: Iterable[tuple[int, Sequence[int]]], count: int) -> list[int]:
    """The `count` values with the given residues mod coprime moduli."""
    values, modulus = [0] * count, 1
    for q, residues in parts:
        inverse = pow(modulus, -1, q)
        values = [v + modulus * ((r - v) * inverse % q) for v, r in zip(values, residues, strict=True)]
        modulus *= q
    return values


def primes_between(low: int, high: int) -> list[int]:
    return [n for n in range(max(low, 2), high + 1) if fmpz(n).is_prime()]

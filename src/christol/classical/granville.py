"""Binomial coefficients mod m.

By Kummer's theorem, p divides C(n, k) once for each carry in k + (n - k). The rest is a quotient of
products F(x) of the numbers up to x that p does not divide (Granville, "Arithmetic properties of
binomial coefficients", Theorem 1). For many queries F is tabulated. For a large modulus it is built
from polynomials instead: a block of p numbers from t on is a polynomial in t, of which t^e ≡ 0.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import zip_longest
from math import prod
from typing import Any

import numpy as np
from flint import fmpz, fmpz_mod_poly_ctx
from numpy.typing import NDArray

from christol.errors import InputError, LimitExceeded
from christol.support import budget, native
from christol.support.integers import WORD_LIMIT, chinese_remainder, digits, integer, prime_powers

MAX_PRODUCTS = 10**10  # of machine words, for one binomial
_IN_PYTHON = 300  # what one product costs there, in those
_EXACT_BITS = 2**18


def _check(work: float, p: int) -> None:
    if work > MAX_PRODUCTS:
        raise LimitExceeded(
            f"this binomial is too costly mod a power of {p}: the prime or its power is too large for the digits given"
        )


def _range_product(first: int, last: int, p: int, e: int) -> int:
    """The product of a range of numbers below p^e."""
    if first > last:
        return 1
    if (q := p**e) < WORD_LIMIT:
        return native.range_product((p, e), first, last, budget.native())
    total = 1
    for start in range(first, last + 1, 256):
        budget.tick("factors", start - first, last - first)
        total = total * int(fmpz(start).rising(min(256, last + 1 - start)) % q) % q
    return total


def _by_lucas(n: int, k: int, p: int) -> int:
    pairs = [(a, min(b, a - b)) for a, b in zip_longest(digits(n, p), digits(k, p), fillvalue=0)]
    _check(2 * sum(b for _, b in pairs) * (1 if p < WORD_LIMIT else _IN_PYTHON), p)
    total = 1
    for a, b in pairs:
        total = total * _range_product(a - b + 1, a, p, 1) * pow(_range_product(1, b, p, 1), -1, p) % p
    return total


def _whole_blocks(p: int, e: int) -> Callable[[int], int]:
    """The function m -> F(m·p) mod p^e, for m·p below p^e."""
    q = p**e
    if p >= 5 and e <= 3:  # by Wolstenholme's theorem all blocks agree
        block = _range_product(1, p - 1, p, e)
        return lambda m: pow(block, m, q)
    ring = fmpz_mod_poly_ctx(q)
    doubled = [ring(1)]  # doubled[j](t) is the product over 2^j blocks from t on
    for i in range(1, p):
        doubled[0] = doubled[0].mul_low(ring([i, 1]), e)
        budget.tick("factors", i, p)
    while p << len(doubled) < q:
        doubled.append(doubled[-1].mul_low(doubled[-1].compose(ring([p << len(doubled) - 1, 1])), e))
        budget.tick("blocks of factors", len(doubled), q.bit_length())
    return lambda m: int(prod(doubled[j](p * (m >> j + 1 << j + 1)) for j in range(m.bit_length()) if m >> j & 1)) % q


def _by_factorials(n: int, k: int, p: int, e: int) -> int:
    """C(n, k) without its factors p, mod p^e."""
    q, length = p**e, len(digits(n, p))
    size = (q.bit_length() // 64 + 1) ** 1.6
    blocks = 0 if p >= 5 and e <= 3 else 10 * _IN_PYTHON * (p + (length + e) * q.bit_length() * (1 + e * size / 50))
    _check(min(p, 2**62) * (3 * length + 1) * (1 if q < WORD_LIMIT else _IN_PYTHON) + blocks, p)
    whole, sign = _whole_blocks(p, e), 1 if p == 2 and e >= 3 else -1

    def free_of_p(x: int) -> int:
        total = 1
        while x:
            turns, r = divmod(x, q)
            total = total * sign ** (turns % 2) * whole(r // p) * _range_product(r - r % p + 1, r, p, e) % q
            budget.tick("digits", x.bit_length())
            x //= p
        return total

    return free_of_p(n) * pow(free_of_p(k) * free_of_p(n - k), -1, q) % q


def _mod_prime_power(n: int, k: int, p: int, alpha: int) -> int:
    carries = (sum(digits(k, p)) + sum(digits(n - k, p)) - sum(digits(n, p))) // (p - 1)
    if (e := alpha - carries) <= 0:
        return 0
    if e == 1 and not carries:
        return _by_lucas(n, k, p)
    if n < 2**64 and p**alpha <= 2**16:
        return int(_tabulated(np.array([n], np.uint64), np.array([k], np.uint64), p, alpha)[0])
    return p**carries * _by_factorials(n, k, p, e)


def _tabulated(n: NDArray[np.uint64], k: NDArray[np.uint64], p: int, alpha: int) -> NDArray[np.int64]:
    return native.binomials((p, alpha), n, k, budget.native())


def _one(n: int, k: int, modulus: int) -> int:
    if k < 0 or 0 <= n < k or modulus == 1:
        return 0
    if n < 0:
        return (-1) ** (k % 2) * _one(k - n - 1, k, modulus) % modulus
    k = min(k, n - k)
    if k * n.bit_length() <= _EXACT_BITS:
        return int(fmpz(n - k + 1).rising(k) // fmpz.fac_ui(k) % modulus)
    parts = [(p**alpha, [_mod_prime_power(n, k, p, alpha)]) for p, alpha in prime_powers(modulus)]
    return chinese_remainder(parts, 1)[0]


def _many(n: NDArray[Any], k: NDArray[Any], modulus: int) -> NDArray[Any]:
    small = modulus < 2**31 and object not in (n.dtype, k.dtype) and len(n) > 8
    if not small or max(p**alpha for p, alpha in prime_powers(modulus) or [(1, 1)]) > 2**16 * len(n):
        return np.array([_one(a, b, modulus) for a, b in zip(n.tolist(), k.tolist())], object)
    top = np.where(n < 0, k - n - 1, n)
    zero = (k < 0) | (k > top)
    pair = [np.where(zero, 0, x).astype(np.uint64) for x in (top, k)]
    total = np.zeros(len(n), np.int64)
    for p, alpha in prime_powers(modulus):
        rest = modulus // p**alpha
        total = (total + rest * pow(rest, -1, p**alpha) * _tabulated(pair[0], pair[1], p, alpha)) % modulus
    return np.where(zero, 0, np.where((n < 0) & (k % 2 == 1), -total % modulus, total))


def _array(values: Any, what: str) -> NDArray[Any]:
    """As 64-bit integers where there is room to spare, and else as Python's."""
    array = values if isinstance(values, np.ndarray) else np.array(values, object)
    if array.dtype.kind not in "iu":
        array = np.array([integer(x, what) for x in array.ravel().tolist()], object).reshape(array.shape)
    fits = not array.size or max(int(array.max()), -int(array.min())) < WORD_LIMIT
    return array.astype(np.int64 if fits else object)


def binomial(n: Any, k: Any, mod: Any) -> Any:
    """C(n, k) mod any modulus. Given lists or arrays, it returns an array, as NumPy would.

    It is 0 for k < 0 and for 0 ≤ n < k, and (-1)^k·C(k - n - 1, k) for n < 0 ≤ k.

    >>> binomial(10**9, 1000, 142857), binomial(10**50, 10**25, 2**46)
    (51948, 35184372088832)
    >>> binomial(5, range(6), 9).tolist()
    [1, 5, 1, 1, 5, 1]
    """
    if not any(isinstance(x, list | tuple | range | np.ndarray) for x in (n, k, mod)):
        return _one(integer(n, "n"), integer(k, "k"), integer(mod, "the modulus", 1))
    try:
        tops, bottoms, moduli = np.broadcast_arrays(_array(n, "n"), _array(k, "k"), given := _array(mod, "the modulus"))
    except ValueError:
        raise InputError("the shapes of n, k and the modulus do not fit each other") from None
    found = np.zeros(tops.size, given.dtype)
    order = np.argsort(moduli.ravel(), kind="stable")
    for group in np.split(order, np.flatnonzero(np.diff(moduli.ravel()[order])) + 1) if tops.size else ():
        modulus = integer(moduli.flat[group[0]], "the modulus", 1)
        found[group] = _many(tops.flat[group], bottoms.flat[group], modulus)
    return found.reshape(tops.shape)

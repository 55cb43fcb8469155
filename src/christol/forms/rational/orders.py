"""Orders of polynomials, as their prime factors.

Modulo an irreducible polynomial of degree k over F_p, other than x, the order of x divides
p^k - 1 = Π Φ_j(p), over the divisors j of k. Only the primes that the order has need be found.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from functools import lru_cache
from math import prod

from flint import fmpz, fmpz_poly, nmod_poly

from christol.errors import LimitExceeded
from christol.forms.rational.residues import Modular, power
from christol.support import budget
from christol.support.integers import valuation

Factored = Counter[int]  # the exponent of each prime, so that + is a product and | a least common multiple

_SMALL_PRIMES = 2**16
# In bits. Each keeps one call into FLINT to a few seconds.
_MAX_PRIME = 1024
_MAX_SIEVED = 200
_BY_CURVES = 48


def product(factors: Factored) -> int:
    return prod(r**e for r, e in factors.items())


def order(y: Modular, modulus: Modular, multiple: Factored, is_trivial: Callable[[Modular], bool]) -> Factored:
    """The least e for which y^e is trivial, given a multiple of it. Each half of the primes is found alone."""
    budget.tick("primes of the period", len(multiple))
    if is_trivial(y):
        return Counter()
    if len(multiple) == 1:
        ((r, e),) = multiple.items()
        return Counter({r: 1}) + order(power(y, r, modulus), modulus, Counter({r: e - 1}), is_trivial)
    left = Counter(dict(list(multiple.items())[::2]))
    right = multiple - left
    in_left = order(power(y, product(right), modulus), modulus, left, is_trivial)
    return in_left + order(power(y, product(in_left), modulus), modulus, right, is_trivial)


@lru_cache(maxsize=256)
def _small_primes(n: int) -> tuple[int, ...]:
    return tuple(int(r) for r, _ in fmpz.primorial_ui(_SMALL_PRIMES).gcd(n).factor())


@lru_cache(maxsize=256)
def _primes_in_reach(n: int) -> tuple[int, ...]:
    """Proved primes that divide n: all of them, unless n is hard to factor."""
    for r in _small_primes(n):
        n //= r ** valuation(n, r)
    found, pending = [], [fmpz(n)] if 1 < n < 2**_MAX_PRIME else []
    while pending:
        budget.tick("bits to factor", (rest := pending.pop()).bit_length())
        if rest.is_prime():
            found.append(int(rest))
        else:
            parts = rest.factor() if rest.bit_length() <= _MAX_SIEVED else rest.factor_smooth(_BY_CURVES, 0)
            pending += [part for part, _ in parts if part < rest]
    return tuple(found)


def _primes_by_effort(p: int, k: int) -> Iterator[tuple[int, ...]]:
    """Batches of primes that divide p^k - 1, the cheap ones first."""
    yield _small_primes(p**k - 1)
    yield from map(_primes_in_reach, sorted(int(fmpz_poly.cyclotomic(j)(p)) for j in range(1, k + 1) if k % j == 0))


def order_of_x(f: Modular) -> Factored:
    """Modulo a monic irreducible polynomial other than x."""
    p, k = f.modulus(), f.degree()
    x, group = nmod_poly([0, 1], p) % f, p**k - 1
    y, multiple = x, Counter[int]()
    for primes in _primes_by_effort(p, k):
        new = Counter({r: valuation(group, r) for r in primes if r not in multiple})
        y, multiple = power(y, product(new), f), multiple + new
        if y.is_one():
            return order(x, f, multiple, nmod_poly.is_one)
    raise LimitExceeded(f"the period needs the prime factors of {p}^{k} - 1, and they are too hard to find")

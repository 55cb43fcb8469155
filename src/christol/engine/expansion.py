"""Terms of an Extraction by direct expansion of its series: mod p^α, or exactly."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count
from math import prod

from flint import fmpz

from christol.engine.extraction import Extraction, Laurent, Region
from christol.engine.polyhedra import Vector, dot, heights
from christol.errors import LimitExceeded
from christol.support import budget, native
from christol.support.integers import Rational, chinese_remainder, rational

MAX_WORK = 4 * 10**12  # products in one expansion
PRODUCT_TIME = 0.03  # nanoseconds, about, for each one that `work` counts
_MAX_EXACT_WORK = 2 * 10**11
_MAX_ENTRY = 2**19
_MAX_INDEX = 2**35

NativeFactors = list[tuple[list[tuple[Vector, int]], int]]


def monic_tails(e: Extraction, powers: Sequence[int], q: int) -> tuple[NativeFactors, int]:
    """Each factor over its constant term, as its greater terms mod q; and the unit that this moves to R."""
    factors, unit = [], 1
    for (polynomial, power), raised in zip(e.factors, powers):
        inverse = pow(polynomial[e.origin], -1, q)
        factors.append(([(x, c * inverse % q) for x, c in polynomial.items() if x > e.origin and c % q], raised))
        unit = unit * pow(inverse, power, q) % q
    return factors, unit


def work(region: Region, factors: Sequence[tuple[Laurent, int]]) -> int:
    """An upper bound on the products that an expansion on the region takes."""
    rows = region.cells // (region.high[-1] - region.low[-1] + 1)
    return (region.cells + 100 * rows) * (1 + sum(len(q) * power for q, power in factors))


def check_size(e: Extraction, region: Region, cost: int, most: int, what: str) -> None:
    if cost > most:
        raise LimitExceeded(
            f"{what} needs a series in {len(e.origin)} variables on about 10^{len(str(region.cells)) - 1} "
            f"monomials, which is beyond the limit of {most:.0e} operations".replace("e+", "·10^")
        )
    vectors = [*e.forms, *e.directions, *(x for q, _ in e.factors for x in q)]
    if max(abs(c) for x in vectors for c in x) > _MAX_ENTRY or max(map(abs, region.low + region.high)) >> 35:
        raise LimitExceeded(f"{what} involves exponents that are too large")


def region_for(e: Extraction, points: Sequence[Vector]) -> Region | None:
    if not e.numerator or not points:
        return None
    highs = tuple(max(heights(form, points)) for form in e.forms)
    if (last := e.last_region.get(highs)) is None:
        last = e.region([min(heights(form, e.numerator)) for form in e.forms], highs)
        e.last_region.clear()
        e.last_region[highs] = last
    return last


def cost(extraction: Extraction, index: Sequence[int]) -> int:
    """The work of a direct expansion up to one index."""
    if max(index) > _MAX_INDEX:
        return MAX_WORK * max(index)
    e = extraction.framed
    try:
        region = region_for(e, [e.origin, e.point(index)])
    except LimitExceeded:  # an estimate refuses nothing
        budget.tick("estimates", 0)
        return MAX_WORK * max(1, *index)
    return work(region, e.factors) if region else 0


def _unscaled(e: Extraction, region: Region, points: Sequence[Vector], p: int, alpha: int) -> list[int]:
    q = p**alpha
    factors, unit = monic_tails(e, [power for _, power in e.factors], q)
    numerator = [(x, c * unit % q) for x, c in e.numerator.items()]
    return native.coefficients((p, alpha), region, factors, numerator, points, budget.native())


def residues(extraction: Extraction, indices: Sequence[Sequence[int]], p: int, alpha: int) -> list[int]:
    """The terms mod p^α, without the scale."""
    e = extraction.framed
    points = [e.point(index) for index in indices]
    if (region := region_for(e, points)) is None:
        return [0] * len(points)
    check_size(e, region, work(region, e.factors), MAX_WORK, "a direct expansion")
    return _unscaled(e, region, points, p, alpha)


def exact(extraction: Extraction, indices: Sequence[Sequence[int]]) -> list[Rational]:
    """The terms as rational numbers, from their residues mod enough primes for a proved bound.

    The sum of the forms rises by at least some g along each term of a factor Q. So 1 / Q^e counts
    only up to its terms (1 - Q)^s with s·g within the region, which bounds sizes and denominators.
    """
    e = extraction.framed
    points = [e.point(index) for index in indices]
    if (region := region_for(e, points)) is None:
        return [0] * len(points)
    what = "computing these terms exactly"
    check_size(e, region, work(region, e.factors), _MAX_EXACT_WORK, what)
    grading = [sum(column) for column in zip(*e.forms)]
    height = sum(high - low for _, low, high in region.bands)
    steps = [height // min(dot(grading, x) for x in q if any(x)) for q, _ in e.factors]
    bits = 2 + sum(map(abs, e.numerator.values())).bit_length()
    for (q, power), s in zip(e.factors, steps):
        bits += s * (sum(map(abs, q.values())) - 1).bit_length() + power * (s + 1).bit_length()
    check_size(e, region, (bits // 29 + 1) * work(region, e.factors), _MAX_EXACT_WORK, what)
    denominator = prod(q[e.origin] ** (s + power) for (q, power), s in zip(e.factors, steps))
    primes = [p for p, _ in zip(primes_for(e), range(bits // 29 + 1))]

    def cleared() -> Iterator[tuple[int, list[int]]]:
        for done, p in enumerate(primes):
            budget.tick("primes", done, len(primes))
            yield p, [c * (denominator % p) % p for c in _unscaled(e, region, points, p, 1)]

    modulus = prod(primes)
    values = chinese_remainder(cleared(), len(points))
    return [rational(e.scale * Fraction(v - modulus * (2 * v > modulus), denominator)) for v in values]


def primes_for(e: Extraction) -> Iterator[int]:
    return (p for p in count(2**30 - 1, -2) if fmpz(p).is_prime() and e.expands_at(p))

"""Section 5: Lucas' theorem for prime powers, from f = 1 / Q with Q = 1 - x₁ - x₁·x₂.

Write φ = p^α - p^(α-1). The coefficient of x₁^i·x₂^j in Q^e is (-1)^i·C(e, i)·C(i, j).
"""

from __future__ import annotations

from collections import defaultdict
from itertools import product, zip_longest
from math import comb, prod

from christol.errors import LimitExceeded
from christol.support import budget
from christol.support.integers import digits, from_digits

_MAX_WORK = 2 * 10**7


def _power(e: int, q: int) -> dict[tuple[int, int], int]:
    """Q^e mod q."""
    if e > 600:
        raise LimitExceeded(f"the paper's formula needs Q^{e:,}, which is too large: use christol.binomial")
    pairs = ((i, j) for i in range(e + 1) for j in range(i + 1))
    return {(i, j): c for i, j in pairs if (c := (-1) ** i * comb(e, i) * comb(i, j) % q)}


def lucas_sum(n: int, m: int, p: int, alpha: int) -> int:
    """The theorem's sum, over all (i_0, ..., i_l) and (j_0, ..., j_l) whose factors are not 0."""
    q, length = p**alpha, max(1, len(digits(max(n, m), p)))
    first, T = _power(p ** (alpha - 1) - 1, q), _power(q - q // p, q)
    if length > 64 or len(T) ** length > _MAX_WORK:
        raise LimitExceeded(f"the sum has {len(T)}^{length} terms: go digit by digit instead")
    total = 0
    for done, choice in enumerate(product(T, repeat=length)):
        i, j = (from_digits(places, p) for places in zip(*choice))
        total += first.get((n - i, m - j), 0) * prod(T[pair] for pair in choice)
        if done % 4096 == 0:
            budget.tick("terms", done, len(T) ** length)
    return total % q


def lucas_by_digits(n: int, m: int, p: int, alpha: int) -> int:
    """The proof's recurrence: each pair of digits maps g·f^(p^(α-1)) to Λ(g·Q^φ)·f^(p^(α-1))."""
    q = p**alpha
    g, bins = _power(p ** (alpha - 1) - 1, q), defaultdict(list)
    for (i, j), c in _power(q - q // p, q).items():
        bins[i % p, j % p].append((i, j, c))
    for n_h, m_h in zip_longest(digits(n, p), digits(m, p), fillvalue=0):
        image: dict[tuple[int, int], int] = defaultdict(int)
        for (a, b), c in g.items():
            budget.tick("terms", len(image))
            for i, j, t in bins[(n_h - a) % p, (m_h - b) % p]:
                image[(a + i) // p, (b + j) // p] += c * t
        g = {e: c % q for e, c in image.items() if c % q}
    return g.get((0, 0), 0)

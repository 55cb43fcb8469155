"""200,000 binomials mod m in one batch, beside SymPy's `binomial_mod` on a sample of them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from measuring import duration, machine, table, timed
from sympy.ntheory.residue_ntheory import binomial_mod

import christol

QUERIES, SAMPLE = 200_000, 200
MODULI = (720720, 142857, 2**19, 3**12, 997**2, 999983, 10**6)


def queries(modulus: int) -> tuple[np.ndarray, np.ndarray]:
    """Half are random. In the others k has few carries with n - k for one prime, so fewer answers are 0."""
    random = np.random.default_rng(modulus)
    n = random.integers(10**18, size=QUERIES)
    k = random.integers(n + 1)
    p = next(d for d in range(2, modulus + 1) if modulus % d == 0)
    places = [p**e for e in range(64) if p**e < 10**18]
    k[::2] = sum(random.integers(n[::2] // place % p + 1) * place for place in places)
    return n, k


def by_sympy(n: np.ndarray, k: np.ndarray, modulus: int) -> list[int]:
    return [int(binomial_mod(a, b, modulus)) for a, b in zip(n.tolist(), k.tolist())]


def rows() -> Iterator[list[object]]:
    for modulus in MODULI:
        n, k = queries(modulus)
        ours, values = timed(partial(christol.binomial, n, k, modulus), 5)
        theirs, expected = timed(partial(by_sympy, n[:SAMPLE], k[:SAMPLE], modulus))
        assert values[:SAMPLE].tolist() == expected
        rate = theirs / SAMPLE / (ours / QUERIES)
        yield [modulus, f"{np.mean(values != 0):.0%}", duration(ours), duration(theirs / SAMPLE), round(rate)]


if __name__ == "__main__":
    print(machine())
    table(["modulus", "answers not 0", "christol, all", "SymPy, each", "ratio of rates"], rows())

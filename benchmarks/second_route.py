"""Checks a survey of the Motzkin numbers mod p² by other routes. Give it the survey's JSON lines.

The catalog uses a constant term at large primes. This uses the equation, and for small witnesses the
recurrence, which shares nothing with christol.
"""

from __future__ import annotations

import json
import random
import sys
from pathlib import Path

import christol

WITNESSES, PROOFS, BY_RECURRENCE = 20, 3, 100_000


def by_recurrence(witnesses: dict[int, int]) -> None:
    before, term = 1, 1
    for n in range(2, max(witnesses.values()) + 1):
        before, term = term, ((2 * n + 1) * term + (3 * n - 3) * before) // (n + 2)
        assert all(term % p**2 == 0 for p, witness in witnesses.items() if witness == n)


def main() -> None:
    found = {record["p"]: record["witness"] for record in map(json.loads, Path(sys.argv[1]).read_text().splitlines())}
    equation, choice = christol.algebraic("x^2*y^2 + (x - 1)*y + 1"), random.Random(0)
    for p in choice.sample([p for p, n in found.items() if n is not None], WITNESSES):
        assert equation.mod(p * p).scheme()[found[p]] == 0
    for p in choice.sample([p for p, n in found.items() if n is None], PROOFS):
        assert equation.mod(p * p).witness(0) is None
    small = {p: n for p, n in found.items() if n is not None and n <= BY_RECURRENCE}
    by_recurrence(small)
    print(f"The equation confirms {WITNESSES} witnesses and {PROOFS} proofs; the recurrence, {len(small)} witnesses.")


if __name__ == "__main__":
    main()

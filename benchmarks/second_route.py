"""Checks the table of the Motzkin numbers mod p² by other routes. Give it a CSV file with the columns p and witness.

The survey works from a constant term, by recurrences, and searches by families. This works from the algebraic equation.
For a sample it uses neither recurrences nor families, and for small witnesses nothing of christol.
"""

from __future__ import annotations

import csv
import random
import sys
from collections import defaultdict

import christol
from christol.engine import scheme
from christol.objects.terms import source_of

BY_RECURRENCE = 200_000
# Between two bounds, so many witnesses and so many proofs. A plain proof above 40,000 can take over twenty minutes.
SAMPLES = ((10_000, 20_000, 4, 4), (20_000, 40_000, 2, 2), (40_000, 100_000, 1, 0))


def by_recurrence(witnesses: dict[int, int]) -> None:
    primes = defaultdict(list)
    for p, n in witnesses.items():
        primes[n].append(p)
    before, term = 1, 1
    for n in range(2, max(primes) + 1):
        before, term = term, ((2 * n + 1) * term + (3 * n - 3) * before) // (n + 2)
        assert all(term % p**2 == 0 for p in primes.get(n, ()))


def by_expansion(sequence: christol.Sequence, p: int) -> int | None:
    """The least witness. Families are for p² alone, so the zeros of p·a(n) mod p³ get the plain search."""
    s = scheme.scheme_of(source_of(sequence).form.presentation(p).parts, p, 2)
    return scheme.minimal(p, 3, 1, s.initial.tolist(), s.matrices, [p * c for c in s.final.tolist()]).least_witness(0)


def main() -> None:
    with open(sys.argv[1], encoding="utf-8") as table:
        found = {int(row["p"]): int(row["witness"]) if row["witness"] else None for row in csv.DictReader(table)}
    equation, choice = christol.algebraic("x^2*y^2 + (x - 1)*y + 1"), random.Random(0)
    witnesses = {p: n for p, n in found.items() if n is not None}
    by_recurrence(small := {p: n for p, n in witnesses.items() if n <= BY_RECURRENCE})
    print(f"Exact terms confirm {len(small)} witnesses.", flush=True)
    assert all(equation.mod(p * p)[n] == 0 for p, n in witnesses.items())
    print(f"Single terms from the equation confirm all {len(witnesses):,}.", flush=True)
    for low, high, *counts in SAMPLES:
        for is_attained, count in zip((True, False), counts):
            for p in choice.sample([p for p in found if low < p < high and (p in witnesses) == is_attained], count):
                assert by_expansion(equation, p) == found[p]
                print(f"The expansion and the plain search confirm p = {p}: {found[p]}", flush=True)


if __name__ == "__main__":
    main()

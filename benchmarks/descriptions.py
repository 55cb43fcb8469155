"""How often `describe` finds a short form: for each catalog sequence with one index, and each residue that occurs.

With --all, each claim goes to standard error.
"""

from __future__ import annotations

import statistics
import sys
from collections import Counter
from functools import partial

from measuring import duration, machine, table, timed

import christol
from christol.reading import catalog


def row(modulus: int) -> tuple[object, ...]:
    kinds, times = Counter[str](), []
    for entry in catalog.ENTRIES:
        r = christol.sequence(entry.name).mod(modulus)
        for residue in r.attained() if len(r.indices) == 1 else ():
            seconds, found = timed(partial(r.describe, residue))
            kinds["short" if found.is_short else "pattern" if found.claim else "none"] += 1
            times.append(seconds)
            if "--all" in sys.argv:
                print(f"{entry.name} mod {modulus}, {residue}: {found.claim}", file=sys.stderr)
    short = f"{kinds['short']} ({kinds['short'] / len(times):.0%})"
    return (
        modulus,
        len(times),
        short,
        kinds["pattern"],
        kinds["none"],
        *map(duration, (statistics.median(times), max(times))),
    )


if __name__ == "__main__":
    print(machine())
    heads = ["modulus", "residues", "short form", "with a pattern", "neither", "median time", "longest"]
    table(heads, map(row, (2, 3, 4, 5, 8)))

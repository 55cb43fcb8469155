"""How often `describe` finds a short form: for each catalog sequence with one index, and each residue that occurs.

python benchmarks/descriptions.py [--all] [MODULUS ...]
"""

import statistics
import sys
import time
from collections import Counter

import christol
from christol.reading import catalog


def outcomes(modulus):
    for entry in catalog.ENTRIES:
        if len((sequence := christol.sequence(entry.name)).indices) == 1:
            r = sequence.mod(modulus)
            for residue in r.attained():
                began = time.perf_counter()
                found = r.describe(residue)
                kind = "short" if found.is_short else "pattern" if found.claim else "none"
                yield entry.name, residue, kind, found.claim, time.perf_counter() - began


def main(arguments):
    print("| modulus | residues | short form | regular expression | neither | median time | longest |")
    print("|---|---|---|---|---|---|---|")
    for modulus in [int(text) for text in arguments if text != "--all"] or [2, 3, 4, 5, 8]:
        rows = list(outcomes(modulus))
        kinds, times = Counter(row[2] for row in rows), [row[4] for row in rows]
        for name, residue, kind, claim, seconds in rows if "--all" in arguments else ():
            print(f"{kind} {name} mod {modulus}, {residue} ({seconds:.2f} s): {claim}", file=sys.stderr)
        short = f"{kinds['short']} ({kinds['short'] / len(rows):.0%})"
        speed = f"{statistics.median(times):.2f} s | {max(times):.1f} s"
        print(f"| {modulus} | {len(rows)} | {short} | {kinds['pattern']} | {kinds['none']} | {speed} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])

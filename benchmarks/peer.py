"""christol beside Straub's congruenceschemes, in one run. Both start from the constant-term form.

The peer is a black box that you supply: a folder with its module, and a Python that has passagemath.
"""

from __future__ import annotations

import argparse
import json
import statistics
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from measuring import duration, machine, table, timed

import christol

MOTZKIN, CATALAN, TRINOMIAL = ("1/x + 1 + x", "1 - x^2"), ("1/x + 2 + x", "1 - x"), ("1/x + 1 + x", "1")
APERY = ("(x + y)*(z + 1)*(x + y + z)*(y + z + 1)/(x*y*z)", "1")
RUNS = 41


class Case(NamedTuple):
    title: str
    form: tuple[str, str]
    p: int
    alpha: int
    question: str
    route: str  # the peer's quickest kind of scheme

    def ours(self) -> int:
        r = christol.constant_term(*self.form).mod(self.p**self.alpha)
        if self.question == "zero":
            return r.witness(0) is not None
        return len(r.automaton() if self.question == "states" else r.forbidden())

    def theirs(self, python: str, folder: str) -> tuple[float, int]:
        given = json.dumps([*self.form, self.p, self.alpha, self.question, self.route])
        command = [python, str(Path(__file__).with_name("peer_side.py")), folder, given]
        return tuple(json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.splitlines()[-1]))


CASES = (
    Case("Motzkin mod 169, states", MOTZKIN, 13, 2, "states", "scaling"),
    Case("Motzkin mod 256, states", MOTZKIN, 2, 8, "states", "scaling"),
    Case("Catalan mod 512, states", CATALAN, 2, 9, "states", "automatic"),
    Case("Catalan mod 1024, forbidden residues", CATALAN, 2, 10, "forbidden", "scaling"),
    Case("central trinomial mod 256, states", TRINOMIAL, 2, 8, "states", "scaling"),
    Case("Apéry mod 25, states", APERY, 5, 2, "states", "linear"),
    Case("Motzkin mod 31², is 0 attained", MOTZKIN, 31, 2, "zero", "scaling"),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", metavar="FOLDER", help="where congruenceschemes is; without it, only we are timed")
    parser.add_argument("--python", default=sys.executable, help="the interpreter that runs the peer")
    parser.add_argument("--paper", action="store_true", help="also time the paper's Algorithm 2 on the first row")
    options = parser.parse_args()
    ratios: list[float] = []

    def rows() -> Iterator[list[object]]:
        for case in CASES:
            seconds, answer = timed(case.ours, RUNS)
            row: list[object] = [case.title, answer, duration(seconds)]
            if options.peer:
                slower, other = case.theirs(options.python, options.peer)
                ratios.append(slower / seconds)
                row += [other, duration(slower), round(ratios[-1])]
            yield row

    print(machine())
    table(["case", "answer", "christol", *["peer's answer", "peer", "ratio"] * bool(options.peer)], rows())
    if ratios:
        print(f"\nGeometric mean of the first six ratios: {statistics.geometric_mean(ratios[:6]):,.0f}")
    if options.paper:
        ours, _ = timed(CASES[0].ours, RUNS)
        seconds, a = timed(lambda: christol.sequence("motzkin").mod(169).automaton(method="binned"))
        print(
            f"\nAlgorithm 2 on Motzkin mod 169: {len(a):,} states in {duration(seconds)}, ratio {seconds / ours:,.0f}"
        )


if __name__ == "__main__":
    main()

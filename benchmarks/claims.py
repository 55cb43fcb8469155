"""a(p·n) ≡ a(n) mod p³ for the Apéry numbers: on schemes, beside the same claim by automata."""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Iterator

from measuring import duration, machine, table, timed

import christol

CLAIM = "a(p*n) == a(n)"
APERY = christol.sequence("apery")


def routes(p: int) -> tuple[int, str, str, int]:
    schemes, verdict = timed(lambda: APERY.mod(p**3).prove(CLAIM), 5)
    automata, same = timed(lambda: APERY.mod(p**3).automaton().prove(CLAIM))
    assert verdict and same
    return p, duration(schemes), duration(automata), round(automata / schemes)


def commands() -> Iterator[tuple[str, str]]:
    for line in (
        ["survey", "apery", "--primes", "2..1000", "--power", "3", "--claim", CLAIM],
        ["compare", "A005259(5n)", "A005259(n)", "--mod", "125"],
    ):
        call = [sys.executable, "-m", "christol", *line]
        seconds, _ = timed(lambda call=call: subprocess.run(call, capture_output=True, check=True), 3)
        yield "`christol " + " ".join(f'"{word}"' if "(" in word else word for word in line) + "`", duration(seconds)


if __name__ == "__main__":
    print(machine())
    table(["p", "on schemes", "by automata", "ratio"], map(routes, (7, 13, 19)))
    table(["whole command", "time"], commands())

"""The largest cases, the search against its physical limit, and how it grows.

Each case runs in a new process, so that its peak memory is its own. Name parts to run only those:
cases, limit, growth, survey, command.
"""

from __future__ import annotations

import multiprocessing
import os
import resource
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from measuring import duration, machine, table, timed

import christol
from christol.objects.terms import source_of
from christol.support import budget, native

Rows = Iterator[list[object]]


def states(name: str, modulus: int, runs: int = 1) -> tuple[float, str]:
    seconds, count = timed(lambda: len(christol.sequence(name).mod(modulus).automaton()), runs)
    return seconds, f"{count:,} states"


def scheme(name: str, modulus: int) -> tuple[float, str]:
    seconds, found = timed(lambda: christol.sequence(name).mod(modulus).scheme())
    assert found.terms(300) == [term % modulus for term in christol.sequence(name).terms(300)]
    return seconds, f"rank {found.rank}; 300 exact terms agree"


def catalan_classes(alpha: int) -> tuple[float, str]:
    catalan = christol.sequence("catalan")
    seconds, attained = timed(lambda: catalan.mod(2**alpha).attained())
    assert sorted({r % 2**20 for r in attained}) == np.unique(catalan.mod(2**20).automaton().outputs).tolist()
    return seconds, f"{2**alpha - len(attained):,} forbidden; agrees with the automaton mod 2^20"


def random_terms() -> tuple[float, str]:
    n = np.random.default_rng(0).integers(10**18, size=10**6)
    seconds, values = timed(lambda: christol.sequence("motzkin").mod(169).values(n), 5)
    one_by_one = christol.sequence("motzkin").mod(169)
    assert values[:2000].tolist() == [one_by_one[m] for m in n[:2000].tolist()]
    return seconds, "2,000 agree with single terms"


def saved() -> tuple[float, str]:
    a = christol.sequence("motzkin").mod(61**2).automaton()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "a.bin")
        seconds, found = timed(lambda: (a.save(path), christol.load(path))[1])
        assert found == a
        return seconds, f"{path.stat().st_size / 1e6:.0f} MB"


def questions() -> tuple[float, str]:
    a = christol.sequence("motzkin").mod(61**2).automaton()
    seconds, _ = timed(lambda: (a.witness(61), a.finitely_attained(), a.valuations(), a.where(1).count(10**100)))
    return seconds, "a witness, rare residues, valuations, a count below 10^100"


def search(name: str, modulus: int, runs: int) -> tuple[float, tuple[int, int]]:
    schemes = [christol.sequence(name).mod(modulus).scheme() for _ in range(runs)]
    seconds, shape = timed(lambda: schemes.pop().automaton().transitions.shape, runs)
    return seconds, shape


def _with_peak(work: Callable[[], tuple[float, Any]]) -> tuple[float, Any, int]:
    return *work(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def isolated(work: Callable[..., tuple[float, Any]], *arguments: Any) -> tuple[float, Any, int]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, partial(work, *arguments)).result()


def cases() -> Rows:
    for title, *work in (
        ("Motzkin mod 61², automaton", states, "motzkin", 61**2, 5),
        ("Catalan mod 2^20, automaton", states, "catalan", 2**20),
        ("Catalan mod 2^24, forbidden residues", catalan_classes, 24),
        ("Apéry mod 31², automaton", states, "apery", 31**2, 5),
        ("Apéry mod 101², automaton", states, "apery", 101**2, 5),
        ("Apéry mod 2^8, scheme", scheme, "apery", 2**8),
        ("A109033 mod 2^32, scheme", scheme, "A109033", 2**32),
        ("Gessel walks mod 32, scheme", scheme, "gessel", 32),
        ("10^6 terms at random n < 10^18, Motzkin mod 169", random_terms),
        ("Motzkin mod 61², save and load", saved),
        ("Motzkin mod 61², four questions", questions),
    ):
        seconds, result, peak = isolated(*work)
        yield [title, result, duration(seconds), f"{peak / 1e6:,.0f} MB"]


def limit() -> Rows:
    """The table has the search's own size: four bytes for each cell of the table of multiples."""
    with tempfile.TemporaryDirectory() as folder:
        program, source = Path(folder, "random_reads"), Path(__file__).with_name("random_reads.cpp")
        subprocess.run(
            [os.environ.get("CXX", "c++"), "-std=c++20", "-O2", "-pthread", source, "-o", program], check=True
        )
        for title, name, modulus, runs in (
            ("Motzkin mod 61²", "motzkin", 61**2, 15),
            ("Catalan mod 2^20", "catalan", 2**20, 3),
        ):
            seconds, (count, letters), _ = isolated(search, name, modulus, runs)
            cells = native.count_cells(source_of(christol.sequence(name).mod(modulus)).scheme().native, budget.native())
            size, reads = 4 * cells, count * letters
            row: list[object] = [title, reads, f"{size / 1e6:,.0f} MB"]
            for threads in (1, os.cpu_count() or 1):
                command = [str(part) for part in (program, size, reads, threads)]
                least = statistics.median(float(subprocess.check_output(command)) for _ in range(5))
                row.append(f"{seconds / least:.1f}")
            yield row


def growth() -> Rows:
    base = isolated(search, "catalan", 2, 1)[2]
    for alpha in range(16, 20):
        seconds, (count, letters), peak = isolated(search, "catalan", 2**alpha, 1)
        size = count * letters
        yield [f"2^{alpha}", size, duration(seconds), f"{seconds / size * 1e9:.0f}", f"{(peak - base) / size:.0f}"]


def _command(*arguments: str) -> None:
    subprocess.run([sys.executable, "-m", "christol", *arguments], check=True, stdout=subprocess.DEVNULL)


def survey() -> Rows:
    asked = ("survey", "motzkin", "--primes", "2..10000", "--power", "2", "--residue", "0", "--workers")
    one, two = (timed(partial(_command, *asked, count))[0] for count in "12")
    yield ["Motzkin mod p², p < 10,000", duration(one), duration(two), f"{one / two:.2f}"]


def command() -> Rows:
    ours, _ = timed(partial(_command, "residues", "motzkin", "--mod", "169"), 15)
    bare, _ = timed(partial(subprocess.run, [sys.executable, "-c", "import numpy, flint, click"], check=True), 15)
    yield ["christol residues motzkin --mod 169", duration(ours), duration(bare)]


PARTS = {
    cases: ["case", "result", "time", "peak memory"],
    limit: ["search", "transitions", "table", "ratio to the reads on one core", "on all cores"],
    growth: ["Catalan mod", "transitions", "time", "ns for each", "bytes for each"],
    survey: ["survey", "one worker", "two workers", "ratio"],
    command: ["whole command", "time", "importing NumPy, FLINT and Click alone"],
}

if __name__ == "__main__":
    print(machine())
    for part, heads in PARTS.items():
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            table(heads, part())

"""The route by recurrences: single terms, growth with p, and ratios to plain loops. Name parts to run only those."""

from __future__ import annotations

import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from math import prod
from pathlib import Path

from frontier import Rows, isolated
from measuring import duration, machine, table, timed

import christol
from christol.engine.recurrences.system import System
from christol.forms import recurrent
from christol.objects.terms import source_of
from christol.support.integers import digits, valuation

FAR = 10**18
TERMS = (
    ("apery", FAR, 10007, 2, 13289126),
    ("apery", FAR, 100003, 2, 5140589846),
    ("apery", FAR, 1009, 3, 33266602),
    ("franel", FAR, 1009, 2, 359499),
    ("franel", FAR, 1009, 3, 457477868),
    ("domb", FAR, 1009, 2, 175789),
    ("central-trinomial", FAR, 100003, 2, 8056574910),
    ("apery", FAR, 10007, 1, 9837),
    ("apery", FAR, 998244353, 1, 697591775),
    ("apery", 10**5, 10**9 + 7, 1, 170920053),
    ("motzkin", FAR, 1000003, 1, 470242),
    ("motzkin", FAR, 10**9 + 7, 1, 28614312),
    ("motzkin", 6 * 10**8, 998244353, 1, 561340148),
    ("central-trinomial", 1316632279, 42472009, 1, 1),
)


def term(name: str, n: int, modulus: int) -> tuple[float, int]:
    return timed(lambda: christol.sequence(name).mod(modulus)[n], 5)


def scheme(p: int) -> tuple[float, int]:
    """Of the Apéry numbers mod p², without the derivation. The least time leaves out the wait for fresh pages."""
    s = christol.sequence("apery")
    s.mod(1009**2).scheme()
    return min(timed(lambda: s.mod(p * p).scheme().rank) for _ in range(9))


def terms() -> Rows:
    for name, n, p, alpha, expected in TERMS:
        seconds, value = term(name, n, p**alpha)
        assert value == expected
        yield [name, "10^18" if n == FAR else n, f"{p}{' ²³'[alpha - 1].strip()}", duration(seconds)]
    yield ["apery", "all below 5,000", "exact", duration(timed(lambda: christol.sequence("apery").terms(5000), 5)[0])]


def growth() -> Rows:
    base, before = isolated(scheme, 1009)[2], None
    for p in (10007, 100003, 1000003):
        seconds, _, peak = isolated(scheme, p)
        now = seconds, peak - base
        ratios = [f"{a / b:.1f}" for a, b in zip(now, before)] if before else ["", ""]
        yield [p, duration(seconds), ratios[0], f"{now[1] / 1e6:,.0f} MB", ratios[1]]
        before = now


def _in_python(system: System, count: int, p: int) -> Iterator[list[int]]:
    """The same system's members mod p², one step at a time in Python's integers."""

    def plain(polynomial):
        coefficients = [int(c) for c in reversed(polynomial.coeffs())]

        def at(n):
            total = 0
            for c in coefficients:
                total = total * n + c
            return total

        return at

    lead, steps = plain(system.lead), [list(map(plain, row)) for row in system.steps]
    members = [(list(map(plain, member.top)), plain(member.bottom)) for member in system.members]
    q = p ** (8 + sum(valuation(lead(n), p) for n in range(system.start + 1, count)))
    state = [int(x) for x in system.state]

    def quotient(top, bottom, modulus):
        power = p ** valuation(bottom, p)
        return top // power * pow(bottom // power, -1, modulus) % modulus

    for n in range(system.start + 1, count):
        state = [quotient(sum(c(n) * x for c, x in zip(row, state)), lead(n), q) for row in steps]
        yield [quotient(sum(c(n) * x for c, x in zip(top, state)), bottom(n), p * p) for top, bottom in members]


def _loop(program: Path, modulus: int, last: int) -> tuple[float, int, int]:
    seconds, top, bottom = subprocess.check_output([program, str(modulus), str(last)]).split()
    return float(seconds), int(top), int(bottom)


def ratios() -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        program, source = Path(folder, "plain_loop"), Path(__file__).with_name("plain_loop.cpp")
        subprocess.run([os.environ.get("CXX", "c++"), "-std=c++20", "-O3", source, "-o", program], check=True)
        p, s = 20011, christol.sequence("apery")
        found = s.mod(p * p).scheme()
        (part,) = recurrent.of(source_of(s).form).parts
        basis = part.bases[2]
        count = p * (max(basis.samples) + 1)
        whole, _ = timed(lambda: christol.sequence("apery").mod(p * p).scheme(), 5)
        python, rows = timed(lambda: list(_in_python(basis.system, count, p)))
        assert rows[-1][0] * part.extraction.scale % p**2 == found[count - 1]
        loop = statistics.median(_loop(program, p * p, count)[0] for _ in range(5))
        for title, seconds in (("with its derivation", whole), ("after it", scheme(p)[0])):
            case = f"the scheme mod {p}², {title}"
            yield [case, duration(seconds), "Python", duration(python), f"{python / seconds:.0f}"]
            yield [case, duration(seconds), "C++", duration(loop), f"1/{seconds / loop:.0f}"]
        p = 998244353
        (seconds, value), runs = term("apery", FAR, p), list(map(partial(_loop, program, p), digits(FAR, p)))
        assert value == prod(top * pow(bottom, -1, p) for _, top, bottom in runs) % p
        loop = max(runs)[0]
        yield [
            f"a(10^18) mod {p}, with its derivation",
            duration(seconds),
            "C++",
            duration(loop),
            f"{loop / seconds:.0f}",
        ]


# Growth comes first, since a new process starts from the peak memory of this one.
PARTS = {
    growth: ["p", "time", "ratio to the row above", "memory beyond that for p = 1009", "ratio"],
    terms: ["sequence", "n", "modulus", "time"],
    ratios: ["Apéry numbers", "christol", "loop in", "its time", "times as fast"],
}

if __name__ == "__main__":
    print(machine())
    for part, heads in PARTS.items():
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            table(heads, part())

"""Timing and tables, shared by the benchmarks."""

from __future__ import annotations

import gc
import os
import platform
import statistics
import time
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import christol
from christol.support import native

T = TypeVar("T")


def timed(work: Callable[[], T], runs: int = 1) -> tuple[float, T]:
    """The median time of some runs, each of which starts from nothing, and the result."""
    times = []
    for _ in range(runs):
        gc.collect()
        began = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - began)
    return statistics.median(times), result


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def table(heads: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print Markdown, a row at a time."""
    print("\n| " + " | ".join(heads) + " |\n|" + "---|" * len(heads), flush=True)
    for row in rows:
        print("| " + " | ".join(f"{c:,}" if type(c) is int else str(c) for c in row) + " |", flush=True)


def machine() -> str:
    return (
        f"christol {christol.__version__}, Python {platform.python_version()}, {platform.machine()}, "
        f"{os.cpu_count()} cores, {native.instruction_set()}"
    )

"""Output for any terminal, and a line that shows the progress of long work."""

from __future__ import annotations

import codecs
import io
import os
import shutil
import sys
import textwrap
import time
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from christol.support.about import printable
from christol.support.budget import Report

_QUIET_SECONDS = 0.5
_PLAIN = {
    **{
        "≡": "==",
        "≢": "!=",
        "≠": "!=",
        "≥": ">=",
        "≤": "<=",
        "ν": "nu",
        "α": "alpha",
        "φ": "phi",
        "∏": "prod",
    },
    **{"·": "*", "–": "-", "−": "-", "→": "->", "²": "^2"},
}


def _spelled(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    plain = (
        _PLAIN.get(c) or unicodedata.normalize("NFKD", c).encode("ascii", "ignore").decode() or "?"
        for c in error.object[error.start : error.end]
    )
    return "".join(plain), error.end


def prepare() -> None:
    """Spell out in ASCII whatever the terminal cannot show."""
    codecs.register_error("christol", _spelled)
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="christol")


def width() -> int:
    return min(110, shutil.get_terminal_size().columns) if sys.stdout.isatty() else 10**9


def tell(message: str) -> None:
    """An error or a warning. If nobody reads standard error, the exit status must still be the right one."""
    with suppress(OSError):
        print("christol: " + "\n".join(map(printable, message.split("\n"))), file=sys.stderr, flush=True)


def paragraphs(lines: Iterable[str], to_stderr: bool = False) -> None:
    for line in lines:
        print(
            textwrap.fill(printable(line), width(), subsequent_indent="    "),
            file=sys.stderr if to_stderr else None,
            flush=True,
        )


@contextmanager
def progress() -> Iterator[Report | None]:
    """A hook that starts to draw, on a terminal, once the work has gone on for a moment."""
    began = time.monotonic()
    bar: Any = None

    def report(stage: str, done: int, total: int) -> None:
        nonlocal bar
        if bar is None:
            if time.monotonic() - began < _QUIET_SECONDS:
                return
            bar = _bar()
        counted = f"{stage}: {done:,} of {total:,}" if total else f"{stage}: {done:,}"
        bar.update(bar.task_ids[0], description=counted)

    try:
        yield report if sys.stderr.isatty() else None
    finally:
        if bar is not None:
            bar.stop()


def _bar() -> Any:
    from rich.console import Console  # noqa: PLC0415
    from rich.progress import Progress, SpinnerColumn, TimeElapsedColumn  # noqa: PLC0415

    console = Console(stderr=True)
    columns = (SpinnerColumn("line"), "{task.description}", TimeElapsedColumn())
    bar = Progress(*columns, console=console, transient=True, redirect_stdout=sys.stdout.isatty())
    bar.add_task("", total=None)
    bar.start()
    console.show_cursor()  # a hidden cursor would outlast a process that is killed
    return bar

"""Ends the command at a limit, even inside a call that never looks at the clock or gets no memory."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from christol.support import budget, native, room

_GRACE_SECONDS = 0.5  # for the work to stop by itself, which lets it say how far it came
_owns_process = False


def own_process() -> None:
    """Allow the limit, and Ctrl-C, to end the process. A program that only calls a command is not ended."""
    global _owns_process
    _owns_process = True
    native.exit_soon_after_interrupt()
    if room.in_process() < room.UNLIMITED:
        native.exit_on_abort()
        native.share_one_heap()  # or else the threads of a survey would take all the addresses
        threading.stack_size(2**20)


@contextmanager
def enforced() -> Iterator[None]:
    if (end := budget.current().deadline) is not None and _owns_process:
        message = "\n" * sys.stderr.isatty() + "christol: the time limit was reached\n"
        native.exit_after(max(end - time.monotonic(), 0) + _GRACE_SECONDS, 3, message)
    try:
        yield
    finally:
        native.cancel_exit()

"""A long call into FLINT, which cannot be interrupted, made in a child process.

A time limit can end it there, and so can FLINT itself, which aborts if `ulimit` denies it memory.
"""

from __future__ import annotations

import os
import pickle
import select
import signal
import time
import warnings
from collections.abc import Callable
from typing import Any

from christol.errors import LimitExceeded
from christol.support import budget, room

_POLL_SECONDS = 0.05


def _child(work: Callable[[], Any], pipe: int) -> None:
    try:
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        with os.fdopen(pipe, "wb") as out:
            pickle.dump([(tuple(map(int, exponent)), int(c)) for exponent, c in work().terms()], out)
    finally:
        os._exit(0)


def polynomial(work: Callable[[], Any], context: Any, stage: str) -> Any:
    """The fmpz_mpoly that the work gives. With neither limit it is simply called."""
    if (deadline := budget.current().deadline) is None and room.in_process() == room.UNLIMITED:
        return work()
    budget.tick(stage, 0)
    reading, writing = os.pipe()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # about threads, whose locks the child never takes
        child = os.fork()
    if not child:
        os.close(reading)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)  # so that it ends even if the parent is killed
        if deadline is not None:
            signal.setitimer(signal.ITIMER_REAL, min(max(deadline - time.monotonic(), 0) + 1, 10**8))
        _child(work, writing)
    os.close(writing)
    try:
        with os.fdopen(reading, "rb") as pipe:
            while not select.select([pipe], [], [], _POLL_SECONDS)[0]:
                budget.tick(stage, 0)
            return context.from_dict(dict(pickle.load(pipe)))
    except (EOFError, pickle.UnpicklingError):
        raise LimitExceeded(f"the system ended the work on {stage}, most likely for want of memory") from None
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)

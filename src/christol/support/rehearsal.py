"""A large call into FLINT, whose need for memory is not known beforehand.

FLINT aborts the process if `ulimit` denies it memory. So under such a limit, a child process makes the call first.
"""

from __future__ import annotations

import os
import resource
import signal
import time
import warnings
from collections.abc import Callable
from typing import TypeVar

from christol.errors import LimitExceeded
from christol.support import budget, room

T = TypeVar("T")


def silent_fork() -> int:
    """As `os.fork`. The child prints nothing, and an abort simply ends it."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # about threads, whose locks the child never takes
        child = os.fork()
    if not child:
        signal.signal(signal.SIGABRT, signal.SIG_DFL)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        if (deadline := budget.current().deadline) is not None:  # so that it ends even if the parent is killed
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.setitimer(signal.ITIMER_REAL, min(max(deadline - time.monotonic(), 0) + 1, 10**8))
    return child


def starved(stage: str) -> LimitExceeded:
    return LimitExceeded(f"the system ended the work on {stage}, most likely for want of memory")


def rehearsed(work: Callable[[], T], stage: str) -> T:
    if room.in_process() == room.UNLIMITED:
        return work()
    if not (child := silent_fork()):
        try:
            work()
        finally:
            os._exit(0)  # any exception comes again in the parent
    ended, status, pause = 0, 0, 0.0005
    try:
        while not ended:
            budget.tick(stage, 0)
            time.sleep(pause := min(2 * pause, 0.05))
            ended, status = os.waitpid(child, os.WNOHANG)
    finally:
        if not ended:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
    if status:
        raise starved(stage)
    return work()

"""A long call into FLINT, which cannot be interrupted, made in a child process so that a time limit can end it."""

from __future__ import annotations

import os
import pickle
import select
import signal
from collections.abc import Callable
from typing import Any

from christol.support import budget, room
from christol.support.rehearsal import silent_fork, starved

_POLL_SECONDS = 0.05


def _child(work: Callable[[], Any], pipe: int) -> None:
    try:
        with os.fdopen(pipe, "wb") as out:
            pickle.dump([(tuple(map(int, exponent)), int(c)) for exponent, c in work().terms()], out)
    finally:
        os._exit(0)


def polynomial(work: Callable[[], Any], context: Any, stage: str) -> Any:
    """The fmpz_mpoly that the work gives. With no time limit and no `ulimit` it is simply called."""
    if budget.current().deadline is None and room.in_process() == room.UNLIMITED:
        return work()
    budget.tick(stage, 0)
    reading, writing = os.pipe()
    if not (child := silent_fork()):
        os.close(reading)
        _child(work, writing)
    os.close(writing)
    try:
        with os.fdopen(reading, "rb") as pipe:
            while not select.select([pipe], [], [], _POLL_SECONDS)[0]:
                budget.tick(stage, 0)
            return context.from_dict(dict(pickle.load(pipe)))
    except (EOFError, pickle.UnpicklingError):
        raise starved(stage) from None
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)

"""Bounds on states, memory and time, and the hook that reports progress."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeVar

from christol.errors import NO_MEMORY, InputError, LimitExceeded, counted
from christol.support import room

T = TypeVar("T")
Report = Callable[[str, int, int], None]
NativeLimits = tuple[int, int, int, Report]

_UNLIMITED = 2**62
_SHARE_OF_FREE_MEMORY = 0.8
_THREAD_SPACE = 2**28  # of addresses, of which its stack and its heap take a third


class Limits(NamedTuple):
    max_states: int | None = None
    max_memory: int | None = None
    threads: int | None = None
    deadline: float | None = None
    progress: Report | None = None


_NONE = Limits()
_current: ContextVar[Limits] = ContextVar("limits", default=_NONE)
_read = [-1e9, 0.0, 0.0]  # when the memory was last read, what was free, and what was allowed


@contextmanager
def limits(
    *,
    max_states: int | None = None,
    max_memory: int | None = None,
    max_seconds: float | None = None,
    threads: int | None = None,
    progress: Report | None = None,
) -> Iterator[None]:
    """Bound the work inside a `with` block. Passing a bound raises `LimitExceeded`.

    `max_memory` is in bytes, and by default is most of what is free. `progress(stage, done, total)`
    is called during long work, with a total of 0 where that is unknown.

    >>> import christol
    >>> with christol.limits(max_states=100):
    ...     christol.sequence("motzkin").mod(169).automaton()
    Traceback (most recent call last):
    christol.errors.LimitExceeded: the search passed the limit of 100 states (states: ... so far)
    """
    for name, value in (("max_states", max_states), ("max_memory", max_memory), ("threads", threads)):
        if value is not None and not (hasattr(value, "__index__") and value >= 1):
            raise InputError(f"{name} must be a positive whole number")
    if max_seconds is not None and not max_seconds > 0:
        raise InputError("max_seconds must be positive")
    deadline = None if max_seconds is None else time.monotonic() + max_seconds
    if deadline is not None and (outer_deadline := current().deadline) is not None:
        deadline = min(deadline, outer_deadline)
    given = Limits(max_states, max_memory, threads, deadline, progress)
    merged = (outer if inner is None else inner for inner, outer in zip(given, current()))
    token = _current.set(Limits._make(merged))
    try:
        yield
    finally:
        _current.reset(token)


@contextmanager
def unhurried() -> Iterator[None]:
    """No bound on time or states, for reporting what a search had found when it reached one."""
    token = _current.set(current()._replace(deadline=None, max_states=None))
    try:
        yield
    finally:
        _current.reset(token)


def attempt(work: Callable[[], T], max_states: int) -> T | None:
    """The result of work that has a fallback, or None if it is too large. A user's own bound still raises."""
    if current().max_states is not None:
        return work()
    try:
        with limits(max_states=max(1, max_states)):
            return work()
    except LimitExceeded:
        tick("states", max_states)
        return None


def current() -> Limits:
    return _current.get()


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def memory(fresh: bool = False) -> int:
    """The bytes that one computation may use. A user's bound may pass what is free, but not what is allowed."""
    if fresh or time.monotonic() - _read[0] > 1:
        allowed = min(room.in_groups(), room.in_process())
        _read[:] = time.monotonic(), min(room.on_machine(), allowed), allowed
    _, free, allowed = (int(value * _SHARE_OF_FREE_MEMORY) for value in _read)
    return free if (given := current().max_memory) is None else min(int(given), allowed)


def memory_to_share() -> int:
    """The bytes that several processes may use together."""
    return int(min(room.on_machine(), room.in_groups()) * _SHARE_OF_FREE_MEMORY)


def within_memory(work: Callable[[], T]) -> T:
    """For an allocation that nobody claimed, and that the system refuses."""
    try:
        return work()
    except MemoryError:
        raise LimitExceeded(NO_MEMORY) from None


def size_in_words(size: float) -> str:
    for unit in ("bytes", "KiB", "MiB", "GiB", "TiB"):
        if size < 1000:
            return f"{size:.3g} {unit}"
        size /= 1024
    return "over 1,000 TiB"


def claim(size: float, what: str) -> None:
    """Refuse, before allocating, something that would not fit."""
    if size > memory() / 16 and size > memory(fresh=True):
        raise LimitExceeded(
            f"{what} would need {size_in_words(min(size, 10**30))}, and the memory limit is {size_in_words(memory())}"
        )


def check_states(count: int) -> None:
    most = current().max_states
    if most is not None and count > most:
        raise LimitExceeded(f"the search passed the limit of {counted(most, 'state')} (states: {count:,} so far)")


def is_late() -> bool:
    deadline = current().deadline
    return deadline is not None and time.monotonic() > deadline


def tick(stage: str, done: int, total: int = 0) -> None:
    """Report progress, and stop if the time is up."""
    now = current()
    if is_late():
        raise LimitExceeded(f"the time limit was reached ({stage}: {done:,} so far)")
    if now.progress is not None:
        now.progress(stage, done, total)


def native() -> NativeLimits:
    """The limits as the compiled module takes them."""
    now = current()
    states = min(int(now.max_states or _UNLIMITED), _UNLIMITED)
    threads = min(int(now.threads or min(cores(), 16)), 1024)
    return memory(), states, max(1, min(threads, room.in_process() // _THREAD_SPACE)), tick

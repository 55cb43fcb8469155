"""A process that answers cases, one line of JSON each, and the handles that keep such processes within their limits.

A case stops itself at a limit. The handle enforces time and memory too, because a call into FLINT
cannot be interrupted, and so that a crash costs one case and no more.
"""

from __future__ import annotations

import json
import os
import select
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import LifoQueue
from typing import Any

import psutil

from christol.support import budget
from christol.survey.cases import Case, Record, answered

KILLED = "the system ended its process, most likely for want of memory"

_GRACE_SECONDS = 1.0
_BASE_MEMORY = 2**28  # of the interpreter and its libraries
_ATTEMPTS = 3
_SIGNS_OF_HUNGER = (-signal.SIGKILL, -signal.SIGABRT)  # from the kernel, and from FLINT


class _Stopped(Exception):
    """A limit was passed, or with no message, the process died or is not wanted."""


class Worker:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def _started(self, is_unwanted: Callable[[], bool]) -> subprocess.Popen[bytes]:
        if self._process is None:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "christol.survey.worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                process_group=0,  # Ctrl-C is for the survey, which then stops its workers
            )
            _line(self._process, {}, is_unwanted)
        return self._process

    def answer(self, case: Case, limits: dict[str, Any], is_unwanted: Callable[[], bool] = bool) -> Record | None:
        """None if the case came to be unwanted."""
        began, reason = time.monotonic(), ""
        for _ in range(_ATTEMPTS):
            if is_unwanted():
                return None
            try:
                process = self._started(is_unwanted)
                assert process.stdin
                process.stdin.write(json.dumps([case, limits]).encode() + b"\n")
                process.stdin.flush()
                return json.loads(_line(process, limits, is_unwanted))
            except (_Stopped, OSError, psutil.Error) as error:
                status = self.stop()
                if isinstance(error, _Stopped) and error.args:
                    reason = str(error)
                    break
                reason = KILLED if status in _SIGNS_OF_HUNGER else f"the worker died in each of {_ATTEMPTS} attempts"
        return None if is_unwanted() else case.record("undecided", time.monotonic() - began, reason=reason)

    def stop(self) -> int | None:
        """The exit status of the process, if there was one."""
        process, self._process = self._process, None
        if process is None:
            return None
        process.kill()
        with suppress(OSError, ValueError):
            process.communicate()
        return process.wait()


def _line(process: subprocess.Popen[bytes], limits: dict[str, Any], is_unwanted: Callable[[], bool]) -> bytes:
    assert process.stdout
    began, seconds, memory = time.monotonic(), limits.get("max_seconds"), limits.get("max_memory")
    while not select.select([process.stdout], [], [], 0.1)[0]:
        if is_unwanted():
            raise _Stopped
        if seconds and time.monotonic() - began > seconds + _GRACE_SECONDS:
            raise _Stopped("the time limit was reached")
        if memory and psutil.Process(process.pid).memory_info().rss > memory + _BASE_MEMORY:
            raise _Stopped("the memory limit was reached")
    if not (line := process.stdout.readline()).endswith(b"\n"):
        with suppress(subprocess.TimeoutExpired):
            process.wait(_GRACE_SECONDS)  # so that its status is its own
        raise _Stopped
    return line


class Pool:
    """Workers on this machine: by default one for each core, as far as the memory holds them."""

    def __init__(self, wanted: int | None, cases: int, limits: dict[str, Any]) -> None:
        memory = budget.memory_to_share()
        count = min(wanted or max(1, min(budget.cores(), memory // _BASE_MEMORY)), cases)
        self.is_shared, self._limits, self._share = count > 1, limits, memory // count
        self._workers, self._threads = [Worker() for _ in range(count)], ThreadPoolExecutor(count)
        self._idle: LifoQueue[Worker] = LifoQueue()
        self._closed = threading.Event()
        for worker in self._workers:
            self._idle.put(worker)

    def _answer(self, case: Case, memory: int) -> Record | None:
        worker, limits = self._idle.get(), self._limits | {"max_memory": self._limits["max_memory"] or max(1, memory)}
        try:
            return worker.answer(case, limits, self._closed.is_set)
        finally:
            self._idle.put(worker)

    def submit(self, case: Case, is_alone: bool) -> Future[Record | None]:
        for worker in self._workers if is_alone else ():
            worker.stop()
        return self._threads.submit(self._answer, case, budget.memory_to_share() if is_alone else self._share)

    def record(self, case: Case, future: Any) -> Record:
        return future.result()

    def watch(self) -> None:
        """Each case watches its own process."""

    def close(self) -> None:
        self._closed.set()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.stop()


def _serve() -> None:
    parent = os.getppid()

    def exit_if_orphaned(*_: Any) -> None:
        if os.getppid() != parent:
            os._exit(1)

    with suppress(OSError), open("/proc/self/oom_score_adj", "w", encoding="ascii") as score:
        score.write("1000")  # if memory runs out, the kernel is to end a case rather than the survey
    sys.set_int_max_str_digits(0)
    with suppress(BrokenPipeError), open(os.dup(1), "w", encoding="ascii") as answers:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # FLINT prints its last words there
        print("ready", file=answers, flush=True)
        for line in sys.stdin:
            case, limits = json.loads(line)
            record = answered(Case.from_json(case), limits | {"progress": exit_if_orphaned})
            print(json.dumps(record), file=answers, flush=True)


if __name__ == "__main__":
    _serve()

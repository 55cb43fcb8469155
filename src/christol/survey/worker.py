"""A process that answers cases, one line of JSON each, and the handle that keeps it within its limits.

A case stops itself at a limit. The handle enforces time and memory too, because a call into FLINT
cannot be interrupted, and so that a crash costs one case and no more.
"""

from __future__ import annotations

import json
import os
import select
import subprocess
import sys
import time
from contextlib import suppress
from typing import Any

import psutil

from christol.survey.cases import Case, Record, answered

_GRACE_SECONDS = 1.0
_BASE_MEMORY = 2**28  # of the interpreter and its libraries
_ATTEMPTS = 3


class _Stopped(Exception):
    """A limit was passed, or with no message, the process died."""


class Worker:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False

    def _started(self) -> subprocess.Popen[bytes]:
        if self._process is None:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "christol.survey.worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                process_group=0,  # Ctrl-C is for the survey, which then stops its workers
            )
            self._line(self._process, {})
        return self._process

    def _line(self, process: subprocess.Popen[bytes], limits: dict[str, Any]) -> bytes:
        assert process.stdout
        began, seconds, memory = time.monotonic(), limits.get("max_seconds"), limits.get("max_memory")
        while not select.select([process.stdout], [], [], 0.1)[0] and not self._closed:
            if seconds and time.monotonic() - began > seconds + _GRACE_SECONDS:
                raise _Stopped("the time limit was reached")
            if memory and psutil.Process(process.pid).memory_info().rss > memory + _BASE_MEMORY:
                raise _Stopped("the memory limit was reached")
        if self._closed or not (line := process.stdout.readline()).endswith(b"\n"):
            raise _Stopped
        return line

    def answer(self, case: Case, limits: dict[str, Any]) -> Record:
        began, reason = time.monotonic(), f"the worker died in each of {_ATTEMPTS} attempts"
        for _ in range(_ATTEMPTS):
            try:
                if self._closed:
                    break
                process = self._started()
                assert process.stdin
                process.stdin.write(json.dumps([case, limits]).encode() + b"\n")
                process.stdin.flush()
                return json.loads(self._line(process, limits))
            except (_Stopped, OSError, psutil.Error) as error:
                self.stop()
                if isinstance(error, _Stopped) and error.args:
                    reason = str(error)
                    break
        return case.record("undecided", time.monotonic() - began, reason=reason)

    def stop(self) -> None:
        if process := self._process:
            self._process = None
            process.kill()
            with suppress(OSError, ValueError):
                process.communicate()

    def abandon(self) -> None:
        """From another thread: make the case in hand end soon, and take no more."""
        self._closed = True


def _serve() -> None:
    parent = os.getppid()

    def exit_if_orphaned(*_: Any) -> None:
        if os.getppid() != parent:
            os._exit(1)

    sys.set_int_max_str_digits(0)
    try:
        print("ready", flush=True)
        for line in sys.stdin:
            case, limits = json.loads(line)
            print(
                json.dumps(answered(Case.from_json(case), limits | {"progress": exit_if_orphaned})),
                flush=True,
            )
    except BrokenPipeError:
        os._exit(1)


if __name__ == "__main__":
    _serve()

"""Cases on a Dask cluster. Each thread of a Dask worker hands its case to a process of christol's own."""

from __future__ import annotations

import json
import logging
import pkgutil
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

from christol.errors import InputError, Undecided, Unsupported
from christol.formats.files import optional
from christol.support import budget, room
from christol.support.about import VERSION
from christol.survey.cases import Case, Record
from christol.survey.worker import Worker

_CONNECT_SECONDS = 10
_REPLY_SECONDS = 60  # after which a silent scheduler counts as lost
_WATCH_SECONDS = 2
_held = threading.local()


def on_worker(request: str) -> str:
    """Dask cannot stop a running task. It marks it as cancelled, also when the client goes away."""
    distributed = import_module("distributed")
    case, limits, is_alone = json.loads(request)
    dask = distributed.get_worker()
    key = dask.get_current_task()
    whole = min(budget.memory_to_share(), dask.memory_manager.memory_limit or room.UNLIMITED)
    limits["max_memory"] = limits["max_memory"] or max(1, whole // (1 if is_alone else dask.state.nthreads))

    def is_unwanted() -> bool:
        task = dask.state.tasks.get(key)
        return task is None or task.state == "cancelled" or dask.status.name in ("closing", "closed")

    if not hasattr(_held, "worker"):
        _held.worker = Worker()
    if (record := _held.worker.answer(Case.from_json(case), limits, is_unwanted)) is None:
        raise distributed.Reschedule  # should the task be wanted after all
    return json.dumps(record)


def _task() -> Callable[[str, str], tuple[str, str]]:
    """The scheduler unpickles each task. A local function is sent whole, so the scheduler needs no christol."""

    def christol_case(request: str, version: str) -> tuple[str, str]:
        try:
            if (found := pkgutil.resolve_name("christol:__version__")) != version:
                raise ImportError(f"it has christol {found}")
            answer = pkgutil.resolve_name("christol.survey.cluster:on_worker")
        except (ImportError, AttributeError) as error:
            return "", f"{pkgutil.resolve_name('distributed:get_worker')().address} cannot run a case: {error}"
        return answer(request), ""

    return christol_case


class Cluster:
    is_shared = True

    def __init__(self, address: str, limits: dict[str, Any], tell: Callable[[str], None]) -> None:
        distributed = optional("distributed", "--scheduler")
        self._address, self._limits, self._tell, self._task = address, limits, tell, _task()
        self._watched, self._has_workers = time.monotonic(), True
        logging.disable()  # Dask and what it stands on log tracebacks when a scheduler goes away, even after closing
        try:
            self._client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except Exception as error:  # each of Dask's transports refuses an address in its own way
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise
            raise Undecided(
                f"the Dask scheduler at {self._address} has gone away, was restarted, or does not answer"
            ) from None

    def submit(self, case: Case, is_alone: bool) -> Any:
        with self._connected():
            return self._client.submit(self._task, json.dumps([case, self._limits, is_alone]), VERSION, pure=False)

    def record(self, case: Case, future: Any) -> Record:
        with self._connected():
            try:
                text, lack = future.result(timeout=_REPLY_SECONDS)
            except import_module("distributed").KilledWorker:
                return case.record("undecided", 0, reason="its Dask workers died, perhaps for want of memory")
        if lack:
            raise Unsupported(
                f"the Dask worker at {lack}. Every worker needs christol {VERSION}, from the same checkout"
            )
        return json.loads(text)

    def watch(self) -> None:
        """A queue may take hours to give a cluster its workers, so the survey waits for them."""
        if time.monotonic() - self._watched < _WATCH_SECONDS and self._client.status == "running":
            return
        with self._connected():
            if self._client.status != "running":  # it would try to connect again, though its tasks are lost
                raise ConnectionError
            has_workers = bool(
                self._client.sync(self._client.scheduler.ncores_running, callback_timeout=_REPLY_SECONDS)
            )
        if self._has_workers and not has_workers:
            self._tell(
                "the cluster has no workers, or only paused ones, so the survey waits. "
                f"One starts with: dask worker {self._address}"
            )
        self._watched, self._has_workers = time.monotonic(), has_workers

    def close(self) -> None:
        with suppress(Exception):  # the scheduler may be gone
            self._client.close(timeout=2)

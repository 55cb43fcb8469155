"""Running the cases that a database lacks: on this machine's cores, or on a Dask cluster."""

from __future__ import annotations

import json
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from christol.errors import InputError
from christol.formats.files import optional
from christol.support import budget
from christol.support.about import VERSION
from christol.survey.cases import Case, Record, Source, is_misread
from christol.survey.store import Store
from christol.survey.worker import Worker

T = TypeVar("T")
Submit = Callable[[Case], Any]  # returns a future

_AHEAD = 2000  # cases that are handed out at a time
_CONNECT_SECONDS = 10
_WAIT_SECONDS = 0.1
_held = threading.local()


def in_own_process(case: Case, limits: dict[str, Any]) -> Record:
    """Each thread, here or in a Dask worker, keeps one process for its cases."""
    if not hasattr(_held, "worker"):
        _held.worker = Worker()
    return _held.worker.answer(case, limits)


@contextmanager
def _locally(count: int, limits: dict[str, Any]) -> Iterator[Submit]:
    workers: list[Worker] = []
    shared = limits | {"max_memory": limits["max_memory"] or budget.memory() // count}

    def enrol() -> None:
        _held.worker = Worker()
        workers.append(_held.worker)

    pool = ThreadPoolExecutor(count, initializer=enrol)
    try:
        yield lambda case: pool.submit(in_own_process, case, shared)
    finally:
        for worker in workers:
            worker.abandon()
        pool.shutdown(cancel_futures=True)
        for worker in workers:
            worker.stop()


@contextmanager
def _on_cluster(address: str, limits: dict[str, Any]) -> Iterator[Submit]:
    distributed = optional("distributed", "--scheduler")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield lambda case: client.submit(in_own_process, case, limits, pure=False)


def _arrivals(queue: SimpleQueue[T]) -> list[T]:
    """All that is in the queue, after a short wait if it is empty."""
    try:
        first = queue.get(timeout=_WAIT_SECONDS)
    except Empty:
        return []
    return [first, *(queue.get() for _ in range(queue.qsize()))]


def _outcome(case: Case, future: Any) -> Record:
    try:
        return future.result()
    except Exception as error:  # the cluster lost the case, and says so in its own way
        if type(error).__name__ != "KilledWorker":
            raise InputError(f"the survey stopped, and its finished cases are kept: {error!r}") from None
        return case.record("undecided", 0, reason="its workers died")


class Survey:
    def __init__(
        self,
        store: Store,
        limits: dict[str, Any],
        workers: int | None,
        scheduler: str | None,
        retry: bool,
        report: budget.Report | None,
    ) -> None:
        self._store, self._limits = store, limits | {"threads": limits["threads"] or 1}
        self._workers, self._scheduler, self._retry, self._report = workers, scheduler, retry, report
        self._stamp = json.dumps(self._limits, sort_keys=True)
        self.resumed = 0
        self.misread: dict[tuple[Source, str], bool] = {}  # by the source and how a stored result had read it

    def _is_misread(self, source: Source, record: Record) -> bool:
        if (key := (source, record["definition"])) not in self.misread:
            with budget.limits(max_seconds=self._limits["max_seconds"]):
                self.misread[key] = is_misread(source, record)
        return self.misread[key]

    def _known(self, case: Case) -> Record | None:
        """A case with no result is tried again under other limits, or by another version."""
        if (found := self._store.find(case)) is None:
            return None
        record, limits = found
        settled = record["status"] in ("decided", "conditional")
        if settled and self._is_misread(case.source, record):
            self._store.reopen(case)
            return None
        if settled or not (self._retry or limits != self._stamp or record["version"] != VERSION):
            return record | {"sequence": case.source.name or case.source.formula}
        return None

    def _run(self, cases: dict[int, Case], stored: SimpleQueue[dict[int, Record]], stop: threading.Event) -> None:
        """Hand out the cases, and store each as it ends. Those that end during one commit share the next."""
        if self._scheduler:
            executor = _on_cluster(self._scheduler, self._limits)
        else:
            executor = _locally(min(self._workers or budget.cores(), len(cases)), self._limits)
        ended: SimpleQueue[int] = SimpleQueue()
        waiting = list(reversed(cases))
        futures: dict[int, Any] = {}
        with executor as submit:
            while (waiting or futures) and not stop.is_set():
                while waiting and len(futures) < _AHEAD:
                    i = waiting.pop()
                    futures[i] = submit(cases[i])
                    futures[i].add_done_callback(lambda _, i=i: ended.put(i))
                records: dict[int, Record] = {}
                try:
                    for i in _arrivals(ended):
                        records[i] = _outcome(cases[i], futures.pop(i))
                finally:
                    if records:
                        self._store.put([(cases[i], record) for i, record in records.items()], self._stamp)
                        stored.put(records)

    def records(self, cases: Sequence[Case]) -> Generator[Record, None, None]:
        """The record of each case, in their order. Cases are run and stored however slowly these are read."""
        ready = {i: record for i, case in enumerate(cases) if (record := self._known(case))}
        self.resumed = done = len(ready)
        if done == len(cases):
            yield from ready.values()
            return
        stored: SimpleQueue[dict[int, Record]] = SimpleQueue()
        stop = threading.Event()
        with ThreadPoolExecutor(1) as thread:
            try:
                running = thread.submit(self._run, {i: c for i, c in enumerate(cases) if i not in ready}, stored, stop)
                for wanted in range(len(cases)):
                    while wanted not in ready:
                        if running.done() and stored.empty():
                            running.result()  # it ended early, so this raises its error
                        for records in _arrivals(stored):
                            ready |= records
                            done += len(records)
                        if self._report:
                            self._report("cases", done, len(cases))
                    yield ready.pop(wanted)
            finally:
                stop.set()

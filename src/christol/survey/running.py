"""Running the cases that a database lacks: on this machine's cores, or on a Dask cluster."""

from __future__ import annotations

import json
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from queue import Empty, SimpleQueue
from typing import Any

from christol import budget
from christol.about import VERSION
from christol.errors import InputError
from christol.formats.files import optional
from christol.survey.cases import Case, Record
from christol.survey.store import Store
from christol.survey.worker import Worker

Submit = Callable[[Case], Any]  # returns a future

_AHEAD = 2000  # cases that are handed out at a time
_CONNECT_SECONDS = 10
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
    distributed = optional("distributed", "dask", "--scheduler")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield lambda case: client.submit(in_own_process, case, limits, pure=False)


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

    def _known(self, case: Case) -> Record | None:
        """A case with no result is tried again under other limits, or by another version."""
        if (found := self._store.find(case)) is None:
            return None
        record, limits = found
        settled = record["status"] in ("decided", "conditional")
        if settled or not (self._retry or limits != self._stamp or record["version"] != VERSION):
            return record | {"sequence": case.source.name or case.source.formula}
        return None

    def _finished(self, cases: dict[int, Case]) -> Generator[tuple[int, Record] | None, None, None]:
        """Each case as it ends, and None now and then while waiting."""
        if self._scheduler:
            executor = _on_cluster(self._scheduler, self._limits)
        else:
            executor = _locally(min(self._workers or budget.cores(), len(cases)), self._limits)
        ended: SimpleQueue[int] = SimpleQueue()
        waiting = list(reversed(cases))
        futures: dict[int, Any] = {}
        with executor as submit:
            while waiting or futures:
                while waiting and len(futures) < _AHEAD:
                    i = waiting.pop()
                    futures[i] = submit(cases[i])
                    futures[i].add_done_callback(lambda _, i=i: ended.put(i))
                try:
                    i = ended.get(timeout=0.2)
                except Empty:
                    yield None
                    continue
                try:
                    record = futures.pop(i).result()
                except Exception as error:  # the cluster lost the case, and says so in its own way
                    if type(error).__name__ != "KilledWorker":
                        raise InputError(f"the survey stopped, and its finished cases are kept: {error!r}") from None
                    record = cases[i].record("undecided", 0, reason="its workers died")
                yield i, record

    def records(self, cases: Sequence[Case]) -> Generator[Record, None, None]:
        """The record of each case, in their order. A case is stored the moment it ends."""
        ready = {i: record for i, case in enumerate(cases) if (record := self._known(case))}
        self.resumed = done = len(ready)
        finished = self._finished({i: case for i, case in enumerate(cases) if i not in ready})
        try:
            for wanted in range(len(cases)):
                while wanted not in ready:
                    if found := next(finished):
                        self._store.put(cases[found[0]], found[1], self._stamp)
                        ready[found[0]], done = found[1], done + 1
                    if self._report:
                        self._report("cases", done, len(cases))
                yield ready.pop(wanted)
        finally:
            finished.close()

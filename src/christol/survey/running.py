"""Running the cases that a database lacks, and storing each as it ends."""

from __future__ import annotations

import json
import threading
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from queue import Empty, SimpleQueue
from typing import Any, Protocol, TypeVar

from christol.support import budget
from christol.support.about import VERSION
from christol.survey.cases import Case, Record, Source, is_misread
from christol.survey.cluster import Cluster
from christol.survey.store import Store
from christol.survey.worker import KILLED, Pool

T = TypeVar("T")

_AHEAD = 2000  # cases that are handed out at a time
_WAIT_SECONDS = 0.1


class Executor(Protocol):
    """This machine's cores, or a cluster."""

    is_shared: bool  # whether a case would have more memory if it ran alone

    def submit(self, case: Case, is_alone: bool) -> Any:
        """A future."""

    def record(self, case: Case, future: Any) -> Record: ...

    def watch(self) -> None:
        """Called while cases run. It raises if they never will end."""

    def close(self) -> None: ...


def _arrivals(queue: SimpleQueue[T]) -> list[T]:
    """All that is in the queue, after a short wait if it is empty."""
    try:
        first = queue.get(timeout=_WAIT_SECONDS)
    except Empty:
        return []
    return [first, *(queue.get() for _ in range(queue.qsize()))]


class Survey:
    def __init__(
        self,
        store: Store,
        limits: dict[str, Any],
        workers: int | None,
        scheduler: str | None,
        retry: bool,
        report: budget.Report | None,
        tell: Callable[[str], None] = print,
    ) -> None:
        self._store, self._limits = store, limits | {"threads": limits["threads"] or 1}
        self._workers, self._scheduler, self._retry = workers, scheduler, retry
        self._report, self._tell = report, tell
        self._stamp = json.dumps(self._limits, sort_keys=True)
        self._stored: SimpleQueue[dict[int, Record]] = SimpleQueue()
        self.resumed = self.finished = self.given_up = 0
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

    def _is_starved(self, record: Record) -> bool:
        """Whether more memory might decide a case. A bound that the user set stays."""
        reason = record["reason"] if record["status"] == "undecided" else ""
        return reason == KILLED or ("memory" in reason and self._limits["max_memory"] is None)

    def _round(
        self, executor: Executor, cases: dict[int, Case], is_alone: bool, stop: threading.Event
    ) -> dict[int, Case]:
        """Store each case as it ends, but return those that were short of memory. Cases share a commit if they can."""
        ended: SimpleQueue[int] = SimpleQueue()
        waiting, starved = sorted(cases, reverse=True), {}
        futures: dict[int, Any] = {}
        while (waiting or futures) and not stop.is_set():
            while waiting and len(futures) < (1 if is_alone else _AHEAD):
                i = waiting.pop()
                futures[i] = executor.submit(cases[i], is_alone)
                futures[i].add_done_callback(lambda _, i=i: ended.put(i))
            records: dict[int, Record] = {}
            try:
                for i in _arrivals(ended):
                    record = executor.record(cases[i], futures.pop(i))
                    if not self._is_starved(record):
                        records[i] = record
                    elif executor.is_shared and not is_alone:
                        starved[i] = cases[i]
                    else:
                        records[i] = record | {"reason": f"{record['reason']}, even with no other case running"}
            finally:
                self._store.put([(cases[i], record) for i, record in records.items()], self._stamp)
                self.finished += len(records)
                self._stored.put(records)
            executor.watch()
        return starved

    def _run(self, cases: dict[int, Case], stop: threading.Event) -> None:
        executor: Executor
        if not self._scheduler:
            executor = Pool(self._workers, len(cases), self._limits)
        else:
            executor = Cluster(self._scheduler, self._limits, self._tell)
        with closing(executor):
            self._round(executor, self._round(executor, cases, False, stop), True, stop)

    def records(self, cases: Sequence[Case]) -> Generator[Record, None, None]:
        """The record of each case, in their order. Cases are run and stored however slowly these are read."""
        ready = {i: record for i, case in enumerate(cases) if (record := self._known(case))}
        self.resumed = self.finished = len(ready)
        self.given_up = sum(record["status"] == "undecided" for record in ready.values())
        if len(ready) == len(cases):
            yield from ready.values()
            return
        stop = threading.Event()
        with ThreadPoolExecutor(1) as thread:
            try:
                running = thread.submit(self._run, {i: c for i, c in enumerate(cases) if i not in ready}, stop)
                for wanted in range(len(cases)):
                    while wanted not in ready:
                        if running.done() and self._stored.empty():
                            running.result()  # it ended early, so this raises its error
                        for records in _arrivals(self._stored):
                            ready |= records
                        if self._report:
                            self._report("cases", self.finished, len(cases))
                    yield ready.pop(wanted)
            finally:
                stop.set()

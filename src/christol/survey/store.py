"""The SQLite file of a survey. Each case is one row, committed as soon as it is finished.

On a local disk it has a write-ahead log, with which readers never hold up a commit. Each commit is copied into
the file itself at once, unless a reader still needs the old state. The log does not work on a network file system,
and cannot be turned on while somebody reads. Whenever the file is locked, rows wait in a second file, as JSON lines.
"""

from __future__ import annotations

import fcntl
import json
import os
import sqlite3
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from itertools import chain, count
from typing import Any, BinaryIO, NamedTuple

import psutil

from christol.errors import InputError
from christol.support.about import VERSION
from christol.survey.cases import Case, Record

SCHEMA_VERSION = 1
_APPLICATION = 0x43485253  # "CHRS"
_KEY = "sequence, options, p, power, question"
_SCHEMA = f"""
CREATE TABLE cases (
    sequence TEXT NOT NULL,   -- the name or formula, as it was given
    options TEXT NOT NULL,    -- JSON: terms, offset, first index, triangle, and any other sequences of a claim
    p INTEGER NOT NULL,
    power INTEGER NOT NULL,
    question TEXT NOT NULL,   -- forbidden, states, lucas, or such as "residue 0" or "claim a(n) is odd"
    status TEXT NOT NULL,     -- decided, conditional, undecided or refused
    witness TEXT,
    seconds REAL NOT NULL,
    version TEXT NOT NULL,
    limits TEXT NOT NULL,     -- JSON: the limits that the case ran under
    record TEXT NOT NULL,     -- JSON: the whole answer
    PRIMARY KEY ({_KEY})
)"""
_VIEW = f"""
CREATE VIEW IF NOT EXISTS witnesses AS
SELECT {_KEY}, status, witness,
    length(n) AS digits,
    printf('%010d', length(n)) || ':' || n AS sort_key  -- sorts as the number does, whatever its size
FROM (
    SELECT *, ltrim(substr(witness, 1, instr(witness || ',', ',') - 1), '[') AS n  -- of several indices, the first
    FROM cases WHERE witness IS NOT NULL
)"""
_PUT = (
    f"INSERT INTO cases VALUES ({', '.join('?' * 11)}) ON CONFLICT ({_KEY}) DO UPDATE SET "
    + ", ".join(f"{name} = excluded.{name}" for name in ("status", "witness", "seconds", "version", "limits", "record"))
    + " WHERE ? OR status IN ('undecided', 'refused')"
)
_LOCAL = "apfs btrfs ext2 ext3 ext4 f2fs hfs overlay tmpfs xfs zfs".split()
_LOCK_SECONDS = 0.2  # that one try waits for a lock
_SILENT_TRIES = 10
_PAUSE_SECONDS = 2  # before a locked file is tried again

Key = tuple[str, str, int, int, str]


class _Row(NamedTuple):
    """What follows the key."""

    status: str
    witness: str | None
    seconds: float
    version: str
    limits: str
    record: str
    replaces: bool  # even a result


def _key(case: Case) -> Key:
    source, (kind, residue, start, triangle, claim, others) = case.source, case.question
    options = json.dumps([source.terms, source.offset, start, triangle, *sorted(others)])
    question = {"residue": f"residue {residue}", "claim": f"claim {claim}"}.get(kind, kind)
    return source.formula, options, case.p, case.power, question


def _row(record: Record, limits: str, replaces: bool) -> _Row:
    found = record.get("witness", record.get("counterexample"))
    witness = None if found is None else json.dumps(found)
    return _Row(record["status"], witness, record["seconds"], record["version"], limits, json.dumps(record), replaces)


def _gives_way(status: str, row: _Row) -> bool:
    """The rule of `_PUT`."""
    return row.replaces or status in ("undecided", "refused")


def _rows_in(file: BinaryIO | None) -> Iterator[tuple[Key, _Row]]:
    for line in file or ():
        with suppress(ValueError, TypeError):  # a kill may have cut a line short, and that case is run again
            key, row = json.loads(line)
            yield tuple(key), _Row(*row)


def _is_lock(error: sqlite3.OperationalError) -> bool:
    return error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY


def _is_local(path: str) -> bool:
    disks = [d for d in psutil.disk_partitions(all=True) if path.startswith(os.path.join(d.mountpoint, ""))]
    return bool(disks) and max(reversed(disks), key=lambda disk: len(disk.mountpoint)).fstype in _LOCAL


class Store:
    """For one thread at a time."""

    def __init__(self, path: str | None, tell: Callable[[str], None] = print) -> None:
        """With no path, nothing outlasts the run."""
        self.path, self._tell, self._next_try = path, tell, 0.0
        self._reopened: set[Key] = set()
        self.waiting: dict[Key, _Row] = {}
        with self._reporting():
            place = ":memory:" if path is None else os.path.realpath(path)
            self.waiting_room = "" if path is None else f"{place}-waiting"
            self._journal = "" if path is None else "WAL" if _is_local(place) else "DELETE"  # until it is set
            self._db = sqlite3.connect(place, timeout=_LOCK_SECONDS, isolation_level=None, check_same_thread=False)
            try:
                self._patiently(self._prepare)
                with self._waiting_file() as file:
                    self._note(_rows_in(file))
                self._flush({})
            except BaseException:
                self._db.close()
                raise

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError, ValueError) as error:
            raise InputError(f"cannot use {self.path} as the database of a survey: {error}") from None

    def _marks(self) -> tuple[int, int, int]:
        query = "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
        return self._db.execute(query).fetchone()

    def _prepare(self) -> None:
        if not any(self._marks()):
            with self._db:
                self._db.execute("BEGIN IMMEDIATE")
                if not any(self._marks()):  # another survey may have come first
                    self._db.execute(_SCHEMA)
                    self._db.execute(f"PRAGMA application_id = {_APPLICATION}")
                    self._db.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")
        application, version, _ = self._marks()
        if application != _APPLICATION:
            raise InputError(f"{self.path} is the database of another program, and was left as it is")
        if version != SCHEMA_VERSION:
            raise InputError(
                f"{self.path} has schema version {version}, and christol {VERSION} reads version "
                f"{SCHEMA_VERSION}: a newer christol may open it"
            )
        self._db.execute("PRAGMA wal_autocheckpoint = 1")

    def _patiently(self, work: Callable[[], Any]) -> Any:
        """For what a survey cannot start without. Only a lock that bars readers too, or a new file, holds it up."""
        for tries in count():
            if tries == _SILENT_TRIES:
                self._tell(f"another program has locked {self.path}, so the survey waits for it to let go")
            try:
                return work()
            except sqlite3.OperationalError as error:
                if not _is_lock(error):
                    raise

    @contextmanager
    def _unless_locked(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.OperationalError as error:
            if not _is_lock(error):
                raise
            self._next_try = time.monotonic() + _PAUSE_SECONDS

    @contextmanager
    def _waiting_file(self, is_needed: bool = False) -> Iterator[BinaryIO | None]:
        """Surveys share it, so each holds it alone from reading it to removing it."""
        while is_needed or os.path.exists(self.waiting_room):
            with open(self.waiting_room, "a+b") as file:
                fcntl.flock(file, fcntl.LOCK_EX)
                if os.fstat(file.fileno()).st_nlink:  # it was not removed meanwhile
                    file.seek(0)
                    yield file
                    return
        yield None

    def _note(self, rows: Iterable[tuple[Key, _Row]]) -> None:
        for key, row in rows:
            if key not in self.waiting or _gives_way(self.waiting[key].status, row):
                self.waiting[key] = row

    def _flush(self, rows: dict[Key, _Row]) -> bool:
        """Commit all that waits and these rows, if the file can be locked."""
        if self._journal:
            with self._unless_locked():
                self._db.execute(f"PRAGMA journal_mode = {self._journal}")
                self._journal = ""
        with self._unless_locked(), self._db:
            self._db.execute("BEGIN EXCLUSIVE")
            self._db.execute(_VIEW)
            with self._waiting_file() as file:
                self._db.executemany(_PUT, (key + row for key, row in chain(_rows_in(file), rows.items())))
                self._db.commit()
                if file:
                    os.unlink(self.waiting_room)
            self.waiting, self._next_try = {}, 0
        return not self._next_try

    def find(self, case: Case) -> tuple[Record, str] | None:
        """The stored record, and the limits that it was made under."""
        key, query = _key(case), f"SELECT record, limits, status FROM cases WHERE ({_KEY}) = (?, ?, ?, ?, ?)"
        with self._reporting():
            found = self._patiently(lambda: self._db.execute(query, key).fetchone())
            if (row := self.waiting.get(key)) and (found is None or _gives_way(found[2], row)):
                found = row.record, row.limits
            return found and (json.loads(found[0]), found[1])

    def reopen(self, case: Case) -> None:
        """Let the next answer replace a result. Until then its record stays."""
        self._reopened.add(_key(case))

    def put(self, finished: Iterable[tuple[Case, Record]], limits: str) -> None:
        """In one commit. A result is never replaced, even by a second survey that runs at the same time."""
        rows = {(key := _key(case)): _row(record, limits, key in self._reopened) for case, record in finished}
        with self._reporting():
            is_stored = (rows or self.waiting) and time.monotonic() >= self._next_try and self._flush(rows)
            if rows and not is_stored:
                with self._waiting_file(is_needed=True) as file:
                    assert file
                    file.write("".join(f"\n{json.dumps(pair)}" for pair in rows.items()).encode())
                    file.flush()
                    os.fsync(file.fileno())
                self._note(rows.items())

    def copy_to(self, path: str) -> None:
        with self._reporting(), closing(sqlite3.connect(path)) as copy:
            self._db.backup(copy)

    def close(self) -> None:
        with self._reporting(), closing(self._db):
            if self.waiting:
                self._flush({})

"""The SQLite file of a survey. Each case is one row, committed as soon as it is finished.

On a local disk it has a write-ahead log, with which readers never hold up a commit. Each commit is copied into
the file itself at once, unless a reader still needs the old state. The log does not work on a network file system,
and cannot be turned on while somebody reads. Whenever the file is locked, rows wait in a second file, as JSON lines.
"""

from __future__ import annotations

import json
import os
import sqlite3
import time
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from typing import Any, NamedTuple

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
    options TEXT NOT NULL,    -- JSON: terms, offset, first index, triangle
    p INTEGER NOT NULL,
    power INTEGER NOT NULL,
    question TEXT NOT NULL,   -- forbidden, states, lucas, or such as "residue 0"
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
_READ_SECONDS = 60  # of waiting for a lock
_WRITE_SECONDS = 0.2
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
    source, (kind, residue, start, triangle) = case.source, case.question
    options = json.dumps([source.terms, source.offset, start, triangle])
    return source.formula, options, case.p, case.power, f"residue {residue}" if kind == "residue" else kind


def _is_local(path: str) -> bool:
    disks = [d for d in psutil.disk_partitions(all=True) if path.startswith(os.path.join(d.mountpoint, ""))]
    return bool(disks) and max(reversed(disks), key=lambda disk: len(disk.mountpoint)).fstype in _LOCAL


class Store:
    """For one thread at a time."""

    def __init__(self, path: str | None) -> None:
        """With no path, nothing outlasts the run."""
        self.path, self._next_try = path, 0.0
        self._reopened: set[Key] = set()
        self.waiting: dict[Key, _Row] = {}
        with self._reporting():
            place = ":memory:" if path is None else os.path.realpath(path)
            self.waiting_room = "" if path is None else f"{place}-waiting"
            self._journal = "" if path is None else "WAL" if _is_local(place) else "DELETE"  # until it is set
            self._db = sqlite3.connect(place, timeout=_READ_SECONDS, isolation_level=None, check_same_thread=False)
            try:
                self._prepare()
                self._read_waiting()
                self._flush()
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

    def _read_waiting(self) -> None:
        with suppress(FileNotFoundError), open(self.waiting_room, "rb") as lines:
            for line in lines:
                with suppress(ValueError, TypeError):  # a kill may have cut a line short, and that case is run again
                    key, row = json.loads(line)
                    self.waiting[tuple(key)] = _Row(*row)

    @contextmanager
    def _unless_locked(self) -> Iterator[None]:
        self._db.execute(f"PRAGMA busy_timeout = {1000 * _WRITE_SECONDS:.0f}")
        try:
            yield
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY:
                raise
            self._next_try = time.monotonic() + _PAUSE_SECONDS
        finally:
            self._db.execute(f"PRAGMA busy_timeout = {1000 * _READ_SECONDS}")

    def _flush(self) -> None:
        """Commit all that waits, if the file can be locked."""
        if self._journal:
            with self._unless_locked():
                self._db.execute(f"PRAGMA journal_mode = {self._journal}")
                self._journal = ""
        with self._unless_locked():
            with self._db:
                self._db.execute("BEGIN EXCLUSIVE")
                self._db.execute(_VIEW)
                self._db.executemany(_PUT, (key + row for key, row in self.waiting.items()))
            self.waiting, self._next_try = {}, 0
            with suppress(FileNotFoundError):
                os.unlink(self.waiting_room)

    def find(self, case: Case) -> tuple[Record, str] | None:
        """The stored record, and the limits that it was made under."""
        if row := self.waiting.get(key := _key(case)):
            return json.loads(row.record), row.limits
        with self._reporting():
            found = self._db.execute(
                f"SELECT record, limits FROM cases WHERE ({_KEY}) = (?, ?, ?, ?, ?)", key
            ).fetchone()
            return found and (json.loads(found[0]), found[1])

    def reopen(self, case: Case) -> None:
        """Let the next answer replace a result. Until then its record stays."""
        self._reopened.add(_key(case))

    def _row(self, key: Key, record: dict[str, Any], limits: str) -> _Row:
        witness = None if record.get("witness") is None else json.dumps(record["witness"])
        replaces = key in self._reopened or (key in self.waiting and self.waiting[key].replaces)
        return _Row(
            record["status"], witness, record["seconds"], record["version"], limits, json.dumps(record), replaces
        )

    def put(self, finished: Iterable[tuple[Case, Record]], limits: str) -> None:
        """In one commit. A result is never replaced, even by a second survey that runs at the same time."""
        rows = {(key := _key(case)): self._row(key, record, limits) for case, record in finished}
        self.waiting |= rows
        with self._reporting():
            if self.waiting and time.monotonic() >= self._next_try:
                self._flush()
            if self.waiting and rows:
                with open(self.waiting_room, "a", encoding="ascii") as lines:
                    print("", *map(json.dumps, rows.items()), sep="\n", end="", file=lines, flush=True)
                    os.fsync(lines.fileno())

    def copy_to(self, path: str) -> None:
        with self._reporting(), closing(sqlite3.connect(path)) as copy:
            self._db.backup(copy)

    def close(self) -> None:
        with self._reporting(), closing(self._db):
            if self.waiting and self._next_try:
                self._flush()

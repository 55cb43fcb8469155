"""The SQLite file of a survey. Each case is one row, committed as soon as it is finished.

It keeps SQLite's rollback journal: a write-ahead log does not work on a network file system, and after a
kill it would hold finished cases outside the one file that users copy.
"""

from __future__ import annotations

import json
import os
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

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


def _key(case: Case) -> tuple[str, str, int, int, str]:
    source, (kind, residue, start, triangle) = case.source, case.question
    options = json.dumps([source.terms, source.offset, start, triangle])
    return source.formula, options, case.p, case.power, f"residue {residue}" if kind == "residue" else kind


def _row(case: Case, record: Record, limits: str) -> tuple[object, ...]:
    witness = None if record.get("witness") is None else json.dumps(record["witness"])
    return *_key(case), record["status"], witness, record["seconds"], record["version"], limits, json.dumps(record)


class Store:
    """For one thread at a time."""

    def __init__(self, path: str | None) -> None:
        """With no path, nothing outlasts the run."""
        self._path = path
        with self._reporting():
            place = ":memory:" if path is None else os.path.abspath(path)
            self._db = sqlite3.connect(place, timeout=60, isolation_level=None, check_same_thread=False)
            self._db.execute("BEGIN IMMEDIATE")
            try:
                self._prepare()
                self._db.execute("COMMIT")
            except BaseException:
                self._db.close()
                raise

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, ValueError) as error:
            raise InputError(f"cannot use {self._path} as the database of a survey: {error}") from None

    def _prepare(self) -> None:
        application, version, tables = (
            self._db.execute(query).fetchone()[0]
            for query in (
                "PRAGMA application_id",
                "PRAGMA user_version",
                "SELECT count(*) FROM sqlite_master",
            )
        )
        if (application, version, tables) == (0, 0, 0):
            self._db.execute(_SCHEMA)
            self._db.execute(f"PRAGMA application_id = {_APPLICATION}")
            self._db.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")
        elif application != _APPLICATION:
            raise InputError(f"{self._path} is the database of another program, and was left as it is")
        elif version != SCHEMA_VERSION:
            raise InputError(
                f"{self._path} has schema version {version}, and christol {VERSION} reads version "
                f"{SCHEMA_VERSION}: a newer christol may open it"
            )

    def find(self, case: Case) -> tuple[Record, str] | None:
        """The stored record, and the limits that it was made under."""
        with self._reporting():
            query = f"SELECT record, limits FROM cases WHERE ({_KEY}) = (?, ?, ?, ?, ?)"
            row = self._db.execute(query, _key(case)).fetchone()
            return row and (json.loads(row[0]), row[1])

    def reopen(self, case: Case) -> None:
        """Let the next answer replace a result. Until then its record stays."""
        with self._reporting():
            self._db.execute(f"UPDATE cases SET status = 'undecided' WHERE ({_KEY}) = (?, ?, ?, ?, ?)", _key(case))

    def put(self, finished: Iterable[tuple[Case, Record]], limits: str) -> None:
        """In one commit. A result is never replaced, even by a second survey that runs at the same time."""
        rows = [_row(case, record, limits) for case, record in finished]
        names = ("status", "witness", "seconds", "version", "limits", "record")
        with self._reporting(), self._db:
            self._db.execute("BEGIN IMMEDIATE")
            self._db.executemany(
                f"INSERT INTO cases VALUES ({', '.join('?' * 11)}) ON CONFLICT ({_KEY}) DO UPDATE SET "
                f"{', '.join(f'{name} = excluded.{name}' for name in names)} WHERE status IN ('undecided', 'refused')",
                rows,
            )

    def close(self) -> None:
        self._db.close()

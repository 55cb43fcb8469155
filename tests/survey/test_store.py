"""Readers, and the order of witnesses."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from christol.survey import store as stores
from christol.survey.cases import Case, Question, Source
from christol.survey.store import Store

ASKED = ("survey", "motzkin", "--power", 2, "--residue", 0, "--db", "m.db", "--workers", 1, "--primes")


def query(text, path="m.db"):
    with closing(sqlite3.connect(path)) as db:
        return db.execute(text).fetchall()


@pytest.fixture
def old(tmp_path):
    shutil.copy(Path(__file__).with_name("version-1.db"), tmp_path / "m.db")


@pytest.mark.parametrize("pairs", [False, True])
def test_witnesses_of_any_size_sort_as_numbers(tmp_path, random, pairs):
    numbers = [0, 9, 10, 991534, 5139193, 2**63, 2**63 + 1, *(random.randrange(10**e) for e in range(20, 400, 7))]
    random.shuffle(numbers)
    cases = [Case(Source("s"), p, 1, Question("residue")) for p in range(len(numbers) + 1)]
    witnesses = [[n, 12345] if pairs else n for n in numbers] + [None]
    with closing(Store(str(tmp_path / "m.db"))) as store:
        store.put([(case, case.record("decided", 0, witness=n)) for case, n in zip(cases, witnesses)], "")
    found = query("SELECT p, digits FROM witnesses ORDER BY sort_key", tmp_path / "m.db")
    assert [(numbers[p], digits) for p, digits in found] == [(n, len(str(n))) for n in sorted(numbers)]


def test_a_database_of_version_1_gains_the_view_and_nothing_else(run, old):
    before = query("SELECT * FROM cases")
    assert "6 came from the database" in run(*ASKED, "2..13").out
    assert query("SELECT * FROM cases") == before and query("PRAGMA user_version") == [(1,)]
    largest = max(int(row[6]) for row in before if row[6])
    assert query("SELECT witness, max(sort_key) FROM witnesses")[0][0] == str(largest)


def test_on_a_local_disk_a_reader_holds_up_nothing(run, monkeypatch):
    monkeypatch.setattr(stores, "_is_local", lambda _: True)
    run(*ASKED, "2..13")
    with closing(sqlite3.connect("m.db")) as reader:
        cursor = reader.execute("SELECT * FROM cases")
        next(cursor)
        done = run(*ASKED, "2..50")
        assert (done.status, done.err) == (0, "") and query("SELECT count(*) FROM cases") == [(15,)]


def test_the_file_alone_has_each_commit(tmp_path, monkeypatch):
    monkeypatch.setattr(stores, "_is_local", lambda _: True)
    case = Case(Source("s"), 2, 1, Question("states"))
    with closing(Store(str(tmp_path / "m.db"))) as store:
        store.put([(case, case.record("decided", 0))], "")
        shutil.copy(tmp_path / "m.db", tmp_path / "copy.db")
    assert query("SELECT p FROM cases", tmp_path / "copy.db") == [(2,)]


@pytest.mark.parametrize("is_local", [True, False])
@pytest.mark.parametrize("holding", ["BEGIN", "BEGIN IMMEDIATE"])
def test_while_the_file_is_locked_cases_wait_beside_it(run, tmp_path, old, monkeypatch, is_local, holding):
    monkeypatch.setattr(stores, "_is_local", lambda _: is_local)
    with closing(sqlite3.connect("m.db", isolation_level=None)) as other:
        other.execute(holding)
        other.execute("SELECT * FROM cases").fetchall()
        done = run(*ASKED, "2..50")
        assert done.status == 0 and "15 decided" in done.out and "holds 9 cases" in done.err
        with open("m.db-waiting", "a") as waiting:
            waiting.write('\n[["cut short by a kill')
        assert "15 came from the database" in run(*ASKED, "2..53").out
    assert "16 came from the database" in run(*ASKED, "2..53").out
    assert query("SELECT count(*) FROM cases") == [(16,)] and [path.name for path in tmp_path.iterdir()] == ["m.db"]
    assert query("PRAGMA journal_mode") == [("wal" if is_local else "delete",)]


def test_surveys_share_the_waiting_file_and_no_result_is_lost(tmp_path, old):
    path = str(tmp_path / "m.db")
    one, two, three = (Case(Source("s"), p, 1, Question("states")) for p in (2, 3, 5))
    with closing(sqlite3.connect(path, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        first = Store(path)
        first.put([(one, one.record("decided", 0))], "")
        with closing(Store(path)) as second:
            second.put([(two, two.record("decided", 0)), (one, one.record("undecided", 0))], "")
        with closing(Store(path)) as third:
            assert third.find(one)[0]["status"] == "decided"
    first.put([(three, three.record("decided", 0))], "")
    first.close()
    assert query("SELECT p, status FROM cases WHERE sequence = 's' ORDER BY p", path) == [
        (p, "decided") for p in (2, 3, 5)
    ]


def test_a_lock_that_bars_readers_is_waited_for_aloud(tmp_path, old):
    other, told = sqlite3.connect(tmp_path / "m.db", isolation_level=None), []
    other.execute("BEGIN EXCLUSIVE")
    Store(str(tmp_path / "m.db"), lambda words: (told.append(words), other.close())).close()
    assert len(told) == 1 and "waits" in told[0]

"""Kills, slow readers and failures. No test here depends on how fast the cases or the disk are."""

import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import closing, suppress

import psutil
import pytest

from christol import InputError
from christol.support.integers import primes_between
from christol.survey.cases import Question, Source, grid
from christol.survey.running import Survey
from christol.survey.store import Store
from christol.survey.worker import KILLED, Worker

LIMITS = dict.fromkeys(("max_states", "max_memory", "max_seconds", "threads"))


def zero_mod_squares(primes):
    return grid([Source("motzkin")], primes, "2", Question("residue", 0))


def rows(path):
    with closing(sqlite3.connect(path, timeout=30)) as db:
        return db.execute("SELECT p, status, witness, seconds FROM cases ORDER BY p").fetchall()


def wait_for(condition):
    deadline = time.monotonic() + 120
    while True:
        with suppress(sqlite3.OperationalError, psutil.NoSuchProcess):
            if found := condition():
                return found
        assert time.monotonic() < deadline
        time.sleep(0.005)


def workers_of(pid=None):
    return [child for child in psutil.Process(pid).children() if "christol.survey.worker" in child.cmdline()]


@pytest.mark.parametrize("victim", ["worker", "survey"])
def test_a_kill_loses_and_duplicates_nothing(run, tmp_path, victim):
    db = tmp_path / "k.db"
    asked = ("survey", "motzkin", "--primes", "2..500", "--power", "2", "--residue", "0", "--db", str(db))
    process = subprocess.Popen([sys.executable, "-m", "christol", *asked, "--workers", "2"], stdout=subprocess.DEVNULL)
    try:
        frozen = wait_for(lambda: workers_of(process.pid))[0]
        frozen.suspend()  # with a case in hand, so the survey cannot end before the kill
        before = wait_for(lambda: len(found := rows(db)) >= 10 and found)
        workers = workers_of(process.pid)
        (frozen if victim == "worker" else process).kill()
        assert process.wait(120) == (0 if victim == "worker" else -9) and len(before) < 95
    finally:
        process.kill()
    with suppress(psutil.NoSuchProcess):
        frozen.resume()
    wait_for(lambda: not any(w.is_running() and w.status() != psutil.STATUS_ZOMBIE for w in workers))
    assert (len(rows(db)) == 95) == (victim == "worker")
    assert run(*asked).status == 0
    after = rows(db)
    assert set(before) <= set(after) and [row[:2] for row in after] == [(p, "decided") for p in primes_between(2, 500)]


def test_a_case_is_run_again_when_its_process_dies():
    first, second = zero_mod_squares("5,139")
    others, worker = workers_of(), Worker()
    try:
        assert worker.answer(first, LIMITS)["attained"] is False
        (process,) = set(workers_of()) - set(others)
        process.suspend()
        threading.Timer(0.2, process.kill).start()
        assert worker.answer(second, LIMITS)["witness"] == 77421 and not process.is_running()
    finally:
        worker.stop()


def test_cases_are_stored_while_nobody_reads_the_output(tmp_path):
    with closing(Store(str(tmp_path / "s.db"))) as store:
        survey = Survey(store, LIMITS, 1, None, False, None)
        with closing(survey.records(zero_mod_squares("2..50"))) as records:
            assert next(records)["p"] == 2
            wait_for(lambda: len(rows(tmp_path / "s.db")) == 15)
            assert [record["p"] for record in records] == primes_between(3, 50)


def test_a_failed_commit_stops_the_survey_and_keeps_what_was_stored(tmp_path):
    with closing(Store(str(tmp_path / "s.db"))) as store, closing(sqlite3.connect(tmp_path / "s.db")) as db:
        survey = Survey(store, LIMITS, 1, None, False, None)
        list(survey.records(zero_mod_squares("2..5")))
        db.execute("CREATE TRIGGER t BEFORE INSERT ON cases BEGIN SELECT RAISE(ABORT, 'no room'); END")
        with pytest.raises(InputError, match="no room"):
            list(survey.records(zero_mod_squares("2..50")))
    assert [row[0] for row in rows(tmp_path / "s.db")] == [2, 3, 5]


def test_a_case_that_is_short_of_memory_gets_all_of_it_at_the_end(run, monkeypatch):
    """Mod 2^18 the search takes about 190 MB, and mod 2^22 far more."""
    monkeypatch.setattr("christol.support.budget.memory_to_share", lambda: 400 << 20)
    done = run("survey", "catalan", "--primes", 2, "--power", "2,18,22", "--ask", "states", "--workers", 3, "--json")
    assert [line["states"] for line in done.lines] == [4, 7_946_936 // 2, None] and done.status == 3
    assert "no other case running" in done.lines[2]["reason"] and "409,600 KiB" in done.lines[2]["reason"]


@pytest.mark.parametrize("kills", [3, 6])
def test_a_case_that_the_system_kills_is_tried_alone(monkeypatch, kills):
    left, started = [kills], Worker._started

    def answer(self, case, *rest, answer=Worker.answer):
        self.case = case
        return answer(self, case, *rest)

    def killed(self, is_unwanted):
        process = started(self, is_unwanted)
        if self.case.p == 139 and left[0]:
            left[0] -= 1
            process.kill()
            process.wait()
        return process

    monkeypatch.setattr(Worker, "answer", answer)
    monkeypatch.setattr(Worker, "_started", killed)
    with closing(Store(None)) as store:
        small, large = Survey(store, LIMITS, 2, None, False, None).records(zero_mod_squares("5,139"))
    assert small["attained"] is False and left == [0]
    assert large["witness"] == 77421 if kills == 3 else large["reason"].startswith(KILLED)

"""Against Dask's own scheduler and workers, as processes on loopback. The scheduler cannot import christol."""

import json
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress
from types import SimpleNamespace

import psutil
import pytest
from distributed import Client

ZERO = ("--power", "2", "--residue", "0")
SLOW = "Sum_{k=0..40} C(n,k)^2"  # takes minutes
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def wait_for(condition):
    deadline = time.monotonic() + 120
    while True:
        with suppress(OSError, ValueError, psutil.NoSuchProcess):
            if found := condition():
                return found
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture
def cluster(tmp_path):
    started = []

    def start(*command, **settings):
        started.append(subprocess.Popen([sys.executable, *command], cwd=tmp_path, **settings))
        return started[-1]

    def dask(program, has_christol, *arguments):
        hide = "" if has_christol else "import sys; sys.modules['christol'] = None; "
        return start("-c", f"{hide}from distributed.cli.dask_{program} import main; main()", *arguments, *LOOPBACK)

    def survey(*arguments):
        return start(
            *("-m", "christol", "survey", *arguments, "--scheduler", address, "--json"),
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    try:
        scheduler = dask("scheduler", False, "--port", "0", "--scheduler-file", "scheduler.json")
        address = wait_for(lambda: json.loads((tmp_path / "scheduler.json").read_text())["address"])
        yield SimpleNamespace(
            address=address,
            scheduler=scheduler,
            survey=survey,
            worker=lambda has_christol=True, *more: dask(
                "worker", has_christol, address, "--no-nanny", "--nthreads=1", *more
            ),
        )
    finally:
        for process in started:
            with suppress(psutil.NoSuchProcess):
                for member in [*psutil.Process(process.pid).children(), process] if process.poll() is None else ():
                    member.kill()
            process.communicate()


def test_a_survey_says_that_it_waits_for_workers_and_then_gives_the_same_answers(cluster):
    survey = cluster.survey("motzkin", "--primes", "2..150", *ZERO)
    assert "no workers" in survey.stderr.readline()
    cluster.worker()
    records = list(map(json.loads, survey.communicate(timeout=120)[0].splitlines()))
    assert [r["p"] for r in records if not r["attained"]] == [5, 13, 31, 37, 61, 79, 97, 103]
    assert (len(records), survey.returncode) == (35, 0)


def test_a_paused_worker_counts_for_none(cluster):
    cluster.worker(True, "--memory-limit", "20MB")
    with Client(cluster.address, set_as_default=False) as client:
        wait_for(lambda: [w["status"] for w in client.scheduler_info()["workers"].values()] == ["paused"])
    assert "paused" in cluster.survey("motzkin", "--primes", "2", "--max-memory", "1G").stderr.readline()


def test_a_worker_without_christol_is_named(cluster):
    cluster.worker(has_christol=False)
    survey = cluster.survey("motzkin", "--primes", "2..150")
    errors = survey.communicate(timeout=120)[1]
    assert survey.returncode == 2 and re.search(r"worker at tcp://127.*needs christol", errors)
    assert "Traceback" not in errors


def test_ctrl_c_or_a_kill_ends_the_case_on_the_worker(cluster, tmp_path):
    worker = psutil.Process(cluster.worker().pid)
    (tmp_path / "list.txt").write_text(f"catalan\n{SLOW}\n")
    for sign, status in ((signal.SIGINT, 130), (signal.SIGKILL, -9)):
        survey = cluster.survey("list.txt", "--primes", "2", "--power", "2")
        (case,) = wait_for(lambda: [p for p in worker.children() if sum(p.cpu_times()[:2]) > 1.5])
        survey.send_signal(sign)
        assert "Traceback" not in survey.communicate(timeout=120)[1] and survey.returncode == status
        case.wait(30)


@pytest.mark.parametrize("db", [(), ("--db", "m.sqlite")])
def test_when_the_scheduler_dies_finished_cases_are_kept(cluster, run, db):
    cluster.worker()
    survey = cluster.survey("motzkin", *[SLOW] * bool(db), "--primes", "2" if db else "2..5000", *ZERO, *db)
    first = json.loads(survey.stdout.readline())
    cluster.scheduler.kill()
    errors = survey.communicate(timeout=120)[1]
    kept = re.search(r"(\S+) keeps what was finished.*To resume", errors)
    assert survey.returncode == 3 and "has gone away" in errors and "Traceback" not in errors
    assert run("survey", "motzkin", "--primes", 2, *ZERO, "--db", kept[1], "--json").lines == [first]

"""Control groups are files, so they are tested on a tree of the test's own. ulimit is the real one."""

import os
import resource
import subprocess
import sys

import pytest

import christol
from christol.support import budget, room

MIB = 2**20
JOB = "slurm/uid_1/job_7"
NO_LIMIT = 9223372036854771712
LAYOUTS = {
    "version 2, nested": (
        f"0::/{JOB}/step_0",
        "/ {top} rw shared:4 - cgroup2 cgroup2 rw",
        {
            f"{JOB}/step_0/memory.max": "max",
            f"{JOB}/memory.max": 100 * MIB,
            f"{JOB}/memory.current": 90 * MIB,
            f"{JOB}/memory.stat": f"anon 5\ninactive_file {20 * MIB}\nactive_file {10 * MIB}",
            "slurm/memory.max": 900 * MIB,
        },
    ),
    "version 2, throttled": (
        "0::/a",
        "/ {top} rw - cgroup2 none rw",
        {"a/memory.max": "max", "a/memory.high": 40 * MIB},
    ),
    "version 2, in a container": ("0::/", "/ {top} rw - cgroup2 cgroup rw", {"memory.max": 40 * MIB}),
    "version 1, nested": (
        f"5:cpu:/other\n4:memory:/{JOB}/step_0\n0::/",
        "/ {top} rw - cgroup cgroup rw,memory",
        {
            f"{JOB}/step_0/memory.limit_in_bytes": NO_LIMIT,
            f"{JOB}/memory.limit_in_bytes": 100 * MIB,
            f"{JOB}/memory.usage_in_bytes": 70 * MIB,
            f"{JOB}/memory.stat": f"inactive_file 1\ntotal_inactive_file {10 * MIB}",
            "other/memory.limit_in_bytes": MIB,
        },
    ),
    "version 1, under a group that is out of sight": (
        "4:memory:/a",
        "/a {top} ro - cgroup cgroup rw,memory",
        {"memory.limit_in_bytes": NO_LIMIT, "memory.stat": f"hierarchical_memory_limit {40 * MIB}"},
    ),
    "version 1, in a container": (
        "4:cpu,memory:/docker/abc",
        "/docker/abc {top} ro - cgroup cgroup rw,cpu,memory",
        {"memory.limit_in_bytes": 40 * MIB},
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_control_group_bounds_the_work(tmp_path, monkeypatch, layout):
    groups, mount, files = LAYOUTS[layout]
    mounts = "22 1 8:1 / / rw - ext4 /dev/sda rw\n30 22 0:26 " + mount.format(top=rf"{tmp_path}/a\040b")
    proc = {"self/cgroup": groups, "self/mountinfo": mounts, "meminfo": "MemAvailable:   9000000 kB"}
    for name, text in (proc | {f"a b/{name}": text for name, text in files.items()}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr(room, "PROC", str(tmp_path))
    monkeypatch.setattr(budget, "_read", [-1e9, 0, 0])
    assert budget.memory() == budget.memory_to_share() == 32 * MIB
    with christol.limits(max_memory=2**40), pytest.raises(christol.LimitExceeded, match="32,768 KiB"):
        christol.sequence("catalan").mod(2**20).automaton()


def under(kind, size, *arguments):
    if "asan" in os.environ.get("LD_PRELOAD", ""):
        pytest.skip("the address sanitizer needs terabytes of addresses")
    return subprocess.run(
        [sys.executable, *arguments],
        preexec_fn=lambda: resource.setrlimit(kind, (size * MIB, size * MIB)),
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )


HUNGRY = """
import christol, pytest
catalan = christol.sequence("catalan")
for work in (
    lambda: catalan.terms(25000),
    lambda: catalan.terms(40000),
    lambda: catalan.mod(2**21).automaton(),
    lambda: christol.sequence("1/(1-(1+x+y+z)^90*x)").mod(7).automaton(),
    lambda: catalan.mod(4).terms(10**8),
    lambda: christol.sequence("1/sqrt((1-x-x*y)^2 - 4*x^2*y)").terms(400),
):
    with christol.limits(threads=64), pytest.raises(christol.LimitExceeded, match="memory"):
        work()
print(len(christol.sequence("motzkin").mod(169).automaton()))
"""


@pytest.mark.parametrize("kind", [resource.RLIMIT_AS, resource.RLIMIT_DATA], ids=["-v", "-d"])
def test_under_ulimit_large_work_is_refused_and_small_work_is_done(kind):
    done = under(kind, 300, "-c", HUNGRY)
    assert (done.stdout, done.stderr) == ("2097\n", "")


def test_with_too_little_to_start_the_status_is_that_of_a_limit():
    done = under(resource.RLIMIT_AS, 100, "-m", "christol", "prove", "catalan", "-m", "4", "a != 3")
    assert done.returncode == 3 and "ulimit" in done.stderr


def test_an_abort_of_flint_ends_the_command_as_a_limit():
    code = "import flint; from christol.support import deadline; deadline.own_process(); flint.fmpz_mat(10**5, 10**5)"
    done = under(resource.RLIMIT_AS, 500, "-c", code)
    assert done.returncode == 3 and "memory" in done.stderr


def test_a_call_that_would_abort_is_found_out_in_a_child():
    code = (
        "import flint, pytest, christol; from christol.support.rehearsal import rehearsed;"
        "pytest.raises(christol.LimitExceeded, rehearsed, lambda: flint.fmpz_mat(10**5, 10**5), 'a matrix');"
        "print(rehearsed(lambda: 7, 'a number'))"
    )
    assert under(resource.RLIMIT_AS, 500, "-c", code).stdout == "7\n"


def test_the_threads_of_a_survey_fit_under_ulimit():
    done = under(resource.RLIMIT_AS, 300, "-m", "christol", "survey", "motzkin", "--primes", "2..30", "--workers", "6")
    assert "10 decided" in done.stdout

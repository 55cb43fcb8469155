"""The command as a process: signals, pipes and terminals."""

import os
import pty
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

import christol

CHRISTOL = [sys.executable, "-m", "christol"]


def hear_ctrl_c():
    """A test run in the background would hand on that Ctrl-C is ignored."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def test_progress_shows_on_a_terminal_and_ctrl_c_stops_native_code():
    ours, theirs = pty.openpty()
    command = [*CHRISTOL, "automaton", "catalan", "--mod", "2^24", "--max-seconds", "60", "--max-memory", "4G"]
    with subprocess.Popen(
        command, stderr=theirs, env=os.environ | {"TERM": "xterm"}, preexec_fn=hear_ctrl_c
    ) as process:
        os.close(theirs)
        shown = b""
        while b"states: " not in shown:
            shown += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        with suppress(OSError):  # how a terminal says that its other end is closed
            while os.read(ours, 4096):
                pass
    os.close(ours)
    assert process.returncode == 130


def test_ctrl_c_ends_a_call_that_never_looks_for_signals():
    code = (
        "import flint; from christol.support import native; native.exit_soon_after_interrupt();"
        "n = flint.fmpz(2**521 - 1) * (2**607 - 1); print(flush=True); n.factor()"
    )
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, preexec_fn=hear_ctrl_c) as process:
        process.stdout.readline()
        try:
            process.wait(0.3)
        except subprocess.TimeoutExpired:
            process.send_signal(signal.SIGINT)
        try:
            assert process.wait(30) == 130
        finally:
            process.kill()


def test_a_closed_pipe_ends_cleanly():
    command = [*CHRISTOL, "terms", "motzkin", "200000", "--mod", "169"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_a_terminal_with_only_ascii():
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    out = subprocess.check_output([*CHRISTOL, "witness", "apery", "--mod", "7"], env=environment).decode("ascii")
    assert "Apery" in out and "n >= 0, a(n) != 0 (mod 7)" in out


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, christol; print({'numpy', 'flint', 'click', 'rich'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b"set()"


def test_the_help_loads_nothing_heavy():
    code = "import sys, christol.cli as c; c.run(['--help']); print({'numpy', 'flint', 'rich'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", code]).split()[-1] == b"set()"


# Each of these takes minutes if nothing stops it.
LONG = ["Sum_{k=0..40} C(n,k)^2", "C(n-30,n-2)*fibonacci(n)", "(1+144x+64x^2+3x^39)^(1/4)+(1+8x+12x^2)^(1/4)"]


@pytest.mark.parametrize("arguments", [*([text] for text in LONG), ["motzkin", "--subsequence", "1,10^3000"]])
def test_the_time_limit_ends_the_command(arguments):
    command = [*CHRISTOL, "automaton", *arguments, "--mod", "4", "--max-seconds", "0.5"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=30)
    assert done.returncode == 3 and "time limit" in done.stderr


@pytest.mark.parametrize("text", LONG)
def test_the_time_limit_holds_in_python(text):
    with christol.limits(max_seconds=0.5), pytest.raises(christol.LimitExceeded, match="time limit"):
        christol.sequence(text).mod(4).automaton()


def test_work_in_a_child_process_gives_the_same_terms(monkeypatch):
    text = "(1 - 8x)^(1/4)/(1 - x) + sqrt(1 + 4x)"
    expected = christol.sequence(text).minimal_polynomial()
    monkeypatch.setattr("christol.forms.ratio._LONG_CALL", 0)
    with christol.limits(max_seconds=60):
        assert christol.sequence(text).minimal_polynomial() == expected


def test_a_refuted_claim_stays_refuted_when_nobody_reads():
    command = [*CHRISTOL, "prove", "catalan", "-m", "4", "a == 1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.wait() == 1

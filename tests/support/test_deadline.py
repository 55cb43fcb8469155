import subprocess
import sys


def test_the_time_limit_ends_a_call_that_never_looks_at_the_clock():
    code = (
        "import flint, christol; from christol.support import deadline; deadline.own_process()\n"
        "with christol.limits(max_seconds=0.1), deadline.enforced(): (flint.fmpz(2**521 - 1) * (2**607 - 1)).factor()"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=30)
    assert done.returncode == 3 and "time limit" in done.stderr

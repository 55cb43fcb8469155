from __future__ import annotations

import christol
from christol.cli.common import options
from christol.cli.common.job import Job
from christol.errors import InputError


@options.on_sequence(options.theorem_output, takes_modulus=False)
def command(job: Job) -> None:
    """A proved linear recurrence with polynomial coefficients."""
    options.refuse("has no use here: the recurrence is exact, so it holds mod any number", "modulus")
    if not isinstance(job.subject, christol.Sequence):
        raise InputError("a recurrence is derived from a formula, not from a saved file")
    answer = job.subject.ask("recurrence")
    job.tell(answer)
    job.say(f"As the OEIS writes it:\n{answer['oeis']}")
    job.save(answer.theorem, job.output and "latex")

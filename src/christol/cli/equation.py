from __future__ import annotations

from christol.cli.common import options
from christol.cli.common.job import Job


@options.on_sequence(options.method, options.theorem_output)
def command(job: Job) -> None:
    """The algebraic equation of the generating function mod a prime."""
    job.conclude(job.source.ask("equation"))

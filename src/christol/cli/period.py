from __future__ import annotations

from christol.cli.common import options
from christol.cli.common.job import Job


@options.on_sequence(options.start, options.method, options.theorem_output)
def command(job: Job, start: int) -> None:
    """Decide whether the residues are eventually periodic."""
    job.conclude(job.source.ask("period", start=start))

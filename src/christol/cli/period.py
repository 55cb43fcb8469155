from __future__ import annotations

from typing import TYPE_CHECKING

from christol.cli.common import options

if TYPE_CHECKING:
    from christol.cli.common.job import Job


@options.on_sequence(options.start, options.method, options.theorem_output)
def command(job: Job, start: int) -> None:
    """Decide whether the residues are eventually periodic."""
    from christol.formats import phrases as statements

    found = job.source.period(start)
    job.say(periodic=found is not None, preperiod=found and found[0], period=found and found[1])
    job.conclude(statements.period(job.source._scope(start), found))

from __future__ import annotations

from typing import TYPE_CHECKING

from christol.cli.common import options

if TYPE_CHECKING:
    from christol.cli.common.job import Job


@options.on_sequence(options.method, options.theorem_output)
def command(job: Job) -> None:
    """The algebraic equation of the generating function mod a prime."""
    from christol.formats import phrases as statements

    job.say(equation=(found := job.source.equation()))
    job.conclude(statements.equation(job.source._subject(), found))

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from christol.cli.common import options

if TYPE_CHECKING:
    from christol.cli.common.job import Job


@options.on_sequence(
    click.argument("other"),
    click.option("--other-terms", metavar="LIST", help="As --terms, for OTHER."),
    options.start,
    options.triangle,
    options.method,
    options.theorem_output,
)
def command(job: Job, other: str, other_terms: str | None, start: int, triangle: bool) -> None:
    """Prove or refute that two sequences are congruent."""
    from christol.cli.common.job import subject_of

    second = subject_of(other, terms=other_terms)
    job.introduce(second, "b")
    if job.modulus is None and job.subject._about.modulus is None and second._about.outputs == "residues":
        job.modulus = second._about.modulus
    job.conclude(job.source.compare(second, start, triangle=triangle))

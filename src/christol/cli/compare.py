from __future__ import annotations

import click

from christol.cli.common import options
from christol.cli.common.job import Job, subject_of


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
    second = subject_of(other, terms=other_terms)
    job.introduce(second, "b")
    if job.modulus is None and job.subject.about.modulus is None and second.about.outputs == "residues":
        job.modulus = second.about.modulus
    job.conclude(job.source.ask("compare", second, start=start, triangle=triangle))

from __future__ import annotations

import click

from christol.cli.common import options
from christol.cli.common.job import Job


@options.on_sequence(
    click.argument("given", metavar="[RESIDUE]", required=False),
    click.option("--residue", metavar="R", default="0", help="The same as RESIDUE. Default: 0."),
    options.start,
    options.triangle,
    options.method,
    options.theorem_output,
)
def command(job: Job, given: str | None, residue: str, start: int, triangle: bool) -> None:
    """The least n with a residue, or a proof that there is none."""
    value = options.number(options.either(given, "residue", residue) or "", "the residue")
    job.conclude(job.source.ask("witness", value, start=start, triangle=triangle))

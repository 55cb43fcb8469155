from __future__ import annotations

from typing import TYPE_CHECKING

import click

from christol.cli.common import options

if TYPE_CHECKING:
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
    from christol.formats import phrases as statements

    source = job.source
    value = source._output(options.number(options.either(given, "residue", residue) or "", "the residue"))
    found = source.witness(value, start, triangle=triangle)
    job.say(residue=value, attained=found is not None, witness=found)
    job.conclude(statements.witness(source._scope(start, triangle), value, found))

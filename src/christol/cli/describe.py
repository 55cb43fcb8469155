from __future__ import annotations

import click

from christol.cli.common import options
from christol.cli.common.job import Job


@options.on_sequence(
    click.argument("given", metavar="[RESIDUES]", required=False),
    click.option("--residue", metavar="R,...", help="The same as RESIDUES. Default: each in turn."),
    options.start,
    options.method,
    options.theorem_output,
)
def command(job: Job, given: str | None, residue: str | None, start: int) -> None:
    """Say in a sentence which n have a residue.

    \b
      christol describe motzkin --mod 5 0
      christol describe catalan --mod 4
    """
    text = options.either(given, "residue", residue)
    answer = job.source.ask("describe", None if text is None else options.numbers(text, "a residue"), start=start)
    job.tell(answer)
    if text is not None and answer["claim"]:
        job.say(f"As a claim: {answer['claim']}")
    job.status = 3 * bool(answer.theorem.undecided)
    job.save(answer.theorem, job.output and "latex")

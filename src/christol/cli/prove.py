from __future__ import annotations

import click

from christol.cli.common import options
from christol.cli.common.job import Job


@options.on_sequence(click.argument("claim"), options.start, options.triangle, options.method, options.theorem_output)
def command(job: Job, claim: str, start: int, triangle: bool) -> None:
    """Prove a claim, or find its least counterexample.

    A claim may use a, n mod k, count(d, ...), runs, length, arithmetic, comparisons, and, or, not and =>.

    \b
      christol prove apery --mod 25 "count(1,3) >= 2 => a == 0"
    """
    job.conclude(job.source.ask("prove", claim, start=start, triangle=triangle))

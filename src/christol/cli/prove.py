from __future__ import annotations

import click

from christol.cli.common import options
from christol.cli.common.job import Job, subject_of


@options.on_sequence(
    click.argument("claim"), options.others, options.start, options.triangle, options.method, options.theorem_output
)
def command(job: Job, claim: str, others: dict[str, str], start: int, triangle: bool) -> None:
    """Prove a claim, or find its least counterexample.

    Write it as a paper would, in words, signs or LaTeX. It may use terms, sums, digits, valuations and quantifiers.

    \b
      christol prove catalan --mod 2 "a(n) is odd iff n = 2^k - 1 for some k >= 0"
      christol prove apery --mod 7^3 "a(p*n) == a(n)"
      christol prove apery --mod 25 "count(1,3) >= 2 => a == 0"
    """
    sequences = {name: subject_of(formula) for name, formula in others.items()}
    for name, other in sequences.items():
        job.introduce(other, name, is_named=True)
    job.conclude(job.source.ask("prove", claim, start=start, triangle=triangle, sequences=sequences))

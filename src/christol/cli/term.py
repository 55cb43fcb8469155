from __future__ import annotations

import click

from christol.cli.common import options
from christol.cli.common.job import Job
from christol.errors import shorten


@options.on_sequence(click.argument("indices", metavar="N...", nargs=-1, required=True), options.method)
def command(job: Job, indices: tuple[str, ...]) -> None:
    """Terms at indices of any size, such as 10^100.

    With two indices, write each as n,k. Without --mod, the terms are exact.
    """
    arity = len(job.subject.indices)
    texts = [part.strip() for text in indices for part in (text.split(",") if arity > 1 else [text])]
    groups = [texts[i : i + arity] for i in range(0, len(texts), arity)]
    values = job.terms().values([[options.number(text, "an index") for text in group] for group in groups]).tolist()
    lines = (job.term_text(f"a({shorten(', '.join(group))})", value) for group, value in zip(groups, values))
    job.say("\n".join(lines), values=values)

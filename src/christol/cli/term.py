from __future__ import annotations

from itertools import product
from math import prod

import click

from christol import support
from christol.cli.common import options
from christol.cli.common.job import Job
from christol.errors import shorten
from christol.support import budget


def _labelled(text: str, span: range) -> list[tuple[str, int]]:
    """Each index as it is to be printed, which for a single one is as it was typed."""
    if not (".." in text or "…" in text):
        return [(text, span[0])]
    return [(support.integers.decimal(n), n) for n in span]


@options.on_sequence(click.argument("indices", metavar="N...", nargs=-1, required=True), options.method)
def command(job: Job, indices: tuple[str, ...]) -> None:
    """Terms at indices of any size, such as 10^100.

    A range is written as 7..9. With two indices, write each as n,k. Without --mod, the terms are exact.
    """
    arity = len(job.subject.indices)
    texts = [part.strip() for text in indices for part in (text.split(",") if arity > 1 else [text])]
    places: list[tuple[tuple[str, int], ...]] = []
    for group in (texts[i : i + arity] for i in range(0, len(texts), arity)):
        spans = [options.span(text, "an index") for text in group]
        count = len(places) + prod(span.stop - span.start for span in spans)
        budget.claim(count * (1000 + sum(span.stop.bit_length() for span in spans)), "this many terms")
        places += product(*map(_labelled, group, spans))
    values = job.terms().values([[n for _, n in place] for place in places]).tolist()
    names = (f"a({shorten(', '.join(label for label, _ in place))})" for place in places)
    job.say("\n".join(map(job.term_text, names, values)), values=values)

from __future__ import annotations

import click

from christol import formats, support
from christol.cli.common import options
from christol.cli.common.job import Job
from christol.formats import files


@options.on_sequence(
    click.argument("given", metavar="[COUNT]", required=False),
    click.option("--count", metavar="N", help="The same as COUNT. Default: 20, or 8 rows."),
    options.whole("--from", "start", what="--from", default="0", help="Start at n = N."),
    options.triangle,
    options.method,
    options.output("a b-file (.txt), a table (.csv), or for two indices a grid (.svg, .png, .pdf)"),
)
def command(job: Job, given: str | None, count: str | None, start: int, triangle: bool) -> None:
    """The first terms: exact, or mod M."""
    kind, arity = job.file_format(("bfile", "csv", *files.PICTURES), "terms"), len(job.subject.indices)
    text = options.either(given, "count", count)
    wanted = options.number({1: "20", 2: "8"}.get(arity, "3") if text is None else text, "the number of terms")
    _, triangle = job.subject.about.asked_range(start, triangle)
    first = max(start, job.subject.offset)
    if kind in files.PICTURES:
        job.source.draw(str(job.output), "grid", format=kind, start=start, triangle=triangle, size=wanted)
    elif kind:
        options.refuse("is for printed terms and for pictures: a file has the whole square", "triangle")
        job.terms().save_terms(str(job.output), wanted, kind, start=start)
    else:
        terms = job.terms().terms(wanted, start=start)
        terms = [row[: n + 1] for n, row in enumerate(terms)] if triangle else terms
        job.say(terms=terms, values=terms, start=first)
        if not job.as_json:
            lead = f"From {', '.join(job.subject.indices)} = {support.integers.decimal(first)} on:\n" * bool(start)
            job.say(lead + formats.summary.rows_text(terms, None).replace("; ", "\n"))
    job.saved()

from __future__ import annotations

import click

from christol import formats
from christol.cli.common import options
from christol.cli.common.job import Job
from christol.formats import files


@options.on_sequence(
    click.argument("given", metavar="[COUNT]", required=False),
    click.option("--count", metavar="N", help="The same as COUNT. Default: 20, or 8 rows."),
    options.triangle,
    options.method,
    options.output("a b-file (.txt), a table (.csv), or for two indices a grid (.svg, .png, .pdf)"),
)
def command(job: Job, given: str | None, count: str | None, triangle: bool) -> None:
    """The first terms: exact, or mod M."""
    kind, arity = job.file_format(("bfile", "csv", *files.PICTURES), "terms"), len(job.subject.indices)
    wanted = options.number(
        options.either(given, "count", count) or {1: "20", 2: "8"}.get(arity, "3"), "the number of terms"
    )
    _, triangle = job.subject.about.asked_range(0, triangle)
    if kind in files.PICTURES:
        job.source.draw(str(job.output), "grid", format=kind, triangle=triangle, size=wanted)
    elif kind:
        options.refuse("is for printed terms and for pictures: a file has the whole square", "triangle")
        job.terms().save_terms(str(job.output), wanted, kind)
    else:
        terms = job.terms().terms(wanted)
        terms = [row[: n + 1] for n, row in enumerate(terms)] if triangle else terms
        job.say(
            "" if job.as_json else formats.summary.rows_text(terms, None).replace("; ", "\n"), terms=terms, values=terms
        )
    job.saved()

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from christol.cli.common import options
from christol.formats import files

if TYPE_CHECKING:
    from christol.cli.common.job import Job


@options.on_sequence(
    click.argument("given", metavar="[RESIDUES]", required=False),
    click.option("--residue", metavar="R,...", default="0", help="The same as RESIDUES. Default: 0."),
    options.whole("--first", what="--first", default="20", help="How many members to list. Default: 20."),
    options.whole("--below", what="--below", help="Count the members below a bound, such as 10^100."),
    options.start,
    options.triangle,
    options.order,
    options.method,
    options.automaton_output,
)
def command(
    job: Job,
    given: str | None,
    residue: str,
    first: int,
    below: int | None,
    start: int,
    triangle: bool,
    order: str | None,
) -> None:
    """The n with given residues: acceptor, pattern, members, count."""
    from christol.formats import phrases as statements
    from christol.support.integers import decimal

    kind = job.file_format(files.OF_AUTOMATA, "an acceptor")
    wanted = options.numbers(options.either(given, "residue", residue) or "", "a residue")
    if len(job.subject.indices) > 1:
        options.refuse("lists members for one index only", "first")
    members = job.source.where(wanted, start, triangle=triangle)
    acceptor = members.acceptor(order or "lsd")
    job.involve(job.source._subject())
    job.say(f"The minimal acceptor has {statements.states(len(acceptor))}.", states=len(acceptor))
    job.say(finite=members.is_finite())
    if len(acceptor.indices) == 1:
        job.state(members.theorem(), regex=members.regex(), members=(least := members.first(first)))
        job.say(f"The first members: {', '.join(map(decimal, least))}." if least else "")
    if below is not None:
        count = members.count(below)
        job.say(f"Members below {decimal(below)}: {decimal(count)}.", below=below, count=count)
    job.save(acceptor, kind)

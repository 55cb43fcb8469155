from __future__ import annotations

from contextlib import suppress

import click

from christol import formats, support
from christol.cli.common import options
from christol.cli.common.job import Job
from christol.errors import LimitExceeded
from christol.formats import files


def _describe(job: Job, wanted: list[int], start: int, is_listed: bool) -> None:
    """Where there is a short description. The other answers do not wait on one that passes a limit."""
    job.say(description=None)
    with suppress(LimitExceeded):
        answer = job.source.ask("describe", wanted, start=start)
        if answer["short"]:
            job.say(description=answer["claim"])
            if not is_listed:
                job.state(answer)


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
    """The n with given residues: acceptor, pattern, description, members, count."""
    kind = job.file_format(files.OF_AUTOMATA, "an acceptor")
    wanted = options.numbers(options.either(given, "residue", residue) or "", "a residue")
    if len(job.subject.indices) > 1:
        options.refuse("lists members for one index only", "first")
    answer = job.source.ask("where", wanted, start=start, triangle=triangle, first=first)
    acceptor, decimal = answer.value.acceptor(order or "lsd"), support.integers.decimal
    job.involve(answer.about)
    job.say(f"The minimal acceptor has {formats.phrases.states(len(acceptor))}.", states=len(acceptor))
    if len(acceptor.indices) == 1:
        job.tell(answer)
        _describe(job, wanted, start, answer["finite"])
        job.say(f"The first members: {', '.join(map(decimal, least))}." if (least := answer["members"]) else "")
    else:
        job.say(finite=answer["finite"])
    if below is not None:
        count = answer.value.count(below)
        job.say(f"Members below {decimal(below)}: {decimal(count)}.", below=below, count=count)
    job.save(acceptor, kind)

from __future__ import annotations

import time
from contextlib import suppress

import christol
from christol import formats
from christol.cli.common import options
from christol.cli.common.job import Job
from christol.errors import InputError, LimitExceeded
from christol.formats import files
from christol.support import budget


@options.on_sequence(
    options.whole(
        "-p",
        "--prime",
        what="p",
        metavar="P",
        help="In place of --mod: raise the power until a bound is proved.",
    ),
    options.whole("--max-power", what="--max-power", default="16", help="Where that ends. Default: 16."),
    options.start,
    options.triangle,
    options.method,
    options.automaton_output,
)
def command(job: Job, prime: int | None, max_power: int, start: int, triangle: bool) -> None:
    """The p-adic valuations: their automaton, bound and densities."""
    kind = job.file_format(files.OF_AUTOMATA, "an automaton")
    deadline = budget.current().deadline
    if prime is None:
        options.refuse("goes with --prime", "max_power")
        answer = job.source.ask("valuations", start=start, triangle=triangle)
    elif job.modulus is None and isinstance(job.subject, christol.Sequence):
        options.refuse("goes with --mod, not with --prime", "method")
        timing = {} if deadline is None else {"max_seconds": None}  # the user's limit takes the place of the search's
        answer = job.subject.ask("valuations", prime, start=start, triangle=triangle, max_power=max_power, **timing)
    else:
        raise InputError("--prime goes with a formula, and in place of --mod")
    spare = 2 if deadline is None else min(2, max(deadline - time.monotonic(), 0) + 0.2)
    with budget.unhurried():
        a, phrases = answer.value, formats.phrases
        job.say(f"The automaton of {phrases.quantity(a.about)} has {phrases.states(len(a))}.", densities=None)
        job.tell(answer)
        with suppress(LimitExceeded), budget.limits(max_seconds=spare):
            if len(a.indices) == 1 and (shares := a.ask("densities"))["exists"]:
                job.state(shares)
                job.say(densities=shares["densities"])
        job.save(a, kind)
        if "limit" in answer.record():
            job.status = 3

from __future__ import annotations

import time
from contextlib import suppress
from typing import TYPE_CHECKING

from christol.cli.common import options
from christol.errors import InputError, LimitExceeded, NoDensity
from christol.formats import files

if TYPE_CHECKING:
    from christol.cli.common.job import Job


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
    from christol.formats import phrases as statements
    from christol.objects.sequence import SEARCH_SECONDS, Sequence
    from christol.support import budget, integers

    kind, stopped = job.file_format(files.OF_AUTOMATA, "an automaton"), ""
    if prime is None:
        options.refuse("goes with --prime", "max_power")
        a = job.source.valuations(start, triangle=triangle)
    elif job.modulus is None and isinstance(job.subject, Sequence):
        options.refuse("goes with --mod, not with --prime", "method")
        seconds = SEARCH_SECONDS if budget.current().deadline is None else None
        a, stopped = job.subject._valuation_search(integers.prime(prime), start, triangle, max_power, seconds)
    else:
        raise InputError("--prime goes with a formula, and in place of --mod")
    job.involve(a._about)
    spare = 2 if (deadline := budget.current().deadline) is None else min(2, max(deadline - time.monotonic(), 0) + 0.2)
    with budget.unhurried():
        values, theorem = a.attained(), a.theorem("valuations")
        ((p, alpha),) = integers.prime_powers(a.modulus or 0)
        job.say(
            f"The automaton of {statements.quantity(a._about)} has {statements.states(len(a))}.",
            states=len(a),
        )
        job.state(theorem, p=p, power=alpha, valuations=values, bounded=alpha not in values or None)
        job.say(bound=max(values, default=0) if alpha not in values else None, densities=None)
        with suppress(LimitExceeded, NoDensity), budget.limits(max_seconds=spare):
            if len(a.indices) == 1:
                job.state(statements.densities(a._about, found := a.densities()), densities=found)
        job.save(a, kind)
    if stopped:
        job.say(f"Undecided. No bound was proved: {stopped}.", limit=stopped)
        job.status = 3

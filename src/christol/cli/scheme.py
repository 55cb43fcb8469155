from __future__ import annotations

import christol
from christol.cli.common import options
from christol.cli.common.job import Job
from christol.errors import InputError
from christol.formats import files

_PRINTED = 100  # recurrences


@options.on_sequence(options.everything, options.output("the scheme: .json, .bin or .tex"))
def command(job: Job, everything: bool) -> None:
    """The minimal linear scheme, as recurrences."""
    kind = job.file_format(files.OF_SCHEMES, "a scheme")
    scheme = job.source.scheme() if isinstance(job.source, christol.Reduction) else job.source
    if not isinstance(scheme, christol.LinearScheme):
        raise InputError("this file holds an automaton, not a scheme")
    job.involve(scheme.about)
    job.say(f"The minimal linear scheme has rank {scheme.rank}.", rank=scheme.rank, orders=scheme.orders)
    job.say(initial=scheme.initial, matrices=scheme.matrices, final=scheme.final)
    if not (kind or job.as_json):
        if everything or scheme.rank * len(scheme.matrices) <= _PRINTED:
            job.say("\n  ".join([f"Modulo {scheme.modulus}, for all n:", *scheme.recurrences()]))
        else:
            job.say("Print its recurrences with --all, or save it with -o.")
    job.save(scheme, kind)

from __future__ import annotations

import christol
from christol.cli.common import options
from christol.cli.common.job import Job


@options.on_sequence(options.start, options.triangle, options.method, options.theorem_output)
def command(job: Job, start: int, triangle: bool) -> None:
    """Decide whether a(n) is the product of a at the digits of n.

    Without --mod, say for which primes the degrees of the formula prove it.
    """
    if job.modulus is None and isinstance(job.subject, christol.Sequence):
        options.refuse("needs a modulus, such as --mod 5", "start", "triangle", "method")
        return job.conclude(job.subject.ask("lucas"))
    answer = job.source.ask("lucas", start=start, triangle=triangle)
    if answer["lucas"]:
        table = answer["table"]
        p, size = round(len(table) ** (1 / len(job.source.indices))), len(str(max(table)))
        rows = (" ".join(f"{v:{size}}" for v in table[i : i + p]) for i in range(0, len(table), p))
        job.say("\n  ".join([f"The terms at the digits 0 to {p - 1}:", *rows]))
    return job.conclude(answer)

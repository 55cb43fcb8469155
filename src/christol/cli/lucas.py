from __future__ import annotations

from typing import TYPE_CHECKING

from christol.cli.common import options

if TYPE_CHECKING:
    from christol.cli.common.job import Job


@options.on_sequence(options.start, options.triangle, options.method, options.theorem_output)
def command(job: Job, start: int, triangle: bool) -> None:
    """Decide whether a(n) is the product of a at the digits of n.

    Without --mod, say for which primes the degrees of the formula prove it.
    """
    from christol.objects.sequence import Sequence
    from christol.results.primes import lucas_primes

    if job.modulus is None and isinstance(job.subject, Sequence):
        options.refuse("needs a modulus, such as --mod 5", "start", "triangle", "method")
        job.say(lucas=True, primes=lucas_primes(job.subject._form))
        return job.conclude(job.subject.lucas())
    verdict = job.source.lucas(start, triangle=triangle)
    job.say(lucas=bool(verdict), table=verdict.table, primes=verdict.primes)
    if verdict:
        arity, size = len(job.source.indices), len(str(max(verdict.table)))
        p = round(len(verdict.table) ** (1 / arity))
        rows = (" ".join(f"{v:{size}}" for v in verdict.table[i : i + p]) for i in range(0, len(verdict.table), p))
        job.say("\n  ".join([f"The terms at the digits 0 to {p - 1}:", *rows]))
    return job.conclude(verdict)

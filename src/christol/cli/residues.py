from __future__ import annotations

import christol
from christol import support
from christol.cli.common import options
from christol.cli.common.job import Job
from christol.formats import files
from christol.support import budget

_MAX_TRANSITIONS = 2**26


def _automaton(job: Job) -> christol.Automaton | None:
    """None if it is large, or if the modulus has several primes."""
    source = job.source
    if isinstance(source, christol.Automaton):
        job.say_size(source)
        return source
    if len(support.integers.prime_powers(source.modulus)) != 1:
        return None
    scheme = source.scheme() if isinstance(source, christol.Reduction) else source
    if a := budget.attempt(job.automaton, _MAX_TRANSITIONS // len(scheme.matrices)):
        job.say_size(a)
    else:
        job.say("The automaton is large, and was not built.")
    return a


@options.on_sequence(
    options.start,
    options.triangle,
    options.everything,
    options.flag("--no-automaton", "Find the forbidden residues alone, from the classes up to units."),
    options.method,
    options.output("the theorems (.tex) or a picture of the residues (.svg, .png, .pdf)"),
)
def command(job: Job, start: int, triangle: bool, everything: bool, no_automaton: bool) -> None:
    """Which residues never occur, and which only finitely often."""
    kind = job.file_format(("latex", *files.PICTURES), "residues")
    source, asked = job.source, {"start": start, "triangle": triangle, "full": everything}
    source.about.asked_range(start, triangle)  # a slip is refused before the work
    a = None if no_automaton else _automaton(job)
    job.say(states=a and len(a), finitely_attained=None)
    answers = [source.ask("forbidden" if source.about.outputs == "residues" else "attained", **asked)]
    answers += [source.ask("finitely_attained", **asked)] if a else []
    for answer in answers:
        job.tell(answer)
    if kind == "latex":
        files.write_text(str(job.output), [answer.latex() for answer in answers])
    elif kind:
        source.draw(str(job.output), "residues", format=kind, start=start, triangle=triangle)
    job.saved()

from __future__ import annotations

from typing import TYPE_CHECKING

from christol.cli.common import options
from christol.formats import files
from christol.support import budget

if TYPE_CHECKING:
    from christol.cli.common.job import Job

_MAX_TRANSITIONS = 2**26
_MAX_LISTED = 2**24


@options.on_sequence(
    options.start,
    options.triangle,
    options.everything,
    options.flag("--no-automaton", "Find the forbidden residues alone, from the classes up to units."),
    options.method,
    options.output("the theorems (.tex) or the tree of residues (.svg, .png, .pdf)"),
)
def command(job: Job, start: int, triangle: bool, everything: bool, no_automaton: bool) -> None:
    """Which residues never occur, and which only finitely often."""
    from christol.formats import phrases as statements

    kind = job.file_format(("latex", *files.PICTURES), "residues")
    source, most = job.source, None if everything else statements.LISTED
    scope, a = source._scope(start, triangle), None
    if len(source._factors()) == 1 and not no_automaton:
        scheme = source._linear()
        a = budget.attempt(job.automaton, _MAX_TRANSITIONS // len(scheme.matrices)) if scheme else job.automaton()
        job.say(statements.size(a, bool(scheme)) if a else "The automaton is large, and was not built.")
    job.say(states=a and len(a), start=scope.start)
    if scope.about.outputs == "residues":
        found = source._residues(scope)
        theorems = [statements.forbidden(scope, found, most)]
        listed = found.forbidden() if job.as_json and found.forbidden_count <= _MAX_LISTED else None
        job.say(forbidden=listed, forbidden_count=found.forbidden_count, undecided=found.undecided)
        job.say(new_forbidden=found.new() if job.as_json else None)
    else:
        job.say(attained=(values := source.attained(start, triangle=triangle)))
        theorems = [statements.attained(scope, values, most)]
    rare = a and source.finitely_attained(start, triangle=triangle)
    job.say(finitely_attained=rare)
    theorems += [statements.finitely_attained(scope, rare, most)] if isinstance(rare, dict) else []
    for theorem in theorems:
        job.state(theorem)
    if kind == "latex":
        files.write_text(str(job.output), [theorem.latex() for theorem in theorems])
    elif kind:
        source.draw(str(job.output), "residues", format=kind, start=start, triangle=triangle)
    job.saved()

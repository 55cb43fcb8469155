from __future__ import annotations

from typing import TYPE_CHECKING

from christol.cli.common import options
from christol.errors import NoDensity
from christol.formats import files

if TYPE_CHECKING:
    from christol.cli.common.job import Job


@options.on_sequence(
    options.start,
    options.everything,
    options.method,
    options.output("the theorem (.tex) or a chart (.svg, .png, .pdf)"),
)
def command(job: Job, start: int, everything: bool) -> None:
    """The exact natural density of each residue, if it exists."""
    from christol.formats import phrases as statements

    kind = job.file_format(("latex", *files.PICTURES), "densities")
    try:
        found, missing = job.source.densities(start), []
    except NoDensity as proof:
        found, missing = proof.densities, proof.residues
    theorem = statements.densities(job.source._subject(), found, missing, None if everything else statements.LISTED)
    job.state(theorem, densities=found, exists=not missing, without_density=missing)
    if kind == "latex":
        theorem.save(str(job.output), kind)
    elif kind:
        job.source.draw(str(job.output), "densities", format=kind)
    job.saved()

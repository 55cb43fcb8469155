from __future__ import annotations

from christol.cli.common import options
from christol.cli.common.job import Job
from christol.formats import files


@options.on_sequence(
    options.start,
    options.everything,
    options.method,
    options.output("the theorem (.tex) or a chart (.svg, .png, .pdf)"),
)
def command(job: Job, start: int, everything: bool) -> None:
    """The exact natural density of each residue, if it exists."""
    kind = job.file_format(("latex", *files.PICTURES), "densities")
    job.tell(answer := job.source.ask("densities", start=start, full=everything))
    if kind in files.PICTURES:
        job.source.draw(str(job.output), "densities", format=kind, start=start)
        job.saved()
    else:
        job.save(answer.theorem, kind)

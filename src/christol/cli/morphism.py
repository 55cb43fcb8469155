from __future__ import annotations

from christol.cli.common import options
from christol.cli.common.job import Job


@options.on_sequence(options.start, options.everything, options.method)
def command(job: Job, start: int, everything: bool) -> None:
    """The uniform morphism, its coding and its incidence matrix."""
    job.tell(answer := job.source.ask("morphism", start=start, full=everything))
    if job.as_json:
        return
    if (matrix := answer["incidence_matrix"]) is None:
        job.say("Print the morphism and its matrix with --all.")
        return
    images, name = answer["images"], "residue" if answer.about.outputs == "residues" else "value"
    rows = enumerate(zip(images, answer["coding"]))
    job.say("\n".join(f"  φ({j}) = {' '.join(map(str, word))}   {name} {c}" for j, (word, c) in rows))
    lines = (" ".join(f"{entry:{len(str(len(images[0])))}}" for entry in row) for row in matrix)
    job.say("\n  ".join(["The incidence matrix, whose column j counts the letters of φ(j):", *lines]))

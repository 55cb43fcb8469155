from __future__ import annotations

from typing import TYPE_CHECKING

from christol.cli.common import options

if TYPE_CHECKING:
    from christol.cli.common.job import Job


_PRINTED = 40  # letters


@options.on_sequence(options.start, options.everything, options.method)
def command(job: Job, start: int, everything: bool) -> None:
    """The uniform morphism, its coding and its incidence matrix."""
    from christol.formats import phrases as statements

    found, about = job.source.morphism(), job.source._subject()
    size, length = found.images.shape
    job.state(statements.morphism(job.source._scope(start), size, length), letters=size)
    job.say(images=found.images, coding=found.coding, incidence_matrix=None)
    if size > _PRINTED and not everything:
        return job.say("Print the morphism and its matrix with --all.")
    matrix, name = found.incidence_matrix(), "residue" if about.outputs == "residues" else "value"
    job.say(incidence_matrix=matrix)
    if not job.as_json:
        rows = enumerate(zip(found.images.tolist(), found.coding.tolist()))
        job.say("\n".join(f"  φ({j}) = {' '.join(map(str, word))}   {name} {c}" for j, (word, c) in rows))
        lines = (" ".join(f"{entry:{len(str(length))}}" for entry in row) for row in matrix.tolist())
        job.say("\n  ".join(["The incidence matrix, whose column j counts the letters of φ(j):", *lines]))
    return None

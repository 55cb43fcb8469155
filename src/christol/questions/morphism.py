"""The sequence as the coded fixed point of a uniform morphism.

By Cobham's theorem, its letters are the states of the automaton that reads msd first, and their images are the rows.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from christol.automata.algebra import in_order, minimised
from christol.automata.dfao import Table, Values
from christol.automata.reindexing import patched
from christol.errors import Unsupported
from christol.formats.phrases import reduced
from christol.questions.common.answer import Answer
from christol.sources.base import Source
from christol.sources.scope import Scope, one_index
from christol.support import budget

_MAX_RECORDED = 40  # letters for which the record has the incidence matrix, unless it is asked for in full


class Morphism(NamedTuple):
    """Letter j goes to the word `images[j]`. The fixed point starts with 0, and `coding` maps it to the terms.

    >>> import christol
    >>> m = christol.sequence("motzkin").mod(2).morphism()
    >>> m.images.tolist(), m.coding.tolist()
    ([[0, 1], [2, 2], [0, 1]], [1, 1, 0])
    """

    images: Table
    coding: Values

    def incidence_matrix(self) -> Values:
        """Entry (i, j) is the number of letters i in the image of j."""
        size = len(self.coding)
        budget.claim(8 * size**2, f"the incidence matrix of {size:,} letters")
        matrix = np.zeros((size, size), np.int64)
        np.add.at(matrix, (self.images, np.arange(size)[:, None]), 1)
        return matrix


def _sentence(scope: Scope, letters: int, length: int) -> str:
    return (
        f"For {scope}, {reduced(scope.about)} is the coding of letter ${scope.about.indices[0]}$ in the fixed point, "
        f"from the letter $0$, of a ${length}$-uniform morphism $φ$ on {letters:,} letter{'s' * (letters > 1)}."
    )


def ask(source: Source, *, start: int = 0, triangle: bool = False, full: bool = False) -> Answer:
    scope = source.scope(start, triangle)
    one_index(about := scope.about, "a morphism")
    if about.partial:
        raise Unsupported("a morphism needs an output at every index")
    if scheme := source.scheme():
        a = scheme.automaton("msd")
    else:
        a = minimised(in_order(patched(source.automaton(), about.repairs), "msd"))
    found = Morphism(a.transitions, a.outputs)
    return Answer(
        about,
        found,
        _sentence(scope, len(a), a.base),
        letters=len(a),
        images=found.images.tolist,
        coding=found.coding.tolist,
        incidence_matrix=lambda: found.incidence_matrix().tolist() if full or len(a) <= _MAX_RECORDED else None,
    )

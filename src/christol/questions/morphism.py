"""An automatic sequence as the coded fixed point of a uniform morphism."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from christol.automata.algebra import in_order, minimised
from christol.automata.dfao import Table, Values
from christol.automata.reindexing import patched
from christol.errors import Unsupported
from christol.objects.asking import Questions
from christol.sources.scope import one_index
from christol.support import budget
from christol.support.about import About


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


def morphism_of(source: Questions, about: About) -> Morphism:
    one_index(about, "a morphism")
    if about.partial:
        raise Unsupported("a morphism needs an output at every index")
    if scheme := source._linear():
        a = scheme.automaton("msd")
    else:
        a = minimised(in_order(patched(source._dfao(), about.repairs), "msd"))
    return Morphism(a.transitions, a.outputs)

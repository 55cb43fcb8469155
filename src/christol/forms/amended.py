"""A form whose first few terms are replaced."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from christol.engine.extraction import Extraction, extraction
from christol.forms.base import Form, Index, Presentation
from christol.support.integers import Rational


def finite_part(values: Mapping[Index, Rational], arity: int) -> list[Extraction]:
    """Extractions that add the given values at finitely many indices."""
    axes = [tuple(int(i == j) for i in range(arity)) for j in range(arity)]
    pieces = [({index: value.numerator}, [({(0,) * arity: value.denominator}, 1)]) for index, value in values.items()]
    return [extraction(top, bottom, axes) for top, bottom in pieces if any(top.values())] or [extraction({}, [], axes)]


class Amended(Form):
    def __init__(self, form: Form, values: Mapping[Index, Rational]) -> None:
        self._form, self._values = form, values
        self.arity, self.dimension, self.unit_time = form.arity, form.dimension, form.unit_time

    def exact(self, indices: Sequence[Index]) -> list[Rational]:
        return [self._values.get(index, value) for index, value in zip(indices, self._form.exact(indices))]

    def direct(self, indices: Sequence[Index], p: int, alpha: int) -> list[int]:
        early, late = ([index for index in indices if (index in self._values) == side] for side in (True, False))
        found = dict(zip(early, super().direct(early, p, alpha))) if early else {}
        found |= zip(late, self._form.direct(late, p, alpha)) if late else ()
        return [found[index] for index in indices]

    def cost(self, index: Index) -> int:
        return self._form.cost(index)

    def presentation(self, p: int) -> Presentation:
        parts, conditions = self._form.presentation(p)
        replaced = self._form.exact(list(self._values))
        changes = {index: value - old for (index, value), old in zip(self._values.items(), replaced)}
        return Presentation([*parts, *finite_part(changes, self.arity)], conditions)

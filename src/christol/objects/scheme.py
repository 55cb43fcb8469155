"""The linear scheme that users hold."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from christol import formats
from christol.automata.dfao import check_order
from christol.engine import scheme as schemes
from christol.formats import files, summary
from christol.objects.automaton import Automatic, Automaton, automaton_of
from christol.sources.scheme import SchemeSource
from christol.support.textfiles import PathLike


class LinearScheme(Automatic):
    """The minimal scheme a(n) = initial · matrices[n₀] · matrices[n₁] ··· final, over the digits of n.

    >>> import christol
    >>> scheme = christol.sequence("apery").mod(25).scheme()
    >>> scheme.rank, scheme.matrices.shape, scheme[10**100]
    (2, (5, 2, 2), 0)
    """

    _source: SchemeSource

    @property
    def _scheme(self) -> schemes.Scheme:
        return self._source.scheme()

    @property
    def base(self) -> int:
        return self._scheme.p

    @property
    def modulus(self) -> int:
        return int(self._scheme.p**self._scheme.alpha)

    @property
    def rank(self) -> int:
        return len(self._scheme.exponents)

    @property
    def orders(self) -> list[int]:
        """Coordinate j of a state matters only mod `orders[j]`."""
        return [self.base**e for e in self._scheme.exponents]

    @property
    def initial(self) -> NDArray[np.uint64]:
        return self._scheme.initial

    @property
    def matrices(self) -> NDArray[np.uint64]:
        return self._scheme.matrices

    @property
    def final(self) -> NDArray[np.uint64]:
        return self._scheme.final

    def automaton(self, order: str = "lsd") -> Automaton:
        """The minimal automaton that reads the least ("lsd") or the most ("msd") significant digit first."""
        return automaton_of(self._source.as_automaton(check_order(order)))

    def mod(self, modulus: int) -> LinearScheme:
        """The minimal scheme mod a lower power of the prime."""
        found = self._source.mod(modulus)
        return self if found is self._source else LinearScheme(found)

    def recurrences(self) -> list[str]:
        """The scheme as congruences between sequences A_i, and their values at 0."""
        return formats.recurrences.recurrences(self._scheme, self.about)

    def save(self, path: PathLike, format: str | None = None) -> None:
        """Write a file in the format that its extension names: .json, .bin or .tex."""
        kind = files.chosen_format(path, format, files.OF_SCHEMES, "a scheme")
        if kind == "latex":
            files.write_text(path, [formats.recurrences.latex(self._scheme, self.about)])
        else:
            formats.own.write(path, kind, formats.own.Saved(self.about, self._scheme))

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        title = f"Linear scheme for {summary.subject(self.about)}: rank {self.rank}"
        return title, summary.facts(self.about, self.first_terms)

    def _repr_html_(self) -> str:
        small = len(self.matrices) * self.rank <= 40
        listing = formats.markup.html_listing(self.recurrences()) if small else ""
        return formats.markup.html_card(*self._summary(), listing)

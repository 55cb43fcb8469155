"""The linear scheme that users hold."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from christol.automata.dfao import Dfao, Order, Values, check_order
from christol.engine import scheme as schemes
from christol.errors import InputError
from christol.formats import files, summary
from christol.objects.asking import Questions
from christol.objects.automaton import Automaton
from christol.support import budget
from christol.support.about import About
from christol.support.integers import integer, valuation
from christol.support.textfiles import PathLike

_BATCH = 2000  # indices for which an automaton of as many transitions is worth building


class LinearScheme(Questions):
    """The minimal scheme a(n) = initial · matrices[n₀] · matrices[n₁] ··· final, over the digits of n.

    >>> import christol
    >>> scheme = christol.sequence("apery").mod(25).scheme()
    >>> scheme.rank, scheme.matrices.shape, scheme[10**100]
    (2, (5, 2, 2), 0)
    """

    def __init__(self, scheme: schemes.Scheme, about: About) -> None:
        self._scheme, self._about = scheme, about
        self._automata: dict[Order, Dfao] = {}

    def _subject(self) -> About:
        return self._about

    def _linear(self) -> schemes.Scheme:
        return self._scheme

    def _dfao(self, order: Order = "lsd") -> Dfao:
        if order not in self._automata:
            self._automata[order] = self._scheme.automaton(order)
        return self._automata[order]

    def _values(self, rows: NDArray[Any]) -> Values:
        if rows.dtype == object:
            return np.array([self._scheme.value(row) for row in rows.tolist()], np.int64)
        if len(rows) > _BATCH and budget.current().max_states is None:
            budget.attempt(self._dfao, 2 * len(rows) // len(self.matrices))
        return self._automata.get("lsd", self._scheme).values(rows)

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
        a = self._dfao(check_order(order))
        budget.check_states(len(a))
        self._about.warn()
        made = Automaton._of(a, self._about)
        made._lsd = self._automata.get("lsd")
        return made

    def mod(self, modulus: int) -> LinearScheme:
        """The minimal scheme mod a lower power of the prime."""
        m, s = integer(modulus, "the modulus", 2), self._scheme
        if self.modulus % m:
            raise InputError(f"this scheme has residues mod {self.modulus}, so it gives none mod {m}")
        if m == self.modulus:
            return self
        return LinearScheme(schemes.lowered(s, valuation(m, s.p)), self._about._replace(modulus=m))

    def recurrences(self) -> list[str]:
        """The scheme as congruences between sequences A_i, and their values at 0."""
        from christol.formats.recurrences import recurrences

        return recurrences(self._scheme, self._about)

    def save(self, path: PathLike, format: str | None = None) -> None:
        """Write a file in the format that its extension names: .json, .bin or .tex."""
        from christol.formats import own, recurrences

        kind = files.chosen_format(path, format, ("json", "binary", "latex"), "a scheme")
        if kind == "latex":
            files.write_text(path, [recurrences.latex(self._scheme, self._about)])
        else:
            own.write(path, kind, own.Saved(self._about, self._scheme))

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        title = f"Linear scheme for {summary.subject(self._about)}: rank {self.rank}"
        return title, summary.facts(self._about, self._first_terms)

    def _repr_html_(self) -> str:
        from html import escape

        from christol.formats.markup import html_card

        small = len(self.matrices) * self.rank <= 40
        lines = escape("\n".join(self.recurrences())) if small else ""
        return html_card(*self._summary(), f"<pre>{lines}</pre>" * small)

"""A sequence mod m: its terms, its scheme and automaton, and the questions on them."""

from __future__ import annotations

from christol.automata.dfao import check_order
from christol.errors import InputError
from christol.formats import summary
from christol.objects.automaton import Automatic, Automaton, automaton_of
from christol.objects.scheme import LinearScheme
from christol.sources.formula import FormulaSource

METHODS = ("linear", "naive", "binned", "high-degree", "ore-lifts", "ore")


class Reduction(Automatic):
    """What `sequence.mod(m)` returns. Nothing is computed until it is asked for.

    >>> import christol
    >>> r = christol.sequence("motzkin").mod(169)
    >>> len(r.automaton()), r.forbidden(), r[10**100]
    (2097, [0], ...)
    """

    _source: FormulaSource
    _scheme: LinearScheme | None = None

    @property
    def modulus(self) -> int:
        return self._source.modulus

    def scheme(self) -> LinearScheme:
        """The minimal linear scheme. It is checked against terms that are obtained another way."""
        if self._scheme is None:
            self._scheme = LinearScheme(self._source.as_scheme())
        return self._scheme

    def automaton(self, order: str = "lsd", method: str = "linear") -> Automaton:
        """The minimal automaton, reading the least ("lsd") or the most ("msd") significant digit first.

        The methods "naive", "binned", "high-degree", "ore-lifts" and "ore" are those of Rowland and
        Yassawi's paper. They return what the paper gets, and `repaired()` makes that minimal.
        """
        if method not in METHODS:
            raise InputError(f"there is no method {method!r}: the methods are {', '.join(METHODS)}")
        if method == "linear":
            return self.scheme().automaton(order)
        return automaton_of(self._source.by_method(method, check_order(order)))

    def mod(self, modulus: int) -> Reduction:
        """The same sequence mod a divisor of the modulus."""
        found = self._source.mod(modulus)
        return self if found is self._source else Reduction(found)

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        about = self.about
        return summary.subject(about), summary.facts(about, self.first_terms)

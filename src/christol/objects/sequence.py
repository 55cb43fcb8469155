"""A sequence of exact numbers, given by a formula."""

from __future__ import annotations

import warnings
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from christol.errors import InputError, LimitExceeded, PartialResult, Undecided, Unsupported
from christol.formats import summary
from christol.forms.algebraic import element
from christol.forms.algebraic.element import Algebraic
from christol.forms.algebraic.form import AlgebraicForm
from christol.forms.base import Form
from christol.forms.ratio import Ratio
from christol.objects.automaton import Automaton
from christol.objects.reduction import Reduction
from christol.objects.terms import Terms
from christol.questions.common.theorem import Theorem
from christol.support import budget
from christol.support.about import About
from christol.support.integers import integer, prime, rational

SEARCH_SECONDS = 20
_MAX_CLASSES = 2**24  # transitions, at one power of the search for a bound on valuations


class Sequence(Terms):
    """What `christol.sequence` returns. Its terms are exact, and a(n) is the coefficient of x^n.

    For algebraic sequences, `+`, `-`, `*`, `/` and `compose` act on the generating functions.

    >>> import christol
    >>> catalan = christol.sequence("catalan")
    >>> (catalan * catalan - 1).terms(6)
    [0, 2, 5, 14, 42, 132]
    """

    def __init__(self, form: Form, about: About) -> None:
        self._form, self._about = form, about

    @property
    def notes(self) -> tuple[str, ...]:
        """The choices that were made in reading the formula."""
        return self._about.notes

    def _values(self, rows: NDArray[Any]) -> NDArray[Any]:
        self._form.check_defined(rows)
        return np.array(self._form.exact(list(map(tuple, rows.tolist()))) if len(rows) else [], object)

    def mod(self, modulus: int) -> Reduction:
        return Reduction(self._form, self._about, integer(modulus, "the modulus", 1))

    def valuations(
        self,
        p: int,
        start: int = 0,
        *,
        triangle: bool = False,
        max_power: int = 16,
        max_seconds: float = SEARCH_SECONDS,
    ) -> Automaton:
        """The automaton of min(ν_p(a(n)), α), for the least α that no valuation reaches.

        If a limit comes first, it is for the last α, and a `PartialResult` warning says so.
        """
        found, reason = self._valuation_search(prime(p), start, triangle, max_power, max_seconds)
        if reason:
            warnings.warn(f"no bound on the valuation was proved: {reason}", PartialResult, stacklevel=2)
        return found

    def _valuation_search(
        self, p: int, start: int, triangle: bool, max_power: int, max_seconds: float | None
    ) -> tuple[Automaton, str]:
        """The last automaton, and what stopped the search if the valuation is not proved bounded."""
        found, alpha = self.mod(p).valuations(start, triangle=triangle), 1
        most = budget.current().max_states or max(1, _MAX_CLASSES // p**self._form.arity)
        with budget.limits(max_seconds=max_seconds, max_states=most):
            try:
                while alpha in found.attained():
                    if (alpha := alpha + 1) > integer(max_power, "the highest power", 1):
                        return found, f"the search ends at {p}^{max_power}"
                    found = self.mod(p**alpha).valuations(start, triangle=triangle)
            except LimitExceeded as error:
                return found, f"mod {p}^{alpha}, {error}"
        return found, ""

    def lucas(self) -> Theorem:
        """The primes for which the degrees of the formula prove a Lucas product. Raises `Undecided` if none."""
        from christol.formats import phrases as statements
        from christol.results import primes
        from christol.sources.scope import Scope

        if (found := primes.lucas_primes(self._form)) is None:
            raise Undecided("the degrees of this formula prove no Lucas product for all primes: give a modulus")
        claim = statements.lucas_claim(self._about, "p", "p")
        return Theorem(self._about, f"For {primes.in_words(found)} and all {Scope.of(self._about)}, {claim}.")

    def _series(self) -> Algebraic:
        if not (isinstance(self._form, AlgebraicForm) and self._form.is_plain):
            raise Unsupported("this needs an algebraic generating function in one variable")
        return self._form.f

    def minimal_polynomial(self) -> str:
        """The irreducible P(x, y) that vanishes at y = the generating function."""
        from christol.forms.ratio import in_x_and_y

        return str(in_x_and_y(self._series().polynomial))

    def _made(self, f: Algebraic, text: str) -> Sequence:
        return Sequence(AlgebraicForm(f, ("x",), [(1,)]), About(definition=f"A(x) = {text}"))

    def _label(self) -> str:
        return f"[{self.name or self.definition}]"

    def _arithmetic(self, sign: str, other: Any, swapped: bool = False) -> Any:
        f = self._series()
        space = f.space
        if isinstance(other, Sequence):
            g, label = other._series(), other._label()
        elif isinstance(other, Fraction) or hasattr(other, "__index__"):
            number = rational(other) if isinstance(other, Fraction) else integer(other, "a number")
            g, label = element.rational(space, Ratio.number(number, space.context)), f"({number})"
        else:
            return NotImplemented
        atoms = {space.first_atom: f, space.first_atom + 1: g}
        a, b = [h.ratio or Ratio(space.gens[place]) for place, h in atoms.items()][:: -1 if swapped else 1]
        value = a + b if sign == "+" else a - b if sign == "-" else a * b if sign == "*" else a / b
        labels = [self._label(), label][:: -1 if swapped else 1]
        return self._made(element.value_of(space, value, atoms), f" {sign} ".join(labels))

    def __add__(self, other: Any) -> Sequence:
        return self._arithmetic("+", other)

    def __sub__(self, other: Any) -> Sequence:
        return self._arithmetic("-", other)

    def __mul__(self, other: Any) -> Sequence:
        return self._arithmetic("*", other)

    def __truediv__(self, other: Any) -> Sequence:
        return self._arithmetic("/", other)

    def __rsub__(self, other: Any) -> Sequence:
        return self._arithmetic("-", other, swapped=True)

    def __rtruediv__(self, other: Any) -> Sequence:
        return self._arithmetic("/", other, swapped=True)

    def __neg__(self) -> Sequence:
        return self._arithmetic("*", -1, swapped=True)

    __radd__, __rmul__ = __add__, __mul__

    def compose(self, inner: Sequence) -> Sequence:
        """The sequence of A(B(x)), where A is this generating function and B is that of `inner`."""
        if not isinstance(inner, Sequence):
            raise InputError("a sequence is composed with another sequence")
        return self._made(element.composed(self._series(), inner._series()), f"{self._label()} at {inner._label()}")

    def _first_terms(self) -> list[Any]:
        wanted = summary.sample_size(self._form.arity)
        return self.terms(max(2, self._form.affordable(self.offset + wanted) - self.offset))

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        return self.name or f"The sequence {self._about.term}", summary.facts(self._about, self._first_terms)

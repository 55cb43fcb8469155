"""A sequence of exact numbers, given by a formula."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from christol.errors import InputError, Unsupported
from christol.formats import summary
from christol.forms.algebraic import element
from christol.forms.algebraic.element import Algebraic
from christol.forms.algebraic.form import AlgebraicForm
from christol.forms.ratio import Ratio, in_x_and_y
from christol.objects.automaton import Automaton, asked
from christol.objects.reduction import Reduction
from christol.objects.terms import Terms, source_of
from christol.questions.common.answer import Answer
from christol.questions.common.theorem import Theorem
from christol.questions.recurrence import Recurrence
from christol.questions.valuations import MAX_POWER, SEARCH_SECONDS
from christol.sources.formula import Formula
from christol.support.about import About
from christol.support.integers import integer, rational


class Sequence(Terms):
    """What `christol.sequence` returns. Its terms are exact, and a(n) is the coefficient of x^n.

    For algebraic sequences, `+`, `-`, `*`, `/` and `compose` act on the generating functions.

    >>> import christol
    >>> catalan = christol.sequence("catalan")
    >>> (catalan * catalan - 1).terms(6)
    [0, 2, 5, 14, 42, 132]
    """

    _source: Formula

    @property
    def notes(self) -> tuple[str, ...]:
        """The choices that were made in reading the formula."""
        return self.about.notes

    def mod(self, modulus: int) -> Reduction:
        return Reduction(self._source.mod(modulus))

    def ask(self, question: str, *arguments: Any, **options: Any) -> Answer:
        """The whole answer of "valuations", "lucas" or "recurrence": its value, sentence and JSON record."""
        return asked(self._source, question, arguments, options)

    def valuations(
        self,
        p: int,
        start: int = 0,
        *,
        triangle: bool = False,
        max_power: int = MAX_POWER,
        max_seconds: float = SEARCH_SECONDS,
    ) -> Automaton:
        """The automaton of min(ν_p(a(n)), α), for the least α that no valuation reaches.

        If a limit comes first, it is for the last α, and a `PartialResult` warning says so.
        """
        return self.ask(
            "valuations", p, start=start, triangle=triangle, max_power=max_power, max_seconds=max_seconds
        ).value

    def lucas(self) -> Theorem:
        """The primes for which the degrees of the formula prove a Lucas product. Raises `Undecided` if none."""
        return self.ask("lucas").value

    def recurrence(self) -> Recurrence:
        """A proved linear recurrence with polynomial coefficients, and the n from which it holds.

        >>> import christol
        >>> christol.sequence("catalan").recurrence()
        For all n ≥ 1, (n + 1)*a(n) = 2*(2*n - 1)*a(n - 1), with a(0) = 1.
        """
        return self.ask("recurrence").value

    def minimal_polynomial(self) -> str:
        """The irreducible P(x, y) that vanishes at y = the generating function."""
        return str(in_x_and_y(_series(self).polynomial))

    def _arithmetic(self, sign: str, other: Any, swapped: bool = False) -> Any:
        f = _series(self)
        space = f.space
        if isinstance(other, Sequence):
            g, label = _series(other), _label(other)
        elif isinstance(other, Fraction) or hasattr(other, "__index__"):
            number = rational(other) if isinstance(other, Fraction) else integer(other, "a number")
            g, label = element.rational(space, Ratio.number(number, space.context)), f"({number})"
        else:
            return NotImplemented
        atoms = {space.first_atom: f, space.first_atom + 1: g}
        a, b = [h.ratio or Ratio(space.gens[place]) for place, h in atoms.items()][:: -1 if swapped else 1]
        value = a + b if sign == "+" else a - b if sign == "-" else a * b if sign == "*" else a / b
        labels = [_label(self), label][:: -1 if swapped else 1]
        return _made(element.value_of(space, value, atoms), f" {sign} ".join(labels))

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
        return _made(element.composed(_series(self), _series(inner)), f"{_label(self)} at {_label(inner)}")

    def first_terms(self) -> list[Any]:
        wanted = summary.sample_size(self._source.form.arity)
        return self.terms(max(2, self._source.form.affordable(self.offset + wanted) - self.offset))

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        return self.name or f"The sequence {self.about.term}", summary.facts(self.about, self.first_terms)


def _series(s: Sequence) -> Algebraic:
    form = source_of(s).form
    if not (isinstance(form, AlgebraicForm) and form.is_plain):
        raise Unsupported("this needs an algebraic generating function in one variable")
    return form.f


def _made(f: Algebraic, text: str) -> Sequence:
    return Sequence(Formula(AlgebraicForm(f, ("x",), [(1,)]), About(definition=f"A(x) = {text}")))


def _label(s: Sequence) -> str:
    return f"[{s.name or s.definition}]"

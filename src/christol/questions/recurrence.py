"""A linear recurrence with polynomial coefficients. It is a combination of identities that hold for all n."""

from __future__ import annotations

from collections.abc import Sequence

from christol import formats, forms
from christol.errors import counted
from christol.questions.common.answer import Answer
from christol.questions.common.theorem import Theorem
from christol.sources.formula import Formula
from christol.sources.scope import one_index
from christol.support.about import About
from christol.support.integers import Rational, decimal

_SHOWN = 16  # initial terms in a sentence


class Recurrence(Theorem):
    """The theorem that Σ c_j(n)·a(n - j) = 0 for all n ≥ `start`, with j from 0 to `order`.

    `coefficients[j]` lists the integer coefficients of c_j, from the constant one up. `initial` has the first terms by
    their index: the recurrence determines all after them.
    """

    def __init__(
        self, about: About, coefficients: Sequence[list[int]], start: int, initial: dict[int, Rational]
    ) -> None:
        self.coefficients, self.start, self.initial = list(coefficients), start, initial
        self.order, self.degree = len(coefficients) - 1, max(map(len, coefficients)) - 1
        (n,), terms = about.indices, self._terms()
        equation = formats.equations.equation(coefficients, n)
        rest = f" and {counted(len(terms) - _SHOWN, 'more initial term')}" * (len(terms) > _SHOWN)
        shown = f", with {', '.join(f'${term}$' for term in terms[:_SHOWN])}{rest}" * bool(terms)
        super().__init__(about, f"For all ${n} ≥ {start}$, ${equation}${shown}.")

    def _terms(self) -> list[str]:
        return [f"a({n}) = {decimal(value)}" for n, value in self.initial.items()]

    def latex(self) -> str:
        lines = super().latex().split("\n")
        return "\n".join(line.replace(r"\cdot ", "") if line.startswith("For all $") else line for line in lines)

    def oeis(self) -> str:
        """A line for the formula section of an OEIS entry."""
        (n,) = self._about.indices
        equation = formats.equations.equation(self.coefficients, n, is_tight=True)
        initial = f", with {', '.join(self._terms())}" * bool(self.initial)
        return f"{'D-finite with recurrence: ' * bool(self.degree)}{equation} for {n} >= {self.start}{initial}."


def ask_exact(formula: Formula) -> Answer:
    about = formula.about
    one_index(about, "a recurrence")
    first = max(about.first, formula.form.first)
    found = forms.recurrent.of(formula.form).recurrence(first)
    indices = range(first, found.determines)
    coefficients = [[int(c) for c in polynomial.coeffs()] for polynomial in found.coefficients]
    result = Recurrence(about, coefficients, found.start, dict(zip(indices, formula.at(indices).tolist())))
    return Answer(
        about,
        result,
        result,
        order=result.order,
        degree=result.degree,
        coefficients=coefficients,
        start=result.start,
        initial=[[n, value] for n, value in result.initial.items()],
        oeis=result.oeis,
        latex=result.latex,
    )

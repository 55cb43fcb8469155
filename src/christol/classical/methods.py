"""From a sequence's form to the input that each of the paper's methods takes."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import Any, NamedTuple

import numpy as np

from christol.automata.dfao import Dfao
from christol.classical import furstenberg, padic
from christol.classical.diagonals import Construction, Problem
from christol.classical.lifting import Lifting
from christol.classical.padic import Adic
from christol.errors import ChristolError, Unsupported
from christol.forms.algebraic.form import AlgebraicForm
from christol.forms.base import ExtractionForm, Form, box, shown
from christol.forms.ratio import Polynomial, in_x_and_y, laurent, ring
from christol.support.integers import residue


class Built(NamedTuple):
    automaton: Dfao
    polynomials: Sequence[Any] | None = None
    early: tuple[int, ...] = ()  # the first terms, up to the last that the automaton gets wrong
    conditions: tuple[str, ...] = ()
    lifting: Lifting | None = None


def equation(form: Form) -> Polynomial:
    if not (isinstance(form, AlgebraicForm) and form.is_plain):
        raise Unsupported("this construction of the paper needs an algebraic generating function in one variable")
    return in_x_and_y(form.f.polynomial)


def adic(form: Form, p: int) -> Adic:
    P = equation(form)
    return Adic(p, lambda: P, lambda n, k: padic.series_ring(p**k)(form.direct(box(n, 1), p, k)))


def _from_constant_term(form: ExtractionForm) -> Problem | None:
    """[t^n x^0] R / Q is a diagonal once t·x takes the place of t, if that clears the negative exponents."""
    part, *others = form.parts
    if others or form.arity > 1 or part.directions[0][0] != 1 or not set(part.directions[0]) <= {0, 1}:
        return None
    steps = [0, *(1 - v for v in part.directions[0][1:])]
    top, *bottoms = (
        {tuple(c + e[0] * step for c, step in zip(e, steps)): a for e, a in terms.items()}
        for terms in (part.numerator, *(q for q, power in part.factors for _ in range(power)))
    )
    if any(min(e) < 0 for terms in (top, *bottoms) for e in terms):
        return None
    context = ring(len(steps))
    R = context.from_dict(top) * part.scale.numerator
    Q = prod(map(context.from_dict, bottoms), start=context.constant(part.scale.denominator))
    return Problem(laurent(R), laurent(Q), tuple(f"x{i + 1}" for i in range(len(steps))), [range(len(steps))])


def by_furstenberg(form: Form, p: int | None) -> furstenberg.Shifted:
    P = equation(form)
    assert isinstance(form, AlgebraicForm)
    return furstenberg.shifted(P, form.exact(box(form.f.branch[1] + 1 + furstenberg.FURTHER_TERMS, 1)), p)


def as_diagonal(form: Form, p: int | None) -> furstenberg.Shifted:
    given = form.diagonal
    if given and given.root == 1:
        R, Q = (laurent(part, len(given.variables)) for part in (given.ratio.top, given.ratio.bottom))
        blocks = [[i for i, used in enumerate(v) if used] for v in given.directions]
        problem: Problem | None = Problem(R, Q, given.variables, blocks)
    elif isinstance(form, AlgebraicForm) and form.is_plain:
        return by_furstenberg(form, p)
    else:
        problem = _from_constant_term(form) if isinstance(form, ExtractionForm) else None
    if problem is None:
        raise Unsupported(
            "the paper's methods start from the diagonal of a rational function or from an equation in x and y: "
            "give one of these, or use the default method"
        )
    if p and problem.Q[(0,) * len(problem.variables)] % p == 0:
        raise Unsupported(f"the constant term of the denominator is divisible by {p}")
    return furstenberg.Shifted(problem, -1, 0)


def _by_diagonal(method: str, form: Form, p: int, alpha: int) -> Built:
    form.check_integral(p, sample := form.check_indices(), form.exact(sample))
    problem, k, j = as_diagonal(form, p)
    start = form.exact(box(k + 1, 1)) if k >= 0 else []
    form.check_integral(p, box(k + 1, 1), start)
    early = np.trim_zeros([residue(c, p**alpha) for c in start], "b")
    construction = Construction(problem if j < alpha else problem._replace(R={}), p, max(1, alpha - j))
    a, polynomials = getattr(construction, method.replace("-", "_"))()
    return Built(a.with_outputs(a.outputs * p ** min(j, alpha)), polynomials, tuple(early))


def built_by(method: str, form: Form, p: int, alpha: int) -> Built:
    """The automaton of one of the paper's methods, checked against a direct expansion."""
    if method.startswith("ore"):
        lifting = Lifting(adic(form, p), alpha)
        conditions = form.presentation(p).conditions
        found = Built(
            lifting.by_corrections() if method == "ore" else lifting.by_lifts(), None, (), conditions, lifting
        )
    else:
        found = _by_diagonal(method, form, p, alpha)
    indices = form.check_indices()[len(found.early) :]
    for index, expected in zip(indices, form.direct(indices, p, alpha) if indices else ()):
        if found.automaton.value(index) != expected:
            raise ChristolError(
                f"the method '{method}' and a direct expansion differ at {shown(index)}. "
                "No result is reported: this is a fault in christol"
            )
    return found

"""From a Definition to the forms that it allows: one for each way to pick the roots of its equations."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from christol.definitions.kinds import Blocks, Coefficient, Definition, Equation, Known, Series, Sum
from christol.errors import InputError, Unsupported
from christol.forms import sums
from christol.forms.algebraic.element import Algebraic
from christol.forms.algebraic.evaluation import Evaluator, Roots
from christol.forms.algebraic.form import AlgebraicForm
from christol.forms.algebraic.series import Grading
from christol.forms.amended import Amended
from christol.forms.base import Form, box
from christol.forms.coefficients import coefficient

_EARLY = 50  # excluded terms that are looked at for a denominator


class Option(NamedTuple):
    definition: Definition  # with the order of its indices settled
    form: Form
    usual: bool  # each of its roots is the only one that counts something
    series: Mapping[str, Algebraic]  # the roots taken and the generating function, by name


def _row_variables(f: Algebraic) -> list[int]:
    """The variables whose powers seem to have polynomials as their coefficients. This only orders indices."""
    count = f.space.count
    if f.ratio:
        return [i for i in range(count) if f.ratio.bottom.subs({i: 0}).is_constant()]
    grading = Grading.reaching(count)
    far = [e for e in f.terms(grading, grading.base * grading.step) if sum(e) >= grading.base * 2 // 3]
    return [i for i in range(count) if all(e[i] > (count == 2) * 2 for e in far)]


def _usual_order(f: Algebraic, variables: tuple[str, ...]) -> Blocks:
    rows = _row_variables(f) if len(variables) > 1 else []
    return tuple((variables[i],) for i in sorted(range(len(variables)), key=lambda i: [i] != rows))


def _option(d: Definition, roots: Roots) -> Option:
    if isinstance(d, Sum):
        return Option(d, sums.form.binomial_sum(d), True, {})
    if isinstance(d, Coefficient):
        return Option(d, coefficient(d, roots), roots.usual, roots.taken)
    if isinstance(d, Series):
        f = Evaluator(d.variables, roots).series(d.body)
    else:
        assert isinstance(d, Equation)
        f = roots.solved(d.name, d.variables, d.left, d.right)
    f.below(Grading.reaching(len(d.variables)), 1)
    blocks = d.blocks or _usual_order(f, d.variables)
    form = AlgebraicForm(f, d.variables, [tuple(int(x in block) for x in d.variables) for block in blocks])
    return Option(d if d.blocks else replace(d, blocks=blocks), form, roots.usual, {**roots.taken, d.name: f})


def options(d: Definition) -> list[Option]:
    """The forms of the formula alone, which `finished` gives their range and exceptions."""
    roots, found, errors = Roots(d.helpers, known_series), [], []
    for _ in roots.each_choice():
        try:
            found.append(_option(d, roots))
        except InputError as error:
            errors.append(error)
    if not found:
        raise errors[0]
    return found


def started(d: Definition) -> Option:
    """The one option that begins as the definition says."""
    (option,) = (o for o in options(d) if not d.start or tuple(o.form.exact(box(len(d.start), 1))) == d.start)
    return option


def finished(d: Definition, form: Form, offset: int) -> Form:
    """A term with a denominator before the start or the offset is replaced by 0, so that the others can be reduced."""
    form.first, begin = d.first, d.first - len(d.exceptions)
    before = max(begin, offset)
    excluded = box(min(before, form.affordable(_EARLY)), 1) if before and form.arity == 1 else []
    values = {n: 0 for n, value in zip(excluded, form.exact(excluded) if excluded else ()) if value.denominator > 1}
    if not values and not d.exceptions:
        return form
    amended = Amended(form, values | {(n,): value for n, value in enumerate(d.exceptions, begin)})
    amended.first = max([begin, *(n + 1 for (n,) in values)])
    form.first = max(d.first, amended.first)
    return amended


@cache
def known_series(known: Known) -> Algebraic:
    form = started(known.definition).form
    if not (isinstance(form, AlgebraicForm) and form.is_plain):
        raise Unsupported(f"the catalog has no algebraic generating function in one variable for {known.name}")
    form.f.is_integral = True
    return form.f

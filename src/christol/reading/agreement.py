"""Holds a Form against the literal evaluation of its text."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Protocol

from flint import fmpq

from christol.definitions.kinds import Equation, Series
from christol.errors import ChristolError, InputError, Unsupported, shorten
from christol.forms.algebraic.element import Algebraic
from christol.forms.algebraic.series import Grading
from christol.forms.base import ExtractionForm, Form, Index, box, shown
from christol.reading.choice import Contradiction, Reading
from christol.reading.literal.checking import Check, Disagreement
from christol.reading.literal.evaluation import Witness
from christol.reading.literal.series import Undefined, Unevaluable, whole_if_possible
from christol.reading.meaning import translation
from christol.reading.roles import programs
from christol.reading.roles.names import is_definable, is_reference
from christol.reading.roles.outline import Outline, Source
from christol.reading.text import phrases, slips
from christol.reading.text.tree import Node
from christol.support.integers import Rational, rational, residue

_LATER_STARTS = 3  # a formula may be undefined at this many first indices
_NUMBERED_TERMS = 12
_PRIME = 1073741789
_SMALL_EXPANSION = 1100
_FORM_WORK = 2_000_000


class Library(translation.Library, Protocol):
    def first_terms(self, number: str, count: int) -> Sequence[Rational] | None: ...

    def is_called(self, number: str, title: str) -> bool: ...

    def form(self, number: str) -> tuple[Form, int] | None: ...


def _exactly(value: Rational) -> Any:
    return value if isinstance(value, int) else whole_if_possible(fmpq(value.numerator, value.denominator))


def _coefficients(f: Algebraic, degree: int) -> dict[Index, Any]:
    grading = Grading.reaching(f.space.count, degree)
    return {x: whole_if_possible(c) for x, c in f.terms(grading, (degree + 1) * grading.step).items()}


def _check(outline: Outline, source: Source, library: Library, reading: Reading | None = None) -> Check:
    def catalog(number: str, count: int) -> Sequence[Rational]:
        if (found := library.first_terms(number, count)) is None:
            raise Unevaluable
        return found

    if reading is None:
        return Check(outline, source, catalog)
    d, series = reading.definition, reading.option.series
    check = Check(replace(outline, blocks=d.blocks) if isinstance(d, Series | Equation) else outline, source, catalog)
    check.first = d.first
    check.exceptions = dict(enumerate(map(_exactly, d.exceptions), d.first - len(d.exceptions)))
    for name, function in outline.names.items():
        if function.equation and name in series:
            check.witnesses[name] = Witness(outline.names.variables(function), partial(_coefficients, series[name]))
    if isinstance(d, Series | Equation):
        check.witnesses |= dict.fromkeys(outline.series, Witness(d.variables, partial(_coefficients, series[d.name])))
    return check


def _undefined(outline: Outline, index: Index, gap: Undefined) -> InputError:
    place = f"{', '.join(outline.indices)} = {', '.join(map(str, index))}"
    hint = ". Say from where on it holds, as in 'for n > 0'" if index[1:] and not min(index) else ""
    return InputError(f"the formula is undefined at {place}: {gap}{hint}")


def start_of(outline: Outline, source: Source, first: int, library: Library) -> int:
    """Where a formula for the terms starts, which is after any of the first few n at which it is undefined."""
    risks = (p.args[0] if p.kind == "power" else p for p in source.right.walk() if p.kind in ("over", "power", "call"))
    if outline.indices[1:] or not (
        outline.names
        or any(p.is_number(0) or p.free & {*source.parameters} for p in risks)
        or source.right.kind != "ct"
    ):
        return first
    try:
        terms = _check(outline, source, library).terms(first, _LATER_STARTS + 1)
    except Unevaluable:
        return first
    gaps = {index: gap for index, gap in terms.items() if isinstance(gap, Undefined)}
    if (first + _LATER_STARTS,) in gaps:
        begin = next((n + 1 for n in reversed(range(first, first + _LATER_STARTS)) if (n,) not in gaps), first)
        raise _undefined(outline, (begin,), gaps[begin,])
    return max(gaps)[0] + 1 if gaps else first


def check_defined(outline: Outline, source: Source, first: int, library: Library) -> None:
    """Raise if the formula is undefined at one of its first terms."""
    try:
        _defined(outline, _check(outline, source, library).terms(first))
    except Unevaluable:
        return


def _defined(outline: Outline, terms: Mapping[Index, Any]) -> dict[Index, Rational]:
    for index, value in terms.items():
        if isinstance(value, Undefined):
            raise _undefined(outline, index, value)
    return {index: rational(value) for index, value in terms.items()}


def _first_difference(form: Form, terms: Mapping[Index, Rational]) -> Index | None:
    """A direct expansion mod a large prime is far quicker than an exact one."""
    side = max(map(max, terms)) + 1
    side = side if side**form.dimension < _SMALL_EXPANSION else form.affordable(side, _FORM_WORK)
    indices = [index for index in terms if max(index) < side] or list(terms)[:1]
    expected = [terms[index] for index in indices]
    if isinstance(form, ExtractionForm) and not form.summation and all(v.denominator % _PRIME for v in expected):
        expected, found = (
            [residue(value, _PRIME) for value in expected],
            list[Rational](form.direct(indices, _PRIME, 1)),
        )
    else:
        found = form.exact(indices)
    return next((index for index, ours, value in zip(indices, found, expected) if ours != value), None)


def _fault(where: str) -> ChristolError:
    return ChristolError(
        f"the formula as it was typed and as it was read differ {where}. "
        "No result is reported: this is a fault in christol"
    )


def _contradiction(found: Disagreement, outline: Outline) -> Contradiction:
    left, right, values = found.left, found.right, found.values
    if not found.where and left.name in outline.terms and values:
        message = f"the text says {left} = {values[1]}, but the formula gives {values[0]}"
        return Contradiction(left.span.pointed(f"{message}: say from which n on it holds, as in 'for n > 0'"))
    is_subject = left is outline.clauses[0].sides[0] and not outline.clauses[0].is_equation
    name = ("the series" if outline.series else "the sequence") if is_subject else str(left)
    message = f"the text equates {name} with {right}, but they differ {found.where}".rstrip()
    return Contradiction(right.span.pointed(message + (f": {values[0]} and {values[1]}" if values else "")))


def verified(outline: Outline, source: Source, reading: Reading, library: Library) -> tuple[str, ...]:
    """Notes on the conventions that were used, and on any side that was set aside. All else holds."""
    check, form = _check(outline, source, library, reading), reading.option.form
    unchecked = Unsupported(
        source.right.span.pointed("christol cannot evaluate this as it stands, to check its reading")
    )
    try:
        if not outline.series:
            if index := _first_difference(form, _defined(outline, check.terms(reading.definition.first))):
                raise _fault(f"at {shown(index)}")
        check.clauses()
    except Disagreement as found:
        if outline.series and (found.left, found.right) == (source.left, source.right):
            raise _fault(found.where) from None
        raise _contradiction(found, outline) from None
    except Unevaluable:
        raise unchecked from None
    if source.left in check.aside or source.right in check.aside:
        raise unchecked
    _check_zeros(outline, form)
    _check_number(outline, reading.form, library)
    if outline.series and programs.has_vec(source.right) and not form.exact([(0,) * form.arity])[0]:
        check.notes[programs.LEADING_ZEROS] = None
    if programs.has_vec(source.right) and programs.lacks_order(source.right):
        check.notes[programs.NO_ORDER] = None
    check.notes |= dict.fromkeys(_title_notes(outline, library))
    for clause in outline.statement.clauses if check.aside else ():
        slips.check_chain(clause)
    for side in check.aside:
        _check_dispensable(side, outline, source)
    return (*check.notes, *(f"'{shorten(str(side), 50)}' was not used or checked" for side in check.aside))


def _check_number(outline: Outline, form: Form, library: Library) -> None:
    """A head such as A001006(n) says that this is the sequence of the catalog, which may start at 1."""
    for name in (*outline.series, *outline.terms):
        if known := library.first_terms(name, form.affordable(_NUMBERED_TERMS)) if len(name) > 6 else None:
            places = [n for n in range(form.first, len(known)) if n or known[0]] if form.arity == 1 else []
            for n, value in zip(places, form.exact([(n,) for n in places]) if places else ()):
                if value != known[n]:
                    raise Contradiction(f"the text calls this {name}, but it has {value} at n = {n}, not {known[n]}")


def _title_notes(outline: Outline, library: Library) -> Iterator[str]:
    """In "the g.f. of the Motzkin numbers (A000108)", the name and the number disagree."""
    parts = (part for clause in outline.clauses for side in clause.sides for part in side.walk())
    for part in (part for part in parts if part.kind == "gf"):
        if (title := phrases.title_in(part)) and not library.is_called(part.name, title):
            yield f"{part.name} is used, and the name '{title}' beside it was passed over"


def _check_zeros(outline: Outline, form: Form) -> None:
    for index in box(max(outline.zeros) + 5, form.arity) if any(outline.zeros) else ():
        if any(n < start for n, start in zip(index, outline.zeros)) and form.exact([index])[0]:
            raise Contradiction(f"the sum over the terms leaves out {shown(index)}, which is not 0 in the series")


def _check_dispensable(side: Node, outline: Outline, source: Source) -> None:
    """A side may be set aside only if the source defines the sequence alone."""
    is_equation = source.left is not source.clause.sides[0] or source.clause.is_equation
    is_trivial = not is_equation and (
        source.right.kind == "name"
        or (source.right.name == "C" and len(source.right.args) == 1 and not outline.is_named)
        or not any(p.free or is_reference(p) for p in source.right.walk())
    )
    calls = (part for part in side.walk() if part.kind == "call" and is_definable(part) and not part.meaning)
    unknowns = outline.names.free(side).union(part.name for part in calls) - {*outline.names, *source.parameters}
    is_label = side.name == "T" and len(side.args) > 1 and side.used <= {"T", *source.parameters}  # T(2n, n) = ...
    is_a_section = bool(outline.series and unknowns and re.match(r"\[(?!.\^n\])", str(side)))  # [x^(2n)] A(x)
    if (
        is_trivial
        or is_a_section
        or (unknowns and not (outline.is_named or is_label) and side in outline.clauses[0].sides)
    ):
        raise Unsupported(side.span.pointed("christol cannot use this, and the rest does not define the sequence"))


def difference(outline: Outline, reading: Reading, library: Library) -> int | None:
    """The first degree at which a reading of another outline fails this one. Raises Unevaluable if that is unknown."""
    source = outline.sources[0]
    check = _check(outline, source, library, reading)
    if outline.series:
        try:
            check.clauses()
        except Disagreement as found:
            return found.degree
        if check.aside:
            raise Unevaluable
        return None
    terms = check.terms(reading.definition.first)
    if len(outline.indices) != reading.form.arity:
        raise Unevaluable
    ours = reading.option.form.exact(list(terms))
    return next(
        (
            max(i)
            for (i, value), own in zip(terms.items(), ours)
            if isinstance(value, Undefined) or rational(value) != own
        ),
        None,
    )

"""From a text to its one Reading, or to an error that says why there is none."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from christol.definitions.expressions import Expr, difference
from christol.definitions.kinds import Definition
from christol.errors import ChristolError, InputError, LimitExceeded, Unsupported
from christol.forms import building
from christol.forms.base import Index, box
from christol.reading import agreement, choice
from christol.reading.agreement import Library
from christol.reading.choice import Contradiction, Reading, Undetermined
from christol.reading.literal.series import Unevaluable
from christol.reading.meaning import defining
from christol.reading.meaning.translation import Translator
from christol.reading.roles.names import Names, equation_of, place_of
from christol.reading.roles.outline import Outline, Request, Source, outlines
from christol.reading.subsequences import subsequences
from christol.reading.text import slips
from christol.reading.text.statements import statements
from christol.reading.text.tree import Clause, Node, Statement, extraction
from christol.support.integers import Rational, rational

Terms = Mapping[int, Rational]

_FITS = ", because only that fits"
_READINGS = {  # the usual one, and the other
    "division": (
        "the division takes only the first factor, as in the OEIS, where a/bc is (a/b)*c",
        f"the division takes the whole product{_FITS}",
    ),
    "letters": (f"the division takes only the first letter{_FITS}", f"the division takes the whole product{_FITS}"),
    "exponent": ("the exponent is only the first number", f"the exponent takes what follows{_FITS}"),
    **dict.fromkeys(
        ("argument", "bare series", "inner series"),
        ("the brackets hold the argument of the name before them", f"the brackets multiply{_FITS}"),
    ),
    "factor": ("the brackets multiply", f"the brackets hold the argument of the name before them{_FITS}"),
    "subscript": ("the subscript is only the first symbol", f"the subscript takes what follows{_FITS}"),
    "shift": ("the exponent is only the first letter", f"the exponent takes what follows{_FITS}"),
    "raised": ("the upper index is a power, and makes no binomial", f"the two indices make a binomial{_FITS}"),
    "floor": ("the square brackets are a floor, as in the OEIS", f"the square brackets only group{_FITS}"),
    "group": ("the square brackets only group", f"the square brackets are a floor{_FITS}"),
    "reach": ("the term is outside the sum before it", f"the term is inside the sum before it{_FITS}"),
    "open reach": (f"the term is outside the sum before it{_FITS}", f"the term is inside the sum before it{_FITS}"),
    "multinomial": ("every argument is a part", f"the first argument is the total, as in Maple{_FITS}"),
}
_UNSURE = {  # neither reading is the usual one
    "multinomial": "multinomial has two readings here",
    "bare series": "cannot tell a composition from a product: write *, or give every series its argument",
    "letters": "cannot tell where the division ends: put its divisor in brackets",
    "open reach": "cannot tell where the sum ends: put its summand in brackets",
}
_NEW_PARI = f"binomial(a, b) is binomial(a, a - b) for b <= a < 0, as in PARI 2.17{_FITS}"


class _Job(NamedTuple):
    request: Request
    terms: Terms
    library: Library
    is_trusted: bool = False


def _ranged(d: Definition, first: int, outline: Outline, job: _Job) -> Definition:
    """The definition with its range and its exceptions."""
    listed = {
        n: value for n, value in defining.listed_terms(outline, first, job.library).items() if n >= job.request.offset
    }
    if missing := [n for n in range(min(listed, default=first), first) if n not in listed]:
        raise InputError(f"the text gives a({min(listed)}), and a formula from n = {first} on, but no a({missing[0]})")
    return replace(d, first=first, exceptions=tuple(listed[n] for n in sorted(listed)))


def _first_given(outline: Outline) -> int | None:
    """The least index in a clause such as a(1) = 1."""
    sides = (side for clause in outline.clauses[1:] for side in clause.sides[:-1] if side.name in outline.terms)
    return min((min(place) for place in map(place_of, sides) if place), default=None)


def _by_source(outline: Outline, source: Source, job: _Job) -> Reading:
    offset = 0 if outline.series else job.request.offset
    first = stated = max(source.clause.low or 0, offset)
    d, conventions = defining.defined(outline, source, job.library, first)
    if not outline.series and not job.is_trusted:
        if (first := agreement.start_of(outline, source, stated, job.library)) > stated:
            d, conventions = defining.defined(outline, source, job.library, first)
    d, remarks = _ranged(d, first, outline, job) if first else d, []
    if first > stated and not d.exceptions:
        remarks.append(f"the formula is undefined at n = {first - 1}, so the sequence starts after that")
    if (source.clause.low or 0) < 0:
        remarks.append(f"the text starts at {source.clause.low}, and questions leave out the indices below 0")
    if max(outline.zeros, default=0) > max(first, job.request.offset):
        remarks.append("questions take in the terms before the sum's start, which are 0, unless an offset skips them")
    if not outline.series and not source.clause.conditions and _first_given(outline) == first + 1:
        remarks.append(
            f"the text gives its first value at {first + 1}, but questions start at {first} unless an offset is given"
        )
    if first > offset and d.indices[1:]:
        remarks.append(f"questions start at {first} in every index")
    try:
        options = building.options(d)
    except (Unsupported, InputError):
        if not outline.series:
            agreement.check_defined(outline, source, d.first, job.library)
        raise
    readings, errors = [], []
    for option in options:
        form = building.finished(d, option.form, job.request.offset)
        if form is option.form and not (outline.series or outline.clauses[1:]) and source.parameters == ("n",):
            form.subsequences = subsequences(source.right, job.library.form)
        reading = Reading(option.definition, form, (*outline.notes, *conventions, *remarks), option)
        try:
            checks = () if job.is_trusted else agreement.verified(outline, source, reading, job.library)
            readings.append(reading._replace(notes=reading.notes + checks))
        except Contradiction as error:
            errors.append(error)
    if not readings:
        raise (
            errors[0]
            if len(errors) == 1
            else Contradiction(f"no root of the equation fits the rest of the text. For one, {errors[0]}")
        )
    return choice.chosen(readings, options, job.terms, list(map(rational, outline.statement.start)))


def _by_outline(outline: Outline, job: _Job) -> Reading:
    """The first side that christol can use defines the sequence. The others are checked against it."""
    errors: list[ChristolError] = []
    for source in outline.sources:
        try:
            return _by_source(outline, source, job)
        except Contradiction:
            raise
        except (InputError, Unsupported, LimitExceeded) as error:
            slips.check_chain(source.clause)
            errors.append(error)
    raise (
        errors[0]
        if errors
        else outline.clauses[0].span.error("a few terms do not determine a sequence: give its formula")
    )


def _sample(reading: Reading) -> list[Index]:
    form = reading.form
    return box(form.affordable(form.first + 20 // form.arity**2) - form.first, form.arity, form.first)


def _counts(reading: Reading) -> bool:
    values = reading.form.exact(_sample(reading))
    return any(values) and all(value >= 0 and value.denominator == 1 for value in values)


def _by_statement(statement: Statement, job: _Job) -> Reading:
    found: list[Reading] = []
    errors: list[ChristolError] = []
    is_unsure = True
    for outline in outlines(statement, job.request):
        try:
            if outline.is_fallback and any(isinstance(error, Undetermined) for error in errors):
                break
            if not (outline.is_fallback and found):
                found.append(_by_outline(outline, job))
            elif not _counts(found[0]) and _counts(other := _by_outline(outline, job)):
                found.append(other)
            is_unsure &= outline.is_unsure
        except (InputError, Unsupported) as error:
            if isinstance(error, Unsupported) and not outline.is_fallback:
                raise
            errors += [error] * (not outline.is_fallback)
    sample = _sample(found[0]) if found[1:] else []
    differs = any(
        other.form.arity != found[0].form.arity or other.form.exact(sample) != found[0].form.exact(sample)
        for other in found[1:]
    )
    if differs or (found and any(isinstance(error, Undetermined) for error in errors)):
        raise Undetermined(
            "cannot tell which name is the unknown. Write it as in 'A(x) satisfies', or give the first terms:"
            + "".join(map(_shown, found))
        )
    if not found:
        raise errors[0]
    if is_unsure and not job.terms:
        raise Undetermined(
            "cannot tell if the generating function is the value of these sides, or a name to solve them for. "
            f"Put 'A(x) =' or 'satisfies' before them, or give the first terms. Solved, they give:{_shown(found[0])}"
        )
    return found[0]._replace(notes=(*statement.notes, *_notes(statement), *found[0].notes))


def _notes(statement: Statement) -> Iterator[str]:
    """How each piece of the text that has two readings was read."""
    pieces: dict[str, list[str]] = {}
    for kind, piece, is_usual in statement.doubts:
        if kind in _READINGS:
            pieces.setdefault(_READINGS[kind][not is_usual], []).append(f"'{piece}'")
        elif not is_usual:
            yield _NEW_PARI
    yield from (f"in {'; '.join(listed)} {reading}" for reading, listed in pieces.items())


def _others(others: Iterator[Statement], job: _Job) -> Iterator[tuple[Statement, Reading]]:
    for statement in others:
        with suppress(InputError, Unsupported):
            yield statement, _by_statement(statement, job)


def _shown(reading: Reading) -> str:
    return f"\n  {reading.definition}\n    {choice.first_terms(reading.form, reading.form.first, 6)}"


def _instead(usual: Statement, error: ChristolError, others: Iterator[Statement], job: _Job) -> Reading:
    """Another reading, if terms contradict the usual one, or if the two are the same sequence."""
    hint = ""
    for _, reading in _others(others, job):
        if isinstance(error, Contradiction) or (job.terms and isinstance(error, InputError)):
            return reading
        with suppress(Unevaluable, InputError, Unsupported):
            place = agreement.difference(outlines(usual, job.request)[0], reading, job.library)
            if place is None or place <= max(job.terms, default=-1):
                return reading
        hint = hint or f"\nThe text can also be read as below. Write it so, or give its first terms:{_shown(reading)}"
    raise type(error)(f"{error}{hint}") if hint else error


def _check_sure(usual: Statement, reading: Reading, others: Iterator[Statement], job: _Job) -> None:
    """Refuse where the usual reading is no more likely than another."""
    kinds = {doubt.kind for doubt in usual.doubts}
    if (
        "group" in kinds
        and not job.terms
        and any(value.denominator > 1 for value in reading.form.exact(_sample(reading)))
    ):
        piece = next(doubt.piece for doubt in usual.doubts if doubt.kind == "group")
        raise Undetermined(f"cannot tell if '{piece}' is a floor: write floor(), or round brackets")
    unsure = sorted(kinds.intersection(_UNSURE))
    for statement, other in _others(others, job) if unsure else ():
        if all(doubt.is_usual or doubt.kind in unsure for doubt in statement.doubts):
            raise Undetermined(
                f"{_UNSURE[unsure[0]]}. Pick a reading by giving its first terms "
                f"(--terms, or terms= in Python):{_shown(reading)}{_shown(other)}"
            )


def read(text: str, request: Request, terms: Terms, library: Library, names: Sequence[str] = ()) -> Reading:
    """`names` are variables that are known beforehand."""
    job, others = _Job(request, terms, library), statements(text, names)
    usual = next(others)
    try:
        reading = _by_statement(usual, job)
    except Undetermined:
        raise
    except (InputError, Unsupported) as error:
        return _instead(usual, error, others, job)
    if any(doubt.kind in ("group", *_UNSURE) for doubt in usual.doubts):
        _check_sure(usual, reading, others, job)
    return reading


def trusted(text: str, request: Request, terms: Terms, library: Library) -> Reading:
    """For the catalog: without the literal evaluation."""
    return _by_statement(next(statements(text)), _Job(request, terms, library, True))


def formula(text: str, library: Library) -> Definition:
    """For the catalog: the definition alone."""
    (outline,) = outlines(next(statements(text)), Request())
    return defining.defined(outline, outline.sources[0], library)[0]


def _alone(text: str, names: Sequence[str], most_sides: int) -> Statement:
    statement = next(statements(text, names))
    first, *others = statement.clauses
    if others or first.sides[most_sides:] or first.conditions or first.subjects or statement.start or statement.layout:
        raise (others or [first])[0].span.error("this must be one polynomial, and nothing else")
    return statement


def constant_term(base: str, factor: str, terms: Terms, library: Library, names: Sequence[str]) -> Reading:
    """The constant term of base^n · factor. Each is read alone, so that an error points into it."""
    one, two = (_alone(text, names, 1) for text in (base, factor))
    (a,), (b,) = one.clauses[0].sides, two.clauses[0].sides
    n = Node("name", a.span, name=next(name for name in "nmkj" if name not in a.used | b.used))
    body = Node("power", a.span, a, n)
    body = extraction("ct", a.span, body if b.is_number(1) else Node("mul", a.span, body, b), {n.name})
    clause = Clause(a.span, (Node("call", a.span, n, name="a"), body))
    statement = Statement((clause,), one.dialect, doubts=one.doubts + two.doubts, notes=one.notes + two.notes)
    return _by_statement(statement, _Job(Request("sum"), terms, library))


def expression(text: str, library: Library) -> Expr:
    """An expression, or the difference of the two sides of an equation, in whatever variables it has."""
    statement = _alone(text, (), 2)
    left, right = equation_of(statement.clauses[0].sides)
    variables = sorted(left.free | right.free)
    translator = Translator(Outline(statement, list(statement.clauses), Names(), terms=()), library)
    translator.variables = set(variables)
    return difference(*(translator.top(side, variables, variables) for side in (left, right)))

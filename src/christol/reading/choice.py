"""One form out of several that a text allows, by the terms given or else by what counts something."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from christol.definitions.kinds import Definition
from christol.errors import InputError, shorten
from christol.forms.algebraic.element import are_equal
from christol.forms.algebraic.form import AlgebraicForm
from christol.forms.algebraic.roots import counts_something
from christol.forms.base import Form, Index, box, shown
from christol.forms.building import Option
from christol.reading.layouts import by_degree, of_degree, ranked
from christol.support.integers import Rational, decimal, rational

_EARLY = 40  # terms that are compared first, to drop the wrong roots cheaply
_MAX_START = 400


class Contradiction(InputError):
    """The terms that are given, or the text's own claims, are not those of the formula."""


class Undetermined(InputError):
    """Several sequences fit."""


class Reading(NamedTuple):
    definition: Definition
    form: Form
    notes: tuple[str, ...]
    option: Option  # the form before its range and exceptions


def first_terms(form: Form, first: int = 0, count: int = 10) -> str:
    """The start of the sequence as text. With two indices it is the first rows."""
    if form.arity == 1:
        count = max(2, form.affordable(first + count) - first)
        return ", ".join(shorten(decimal(value), 40) for value in form.exact(box(count, 1, first))) + ", ..."
    side = max(2, form.affordable(first + (4 if form.arity == 2 else 2)) - first)
    values = [shorten(decimal(value), 40) for value in form.exact(box(side, form.arity, first))]
    return "; ".join(", ".join(values[i : i + side]) for i in range(0, len(values), side)) + "; ..."


def _mismatch(form: Form, terms: Mapping[Index, Rational]) -> tuple[int, Index, Rational] | None:
    """How many given terms fit, the first that does not, and the form's own value there."""
    places = [index for index in terms if min(index) >= form.first]
    for start, batch in ((0, places[:_EARLY]), (_EARLY, places[_EARLY:])):
        for count, (index, value) in enumerate(zip(batch, form.exact(batch) if batch else ()), start):
            if value != terms[index]:
                return count, index, value
    return None


def _check_fit(
    forms: Sequence[Form], terms: Mapping[int, Rational], is_own: bool = False
) -> list[tuple[str, ...] | None]:
    """For each form that has the terms, any note on their order. It is an error if none has.

    The terms that a definition itself starts with are always by total degree.
    """
    arity, faults = forms[0].arity, []
    for layouts in [[by_degree(arity)]] if is_own else ranked(arity, min(terms)):
        fits: list[tuple[str, ...] | None] = [None] * len(forms)
        for layout in layouts:
            placed = layout.placed(terms)
            for i in (i for i, fit in enumerate(fits) if fit is None):
                if fault := _mismatch(forms[i], placed):
                    faults.append((*fault, placed[fault[1]], layout.words))
                else:
                    is_usual = (layout.words, layout.first) == (by_degree(arity).words, 0)
                    fits[i] = () if is_usual else (f"the given terms fit when they are read {layout.words}",)
        if fits.count(None) < len(fits):
            return fits
    _, index, _, given, words = max(faults, key=lambda fault: fault[0])
    values = dict.fromkeys(shorten(decimal(rational(f[2]))) for f in faults if (f[1], f[4]) == (index, words))
    subject = "the formula gives" if len(forms) == 1 else "no root fits: those that fit the earlier terms have"
    message = f"the given {shown(index)} is {shorten(decimal(given))}, but {subject} {' or '.join(values)}"
    for shift in (1, 2) if len(terms) > 2 and arity == 1 else ():
        moved = by_degree(1).placed({n + shift: terms[n] for n in sorted(terms)[:_EARLY]})
        if any(_mismatch(form, moved) is None for form in forms):
            raise Contradiction(f"{message}. The terms fit from a({shift}) on; a list always starts at a(0)")
    raise Contradiction(message if arity == 1 else f"the terms fit best when they are read {words}. Then {message}")


def checked_terms(form: Form, terms: Mapping[int, Rational]) -> tuple[str, ...]:
    """Notes on the order of the given terms, and on any that the form does not reach."""
    return (_check_fit([form], terms)[0] or ()) + _unchecked(form, terms) if terms else ()


def _unchecked(form: Form, terms: Mapping[int, Rational]) -> tuple[str, ...]:
    if not form.first or not terms or min(terms) >= form.first:
        return ()
    if form.arity > 1:
        return (f"each index starts at {form.first}, so any given term with a lower one was not checked",)
    return (f"the sequence starts at n = {form.first}, so the given terms before that were not checked",)


def _are_equal(a: Option, b: Option) -> bool:
    return a is b or (
        isinstance(a.form, AlgebraicForm) and isinstance(b.form, AlgebraicForm) and are_equal(a.form.f, b.form.f)
    )


def _start(option: Option, others: Sequence[Option]) -> tuple[Rational, ...]:
    """The fewest first terms that tell a root from the others."""
    arity, first = option.form.arity, option.definition.first
    for size in (4, _EARLY, _MAX_START) if others else ():
        degrees = range(first, first + size) if arity == 1 else range(round(size ** (1 / arity)) + 1)
        order = [index for degree in degrees for index in of_degree(degree, arity)]
        own = option.form.exact(order)
        places = [next((i for i, (a, b) in enumerate(zip(own, o.form.exact(order))) if a != b), None) for o in others]
        if None not in places:
            return tuple(own[: 1 + max(place or 0 for place in places)])
    return ()


def chosen(
    readings: Sequence[Reading], options: Sequence[Option], terms: Mapping[int, Rational], start: Sequence[Rational]
) -> Reading:
    """One of the readings, which are those options that the text's own claims allow."""
    first = readings[0].definition.first if readings[0].form.arity == 1 else 0
    for given in (dict(enumerate(start, first)), terms):
        if given:
            fits = _check_fit([r.form for r in readings], given, given is not terms)
            readings = [r._replace(notes=r.notes + notes) for r, notes in zip(readings, fits) if notes is not None]
    ordered = sorted(readings, key=lambda reading: not reading.option.usual)
    distinct = [r for i, r in enumerate(ordered) if not any(_are_equal(r.option, o.option) for o in ordered[:i])]
    found = distinct[0]
    if distinct[1:]:
        usual = [r for r in distinct if r.option.usual] or [
            r for r in distinct if isinstance(r.option.form, AlgebraicForm) and counts_something(r.option.form.f)
        ]
        if len(usual) != 1 or terms or start:
            listed = "".join(f"\n  {first_terms(r.form, r.form.first)}" for r in distinct[:12])
            raise Undetermined(
                f"{len(distinct)} power series fit. Pick one by giving {'more' if terms else 'its first'} terms "
                f"(--terms, or terms= in Python):{listed}"
            )
        note = f"of {len(distinct)} power series that fit, the one with non-negative whole terms was taken"
        found = usual[0]._replace(notes=(*usual[0].notes, note))
    if own := _start(found.option, [option for option in options if not _are_equal(option, found.option)]):
        found = found._replace(definition=replace(found.definition, start=own))
    return found._replace(notes=found.notes + _unchecked(found.form, terms))

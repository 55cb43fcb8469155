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
from christol.forms.base import Form, Index, box
from christol.forms.building import Option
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


def _mismatch(form: Form, terms: Mapping[int, Rational]) -> tuple[int, Rational] | None:
    """The first given term that differs, and the form's own value there."""
    if form.arity > 1:
        return _mismatch_in_rows(form, terms)
    places = sorted(n for n in terms if n >= form.first)
    for batch in (places[:_EARLY], places[_EARLY:]):
        for n, value in zip(batch, form.exact([(n,) for n in batch]) if batch else ()):
            if value != terms[n]:
                return n, value
    return None


def _mismatch_in_rows(form: Form, terms: Mapping[int, Rational]) -> tuple[int, Rational] | None:
    """With several indices, terms run by total degree, the first index falling."""
    side = 1
    while len(order := _by_degree(side, form.arity)) <= max(terms):
        side += 1
    places = [n for n in sorted(terms) if min(order[n]) >= form.first]
    values = form.exact([order[n] for n in places]) if places else []
    return next(((n, value) for n, value in zip(places, values) if value != terms[n]), None)


def _by_degree(side: int, arity: int) -> list[Index]:
    return sorted((i for i in box(side, arity) if sum(i) < side), key=lambda i: (-sum(i), i), reverse=True)


def _check_fit(forms: Sequence[Form], terms: Mapping[int, Rational]) -> list[bool]:
    """Which forms have the terms. It is an error if none has."""
    faults = [_mismatch(form, terms) for form in forms]
    if None in faults:
        return [fault is None for fault in faults]
    n = max(fault[0] for fault in faults if fault)
    values = " or ".join(dict.fromkeys(shorten(decimal(rational(f[1]))) for f in faults if f and f[0] == n))
    subject = "the formula gives" if len(forms) == 1 else "no root fits: those that fit the earlier terms have"
    name = f"a({n})" if forms[0].arity == 1 else f"term {n} (from 0, by total degree)"
    message = f"the given {name} is {shorten(decimal(terms[n]))}, but {subject} {values}"
    for shift in (1, 2) if len(terms) > 2 and forms[0].arity == 1 else ():
        moved = {n + shift: terms[n] for n in sorted(terms)[:_EARLY]}
        if any(_mismatch(form, moved) is None for form in forms):
            raise Contradiction(f"{message}. The terms fit from a({shift}) on; a list always starts at a(0)")
    raise Contradiction(message)


def checked_terms(form: Form, terms: Mapping[int, Rational]) -> tuple[str, ...]:
    """A note on any given terms that the form does not reach."""
    if terms:
        _check_fit([form], terms)
    return _unchecked(form, terms)


def _unchecked(form: Form, terms: Mapping[int, Rational]) -> tuple[str, ...]:
    if not form.first or not terms or min(terms) >= form.first:
        return ()
    return (f"the sequence starts at n = {form.first}, so the given terms before that were not checked",)


def _are_equal(a: Option, b: Option) -> bool:
    return a is b or (
        isinstance(a.form, AlgebraicForm) and isinstance(b.form, AlgebraicForm) and are_equal(a.form.f, b.form.f)
    )


def _start(option: Option, others: Sequence[Option]) -> tuple[Rational, ...]:
    """The fewest first terms that tell a root from the others."""
    arity, first = option.form.arity, option.definition.first
    for size in (4, _EARLY, _MAX_START) if others else ():
        order = box(size, 1, first) if arity == 1 else _by_degree(round(size ** (1 / arity)) + 1, arity)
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
            readings = [r for r, fits in zip(readings, _check_fit([r.form for r in readings], given)) if fits]
    ranked = sorted(readings, key=lambda reading: not reading.option.usual)
    distinct = [r for i, r in enumerate(ranked) if not any(_are_equal(r.option, o.option) for o in ranked[:i])]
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

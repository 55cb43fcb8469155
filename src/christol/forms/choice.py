"""One form out of several that a text allows, by the terms given or else by what counts something."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from christol.errors import InputError, shorten
from christol.forms.algebraic.form import AlgebraicForm
from christol.forms.algebraic.roots import counts_something
from christol.forms.base import Form, Index, box
from christol.integers import Rational, decimal, rational

_EARLY = 40  # terms that are compared first, to drop the wrong roots cheaply


class Option(NamedTuple):
    form: Form
    usual: bool = True  # each of its roots is the only one that counts something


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
    values = form.exact(order)
    return next(((n, values[n]) for n in sorted(terms) if values[n] != terms[n]), None)


def _by_degree(side: int, arity: int) -> list[Index]:
    return sorted((i for i in box(side, arity) if sum(i) < side), key=lambda i: (-sum(i), i), reverse=True)


def _fitting(options: Sequence[Option], terms: Mapping[int, Rational]) -> list[Option]:
    faults = [_mismatch(option.form, terms) for option in options]
    if None in faults:
        return [option for option, fault in zip(options, faults) if fault is None]
    n = max(fault[0] for fault in faults if fault)
    values = " or ".join(dict.fromkeys(shorten(decimal(rational(f[1]))) for f in faults if f and f[0] == n))
    subject = "the formula gives" if len(options) == 1 else "no root fits: those that fit the earlier terms have"
    name = f"a({n})" if options[0].form.arity == 1 else f"term {n} (from 0, by total degree)"
    message = f"the given {name} is {shorten(decimal(terms[n]))}, but {subject} {values}"
    for shift in (1, 2) if len(terms) > 2 and options[0].form.arity == 1 else ():
        moved = {n + shift: terms[n] for n in sorted(terms)[:_EARLY]}
        if any(_mismatch(option.form, moved) is None for option in options):
            raise InputError(f"{message}. The terms fit from a({shift}) on; a list always starts at a(0)")
    raise InputError(message)


def chosen(options: Sequence[Option], terms: Mapping[int, Rational]) -> Form:
    """Where there was a choice, the definition says which was made."""
    form = _selected(options, terms)
    if form.arity == 1 and (others := [other for other, _ in options if other is not form]):
        count = 1
        while count < _EARLY and any(other.exact(box(count, 1)) == form.exact(box(count, 1)) for other in others):
            count += 1
        form.definition += f", starting {', '.join(map(decimal, form.exact(box(count, 1))))}, ..."
    return form


def _selected(options: Sequence[Option], terms: Mapping[int, Rational]) -> Form:
    if terms:
        options = _fitting(options, terms)
    if len(options) == 1:
        return options[0].form
    usual = [option.form for option in options if option.usual] or [
        form for form, _ in options if isinstance(form, AlgebraicForm) and counts_something(form.f)
    ]
    if len(usual) == 1 and not terms:
        usual[0].notes += (f"of {len(options)} power series that fit, the one with non-negative whole terms was taken",)
        return usual[0]
    listed = "".join(f"\n  {first_terms(option.form)}" for option in options[:12])
    raise InputError(
        f"{len(options)} power series fit. Pick one by giving {'more' if terms else 'its first'} terms "
        f"(--terms, or terms= in Python):{listed}"
    )

"""The ways in: a name, a formula of each kind, or a saved file."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from christol import formats
from christol.engine.scheme import Scheme
from christol.errors import InputError
from christol.forms.base import Form
from christol.objects.automaton import Automaton, automaton_of
from christol.objects.scheme import LinearScheme
from christol.objects.sequence import Sequence
from christol.objects.terms import source_of
from christol.reading import arguments, choice, named, reader
from christol.reading.choice import Reading
from christol.reading.roles.outline import Kind, Request
from christol.sources.automaton import AutomatonSource
from christol.sources.formula import Formula
from christol.sources.scheme import SchemeSource
from christol.support import budget, textfiles
from christol.support.about import About


def _sequence(reading: Reading, notes: tuple[str, ...], name: Any, offset: int, noun: str = "") -> Sequence:
    title, first = "" if name is None else str(name), max(offset, reading.form.first)
    about = About(title, str(reading.definition), noun, reading.definition.indices, first, notes=reading.notes + notes)
    return Sequence(Formula(reading.form, about))


def _left_out(form: Form, given: Mapping[int, Any], offset: Any) -> tuple[str, ...]:
    """The OEIS lists terms from the offset on, and its offset is that of the first index alone."""
    first = arguments.offset(offset)
    if first and form.arity > 1:
        return (f"the offset applies to every index, so questions leave out the columns before {first} too",)
    if not given or first <= form.first:
        return ()
    words = f"the given terms were read from a({min(given)}) on, and questions leave out those before a({first})"
    return (words,) * (min(given) < first)


def _read(kind: Kind, formula: Any, terms: Any, offset: Any, name: Any, partition: Any = None) -> Sequence:
    text, names = arguments.formula_text(formula)
    request = Request(kind, arguments.partition(partition), arguments.offset(offset))
    given, notes = arguments.terms(terms)
    reading = budget.within_memory(lambda: reader.read(text, request, given, named.CATALOG, names))
    if offset is not None and request.offset < reading.form.first:
        notes += (f"questions start at {reading.form.first}, where the formula does, and not at the offset {offset}",)
    return _sequence(reading, notes + _left_out(reading.form, given, offset), name, request.offset)


def _checked(form: Form, terms: Any, offset: Any) -> tuple[str, ...]:
    given, notes = arguments.terms(terms)
    return choice.checked_terms(form, given) + notes + _left_out(form, given, offset)


def _changed(given: Sequence, terms: Any, offset: Any, name: Any, partition: Any) -> Sequence:
    if partition is not None:
        raise InputError("a partition applies to a formula, and a Sequence has its indices already")
    if terms is None and offset is None and name is None:
        return given
    about, form = given.about, source_of(given).form
    if (first := arguments.offset(offset, about.offset)) < form.first and offset is not None:
        raise InputError(f"the formula holds only from {about.indices[0]} = {form.first} on")
    notes = about.notes + _checked(form, terms, offset)
    title, noun = about.name if name is None else str(name), about.noun if first == about.offset else ""
    return Sequence(Formula(form, about._replace(name=title, noun=noun, offset=first, notes=notes)))


def sequence(
    formula: Any,
    terms: Any = None,
    offset: int | None = None,
    *,
    name: str | None = None,
    partition: Any = None,
) -> Sequence:
    """A sequence from its name or A-number in the catalog, or from any formula, whose kind is recognised.

    `terms` start at a(0). They pick the root of an equation, and all are checked. Questions range over
    n ≥ `offset`. A `pathlib.Path` is read as a file, for the formula as for the terms. Given a Sequence,
    this checks the terms against it, and returns it with the new offset and name.

    >>> sequence("G.f.: (1 - sqrt(1 - 4x)) / (2x).").terms(6)
    [1, 1, 2, 5, 14, 42]
    """
    if isinstance(formula, Sequence):
        return _changed(formula, terms, offset, name, partition)
    formula = textfiles.read_text(formula) if isinstance(formula, os.PathLike) else formula
    entry, comments = named.entry_of(formula) if isinstance(formula, str) else (None, ())
    if entry is None:
        return _read("any", formula, terms, offset, name, partition)
    first = arguments.offset(offset, entry.offset)
    if partition is not None:
        return _read("any", entry.formula, entry.start if terms is None else terms, first, name, partition)
    reading = named.entry_reading(entry)
    title = f"{entry.title} ({entry.number})" if name is None else name
    return _sequence(
        reading,
        comments + _checked(reading.form, terms, offset),
        title,
        first,
        entry.noun if first == entry.offset else "",
    )


def generating_function(
    formula: Any, terms: Any = None, offset: int | None = None, *, name: str | None = None
) -> Sequence:
    """The coefficients of a closed form: rational, or with roots of any order."""
    return _read("series", formula, terms, offset, name)


def algebraic(equation: Any, terms: Any = None, offset: int | None = None, *, name: str | None = None) -> Sequence:
    """The coefficients of the power series that is a root of a polynomial equation.

    >>> algebraic("(x+1)(3x-1)y^2 + 1", terms=[-1]).terms(5)
    [-1, -1, -3, -7, -19]
    """
    return _read("equation", equation, terms, offset, name)


def diagonal(
    function: Any,
    partition: Any = None,
    *,
    terms: Any = None,
    offset: int | None = None,
    name: str | None = None,
) -> Sequence:
    """The diagonal of a rational or algebraic series. Each block of `partition` shares one index.

    >>> diagonal("1/(1 - x - y - z)", partition="x,y|z")[2, 1]
    30
    """
    return _read("diagonal", function, terms, offset, name, partition)


def constant_term(
    base: Any, factor: Any = 1, *, terms: Any = None, offset: int | None = None, name: str | None = None
) -> Sequence:
    """The constant term of base^n · factor, for Laurent polynomials.

    >>> constant_term("1/x + 2 + x", "1 - x").terms(6)
    [1, 1, 2, 5, 14, 42]
    """
    (a, names), (b, more) = arguments.formula_text(base), arguments.formula_text(factor)
    first, (given, notes) = arguments.offset(offset), arguments.terms(terms)
    reading = reader.constant_term(a, b, given, named.CATALOG, names + more)
    return _sequence(reading, notes + _left_out(reading.form, given, offset), name, first)


def binomial_sum(formula: Any, terms: Any = None, offset: int | None = None, *, name: str | None = None) -> Sequence:
    """A sum of products of binomial coefficients, converted exactly.

    >>> binomial_sum("Sum_{k=0..n} binomial(n,k)^3").terms(5)
    [1, 2, 10, 56, 346]
    """
    return _read("sum", formula, terms, offset, name)


def load(path: textfiles.PathLike) -> Automaton | LinearScheme:
    """The automaton or scheme in a file that christol saved, or the automaton in a file of Walnut's."""
    if not isinstance(path, str | os.PathLike):
        raise InputError("give the path of a file")
    return loaded(textfiles.read_bytes(path), os.fspath(path))


def loaded(data: bytes, path: str, name: str | None = None) -> Automaton | LinearScheme:
    """As `load`, from a file's content, and under another name if one is given."""
    found = formats.saved.read(data, path)
    about = found.about if name is None else found.about._replace(name=name)
    if isinstance(found.value, Scheme):
        return LinearScheme(SchemeSource(found.value, about))
    return automaton_of(AutomatonSource(found.value, about, found.polynomials))

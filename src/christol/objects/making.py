"""The ways in: a name, a formula of each kind, or a saved file."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from christol.engine.scheme import Scheme
from christol.errors import InputError, shorten
from christol.objects.automaton import Automaton
from christol.objects.scheme import LinearScheme
from christol.objects.sequence import Sequence
from christol.reading import catalog, choice, named, numbers, reader
from christol.reading.choice import Reading
from christol.reading.roles.outline import Kind, Request
from christol.support import textfiles
from christol.support.about import About
from christol.support.integers import Rational, integer, rational

_ALGEBRA_SYSTEMS = ("sympy", "flint", "sage")


def _text(formula: Any) -> tuple[str, list[str]]:
    """A formula as text, and its variables if an object knows them."""
    if isinstance(formula, str):
        return formula, []
    if isinstance(formula, os.PathLike):
        return textfiles.read_text(formula), []
    if isinstance(formula, int | Fraction):
        return str(formula), []
    system = next(filter(None, (kind.__module__ for kind in type(formula).__mro__))).split(".")[0]
    if system not in _ALGEBRA_SYSTEMS:
        raise InputError(
            f"a formula is text, a path, or an object of SymPy, python-flint or Sage, not {type(formula).__name__}"
        )
    if system == "sympy" and hasattr(formula, "free_symbols"):
        formula = formula.as_expr() if getattr(formula, "is_Poly", False) else formula
        return str(formula), [str(x) for x in formula.free_symbols]
    if system == "flint":
        if not type(formula).__name__.startswith(("fmpz", "fmpq")) or "mod" in type(formula).__name__:
            raise InputError(f"coefficients must be rational numbers, and those of {type(formula).__name__} are not")
        return str(formula), list(formula.context().names()) if hasattr(formula, "context") else []
    if hasattr(formula, "base_ring") and formula.base_ring().characteristic():
        raise InputError("coefficients must be rational numbers, not residues")
    return str(formula), [str(x) for x in formula.variables()] if hasattr(formula, "variables") else []


def _term(value: Any) -> Rational:
    if isinstance(value, float):
        raise InputError(f"terms are whole numbers or fractions, not {value}")
    if hasattr(value, "__index__"):
        return integer(value, "a term")
    found = numbers.terms(str(value))
    if len(found) != 1:
        raise InputError(f"cannot read the term {shorten(str(value))!r}")
    return rational(found[0])


def _terms(given: Any) -> dict[int, Rational]:
    if given is None:
        return {}
    if isinstance(given, str | os.PathLike):
        return numbers.terms(given if isinstance(given, str) else textfiles.read_text(given))
    if isinstance(given, Mapping):
        return {integer(n, "an index", 0): _term(value) for n, value in given.items()}
    if not isinstance(given, Iterable):
        raise InputError("terms are a list, text, or the path of a file")
    return dict(enumerate(map(_term, given)))


def _partition(given: Any) -> list[list[str]] | None:
    if given is None:
        return None
    blocks = given.split("|") if isinstance(given, str) else given
    try:
        return [b.replace(",", " ").split() if isinstance(b, str) else [str(x) for x in b] for b in blocks]
    except TypeError:
        raise InputError('a partition is a list of blocks of variables, or text such as "x,y|z"') from None


def _offset(given: Any, otherwise: int = 0) -> int:
    if given is not None and integer(given, "the offset", 0) > 10**6:
        raise InputError("the offset may be at most 1,000,000: ask from a later index with start=")
    return otherwise if given is None else integer(given, "the offset")


def _sequence(reading: Reading, name: Any, offset: int, noun: str = "") -> Sequence:
    title, first = "" if name is None else str(name), max(offset, reading.form.first)
    about = About(title, str(reading.definition), noun, reading.definition.indices, first, notes=reading.notes)
    return Sequence(reading.form, about)


def _read(kind: Kind, formula: Any, terms: Any, offset: Any, name: Any, partition: Any = None) -> Sequence:
    text, names = _text(formula)
    request = Request(kind, _partition(partition), _offset(offset))
    reading = reader.read(text, request, _terms(terms), named.CATALOG, names)
    if offset is not None and request.offset < reading.form.first:
        note = f"questions start at {reading.form.first}, where the formula does, and not at the offset {offset}"
        reading = reading._replace(notes=(*reading.notes, note))
    return _sequence(reading, name, request.offset)


def _changed(given: Sequence, terms: Any, offset: Any, name: Any, partition: Any) -> Sequence:
    if partition is not None:
        raise InputError("a partition applies to a formula, and a Sequence has its indices already")
    if terms is None and offset is None and name is None:
        return given
    about, form = given._about, given._form
    if (first := _offset(offset, about.offset)) < form.first and offset is not None:
        raise InputError(f"the formula holds only from {about.indices[0]} = {form.first} on")
    notes = about.notes + choice.checked_terms(form, _terms(terms))
    title, noun = about.name if name is None else str(name), about.noun if first == about.offset else ""
    return Sequence(form, about._replace(name=title, noun=noun, offset=first, notes=notes))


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
    entry = catalog.find(formula) if isinstance(formula, str) else None
    if entry is None:
        return _read("any", formula, terms, offset, name, partition)
    first = _offset(offset, entry.offset)
    if partition is not None:
        return _read("any", entry.formula, entry.start if terms is None else terms, first, name, partition)
    reading = named.entry_reading(entry)
    reading = reading._replace(notes=reading.notes + choice.checked_terms(reading.form, _terms(terms)))
    title = f"{entry.title} ({entry.number})" if name is None else name
    return _sequence(reading, title, first, entry.noun if first == entry.offset else "")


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
    (a, names), (b, more) = _text(base), _text(factor)
    first = _offset(offset)
    return _sequence(reader.constant_term(a, b, _terms(terms), named.CATALOG, names + more), name, first)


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


def loaded(data: bytes, path: str) -> Automaton | LinearScheme:
    from christol.formats import saved

    found = saved.read(data, path)
    if isinstance(found.value, Scheme):
        return LinearScheme(found.value, found.about)
    return Automaton._of(found.value, found.about, found.polynomials)

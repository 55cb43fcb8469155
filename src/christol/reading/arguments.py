"""The arguments that come with a formula, in each shape that users give them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from christol.errors import InputError, shorten
from christol.reading import listed
from christol.support import textfiles
from christol.support.integers import Rational, integer, rational

_ALGEBRA_SYSTEMS = ("sympy", "flint", "sage")


def formula_text(formula: Any) -> tuple[str, list[str]]:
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
    found = listed.terms(str(value)).values
    if len(found) != 1:
        raise InputError(f"cannot read the term {shorten(str(value))!r}")
    return rational(found[0])


def terms(given: Any) -> listed.Listed:
    if isinstance(given, str | os.PathLike):
        return listed.terms(given if isinstance(given, str) else textfiles.read_text(given))
    if isinstance(given, Mapping):
        return listed.Listed({integer(n, "an index", 0): _term(value) for n, value in given.items()})
    if given is not None and not (isinstance(given, Iterable) and getattr(given, "ndim", 1) > 0):
        raise InputError("terms are a list, text, or the path of a file")
    return listed.Listed(dict(enumerate(map(_term, () if given is None else given))))


def partition(given: Any) -> list[list[str]] | None:
    if given is None:
        return None
    blocks = given.split("|") if isinstance(given, str) else given
    try:
        return [b.replace(",", " ").split() if isinstance(b, str) else [str(x) for x in b] for b in blocks]
    except TypeError:
        raise InputError('a partition is a list of blocks of variables, or text such as "x,y|z"') from None


def offset(given: Any, otherwise: int = 0) -> int:
    if given is not None and integer(given, "the offset", 0) > 10**6:
        raise InputError("the offset may be at most 1,000,000: ask from a later index with start=")
    return otherwise if given is None else integer(given, "the offset")

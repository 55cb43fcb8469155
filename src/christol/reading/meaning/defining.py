"""One source of an outline as a Definition."""

from __future__ import annotations

import re

from christol.definitions import expressions as e
from christol.definitions.constants import constant
from christol.definitions.expressions import Expr
from christol.definitions.kinds import Coefficient, Definition, Equation, Helper, Known, Series, Sum
from christol.errors import InputError, LimitExceeded, Unsupported, shorten
from christol.reading.meaning import monomials
from christol.reading.meaning.translation import Library, Translator, Unknown
from christol.reading.roles.names import parameters_of, place_of
from christol.reading.roles.outline import Outline, Source
from christol.support.integers import Rational, rational

_MAX_EXCEPTIONS = 50


def _closed(value: Expr, names: tuple[str, ...]) -> Expr:
    for name in names:
        if name.lower() == "pi":
            raise Unsupported(f"coefficients must be rational numbers, and {name} is none")
    return e.renamed_apart(value, {name: e.sym(name) for name in names})


def _helpers(translator: Translator, *parts: Expr) -> tuple[Helper | Known, ...]:
    """Those that the parts use, in the order of their first use."""
    found: dict[str, Helper | Known] = {}
    pending = list(parts)
    while pending and translator.helpers:
        for node in pending.pop(0).walk():
            if node.kind == "apply" and node.name not in found:
                helper = found[node.name] = translator.helpers[node.name]
                pending += [part for part in (helper.left, helper.right) if part] if isinstance(helper, Helper) else []
    return tuple(found.values())


def _of_series(outline: Outline, source: Source, translator: Translator) -> Definition:
    variables, taken = outline.variables, {*outline.names, *outline.variables}
    usable = (name for name in (*outline.series, *"AFGH") if re.fullmatch(r"[A-Za-z]\d{0,2}", name))
    name = next((name for name in usable if name not in taken), "Gf")
    translator.unknown = Unknown(outline.series, e.sym(name), variables)
    translator.variables = {*variables, name}
    sides = (translator.top(side, source.parameters, variables) for side in (source.left, source.right))
    left, right = (_closed(side, (*variables, name)) for side in sides)
    if left == e.sym(name) and right == Expr("apply", tuple(map(e.sym, variables)), right.name):
        helper = translator.helpers[right.name]  # the series is just a name for another
        if isinstance(helper, Helper) and helper.variables == variables and helper.left:
            name, left, right = helper.name, helper.left, helper.right
    helpers, indices, blocks = _helpers(translator, left, right), outline.indices, outline.blocks
    if left == e.sym(name) and name not in right.symbols():
        return Series(name=name, variables=variables, blocks=blocks, indices=indices, helpers=helpers, body=right)
    if name not in left.symbols() | right.symbols():
        raise source.clause.span.error(f"this equation does not have {name} in it")
    return Equation(
        name=name, variables=variables, blocks=blocks, indices=indices, helpers=helpers, left=left, right=right
    )


def _of_terms(outline: Outline, source: Source, translator: Translator) -> Definition:
    indices = outline.indices
    if source.clause.is_equation:
        raise Unsupported(source.clause.span.pointed("an equation for the terms cannot be solved"))
    value = translator.top(source.right, source.parameters, indices)
    extractions = [part for part in value.walk() if part.is_call("coefficient")]
    if not extractions:
        return Sum(indices=indices, body=_closed(value, indices))
    if extractions[1:] or extractions[0] not in e.factors_of(value):
        raise Unsupported(source.right.span.pointed("a coefficient can be multiplied by something, and no more"))
    monomial, series = extractions[0].args
    exponents = monomials.exponents_of(monomial, indices)
    variables = tuple(exponents) if series.symbols().isdisjoint(indices) else tuple(sorted(exponents))
    body = _closed(
        e.mul(*(series if f.is_call("coefficient") else f for f in e.factors_of(value))), (*variables, *indices)
    )
    rows = tuple(tuple(exponents[x]) for x in variables)
    return Coefficient(
        indices=indices, variables=variables, exponents=rows, body=body, helpers=_helpers(translator, body)
    )


def defined(outline: Outline, source: Source, library: Library, first: int = 0) -> tuple[Definition, tuple[str, ...]]:
    """The formula alone, as it is from `first` on, and notes on the conventions that it took."""
    translator = Translator(outline, library, first)
    return (_of_series if outline.series else _of_terms)(outline, source, translator), tuple(translator.notes)


def listed_terms(outline: Outline, first: int, library: Library) -> dict[int, Rational]:
    """The terms before `first` that clauses such as a(0) = 1 give."""
    found: dict[int, Rational] = {}
    for clause in outline.clauses[1:] if len(outline.indices) == 1 else ():
        for side in (side for side in clause.sides[:-1] if side.name in outline.terms and not clause.is_equation):
            own = parameters_of(side) or ()
            is_range = len(own) == 1 and clause.high is not None
            places = (
                range(max(clause.low or 0, 0), min((clause.high or 0) + 1, first)) if is_range else place_of(side) or ()
            )
            if len(places) > _MAX_EXCEPTIONS:
                raise LimitExceeded(f"at most {_MAX_EXCEPTIONS} terms may be given apart from the formula")
            for n in (n for n in places if n < first and n not in found):
                value = Translator(outline, library).expr(clause.sides[-1], dict.fromkeys(own, e.num(n)))
                if (number := constant(value)) is None:
                    raise InputError(f"a({n}) must be given as a number, not as {shorten(str(value))}")
                found[n] = rational(number)
    return found

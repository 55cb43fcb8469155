"""What each clause of a statement is for: the sequence, a definition, or a claim to check. Any other is refused."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from christol.errors import InputError, Unsupported, counted, shorten
from christol.reading.roles import programs, recognition
from christol.reading.roles.defined import defined_names, variable_notes
from christol.reading.roles.expansions import Expansion, check_expansions, without_expansion
from christol.reading.roles.names import (
    Names,
    equation_of,
    parameters_of,
    place_of,
    split,
)
from christol.reading.roles.unknowns import is_main_variable, likely_unknowns, rivals
from christol.reading.roles.variables import check_not_a_word, checked_variables, extraction_notes
from christol.reading.text.tree import Clause, Node, Statement, extraction
from christol.support.about import index_names

Blocks = tuple[tuple[str, ...], ...]  # the variables that each index counts
Kind = Literal["any", "series", "equation", "diagonal", "sum"]

SUBJECT = "the sequence"  # the name of a sequence or series that the text leaves unnamed
RECURRENCE = (
    "this is a recurrence or a relation between terms, which christol cannot use: "
    "give a(n) by an ordinary generating function, a diagonal, a constant term or a binomial sum"
)


class Request(NamedTuple):
    kind: Kind = "any"
    partition: Sequence[Sequence[str]] | None = None
    offset: int = 0


class Source(NamedTuple):
    """One way in which the text gives its subject: left = right, where `left` may be the subject itself."""

    clause: Clause
    left: Node
    right: Node
    parameters: tuple[str, ...]


@dataclass
class Outline:
    statement: Statement
    clauses: list[Clause]  # all of them, the main one first, with the subject as a side of that unless it is solved for
    names: Names
    sources: list[Source] = field(default_factory=list)
    indices: tuple[str, ...] = ("n",)
    terms: tuple[str, ...] = ("a",)  # the names of the terms
    series: tuple[str, ...] = ()  # the names of the generating function, if that is what the text gives
    variables: tuple[str, ...] = ()  # of that, or of the series whose diagonal is taken
    blocks: Blocks = ()
    zeros: tuple[int, ...] = ()  # the text says that the series starts at these indices
    is_named: bool = True
    is_fallback: bool = False  # the outline before it has the usual unknown
    is_unsure: bool = False  # the sides may as well be the series itself, and the unknown a name for another
    notes: tuple[str, ...] = ()


def _is_values(clause: Clause) -> bool:
    """Whether a clause gives only a few terms."""
    return (
        not clause.is_equation
        and bool(clause.sides[1:])
        and (bool(place_of(clause.sides[0])) or clause.high is not None)
    )


def _head_last(clause: Clause) -> Clause:
    *rest, last = clause.sides
    is_head = rest and last.name == "a" and parameters_of(last) and not parameters_of(rest[0])
    return clause._replace(sides=(last, *rest)) if is_head and not clause.is_equation else clause


def _ordered(statement: Statement) -> list[Clause]:
    """The main clause is the first formula, or an a(n) that is defined through it."""
    clauses = list(map(_head_last, statement.clauses))
    formulas = [clause for clause in clauses if not _is_values(clause)]
    for condition in clauses[0].conditions:
        indices = {"n", *(clauses[0].sides[0].free if clauses[0].sides[1:] else ())}
        if condition.low == condition.high and condition.variable not in indices:
            raise condition.span.error(f"{condition.variable} is not an index: give it a value with 'where'")
    if not formulas:
        raise clauses[0].span.error("a few terms do not determine a sequence: give its formula")
    main, name = formulas[0], (formulas[0].subjects or formulas[0].sides)[0].name
    for clause in formulas[1:] if name != "a" and not statement.is_series else ():
        if clause.sides[0].name == "a" and any(name in side.used for side in clause.sides[1:]):
            main = clause
    others = [clause for clause in clauses if clause is not main]
    stray = [c for c in others if c.conditions and not any(c.conditions[0].variable in side.free for side in c.sides)]
    main = main._replace(conditions=main.conditions + tuple(c for clause in stray for c in clause.conditions))
    return [main, *(clause._replace(conditions=()) if clause in stray else clause for clause in others)]


def _check_accounted(outline: Outline) -> None:
    """Each clause is about the sequence, or about a name that leads to it."""
    subject, clauses = {*outline.series, *outline.terms}, outline.clauses

    def is_about(clause: Clause, names: set[str]) -> bool:
        return any(side.used & names for side in (*clause.subjects, *clause.sides))

    defining = {id(function.clause): function for function in outline.names.values()}
    sides = [
        side for c in clauses if c is clauses[0] or (id(c) not in defining and is_about(c, subject)) for side in c.sides
    ]
    parameters = {x for source in outline.sources for x in source.parameters}
    for _ in clauses:
        reached = {
            id(outline.names[name]) for name in outline.names.reached(sides) - parameters if name in outline.names
        }
        sides += [side for c in clauses if id(defining.get(id(c))) in reached for side in c.sides]
    known = {name for name, function in outline.names.items() if id(function) in reached}
    for clause in clauses[1:]:
        function = defining.get(id(clause))
        if function and (function.name not in known or outline.names.is_only_a_binomial(function, sides)):
            raise clause.span.error(f"this defines {function.name}, which the formula does not use")
        if not function and not is_about(clause, subject | known):
            raise clause.span.error("cannot tell what this says about the sequence")


def _blocks(variables: Sequence[str], partition: Sequence[Sequence[str]]) -> Blocks:
    listed = [name for block in partition for name in block]
    if not partition or not all(partition) or sorted(listed) != sorted(variables):
        raise InputError(
            f"the partition must hold each of the variables {', '.join(variables)} once, in non-empty blocks"
        )
    return tuple(tuple(x for x in variables if x in block) for block in partition)


def _indices_beside(variables: Sequence[str], count: int) -> tuple[str, ...]:
    spare = (name for name in (*index_names(count), *"mijrs", *index_names(40)) if name not in variables)
    return tuple(dict.fromkeys(spare))[:count]


def _with_subject(main: Clause, sides: Sequence[Node], name: str, parameters: Sequence[str]) -> Clause:
    head = Node("call", main.span, *(Node("name", main.span, name=x) for x in parameters), name=name)
    return main._replace(sides=(head, *sides), subjects=(), is_equation=False)


def _further_sources(outline: Outline, subject: Sequence[str]) -> Iterator[Source]:
    for clause in outline.clauses:
        heads, sides = split(clause, outline.names)
        if heads and heads[0].name in subject and clause.high is None:
            parameters = next(
                filter(None, map(parameters_of, heads)), outline.variables if outline.series else outline.indices
            )
            pairs = [equation_of(sides)] if clause.is_equation else [(heads[0], side) for side in sides]
            if len(parameters) == len(outline.variables if outline.series else outline.indices):
                yield from (Source(clause, left, right, parameters) for left, right in pairs)


def _is_a_taken(heads: Sequence[Node], sides: Sequence[Node], others: Sequence[Clause]) -> bool:
    """Whether a is not the sequence: a constant, or as in S(n) = Sum a(k), where a(k) = k^2."""
    if not heads:
        return any(c.sides[0].kind == "name" and c.sides[0].name == "a" for c in others)
    is_used = "a" in sides[0].used and all(head.name != "a" for head in heads)
    return is_used and any(c.sides[0].name == "a" and parameters_of(c.sides[0]) for c in others)


def _with_values(side: Node, terms: Sequence[str], others: Sequence[Clause]) -> Node:
    """In a(n) = a(0)·2^n with a(0) = 3, a term is only a name for its value."""
    given = {(c.sides[0].name, place_of(c.sides[0])): c.sides[-1] for c in others if _is_values(c) and c.high is None}
    numbers = {key: value for key, value in given.items() if key[0] in terms and not value.used}
    return side.rewritten(lambda part: numbers.get((part.name, place_of(part)), part))


def _of_terms(statement: Statement, clauses: list[Clause], request: Request) -> Outline:
    main = clauses[0]
    heads, sides = split(main, {(c.subjects or c.sides)[0].name for c in clauses[1:]})
    if main.is_equation or (
        not heads and any(part.kind == "call" and part.name == "a" for s in sides for part in s.walk())
    ):
        raise Unsupported(main.span.pointed(RECURRENCE))
    if not heads and sides[1:] and all(any(p.name == "C" and len(p.args) == 1 for p in s.walk()) for s in sides):
        raise Unsupported(main.span.pointed(RECURRENCE))
    if heads and heads[0].kind == "name" and (heads[0].name == "n" or any(heads[0].name in s.used for s in sides)):
        heads, sides = [], list(main.sides)
    declared = next(filter(None, map(parameters_of, heads)), ())
    terms = (*(head.name for head in heads), SUBJECT if _is_a_taken(heads, sides, clauses[1:]) else "a")
    if clauses[1:] and any(name in side.used for name in terms for side in sides):
        sides = [_with_values(side, terms, clauses[1:]) for side in sides]
    outline = Outline(
        statement, clauses, defined_names(main, clauses[1:], set(terms)), terms=terms, is_named=bool(heads)
    )
    if request.kind == "diagonal" and not recognition.diagonals(sides):
        named = [Node("name", main.span, name=x) for x in declared]
        sides, declared = [extraction("diagonal", side.span, side, set(), *named) for side in sides], ()
    if diagonals := recognition.diagonals(sides):
        if len(diagonals) > 1 or len(sides) > 1:
            raise sides[-1].span.error("a diagonal is taken of one expression")
        series, *named = diagonals[0].args
        free, listed = outline.names.free(series), {name for block in request.partition or () for name in block}
        outline.variables = tuple(x.name for x in named) or tuple(sorted(listed if listed > free else free)) or ("x",)
        outline.blocks = _blocks(
            outline.variables, [outline.variables] if request.partition is None else request.partition
        )
        if declared and len(declared) != len(outline.blocks):
            raise heads[0].span.error(
                f"this diagonal has {counted(len(outline.blocks), 'index', 'indices')}: give a partition to match"
            )
        if sides[0] is diagonals[0] or not set(declared).isdisjoint(outline.variables):
            declared = ()
        declared = declared or _indices_beside(outline.variables, len(outline.blocks))
    elif request.partition is not None:
        raise InputError("a partition applies to a generating function in several variables")
    elif sides[0].kind == "table" and not sides[1:] and not declared:
        main, declared = recognition.from_table(main, sides[0]), (sides[0].name,)
        sides = [sides[0].args[0]]
    outline.indices = declared or recognition.indices_of(sides, outline.names)
    clauses[0] = _with_subject(main, sides, terms[0], outline.indices)
    known = {*outline.indices, *statement.names, *(name for block in request.partition or () for name in block)}
    outline.notes = (
        *extraction_notes(clauses, outline.names, known),
        *recognition.head_notes(heads),
        *recognition.range_notes(clauses),
    )
    if diagonals and request.kind in ("series", "sum"):
        outline.notes += ("the text says that this is a diagonal, which goes before the kind that was asked for",)
    if not heads and sides[1:]:  # as in (n + 1)C_n = ..., whose author may mean C_n
        outline.notes += (f"the sequence is taken to be the whole of '{shorten(str(sides[0]), 50)}'",)
    if heads and SUBJECT in terms:
        outline.notes += (f"the sequence is taken to be {heads[0]}, and the text's a only helps to define it",)
    outline.sources = sorted(_further_sources(outline, terms), key=lambda source: source.clause.low or 0)
    if outline.indices == ("x",):  # a(x) would read as a generating function
        outline.indices = ("n",)
    return outline


def _of_series(statement: Statement, clauses: list[Clause], request: Request) -> Iterator[Outline]:
    main, expansion = without_expansion(clauses[0])
    heads, sides = split(main, {(c.subjects or c.sides)[0].name for c in clauses[1:]})
    if heads and not main.is_equation and is_main_variable(heads[0], sides):
        heads, sides = [], list(main.sides)
    for head in heads:
        if head.name == "a" and "n" in head.free:
            raise head.span.error(f"{head} cannot be the name of a generating function")
    series = tuple(dict.fromkeys(head.name for head in heads))
    taken = {*series, *recognition.defined(clauses[1:], "T"), *recognition.defined(clauses[1:], "a")}
    terms = tuple({"a", "T", *([expansion.name] if expansion else [])} - taken)
    declared = recognition.declared_variables(statement, heads, sides, expansion)
    names = defined_names(main, clauses[1:], {*series, *terms}, declared or ())
    outline = Outline(statement, clauses, names, terms=terms, series=series, is_named=bool(heads or expansion))
    called = names.undefined_calls(sides)
    free = sorted(set().union(*map(names.free, sides)) - set(series))
    called = {name: own for name, own in called.items() if name not in "cC" or len(free) < 2}
    is_alone = all(map(_is_values, clauses[1:]))
    is_equation = main.is_equation or (
        not heads and recognition.is_equation(sides, free, called, statement, request.kind, is_alone)
    )
    unknowns = list(series[:1]) or (
        likely_unknowns(sorted({*free} - {*declared}) if declared else free, called) if is_equation else [SUBJECT]
    )
    if not unknowns:
        raise main.span.error("this equation has no unknown")
    has_constant = any(not side.used for side in sides) and any(side.used for side in sides)
    if unknowns == [SUBJECT] and has_constant and not expansion:
        raise main.span.error("this equation has no unknown, so it does not say what the series is")
    if is_equation and statement.is_series and not (main.is_equation or has_constant) and unknowns in (["c"], ["C"]):
        unknowns.append(SUBJECT)  # or the sides are two ways to write a series in terms of the Catalan series
    is_open = is_equation and len(unknowns) == 1 and not (series or declared or called)
    if pair := rivals(free, sides, unknowns[0]) if is_open else None:
        unknowns = list(pair[: 1 if clauses[1:] else 2])
    is_called_a_series = request.kind == "series" or (statement.is_series and request.kind != "equation")
    may_be_values = is_called_a_series and not (main.is_equation or heads) and recognition.may_be_values(sides)
    for unknown in unknowns:
        main = main._replace(sides=tuple(sides), subjects=(), is_equation=is_equation and unknown != SUBJECT)
        calls = (part for side in sides for part in side.walk() if part.name == unknown and main.is_equation)
        own = declared or next(filter(None, map(parameters_of, calls)), ())
        formulas = [side for side in sides if side.kind != "truncated"][: 1 + main.is_equation]
        found = sorted(set().union(*map(names.free, formulas)) - {unknown, *series})
        variables = own or checked_variables(found, main, statement.names) or ("x",)
        if main.is_equation and not (series or sides[1:] or unknown in called):
            check_not_a_word(unknown, main, statement.names)
        if main.is_equation and "n" in variables and not (own or statement.is_series or request.kind != "any"):
            raise main.span.error("give the terms as a(n) = ..., or for a series in n, put 'G.f.:' first")
        check_expansions([main, *clauses[1:]], variables, names)
        one = replace(outline, series=series or (unknown,), variables=variables, clauses=list(clauses))
        one.names = Names(names, one.series)
        _lay_out(one, request, expansion, ordered=bool(own))
        if pair:
            one.is_fallback = unknown != pair[0]
            one.notes = (f"{unknown} is taken to be the series, and {variables[0]} its variable",)
        if main.is_equation and may_be_values:
            one.is_unsure = not recognition.is_plainly_solved(sides, unknown)
            one.notes += (f"the generating function is taken to be {unknown}, and not the value of the sides",)
        if main.is_equation:
            one.clauses[0] = main if sides[1:] else main._replace(sides=equation_of(sides))
            if not (sides[1:] or series) and (called or sides[0].kind != "add") and request.kind == "any":
                one.notes += ("this polynomial is taken to be equal to 0; for its coefficients, put 'G.f.:' first",)
            one.sources = [Source(one.clauses[0], sides[0], side, variables) for side in one.clauses[0].sides[1:]]
        else:
            one.clauses[0] = _with_subject(main, sides, one.series[0], variables)
            if request.kind == "any" and not (statement.is_series or expansion):
                one.notes = recognition.series_notes(heads, sides, names)
        if not own:
            one.notes += recognition.bare_notes(formulas, names, variables)
            one.notes += variable_notes(main, clauses[1:], variables)
            if {"n", "x"} <= {*variables}:
                one.notes += ("n is taken to be a variable of the series, and not an index or a parameter",)
        one.sources += _further_sources(one, one.series)
        yield one


def _lay_out(outline: Outline, request: Request, expansion: Expansion | None, ordered: bool) -> None:
    """Which variables each index counts. A partition, a phrase and a sum over the terms must agree."""
    layout, variables = outline.statement.layout, outline.variables
    given = [
        request.partition,
        [block for _, block in layout] or None,
        expansion and [[x] for x in expansion.variables],
    ]
    found = {_blocks(variables, partition) for partition in given if partition is not None}
    if len(found) > 1:
        raise InputError("the partition differs from what the text says about the indices")
    outline.blocks = found.pop() if found else tuple((x,) for x in variables) if ordered or not variables[1:] else ()
    outline.indices = tuple(n for n, _ in layout) or _indices_beside(variables, len(outline.blocks or variables))
    outline.zeros = expansion.starts if expansion else ()


def outlines(statement: Statement, request: Request) -> list[Outline]:
    """One for each name that could be the unknown."""
    clauses = _ordered(statement)
    if request.kind == "sum" and statement.is_series:
        raise clauses[0].span.error("the text calls this a generating function, so it is not a sum for a(n)")
    if request.kind == "equation" and (diagonals := recognition.diagonals(clauses[0].sides)):
        raise diagonals[0].span.error("this is a diagonal, so it is not an equation")
    if recognition.is_about_terms(clauses[0], request.kind, statement):
        if statement.layout or statement.variables:
            raise clauses[0].span.error("this gives terms, but the rest of the text speaks of a series")
        found = [_of_terms(statement, clauses, request)]
    else:
        found = list(_of_series(statement, clauses, request))
    for outline in found:
        _check_accounted(outline)
        outline.names.check_subscripts(side for clause in clauses for side in clause.sides)
        if any(part.kind in ("series", "polynomial") for c in clauses for side in c.sides for part in side.walk()):
            programs.check(outline.clauses, outline.names)
        for source in outline.sources:
            allowed = ("n", *outline.indices) if outline.series else source.parameters
            for condition in source.clause.conditions:
                if condition.variable not in allowed:
                    raise condition.span.error(f"{condition.variable} is not an index of the sequence")
    return found

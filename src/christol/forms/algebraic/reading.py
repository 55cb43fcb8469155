"""The series that a closed form or an equation can mean, with its variables and its unknown."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from christol.errors import ChristolError, InputError, Unsupported, shorten
from christol.forms.algebraic.definitions import (
    Definition,
    defined,
    head_of,
    initial_value,
    is_reference,
    mentions,
    with_catalan,
)
from christol.forms.algebraic.element import Algebraic
from christol.forms.algebraic.evaluation import Evaluator, Shared
from christol.forms.algebraic.series import Grading
from christol.notation.spelling import GREEK
from christol.notation.statements import Chain, Formula
from christol.notation.tree import ZERO, Node, difference, sym

Reference = Callable[[Node], Algebraic]

# Names of constants, each with the names beside which it is a variable after all.
_CONSTANTS = {"I": set("HJ"), "i": set("hj"), "E": set("DF"), "e": set("df"), "phi": {"psi", "theta"}}


class Candidate(NamedTuple):
    f: Algebraic
    variables: tuple[str, ...]
    definition: str
    usual: bool
    ordered: bool  # the text fixes the order of the variables
    notes: tuple[str, ...]


class Context:
    """The clauses of a formula: definitions, values at 0, and further claims about the series."""

    def __init__(self, formula: Formula, reference: Reference, name: str = "") -> None:
        self.definitions: dict[str, Definition] = {}
        self.shared = Shared(self.definitions, reference)
        self.claims: list[Chain] = []
        self.text = ""
        for clause in formula.clauses:
            if (start := initial_value(clause)) and not any(start[1]):
                self.shared.start[start[0]] = start[2]
            elif (found := defined(clause)) and found[0] != name and found[0] not in self.definitions:
                self.definitions[found[0]] = found[1]
            elif name and any(mentions(side, name) for side in clause.sides):
                self.claims.append(clause)
                continue
            else:
                raise InputError(f"cannot tell what '{shorten(_shown(clause))}' defines")
            self.text += f"{', and' if self.text else ', where'} {_shown(clause)}"
        nodes = [side for chain in (formula.main, *formula.clauses) for side in chain.sides]
        self.notes = with_catalan(self.definitions, nodes, name)

    def variables(self, node: Node) -> list[str]:
        """The free names of an expression, and of the definitions that it uses without arguments."""
        names, seen = set(node.symbols()), set[str]()
        used = {part.name for part in node.walk() if part.kind == "call"}
        while pending := (names | used) & self.definitions.keys() - seen:
            seen.add(name := pending.pop())
            definition = self.definitions[name]
            names |= definition.body.symbols() - set(definition.parameters)
            names |= set(definition.parameters) if name in names - used else set()
            used |= {part.name for part in definition.body.walk() if part.kind == "call"} - {name}
        return sorted(names - self.definitions.keys())


def _shown(chain: Chain) -> str:
    sides = " = ".join(f"{side.name}(x)" if is_reference(side) and not side.args else str(side) for side in chain.sides)
    return f"{chain.subject} satisfies {sides}{'' if chain.sides[1:] else ' = 0'}" if chain.subject else sides


def _check_words(names: Sequence[str]) -> None:
    """Beside x, a word or x2 that nothing declares is more likely a slip than a variable."""
    letters = [name for name in names if len(name) == 1]
    for name in names if letters else ():
        if name in _CONSTANTS and len(names) > 1 and _CONSTANTS[name].isdisjoint(names):
            raise InputError(
                f"'{name}' looks like a constant, and coefficients must be rational numbers. "
                f"If it is a variable, say so with a head such as A({', '.join(names)}) ="
            )
        stem = name.rstrip("0123456789")
        if name not in letters and name not in GREEK and (len(stem) > 1 or stem in letters):
            raise InputError(
                f"'{shorten(name)}' is not part of any notation that christol knows. "
                f"If it is a variable, say so with a head such as A({', '.join(names)}) ="
            )


def _unknowns(names: Sequence[str], called: set[str]) -> list[str]:
    """Which name an equation is solved for: by convention if one applies, or else each in turn."""
    if called:
        return sorted(called)
    for likely in (
        [name for name in names if name[0].isupper() and name != "X"],
        [name for name in names if name in ("f", "g", "h")],
        [name for name in names if name == "y" and len(names) == 2],
        [name for name in names if name != "x"],
        [name for name in names if name != "t" and len(names) == 2],
    ):
        if len(likely) == 1:
            return likely
    return list(names)


def candidates(formula: Formula, reference: Reference, is_equation: bool) -> list[Candidate]:
    """Every power series that the formula allows. `is_equation` reads a lone expression as equal to 0."""
    main = formula.main
    if (found := defined(main)) and not main.subject and not found[1].is_equation and not is_equation:
        if found[1].parameters or found[0] not in "xt":
            return _solved(formula, reference, *found)
    if found and found[1].is_equation and (main.subject or found[1].parameters):
        return _solved(formula, reference, *found)
    if len(main.sides) == 1 and not is_equation:
        named = main.sides[0].args[1:] if main.sides[0].is_call("series") else ()
        return _solved(formula, reference, "", Definition(tuple(x.name for x in named), main.sides[0], False))
    context = Context(formula._replace(clauses=tuple(c for c in formula.clauses if defined(c))), reference)
    vanishing = difference(*(*main.sides, ZERO)[:2])
    heads = [head for part in vanishing.walk() if part.kind == "call" and (head := head_of(part))]
    parameters = {name: args for name, args in heads if name not in context.definitions and len(name) != 7}
    if not parameters:
        parameters = {name: args for name, args in heads if name in "cC" and not formula.clauses}
    names = context.variables(vanishing)
    if not parameters and len(names) < 2 and len(main.sides) > 1 and (formula.is_series or "x" in names):
        return _solved(formula, reference, "", Definition((), main.sides[0], False, main.sides[1:]))
    if not parameters and formula.is_series and len(main.sides) > 1 and not head_of(main.sides[0]):
        with suppress(ChristolError):  # two expressions for a series in several variables
            return _solved(formula, reference, "", Definition((), main.sides[0], False, main.sides[1:]))
    also = tuple(difference(main.sides[0], side) for side in main.sides[2:])
    results, errors = [], []
    for unknown in _unknowns(names, set(parameters)):
        others = tuple(difference(sym(unknown), side) for side in also)
        try:
            results.append(
                _solved(
                    formula,
                    reference,
                    unknown,
                    Definition(parameters.get(unknown, ()), vanishing, True, others),
                )
            )
        except InputError as error:
            errors.append(error)
    if len(results) > 1:
        raise InputError(f"cannot tell which of {', '.join(names)} is the unknown: write it as a function, as in A(x)")
    if not results:
        raise errors[0] if errors else InputError("the equation has no unknown")
    return results[0]


def _solved(formula: Formula, reference: Reference, name: str, definition: Definition) -> list[Candidate]:
    context = Context(formula, reference, name)
    shared = context.shared
    sides = [definition.body, *definition.also]
    free = [x for x in context.variables(definition.body) if x != name]
    if not definition.parameters:
        _check_words(free if not definition.is_equation else [])
    variables = definition.parameters or tuple(free) or ("x",)
    if len(set(variables)) < len(variables):
        raise InputError(f"the variables of {name} must differ")
    unused = next((head for head in "AFGH" if head not in (*context.definitions, *variables)), "Series")
    label = f"{name or unused}({', '.join(variables)})"
    found: list[Candidate] = []
    errors: list[ChristolError] = []
    for _ in shared.each_choice():
        evaluator = Evaluator(variables, shared, name)
        notes = list(context.notes)
        try:
            if definition.is_equation or any(mentions(d.body, name) for d in context.definitions.values()):
                equation = definition.body if definition.is_equation else difference(sym(name), definition.body)
                f = shared.pick(name, evaluator.roots(equation))
                shown = _shown(formula.main._replace(sides=formula.main.sides[:2], subject=None))
                text = f"{label} satisfies {shown}{'' if formula.main.sides[1:] else ' = 0'}"
            else:
                f = shared.pick(name, [evaluator.series(sides[0])])
                text = f"{label} = {sides[0].args[0] if sides[0].is_call('series') else sides[0]}"
            for other in sides[1:]:
                _check_claim(evaluator, f, None, other, notes)
            for claim in context.claims:
                for other in claim.sides[1:] or (ZERO,):
                    _check_claim(evaluator, f, claim.sides[0], other, notes)
            f.below(Grading.reaching(len(variables)), 1)
        except InputError as error:
            errors.append(error)
            continue
        twin = next((i for i, other in enumerate(found) if _same(other.f, f)), None)
        if twin is None:
            ordered = bool(definition.parameters)
            found.append(Candidate(f, variables, text + context.text, shared.usual, ordered, tuple(notes)))
        elif shared.usual:
            found[twin] = found[twin]._replace(usual=True)
    if not found:
        raise errors[0]
    return found


def _same(f: Algebraic, g: Algebraic) -> bool:
    if f.polynomial not in (g.polynomial, -g.polynomial):
        return False
    grading = Grading.reaching(f.space.count)
    n = f.branch[1] + 1 if grading.variables == 1 else grading.base * grading.step
    return bool(f.below(grading, n) == g.below(grading, n))


def _check_claim(evaluator: Evaluator, f: Algebraic, left: Node | None, right: Node, notes: list[str]) -> None:
    """Hold the series against another expression that the text gives for it."""
    known = evaluator.knowing(f)
    known.unknown = known.unknown or "<series>"
    left = left or sym(known.unknown)
    if right.kind == "truncated":
        given = known.series(right.args[0])
        if given.ratio and given.ratio.bottom.is_constant():
            grading = Grading.reaching(f.space.count, degree := int(given.ratio.top.total_degree()))
            n = (degree + 1) * grading.step if grading.variables == 1 else 1
            if given.below(grading, n) != known.series(left).below(grading, n):
                raise InputError(f"the series does not begin {shorten(str(right))}, as the text says")
            return
    if is_reference(right) and not right.args:
        right = right._replace(args=tuple(map(sym, evaluator.variables)))
    try:
        agrees = known.series(difference(left, right)).is_zero
    except (Unsupported, InputError):
        notes.append(f"'{shorten(str(right), 50)}' was not used or checked")
        return
    if not agrees:
        raise InputError(f"the text equates the series with {shorten(str(right))}, but they differ")

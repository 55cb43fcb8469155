"""Diagonals, constant terms and coefficients: a(n) = [x^(V·n + c)] B·A^n = [t^n x^(V·n + c)] B / (1 - t·A)."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from christol.engine.extraction import Extraction, shifted
from christol.engine.polyhedra import Vector, unit
from christol.errors import InputError, Unsupported, shorten
from christol.forms import lagrange
from christol.forms.algebraic.evaluation import Evaluator
from christol.forms.algebraic.form import AlgebraicForm
from christol.forms.algebraic.reading import Context
from christol.forms.base import Diagonal, ExtractionForm, Form, directions_of
from christol.forms.ratio import (
    NotRational,
    Ratio,
    check_variables,
    extraction_of,
    factored,
    laurent,
    rational_function,
    ring,
    whole_exponent,
)
from christol.notation.tree import (
    ONE,
    Node,
    add,
    difference,
    factors_of,
    mul,
    num,
    power,
    quotient,
    sym,
    terms_of,
)

Partition = Sequence[Sequence[str]]

_LAST_POLE = 2  # a formula may be undefined up to this n


def index_order(variables: Sequence[str], directions: Sequence[Vector], indices: Sequence[str]) -> str:
    """In words, which variables each index counts."""
    powers = [f"{x}^{n}" for v, n in zip(directions, indices) for x, used in zip(variables, v) if used]
    return f"a({', '.join(indices)}) is the coefficient of {'*'.join(powers)}"


def _algebraic(
    node: Node,
    variables: Sequence[str],
    context: Context,
    directions: Sequence[Vector],
    shift: Vector | None = None,
) -> Form:
    found = []
    for _ in context.shared.each_choice():
        f = Evaluator(variables, context.shared).series(node)
        found += [f] if context.shared.usual else []
    if len(found) != 1:
        raise InputError("an equation in this formula has several roots: give the value of the right one at 0")
    return AlgebraicForm(found[0], variables, directions, "", shift)


def diagonal(node: Node, declared: Sequence[str], partition: Partition | None, context: Context) -> Form:
    free = context.variables(node)
    listed = [name for block in partition or () for name in block]
    variables = list(declared) or (sorted(set(listed)) if set(listed) > set(free) else free) or ["x"]
    check_variables(variables)
    directions = directions_of(variables, partition)
    try:
        ratio = rational_function(node, variables, ring(len(variables)))
    except NotRational:
        form = _algebraic(node, variables, context, directions)
    else:
        if not ratio.bottom[(0,) * len(variables)]:
            raise InputError(
                "the denominator vanishes at the origin, so this is not a power series and has no diagonal"
            )
        form = ExtractionForm([extraction_of(ratio, directions)], "")
        form.diagonal = Diagonal(ratio, tuple(variables), directions)
    form.definition = f"{index_order(variables, directions, form.indices)} in {node}{context.text}"
    return form


def affine(node: Node, indices: Sequence[str]) -> list[Fraction]:
    """The slope in each index, then the constant."""
    try:
        ratio = rational_function(node, indices, ring(len(indices)))
    except NotRational:
        ratio = None
    if ratio is None or not ratio.bottom.is_constant() or ratio.top.total_degree() > 1:
        raise Unsupported(f"the exponent {shorten(str(node))} is not linear in {', '.join(indices)}")
    places = [*(unit(i, len(indices)) for i in range(len(indices))), (0,) * len(indices)]
    return [Fraction(int(ratio.top[e]), int(ratio.bottom.leading_coefficient())) for e in places]


def _powers(node: Node, indices: Sequence[str]) -> list[tuple[Node, list[Fraction]]]:
    """A product, as bases that are free of the indices, each with its exponent."""
    if not node.symbols() & set(indices):
        return [(node, [Fraction(0)] * len(indices) + [Fraction(1)])]
    if node.kind == "mul":
        return [pair for factor in node.args for pair in _powers(factor, indices)]
    if (times := whole_exponent(node)) is not None:
        return [(base, [times * e for e in exponent]) for base, exponent in _powers(node.args[0], indices)]
    if node.kind == "pow" and not node.args[0].symbols() & set(indices):
        return [(node.args[0], affine(node.args[1], indices))]
    raise Unsupported(
        f"the factor {shorten(str(node))} depends on {', '.join(indices)} other than through its exponent: "
        "write the sequence as a binomial sum, or give its generating function"
    )


def _monomial(node: Node, indices: Sequence[str]) -> dict[str, list[int]]:
    exponents: dict[str, list[Fraction]] = {}
    for base, exponent in _powers(node, indices):
        for factor in factors_of(base) if base != ONE else ():
            times = whole_exponent(factor)
            x = factor if times is None else factor.args[0]
            if x.kind != "sym":
                raise InputError(f"{shorten(str(node))} is not a monomial")
            before = exponents.get(x.name, [Fraction(0)] * len(exponent))
            exponents[x.name] = [a + b * (1 if times is None else times) for a, b in zip(before, exponent)]
    if any(e.denominator != 1 for exponent in exponents.values() for e in exponent):
        raise Unsupported(f"the exponents of {shorten(str(node))} must be whole numbers for every n")
    return {name: [int(e) for e in exponent] for name, exponent in exponents.items()}


def _series_in_t(term: Node, indices: Sequence[str]) -> tuple[Node, list[int]]:
    """B / Π (1 - t_j·A_j), and the indices j that have such a factor."""
    powers = _powers(term, indices)
    *steps, fixed = ([power(b, num(e[j])) for b, e in powers if e[j]] for j in range(len(indices) + 1))
    used = [j for j, step in enumerate(steps) if step]
    return quotient(mul(*fixed), mul(*(difference(ONE, mul(sym(f"<{j}>"), *steps[j])) for j in used))), used


def _part(ratio: Ratio, directions: Sequence[Vector], shift: Vector, times: int) -> Extraction:
    for factor, _ in factored(ratio.bottom.subs(dict.fromkeys(range(times), 0))):
        if len(factor) > 1 and not factor[(0,) * len(shift)]:
            raise InputError("a denominator vanishes at the origin without being a monomial, so it has no expansion")
    part = extraction_of(ratio, directions)
    return replace(part, numerator=shifted(part.numerator, shift))


def _without_divisor(body: Node, exponents: dict[str, list[int]], indices: Sequence[str]) -> tuple[Node, int]:
    """An equal body that does not divide by a linear function of n, if one is known, and the first n it holds for."""
    factors = factors_of(body)
    divisors = [f for f in factors if whole_exponent(f) == -1 and f.symbols() == set(indices)]
    if len(divisors) == len(exponents) == len(indices) == 1:
        with suppress(Unsupported):
            m, rest = affine(divisors[0].args[0], indices), mul(*(f for f in factors if f not in divisors))
            ((x, j),) = exponents.items()
            if m[0] and (pole := -m[1] / m[0]) <= _LAST_POLE:
                if factor := lagrange.multiplier(x, j, _powers(rest, indices), m):
                    return mul(factor, rest), max(0, int(pole) + 1) if pole.denominator == 1 else 0
    return body, 0


def coefficient(monomial: Node | None, body: Node, indices: Sequence[str], context: Context) -> Form:
    """With no monomial, the constant term in every variable."""
    exponents = _monomial(monomial, indices) if monomial else {}
    names = sorted(set(context.variables(body)).union(exponents) - set(indices)) or ["x"]
    if monomial and (loose := [name for name in names if name not in exponents]) and exponents:
        raise InputError(f"the coefficient of {shorten(str(monomial))} still depends on {', '.join(loose)}")
    check_variables(names)
    rows = [exponents.get(name, [0] * (len(indices) + 1)) for name in names]
    body, first = (body, 0) if exponents.keys() & context.definitions else _without_divisor(body, exponents, indices)

    def laid_out(term: Node) -> tuple[Node, list[str], list[Vector], Vector]:
        node, used = _series_in_t(term, indices)
        directions = [(*(int(j == i) for i in used), *(row[j] for row in rows)) for j in range(len(indices))]
        return (
            node,
            [*(f"<{j}>" for j in used), *names],
            directions,
            (*(0 for _ in used), *(row[-1] for row in rows)),
        )

    terms = terms_of(body) if body.symbols() & set(indices) else (body,)
    try:
        parts = [
            _part(
                rational_function(node, variables, ring(len(variables))),
                directions,
                shift,
                len(shift) - len(names),
            )
            for node, variables, directions, shift in map(laid_out, terms)
        ]
    except NotRational:
        if len(terms) > 1:
            raise
        node, variables, directions, shift = laid_out(body)
        form = _algebraic(node, variables, context, directions, shift)
    else:
        form = ExtractionForm(parts, "")
    form.first = first
    return form


def central(body: Node, largest: bool) -> tuple[Node, Node]:
    """The monomial and the series whose coefficient is the middle one of a power of a polynomial.

    Where there are two middle ones they are equal, since the polynomial must then be symmetric.
    Powers of a symmetric polynomial whose coefficients rise and then fall have that shape too.
    """
    names = sorted(body.symbols() - {"n"})
    if len(names) != 1 or body.kind != "pow" or "n" in body.args[0].symbols():
        raise Unsupported("a central or largest coefficient is taken of a power of a polynomial in one variable")
    ratio = rational_function(body.args[0], names, ring(1))
    slope, start = affine(body.args[1], ["n"])
    if (
        len(ratio.bottom) > 1
        or not ratio.top
        or min(slope, start) < 0
        or (slope.denominator, start.denominator) != (1, 1)
    ):
        raise Unsupported("a central or largest coefficient is taken of a power of a polynomial in one variable")
    terms = {e: c for (e,), c in laurent(ratio.top).items()}
    row = [terms.get(e, 0) for e in range(min(terms), max(terms) + 1)]
    span = min(terms) + max(terms) - 2 * int(ratio.bottom.total_degree())  # twice the middle exponent
    odd = span * slope % 2 or span * start % 2
    if (largest or odd) and row != row[::-1]:
        raise Unsupported("the polynomial is not symmetric, so say which coefficient is meant, as in [x^n]")
    if largest and (row[0] < 0 or any(a > b for a, b in pairwise(row[: (len(row) + 1) // 2]))):
        raise Unsupported("the largest coefficient is known to be the central one only for a unimodal polynomial")
    x = sym(names[0])
    if not odd:
        return power(x, add(mul(num(span * slope / 2), sym("n")), *[num(span * start / 2)][: bool(start)])), body
    doubled = body.substituted({x.name: power(x, num(2))})
    return power(x, mul(num(span), body.args[1])), mul(add(ONE, x), doubled)

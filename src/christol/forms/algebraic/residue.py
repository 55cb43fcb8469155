"""Any algebraic series f as an Extraction, at any prime p.

1. Find a generator g of f's field whose minimal polynomial G has g as a simple root mod p.
2. With ρ(t) = Res_y(P, Y - g - t·y), f is the residue of -ρ′(0) / ρ(0) at Y = g.
3. With x^v the least term of G_Y(x, g) mod p, put Y = (g up to x^v) + x^v·z. The residue is then the
   coefficient of 1/z, expanded around the term x^(2v)·z of G.

Terms of G below that one are multiples of p, and the engine moves them to the numerator. If there
is none, Hensel's lemma proves that g is p-integral.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import count
from math import gcd, lcm
from typing import NamedTuple

from flint import nmod_poly

from christol.engine.extraction import Extraction, Laurent, extraction, shifted
from christol.engine.polyhedra import Vector
from christol.errors import LimitExceeded, Unsupported
from christol.forms.algebraic import element, series
from christol.forms.algebraic.element import Algebraic
from christol.forms.algebraic.series import Grading, Series
from christol.forms.ratio import Polynomial, Ratio, by_powers, factored, laurent, modular, resultant, substituted
from christol.support import budget

_MAX_ROUNDS = 200


class NoGenerator(Unsupported):
    """The construction broke down, as it does when the series is not p-integral."""


class Generator(NamedTuple):
    g: Algebraic
    in_f: Ratio  # g as a polynomial in x and f, over a power of p; f has the place of the first atom
    v: tuple[int, ...]
    shifted: Polynomial  # G with Y = top / bottom, where top has z in it
    top: Polynomial
    bottom: Polynomial


def reduced(exact: Series, q: int) -> Series:
    if gcd(int(exact.denom()), q) > 1:
        raise NoGenerator(f"a series that the construction needs is not integral mod {q}")
    return nmod_poly(exact.numer(), q) * pow(int(exact.denom()), -1, q)


def _at(polynomial: Polynomial, g: Algebraic, grading: Grading, n: int, p: int) -> Series:
    """A polynomial in x and y at y = g, mod p."""
    if polynomial.is_zero():
        return nmod_poly([], p)
    equation = [reduced(c, p) for c in grading.equation(polynomial)]
    return series.horner(equation, reduced(g.below(grading, n), p), n)


def _vanishing_factor(g: Algebraic, p: int) -> tuple[Polynomial, int]:
    """The irreducible factor of G mod p that vanishes at g, lifted to Z, and its multiplicity."""
    space = g.space
    factors = [
        (
            space.context.from_dict({e: (int(c) + p // 2) % p - p // 2 if p > 2 else 1 for e, c in f.terms()}),
            power,
        )
        for f, power in modular(g.polynomial, p).factor()[1]
        if f.degrees()[space.y] > 0
    ]
    for grading, n in element.precisions(space.count):
        factors = [(f, power) for f, power in factors if not _at(f, g, grading, n, p)]
        if len(factors) < 2:
            break
    if not factors:
        raise NoGenerator(f"no factor of the equation mod {p} vanishes at the series")
    return factors[0]


def _simple_generator(f: Algebraic, p: int) -> tuple[Algebraic, Ratio]:
    space = f.space
    atoms = {space.first_atom: f}
    g, in_f = f, Ratio(space.gens[space.first_atom])
    for rounds in range(_MAX_ROUNDS):
        budget.tick("generators of the field", rounds)
        grading = Grading.reaching(space.count)
        if _at(g.polynomial.derivative(space.y), g, grading, 4 * grading.step, p):
            return g, in_f
        phi, multiplicity = _vanishing_factor(g, p)
        if multiplicity == 1:
            return g, in_f
        h = Ratio(phi, space.context.constant(p)).at(space.y, in_f)
        if phi.degrees()[space.y] == 1:
            g, in_f = element.value_of(space, h, atoms), h
            continue
        for j in count():
            candidate = in_f + Ratio(space.gens[0] ** j) * h
            if (g := element.value_of(space, candidate, atoms)).degree == f.degree:
                in_f = candidate
                break
    raise NoGenerator(f"no generator is simple mod {p} after {_MAX_ROUNDS} rounds")


def generator(f: Algebraic, p: int) -> Generator:
    space = f.space
    g, in_f = _simple_generator(f, p)
    slope = g.polynomial.derivative(space.y)
    for grading, n in element.precisions(space.count):
        if found := _at(slope, g, grading, n, p):
            break
    least = series.order(found)
    start, v = g.terms(grading, least + 1), grading.decode(least)
    if v[0] < 0:
        raise NoGenerator("the derivative of the equation has no least term to expand around")
    scale = lcm(*(int(c.denominator) for c in start.values()))
    zeros = (0,) * (len(space.gens) - space.count)
    top = space.context.from_dict({(*e, *zeros): (c * scale).numerator for e, c in start.items()})
    top += space.context.from_dict({(*v, *zeros): scale}) * space.gens[space.z]
    bottom = space.context.constant(scale)
    return Generator(g, in_f, v, substituted(g.polynomial, space.y, top, bottom), top, bottom)


def _graded(polynomial: Polynomial, variables: int) -> Laurent:
    """Exponents as (total degree, the other exponents of x, exponent of z), whose order is the grading's."""
    terms = laurent(polynomial, variables + 2).items()
    return {(sum(e[:variables]), *e[1:variables], e[-1]): c for e, c in terms}


def is_unit_times_monomial(polynomial: Polynomial, p: int) -> bool:
    """Whether, but for a monomial and a constant, a polynomial in x has an inverse in Z_p[[x]]."""
    rest = (polynomial / polynomial.term_content()).primitive()[1]
    return bool(rest[(0,) * len(rest.degrees())] % p)


def _hensel_applies(found: Generator, p: int) -> bool:
    """Whether G is x^(2v)·(c·z + terms with more x), with c a unit."""
    k = found.g.space.count
    rest = laurent((found.shifted / found.shifted.term_content()).primitive()[1], k + 2)
    at_origin = {e[-1]: c for e, c in rest.items() if not any(e[:k])}
    return 0 not in at_origin and at_origin.get(1, 0) % p != 0


def _field_is_integral(f: Algebraic, p: int) -> bool:
    """Whether f is proved to be a quotient of p-integral series, by another generator than its own."""
    space = f.space
    others: Sequence[Algebraic] = f.atoms
    if f.degree == 2 and space.count == 1:
        _, parts = f.polynomial.discriminant(space.y).factor_squarefree()
        square_free = Ratio(space.context.constant(1))
        for part, power in parts:
            part /= part.term_content()
            square_free *= Ratio(part, part.subs({0: 0})) ** int(power % 2)
        others = [element.root(element.rational(space, square_free), 2)]
    try:
        return bool(others) and all(_hensel_applies(generator(other, p), p) for other in others)
    except (NoGenerator, LimitExceeded):
        return False


def residue_formula(f: Algebraic, p: int, directions: Sequence[Vector], shift: Vector) -> tuple[Extraction, bool]:
    """The coefficients of x^(V·n + shift) in f, and whether f is proved to have p-adically bounded terms.

    The scheme then shows whether they are integral.
    """
    space, k = f.space, f.space.count
    y, z, t, r = (space.gens[i] for i in (space.y, space.z, space.t, space.first_atom))
    found = generator(f, p)
    G = found.g.polynomial
    if found.g is f:
        weight = Ratio(y * G.derivative(space.y) - f.degree * G)
    else:
        relation = found.in_f.bottom * y - found.in_f.top - t * r
        rho = by_powers(resultant(relation, space.with_y_at(f.polynomial, space.first_atom), space.first_atom), space.t)
        weight = Ratio(-rho[1] * found.in_f.bottom, rho[0] / G)
    monomial = space.context.from_dict({(*found.v, *(0,) * (len(space.gens) - k)): 1})
    numerator = substituted(weight.top, space.y, found.top, found.bottom) * monomial * z
    scale = Fraction(int(found.bottom.leading_coefficient())) ** (f.degree - int(weight.top.degrees()[space.y]))
    factors = [(found.shifted, 1), *factored(weight.bottom)]
    result = extraction(
        shifted(_graded(numerator, k), (sum(shift), *shift[1:], 0)),
        [(_graded(q, k), power) for q, power in factors],
        [(sum(v), *v[1:], 0) for v in directions],
        scale,
        p,
    )
    no_poles = is_unit_times_monomial(by_powers(f.polynomial, space.y)[-1], p)
    if _hensel_applies(found, p):
        return result, no_poles or is_unit_times_monomial(weight.bottom, p)
    return result, no_poles and _field_is_integral(f, p)

"""A term's generating function, as the constant term in z of a rational function of t and z.

Each binomial is C(a, b) = [z^0] (1 + z)^a / z^b, so a term is a product of powers with linear
exponents. A variable is summed out by the binomial theorem where its range allows that. What
remains is summed over the lattice points of a polyhedron, which is exact for empty ranges too.
Every ray of that polyhedron raises an index, so each denominator is 1 - t·(...), never 0 mod p.

A polynomial factor in k comes from a marker s^k, by differentiating at s = 1.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import prod
from typing import NamedTuple

from christol.engine.polyhedra import Vector, dot
from christol.errors import LimitExceeded
from christol.forms.ratio import Ratio, ring
from christol.forms.sums import linear
from christol.forms.sums.linear import Domain, Linear, below_zero, implies, is_empty, plus, variable
from christol.forms.sums.terms import Binomial, Term, outside_class
from christol.support import budget
from christol.support.integers import rational

MAX_BINOMIALS = 12
MAX_INDICES = 4
_MAX_MARKERS = 6
FIRST_Z = MAX_INDICES
_FIRST_MARKER = FIRST_Z + MAX_BINOMIALS
CONTEXT = ring(_FIRST_MARKER + _MAX_MARKERS)
_ONE = Ratio.number(1, CONTEXT)

Power = tuple[Ratio, Linear]


class _Product(NamedTuple):
    binomials: tuple[tuple[int, Binomial], ...]  # each with the place of its z
    powers: tuple[Power, ...]
    domain: Domain
    summed: frozenset[int]


def _opened(place: int, binomial: Binomial) -> list[Power]:
    z = Ratio(CONTEXT.gen(place))
    return [(_ONE + z, binomial[0]), (z**-1, binomial[1])]


def _monomial(powers: Sequence[Power], slots: Sequence[int], point: Sequence[int], constants: bool) -> Ratio:
    exponents = ((base, dot([a[i] for i in slots], point) + constants * a[-1]) for base, a in powers)
    return prod((base**e for base, e in exponents if e), start=_ONE)


def bounded(term: Term, arity: int) -> Term:
    """The term with an infinite range cut down to where its binomials are not 0."""
    slots = [*range(arity), *sorted(term.summed)]
    domain = term.domain
    for _ in range(len(term.binomials) + 2):
        if is_empty(domain) or all(any(ray[:arity]) for ray in linear.generators(domain, slots)[1]):
            return term._replace(domain=domain)
        domain |= {b for _, b in term.binomials} | {plus(a, b, -1) for a, b in term.binomials if implies(domain, a)}
    raise outside_class("it has infinitely many terms that need not be 0")


def _vanishes(domain: Domain, binomials: Sequence[Binomial]) -> bool:
    """Whether one of the binomials is 0 on the whole domain."""
    return is_empty(domain) or any(
        is_empty(domain | {b}) or (implies(domain, a) and is_empty(domain | {plus(a, b, -1)})) for a, b in binomials
    )


def _by_binomial_theorem(state: _Product, k: int, chosen: int) -> _Product | None:
    """Σ_b C(a, b)·r^b = (1 + r)^a, if the sum over k may run over 0 ≤ b ≤ a instead."""
    a, b = state.binomials[chosen][1]
    if a[k] or abs(b[k]) != 1 or not implies(state.domain, a):
        return None
    others = state.binomials[:chosen] + state.binomials[chosen + 1 :]
    outer = linear.projected(state.domain, k) | {a}
    wider = outer | {b, plus(a, b, -1)}
    if not all(_vanishes(wider | {below_zero(c)}, [pair for _, pair in others]) for c in state.domain if c[k]):
        return None
    powers = [*state.powers, *(p for z, pair in others if pair[0][k] or pair[1][k] for p in _opened(z, pair))]
    if any(not base.top and e[k] for base, e in powers):
        return None
    ratio = _monomial(powers, [k], [b[k]], False)
    return _Product(
        tuple((z, pair) for z, pair in others if not (pair[0][k] or pair[1][k])),
        (*((base, plus(e, b, -e[k] * b[k])) for base, e in powers), (_ONE + ratio, a)),
        outer,
        state.summed - {k},
    )


def _simplified(state: _Product) -> Iterator[_Product]:
    """Each way to use the binomial theorem as often as it goes."""
    ended = True
    pairs = [pair for _, pair in state.binomials]
    for k in sorted(state.summed, reverse=True):
        for chosen, pair in enumerate(pairs):
            if pair not in pairs[:chosen] and (smaller := _by_binomial_theorem(state, k, chosen)):
                ended = False
                yield from _simplified(smaller)
    if ended:
        yield state


def _lattice_sum(state: _Product, arity: int) -> Ratio:
    """Times Π (1 - X^ray), the sum of X^point is a polynomial that ends by the vertices plus all rays."""
    slots = [*range(arity), *sorted(state.summed)]
    vertices, rays = linear.generators(state.domain, slots)
    if not vertices:
        return Ratio.number(0, CONTEXT)
    top = max(sum(v[:arity]) // v[-1] for v in vertices) + 1 + sum(sum(ray[:arity]) for ray in rays)
    cap = (*[-1] * arity, *[0] * (linear.SLOTS - arity), top)
    points: dict[Vector, int] = dict.fromkeys(linear.lattice_points(state.domain | {cap}, slots), 1)
    for ray in rays:
        for point, c in list(points.items()):
            if sum((moved := plus(point, ray))[:arity]) <= top:
                points[moved] = points.get(moved, 0) - c
        points = {point: c for point, c in points.items() if c}
    powers = [*state.powers, *(p for z, pair in state.binomials for p in _opened(z, pair))]
    total = Ratio.number(0, CONTEXT)
    for done, (point, c) in enumerate(points.items()):
        budget.tick("points of the range", done, len(points))
        total += Ratio.number(c, CONTEXT) * _monomial(powers, slots, point, True)
    return total / prod((_ONE - _monomial(powers, slots, ray, False) for ray in rays), start=_ONE)


def generating_functions(term: Term, arity: int) -> Iterator[Ratio]:
    """Rational functions whose constant terms in z are all the term's generating function."""
    marked = [i for i, degree in enumerate(term.weight.degrees()) if degree > 0]
    if len(term.binomials) > MAX_BINOMIALS or len(marked) > _MAX_MARKERS:
        raise LimitExceeded(f"a product may have at most {MAX_BINOMIALS} binomials")
    if not all(c or implies(term.domain, a) for c, a in term.powers):
        raise outside_class("it raises 0 to a power that may be negative")
    powers = [(Ratio.number(c, CONTEXT), a) for c, a in term.powers]
    powers += [(Ratio(CONTEXT.gen(j)), variable(j)) for j in range(arity)]
    powers += [(Ratio(CONTEXT.gen(place)), variable(i)) for place, i in enumerate(marked, _FIRST_MARKER)]
    start = _Product(tuple(enumerate(term.binomials, FIRST_Z)), tuple(powers), term.domain, term.summed)
    for state in _simplified(start):
        plain, total = _lattice_sum(state, arity), Ratio.number(0, CONTEXT)
        for exponent, c in term.weight.terms():
            piece = plain
            for place, i in enumerate(marked, _FIRST_MARKER):
                for _ in range(exponent[i]):
                    budget.tick("derivatives", 0)
                    piece = Ratio(CONTEXT.gen(place)) * piece.derivative(place)
                piece = Ratio(piece.top.subs({place: 1}), piece.bottom.subs({place: 1}))
            total += Ratio.number(Fraction(rational(c)), CONTEXT) * piece
        yield total

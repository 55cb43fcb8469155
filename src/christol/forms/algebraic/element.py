"""An algebraic series as its minimal polynomial and a way to expand it; and arithmetic on these.

A resultant gives a polynomial that the result satisfies. Exactly one of its irreducible factors
vanishes at the result, so the precision is raised until all the others are seen not to.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from typing import Any

from flint import fmpq_poly

from christol.errors import InputError, LimitExceeded
from christol.forms.algebraic import series
from christol.forms.algebraic.series import LINE, Grading, Series
from christol.forms.ratio import Polynomial, Ratio, factorisation, resultant, ring
from christol.support import budget, integers

Approximation = tuple[int, Series]  # t^shift · (series + O(t^n))
Expand = Callable[[Grading, int], Approximation]

MAX_DEGREE = 64  # of a minimal polynomial
MAX_ATOMS = 12
_MAX_PRECISION = 2**15


class Space:
    """Polynomials in `count` variables x, then y, z, t, and a place for each atom of an expression."""

    def __init__(self, count: int) -> None:
        self.count = count
        self.y, self.z, self.t, self.first_atom = range(count, count + 4)
        self.context = ring(count + 3 + MAX_ATOMS)
        self.gens = self.context.gens()

    def renamed(self, polynomial: Polynomial, places: Mapping[int, int]) -> Polynomial:
        """A polynomial of any space, with the variables that it uses moved to the given places."""
        images = [self.gens[places[i]] if i in places else 0 * self.gens[0] for i in range(len(polynomial.degrees()))]
        return polynomial.compose(*images, ctx=self.context)

    def with_y_at(self, polynomial: Polynomial, place: int) -> Polynomial:
        return self.renamed(polynomial, {**{i: i for i in range(self.count)}, self.y: place})


@cache
def space_of(count: int) -> Space:
    return Space(count)


def precisions(count: int) -> Iterator[tuple[Grading, int]]:
    """Ever finer truncations."""
    degree = 4
    while degree <= _MAX_PRECISION:
        grading = Grading.reaching(count, degree)
        yield grading, degree * grading.step
        degree *= 2
    raise LimitExceeded(f"two series agree in their first {_MAX_PRECISION:,} terms and cannot be told apart")


class Algebraic:
    def __init__(self, space: Space, polynomial: Polynomial, expand: Expand, atoms: tuple[Algebraic, ...] = ()) -> None:
        """`polynomial` is irreducible. The series is a rational function of `atoms`, if there are any."""
        self.space, self.polynomial, self.atoms = space, polynomial, atoms
        self.degree = int(polynomial.degrees()[space.y])
        self.is_integral = False  # known to have integer terms
        self.quotient: tuple[Ratio, Mapping[int, Algebraic]] | None = None  # the series, in terms of simpler ones
        self.composition: Sequence[Algebraic] = ()  # the outer series, then what is put into it
        self._expand = expand
        self._heads: dict[Grading, tuple[int, int, Series]] = {}

    @cached_property
    def ratio(self) -> Ratio | None:
        """The series as a rational function, if it is one."""
        if self.degree > 1:
            return None
        return Ratio(-self.polynomial.subs({self.space.y: 0}), self.polynomial.derivative(self.space.y))

    @property
    def is_zero(self) -> bool:
        return self.degree == 1 and len(self.polynomial) == 1

    def head(self, grading: Grading, n: int) -> Approximation:
        """The order of a non-zero series, and its first n terms from there."""
        known, order, terms = self._heads.get(grading, (0, 0, None))
        asked = n
        while known < n:
            if asked - n > _MAX_PRECISION * grading.step:
                raise LimitExceeded(f"a series begins with more than {_MAX_PRECISION:,} zero terms")
            shift, found = self._expand(grading, asked)
            if found:
                lost = series.order(found)
                known, order, terms = self._heads[grading] = (
                    asked - lost,
                    shift + lost,
                    found.right_shift(lost),
                )
            asked = n + lost if found else 2 * asked
        return order, terms.truncate(n)

    def below(self, grading: Grading, n: int) -> Series:
        """The series mod t^n."""
        if self.is_zero:
            return fmpq_poly()
        order, _ = self.head(grading, 1)
        if order < 0:
            raise InputError("this is not a power series: its denominator vanishes at the origin, where it has a pole")
        return self.head(grading, n - order)[1].left_shift(order) if n > order else fmpq_poly()

    def terms(self, grading: Grading, n: int) -> dict[tuple[int, ...], Any]:
        """The non-zero coefficients below t^n, by exponent."""
        found = {grading.decode(e): c for e, c in enumerate(self.below(grading, n).coeffs()) if c}
        if any(exponent[0] < 0 for exponent in found):
            raise InputError("this is not a power series: its denominator vanishes at the origin")
        return found

    @cached_property
    def branch(self) -> tuple[Series, int, list[Series]]:
        """In one variable: `start` and v with f = start + x^v·z, and an equation whose root z(0) = 0 is simple."""
        equation = LINE.equation(self.polynomial)
        slopes = (series.horner(series.derivative(equation), self.below(LINE, n), n) for _, n in precisions(1))
        v = series.order(next(filter(None, slopes)))
        start = self.below(LINE, v + 1)
        return start, v, series.recentred(equation, start, v)


def are_equal(f: Algebraic, g: Algebraic) -> bool:
    if f.polynomial not in (g.polynomial, -g.polynomial):
        return False
    grading = Grading.reaching(f.space.count)
    n = f.branch[1] + 1 if grading.variables == 1 else grading.base * grading.step
    return bool(f.below(grading, n) == g.below(grading, n))


def approximated(polynomial: Polynomial, values: Mapping[int, Algebraic], grading: Grading, n: int) -> Approximation:
    """A polynomial in x and some other variables, at the given non-zero series."""
    pieces = []
    for exponents, c in grading.image(polynomial).items():
        order = series.order(c)
        piece = c.right_shift(order).truncate(n)
        for place, e in enumerate(exponents, grading.variables):
            if e:
                shift, head = values[place].head(grading, n)
                order, piece = order + e * shift, series.times(piece, head.pow_trunc(e, n), n)
        pieces.append((order, piece))
    least = min((order for order, _ in pieces), default=0)
    return least, sum((piece.left_shift(order - least).truncate(n) for order, piece in pieces), fmpq_poly())


def irreducible_factors(space: Space, polynomial: Polynomial) -> list[Polynomial]:
    """The factors that have y in them."""
    degree = polynomial.degrees()[space.y]
    if degree > 4 * MAX_DEGREE:
        raise LimitExceeded(f"an algebraic series may have degree at most {MAX_DEGREE}")
    if degree == 1:
        slope = polynomial.derivative(space.y)
        return [polynomial / slope.gcd(polynomial)]
    factors = [factor for factor, _ in factorisation(polynomial)[1] if factor.degrees()[space.y] > 0]
    if any(factor.degrees()[space.y] > MAX_DEGREE for factor in factors):
        raise LimitExceeded(f"an algebraic series may have degree at most {MAX_DEGREE}")
    return factors


def identified(space: Space, multiple: Polynomial, expand: Expand, atoms: tuple[Algebraic, ...] = ()) -> Algebraic:
    """The series that `expand` gives, which is a root of `multiple`."""
    factors = irreducible_factors(space, multiple)
    for grading, n in precisions(space.count) if len(factors) > 1 else ():
        shift, found = expand(grading, n)
        if found:
            lost = series.order(found)
            seen = Algebraic(space, multiple, lambda *_, s=shift, f=found: (s, f))
            factors = [f for f in factors if not approximated(f, {space.y: seen}, grading, n - lost)[1]]
        else:  # the order of a non-zero root is at most the degree of its polynomial's constant coefficient
            factors = [f for f in factors if len(f) == 1 or grading.equation(f)[0].degree() >= shift + n]
        if len(factors) < 2:
            break
    if len(factors) != 1:
        raise InputError("this is not a power series")
    result = Algebraic(space, factors[0], expand, atoms)
    return rational(space, result.ratio) if result.ratio else result


def _divided(top: Approximation, bottom: Approximation, n: int) -> Approximation:
    return top[0] - bottom[0], series.quotient(top[1], bottom[1], n)


def rational(space: Space, ratio: Ratio) -> Algebraic:
    def expand(grading: Grading, n: int) -> Approximation:
        bottom = approximated(ratio.bottom, {}, grading, n)
        if not bottom[1]:
            raise InputError("this is not a power series: its denominator vanishes at the origin")
        return _divided(approximated(ratio.top, {}, grading, n), bottom, n)

    return Algebraic(space, ratio.bottom * space.gens[space.y] - ratio.top, expand)


def eliminated(polynomial: Polynomial, place: int, relation: Polynomial, y: int) -> Polynomial:
    """The resultant that removes one variable, refused where it would be enormous."""
    if polynomial.degrees()[place] <= 0:
        return polynomial
    if polynomial.degrees()[y] * relation.degrees()[place] > 4 * MAX_DEGREE:
        raise LimitExceeded(f"an algebraic series may have degree at most {MAX_DEGREE}")
    if polynomial.total_degree() * relation.total_degree() * relation.degrees()[place] > 2_000_000:
        raise LimitExceeded("the degrees in this formula are too high to eliminate its roots")
    budget.tick("resultants", 0)
    return resultant(polynomial, relation, place)


def value_of(space: Space, ratio: Ratio, atoms: Mapping[int, Algebraic]) -> Algebraic:
    """A rational function of x and of irrational series."""
    used = {place: atom for place, atom in atoms.items() if ratio.uses(place)}
    if not used:
        return rational(space, ratio)
    if len(used) == 1 and ratio == Ratio(space.gens[min(used)]):
        return used[min(used)]
    roots = tuple(dict.fromkeys(root for atom in used.values() for root in atom.atoms or (atom,)))
    bottom = None if ratio.bottom.is_one() else value_of(space, Ratio(ratio.bottom), used)
    if bottom and bottom.is_zero:
        raise InputError("the formula divides by zero")

    def expand(grading: Grading, n: int) -> Approximation:
        top = approximated(ratio.top, used, grading, n)
        return _divided(top, bottom.head(grading, n), n) if bottom else top

    def relation(top: Polynomial, under: Polynomial, values: Mapping[int, Algebraic]) -> Polynomial:
        result = under * space.gens[space.y] - top
        for place, atom in values.items():
            result = eliminated(result, place, space.with_y_at(atom.polynomial, place), space.y)
        return result

    multiple = relation(ratio.top, ratio.bottom, used)
    if multiple.is_zero() and bottom:  # both parts vanish at some conjugates of the atoms
        multiple = relation(ratio.top, space.gens[space.z], {space.z: bottom, **used})
    result = identified(space, multiple, expand, roots)
    result.quotient = ratio, used
    return result


def root(f: Algebraic, degree: int) -> Algebraic:
    """f^(1/degree), for f with constant term 1."""
    space = f.space
    if degree > 4 * MAX_DEGREE:
        raise LimitExceeded(f"an algebraic series may have degree at most {MAX_DEGREE}")

    def expand(grading: Grading, n: int) -> Approximation:
        equation = [-f.below(grading, n), *[fmpq_poly()] * (degree - 1), fmpq_poly([1])]
        return 0, series.lifted(equation, fmpq_poly([1]), n)

    powers = [degree if i == space.y else 1 for i in range(len(space.gens))]
    return identified(space, f.polynomial.inflate(powers), expand)


def composed(f: Algebraic, g: Algebraic) -> Algebraic:
    """f(g), for a power series f in one variable."""
    space = g.space
    if f.space is space and g.ratio == Ratio(space.gens[0]):
        return f
    if f.ratio:
        outer = (space.renamed(part, {0: space.z}) for part in (f.ratio.top, f.ratio.bottom))
        inner = Ratio(*outer)
        return rational(space, inner.at(space.z, g.ratio)) if g.ratio else value_of(space, inner, {space.z: g})
    if g.is_zero:
        return rational(space, Ratio.number(integers.rational(f.below(LINE, 1)[0]), space.context))
    if g.head(Grading.reaching(space.count), 1)[0] <= 0:
        raise InputError("a series can be put into another only if its constant term is 0")

    def expand(grading: Grading, n: int) -> Approximation:
        """Newton's iteration on the equation of f, with g for its variable."""
        inner, (start, v, equation) = g.below(grading, n), f.branch

        def at_inner(polynomial: Series) -> Series:
            return series.horner([fmpq_poly([c]) for c in polynomial.coeffs() or [0]], inner, n)

        z = series.lifted([at_inner(c) for c in equation], fmpq_poly(), n)
        return 0, at_inner(start) + series.times(z, inner.pow_trunc(v, n), n)

    outer_relation = space.renamed(f.polynomial, {0: space.z, f.space.y: space.y})
    multiple = eliminated(outer_relation, space.z, space.with_y_at(g.polynomial, space.z), space.y)
    result = identified(space, multiple, expand)
    result.composition = f, g
    return result


def embedded(f: Algebraic, space: Space, places: Sequence[int]) -> Algebraic:
    """f, with different variables of another space for its own."""

    def expand(grading: Grading, n: int) -> Approximation:
        own = Grading.reaching(f.space.count, degree := n // grading.step)
        image = [0] * n
        for exponent, c in f.terms(own, (degree + 1) * own.step).items():
            moved = dict(zip(places, exponent))
            if (e := grading.encode([moved.get(i, 0) for i in range(space.count)])) < n:
                image[e] += c
        return 0, fmpq_poly(image)

    return Algebraic(space, space.renamed(f.polynomial, {**dict(enumerate(places)), f.space.y: space.y}), expand)


def reverted(f: Algebraic) -> Algebraic:
    """The g with f(g(x)) = x, by Lagrange's formula n·[x^n] g = [x^(n-1)] (x / f)^n."""
    space = f.space
    if f.is_zero or f.head(LINE, 1)[0] != 1:
        raise InputError("only a series that starts with a multiple of x has a reversion")

    def expand(grading: Grading, n: int) -> Approximation:
        inverse = series.quotient(fmpq_poly([1]), f.head(grading, n)[1], n)
        power, coefficients = fmpq_poly([1]), []
        for m in range(1, n + 1):
            power = series.times(power, inverse, n)
            coefficients.append(power[m - 1] / m)
        return 1, fmpq_poly(coefficients)

    return identified(space, space.renamed(f.polynomial, {0: space.y, space.y: 0}), expand)

"""From an expression with roots, named series and compositions to an Algebraic, by exact elimination.

An expression is first a rational function of x and of atoms: its roots and named series. In an
equation the unknown is y, and a root that has the unknown under it stays a mere relation.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import lcm, prod

from flint import fmpz

from christol.definitions.constants import constant, raised, whole_exponent
from christol.definitions.expressions import Expr, difference, mul, num, power
from christol.definitions.kinds import Helper, Known
from christol.errors import InputError, LimitExceeded, Unsupported, shorten
from christol.forms.algebraic import element
from christol.forms.algebraic.element import MAX_ATOMS, Algebraic, space_of
from christol.forms.algebraic.roots import counts_something, power_series_roots
from christol.forms.algebraic.series import Grading
from christol.forms.ratio import Polynomial, Ratio, check_variables, evaluated, unusable
from christol.support.integers import rational

Scope = Mapping[str, Ratio]

_MAX_CHOICES = 64


class Roots:
    """The named series of one definition, and which root each of its equations takes."""

    def __init__(self, helpers: Sequence[Helper | Known], known: Callable[[Known], Algebraic]) -> None:
        self.helpers, self.known = {helper.name: helper for helper in helpers}, known
        self.taken: dict[str, Algebraic] = {}
        self.usual = True  # every root taken is the only one, or the only one that counts something
        self._picks: dict[str, int] = {}
        self._counts: dict[str, int] = {}

    def each_choice(self) -> Iterator[None]:
        """Run a loop's body once for each way to pick the roots."""
        for _ in range(_MAX_CHOICES):
            self.taken, self._counts, self.usual = {}, {}, True
            yield
            movable = [name for name, count in self._counts.items() if self._picks.get(name, 0) + 1 < count]
            if not movable:
                return
            kept = list(self._counts)[: list(self._counts).index(movable[-1]) + 1]
            self._picks = {name: self._picks.get(name, 0) + (name == movable[-1]) for name in kept}
        raise LimitExceeded(f"the equations have more than {_MAX_CHOICES} solutions")

    def solved(self, name: str, variables: Sequence[str], left: Expr, right: Expr) -> Algebraic:
        if name not in self.taken:
            roots = Evaluator(variables, self, name).roots(difference(left, right))
            if not roots:
                raise InputError(
                    f"the equation for {name} has no root that is a power series with rational coefficients"
                )
            self._counts[name] = len(roots)
            self.taken[name] = root = roots[self._picks.get(name, 0)]
            self.usual &= len(roots) == 1 or [f for f in roots if counts_something(f)] == [root]
        return self.taken[name]


def _flattened(node: Expr) -> Expr:
    """Products and powers with a root in them become one node, so that sqrt(2)·sqrt(x/2) is seen whole."""
    exponent = whole_exponent(node)
    if exponent is not None and node.args[0].kind == "radicals":
        return _radicals([Expr("pow", (f.args[0], mul(f.args[1], num(exponent)))) for f in node.args[0].args])
    if node.kind == "pow" and exponent is None and constant(node.args[1]) is not None:
        return _radicals([node])
    if node.kind == "mul" and any(arg.kind == "radicals" for arg in node.args):
        parts = [f for arg in node.args for f in (arg.args if arg.kind == "radicals" else [power(arg, num(1))])]
        return _radicals(parts)
    return node


def _radicals(powers: Sequence[Expr]) -> Expr:
    return Expr("radicals", tuple(powers))


def _plain(node: Expr) -> Expr:
    return node.rewritten(lambda n: mul(*n.args) if n.kind == "radicals" else n)


class Evaluator:
    def __init__(self, variables: Sequence[str], named: Roots, unknown: str = "") -> None:
        check_variables(variables)
        self.space = space_of(len(variables))
        self.variables, self.named, self.unknown = tuple(variables), named, unknown
        self.scope = {name: Ratio(x) for name, x in zip(variables, self.space.gens)}
        self.solution = Ratio(self.space.gens[self.space.y])
        self._atoms: dict[int, Algebraic] = {}
        self._relations: dict[int, Polynomial] = {}
        self._roots: list[tuple[Ratio, int, Ratio]] = []

    def series(self, node: Expr) -> Algebraic:
        return self._realised(self.ratio(node, self.scope))

    def _knowing(self, f: Algebraic) -> Evaluator:
        """An evaluator in which the unknown is f."""
        other = Evaluator(self.variables, self.named, self.unknown)
        other.solution = other._atom(f)
        return other

    def roots(self, vanishing: Expr) -> list[Algebraic]:
        """The power series that solve an equation for the unknown."""
        space = self.space
        ratio = self.ratio(vanishing, self.scope)
        polynomial = ratio.top
        for place in sorted({*self._atoms, *self._relations}, reverse=True):
            relation = self._relations.get(place) or space.with_y_at(self._atoms[place].polynomial, place)
            polynomial = element.eliminated(polynomial, place, relation, space.y)
        found = power_series_roots(space, polynomial)
        return [f for f in found if self._solves(f, vanishing)] if self._atoms or self._relations else found

    def _solves(self, f: Algebraic, vanishing: Expr) -> bool:
        try:
            return self._knowing(f).series(vanishing).is_zero
        except (InputError, Unsupported):
            return False

    def ratio(self, node: Expr, scope: Scope) -> Ratio:
        return self._value(node.rewritten(_flattened), scope)

    def _value(self, node: Expr, scope: Scope) -> Ratio:
        return evaluated(node, self.space.context, lambda other: self._leaf(other, scope))

    def _is_open(self, ratio: Ratio) -> bool:
        return any(map(ratio.uses, (self.space.y, *self._relations)))

    def _realised(self, ratio: Ratio) -> Algebraic:
        if self._is_open(ratio):
            raise Unsupported(
                f"the unknown {self.unknown} stands inside another series: that is not an algebraic equation"
            )
        return element.value_of(self.space, ratio, self._atoms)

    def _new_place(self) -> int:
        if len(self._atoms) + len(self._relations) == MAX_ATOMS:
            raise LimitExceeded(f"a formula may have at most {MAX_ATOMS} different roots and named series")
        return self.space.first_atom + len(self._atoms) + len(self._relations)

    def _atom(self, f: Algebraic) -> Ratio:
        if f.ratio:
            return f.ratio
        place = next((i for i, known in self._atoms.items() if known is f), None) or self._new_place()
        self._atoms[place] = f
        return Ratio(self.space.gens[place])

    def _leaf(self, node: Expr, scope: Scope) -> Ratio:
        if node.kind == "radicals":
            return self._product(node, scope)
        if node.kind == "sym":
            return self.solution if node.name == self.unknown and scope is self.scope else scope[node.name]
        if node.is_call("reversion"):
            x = min(node.symbols(), default=self.variables[0])
            inverse = element.reverted(Evaluator([x], self.named).series(_plain(node.args[0])))
            return self._applied(inverse, [scope[x]], node)
        if node.kind != "apply":
            raise unusable(_plain(node))
        helper, arguments = self.named.helpers[node.name], [self._value(arg, scope) for arg in node.args]
        if isinstance(helper, Known):
            return self._applied(self.named.known(helper), arguments, node)
        if helper.left is None:
            return self.ratio(helper.right, dict(zip(helper.variables, arguments)))
        f = self.named.solved(helper.name, helper.variables, helper.left, helper.right)
        return self._applied(f, arguments, node)

    def _applied(self, f: Algebraic, arguments: list[Ratio], node: Expr) -> Ratio:
        own = list(self.scope.values())
        if f.space is self.space and arguments == own:
            return self._atom(f)
        places = [own.index(argument) for argument in arguments if argument in own]
        if len(set(places)) == f.space.count > 1:
            return self._atom(element.embedded(f, self.space, places))
        if f.space.count > 1:
            raise Unsupported(f"{node.name} can be composed only as a series in one variable")
        return self._atom(element.composed(f, self._realised(arguments[0])))

    def _product(self, node: Expr, scope: Scope) -> Ratio:
        """Each root is a monomial times the root of a series that starts with 1."""
        context = self.space.context
        result, order = Ratio.number(1, context), Fraction(0)
        leads: list[tuple[Fraction, Fraction]] = []
        for base_node, exponent_node in (factor.args for factor in node.args):
            base, exponent = self._value(base_node, scope), constant(exponent_node)
            assert exponent is not None
            if exponent.denominator == 1 or not base.top:
                result *= base**exponent.numerator
                continue
            if not self._is_open(base):
                f = self._realised(base)
                if f.is_zero:
                    result *= Ratio.number(0, context) ** exponent.numerator
                    continue
                shift, head = f.head(Grading.reaching(self.space.count), 1)
                if shift and self.space.count > 1:
                    raise Unsupported(f"under the root, {shorten(str(_plain(base_node)))} needs a constant term")
                leads.append((Fraction(rational(head[0])), exponent))
                order += shift * exponent
                base /= Ratio.number(leads[-1][0], context) * Ratio(self.space.gens[0]) ** shift
            result *= self._root(base, exponent.denominator) ** exponent.numerator
        lead = _rational_product(leads)
        if lead is None or order.denominator != 1:
            cause = "a fractional power of the variable" if lead else "a coefficient that is not rational"
            raise InputError(f"{shorten(str(_plain(node)))} is not a power series over Q: it starts with {cause}")
        return result * Ratio.number(lead, context) * Ratio(self.space.gens[0]) ** int(order)

    def _root(self, base: Ratio, degree: int) -> Ratio:
        for known, known_degree, value in self._roots:
            if (known, known_degree) == (base, degree):
                return value
        if self._is_open(base):
            place = self._new_place()
            value = Ratio(self.space.gens[place])
            self._relations[place] = (value**degree - base).top
        else:
            value = self._atom(element.root(self._realised(base), degree))
        self._roots.append((base, degree, value))
        return value


def _rational_product(powers: Sequence[tuple[Fraction, Fraction]]) -> Fraction | None:
    """The product of the real values of some c^e, if it is rational."""
    if any(c < 0 and e.denominator % 2 == 0 for c, e in powers):
        return None
    degree = lcm(*(e.denominator for _, e in powers))
    if degree > 10_000:
        raise LimitExceeded(f"a root of order {degree:,} is beyond the limit")
    whole = prod((raised(abs(c), int(e * degree), "a constant") for c, e in powers), start=Fraction(1))
    root = Fraction(*(int(fmpz(part).root(degree)) for part in (whole.numerator, whole.denominator)))
    return root * prod(-1 for c, e in powers if c < 0 and e.numerator % 2) if root**degree == whole else None

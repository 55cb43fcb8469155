"""From a tree with roots, named series and compositions to an Algebraic, by exact elimination.

An expression is first a rational function of x and of atoms: its roots and named series. In an
equation the unknown is y, and a root that has the unknown under it stays a mere relation.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import lcm, prod

from flint import fmpz

from christol.errors import InputError, LimitExceeded, Unsupported, shorten
from christol.forms.algebraic import element
from christol.forms.algebraic.definitions import Definition, in_catalog, is_reference
from christol.forms.algebraic.element import MAX_ATOMS, Algebraic, space_of
from christol.forms.algebraic.roots import counts_something, power_series_roots
from christol.forms.algebraic.series import Grading
from christol.forms.ratio import Polynomial, Ratio, check_variables, evaluated, unusable, whole_exponent
from christol.integers import rational
from christol.notation.tree import Node, difference, mul, num, power, sym
from christol.notation.values import constant, raised

Scope = Mapping[str, Ratio]

_MAX_CHOICES = 64


class Shared:
    """What all parts of one formula share, including which root each of its equations takes."""

    def __init__(self, definitions: Mapping[str, Definition], reference: Callable[[Node], Algebraic]) -> None:
        self.definitions, self.reference = definitions, reference
        self.start: dict[str, Fraction] = {}  # the values at 0 that the text gives
        self.picks: dict[str, int] = {}
        self.counts: dict[str, int] = {}
        self.solved: dict[str, Algebraic] = {}
        self.open: list[str] = []
        self.usual = True  # every root taken is the only one, or the only one that counts something

    def each_choice(self) -> Iterator[None]:
        """Run a loop's body once for each way to pick the roots."""
        for _ in range(_MAX_CHOICES):
            self.solved, self.counts, self.open, self.usual = {}, {}, [], True
            yield
            movable = [name for name, count in self.counts.items() if self.picks.get(name, 0) + 1 < count]
            if not movable:
                return
            kept = list(self.counts)[: list(self.counts).index(movable[-1]) + 1]
            self.picks = {name: self.picks.get(name, 0) + (name == movable[-1]) for name in kept}
        raise LimitExceeded(f"the equations have more than {_MAX_CHOICES} solutions")

    def pick(self, name: str, roots: Sequence[Algebraic]) -> Algebraic:
        if not roots:
            raise InputError(f"the equation for {name} has no root that is a power series with rational coefficients")
        if name in self.start:
            roots = [f for f in roots if rational(f.below(Grading.reaching(f.space.count), 1)[0]) == self.start[name]]
            if not roots:
                raise InputError(f"no root of the equation has {name}(0) = {self.start[name]}")
        self.counts[name] = len(roots)
        taken = roots[self.picks.get(name, 0)]
        self.usual &= len(roots) == 1 or [f for f in roots if counts_something(f)] == [taken]
        return taken


def _flattened(node: Node) -> Node:
    """Products and powers with a root in them become one node, so that sqrt(2)·sqrt(x/2) is seen whole."""
    exponent = whole_exponent(node)
    if exponent is not None and node.args[0].kind == "radicals":
        return _radicals([power(f.args[0], mul(f.args[1], num(exponent))) for f in node.args[0].args])
    if node.kind == "pow" and exponent is None and constant(node.args[1]) is not None:
        return _radicals([node])
    if node.kind == "mul" and any(arg.kind == "radicals" for arg in node.args):
        parts = [f for arg in node.args for f in (arg.args if arg.kind == "radicals" else [power(arg, num(1))])]
        return _radicals(parts)
    return node


def _radicals(powers: Sequence[Node]) -> Node:
    return Node("radicals", tuple(powers))


def _plain(node: Node) -> Node:
    return node.rewritten(lambda n: mul(*n.args) if n.kind == "radicals" else n)


class Evaluator:
    def __init__(self, variables: Sequence[str], shared: Shared, unknown: str = "") -> None:
        check_variables(variables)
        self.space = space_of(len(variables))
        self.variables, self.shared, self.unknown = tuple(variables), shared, unknown
        self.scope = {name: Ratio(x) for name, x in zip(variables, self.space.gens)}
        self.solution = Ratio(self.space.gens[self.space.y])
        self._atoms: dict[int, Algebraic] = {}
        self._relations: dict[int, Polynomial] = {}
        self._roots: list[tuple[Ratio, int, Ratio]] = []

    def series(self, node: Node) -> Algebraic:
        return self._realised(self.ratio(node, self.scope))

    def knowing(self, f: Algebraic) -> Evaluator:
        """An evaluator in which the unknown is f."""
        other = Evaluator(self.variables, self.shared, self.unknown)
        other.solution = other._atom(f)
        return other

    def roots(self, vanishing: Node) -> list[Algebraic]:
        """The power series that solve an equation for the unknown."""
        space = self.space
        ratio = self.ratio(vanishing, self.scope)
        polynomial = ratio.top
        for place in sorted({*self._atoms, *self._relations}, reverse=True):
            relation = self._relations.get(place) or space.with_y_at(self._atoms[place].polynomial, place)
            polynomial = element.eliminated(polynomial, place, relation, space.y)
        found = power_series_roots(space, polynomial)
        return [f for f in found if self._solves(f, vanishing)] if self._atoms or self._relations else found

    def _solves(self, f: Algebraic, vanishing: Node) -> bool:
        try:
            return self.knowing(f).series(vanishing).is_zero
        except (InputError, Unsupported):
            return False

    def ratio(self, node: Node, scope: Scope) -> Ratio:
        return self._value(node.rewritten(_flattened), scope)

    def _value(self, node: Node, scope: Scope) -> Ratio:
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

    def _leaf(self, node: Node, scope: Scope) -> Ratio:
        if node.kind == "radicals":
            return self._product(node, scope)
        if node.kind == "sym" and node.name in scope:
            return scope[node.name]
        if node.is_call("series"):
            return self._value(node.args[0], scope)
        if node.is_call("reversion"):
            names = sorted(node.args[0].symbols() & scope.keys()) or list(scope)
            if len(names) > 1:
                raise Unsupported("a reversion takes a series in one variable")
            inverse = element.reverted(Evaluator(names, self.shared).series(_plain(node.args[0])))
            return self._applied(inverse, [scope[names[0]]], node)
        if node.kind not in ("sym", "call"):
            raise unusable(_plain(node))
        if not (node.name == self.unknown or node.name in self.shared.definitions or is_reference(node)):
            raise unusable(_plain(node))
        arguments = [self._value(arg, scope) for arg in node.args]
        if node.name == self.unknown:
            if arguments and arguments != list(self.scope.values()):
                raise Unsupported(
                    f"{shorten(str(_plain(node)))} takes the unknown at another argument: that is a functional "
                    "equation or a recurrence, and christol needs an algebraic equation. For a product, write *"
                )
            return self.solution
        if node.name in self.shared.definitions:
            return self._defined(node, arguments, scope)
        return self._applied(self.shared.reference(node), arguments or list(scope.values()), node)

    def _applied(self, f: Algebraic, arguments: Sequence[Ratio], node: Node) -> Ratio:
        if f.space is self.space and list(arguments) == list(self.scope.values()):
            return self._atom(f)
        if f.space.count != 1 or len(arguments) != 1:
            raise Unsupported(f"{node.name} can be composed only as a series in one variable")
        return self._atom(element.composed(f, self._realised(arguments[0])))

    def _defined(self, node: Node, arguments: list[Ratio], scope: Scope) -> Ratio:
        shared, name = self.shared, node.name
        definition = shared.definitions[name]
        parameters = definition.parameters or self.variables
        if not arguments:
            known = {**self.scope, **scope}
            arguments = [known[x] for x in parameters if x in known] or list(self.scope.values())
        if len(arguments) != len(parameters):
            raise InputError(f"{name} takes {len(parameters)} argument(s)")
        if name in shared.open:
            raise Unsupported(f"{name} is defined through itself and another equation: eliminate one of them first")
        shared.open.append(name)
        try:
            if not definition.is_equation:
                inner = dict(zip(parameters, arguments))
                others = {x: value for x, value in self.scope.items() if x in definition.body.symbols()}
                return self.ratio(definition.body, {**others, **inner})
            if name not in shared.solved:
                shared.solved[name] = shared.pick(name, Evaluator(parameters, shared, name).solutions(definition))
            return self._applied(shared.solved[name], arguments, node)
        finally:
            shared.open.pop()

    def solutions(self, definition: Definition) -> list[Algebraic]:
        """The roots of a definition's equation that agree with all else that it says."""
        found = self.roots(definition.body)
        for other in definition.also:
            if is_reference(other) and not in_catalog(other):
                continue
            found = [f for f in found if self._solves(f, difference(sym(self.unknown), other))]
        return found

    def _product(self, node: Node, scope: Scope) -> Ratio:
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

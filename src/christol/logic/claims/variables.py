"""How automata read the variables of a claim, and an automaton at integers that are made of them.

A variable j that stands in an exponent is read as the marker J = p^(e·j), and one that multiplies such a power as i·J.
Then (c·i + d)·p^(e·j + f) + g is an affine form in what is read.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from math import lcm, prod
from typing import NamedTuple

import numpy as np

from christol.automata import tracks
from christol.automata.carries import Affine, composed
from christol.automata.dfao import OUTSIDE, Dfao
from christol.automata.reindexing import comparison
from christol.automata.tracks import Tracked
from christol.definitions.constants import raised
from christol.definitions.expressions import ONE, Expr, add, call, mul, negative, num, power, sym
from christol.errors import Unsupported
from christol.logic import counters
from christol.logic.claims.nodes import COMPARISONS, COUNTS, collected, terms_in, whole
from christol.logic.claims.wording import not_finite_state, quoted
from christol.logic.counters import Fold
from christol.support.integers import decimal, valuation

Monomial = tuple[Expr, ...]  # a power b^j comes last
Polynomial = dict[Monomial, Fraction]

_MAX_MONOMIALS = 400
_AFFINE = "an index or an equation may have sums of multiples of variables, and of powers such as (2i + 1)*4^j"


def _times(x: Monomial, y: Monomial) -> Monomial:
    bases: dict[Expr, Fraction] = {}
    for factor in filter(_is_power, x + y):
        bases[factor.args[1]] = bases.get(factor.args[1], 1) * factor.args[0].value
    others = (factor for factor in x + y if not _is_power(factor))
    return (*sorted(others), *(power(num(b), j) for j, b in sorted(bases.items())))


def _is_power(factor: Expr) -> bool:
    return factor.kind == "pow" and [arg.kind for arg in factor.args] == ["num", "sym"] and factor.args[0].value > 1


def _product(x: Polynomial, y: Polynomial) -> Polynomial:
    total: Polynomial = {}
    for one, c in x.items():
        for other, d in y.items():
            both = _times(one, other)
            total[both] = total.get(both, 0) + c * d
    return total


def polynomial(node: Expr) -> Polynomial:
    """In the variables, in powers b^j of one variable, and in any other parts."""
    total: Polynomial = {}
    for part, weight in collected(node).items():
        factors: list[Polynomial] = [{(part,): Fraction(1)}] * (part != ONE)
        if part.kind == "mul":
            factors = list(map(polynomial, part.args))
        elif part.kind == "pow" and 0 <= (times := -1 if (e := whole(part.args[1])) is None else e) <= 8:
            factors = [polynomial(part.args[0])] * times
        elif part.kind == "pow" and (b := whole(part.args[0]) or 0) > 1:
            exponent = collected(part.args[1])
            if all(c.denominator == 1 and (j == ONE or (j.kind == "sym" and c > 0)) for j, c in exponent.items()):
                sizes = {j: raised(Fraction(b), int(c), part) for j, c in exponent.items()}
                factors = [
                    {(): size} if j == ONE else {(power(num(size), j),): Fraction(1)} for j, size in sizes.items()
                ]
        if prod(map(len, factors)) > _MAX_MONOMIALS:
            factors = [{(part,): Fraction(1)}]
        for monomial, c in reduce(_product, factors, Polynomial({(): weight})).items():
            total[monomial] = total.get(monomial, 0) + c
    return {monomial: c for monomial, c in total.items() if c}


def expression(monomials: Polynomial) -> Expr:
    return add(*(mul(num(c), *monomial) for monomial, c in monomials.items()))


def _integers(node: Expr) -> Iterator[Expr]:
    """The parts of a plain claim whose exact values count."""
    if node.kind == "apply" or node.is_call("sum"):
        yield from node.args if node.kind == "apply" else node.args[1:3]
    elif node.is_call(*COUNTS, *COMPARISONS, "matches", "valuation", "floor", "ceiling", "min", "max"):
        yield from [node.args[0]] * (not terms_in(node.args[0]) or node.name in COMPARISONS)
    for arg in node.args:
        yield from _integers(arg)


class Layout(NamedTuple):
    base: int
    strides: Mapping[str, int]  # e, for each j that is read as p^(e·j)
    markers: Mapping[str, str]  # j, for each i that is read as i·p^(e·j)

    def stride(self, factor: Expr) -> int:
        """The e of a factor p^(e·j), or else 0."""
        if not _is_power(factor):
            return 0
        e = valuation(int(factor.args[0].value), self.base)
        return e if self.base**e == factor.args[0].value else 0

    def with_powers(self, names: Sequence[str], node: Expr) -> Layout:
        """How a plain statement needs these variables read, and the variables that multiply their powers."""
        strides, markers = dict(self.strides), dict(self.markers)
        if not any(part.kind == "pow" and not part.args[1].symbols().isdisjoint(names) for part in node.walk()):
            return self
        for monomial in (monomial for part in _integers(node) for monomial in polynomial(part)):
            for factor in monomial:
                if (e := self.stride(factor)) and (j := factor.args[1].name) in names:
                    if strides.setdefault(j, e) != e:
                        sizes = " and ".join(f"{decimal(self.base**x)}^{sym(j)}" for x in (strides[j], e))
                        raise Unsupported(f"no automaton can tie {sizes} together, since one is far longer")
                    if len(monomial) == 2 and monomial[0].kind == "sym":
                        markers.setdefault(monomial[0].name, j)
        if twice := strides.keys() & markers.keys():
            raise Unsupported(f"{sym(min(twice))} cannot be both an exponent and a factor of a power")
        return Layout(self.base, strides, markers)

    def domain(self, name: str) -> Tracked | None:
        """1 where what is read for a variable stands for a value of it."""
        base = self.base
        if e := self.strides.get(name):  # the states count the zeros mod e; then one is after the 1, and one is dead
            table = np.full((e + 2, base), e + 1, np.int32)
            table[:e, 0], table[0, 1], table[e, 0] = np.roll(np.arange(e), -1), e, e
            return Tracked((name,), Dfao(base, table, (np.arange(e + 2) == e).astype(np.int64)))
        if name not in self.markers:
            return None
        tracks.check_letters(base, 2)
        table = np.ones((3, base, base), np.int32)
        table[0, 0, 0], table[0, 1:, 0], table[2] = 0, 2, 2
        return Tracked((name, self.markers[name]), Dfao(base, table.reshape(3, -1), np.array([0, 1, 0]), 2))

    def counter(self, name: str, weight: int, fold: Fold) -> Tracked:
        """A multiple of a variable."""
        if name in self.strides:
            return Tracked((name,), counters.of_zeros(weight, self.strides[name], 0, self.base, fold))
        found = Tracked((name,), counters.of_value(weight, self.base, fold))
        return tracks.delayed(found, self.markers[name]) if name in self.markers else found

    def at(self, a: Dfao, numbers: Sequence[Expr], below_zero: int = OUTSIDE) -> Tracked:
        """An automaton at some integers. It is OUTSIDE where one is not whole."""
        reading = _Reading(self)
        forms = [reading.whole(number) for number in numbers]
        return reading.finished(reading.composed(a, forms, below_zero))

    def sign(self, number: Expr) -> Tracked:
        reading = _Reading(self)
        return reading.finished(reading.sign(reading.form(number)))


_Form = dict[str, Fraction]  # the weight of each number that is read, and of "" for 1


class _Reading:
    """A quotient becomes a further number that is read, with a condition that fixes it."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._quotients: list[tuple[str, _Form, int, bool]] = []  # each with its dividend, divisor, and if it is exact
        self._views: dict[str, Expr] = {}  # "" if numbers are read as they are; a marker for those that it delays

    def _quotient(self, form: _Form, is_exact: bool) -> _Form:
        """The floor. Whole parts of the weights are taken out, so that what is left is not negative."""
        if (divisor := lcm(*(c.denominator for c in form.values()))) == 1:
            return form
        dividend = {name: c % 1 * divisor for name, c in form.items() if c % 1 or not name}
        self._quotients.append((quotient := f"/{len(self._quotients)}", dividend, divisor, is_exact))
        return {name: Fraction(c // 1) for name, c in form.items() if c // 1 or not name} | {quotient: Fraction(1)}

    def _rounded(self, form: _Form, is_up: bool) -> _Form:
        rise = 1 - Fraction(1, lcm(*(c.denominator for c in form.values())))
        return self._quotient(form | {"": form[""] + rise * is_up}, False)

    def _monomial(self, monomial: Monomial, node: Expr) -> _Form:
        layout, first = self._layout, monomial[0]
        if first.is_call("mod") and not monomial[1:]:
            x, m = first.args
            if (whole(m) or 0) > 0:
                return self.form(add(x, negative(mul(m, call("floor", mul(x, power(num(whole(m) or 1), num(-1))))))))
        if first.is_call("floor", "ceiling") and not monomial[1:]:
            return self._rounded(self.form(first.args[0]), first.name == "ceiling")
        for factor in filter(_is_power, monomial):
            if not layout.stride(factor):
                raise Unsupported(
                    f"the base of {quoted(factor)} is no power of {layout.base}. Automata here read that base, "
                    "and by Cobham's theorem none can recognise the powers of an independent base"
                )
        j = monomial[-1].args[1].name if _is_power(monomial[-1]) else ""
        name = j if len(monomial) == 1 and j else first.name if first.kind == "sym" else ""
        is_read = layout.strides.get(j) == layout.stride(monomial[-1]) if j else name not in layout.strides
        if not (name and is_read and len(monomial) <= 1 + bool(j) and j in ("", name, layout.markers.get(name))):
            if name in layout.strides and not j:
                raise not_finite_state(
                    node, f"{sym(name)} is an exponent elsewhere, and a power is far longer than that"
                )
            raise not_finite_state(node, _AFFINE)
        self._views["" if j else layout.markers.get(name, "")] = node
        if len(self._views) > 1:
            raise not_finite_state(node, "a variable that multiplies a power cannot also be added to another")
        return {name: Fraction(1)}

    def form(self, node: Expr) -> _Form:
        total: _Form = {"": Fraction(0)}
        for monomial, c in polynomial(node).items():
            for name, weight in (self._monomial(monomial, node) if monomial else {"": 1}).items():
                total[name] = total.get(name, 0) + c * weight
        return {name: c for name, c in total.items() if c or not name}

    def whole(self, node: Expr) -> _Form:
        return self._quotient(self.form(node), True)

    def composed(self, a: Dfao, forms: Sequence[_Form], below_zero: int) -> Tracked:
        names = tuple({name: None for form in forms for name in form if name})
        affine = [Affine(tuple(int(form.get(name, 0)) for name in names), int(form[""])) for form in forms]
        if not names:
            values = [form.shift for form in affine]
            return tracks.fixed(a.base, a.value(values) if min(values) >= 0 else below_zero)
        if affine == [Affine(tuple(row), 0) for row in np.eye(len(names), dtype=int).tolist()]:
            return Tracked(names, a)
        tracks.check_letters(a.base, len(names))
        return tracks.tidied(Tracked(names, composed(a, affine, below_zero)))

    def sign(self, form: _Form) -> Tracked:
        base, names = self._layout.base, [name for name in form if name]
        if len(names) == 1:
            root, direction = -form[""] / form[names[0]], 1 if form[names[0]] > 0 else -1
            signs = comparison(max(root // 1, 0), base)
            above = 2 * signs.outputs - (root.denominator > 1) if root >= 0 else np.ones(len(signs))
            return Tracked((names[0],), signs.with_outputs(direction * np.sign(above)))
        scale = lcm(*(c.denominator for c in form.values()))
        is_positive = Dfao(base, np.array([[0] + [1] * (base - 1), [1] * base], np.int32), np.array([0, 1]))
        return self.composed(is_positive, [{name: c * scale for name, c in form.items()}], -1)

    def finished(self, found: Tracked) -> Tracked:
        for name, dividend, divisor, is_exact in reversed(self._quotients):
            rest = dividend | {name: Fraction(-divisor)}
            for bound, signs in [(0, (0,))] if is_exact else [(0, (0, 1)), (divisor, (-1,))]:
                test = self.sign(rest | {"": rest[""] - bound}).mapped(lambda found, signs=signs: np.isin(found, signs))  # type: ignore[misc]
                found = tracks.joined(lambda value, holds: value if holds else OUTSIDE, found, test)
            found = tracks.projected(found, name)
        return tracks.delayed(found, marker) if (marker := min(self._views, default="")) else found


def affine(node: Expr, names: Sequence[str]) -> Affine | None:
    """The node as a form in variables that are read as they are, if its numbers are whole."""
    form = collected(node)
    if form.keys() - {ONE, *map(sym, names)} or any(c.denominator > 1 for c in form.values()):
        return None
    return Affine(tuple(int(form.get(sym(name), 0)) for name in names), int(form[ONE]))

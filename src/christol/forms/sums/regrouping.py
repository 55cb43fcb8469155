"""Factorials regrouped into binomials, and linear divisors absorbed by them.

Only these identities are used. All but the first hold for all integers a and b.

    (d₁ + ... + d_r)! / (d₁! ··· d_r!) is a product of binomials, for d_i ≥ 0
    b·C(a, b) = (a - b + 1)·C(a, b - 1) = a·C(a - 1, b - 1)
    (a - b)·C(a, b) = (b + 1)·C(a, b + 1)
    b·C(2b, b) = 2·(2b - 1)·C(2b - 2, b - 1)
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import chain, combinations, combinations_with_replacement, islice
from math import factorial, prod
from typing import TypeVar

from flint import fmpq, fmpz_mat

from christol.forms.sums.linear import Linear, implies, never_zero, offset, plus
from christol.forms.sums.terms import WEIGHTS, Binomial, Term, Weight, as_weight, outside_class

Item = TypeVar("Item")

_MAX_TRIES = 200
_MAX_GAP = 8


def _groupings(tops: Sequence[Linear], bottoms: Sequence[Linear]) -> Iterator[list[tuple[Linear, list[Linear]]]]:
    """The ways to give each top factorial some bottom ones whose arguments sum to its own, but for a constant."""
    if not tops:
        if not bottoms:
            yield []
        return
    tried = set()
    for size in range(1, len(bottoms) + 1) if len(bottoms) <= 16 else ():
        for chosen in combinations(sorted(bottoms), size):
            if chosen not in tried and reduce(plus, chosen)[:-1] == tops[0][:-1]:
                tried.add(chosen)
                rest = list((Counter(bottoms) - Counter(chosen)).elements())
                yield from ([(tops[0], list(chosen)), *more] for more in _groupings(tops[1:], rest))


def _multinomials(term: Term, groups: Sequence[tuple[Linear, list[Linear]]]) -> Iterator[Term]:
    """The term times each group as binomials, in each way to make up a difference in the constants."""
    if not groups:
        yield term
        return
    top, bottoms = groups[0]
    gap = top[-1] - sum(d[-1] for d in bottoms)
    if abs(gap) > _MAX_GAP:
        return
    weight = term.weight * prod(as_weight(offset(top, -i)) for i in range(gap))
    for lowered in combinations_with_replacement(range(len(bottoms) + 1), max(0, -gap)):
        parts, whole, divisors = list(bottoms), top, []
        for i in lowered:
            if i < len(parts):
                divisors.append(parts[i])
                parts[i] = offset(parts[i], -1)
            else:
                divisors.append(whole := offset(whole, 1))
        if all(implies(term.domain, d) for d in parts):
            binomials = tuple((reduce(plus, parts[: i + 1]), parts[i]) for i in range(1, len(parts)))
            labelled = tuple((d, "a factorial") for d in divisors)
            more = term._replace(weight=weight, binomials=term.binomials + binomials, divisors=term.divisors + labelled)
            yield from _multinomials(more, groups[1:])


def _without_factorials(term: Term, open_binomials: bool) -> Iterator[Term]:
    tops, bottoms = list(term.factorials), list(term.under_factorials)
    kept = []
    for a, b in term.binomials:
        if open_binomials and implies(term.domain, a):
            tops.append(a)
            bottoms += [b, plus(a, b, -1)]
        else:
            kept.append((a, b))
    domain = term.domain.union(bottoms)  # 1 / m! is 0 for m < 0
    for a, b in term.under_binomials:
        tops += [b, plus(a, b, -1)]
        bottoms.append(a)
    if not all(implies(domain, a) for a in tops):
        return
    over, under = (list((Counter(a) - Counter(b)).elements()) for a, b in ((tops, bottoms), (bottoms, tops)))
    fixed = [prod(factorial(max(a[-1], 0)) for a in side if not any(a[:-1])) for side in (over, under)]
    plain = Term(term.weight * fmpq(*fixed), tuple(kept), term.powers, (), (), (), term.divisors, domain, term.summed)
    for groups in _groupings(*([a for a in side if any(a[:-1])] for side in (over, under))):
        yield from _multinomials(plain, groups)


def _multiple(a: Linear, b: Linear) -> fmpq | None:
    """The c for which a - c·b is constant."""
    i = next((i for i, c in enumerate(b[:-1]) if c), None)
    return None if i is None or any(x * b[i] != y * a[i] for x, y in zip(a[:-1], b[:-1])) else fmpq(a[i], b[i])


def _neighbours(a: Linear, b: Linear) -> Iterator[tuple[Linear, Linear, Binomial]]:
    """Triples with other·C(a, b) = line·C(neighbour), as (line, other, neighbour)."""
    c = plus(a, b, -1)
    yield offset(c, 1), b, (a, offset(b, -1))
    yield offset(b, 1), c, (a, offset(b, 1))
    yield a, b, (offset(a, -1), offset(b, -1))
    if b == c:
        yield offset(plus(a, a), -2), b, (offset(a, -2), offset(b, -1))


def _exchanges(term: Term, divisor: Linear) -> list[tuple[Linear, Term]]:
    """Forms that absorb the divisor. With each, the term with form / divisor as its weight, as binomials.

    Each of those forms may be absorbed in turn by another binomial, which gives more of them.
    """
    found = []
    reached = [(divisor, term._replace(weight=WEIGHTS.constant(1)), len(term.binomials))]
    for _ in range(2):
        sources, reached = reached, []
        for form, source, unused in sources:
            for j, (a, b) in enumerate(source.binomials[:unused]):
                for line, other, neighbour in _neighbours(a, b):
                    if (times := _multiple(line, form)) and line[-1] == times * form[-1]:
                        binomials = (*_dropped(source.binomials, j), neighbour)
                        reached.append(
                            (other, source._replace(weight=source.weight * times, binomials=binomials), unused - 1)
                        )
        found += [(other, new) for other, new, _ in reached]
    return found


def _splits(weight: Weight, divisor: Linear, others: Sequence[Linear]) -> Iterator[list[Weight]]:
    """Lists (α, β₁, β₂, ...) with weight = α·divisor + Σ βᵢ·otherᵢ.

    First come those with one β. Then those in which the forms combine to a constant, as k - (k - 1) does
    for the Narayana numbers C(n, k)·C(n, k - 1) / n.
    """
    line = as_weight(divisor)
    for i, other in enumerate(map(as_weight, others)):
        if other % line:
            beta, left = divmod(weight % line, other % line)
            if not left:
                yield [(weight - beta * other) / line, *(beta * int(i == j) for j in range(len(others)))]
    forms = [divisor, *others]
    relations, count = fmpz_mat([form[:-1] for form in forms]).transpose().nullspace()
    for relation in relations.transpose().tolist()[:count]:
        if sum(map(bool, relation[1:])) > 1 and (whole := sum(c * form[-1] for c, form in zip(relation, forms))):
            yield [weight * fmpq(c, whole) for c in relation]


def _without_divisors(term: Term) -> list[Term] | None:
    if not term.divisors or not term.weight:
        return [term._replace(divisors=())]
    for (i, (a, _)), (j, (b, _)) in combinations(enumerate(term.divisors), 2):
        if (c := _multiple(a, b)) and (gap := a[-1] - c * b[-1]):  # 1/(ab) = (1/b - c/a) / gap
            pieces = [(1 / gap, i), (-c / gap, j)]
            return _all_without_divisors(
                [term._replace(weight=term.weight * k, divisors=_dropped(term.divisors, m)) for k, m in pieces]
            )
    for i, (divisor, _) in enumerate(term.divisors):
        rest = term._replace(divisors=_dropped(term.divisors, i))
        if not term.weight % as_weight(divisor):
            return _without_divisors(rest._replace(weight=term.weight / as_weight(divisor)))
        exchanges = _exchanges(rest, divisor)
        for first, *others in _splits(term.weight, divisor, [other for other, _ in exchanges]):
            moved = [new._replace(weight=new.weight * beta) for beta, (_, new) in zip(others, exchanges) if beta]
            if (found := _all_without_divisors([rest._replace(weight=first), *moved])) is not None:
                return found
    return None


def _dropped(items: tuple[Item, ...], i: int) -> tuple[Item, ...]:
    return items[:i] + items[i + 1 :]


def _all_without_divisors(terms: Sequence[Term]) -> list[Term] | None:
    found = []
    for term in terms:
        if (more := _without_divisors(term)) is None:
            return None
        found += more
    return found


def regrouped(term: Term) -> list[Term]:
    """Equal terms that have only binomials, powers and a polynomial."""
    if len(term.divisors) > 5:
        raise outside_class("it divides by more than five linear factors")
    has_factorials = term.factorials or term.under_factorials or term.under_binomials
    options = chain(_without_factorials(term, False) if has_factorials else [term], _without_factorials(term, True))
    for option in islice(options, _MAX_TRIES):
        if len(option.divisors) <= 5 and all(never_zero(option.domain, a) for a, _ in option.divisors):
            if (found := _without_divisors(option)) is not None:
                return [t for t in found if t.weight]
    if term.divisors:
        raise outside_class(f"it divides by {term.divisors[0][1]}, which no binomial absorbs")
    raise outside_class("its factorials, or the binomials that it divides by, do not regroup into binomials")

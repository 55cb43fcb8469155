"""A binomial sum as a Form: converted exactly, and checked against direct summation."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import islice
from math import prod

from christol.definitions.kinds import Sum
from christol.engine import expansion
from christol.errors import ChristolError, InputError, LimitExceeded, Unsupported
from christol.forms.amended import finite_part
from christol.forms.base import ExtractionForm, Index, box, shown
from christol.forms.ratio import Ratio
from christol.forms.sums import elimination, linear
from christol.forms.sums.direct import Summation
from christol.forms.sums.gaps import gaps
from christol.forms.sums.generating import MAX_INDICES, bounded, generating_functions
from christol.forms.sums.regrouping import regrouped
from christol.forms.sums.rewriting import in_binomials, rewritten
from christol.forms.sums.terms import Expander, Term
from christol.support.integers import Rational

_MAX_WAYS = 12  # of using the binomial theorem that are compared
_LATER_STARTS = 3
_LATEST_START = 50  # a conversion from further on is large, and is made only where it must be
_CHECK_PRIME = 1073741789


def _converted(terms: Sequence[Term], arity: int, first: int) -> tuple[tuple[int, int], list[Ratio], int]:
    """The cost, the generating functions for n ≥ first, and how far a variable can reach."""
    quadrant = {linear.offset(linear.variable(j), -first) for j in range(arity)}
    by_denominator: dict[str, Ratio] = {}
    reach = 0
    for given in terms:
        for loose in regrouped(given._replace(domain=given.domain | quadrant)) if given.weight else ():
            term = bounded(loose, arity)
            vertices, rays = linear.generators(term.domain, [*range(arity), *sorted(term.summed)])
            if not vertices:
                continue
            far = [max(map(abs, v[:-1])) // v[-1] for v in vertices] + [max(map(abs, ray)) for ray in rays]
            reach = max(reach, 1 + max(far))
            ways = [elimination.reduced(f, arity) for f in islice(generating_functions(term, arity), _MAX_WAYS)]
            ratio = min(ways, key=lambda way: way[0])[1]
            key = str(ratio.bottom / ratio.bottom.term_content())
            by_denominator[key] = by_denominator[key] + ratio if key in by_denominator else ratio
    ratios = [ratio for ratio in by_denominator.values() if ratio.top]
    costs = [elimination.cost(ratio, arity) for ratio in ratios]
    return (prod(c[0] for c in costs), sum(c[1] for c in costs)), ratios, reach


def binomial_sum(d: Sum) -> ExtractionForm:
    """The conversion may start a little after the formula does. The terms before that are summed directly."""
    arity, body = len(d.indices), rewritten(d.body)
    node = in_binomials(body)
    if arity > MAX_INDICES:
        raise LimitExceeded(f"a sum may have at most {MAX_INDICES} indices")
    start = min(d.first, _LATEST_START)
    expander = Expander(d.indices, start)
    terms = expander.terms(node, expander.scope)
    holes = gaps(node, d.indices, start)
    if any(gap.least(start, arity) is not None and gap.least(d.first, arity) is None for gap in holes):
        start = d.first
    options, errors = [], []
    for begin in range(start, start + (_LATER_STARTS + 1 if arity == 1 else 1)):
        try:
            for gap in holes:
                if (n := gap.least(begin, arity)) is not None:
                    raise Unsupported(f"the formula is not known to be defined at {d.indices[0]} = {n}: {gap.cause}")
            options.append((*_converted(terms, arity, begin), begin))
        except (Unsupported, InputError) as error:
            errors.append(error)
            continue
        if all(sum(a[:arity]) * begin + a[-1] >= 0 for term in terms for a, _ in term.binomials):
            break
    if not options:
        raise errors[-1]
    _, ratios, reach, begin = min(options, key=lambda option: option[0])
    summation = Summation(body, d.indices, reach + begin)
    before = box(begin - d.first, 1, d.first)
    early = dict(zip(before, _summed(summation, before, {}, 0)))
    for index in box(min(d.first, begin), 1) if arity == 1 else ():  # an automaton has an output there too
        with suppress(ZeroDivisionError):
            (value,) = summation([index])
            early[index] = value if value.denominator == 1 else 0
    parts = [elimination.as_extraction(ratio, arity) for ratio in ratios]
    form = ExtractionForm(parts + finite_part(early, arity) if any(early.values()) or not parts else parts)
    _check(form, summation, begin)
    form.summation = lambda at: _summed(summation, at, early, begin)
    form.depth = summation.growth
    return form


def _summed(summation: Summation, at: Sequence[Index], early: Mapping[Index, Rational], begin: int) -> list[Rational]:
    try:
        found = iter(summation([index for index in at if min(index) >= begin]))
    except ZeroDivisionError:
        raise InputError("the formula divides by zero, or takes the factorial of a negative number") from None
    return [next(found) if min(index) >= begin else early.get(index, 0) for index in at]


def _check(form: ExtractionForm, summation: Summation, begin: int) -> None:
    side = form.affordable(begin + 12 // form.arity, 5_000_000)
    while side > 3 and summation.summands((side,) * form.arity) > 2000:
        side -= 1
    indices = box(max(side - begin, 2), form.arity, begin)
    if form.cost(indices[-1]) > expansion.MAX_WORK // 100:
        raise LimitExceeded("this sum needs a series in too many variables")
    expected = _summed(summation, indices, {}, begin)
    p = _CHECK_PRIME
    for index, ours, value in zip(indices, form.direct(indices, p, 1), expected):
        if (ours * value.denominator - value.numerator) % p:
            raise ChristolError(
                f"the converted sum and direct summation differ at {shown(index)}. "
                "No result is reported: this is a fault in christol"
            )

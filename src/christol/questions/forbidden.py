"""Which residues never occur.

The automaton's outputs are the residues that do. Where it is large, they are read off its classes up to units.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from christol.automata import outputs
from christol.automata.dfao import Values, distinct
from christol.engine import orbits
from christol.errors import PartialResult, counted
from christol.formats.phrases import listed, relation
from christol.questions.common import composite
from christol.questions.common.answer import Answer
from christol.questions.common.theorem import Theorem
from christol.sources.base import Source
from christol.sources.scope import Scope
from christol.support import budget
from christol.support.about import printable
from christol.support.cautions import caution
from christol.support.integers import prime_powers

_SMALL = 2**21  # transitions of an automaton that is quicker to build than to avoid
_WORTH_LEAPING = 16  # residues
_MAX_RECORDED = 2**24  # forbidden residues that the record lists
_NONE = np.zeros(0, np.int64)


class Residues(NamedTuple):
    """What is known of each residue: attained, forbidden or undecided."""

    modulus: int
    attained: Values
    parts: tuple[Residues, ...] = ()  # mod each prime power, where the modulus has several
    undecided: Values = _NONE

    @property
    def forbidden_count(self) -> int:
        return self.modulus - len(self.attained) - len(self.undecided)

    def forbidden(self) -> list[int]:
        what = f"the list of the {self.forbidden_count:,} forbidden residues"
        budget.claim(self.modulus + 56 * self.forbidden_count, what)
        missed = np.ones(self.modulus, bool)
        missed[self.attained] = missed[self.undecided] = False
        return np.flatnonzero(missed).tolist()

    def new(self) -> dict[int, Values]:
        """For each prime power that divides the modulus, the forbidden residues that no lower one implies."""
        if self.parts or self.modulus == 1:
            return {q: values for part in self.parts for q, values in part.new().items()}
        return _new_at_each_power(self.attained, *prime_powers(self.modulus)[0])

    def cautioned(self) -> Residues:
        """A list cannot say that it leaves some residues open, so a warning goes with it."""
        if count := len(self.undecided):
            caution(f"see undecided() for {counted(count, 'open residue')} mod {self.modulus}", PartialResult)
        return self


def _new_at_each_power(seen: Values, p: int, alpha: int) -> dict[int, Values]:
    """From the residues attained mod p^α: for each p^e, the forbidden ones that no lower power implies.

    >>> _new_at_each_power(np.array([0, 1, 2, 4, 5, 6, 8, 10, 12, 13, 14]), 2, 4)
    {4: array([3]), 16: array([9])}
    """
    found = {}
    for e in range(alpha, 0, -1):
        lower = distinct(seen % p ** (e - 1)) if e > 1 else np.zeros(1, np.int64)
        if len(seen) < p * len(lower):
            budget.claim(32 * p * len(lower), "the list of forbidden residues")
            lifts = (p ** (e - 1) * np.arange(p)[:, None] + lower).ravel()
            found[p**e] = lifts[~np.isin(lifts, seen, assume_unique=True)]
        seen = lower
    return dict(reversed(found.items()))


def attained(source: Source, scope: Scope) -> Values:
    """The outputs that occur, in rising order, where there is one automaton."""
    scheme = source.scheme()
    plain = scheme and not scope.triangle and scope.start <= (scheme.arity == 1)
    if scheme and plain and scheme.p**scheme.alpha <= orbits.MAX_MODULUS:
        if budget.attempt(source.automaton, _SMALL // len(scheme.matrices)) is None:
            return np.flatnonzero(orbits.attained(scheme, scope.start))
    return outputs.attained(scope.masked(source.automaton()), scope.start)


def _mod_several_primes(source: Source, scope: Scope, modulus: int) -> Residues:
    budget.claim(24 * modulus, f"a table of the residues mod {modulus:,}")
    parts = tuple(residues(part, scope) for part in source.factors())
    possible, seen = np.ones(modulus, bool), np.zeros(modulus, bool)
    for part in parts:
        possible.reshape(-1, part.modulus)[:] &= np.isin(np.arange(part.modulus), part.attained)
    for count in (2**10, 2**15, composite.SCANNED):
        if (possible > seen).any():
            seen[composite.scan(source, scope, count)[1]] = True
    missing = np.flatnonzero(possible > seen)
    for value in missing.tolist() if len(missing) <= _WORTH_LEAPING and len(scope.about.indices) == 1 else ():
        seen[value] = composite.leaping(source, value, scope.start) is not None
    return Residues(modulus, np.flatnonzero(seen), parts, np.flatnonzero(possible > seen))


def residues(source: Source, scope: Scope) -> Residues:
    modulus = source.modulus_for("a list of forbidden residues")
    if len(source.factors()) == 1:
        return Residues(modulus, attained(source, scope))
    return _mod_several_primes(source, scope, modulus)


def never(scope: Scope, value: int) -> str:
    about = scope.about
    formula = f"all {scope}, {relation(about, str(value), False)}."
    whole = scope.start <= about.offset and not about.partial and not scope.triangle
    if value == 0 and about.outputs == "residues" and about.noun and whole:
        return f"No {printable(about.noun).replace('$', '')} is divisible by ${about.modulus}$: for {formula}"
    return f"For {formula}"


def sentence(scope: Scope, found: Residues, full: bool) -> Theorem:
    about, new = scope.about, found.new()
    if not new and not len(found.undecided):
        text = f"Every residue mod ${found.modulus}$ is attained by ${about.term}$ with {scope}."
    elif not new:
        text = f"For {scope}, no residue is forbidden mod any one prime power in ${found.modulus}$."
    elif list(new) == [found.modulus] and found.forbidden_count == 1:
        text = f"{never(scope, int(new[found.modulus][0]))} Every other residue mod ${found.modulus}$ is attained."
    else:
        lines = [(q, *listed(values, full)) for q, values in new.items()]
        items = [relation(about._replace(modulus=q), shown, False) + rest for q, shown, rest in lines]
        least, verb = "at least " * bool(len(found.undecided)), "is" if len(found.attained) == 1 else "are"
        text = (
            f"Of the ${found.modulus}$ residues mod ${found.modulus}$, {least}{len(found.attained):,} {verb} attained "
            f"and {least}{found.forbidden_count:,} forbidden. For all {scope},\n" + ",\n".join(items) + "."
        )
    shown, rest = listed(found.undecided, full)
    doubt = f"It is undecided whether {relation(about, shown)}{rest} occurs: no witness was found."
    return Theorem(about, text, doubt if shown else "")


def ask(source: Source, *, start: int = 0, triangle: bool = False, full: bool = False) -> Answer:
    scope = source.scope(start, triangle)
    found = residues(source, scope)
    return Answer(
        scope.about,
        lambda: found.cautioned().forbidden(),
        lambda: sentence(scope, found, full),
        start=scope.start,
        forbidden=lambda: found.forbidden() if found.forbidden_count <= _MAX_RECORDED else None,
        forbidden_count=found.forbidden_count,
        undecided=found.undecided.tolist,
        new_forbidden=lambda: {q: values.tolist() for q, values in found.new().items()},
    )

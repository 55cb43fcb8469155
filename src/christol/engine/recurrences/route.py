"""The scheme and single terms of an extraction at a large prime, read off the terms of its window.

Let e_j be the basis with e_j(n_i) = 1 if i = j and else 0. A sequence f of the window is Σ f(n_j)·e_j, and Λ_d f is
congruent to another one. So M_d[j, i] = e_j(p·n_i + d), provided that those terms are p-integral.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import inf
from operator import mul

from christol.engine import expansion
from christol.engine.cartier import Span
from christol.engine.extraction import Extraction
from christol.engine.recurrences import derivation, saturation, stepping
from christol.engine.recurrences.basis import Basis, basis_of
from christol.engine.recurrences.rows import Ledger, OutOfBudget
from christol.engine.recurrences.stepping import UnsuitablePrime
from christol.engine.recurrences.system import System
from christol.engine.recurrences.window import Family
from christol.engine.scheme import spanned
from christol.errors import ChristolError
from christol.support import budget
from christol.support.integers import digits, rational, residue

_NEAR = 3  # times p: below this the recurrence is simply followed
_WITHIN_REACH = 1000  # times p: up to here it may be, if the window is of no use
_CHECK_WORK = 10**7  # products


class Part:
    """One extraction without its scale, and all that has been derived from it.

    An allowance is the work that a derivation may take, in about nanoseconds.
    """

    def __init__(self, extraction: Extraction) -> None:
        self.extraction = extraction
        self.bases: dict[int, Basis] = {}  # by α
        self._failed: dict[int, tuple[float, str]] = {}  # with what allowance, and why

    @cached_property
    def _family(self) -> Family:
        return Family(self.extraction)

    def _basis(self, alpha: int, allowance: float) -> Basis:
        """What has failed is tried again only with far more time, so that failures cost a survey little."""
        if alpha not in self.bases:
            allowance = min(allowance, most := derivation.most_work())
            tried, reason = self._failed.get(alpha, (0.0, ""))
            if allowance < tried * (4 if allowance < most else 1.2):
                raise OutOfBudget(reason)
            try:
                ledger = Ledger(allowance)
                self.bases[alpha] = self._checked(basis_of(derivation.derived(self._family, alpha, ledger), ledger))
            except OutOfBudget as error:
                self._failed[alpha] = allowance, str(error)
                raise
        return self.bases[alpha]

    def system(self, allowance: float) -> System:
        """One whose only member is the sequence. Any that is at hand will do."""
        found = self._basis(min(self.bases, default=0), allowance).system
        return found._replace(members=found.members[:1])

    def own_system(self) -> System:
        """The one whose masters are shifts of the sequence."""
        return self._basis(0, inf).system

    def _checked(self, basis: Basis) -> Basis:
        """Past the terms that it started from, the system must agree with a direct expansion."""
        system, e = basis.system, self.extraction
        count = next((n for n in (24, 12, 6, 3) if expansion.cost(e, [system.start + n]) < _CHECK_WORK), 2)
        indices, p = range(system.start + 1 + count), next(expansion.primes_for(e))
        ours = [residue(rational(term), p) for term in system.terms(system.members[:1], indices)[0]]
        if ours != expansion.residues(e, [(n,) for n in indices], p, 1):
            raise ChristolError(
                "a recurrence and a direct expansion differ. No result is reported: this is a fault in christol"
            )
        return basis

    def _at_prime(self, p: int, alpha: int, allowance: float) -> Basis:
        if p < (least := self._family.least_prime(alpha)):
            raise UnsuitablePrime(f"the recurrences give this scheme only for primes from {least:,} on")
        basis = self._basis(alpha, allowance).suiting(p)
        return basis._replace(system=saturation.suiting(basis.system, p))

    def blocks(self, p: int, alpha: int, allowance: float) -> int:
        """The scheme is read from terms below p times this."""
        return 1 + max(self._basis(alpha, allowance).suiting(p).samples, default=0)

    def span(
        self, p: int, alpha: int, multiplier: int, spare: Sequence[int], allowance: float
    ) -> tuple[Span, list[int]]:
        """A linear scheme for a multiple of the sequence, whose coordinates are the sequence itself and the e_j.

        With it come that multiple's terms at spare indices, by the recurrence alone. They cost little on the way.
        """
        system, samples, terms, _ = self._at_prime(p, alpha, allowance)
        budget.claim(p * (1 + len(samples)) * (24 * len(samples) + 24), f"the scheme mod {p}^{alpha}")
        matrices, further = stepping.table(system, samples, spare, p, alpha)
        first = [system.terms(system.members[:1], [0])[0][0], *(row[0] for row in terms)]
        outputs = [residue(rational(value), p**alpha) for value in first]
        return spanned(p, alpha, [multiplier] + [0] * len(samples), matrices, outputs), [
            multiplier * c for c in further
        ]

    def followed(self, indices: Sequence[int], p: int, alpha: int, allowance: float) -> list[int]:
        """Terms by the recurrence alone, with no use of the digits of n."""
        found = stepping.residues(saturation.suiting(self.system(allowance), p), indices, p, alpha)
        return [found[n][0] for n in indices]

    def residues(self, indices: Sequence[int], p: int, alpha: int, allowance: float) -> list[int]:
        """Only the matrices of the digits that occur are computed, each in about √p steps."""
        if (end := self._family.end([self._family.wanted])) is not None:
            return self.followed([min(n, end) for n in indices], p, alpha, allowance)
        if max(indices) < _NEAR * p:
            return self.followed(indices, p, alpha, allowance)
        try:
            return self._by_digits(indices, p, alpha, allowance)
        except (OutOfBudget, UnsuitablePrime):
            if (
                max(indices) > _WITHIN_REACH * p
                or stepping.work(self.system(allowance), max(indices), p, alpha) > allowance
            ):
                raise
        return self.followed(indices, p, alpha, allowance)

    def _by_digits(self, indices: Sequence[int], p: int, alpha: int, allowance: float) -> list[int]:
        system, samples, _, _ = self._at_prime(p, alpha, allowance)
        words = [digits(n, p) or [0] for n in indices]
        inner = {d for word in words for d in word[:-1]}
        needed = [*(word[-1] for word in words), *(p * n + d for n in samples for d in inner)]
        terms, q, found = stepping.residues(system, needed, p, alpha), p**alpha, []
        for *low, top in words:
            x = [1] + [0] * len(samples)
            for d in low:
                x = [0, *(sum(map(mul, x, terms[p * n + d])) % q for n in samples)]
            found.append(sum(map(mul, x, terms[top])) % q)
            budget.tick("terms", len(found), len(words))
        return found

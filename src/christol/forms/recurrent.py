"""A form's recurrences, which are derived once and serve every prime: for terms, for schemes, and as a result.

A presentation at a very large prime, with no hypothesis and no lesser term, is an identity over Q. So it is a
presentation at every prime at which it expands, and there it proves that the terms are bounded.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from random import Random

from christol.engine.cartier import Span
from christol.engine.recurrences import scalar, stepping
from christol.engine.recurrences.derivation import most_work
from christol.engine.recurrences.route import Part
from christol.engine.recurrences.rows import Ledger
from christol.engine.recurrences.stepping import UnsuitablePrime
from christol.engine.recurrences.system import direct_sum, number
from christol.engine.scheme import NotIntegral, Scheme, check_word, extra_digits, scheme_of_sum
from christol.errors import ChristolError, InputError, Unsupported
from christol.forms.base import Form, Index, box, shown
from christol.support.integers import WORD_LIMIT, Rational, rational, residue

_GENERIC_PRIME = 2**61 - 1
_SPARE = 12  # terms for the check of a scheme


class Recurrent:
    """An allowance is the work that a derivation may take, in about nanoseconds."""

    def __init__(self, form: Form) -> None:
        self._form = form

    @cached_property
    def _found(self) -> list[Part] | str:
        if self._form.arity > 1:
            return "a recurrence needs a sequence with one index"
        try:
            parts, conditions = self._form.presentation(_GENERIC_PRIME)
        except (InputError, Unsupported) as error:
            return str(error)
        if conditions or any(min(q) < part.origin for part in parts for q, _ in part.factors):
            return "the sequence is not known to be a coefficient of one rational function for all primes"
        return list(map(Part, parts))

    @property
    def parts(self) -> list[Part]:
        if isinstance(self._found, str):
            raise Unsupported(self._found)
        return self._found

    def _at(self, p: int) -> list[Part]:
        if p == 2 or p >= WORD_LIMIT:
            raise UnsuitablePrime("a recurrence is followed mod powers of an odd prime below 2^62")
        if not all(part.extraction.expands_at(p) for part in self.parts):
            raise UnsuitablePrime(f"the constant term of the denominator is divisible by {p:,}")
        return self.parts

    def _extra(self, p: int) -> int:
        return extra_digits((part.extraction for part in self.parts), p)

    def is_derived(self, alpha: int | None = None) -> bool:
        """Whether the schemes mod p^α need no more elimination; with no α, whether single steps need none."""
        if "_found" not in vars(self) or isinstance(self._found, str):
            return False
        return all(part.bases if alpha is None else alpha in part.bases for part in self._found)

    def scheme(self, p: int, alpha: int, allowance: float) -> tuple[Scheme, dict[Index, int]]:
        """The scheme, and for its check some terms beyond all that it was read from."""
        parts, choice = self._at(p), Random(p)
        extra, share = self._extra(p), allowance / len(parts)
        check_word(p, alpha + extra)
        block = max(part.blocks(p, alpha + extra, share) for part in parts)
        spare, columns = [p * block + choice.randrange(p) for _ in range(_SPARE)], []

        def span(i: int, power: int, multiplier: int) -> Span:
            found, terms = parts[i].span(p, power, multiplier, spare, share)
            columns.append(terms)
            return found

        scheme = scheme_of_sum([part.extraction for part in parts], p, alpha, span)
        return scheme, {(n,): sum(terms) // p**extra % p**alpha for n, *terms in zip(spare, *columns)}

    def reach(self, p: int, alpha: int, work: float) -> int:
        """The index up to which some work can derive and follow the recurrences."""
        systems, last = [part.system(work / len(self.parts)) for part in self._at(p)], p
        while last < p**4 and sum(stepping.work(system, 2 * last, p, alpha) for system in systems) < work:
            last *= 2
        return last

    def residues(
        self, indices: Sequence[int], p: int, alpha: int, allowance: float, by_digits: bool = True
    ) -> list[int]:
        parts, extra = self._at(p), self._extra(p)
        q, totals = p ** (alpha + extra), [0] * len(indices)
        for part in parts:
            scale = residue(part.extraction.scale * p**extra, q)
            terms = (part.residues if by_digits else part.followed)(indices, p, alpha + extra, allowance / len(parts))
            totals = [(total + scale * term) % q for total, term in zip(totals, terms)]
        for n, total in zip(indices, totals):
            if total % p**extra:
                raise NotIntegral(f"{shown((n,))} is not {p}-integral, so the sequence has no reduction mod {p}")
        return [total // p**extra for total in totals]

    def exact(self, indices: Sequence[int], allowance: float) -> list[Rational]:
        rising = sorted(set(indices))
        totals = [number(0)] * len(rising)
        for part in self.parts:
            system, scale = part.system(allowance / len(self.parts)), number(part.extraction.scale)
            system.check_size(rising)
            totals = [total + scale * term for total, term in zip(totals, system.terms(system.members, rising)[0])]
        found = dict(zip(rising, map(rational, totals)))
        return [found[n] for n in indices]

    def recurrence(self, first: int) -> scalar.Scalar:
        """One for the terms from `first` on, checked against a direct expansion."""
        systems = [part.own_system() for part in self.parts]
        system = direct_sum(systems, [number(part.extraction.scale) for part in self.parts])
        found = scalar.recurrence(system, first, Ledger(most_work()))
        order, form = len(found.coefficients) - 1, self._form
        begin = found.start - order
        count = form.affordable(found.start + 16) - begin
        terms = form.exact(box(count, 1, begin)) if count > order else []
        for n in range(found.start, begin + len(terms)):
            if sum(int(c(n)) * Fraction(terms[n - j - begin]) for j, c in enumerate(found.coefficients)):
                raise ChristolError(
                    f"the recurrence fails at n = {n}. No result is reported: this is a fault in christol"
                )
        return found


def of(form: Form) -> Recurrent:
    if form.recurrent is None:
        form.recurrent = Recurrent(form)
    return form.recurrent

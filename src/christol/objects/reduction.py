"""A sequence mod m: its terms, its scheme and automaton, and the questions on them."""

from __future__ import annotations

from math import lcm
from typing import Any

import numpy as np
from numpy.typing import NDArray

from christol.automata.algebra import in_order
from christol.automata.dfao import Dfao, Values, check_order
from christol.engine.scheme import Scheme
from christol.errors import InputError, LimitExceeded, Unsupported
from christol.formats import summary
from christol.forms import schemes
from christol.forms.base import Form
from christol.objects.asking import Questions
from christol.objects.automaton import Automaton
from christol.objects.scheme import LinearScheme
from christol.questions.forbidden import Residues
from christol.sources.scope import Scope
from christol.support.about import About
from christol.support.integers import WORD_LIMIT, chinese_remainder, decimal, integer, prime_powers

METHODS = ("linear", "naive", "binned", "high-degree", "ore-lifts", "ore")


class Reduction(Questions):
    """What `sequence.mod(m)` returns. Nothing is computed until it is asked for.

    >>> import christol
    >>> r = christol.sequence("motzkin").mod(169)
    >>> len(r.automaton()), r.forbidden(), r[10**100]
    (2097, [0], ...)
    """

    def __init__(self, form: Form, about: About, modulus: int) -> None:
        self._form, self._modulus = form, modulus
        self._about = about._replace(modulus=modulus, outputs="residues")
        self._powers = prime_powers(modulus)
        self._scheme: LinearScheme | None = None
        self._parts = [Reduction(form, about, p**e) for p, e in self._powers] if len(self._powers) > 1 else []

    @property
    def modulus(self) -> int:
        return self._modulus

    @property
    def _is_prime_power(self) -> bool:
        return len(self._powers) == 1

    def _factors(self) -> list[Questions]:
        return [self] if self._is_prime_power else list(self._parts)

    def _prime_power(self) -> tuple[int, int]:
        if self._modulus == 1:
            raise Unsupported("mod 1 every term is 0, and there is no prime in whose base to read n")
        if not self._is_prime_power:
            factors = " and mod ".join(decimal(part.modulus) for part in self._parts)
            raise Unsupported(
                f"there is in general no automaton mod {decimal(self._modulus)}, which has several prime factors: "
                "mod a power of p the automaton reads base p, and by Cobham's theorem a sequence that is "
                f"automatic in two such bases is eventually periodic. Ask mod {factors} separately"
            )
        return self._powers[0]

    def scheme(self) -> LinearScheme:
        """The minimal linear scheme. It is checked against a direct expansion of the first terms."""
        if self._scheme is None:
            p, alpha = self._prime_power()
            presentation = self._form.presentation(p)
            found = schemes.checked_scheme(self._form, presentation, p, alpha)
            self._scheme = LinearScheme(found, self._about._replace(conditions=presentation.conditions))
        return self._scheme

    def automaton(self, order: str = "lsd", method: str = "linear") -> Automaton:
        """The minimal automaton, reading the least ("lsd") or the most ("msd") significant digit first.

        The methods "naive", "binned", "high-degree", "ore-lifts" and "ore" are those of Rowland and
        Yassawi's paper. They return what the paper gets, and `repaired()` makes that minimal.
        """
        if method not in METHODS:
            raise InputError(f"there is no method {method!r}: the methods are {', '.join(METHODS)}")
        if method == "linear":
            return self.scheme().automaton(order)
        from christol.classical.methods import built_by

        wanted = check_order(order)
        found = built_by(method, self._form, *self._prime_power())
        about = self._about._replace(valid_from=len(found.early), early=found.early, conditions=found.conditions)
        about.warn()
        labels = found.polynomials if wanted == "lsd" else None
        made = Automaton._of(in_order(found.automaton, wanted), about, labels)
        made._steps = found.lifting.steps if found.lifting else None
        return made

    def mod(self, modulus: int) -> Reduction:
        """The same sequence mod a divisor of the modulus."""
        m = integer(modulus, "the modulus", 1)
        if self._modulus % m:
            raise InputError(f"residues mod {decimal(self._modulus)} give none mod {decimal(m)}")
        return self if m == self._modulus else Reduction(self._form, self._about, m)

    def _subject(self) -> About:
        for part in self._factors():
            part._linear()
        return self._about._replace(conditions=self._conditions())

    def _conditions(self) -> tuple[str, ...]:
        """The hypotheses of the schemes that have been built so far."""
        own = self._scheme._about.conditions if self._scheme else ()
        return own + tuple(condition for part in self._parts for condition in part._conditions())

    def _linear(self) -> Scheme:
        return self.scheme()._linear()

    def _dfao(self) -> Dfao:
        return self.scheme()._dfao()

    def _values(self, rows: NDArray[Any]) -> NDArray[Any]:
        self._form.check_defined(rows)
        kind = np.int64 if self._modulus < WORD_LIMIT else object
        if self._modulus == 1 or not len(rows):
            return np.zeros(len(rows), kind)
        if self._is_prime_power:
            return np.asarray(self._prime_power_values(rows), kind)
        if self._modulus**2 < WORD_LIMIT:
            weights = [(m := self._modulus // part.modulus) * pow(m, -1, part.modulus) for part in self._parts]
            return np.asarray(sum(w * part._values(rows) for w, part in zip(weights, self._parts))) % self._modulus
        parts = [(part.modulus, part._values(rows).tolist()) for part in self._parts]
        return np.array(chinese_remainder(parts, len(rows)), kind)

    def _prime_power_values(self, rows: NDArray[Any]) -> Values | list[int]:
        """By the scheme or by a direct expansion, whichever looks cheaper; and if that fails, by the other."""
        p, alpha = self._powers[0]

        def by_scheme() -> Values:
            self.scheme()._about.warn()
            return self.scheme()._values(rows)

        def directly() -> list[int]:
            return self._form.direct(list(map(tuple, rows.tolist())), p, alpha)

        last = tuple(rows.max(axis=0).tolist())
        near = self._scheme is None and self._form.prefers_direct(last, len(rows), p, alpha)
        first, second = (directly, by_scheme) if near else (by_scheme, directly)
        try:
            return first()
        except (LimitExceeded, Unsupported) as error:
            try:
                return second()
            except (LimitExceeded, Unsupported) as other:
                ways = ("a direct expansion", "a scheme")[:: 1 if near else -1]
                raise type(error)(f"by {ways[0]}: {error}; by {ways[1]}: {other}") from None

    def _residues(self, scope: Scope) -> Residues:
        from christol.questions.common import composite

        return super()._residues(scope) if self._is_prime_power else composite.residues(self, scope, self._modulus)

    def _witness(self, value: int, scope: Scope) -> tuple[int, ...] | None:
        if self._is_prime_power:
            return super()._witness(value, scope)
        from christol.questions.common import composite

        return composite.witness(self, value, scope, self._modulus)

    def _period(self) -> tuple[int, int] | None:
        if self._is_prime_power:
            return super()._period()
        begin, length = 0, 1
        for part in self._parts:
            if (found := part._period()) is None:
                return None
            begin, length = max(begin, found[0]), lcm(length, found[1])
        return begin, length

    def _lucas_reason(self, p: int) -> tuple[str | None, str]:
        from christol.results.primes import lucas_reason

        return lucas_reason(self._form, p)

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        about = self._about._replace(conditions=self._conditions())
        return summary.subject(about), summary.facts(about, self._first_terms)

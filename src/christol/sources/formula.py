"""A sequence that is known by a formula: with exact terms, and mod m."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from christol import classical, forms
from christol.automata.algebra import in_order
from christol.automata.dfao import Dfao, Order, Values
from christol.engine.cartier import MAX_LETTERS
from christol.engine.scheme import Scheme
from christol.errors import InputError, Unsupported
from christol.forms import routes, schemes
from christol.forms.base import Form
from christol.forms.rational.recognition import far_terms
from christol.sources.automaton import AutomatonSource
from christol.sources.base import Indexed, Source
from christol.sources.scheme import SchemeSource
from christol.support import budget
from christol.support.about import About
from christol.support.cautions import warn_of_conditions
from christol.support.integers import WORD_LIMIT, chinese_remainder, decimal, integer, prime_powers

# Single terms come from the recurrences until they have cost about as much as the scheme would.
_LETTERS_FOR_A_TERM = 100  # of each digit
_EACH_CALL = 30  # counts as so many digits


class Formula(Indexed):
    def __init__(self, form: Form, about: About) -> None:
        super().__init__(about)
        self.form = form

    def values(self, rows: NDArray[Any]) -> NDArray[Any]:
        self.form.check_defined(rows)
        return np.array(routes.exact(self.form, list(map(tuple, rows.tolist()))) if len(rows) else [], object)

    def mod(self, modulus: int) -> FormulaSource:
        return FormulaSource(self.form, self._about, integer(modulus, "the modulus", 1))


class FormulaSource(Source):
    """Nothing is computed until it is asked for."""

    form: Form

    def __init__(self, form: Form, about: About, modulus: int) -> None:
        super().__init__(about._replace(modulus=modulus, outputs="residues"))
        self.form, self.modulus = form, modulus
        self._powers = prime_powers(modulus)
        self._built: SchemeSource | None = None
        self._asked = 0
        self._parts = [FormulaSource(form, about, p**e) for p, e in self._powers] if len(self._powers) > 1 else []

    @property
    def about(self) -> About:
        if self._built:
            return self._built.about
        return self._about._replace(conditions=tuple(text for part in self._parts for text in part.about.conditions))

    def factors(self) -> list[Source]:
        return [self] if len(self._powers) == 1 else list(self._parts)

    def prime_power(self) -> tuple[int, int]:
        if self.modulus == 1:
            raise Unsupported("mod 1 every term is 0, and there is no prime in whose base to read n")
        if self._parts:
            factors = " and mod ".join(decimal(part.modulus) for part in self._parts)
            raise Unsupported(
                f"there is in general no automaton mod {decimal(self.modulus)}, which has several prime factors: "
                "mod a power of p the automaton reads base p, and by Cobham's theorem a sequence that is "
                f"automatic in two such bases is eventually periodic. Ask mod {factors} separately"
            )
        return self._powers[0]

    def as_scheme(self) -> SchemeSource:
        if self._built is None:
            p, alpha = self.prime_power()
            found, conditions = budget.within_memory(lambda: schemes.checked_scheme(self.form, p, alpha))
            self._built = SchemeSource(found, self._about._replace(conditions=conditions))
        return self._built

    def scheme(self) -> Scheme:
        return self.as_scheme().scheme()

    def automaton(self) -> Dfao:
        return self.as_scheme().automaton()

    def by_method(self, method: str, order: Order) -> AutomatonSource:
        """What one of the paper's methods gets."""
        found = budget.within_memory(lambda: classical.methods.built_by(method, self.form, *self.prime_power()))
        about = self._about._replace(valid_from=len(found.early), early=found.early, conditions=found.conditions)
        warn_of_conditions(about)
        labels = found.polynomials if order == "lsd" else None
        steps = found.lifting.steps if found.lifting else None
        return AutomatonSource(in_order(found.automaton, order), about, labels, steps)

    def mod(self, modulus: int) -> FormulaSource:
        m = integer(modulus, "the modulus", 1)
        if self.modulus % m:
            raise InputError(f"residues mod {decimal(self.modulus)} give none mod {decimal(m)}")
        return self if m == self.modulus else FormulaSource(self.form, self._about, m)

    def values(self, rows: NDArray[Any]) -> NDArray[Any]:
        self.form.check_defined(rows)
        kind = np.int64 if self.modulus < WORD_LIMIT else object
        if self.modulus == 1 or not len(rows):
            return np.zeros(len(rows), kind)
        if not self._parts:
            return np.asarray(self._prime_power_values(rows), kind)
        if self.modulus**2 < WORD_LIMIT:
            weights = [(m := self.modulus // part.modulus) * pow(m, -1, part.modulus) for part in self._parts]
            return np.asarray(sum(w * part.values(rows) for w, part in zip(weights, self._parts))) % self.modulus
        parts = [(part.modulus, part.values(rows).tolist()) for part in self._parts]
        return np.array(chinese_remainder(parts, len(rows)), kind)

    def _prime_power_values(self, rows: NDArray[Any]) -> Values | list[int]:
        """By whichever way looks cheapest; and if that fails, by another."""
        (p, alpha), form = self._powers[0], self.form

        def by_scheme() -> Values | list[int]:
            warn_of_conditions(self.as_scheme().about)
            return self.as_scheme().values(rows)

        def directly() -> Values | list[int]:
            return form.direct(list(map(tuple, rows.tolist())), p, alpha)

        def by_recurrences(allowance: float) -> Values | list[int]:
            return forms.recurrent.of(form).residues(rows[:, 0].tolist(), p, alpha, allowance)

        if self._built:
            return by_scheme()
        if (found := far_terms(form, rows, p, alpha)) is not None:
            return found
        last = tuple(rows.max(axis=0).tolist())
        cost = routes.direct_cost(form, last, len(rows))
        near = form.prefers_direct(last, len(rows), p, alpha)
        self._asked += _EACH_CALL + len(rows) * (1 + last[0].bit_length() // p.bit_length())
        if not near and cost > 0 and p <= MAX_LETTERS:
            is_due = self._asked * _LETTERS_FOR_A_TERM > p
            cost = 0 if is_due else min(cost, routes.expansion_cost(form, p, alpha))
        ways = [("a direct expansion", directly), ("a scheme", by_scheme)]
        return routes.with_recurrences(form, None, by_recurrences, cost, ways if near else ways[::-1])

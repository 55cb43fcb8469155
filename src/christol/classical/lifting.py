"""Section 4: an automaton for each base-p digit f_i of an algebraic series f, and then their product.

ι(f_i), the digits as integers, satisfies a relation Σ b_k(x)·ι(f_i)(x^(p^k)) = 0. If F^(j-1) is algebraic
and is ι(f_i) + p^(j-1)·δ, then that relation at F^(j-1), over p^(j-1), is Σ b_k·δ^(p^k) mod p. This
gives a polynomial for δ mod p. With Δ its lift, F^(j) = F^(j-1) - p^(j-1)·Δ is one digit closer.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache, reduce
from typing import Any

from flint import nmod_poly

from christol.automata.algebra import product
from christol.automata.dfao import Dfao, box_indices
from christol.classical import padic
from christol.classical.christol import automaton_of
from christol.classical.ore import hensel_lift, ore_form, ore_polynomial
from christol.classical.padic import Adic
from christol.classical.relations import Poly, mahler_relation
from christol.errors import LimitExceeded
from christol.forms.algebraic.series import order
from christol.forms.ratio import by_powers, modular

MAX_COMPOSED = 2 * 10**6  # monomials in the box of Q*


class Lifting:
    """`steps` holds each polynomial by its name, and `digits` the automata M_i."""

    def __init__(self, f: Adic, alpha: int) -> None:
        self.f, self.p, self.alpha = f, f.p, alpha
        self.steps: dict[str, Any] = {}
        self.digits: list[Dfao] = []

    @contextmanager
    def _step(self, name: str) -> Iterator[None]:
        try:
            yield
        except LimitExceeded as error:
            raise LimitExceeded(
                f"the method of Ore forms stops at {name}: {error}. The default method has no such step"
            ) from None

    def _digit(self, series: Adic, g: list[Poly] | None = None) -> Adic:
        """Add the automaton of the next digit, which is the series mod p. Returns the lift of its Ore form."""
        name = f"f_{len(self.digits)}"
        with self._step(f"the Ore form of {name}"):
            g = g or ore_form(modular(series.polynomial, self.p), series)
            self.steps[f"Ore form of {name}"] = ore = ore_polynomial(g, self.p)
            self.digits.append(automaton_of(g, series))
        return _lazy_lift(ore, series)

    def _relation(self) -> list[Poly]:
        name = f"the relation among the f_{len(self.digits) - 1}(x^(p^k))"
        with self._step(name):
            b = mahler_relation(self.digits[-1])
        b = b if b[0][order(b[0])] > 0 else [-c for c in b]
        self.steps[name.removeprefix("the ")] = b
        return b

    def _correction(self, F: Adic, b: Sequence[Poly], j: int) -> tuple[Adic, list[Poly]]:
        """Δ^(j) for the last digit, and its Ore form, from F = F^(j-1)."""
        p, M, name = self.p, self.digits[-1], f"Delta_{len(self.digits) - 1}^({j})"

        def delta(n: int, _: int) -> Any:
            exact = M.values(box_indices(n, 1)).tolist()
            gaps = [(c - e) // p ** (j - 1) for c, e in zip(F.residues(n, j) + [0] * n, exact)]
            return padic.series_ring(p)(gaps)

        with self._step(name):
            summands = [F.inflated(p**k).scaled(list(map(int, c.coeffs()))) for k, c in enumerate(b) if c]
            self.steps[f"Q** for {name}"] = Q2 = reduce(Adic.plus, summands).divided(j - 1).polynomial
            self.steps[f"Q* for {name}"] = Q1 = _composed(modular(Q2, p), [nmod_poly(c, p) for c in b], p)
            reduced = Adic(p, None, delta)
            self.steps[f"Ore form of {name}"] = ore = ore_polynomial(g := ore_form(Q1, reduced), p)
        return _lazy_lift(ore, reduced), g

    def by_lifts(self) -> Dfao:
        """Algorithm 3, with every F_i^(j)."""
        p, lifts = self.p, {}
        self._digit(self.f)
        F = self.f
        for i in range(1, self.alpha):
            b = self._relation()
            for j in range(2, self.alpha - i + 2):
                F = lifts[i - 1, j] = F.plus(self._correction(F, b, j)[0].scaled([-(p ** (j - 1))]))
                with self._step(f"F_{i - 1}^({j})"):
                    self.steps[f"F_{i - 1}^({j})"] = F.polynomial
            rest = [lifts[j, i + 1 - j].scaled([-(p**j)]) for j in range(i)]
            F = self._digit(reduce(Adic.plus, rest, self.f).divided(i))
        return self._product()

    def by_corrections(self) -> Dfao:
        """Algorithm 4, in which f_i is the sum of the Δ_(i+1-j)^(j) mod p."""
        p, corrections, ores = self.p, {}, {}
        self._digit(self.f)
        F = self.f
        for i in range(1, self.alpha):
            b = self._relation()
            for j in range(2, self.alpha - i + 2):
                corrections[i - 1, j], ores[i - 1, j] = self._correction(F, b, j)
                F = F.plus(corrections[i - 1, j].scaled([-(p ** (j - 1))]))
            F = reduce(Adic.plus, (corrections[i + 1 - j, j] for j in range(2, i + 2)))
            self._digit(F, ores[0, 2] if i == 1 else None)
        return self._product()

    def _product(self) -> Dfao:
        return reduce(lambda high, low: product(high, low, lambda a, d: self.p * a + d), reversed(self.digits))


def _lazy_lift(ore: Any, F: Adic) -> Adic:
    """Hensel's lift, which is not made while only its reduction mod p is asked for."""
    lift = cache(lambda: hensel_lift(ore, F))
    return Adic(F.p, lambda: lift().polynomial, lambda n, k: (F if k == 1 else lift()).expand(n, k))


def _composed(Q: Any, b: Sequence[Poly], p: int) -> Any:
    """Q(x, Σ b_k·y^(p^k))."""
    inner = ore_polynomial(b, p)
    (h, d), (inner_h, inner_d) = Q.degrees(), inner.degrees()
    if (h + d * inner_h) * d * inner_d > MAX_COMPOSED:
        raise LimitExceeded(f"it needs the factors of a polynomial of degree {int(d * inner_d):,} in y")
    return reduce(lambda total, c: total * inner + c, reversed(by_powers(Q, 1)))

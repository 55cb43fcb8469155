"""Section 2: an automaton for a diagonal of R / Q mod p^α, whose states are polynomials.

With T = Q^(p^α - p^(α-1)), the Cartier operator maps s / Q^(p^(α-1)) to Λ(s·T) / Q^(p^(α-1)).
Algorithm 1 applies that as it stands. Algorithm 2 forms only the monomials of s·T that some Λ keeps.
The variant keeps s / Q^(p^α), and maps s to Λ(s)·T.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from math import comb, prod
from typing import Any, NamedTuple

import numpy as np
from flint import nmod_mpoly_ctx
from numpy.typing import NDArray

from christol.automata.dfao import Dfao, explore
from christol.errors import LimitExceeded
from christol.support import budget

Exponent = tuple[int, ...]
Terms = dict[Exponent, int]
Rows = NDArray[np.int64]  # one for each term: its exponents, then its coefficient; in falling order

_MAX_MONOMIALS = 2 * 10**7  # that T may have
_MAX_LETTERS = 10**5


class Problem(NamedTuple):
    R: Terms
    Q: Terms
    variables: tuple[str, ...]
    blocks: Sequence[Sequence[int]]  # the partition of the variables

    @property
    def degree(self) -> int:
        """L, the highest degree of R or Q in one variable."""
        return max(max(e) for e in (*self.R, *self.Q))


def cartier(s: Terms, p: int, digits: Sequence[int]) -> Terms:
    """Λ_d(s): the monomials whose exponents are ≡ d mod p, with their exponents divided by p.

    >>> cartier({(1, 1): 5, (3, 1): 7, (2, 1): 9}, 2, (1, 1))
    {(0, 0): 5, (1, 0): 7}
    """
    return {tuple(n // p for n in e): c for e, c in s.items() if all(n % p == d for n, d in zip(e, digits))}


def _rows(polynomial: Any) -> Rows:
    columns = (
        (*zip(*polynomial.monoms()), polynomial.coeffs()) if polynomial else [()] * (len(polynomial.degrees()) + 1)
    )
    return np.stack([np.fromiter(map(int, column), np.int64) for column in columns], axis=1)


class Construction:
    def __init__(self, problem: Problem, p: int, alpha: int) -> None:
        self.p, self.alpha, self.blocks = p, alpha, problem.blocks
        self.letters, origin = p ** len(problem.blocks), (0,) * len(problem.variables)
        self.leaders = [next(block[0] for block in self.blocks if i in block) for i in range(len(origin))]
        q, power = p**alpha, p**alpha - p ** (alpha - 1)
        size = prod(power * max(degrees) + 1 for degrees in zip(*problem.Q))
        size = min(size, comb(power + len(problem.Q) - 1, len(problem.Q) - 1))
        if max(size, power) > _MAX_MONOMIALS or self.letters > _MAX_LETTERS:
            raise LimitExceeded(
                f"the paper's method needs Q^{power:,} on {self.letters:,} letters, which is too large: "
                "the default method does without it"
            )
        budget.claim(300 * size, f"Q^{power}")
        self.ring = nmod_mpoly_ctx.get(problem.variables, q, "lex")
        unit = pow(problem.Q[origin], -1, q)
        self.R, self.Q = (
            self.ring.from_dict({e: r for e, c in a.items() if (r := c * unit % q)}) for a in (problem.R, problem.Q)
        )
        self.T = self.times_power(self.ring.constant(1), power)

    def times_power(self, s: Any, power: int) -> Any:
        """s·Q^power. Q is sparse, so one factor at a time is quick, and it can be stopped."""
        for done in range(power if len(self.Q) > 1 else 0):
            budget.tick("powers of Q", done, power)
            s = s * self.Q
        return s

    def polynomial(self, s: Rows) -> Any:
        return self.ring.from_dict({tuple(row[:-1]): row[-1] for row in s.tolist()})

    def differences(self, s: Rows) -> Rows:
        """For each monomial, the r for which Δ_r keeps it: how its exponents differ mod p within each block."""
        return (s[:, :-1] - s[:, self.leaders]) % self.p

    def congruent(self, s: Rows) -> Rows:
        """Δ_0(s), the monomials that some Λ keeps."""
        return s[~self.differences(s).any(axis=1)]

    def bins(self, s: Rows) -> dict[Exponent, Any]:
        """Every Δ_r(s), in one pass."""
        found: dict[Exponent, Terms] = defaultdict(dict)
        for r, (*e, c) in zip(self.differences(s).tolist(), s.tolist()):
            found[tuple(r)][tuple(e)] = c
        return {r: self.ring.from_dict(terms) for r, terms in found.items()}

    def images(self, s: Rows) -> list[Rows]:
        """Λ(s) for every letter."""
        s = self.congruent(s)
        letters = sum(s[:, block[0]] % self.p * self.p**i for i, block in enumerate(reversed(self.blocks)))
        s[:, :-1] //= self.p
        return [s[letters == letter] for letter in range(self.letters)]

    def automaton(self, first: Rows, step: Callable[[Rows], list[Rows]]) -> tuple[Dfao, list[Any]]:
        """A state is the bytes of its rows, whose order Λ keeps. Its output is its constant term."""
        held = 0

        def rows(state: bytes) -> Rows:
            return np.frombuffer(state, np.int64).reshape(-1, first.shape[1])

        def successors(state: bytes) -> list[bytes]:
            nonlocal held
            budget.tick("terms of polynomials", held := held + len(rows(state)))
            budget.claim(24 * held * first.shape[1], "the polynomials of the states")
            return [image.tobytes() for image in step(rows(state))]

        def output(state: bytes) -> int:
            return sum(c for *e, c in rows(state)[-1:].tolist() if not any(e))

        a, states = explore(first.tobytes(), successors, output, self.p, len(self.blocks))
        return a, [self.polynomial(rows(state)) for state in states]

    def _first(self, denominator: int) -> Rows:
        return _rows(self.times_power(self.R, denominator - 1))

    def naive(self) -> tuple[Dfao, list[Any]]:
        """Algorithm 1."""
        first = self._first(self.p ** (self.alpha - 1))
        return self.automaton(first, lambda s: self.images(_rows(self.polynomial(s) * self.T)))

    def binned(self) -> tuple[Dfao, list[Any]]:
        """Algorithm 2."""
        T, zero = self.bins(_rows(self.T)), self.ring.from_dict({})

        def step(s: Rows) -> list[Rows]:
            products = (part * T.get(tuple(-d % self.p for d in r), zero) for r, part in self.bins(s).items())
            return self.images(_rows(sum(products, zero)))

        return self.automaton(self._first(self.p ** (self.alpha - 1)), step)

    def high_degree(self) -> tuple[Dfao, list[Any]]:
        """The variant. A state drops the monomials that no Λ keeps."""

        def step(s: Rows) -> list[Rows]:
            return [self.congruent(_rows(self.polynomial(image) * self.T)) for image in self.images(s)]

        return self.automaton(self.congruent(self._first(self.p**self.alpha)), step)

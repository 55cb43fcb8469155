"""The coefficients of a rational function mod p^α, by powers of x modulo one polynomial.

Let χ be the denominator reversed, which is monic. Past the polynomial part, the terms from n on are
Σ a(n + k) / x^(k + 1) = state / χ, for one state of lower degree than χ. The next state is x·state mod χ.
Nothing is divided but by monic polynomials, so Z/p^α need not be a field.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from flint import nmod_poly

from christol.forms.rational.quotient import Quotient
from christol.support import budget
from christol.support.integers import digits

Modular = Any  # an nmod_poly

_GAP = 16  # indices this close share one expansion
_LONGEST_RUN = 2**16
_ONE_CALL = 2**21  # the degree times the bits of an exponent that FLINT gets between two looks at the clock


def power(base: Modular, exponent: int, modulus: Modular) -> Modular:
    """base^exponent mod a monic polynomial, in steps that a time limit can end."""
    if len(modulus) * exponent.bit_length() <= _ONE_CALL:
        return base.pow_mod(exponent, modulus)
    radix, result = 2 ** (_ONE_CALL // (2 * len(modulus)) + 1), base**0
    for done, digit in enumerate(reversed(digits(exponent, radix))):
        budget.tick("digits of a power", done)
        result = result.pow_mod(radix, modulus) * base.pow_mod(digit, modulus) % modulus
    return result


def _runs(indices: Iterable[int]) -> Iterator[list[int]]:
    run: list[int] = []
    for n in sorted(indices):
        if run and (n - run[-1] > _GAP or n - run[0] >= _LONGEST_RUN):
            yield run
            run = []
        run.append(n)
    if run:
        yield run


class Residues:
    """A quotient that is p-integral, mod p^α below 2^62. The `state` is that of the index `start`."""

    def __init__(self, f: Quotient, p: int, alpha: int) -> None:
        self.p, self.alpha, q = p, alpha, p**alpha
        top, self._bottom = (nmod_poly(g.numer(), q) * pow(int(g.denom()), -1, q) for g in f)
        self.x = nmod_poly([0, 1], q)
        self.degree = d = max(1, self._bottom.degree())
        self.chi = self._bottom.reverse(d)
        self.start = max(0, len(top) - d)
        self._head = self._expansion(top, self.start + d)
        self.state = self._head.right_shift(self.start).mul_low(self._bottom, d).reverse(d - 1)

    def _expansion(self, top: Modular, length: int) -> Modular:
        return top.mul_low(self._bottom.inverse_series_trunc(length), length)

    def advanced(self, state: Modular, steps: int) -> Modular:
        return state * power(self.x, steps, self.chi) % self.chi

    def terms(self, indices: Sequence[int]) -> list[int]:
        """The terms at any indices. Those before 0 are 0."""
        wanted = set(indices)
        found = {n: int(self._head[n]) if n >= 0 else 0 for n in wanted if n < self.start}
        state, at = self.state, self.start
        for run in _runs(wanted - found.keys()):
            budget.tick("terms", len(found), len(wanted))
            state, at = self.advanced(state, run[0] - at), run[0]
            ahead = self._expansion(state.reverse(self.degree - 1), run[-1] - at + 1)
            found.update((n, int(ahead[n - at])) for n in run)
        return [found[n] for n in indices]

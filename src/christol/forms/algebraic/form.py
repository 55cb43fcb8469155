"""The sequence a(n) = [x^(V·n + shift)] f of an algebraic series f."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from math import gcd, log2

from flint import fmpq_poly, nmod_poly

from christol.engine.extraction import shifted
from christol.engine.polyhedra import Vector, dot
from christol.engine.scheme import NotIntegral
from christol.errors import InputError, LimitExceeded, Unsupported
from christol.forms.algebraic import series
from christol.forms.algebraic.element import Algebraic
from christol.forms.algebraic.integrality import is_bounded
from christol.forms.algebraic.residue import NoGenerator, reduced, residue_formula
from christol.forms.algebraic.series import LINE, Grading, Series
from christol.forms.base import Diagonal, Form, Index, Presentation
from christol.forms.ratio import Ratio, by_powers, extraction_of
from christol.forms.rational.quotient import TOO_FAR, Quotient
from christol.forms.rational.residues import Residues
from christol.support import budget
from christol.support.integers import WORD_LIMIT, Rational, rational

MAX_DIRECT = 10**6
_LARGE_PRIME = 40
_MAX_EXACT_BITS = 2**32
_FAR = 2000  # from here on, a few terms are not worth all those before them


class AlgebraicForm(Form):
    twin: Callable[[], Form] | None = None  # the same sequence in a form that suits large primes

    def __init__(
        self,
        f: Algebraic,
        variables: Sequence[str],
        directions: Sequence[Vector],
        shift: Vector | None = None,
    ) -> None:
        self.f, self.variables, self.directions = f, tuple(variables), tuple(directions)
        self.shift = shift or (0,) * len(variables)
        self.arity, self.is_rational = len(directions), bool(f.ratio) and len(variables) == 1
        self._presentations: dict[int, Presentation] = {}
        grading = Grading.reaching(len(variables))
        if f.ratio and not f.ratio.bottom[(0,) * len(f.space.gens)]:
            raise InputError("this is not a power series: its denominator vanishes at the origin")
        if not f.ratio:
            f.terms(grading, min(grading.base, 16) * grading.step)
        constant, *middle, leading = by_powers(f.polynomial, f.space.y)
        if not any(middle) and not any(self.shift) and _is_partition(directions):
            self.diagonal = Diagonal(Ratio(-constant, leading), self.variables, self.directions, f.degree)

    @property
    def is_plain(self) -> bool:
        """Whether the terms are simply the coefficients of a series in one variable."""
        return self.directions == ((1,),) and self.shift == (0,)

    def _points(self, indices: Sequence[Index]) -> list[Vector]:
        if self.is_plain:
            return list(indices)
        rows = list(zip(zip(*self.directions), self.shift))
        return [tuple(dot(row, index) + shift for row, shift in rows) for index in indices]

    def cost(self, index: Index) -> int:
        degree = max(0, sum(self._points([index])[0]))
        count = len(self.variables)
        if self.f.ratio and count == 1:
            return 200 * degree.bit_length() * int(self.f.polynomial.total_degree())
        return (degree + 1) ** count * 1000 * self.f.degree

    def prefers_direct(self, index: Index, count: int, p: int, alpha: int) -> bool:
        if not self.is_plain:
            return super().prefers_direct(index, count, p, alpha)
        if self.f.ratio and count * index[0].bit_length() < p:
            return True
        return index[0] <= min(MAX_DIRECT, max(64, (p * alpha) ** 2 // 10))

    def _expansion(self, grading: Grading, n: int) -> Series:
        if grading.variables > 1 or n <= 32 or self.f.is_zero:
            return self.f.below(grading, n)
        sample = self._expansion(LINE, min(n // 2, 64)) if n > 1000 else fmpq_poly()
        growth = (sample.numer().height_bits() + log2(int(sample.denom()))) / 64
        if n > 4 * MAX_DIRECT or n * n * growth > _MAX_EXACT_BITS:
            raise LimitExceeded(TOO_FAR)
        budget.claim(8 * n * (n * growth / 8 + 32), f"{n:,} exact terms")
        start, v, equation = self.f.branch
        return start + series.lifted(equation, fmpq_poly(), n).left_shift(v)

    def exact(self, indices: Sequence[Index]) -> list[Rational]:
        points = self._points(indices)
        degree = max([0, *map(sum, points)])
        if len(self.variables) == 1 and degree > max(_FAR, 100 * len(points)):
            if self.f.ratio:
                return [rational(self.quotient.coefficient(x)) for (x,) in points]
            if self.summation:
                with suppress(LimitExceeded):
                    return self.summation(indices)
        grading = Grading.reaching(len(self.variables), degree)
        found = self._expansion(grading, (degree + 1) * grading.step)
        return [rational(found[grading.encode(x)]) if min(x) >= 0 else 0 for x in points]

    @cached_property
    def quotient(self) -> Quotient:
        """The series, where it is a rational function in one variable."""
        constant, bottom = LINE.equation(self.f.polynomial)
        return Quotient.of(-constant, bottom)

    def direct(self, indices: Sequence[Index], p: int, alpha: int) -> list[int]:
        q = p**alpha
        if len(self.variables) > 1 or q >= WORD_LIMIT or self.f.is_zero:
            return super().direct(indices, p, alpha)
        powers = [x for (x,) in self._points(indices)]
        if max(powers) <= 64:
            return super().direct(indices, p, alpha)
        if self.f.ratio:
            if self.quotient.is_integral(p):
                return Residues(self.quotient, p, alpha).terms(powers)
            self.presentation(p)  # which refuses a denominator that is 0 mod p at the origin
        start, v, equation = self.f.branch
        equation = [c / equation[1][0] for c in equation]
        if any(gcd(int(c.denom()), p) > 1 for c in (start, *equation)):
            return super().direct(indices, p, alpha)
        if max(powers) > MAX_DIRECT:
            raise LimitExceeded(f"mod {q:,} the series is expanded directly, which is done up to n = {MAX_DIRECT:,}")
        z = series.lifted([reduced(c, q) for c in equation], nmod_poly([], q), max(powers) + 1)
        found = reduced(start, q) + z.left_shift(v)
        return [int(found[n]) if n >= 0 else 0 for n in powers]

    def presentation(self, p: int) -> Presentation:
        if self.twin and p > _LARGE_PRIME:
            return self.twin().presentation(p)
        if p not in self._presentations:
            self._presentations = {p: self._rational(self.f.ratio, p) if self.f.ratio else self._irrational(p)}
        return self._presentations[p]

    def _rational(self, ratio: Ratio, p: int) -> Presentation:
        part = extraction_of(ratio, self.directions, len(self.variables))
        if not part.expands_at(p):
            self.find_non_integral(p)
            cause = f"in lowest terms, the constant term of the denominator is divisible by {p}"
            if self.is_plain:
                raise NotIntegral(f"{cause}, so by Fatou's lemma some term is not {p}-integral")
            raise Unsupported(f"{cause}, so the series has no expansion mod {p}")
        return Presentation([replace(part, numerator=shifted(part.numerator, self.shift))])

    def _irrational(self, p: int) -> Presentation:
        if p >= WORD_LIMIT:
            raise LimitExceeded("the limit is a modulus below 2^62")
        try:
            part, proved = residue_formula(self.f, p, self.directions, self.shift)
        except NoGenerator as error:
            self.find_non_integral(p)
            raise Unsupported(f"the series may not be {p}-integral: {error}") from None
        if proved or is_bounded(self.f, p):
            return Presentation([part])
        self.find_non_integral(p)
        subject = "all terms are" if self.is_plain else "the generating function is a power series whose terms are all"
        return Presentation([part], (f"{subject} {p}-integral",))


def _is_partition(directions: Sequence[Vector]) -> bool:
    """Whether each variable counts exactly one index, and each index some variable."""
    return all(map(any, directions)) and all(min(row) >= 0 and sum(row) == 1 for row in zip(*directions))

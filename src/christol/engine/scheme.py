"""The minimal linear scheme, a(n) = u · M[n₀] · M[n₁] ··· v, and the searches on it.

A scheme is first reduced to the module that u reaches, then to the quotient that v tells apart.
In what is left, two vectors are equal exactly when their sequences are. So a breadth-first search
from u gives the minimal automaton.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from christol.automata.dfao import Dfao, Order, Values
from christol.engine.cartier import Residues, Span, reach
from christol.engine.extraction import Extraction
from christol.errors import InputError, LimitExceeded
from christol.support import budget, native
from christol.support.integers import WORD_LIMIT, from_digits, residue, valuation, word

_SHORT_SEARCH = 2**18  # states


class NotIntegral(InputError):
    """It is proved that some term has p in its denominator."""


@dataclass(frozen=True, eq=False)
class Scheme:
    """Coordinate j of a state lies in Z/p^(exponents[j]), and so does column j of each matrix."""

    p: int
    alpha: int
    arity: int
    exponents: tuple[int, ...]
    initial: Residues
    matrices: Residues  # [letter, from, to]
    final: Residues

    def __post_init__(self) -> None:
        for array in (self.initial, self.matrices, self.final):
            array.flags.writeable = False

    @property
    def native(self) -> tuple[tuple[int, int], Sequence[int], Residues, Residues, Residues]:
        return (self.p, self.alpha), self.exponents, self.initial, self.matrices, self.final

    def value(self, indices: Sequence[int]) -> int:
        return native.value_of_word(self.native, np.array(word(indices, self.p), np.int64), budget.native())

    def values(self, indices: Residues) -> Values:
        return native.scheme_values(self.native, indices, budget.native())

    def transposed(self) -> Scheme:
        """The scheme of the reversed words. Its states are the column vectors M[d] ··· v."""
        orders = _powers(self.p, self.exponents)
        scales = np.uint64(self.p**self.alpha) // orders
        matrices = _rescaled(self.matrices, orders[:, None], orders[None, :]).transpose(0, 2, 1) % orders
        parts = (self.final // scales, np.ascontiguousarray(matrices), self.initial * scales)
        return Scheme(self.p, self.alpha, self.arity, self.exponents, *parts)

    def automaton(self, order: Order = "lsd") -> Dfao:
        scheme = self if order == "lsd" else self.transposed()
        return Dfao(self.p, *native.search(scheme.native, False, budget.native()), self.arity, order)

    def classes(self) -> Dfao:
        """An automaton whose output at n is a(n) times some unit. It is far smaller."""
        return Dfao(self.p, *native.search(self.native, True, budget.native()), self.arity)

    def least_witness(self, value: int) -> int | None:
        """The least n with a(n) ≡ value, for one index. The search stops as soon as it is known."""
        found = native.least_witness(self.native, value, budget.native())
        return None if found is None else from_digits(found, self.p)


def _powers(p: int, exponents: Sequence[int]) -> Residues:
    return np.array([p**e for e in exponents], np.uint64)


def _rescaled(entries: Residues, times: Residues, over: Residues) -> Residues:
    """entries · times / over, for powers of p and a quotient known to be whole."""
    return entries // np.maximum(over // times, 1) * np.maximum(times // over, 1)


def _vector(values: Sequence[int]) -> Residues:
    return np.array(values, np.uint64)


def spanned(p: int, alpha: int, start: Sequence[int], matrices: Residues, form: Sequence[int]) -> Span:
    """The module that a vector reaches under any matrices."""
    matrices = np.ascontiguousarray(matrices)
    return Span(*native.span_of_matrices((p, alpha), _vector(start), matrices, _vector(form), budget.native()))


def _direct_sum(spans: Sequence[Span], p: int, alpha: int) -> Span:
    if len(spans) == 1:
        return spans[0]
    ends = np.cumsum([0] + [len(span.start) for span in spans]).tolist()
    budget.claim(8 * len(spans[0].matrices) * ends[-1] ** 2, "the sum of the schemes")
    matrices = np.zeros((len(spans[0].matrices), ends[-1], ends[-1]), np.uint64)
    for span, first, end in zip(spans, ends, ends[1:]):
        matrices[:, first:end, first:end] = span.matrices
    return spanned(p, alpha, [c for s in spans for c in s.start], matrices, [c for s in spans for c in s.values])


def _observed(reached: Span, p: int, alpha: int, extra: int, arity: int) -> Scheme:
    """The quotient that the outputs tell apart, with the outputs divided by p^extra."""
    if any(value % p**extra for value in reached.values):
        raise NotIntegral(f"some term has {p} in its denominator")
    working = alpha + extra
    dual = spanned(p, working, reached.values, reached.matrices.transpose(0, 2, 1), reached.start)
    # A state x has the coordinates x·c_j / p^(v_j), for the basis vectors c_j of the dual module.
    exponents = tuple(working - v for v in dual.valuations)
    levels, orders = _powers(p, dual.valuations), _powers(p, exponents)
    entries = dual.matrices.transpose(0, 2, 1) % orders[:, None]
    matrices = np.ascontiguousarray(_rescaled(entries, levels[:, None], levels[None, :]))
    final = _vector(dual.start) % orders * (levels // np.uint64(p**extra))
    return Scheme(p, alpha, arity, exponents, _vector(dual.values) // levels, matrices, final)


def minimal(p: int, alpha: int, arity: int, initial: Sequence[int], matrices: Residues, final: Sequence[int]) -> Scheme:
    """The minimal scheme of the sequence that any matrices mod p^α give."""
    return _observed(spanned(p, alpha, initial, matrices, final), p, alpha, 0, arity)


def lowered(s: Scheme, alpha: int) -> Scheme:
    """The minimal scheme of the same sequence mod a lower power."""
    initial, matrices, final = (part % np.uint64(s.p**alpha) for part in (s.initial, s.matrices, s.final))
    return minimal(s.p, alpha, s.arity, initial.tolist(), matrices, final.tolist())


def least_witness(s: Scheme, value: int) -> int | None:
    """Where the search is long, first try whether a lower power already forbids the residue."""
    if value and s.alpha > 1:
        if quick := budget.attempt(lambda: [s.least_witness(value)], _SHORT_SEARCH):
            return quick[0]
        if any(lowered(s, e).least_witness(value % s.p**e) is None for e in range(1, s.alpha)):
            return None
    return s.least_witness(value)


def difference(a: Scheme, b: Scheme) -> Scheme:
    """The minimal scheme of a(n) - b(n). It has rank 0 exactly when the sequences agree."""
    q = a.p**a.alpha
    spans = [
        Span([], s.initial.tolist(), s.matrices, [sign * c % q for c in s.final.tolist()])
        for s, sign in ((a, 1), (b, -1))
    ]
    return _observed(_direct_sum(spans, a.p, a.alpha), a.p, a.alpha, 0, a.arity)


def extra_digits(parts: Iterable[Extraction], p: int) -> int:
    """The power of p that clears the denominators of the scales."""
    return max(valuation(part.scale.denominator, p) for part in parts)


def check_word(p: int, power: int) -> None:
    if power > 62 or p**power >= WORD_LIMIT:
        raise LimitExceeded(f"this needs arithmetic mod {p}^{power}, and the limit is a modulus below 2^62")


def scheme_of_sum(parts: Sequence[Extraction], p: int, alpha: int, span_of: Callable[[int, int, int], Span]) -> Scheme:
    """The minimal scheme mod p^α of a sum, from `span_of(i, power of p, multiplier for the scale)` of each part."""
    extra = extra_digits(parts, p)
    working = alpha + extra
    check_word(p, working)
    spans = [span_of(i, working, residue(part.scale * p**extra, p**working)) for i, part in enumerate(parts)]
    return _observed(_direct_sum(spans, p, working), p, alpha, extra, len(parts[0].directions))


def scheme_of(parts: Sequence[Extraction], p: int, alpha: int, by_table: bool | None = None) -> Scheme:
    """The minimal scheme mod p^α of a sum of extractions, by expanding their series."""
    return scheme_of_sum(parts, p, alpha, lambda i, power, multiplier: reach(parts[i], p, power, multiplier, by_table))

"""Sequences mod p^α that have a scheme are closed under sums, products, affine indices and partial sums.

With a(n) = u·M[n₀]·M[n₁]···v, a sum takes the matrices side by side, and a product their Kronecker products. Each
result is made minimal, so the cost of every step is in proportion to the number of letters. One is free:
a(p·n + d) has the matrices of a, with u·M[d] for u, and so has a sum of such sequences.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from christol.automata.carries import Affine, adder
from christol.automata.dfao import Dfao
from christol.automata.reindexing import digit_of_letters
from christol.engine.cartier import Residues
from christol.engine.scheme import Scheme, minimal
from christol.errors import LimitExceeded
from christol.support import budget, native
from christol.support.integers import prime_powers

MAX_RANK = 3000  # before it is made minimal
_FACTORED = 2**40


def times(s: Scheme, left: Residues, right: Residues) -> Residues:
    """The product mod p^α of two matrices, or of two stacks of them in pairs."""
    x, y = (np.ascontiguousarray(m if m.ndim == 3 else m[None]) for m in (left, right))
    found = native.matrix_products((s.p, s.alpha), x, y, budget.native())
    return found if left.ndim == 3 else found[0]


def _room(letters: int, rank: int) -> Residues:
    if rank > MAX_RANK:
        raise LimitExceeded(f"a scheme on the way has rank {rank:,}, and the limit is {MAX_RANK:,}")
    budget.claim(32 * letters * rank**2, "a scheme on the way")
    return np.zeros((letters, rank, rank), np.uint64)


def _like(s: Scheme, initial: Residues, matrices: Residues, final: Residues, arity: int = 0) -> Scheme:
    return minimal(s.p, s.alpha, arity or s.arity, initial.ravel().tolist(), matrices, final.ravel().tolist())


def _restarted(s: Scheme, initial: Residues) -> Scheme:
    orders = np.array([s.p**e for e in s.exponents], np.uint64)
    return replace(s, initial=initial % orders) if (initial % orders).any() else number(s.p, s.alpha, s.arity, 0)


def number(p: int, alpha: int, arity: int, value: int) -> Scheme:
    return minimal(p, alpha, arity, [1], _room(p**arity, 1) + np.uint64(1), [value % p**alpha])


def index(p: int, alpha: int, arity: int, axis: int) -> Scheme:
    """One of the indices. The state is its value so far, and the power of p that the next digit counts."""
    matrices = _room(p**arity, 2)
    matrices[:, 0, 0], matrices[:, 1, 0], matrices[:, 1, 1] = 1, digit_of_letters(p, arity, axis), p % p**alpha
    return minimal(p, alpha, arity, [0, 1], matrices, [1, 0])


def geometric(p: int, alpha: int, arity: int, axis: int, ratio: int) -> Scheme:
    """A number to the power of an index. Digit j counts powers of ratio^(p^j), which is the same from j = α on."""
    q, matrices = p**alpha, _room(p**arity, alpha + 1)
    for j in range(alpha + 1):
        step = pow(ratio, p**j, q)
        powers = np.array([pow(step, d, q) for d in range(p)], np.uint64)
        matrices[:, j, min(j + 1, alpha)] = powers[digit_of_letters(p, arity, axis)]
    return minimal(p, alpha, arity, [1] + [0] * alpha, matrices, [1] * (alpha + 1))


def of_automaton(a: Dfao, alpha: int) -> Scheme:
    """For an automaton that reads the low digits first, in a prime base."""
    matrices = _room(a.letters, len(a))
    matrices[np.arange(a.letters), np.arange(len(a))[:, None], a.transitions] = 1
    return minimal(a.base, alpha, a.arity, [1] + [0] * (len(a) - 1), matrices, (a.outputs % a.base**alpha).tolist())


def combination(parts: Sequence[tuple[int, Scheme]]) -> Scheme:
    """The sum of schemes, each times its number."""
    s = parts[0][1]
    if all(part.matrices is s.matrices and part.final is s.final for _, part in parts):
        weights = np.array([[weight % s.p**s.alpha for weight, _ in parts]], np.uint64)
        return _restarted(s, times(s, weights, np.array([part.initial for _, part in parts]))[0])
    ends = np.cumsum([0] + [len(part.exponents) for _, part in parts]).tolist()
    matrices = _room(len(s.matrices), ends[-1])
    for (_, part), first, end in zip(parts, ends, ends[1:]):
        matrices[:, first:end, first:end] = part.matrices
    final = [weight * c % s.p**s.alpha for weight, part in parts for c in part.final.tolist()]
    return _like(s, np.concatenate([part.initial for _, part in parts]), matrices, np.array(final, np.uint64))


def product(a: Scheme, b: Scheme) -> Scheme:
    letters, r, s = len(a.matrices), len(a.exponents), len(b.exponents)
    matrices = _room(letters, r * s)
    pairs = times(a, a.matrices.reshape(letters, r * r, 1), b.matrices.reshape(letters, 1, s * s))
    matrices.reshape(letters, r, s, r, s)[:] = pairs.reshape(letters, r, r, s, s).transpose(0, 1, 3, 2, 4)
    initial, final = (times(a, x[:, None], y[None]) for x, y in ((a.initial, b.initial), (a.final, b.final)))
    return _like(a, initial, matrices, final)


def _with_carries(s: Scheme, forms: Sequence[Affine]) -> Scheme:
    """A block of the state for each carry."""
    r = len(s.exponents)
    machine = adder(forms, s.p, MAX_RANK // max(r, 1))
    count, letters = machine.transitions.shape
    matrices, start = _room(letters, count * r), s.initial[None]
    blocks = matrices.reshape(letters, count, r, count, r)
    for carry, (targets, written) in enumerate(zip(machine.transitions, machine.written)):
        blocks[np.arange(letters), carry, :, targets] = s.matrices[written]
    for letter in machine.first:
        start = times(s, start, s.matrices[letter])
    initial, final = np.zeros((2, count, r), np.uint64)
    initial[0] = start
    for carry in sorted(range(count), key=lambda carry: sum(machine.carries[carry])):
        if not any(machine.carries[carry]):
            final[carry] = s.final
        elif min(machine.carries[carry]) >= 0:
            rest = final[machine.transitions[carry, 0]]
            final[carry] = times(s, s.matrices[machine.written[carry, 0]], rest[:, None])[:, 0]
    return _like(s, initial, matrices, final, len(forms[0].weights))


def composed(s: Scheme, forms: Sequence[Affine]) -> Scheme:
    """The sequence at one affine form for each of its indices, and 0 where a form is negative.

    A step such as 30 is taken as 2, 3 and 5 in turn, which have fewer carries.
    """
    if len(forms) == len(forms[0].weights) == 1 and 0 < forms[0].weights[0] < _FACTORED:
        (step,), shift = forms[0]
        for prime in (prime for prime, count in prime_powers(step) for _ in range(count)):
            shift, low = divmod(shift, prime)
            if prime == s.p:
                s = _restarted(s, times(s, s.initial[None], s.matrices[low])[0])
            else:
                s = _with_carries(s, [Affine((prime,), low)])
        return _with_carries(s, [Affine((1,), shift)]) if shift else s
    return _with_carries(s, forms)


def partial_sums(s: Scheme) -> Scheme:
    """m ↦ the sum over k < m, for one index.

    After some digits of m, the state is the sum of the states of all k with as many digits, and that of the k below m.
    """
    r, q = len(s.exponents), np.uint64(s.p**s.alpha)
    running, matrices = s.matrices.copy(), _room(s.p, 2 * r)
    for reach in (2**i for i in range(s.p.bit_length())):
        running[reach:] = (running[reach:] + running[:-reach]) % q
    matrices[:, :r, :r], matrices[1:, :r, r:], matrices[:, r:, r:] = running[-1], running[:-1], s.matrices
    nothing = np.zeros(r, np.uint64)
    return _like(s, np.r_[s.initial, nothing], matrices, np.r_[nothing, s.final])

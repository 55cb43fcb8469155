"""The terms of a system's members mod p^α.

The masters are p-integral, so a step mod p^k gives them mod p^(k - v), where p^v divides lead(n) exactly. Those v
are added up beforehand, and that many more digits are carried. Between such n, one word is enough.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from math import log2, sqrt

import numpy as np
from flint import fmpz_poly, nmod_poly

from christol.engine.cartier import Residues
from christol.engine.recurrences.rows import Polynomial, common_multiple
from christol.engine.recurrences.system import Member, Number, System
from christol.engine.scheme import check_word
from christol.errors import LimitExceeded, Unsupported
from christol.support import budget, native
from christol.support.integers import WORD_LIMIT, valuation

MAX_WORK = 3 * 10**11  # about nanoseconds
_MAX_LIMBS = 512
_STRETCH = 2**15  # steps that one thread takes at a time


class UnsuitablePrime(Unsupported):
    """The recurrences degenerate mod this prime. Another route may serve."""


def _limbs(numbers: Sequence[int], count: int) -> Residues:
    return np.frombuffer(b"".join(x.to_bytes(8 * count, "little") for x in numbers), "<u8").reshape(-1, count)


def _coefficients(polynomials: Sequence[Polynomial], q: int, limbs: int) -> Residues:
    length = max(c.length() for c in polynomials)
    entries = [int(c[i]) % q for c in polynomials for i in range(length)]
    return _limbs(entries, limbs).reshape(len(polynomials), length, limbs)


def _quotient(top: int, bottom: int, p: int, q: int) -> int:
    """top / bottom mod q, where the top is known mod q times the power of p in the bottom."""
    power = p ** valuation(bottom, p)
    if top % power:
        raise UnsuitablePrime(f"mod {p:,} the first terms do not determine the sequences of the scheme")
    return top // power * pow(bottom // power, -1, q) % q


def _reduced(value: Number, p: int, q: int) -> int:
    return _quotient(int(value.p), int(value.q), p, q)


def _roots(polynomial: Polynomial, p: int) -> list[int]:
    reduced = nmod_poly(polynomial, p)
    assert reduced, "the system does not suit the prime"
    return sorted(int(root) for root, _ in reduced.roots()) if reduced.degree() > 0 else []


def work(system: System, last: int, p: int, alpha: int) -> float:
    """Roughly the nanoseconds that it takes to reach an index, by single steps or by giant ones."""
    if not system.state:
        return 0
    if last >= WORD_LIMIT:
        return float("inf")
    degree, entries = max(1, system.degree), len(system.state) ** 2 + 1
    limbs = 1 + (alpha + system.lead.degree() * (last + p // 2) // p) * log2(p) // 64
    values = max(sqrt(last * degree), last * degree * 4 / p)
    giant = 100 * values * limbs * (1 + limbs / 4) if 4 * last * degree < p * p else float("inf")
    return entries * min(last * (limbs + degree) * limbs, giant) if limbs < _MAX_LIMBS else float("inf")


def _masters(system: System, indices: Sequence[int], p: int, digits: int) -> list[list[int]]:
    """The masters mod p^digits at rising indices, from the start on."""
    start, rank = system.start, len(system.state)
    if not rank or not indices:
        return [[] for _ in indices]
    if work(system, indices[-1], p, digits) > MAX_WORK:
        raise LimitExceeded(f"the recurrence would have to be followed mod {p:,} up to n = {indices[-1]:,}")
    singular = (n for r in _roots(system.lead, p) for n in range(start + 1 + (r - start - 1) % p, indices[-1] + 1, p))
    q, wide = p**digits, p ** (digits + sum(valuation(int(system.lead(n)), p) for n in singular))
    if (limbs := (wide.bit_length() + 1) // 64 + 1) > _MAX_LIMBS:
        raise LimitExceeded(f"the recurrence would need numbers of more than {64 * _MAX_LIMBS:,} bits")
    budget.claim(len(indices) * (rank + 1) * (100 + 24 * limbs), f"{len(indices):,} terms")
    from_start = fmpz_poly([start, 1])
    data = native.long_products(
        p,
        _limbs([wide], limbs)[0],
        _coefficients([c(from_start) for row in [*system.steps, [system.lead]] for c in row], wide, limbs),
        _limbs([_reduced(x, p, wide) for x in system.state], limbs),
        np.array(indices, np.uint64) - np.uint64(start),
        budget.native(),
    ).tobytes()
    numbers = [int.from_bytes(data[at : at + 8 * limbs], "little") for at in range(0, len(data), 8 * limbs)]
    found, power = [], 1
    for at in range(0, len(numbers), rank + 1):
        *tops, leads = numbers[at : at + rank + 1]
        power *= p ** valuation(leads // power, p)
        inverse = pow(leads // power, -1, q)
        assert not any(top % power for top in tops), "a master is not integral"
        found.append([top // power * inverse % q for top in tops])
        if len(found) % 4096 == 0:
            budget.tick("terms", len(found), len(indices))
    return found


def _digits_lost(members: Sequence[Member], indices: Sequence[int], p: int) -> int:
    return max((valuation(int(member.bottom(n)), p) for member in members for n in indices), default=0)


def _term(member: Member, n: int, masters: Sequence[int] | None, p: int, q: int) -> int:
    if masters is None:
        return _reduced(member.early[n], p, q)
    return _quotient(sum(int(c(n)) * x for c, x in zip(member.top, masters)), int(member.bottom(n)), p, q)


def residues(system: System, indices: Sequence[int], p: int, alpha: int) -> dict[int, list[int]]:
    """The members at each index."""
    late = sorted({n for n in indices if n >= system.start})
    masters = dict(zip(late, _masters(system, late, p, alpha + _digits_lost(system.members, late, p))))
    found = {}
    for n in set(indices):
        found[n] = [_term(member, n, masters.get(n), p, p**alpha) for member in system.members]
        if len(found) % 4096 == 0:
            budget.tick("terms", len(found), len(indices))
    return found


def table(
    system: System, blocks: Sequence[int], spare: Sequence[int], p: int, alpha: int
) -> tuple[Residues, list[int]]:
    """Member j at p·blocks[i] + d, as [d, j, i + 1], with 0 in column 0. And the first member at some spare indices."""
    members, rank, start = system.members, len(system.state), system.start
    bottom = common_multiple(member.bottom for member in members)
    extra = valuation(int(bottom.content()), p)
    check_word(p, alpha + extra)
    unit = bottom // p**extra
    alone = _roots(unit, p)
    cuts = {*alone, *(d + 1 for d in alone), *_roots(system.lead, p), *range(0, p, _STRETCH), p}
    singles, stretches = [], []
    for column, block in enumerate(blocks, 1):
        first = min(p, max(0, start - p * block))
        singles += [(p * block + d, column) for d in {*range(first), *alone}]
        ends = sorted({first, *(d for d in cuts if d > first)})
        stretches += [(block, d, end - d, column) for d, end in pairwise(ends) if d not in alone]
    firsts = [p * block + d for block, d, _, _ in stretches]
    late = [n for n in (*spare, *(n for n, _ in singles)) if n >= start]
    stops = sorted({*firsts, *late})
    masters = dict(zip(stops, _masters(system, stops, p, alpha + max(extra, _digits_lost(members, late, p)))))
    q, tops = p ** (alpha + extra), [[c * (bottom // member.bottom) for c in member.top] for member in members]
    found = native.fill_table(
        (p, alpha + extra),
        _coefficients([c for row in [*system.steps, [system.lead], *tops, [unit]] for c in row], q, 1),
        stretches,
        np.array([[x % q for x in masters[n]] for n in firsts], np.uint64).reshape(len(firsts), rank),
        len(members),
        len(blocks) + 1,
        budget.native(),
    )
    if extra:
        if (found % np.uint64(p**extra)).any():
            raise UnsuitablePrime(f"mod {p:,} the first terms do not determine the sequences of the scheme")
        found //= np.uint64(p**extra)
    for n, column in singles:
        found[n % p, :, column] = [_term(member, n, masters.get(n), p, p**alpha) for member in members]
    return found, [_term(members[0], n, masters.get(n), p, p**alpha) for n in spare]

"""Automata for sets of indices, and for sequences with their indices changed. All read lsd first."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from christol.automata.algebra import minimised, product
from christol.automata.dfao import OUTSIDE, Dfao, Table, explore
from christol.support.integers import digits, word


def digit_of_letters(base: int, arity: int, axis: int) -> Table:
    """For each letter, the digit of one index."""
    return (np.arange(base**arity) // base ** (arity - 1 - axis) % base).astype(np.int32)


def on_axis(a: Dfao, arity: int, axis: int) -> Dfao:
    """An automaton of one index, reading one of several."""
    table = np.ascontiguousarray(a.transitions[:, digit_of_letters(a.base, arity, axis)])
    return replace(a, transitions=table, arity=arity)


def comparison(bound: int, base: int) -> Dfao:
    """The sign of n - bound. A state is the number of digits read, and the sign so far."""
    top = digits(bound, base)
    places = np.arange(len(top) + 1)[:, None, None]
    signs = np.array([0, 1, 2])[None, :, None]  # equal, greater, less
    step = np.sign(np.arange(base) - np.array([*top, 0])[:, None, None]) % 3
    table = 3 * np.minimum(places + 1, len(top)) + np.where(step == 0, signs, step)
    outputs = np.r_[np.full(3 * len(top), -1), 0, 1, -1]
    return Dfao(base, table.reshape(-1, base).astype(np.int32), outputs.astype(np.int64))


def triangle(base: int) -> Dfao:
    """1 where k ≤ n, for two indices (n, k)."""
    n, k = digit_of_letters(base, 2, 0), digit_of_letters(base, 2, 1)
    return Dfao(base, np.array([k > n, k >= n], np.int32), np.array([1, 0], np.int64), 2)


def within(a: Dfao, acceptor: Dfao) -> Dfao:
    """The same outputs where the acceptor gives a positive value, and OUTSIDE elsewhere."""
    return product(a, acceptor, lambda value, inside: np.where(inside > 0, value, OUTSIDE))


def from_index(a: Dfao, start: int) -> Dfao:
    """OUTSIDE wherever an index is below `start`."""
    for axis in range(a.arity if start else 0):
        a = within(a, on_axis(comparison(start - 1, a.base), a.arity, axis))
    return a


def only_digits(allowed: Collection[int], base: int) -> Dfao:
    """1 where every digit of n is allowed. Zeros of the padding do not count."""
    clean, after_zero, spoilt = range(3)
    rows = [[clean if d in allowed else spoilt for d in range(base)], [spoilt] * base, [spoilt] * base]
    if 0 not in allowed:
        rows[clean][0] = rows[after_zero][0] = after_zero
    return Dfao(base, np.array(rows, np.int32), np.array([1, 1, 0], np.int64))


def patched(a: Dfao, changes: Mapping[tuple[int, ...], int]) -> Dfao:
    """The automaton with its values at finitely many indices changed."""
    if not changes:
        return a
    words = {tuple(word(index, a.base)): value for index, value in changes.items()}

    def after(ends: frozenset[tuple[tuple[int, ...], int]], letter: int) -> frozenset[tuple[tuple[int, ...], int]]:
        return frozenset((rest[1:], value) for rest, value in ends if (rest or (0,))[0] == letter)

    marks, _ = explore(
        frozenset(words.items()),
        lambda ends: (after(ends, letter) for letter in range(a.letters)),
        lambda ends: next((value for rest, value in ends if not rest), OUTSIDE),
        a.base,
        a.arity,
    )
    return minimised(product(a, marks, lambda old, new: np.where(new == OUTSIDE, old, new)))

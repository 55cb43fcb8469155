"""Indices as users give and get them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from christol.errors import InputError
from christol.support import budget
from christol.support.integers import integer

Index = int | tuple[int, ...]


def given_index(index: Any, arity: int) -> tuple[int, ...]:
    parts = index if isinstance(index, tuple | list) or (isinstance(index, np.ndarray) and index.ndim) else (index,)
    if len(parts) != arity:
        raise InputError(f"this sequence takes {arity} {'index' if arity == 1 else 'indices'}, not {len(parts)}")
    return tuple(integer(n, "an index", 0) for n in parts)


def given_indices(indices: Any, arity: int) -> Any:
    """One row for each index: of uint64, or of Python's integers where some do not fit."""
    if isinstance(indices, range) and max(map(abs, (indices.start, indices.stop, indices.step))) < 2**61:
        budget.claim(24 * len(indices), f"{len(indices):,} terms")
        indices = np.arange(indices.start, indices.stop, indices.step)
    if isinstance(indices, list) and set(map(type, indices)) == {int} and max(map(abs, indices)) < 2**63:
        indices = np.array(indices)
    if isinstance(indices, np.ndarray) and indices.dtype.kind in "iu" and indices.ndim in (1, 2):
        table = indices[:, None] if indices.ndim == 1 else indices
        if table.shape[1] == arity and table.min(initial=0) >= 0:
            return np.ascontiguousarray(table, np.uint64)
    try:
        rows = [given_index(index, arity) for index in indices]
    except TypeError:
        raise InputError("the indices must be a list or an array") from None
    small = all(max(row) < 2**64 for row in rows)
    return np.array(rows, np.uint64 if small else object).reshape(-1, arity)


def returned(index: Sequence[int] | None) -> Index | None:
    return None if index is None else index[0] if len(index) == 1 else tuple(index)

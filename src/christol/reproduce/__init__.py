"""Rowland and Yassawi's "Automatic congruences for diagonals of rational functions" (2015), recomputed."""

from typing import TYPE_CHECKING

from christol.support.lazy import at_first_use

if TYPE_CHECKING:
    from christol.reproduce import beyond, checks
else:
    __getattr__ = at_first_use(__name__)

"""Rowland and Yassawi's "Automatic congruences for diagonals of rational functions" (2015), recomputed."""

from christol.reproduce.beyond import findings
from christol.reproduce.checks import rows

__all__ = ["findings", "rows"]

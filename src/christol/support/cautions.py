"""Warnings that name the user's line, however deep in the library they arise."""

from __future__ import annotations

import warnings
from inspect import currentframe

from christol.errors import ConditionalResult
from christol.support.about import About


def caution(message: str, category: type[Warning]) -> None:
    frame, level = currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("christol."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def warn_of_conditions(about: About) -> None:
    """A list or a number cannot state its hypotheses, so a warning goes with it."""
    for condition in about.conditions:
        caution(f"this result assumes that {condition}, which is not proved", ConditionalResult)

"""Each module here is one question, and its name is the question's.

Its function `ask(source, ...)` returns an Answer. If it can be asked with no modulus, it has `ask_exact(formula, ...)`.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from importlib import import_module
from inspect import Signature, signature
from typing import Any

from christol.errors import InputError, shorten
from christol.questions.common.answer import Answer
from christol.sources.base import Indexed, Source
from christol.support import budget
from christol.support.lazy import modules_in

NAMES = tuple(modules_in(__path__))


@cache
def _entry(name: str, function: str) -> tuple[Callable[..., Answer], Signature] | None:
    found = getattr(import_module(f"{__name__}.{name}"), function, None)
    return found and (found, signature(found))


def ask(name: str, source: Indexed, arguments: Sequence[Any], options: Mapping[str, Any]) -> Answer:
    function = "ask" if isinstance(source, Source) else "ask_exact"
    if name not in NAMES:
        raise InputError(f"there is no question {shorten(repr(name))}: the questions are {', '.join(NAMES)}")
    if (entry := _entry(name, function)) is None:
        remedy = "no modulus" if function == "ask" else "a modulus, as in sequence.mod(8)"
        raise InputError(f"the question {name!r} is asked with {remedy}")
    question, parameters = entry
    try:
        parameters.bind(source, *arguments, **options)
    except TypeError:
        _, *taken = parameters.parameters.values()
        listed = ", ".join(p.name + "=" * (p.kind is p.KEYWORD_ONLY) for p in taken)
        raise InputError(f"{name} takes {listed or 'no arguments'}") from None
    return budget.within_memory(lambda: question(source, *arguments, **options))

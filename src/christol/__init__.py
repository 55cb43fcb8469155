"""Finite automata and congruence theorems for combinatorial sequences modulo prime powers.

>>> import christol
>>> christol.sequence("motzkin").mod(169).forbidden()
[0]
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from christol.errors import (
    ChristolError,
    ConditionalResult,
    InputError,
    LimitExceeded,
    NoDensity,
    PartialResult,
    Undecided,
    Unsupported,
)
from christol.support.about import VERSION as __version__
from christol.support.budget import limits

if TYPE_CHECKING:
    from christol.classical.granville import binomial
    from christol.objects.automaton import Automaton, IndexSet
    from christol.objects.making import (
        algebraic,
        binomial_sum,
        constant_term,
        diagonal,
        generating_function,
        load,
        sequence,
    )
    from christol.objects.reduction import Reduction
    from christol.objects.scheme import LinearScheme
    from christol.objects.sequence import Sequence
    from christol.questions.common.answer import Answer
    from christol.questions.common.theorem import Theorem, Verdict
    from christol.questions.describe import Description
    from christol.questions.morphism import Morphism
    from christol.questions.recurrence import Recurrence

__all__ = [
    "Answer", "Automaton", "ChristolError", "ConditionalResult", "Description", "IndexSet", "InputError",
    "LimitExceeded", "LinearScheme", "Morphism", "NoDensity", "PartialResult", "Recurrence", "Reduction", "Sequence",
    "Theorem", "Undecided", "Unsupported", "Verdict", "__version__", "algebraic", "binomial", "binomial_sum",
    "constant_term", "diagonal", "generating_function", "limits", "load", "sequence",
]  # fmt: skip

# NumPy and FLINT are slow to import, so the rest of the package is loaded at its first use.
_HOMES = {
    "binomial": "classical.granville",
    "Reduction": "objects.reduction",
    "Sequence": "objects.sequence",
    "Automaton": "objects.automaton",
    "IndexSet": "objects.automaton",
    "Answer": "questions.common.answer",
    "Description": "questions.describe",
    "Morphism": "questions.morphism",
    "Recurrence": "questions.recurrence",
    "LinearScheme": "objects.scheme",
    "Theorem": "questions.common.theorem",
    "Verdict": "questions.common.theorem",
}


def __getattr__(name: str) -> Any:
    if name == "paper":
        return import_module("christol.paper")
    if name not in __all__:
        raise AttributeError(f"module 'christol' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"christol.{_HOMES.get(name, 'objects.making')}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted(__all__)

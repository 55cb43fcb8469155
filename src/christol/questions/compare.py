"""Whether two sequences are congruent.

They are exactly when the minimal scheme of their difference has rank 0. Without schemes, a product automaton decides.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from christol.automata.algebra import product
from christol.engine import scheme as schemes
from christol.errors import InputError
from christol.formats.phrases import quantity, relation
from christol.questions.common import verdicts
from christol.questions.common.answer import Answer
from christol.questions.common.theorem import Verdict
from christol.sources.base import Indexed, Source
from christol.sources.indices import returned
from christol.sources.scope import Scope


def _first_difference(a: Source, b: Source, scope: Scope) -> tuple[int, ...] | None:
    if (left := a.scheme()) and (right := b.scheme()):
        return verdicts.first_non_zero(schemes.difference(left, right), scope)
    return verdicts.first_marked(product(a.automaton(), b.automaton(), np.not_equal), scope)


def ask(source: Source, other: Any, *, start: int = 0, triangle: bool = False) -> Answer:
    scope = source.scope(start, triangle)
    about = scope.about
    if about.outputs == "residues" and about.modulus and isinstance(other, Indexed):
        other = other.mod(about.modulus)
    if not isinstance(other, Source):
        raise InputError("a sequence can be compared with a sequence, a scheme or an automaton")
    theirs = other.scope().about
    if (theirs.outputs, theirs.modulus, len(theirs.indices)) != (about.outputs, about.modulus, len(about.indices)):
        raise InputError("the two sequences must have the same kind of outputs, modulus and number of indices")
    if about.partial != theirs.partial:
        raise InputError("only one of the two sequences is defined at every index")
    about = about._replace(
        name="",
        noun="",
        definition=f"[{about.name or about.definition}], and b by [{theirs.name or theirs.definition}]",
        conditions=(*about.conditions, *(f"for b, {condition}" for condition in theirs.conditions)),
        partial=False,
    )
    scope = Scope(about, max(scope.start, theirs.first), scope.triangle or theirs.triangle)
    pairs = zip(source.factors(), other.factors())
    found = min(filter(None, (_first_difference(a, b, scope) for a, b in pairs)), default=None)
    claim = relation(about, quantity(about, "b" + about.term[1:]))
    facts = f"{verdicts.value_words(source, found)} and {verdicts.value_words(other, found, 'b')}" if found else ""
    return verdicts.answer(scope, Verdict(about, verdicts.sentence(scope, claim, found, facts), returned(found)))

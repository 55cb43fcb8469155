"""The least index with a given value, or a proof that there is none.

On a scheme the search stops at the first hit, and keeps no transition. The value 0 is looked for up to units.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from christol.engine import scheme as schemes
from christol.errors import Undecided
from christol.formats.phrases import index_text, names, relation
from christol.logic import members
from christol.questions.common import composite
from christol.questions.common.answer import Answer
from christol.questions.forbidden import never
from christol.sources.base import Source
from christol.sources.indices import Index, returned
from christol.sources.scope import Scope

_SCAN = 4096


def _mod_one_prime(source: Source, value: int, scope: Scope) -> tuple[int, ...] | None:
    scheme = source.scheme()
    if scheme and scheme.arity == 1:
        if (n := schemes.least_witness(scheme, value)) is None or n >= scope.start:
            return None if n is None else (n,)
        if scope.start < 2**62:
            hits = np.flatnonzero(source.at(range(scope.start, scope.start + _SCAN)) == value)
            if len(hits):
                return (scope.start + int(hits[0]),)
    a = scope.masked(source.automaton() if value else source.up_to_units())
    return members.least(a, a.outputs == value, scope.start)


def _mod_several_primes(source: Source, value: int, scope: Scope) -> tuple[int, ...] | None:
    firsts = [_mod_one_prime(part, part.output(value), scope) for part in source.factors()]
    if None in firsts:
        return None
    arity = len(scope.about.indices)
    start = max(filter(None, firsts), default=(scope.start,) * arity)
    if source.at([start]).item() == value:
        return start
    for count in (2**10, composite.SCANNED):
        rows, values = composite.scan(source, scope._replace(start=start[0]) if arity == 1 else scope, count)
        if len(hits := np.flatnonzero(values == value)):
            found = tuple(rows[hits[0]].tolist())
            if arity == 1 or scope.triangle or found[:-1] == start[:-1]:
                return found
            raise Undecided(f"{found} is a witness, but it is undecided whether it is the least one")
    if arity == 1 and (n := composite.leaping(source, value, start[0] + composite.SCANNED)) is not None:
        return (n,)
    raise Undecided(
        f"it is undecided whether {value} is attained mod {scope.about.modulus}: it is attained mod each prime power "
        "in the modulus, but these are not independent, and no witness was found"
    )


def _sentence(scope: Scope, value: int, index: Index | None) -> str:
    about = scope.about
    if index is None:
        return never(scope, value)
    least = f"least {scope} with" if len(about.indices) == 1 else f"first ${names(about)}$ with {scope} and"
    order = "" if len(about.indices) == 1 else ", in lexicographic order,"
    return f"The {least} {relation(about, str(value))}{order} is ${index_text(index)}$."


def ask(source: Source, residue: Any, *, start: int = 0, triangle: bool = False) -> Answer:
    value, scope = source.output(residue), source.scope(start, triangle)
    search = _mod_one_prime if len(source.factors()) == 1 else _mod_several_primes
    found = returned(search(source, value, scope))
    return Answer(
        scope.about,
        found,
        lambda: _sentence(scope, value, found),
        residue=value,
        attained=found is not None,
        witness=found,
    )

"""Which values occur: the residues that are not forbidden, or the outputs of any automaton."""

from __future__ import annotations

from collections.abc import Sequence

from christol.formats.phrases import listed, reduced
from christol.questions import forbidden
from christol.questions.common.answer import Answer
from christol.questions.common.theorem import Theorem
from christol.sources.base import Source
from christol.sources.scope import Scope


def sentence(scope: Scope, values: Sequence[int], full: bool) -> str:
    shown, rest = listed(values, full)
    text = f"For {scope}, the values of {reduced(scope.about)} are exactly ${shown}${rest}."
    return text if values else f"There is no {scope}."


def ask(source: Source, *, start: int = 0, triangle: bool = False, full: bool = False) -> Answer:
    scope = source.scope(start, triangle)
    if scope.about.outputs != "residues":
        values = forbidden.attained(source, scope).tolist()
        return Answer(scope.about, values, lambda: sentence(scope, values, full), start=scope.start, attained=values)
    found = forbidden.residues(source, scope)

    def in_words() -> Theorem | str:
        if len(found.undecided):
            return forbidden.sentence(scope, found.cautioned(), full)
        return sentence(scope, found.attained.tolist(), full)

    return Answer(
        scope.about,
        lambda: found.cautioned().attained.tolist(),
        in_words,
        start=scope.start,
        attained=found.attained.tolist,
        undecided=found.undecided.tolist,
    )

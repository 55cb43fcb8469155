"""From the name of a question to its answer in words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from christol.errors import InputError, NoDensity
from christol.formats import phrases as statements
from christol.objects.asking import Questions
from christol.questions.common.theorem import Theorem

_ARGUMENTS = {
    **dict.fromkeys(("forbidden", "attained", "finitely_attained", "densities", "period", "valuations", "lucas"), 0),
    **dict.fromkeys(("witness", "where", "prove", "compare"), 1),
}


def stated(source: Questions, question: str, arguments: Sequence[Any], options: Mapping[str, Any]) -> Theorem:
    if question not in _ARGUMENTS:
        raise InputError(f"there is no question {question!r}: the questions are {', '.join(_ARGUMENTS)}")
    if len(arguments) != _ARGUMENTS[question] or options.keys() - {"start", "triangle"}:
        raise InputError(f"{question} takes {_ARGUMENTS[question]} argument(s), and then start= or triangle=")
    scope = source._scope(**options)
    if question == "forbidden":
        return statements.forbidden(scope, source._residues(scope))
    if question == "densities":
        try:
            return statements.densities(scope.about, source.densities())
        except NoDensity as proof:
            return statements.densities(scope.about, proof.densities, proof.residues)
    if question == "period":
        return statements.period(scope, source.period(scope.start))
    answer = getattr(source, question)(*arguments, **options)
    if question == "attained":
        undecided = scope.about.outputs == "residues" and source.undecided(**options)
        return stated(source, "forbidden", (), options) if undecided else statements.attained(scope, answer)
    if question == "finitely_attained":
        return statements.finitely_attained(scope, answer)
    if question == "witness":
        return statements.witness(scope, source._output(arguments[0]), answer)
    if question == "valuations":
        values = answer.attained()
        return statements.valuations(answer._scope(), values, answer.witness(values[-1]) if values else None)
    return answer.theorem() if question == "where" else answer

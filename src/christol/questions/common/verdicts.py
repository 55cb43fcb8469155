"""What the questions share whose answer is a proof, or else the least counterexample."""

from __future__ import annotations

from typing import Any

from christol.automata.dfao import OUTSIDE, Dfao
from christol.automata.reindexing import patched
from christol.engine import scheme as schemes
from christol.engine.non_zero import least_non_zero
from christol.formats.phrases import index_text, names, relation, term_at
from christol.logic import members
from christol.questions.common.answer import Answer
from christol.questions.common.theorem import Verdict
from christol.sources.base import Source
from christol.sources.indices import returned
from christol.sources.scope import Scope
from christol.support.integers import decimal


def first_non_zero(gap: schemes.Scheme, scope: Scope, skip_origin: bool = False) -> tuple[int, ...] | None:
    if not gap.exponents:
        return None
    start = max(scope.start, skip_origin) if gap.arity == 1 else scope.start
    if gap.arity > 1:
        return first_marked(gap.classes(), scope, skip_origin)
    return None if (n := least_non_zero(gap, start)) is None else (n,)


def first_marked(marks: Dfao, scope: Scope, skip_origin: bool = False) -> tuple[int, ...] | None:
    marks = scope.masked(patched(marks, {(0,) * marks.arity: 0}) if skip_origin else marks)
    return members.least(marks, (marks.outputs != 0) & (marks.outputs != OUTSIDE), scope.start)


def value_words(source: Source, index: tuple[int, ...], name: str = "a") -> str:
    value, term = source.at([index]).item(), term_at(index, name)
    return f"${term}$ is undefined" if value is None else relation(source.about, str(value), term=term)


def before_offset(source: Source) -> str:
    """For a result that uses a(0). A formula refuses an index at which it fails, but a table has an output at each."""
    about = source.about
    if source.form or not about.offset:
        return ""
    return f" Before the offset ${decimal(about.offset)}$, ${about.term}$ is the stored output, which may be no term."


def sentence(scope: Scope, claim: str, counterexample: tuple[int, ...] | None, facts: str) -> str:
    """`facts` says what happens at the counterexample."""
    if (index := returned(counterexample)) is None:
        return f"For all {scope}, {claim}."
    place = f"${names(scope.about)} = {index_text(index)}$"
    return f"It is false that, for all {scope}, {claim}. The least counterexample is {place}, where {facts}."


def answer(scope: Scope, verdict: Verdict, **record: Any) -> Answer:
    return Answer(scope.about, verdict, verdict, proved=bool(verdict), counterexample=verdict.counterexample, **record)

"""A case of a survey, and its answer."""

from __future__ import annotations

import re
import time
import warnings
from base64 import b64decode
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from christol.errors import (
    NO_MEMORY,
    ChristolError,
    InputError,
    LimitExceeded,
    Unsupported,
    is_want_of_memory,
    unforeseen,
)
from christol.formats.summary import rows_text
from christol.objects import making
from christol.reading import catalog
from christol.reading.numbers import whole_range
from christol.support import budget
from christol.support.about import VERSION
from christol.support.integers import primes_between

Record = dict[str, Any]

MAX_CASES = 10**6
_MAX_LISTED = 10_000  # forbidden residues that a record lists


class Source(NamedTuple):
    formula: str  # for a saved file, its name and digest
    name: str = ""
    terms: str = ""
    offset: int | None = None
    saved: str = ""  # the content of a saved file, in base 64


class Question(NamedTuple):
    kind: str  # forbidden, residue, states, lucas or claim
    residue: int = 0
    start: int = 0
    triangle: bool = False
    claim: str = ""
    others: tuple[tuple[str, str], ...] = ()  # the name and the formula of each other sequence in the claim


class Case(NamedTuple):
    source: Source
    p: int
    power: int
    question: Question

    @staticmethod
    def from_json(fields: Sequence[Any]) -> Case:
        question = Question(*fields[3])
        others = tuple((name, formula) for name, formula in question.others)
        return Case(Source(*fields[0]), fields[1], fields[2], question._replace(others=others))

    def record(self, status: str, seconds: float, **answer: Any) -> Record:
        """Its status is decided, conditional, undecided or refused. Only the first two have an answer."""
        kind, residue, start, triangle, claim, others = self.question
        blanks: dict[str, Record] = {
            "residue": {"residue": residue, "attained": None, "witness": None},
            "forbidden": {"forbidden": None, "forbidden_count": None},
            "states": {"states": None},
            "lucas": {"lucas": None, "witness": None},
            "claim": {
                "claim": claim,
                **({"let": dict(others)} if others else {}),
                "proved": None,
                "counterexample": None,
            },
        }
        head = {"sequence": self.source.name or self.source.formula, "p": self.p, "power": self.power}
        asked = {"question": kind, "from": start, "triangle": triangle, "status": status}
        return head | asked | blanks[kind] | answer | {"seconds": round(seconds, 6), "version": VERSION}


def _ranges(text: str, what: str) -> list[range]:
    """A dash between rising numbers makes a range, since their difference is of no use. Any other is a minus.

    >>> _ranges("2..5, 13, 20-30, 2^5-1", "--primes")
    [range(2, 6), range(13, 14), range(20, 31), range(31, 32)]
    """
    found = []
    for part in text.split(","):
        span = whole_range(part, what)
        if span[-1] <= 0 and (ends := re.fullmatch(r"([^-–.]*\d[^-–.]*)[-–]([^-–.]+)", part)):
            span = whole_range("..".join(ends.groups()), what)
        if span[0] < 0:
            raise InputError(f"{what} takes no negative number, and a range is written as 2..1000")
        if span[-1] - span[0] > 10 * MAX_CASES or span[-1] >= 2**62:
            raise LimitExceeded(f"a range in {what} may span {10 * MAX_CASES:,} numbers below 2^62")
        found.append(span)
    return found


def grid(sources: Sequence[Source], primes: str, powers: str, question: Question) -> list[Case]:
    spans, exponents = _ranges(primes, "--primes"), _ranges(powers, "--power")
    if not sources:
        raise InputError("give at least one sequence")
    if not all(span[0] >= 1 and span[-1] <= 61 for span in exponents):
        raise InputError("a power is from 1 to 61")
    if question.start < 0:
        raise InputError("--from must be at least 0")
    if odd := [span[0] for span in spans if len(span) == 1 and not primes_between(span[0], span[0])]:
        raise InputError(f"{odd[0]} in --primes is not a prime")
    ps = sorted({p for span in spans for p in primes_between(span[0], span[-1])})
    alphas = sorted({alpha for span in exponents for alpha in span})
    if not ps:
        raise InputError(f"there is no prime in {primes}")
    if len(sources) * len(ps) * len(alphas) > MAX_CASES:
        raise LimitExceeded(f"a survey may have at most {MAX_CASES:,} cases")
    return [Case(source, p, alpha, question) for source in sources for p in ps for alpha in alphas]


@lru_cache(maxsize=16)
def opened(source: Source) -> Any:
    if source.saved:
        return making.loaded(b64decode(source.saved), source.formula)
    return making.sequence(source.formula, source.terms or None, source.offset)


@lru_cache(maxsize=16)
def _first_terms(source: Source) -> str:
    with suppress(LimitExceeded):
        return rows_text(opened(source).first_terms())
    return ""


def is_misread(source: Source, record: Record) -> bool:
    """Whether a stored answer is about another sequence than the formula gives, as one from an older version may be."""
    try:
        if source.saved or catalog.find(source.formula) or record["definition"] == opened(source).definition:
            return False
    except ChristolError as error:
        return not isinstance(error, LimitExceeded)
    then, now = record["first_terms"], _first_terms(source)
    return not (then.startswith(now) or now.startswith(then))


def _answer(asked: Any, question: Question) -> Record:
    kind, residue, start, triangle, claim, others = question
    if kind == "claim":
        sequences = {name: opened(Source(formula)) for name, formula in others}
        answer = asked.ask("prove", claim, start=start, triangle=triangle, sequences=sequences)
        return {key: value for key, value in answer.record().items() if value != []} | {"statement": str(answer)}
    if kind == "states":
        return {"states": len(asked.automaton() if hasattr(asked, "automaton") else asked.repaired())}
    if kind == "residue":
        answer = asked.ask("witness", residue, start=start, triangle=triangle)
        return {"attained": answer["attained"], "witness": answer["witness"]}
    answer = asked.ask(kind, start=start, triangle=triangle)
    if kind == "lucas":
        return {"lucas": answer["lucas"], "witness": answer["counterexample"]}
    count = answer["forbidden_count"]
    return {"forbidden": answer["forbidden"] if count <= _MAX_LISTED else None, "forbidden_count": count}


def answered(case: Case, limits: dict[str, Any]) -> Record:
    began = time.perf_counter()
    try:
        with warnings.catch_warnings(), budget.limits(**limits):
            warnings.simplefilter("ignore")
            asked = opened(case.source).mod(case.p**case.power)
            answer, about = _answer(asked, case.question), asked.about
    except Exception as error:  # whatever it is, it costs this case alone
        status = "refused" if isinstance(error, InputError | Unsupported) else "undecided"
        words = NO_MEMORY if is_want_of_memory(error) else unforeseen(error)
        return case.record(
            status, time.perf_counter() - began, reason=str(error) if isinstance(error, ChristolError) else words
        )
    answer |= {"from": max(case.question.start, about.first), "definition": about.definition}
    answer |= {"triangle": case.question.triangle or about.triangle, "first_terms": _first_terms(case.source)}
    answer |= {"notes": about.notes} if about.notes else {}
    answer |= {"conditions": about.conditions} if about.conditions and "conditions" not in answer else {}
    return case.record("conditional" if "conditions" in answer else "decided", time.perf_counter() - began, **answer)

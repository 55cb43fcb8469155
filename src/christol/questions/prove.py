"""A claim as a paper would state it: proved, refuted at its least counterexample, or left undecided.

`logic.claims` decides it, on schemes or by automata. This module says what came out.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from christol.definitions.expressions import Expr, num, sym
from christol.errors import InputError, LimitExceeded, Undecided, Unsupported
from christol.formats.phrases import index_text, names, relation
from christol.logic.claims.deciding import Found
from christol.logic.claims.nodes import free_in, given, terms_in, whole
from christol.logic.claims.truth import MEANINGLESS, OPEN, TRUE
from christol.logic.claims.wording import glossary, series, such_that, text_of
from christol.questions.common import verdicts
from christol.questions.common.answer import Answer
from christol.questions.common.claims import Claim, Court, checked
from christol.questions.common.theorem import Verdict
from christol.sources.base import Source
from christol.sources.indices import returned
from christol.support.about import About, printable
from christol.support.integers import decimal

_MAX_FACTS = 6


def in_words(claim: Claim, court: Court) -> str:
    """As in "for all n ≥ 0, a(n) is odd"."""
    wording = court.wording
    ranges, others = wording.ranges(claim.conditions)
    which = such_that([str(claim.scope)] * bool(claim.indices) + ranges, others)
    return f"for all {which}, " * bool(which) + wording.statement(claim.body)


def explanations(claim: Claim, court: Court) -> str:
    """The sentences that say what the words and the other sequences in a claim are."""
    others = [
        f"${name}$ is given by [{printable(source.about.name or source.about.definition).replace('$', '')}]"
        for name, source in court.sources.items()
        if name not in ("a", "binomial")
    ]
    words = glossary([*claim.conditions, claim.body], court.base, claim.scope.about.indices[0])
    return words + f" The sequence {series(others)}." * bool(others)


def _place(claim: Claim, values: Mapping[str, int]) -> str:
    indices = [values[name] for name in claim.indices if name in values]
    parts = [f"${sym(name)} = {decimal(value)}$" for name, value in values.items()]
    if indices[1:] and len(indices) == len(claim.indices):
        parts[: len(indices)] = [f"${names(claim.scope.about)} = {index_text(tuple(indices))}$"]
    return ", ".join(parts)


def _numbers(node: Expr) -> Iterator[Expr]:
    """The terms and the sums of terms that have no variables."""
    if node.kind == "apply" and not free_in(node):
        yield node._replace(args=tuple(arg if (n := whole(arg)) is None else num(n) for arg in node.args))
    elif node.is_call("sum"):
        ends = [arg if (n := whole(arg)) is None else num(n) for arg in node.args[1:3]]
        yield from [node._replace(args=(node.args[0], *ends, node.args[3]))] * bool(
            terms_in(node) and not free_in(node)
        )
    else:
        yield from (part for arg in node.args for part in _numbers(arg))


def _facts(claim: Claim, court: Court, values: Mapping[str, int]) -> list[str]:
    about = claim.scope.about
    own = [Expr("apply", tuple(map(sym, claim.indices)), "a")] * bool(claim.indices and not terms_in(claim.body))
    numbers = dict.fromkeys(number for node in (*own, claim.body) for number in _numbers(given(node, values)))
    found = ((node, court.value(claim, node)) for node in list(numbers)[:_MAX_FACTS])
    return [relation(about, str(value), term=text_of(node)) for node, value in found if value is not None]


def _counterexample(claim: Claim, values: Mapping[str, int]) -> tuple[int, ...]:
    """A claim that does not speak of n fails at the index of its first term."""
    if claim.indices:
        return tuple(values[name] for name in claim.indices)
    for term in _numbers(given(claim.body, values)):
        if term.kind == "apply" and term.name == "a" and all(arg.kind == "num" and arg.value >= 0 for arg in term.args):
            return tuple(int(arg.value) for arg in term.args)
    return (claim.scope.start,) * len(claim.scope.about.indices)


def _failures(claim: Claim, court: Court) -> Found:
    found = court.failures(claim)
    if MEANINGLESS in found:
        place = _place(claim, dict(zip(claim.names, found[MEANINGLESS]))).replace("$", "")
        raise InputError(
            f"the claim has no meaning{f' at {place}' * bool(place)}. There it has a term that does not exist, "
            "a quotient that is not whole, the digits of a negative number, or a divisor or a negative power that "
            "is no unit mod the modulus. Leave such cases out, as with 'for n >= 1'"
        )
    return found


def _has_two_answers(text: str, claim: Claim, found: Found, court: Court) -> bool:
    try:
        other = court.read(text, prefers_congruences=True) if "mod" in text.lower() or "%" in text else claim
        return other != claim and _failures(other, court) != found
    except (InputError, Unsupported):
        return False


def _undecided(claim: Claim, court: Court, found: Found) -> Undecided:
    place = _place(claim, dict(zip(claim.names, found[OPEN])))
    text = (
        f"the claim is undecided: mod {court.modulus} a valuation is known only up to the power in the modulus. "
        f"That shows no counterexample, and leaves the claim open{f', first at {place}' * bool(place)}"
    )
    with suppress(Unsupported, LimitExceeded):
        if (capped := claim.capped()) and not court.failures(capped):
            assumed = " and ".join(_about(claim, court).conditions)
            text += f". What is proved{f', if {assumed},' * bool(assumed)} is that, {in_words(capped, court)}"
    return Undecided(text.replace("$", ""))


def _about(claim: Claim, court: Court) -> About:
    """With the hypotheses of the other sequences too."""
    about = claim.scope.about
    others = ((name, source) for name, source in court.sources.items() if name != "a")
    theirs = (f"for {name}, {condition}" for name, source in others for condition in source.about.conditions)
    return about._replace(conditions=(*about.conditions, *theirs))


def ask(source: Source, claim: str, *, start: int = 0, triangle: bool = False, sequences: Any = None) -> Answer:
    others = checked(claim, sequences, source.about)
    court = Court(source, source.scope(start, triangle), others)
    read = court.read(claim)
    found = _failures(read, court)
    if _has_two_answers(claim, read, found, court):
        raise InputError(
            "the answer depends on what 'mod' means here: "
            "write a == n (mod 2) for a congruence, each with its own modulus, or a == (n mod 2) for a remainder"
        )
    if not found and court.is_vacuous(read):
        raise InputError("no values meet the conditions of the claim, so it says nothing")
    if found.keys() == {OPEN}:
        raise _undecided(read, court, found)
    about, words, index, variables = _about(read, court), in_words(read, court), None, {}
    is_least = OPEN not in found or found[OPEN] >= found[TRUE]
    text = f"{words[0].upper()}{words[1:]}."
    if found:
        values = dict(zip(read.names, found[TRUE]))
        inner = court.witnesses(read, values)
        index, facts = _counterexample(read, values), _facts(read, court, values | inner)
        variables = {str(sym(name)): value for name, value in (inner | values).items() if name not in read.indices}
        which = "The least counterexample" + f" that the modulus ${court.modulus}$ shows" * (not is_least)
        place = _place(read, values) + f", with {_place(read, inner)}" * bool(inner)
        where = f", where {series(facts)}" * bool(facts)
        if values:
            text = f"It is false that, {words}. {which} is {place}{where}."
        else:
            text = f"It is false that {words}." + f" In fact {series(facts)}." * bool(facts)
    verdict = Verdict(about, text + explanations(read, court), returned(index), variables)
    more = ({"variables": variables} if variables else {}) | ({} if is_least else {"least": False})
    return verdicts.answer(read.scope._replace(about=about), verdict, **more)

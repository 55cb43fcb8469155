"""Claims, comparisons and Lucas products: each is proved, or has a least counterexample."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import Any

import numpy as np

from christol.automata.algebra import product
from christol.automata.dfao import OUTSIDE, Dfao, box_indices
from christol.automata.reindexing import patched
from christol.definitions.expressions import Expr
from christol.engine import scheme as schemes
from christol.errors import InputError, Unsupported
from christol.formats import phrases as statements
from christol.logic import members
from christol.logic.claim_syntax import parse_claim
from christol.logic.claims import Compiler
from christol.objects.asking import Questions
from christol.questions.common.theorem import LucasVerdict, Verdict
from christol.questions.lucas import product_scheme
from christol.sources.scope import Scope, returned
from christol.support.integers import prime_powers, word

_SCAN = 4096


def _value_words(source: Questions, index: tuple[int, ...], name: str = "a") -> str:
    value = source[index]
    term = statements.term_at(index, name)
    return f"${term}$ is undefined" if value is None else statements.relation(source._about, str(value), term=term)


def _counterexample(node: Expr, compiler: Compiler, scope: Scope) -> tuple[int, ...] | None:
    truth = compiler.truth(node)
    if scope.about.partial:
        truth = product(truth, compiler.a, lambda holds, value: np.where(value == OUTSIDE, 1, holds))
    truth = truth.with_outputs(np.where(truth.outputs == OUTSIDE, 2, truth.outputs))
    truth = scope.masked(truth)
    if (undefined := members.least(truth, truth.outputs == 2, scope.start)) is not None:
        raise InputError(
            f"a negative exponent needs a unit base, so the claim has no meaning at {statements.term_at(undefined)}"
        )
    return members.least(truth, truth.outputs == 0, scope.start)


def _differs_as_congruence(
    claim: str, node: Expr, found: tuple[int, ...] | None, compiler: Compiler, scope: Scope
) -> bool:
    try:
        other = parse_claim(claim, scope.about.indices, prefers_congruences=True)
        return other != node and _counterexample(other, compiler, scope) != found
    except (InputError, Unsupported):
        return False


def prove(source: Questions, claim: str, scope: Scope) -> Verdict:
    if not isinstance(claim, str):
        raise InputError("a claim is text, such as 'a == 4*runs + 1'")
    about = scope.about
    node, a = parse_claim(claim, about.indices), source._dfao()
    compiler = Compiler(a, about)
    found = _counterexample(node, compiler, scope)
    if _differs_as_congruence(claim, node, found, compiler, scope):
        raise InputError(
            "the answer depends on what 'mod' means here: "
            "write a == n (mod 2) for a congruence, each with its own modulus, or a == (n mod 2) for a remainder"
        )
    text = statements.verdict(
        scope,
        statements.claim_words(node, about, compiler.is_modular),
        returned(found),
        _value_words(source, found) if found else "",
        statements.digit_glossary(node, a.base, about.indices[0]),
    )
    return Verdict(about, text, returned(found))


def _first_non_zero(gap: schemes.Scheme, scope: Scope, skip_origin: bool = False) -> tuple[int, ...] | None:
    if not gap.exponents:
        return None
    start = max(scope.start, skip_origin) if gap.arity == 1 else scope.start
    if gap.arity == 1 and start < 2**62 and len(hits := np.flatnonzero(gap.values(box_indices(_SCAN, 1, start)))):
        return (start + int(hits[0]),)
    return _first_marked(gap.classes(), scope, skip_origin)


def _first_marked(marks: Dfao, scope: Scope, skip_origin: bool = False) -> tuple[int, ...] | None:
    marks = scope.masked(patched(marks, {(0,) * marks.arity: 0}) if skip_origin else marks)
    return members.least(marks, (marks.outputs != 0) & (marks.outputs != OUTSIDE), scope.start)


def _first_difference(a: Questions, b: Questions, scope: Scope) -> tuple[int, ...] | None:
    if (left := a._linear()) and (right := b._linear()):
        return _first_non_zero(schemes.difference(left, right), scope)
    return _first_marked(product(a._dfao(), b._dfao(), np.not_equal), scope)


def compare(source: Questions, other: Any, scope: Scope) -> Verdict:
    about = scope.about
    if about.outputs == "residues" and hasattr(other, "mod"):
        other = other.mod(about.modulus)
    if not isinstance(other, Questions):
        raise InputError("a sequence can be compared with a sequence, a scheme or an automaton")
    theirs = other._scope().about
    if (theirs.outputs, theirs.modulus, len(theirs.indices)) != (
        about.outputs,
        about.modulus,
        len(about.indices),
    ):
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
    pairs = zip(source._factors(), other._factors())
    found = min(filter(None, (_first_difference(a, b, scope) for a, b in pairs)), default=None)
    claim = statements.relation(about, statements.quantity(about, "b" + about.term[1:]))
    facts = f"{_value_words(source, found)} and {_value_words(other, found, 'b')}" if found else ""
    return Verdict(about, statements.verdict(scope, claim, returned(found), facts), returned(found))


def _digit_product(table: Sequence[int], index: tuple[int, ...], p: int, q: int) -> int:
    return prod(table[letter] for letter in word(index, p)) % q


def lucas(source: Questions, scope: Scope) -> LucasVerdict:
    """The index 0 is the single digit 0, so it is never a counterexample."""
    about, q, scheme = scope.about, source._need_residues("a Lucas product"), source._linear()
    ((p, alpha),) = prime_powers(q)
    arity = len(about.indices)
    if about.partial or (scheme is None and source._dfao().base != p):
        raise Unsupported(f"a Lucas product mod {q} needs an output at every index, in base {p}")
    table = source.values(box_indices(p, arity))
    digits: list[int] = [*about.early[:p], *table[len(about.early) :].tolist()]
    by_digits = product_scheme(digits, p, alpha, arity)
    if scheme:
        found = _first_non_zero(schemes.difference(scheme, by_digits), scope, digits[0] != 1)
    else:
        found = _first_marked(product(source._dfao(), by_digits.automaton(), np.not_equal), scope, True)
    facts = f"{_value_words(source, found)} but the product is ${_digit_product(digits, found, p, q)}$" if found else ""
    text = statements.verdict(scope, statements.lucas_claim(about, p, q), returned(found), facts)
    primes, reason = source._lucas_reason(p) if alpha == 1 and found is None else (None, "")
    return LucasVerdict(about, text + reason, returned(found), digits, primes)

"""A claim about a(n) and the digits of n.

The claim becomes an automaton that outputs whether it holds, and the least index where that is 0 refutes it.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from christol.automata.algebra import product
from christol.automata.dfao import OUTSIDE
from christol.definitions.expressions import Expr, difference, sym
from christol.errors import InputError, Unsupported
from christol.formats.phrases import quantity, term_at
from christol.logic import members
from christol.logic.claim_syntax import COMPARISONS, claim_text, parse_claim
from christol.logic.claims import Compiler
from christol.questions.common import verdicts
from christol.questions.common.answer import Answer
from christol.questions.common.theorem import Verdict
from christol.sources.base import Source
from christol.sources.indices import returned
from christol.sources.scope import Scope
from christol.support.about import About

_RELATIONS = dict(zip(COMPARISONS, "=≠<≤>≥"))
_CONGRUENCES = {"==": "≡", "!=": "≢"}


def _counterexample(node: Expr, compiler: Compiler, scope: Scope) -> tuple[int, ...] | None:
    truth = compiler.truth(node)
    if scope.about.partial:
        truth = product(truth, compiler.a, lambda holds, value: np.where(value == OUTSIDE, 1, holds))
    truth = truth.with_outputs(np.where(truth.outputs == OUTSIDE, 2, truth.outputs))
    truth = scope.masked(truth)
    if (undefined := members.least(truth, truth.outputs == 2, scope.start)) is not None:
        raise InputError(f"a negative exponent needs a unit base, so the claim has no meaning at {term_at(undefined)}")
    return members.least(truth, truth.outputs == 0, scope.start)


def _differs_as_congruence(
    claim: str, node: Expr, found: tuple[int, ...] | None, compiler: Compiler, scope: Scope
) -> bool:
    try:
        other = parse_claim(claim, scope.about.indices, prefers_congruences=True)
        return other != node and _counterexample(other, compiler, scope) != found
    except (InputError, Unsupported):
        return False


def _in_words(node: Expr, about: About, is_modular: Callable[[Expr], bool], nested: bool = False) -> str:
    if node.name in COMPARISONS:
        left, right = (
            claim_text(side.rewritten(lambda part: sym(quantity(about)) if part == sym("a") else part))
            for side in node.args
        )
        moduli = {side.args[1] if side.is_call("mod") else None for side in node.args}
        if len(moduli) == 1 and (k := moduli.pop()) and k.kind == "num" and node.name in _CONGRUENCES:
            left, right = (side.removesuffix(f" mod {k}") for side in (left, right))
            return f"${left} {_CONGRUENCES[node.name]} {right} (mod {k})$"
        if about.outputs == "residues" and is_modular(difference(*node.args)):
            right = f"({right})" if node.args[1].is_call("mod") else right
            return f"${left} {_CONGRUENCES[node.name]} {right} (mod {about.modulus})$"
        return f"${left} {_RELATIONS[node.name]} {right}$"
    outer = node.name in ("=>", "<=>")
    parts = [
        _in_words(arg, about, is_modular, arg.name in ("=>", "<=>") or not (outer or arg.name == node.name))
        for arg in node.args
    ]
    pattern = {"not": "not ({})", "=>": "if {} then {}", "<=>": "{} if and only if {}"}.get(node.name)
    text = (pattern or f"{{}} {node.name} {{}}").format(*parts)
    return f"({text})" if nested and node.name != "not" else text


def _glossary(node: Expr, base: int, n: str) -> str:
    meanings = {
        "count": "$count$ is the number of digits that are among those listed",
        "runs": "$runs$ is the number of runs of equal digits",
        "length": "$length$ is the number of digits",
    }
    used = [text for name, text in meanings.items() if any(part.name == name for part in node.walk())]
    return f" Here, for ${n}$ in base ${base}$, {' and '.join(used)}." if used else ""


def ask(source: Source, claim: str, *, start: int = 0, triangle: bool = False) -> Answer:
    scope = source.scope(start, triangle)
    if not isinstance(claim, str):
        raise InputError("a claim is text, such as 'a == 4*runs + 1'")
    about = scope.about
    node, a = parse_claim(claim, about.indices), source.automaton()
    compiler = Compiler(a, about)
    found = _counterexample(node, compiler, scope)
    if _differs_as_congruence(claim, node, found, compiler, scope):
        raise InputError(
            "the answer depends on what 'mod' means here: "
            "write a == n (mod 2) for a congruence, each with its own modulus, or a == (n mod 2) for a remainder"
        )
    facts = verdicts.value_words(source, found) if found else ""
    text = verdicts.sentence(scope, _in_words(node, about, compiler.is_modular), found, facts)
    return verdicts.answer(scope, Verdict(about, text + _glossary(node, a.base, about.indices[0]), returned(found)))

"""The conjecture and the questions that the paper left open, each with the range that was computed."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from christol import sequence

_PATTERN_POWERS = range(6, 25)
_POWERS_OF_2, _POWERS_OF_3, _VALUATIONS = 18, 9, 14


class Finding(NamedTuple):
    question: str
    evidence: list[str]


def _motzkin() -> Finding:
    lines = []
    for p in (31, 37, 61):
        r = sequence("motzkin").mod(p * p)
        lines.append(f"{len(r.automaton()):,} states. {r.theorem('forbidden')}")
    return Finding("The conjecture: no Motzkin number is divisible by 31², 37² or 61².", lines)


def _out_of_reach() -> Iterator[Finding]:
    r = sequence("apery").mod(121)
    lines = [f"{len(r.automaton()):,} states. {r.prove('count(5) >= 2 => a == 0')}"]
    yield Finding("The Apéry numbers mod 11², which the paper could not compute.", lines)
    r = sequence("central-trinomial").mod(8)
    lines = [f"{len(r.automaton()):,} states. {r.theorem('attained')}"]
    lines.append(f"Algorithm 4 finishes too. Against the engine: {r.automaton(method='ore').compare(r)}")
    yield Finding("The central trinomial coefficients mod 8, which the paper could not compute.", lines)


def _pattern() -> Finding:
    s, first, last = sequence("av-1342-2143"), _PATTERN_POWERS[0], _PATTERN_POWERS[-1]
    lines = [
        f"It fails for α = {alpha}: a({n}) ≡ 2^{alpha - 1} + {c}."
        for alpha, r in ((alpha, s.mod(2**alpha)) for alpha in _PATTERN_POWERS)
        for c in (1, 2, 6, 22)
        if (n := r.witness(2 ** (alpha - 1) + c)) is not None
    ]
    return Finding(
        "Does A109033 miss 2^(α-1) + 1, 2, 6 and 22 mod 2^α, for every α ≥ 6?",
        lines or [f"Proved for each α from {first} to {last}. Larger α were not tried."],
    )


def _catalan() -> Iterator[Finding]:
    s = sequence("catalan")
    counts = {alpha: len(s.mod(2**alpha).attained()) for alpha in range(2, _POWERS_OF_2 + 1, 2)}
    lines = [f"α = {alpha}: {count:,} of {2**alpha:,}, or {count / 2**alpha:.1%}" for alpha, count in counts.items()]
    yield Finding(
        "Does the fraction of residues mod 2^α that the Catalan numbers attain tend to 0?",
        [*lines, f"This is evidence up to α = {_POWERS_OF_2}, and decides nothing about the limit."],
    )
    yield Finding(
        "Do the Catalan numbers miss a residue mod some 3^α?",
        [f"{s.mod(3**_POWERS_OF_3).theorem('forbidden')} That covers each α up to {_POWERS_OF_3}, and no more."],
    )


def _valuations() -> Finding:
    s = sequence("motzkin")
    least = {alpha: s.mod(3**alpha).witness(0) for alpha in range(1, _VALUATIONS + 1)}
    listed = ", ".join(f"{'none' if n is None else n} for 3^{alpha}" for alpha, n in least.items())
    return Finding(
        "Is the 3-adic valuation of the Motzkin numbers unbounded?",
        [
            f"The least n with 3^α dividing the nth is {listed}.",
            f"Powers beyond 3^{_VALUATIONS} were not tried.",
        ],
    )


def findings() -> list[Finding]:
    return [_motzkin(), *_out_of_reach(), _pattern(), *_catalan(), _valuations()]

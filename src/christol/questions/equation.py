"""The algebraic equation of the generating function mod a prime, which Christol's theorem says there is."""

from __future__ import annotations

from christol.automata.reindexing import patched
from christol.classical.christol import equation_of
from christol.errors import Unsupported
from christol.questions.common.answer import Answer
from christol.questions.common.verdicts import before_offset
from christol.sources.base import Source
from christol.sources.scope import one_index
from christol.support.about import About


def _sentence(about: About, polynomial: str) -> str:
    series = f"The generating function $y$ of ${about.term} mod {about.modulus}$, for ${about.indices[0]} ≥ 0$,"
    return f"{series} has the minimal equation ${polynomial} ≡ 0 (mod {about.modulus})$."


def ask(source: Source) -> Answer:
    about, p = source.scope().about, source.modulus_for("an equation")
    one_index(about, "an equation")
    source.at([0])  # refuses a formula that does not hold there
    a = source.automaton()
    if a.base != p or about.partial:
        raise Unsupported(f"Christol's theorem needs an output at every index, mod the base {a.base} itself")
    found = str(equation_of(patched(a, about.repairs)))
    early = before_offset(source) or " It takes in the terms before the offset." * bool(about.offset)
    return Answer(about, found, _sentence(about, found) + early, equation=found)

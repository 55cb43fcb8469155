"""Lucas products: a(n) ≡ Π a(n_i) over the digits n_i of n.

Mod one prime power the product has a scheme, which is compared with that of a(n). The degrees of a formula may
prove it for many primes at once.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import NamedTuple

import numpy as np

from christol.automata.algebra import product
from christol.automata.dfao import box_indices
from christol.engine import scheme as schemes
from christol.engine.scheme import Scheme, minimal
from christol.errors import LimitExceeded, Undecided, Unsupported
from christol.forms.base import Diagonal, ExtractionForm, Form, Presentation
from christol.forms.ratio import Polynomial, modular
from christol.forms.schemes import is_lucas_by_degrees
from christol.questions.common import verdicts
from christol.questions.common.answer import Answer
from christol.questions.common.theorem import LucasVerdict, Theorem
from christol.sources.base import Source
from christol.sources.formula import Formula
from christol.sources.indices import returned
from christol.sources.scope import Scope
from christol.support import budget
from christol.support.about import About
from christol.support.integers import prime_powers, word

_MAX_TERMS = 2 * 10**6


def _product_scheme(table: Sequence[int], p: int, alpha: int, arity: int) -> Scheme:
    """The product of the table over the digits. Its states are the product without and with the padding."""
    matrices = np.zeros((len(table), 2, 2), np.uint64)
    matrices[:, 1, :] = np.array(table, np.uint64)[:, None]
    matrices[0, :, 0] = 1, 0
    return minimal(p, alpha, arity, [1, 1], matrices, [1, 0])


class _InverseRoot(NamedTuple):
    """The series Q^(-1/s), with Q(0) = 1, of Rowland and Yassawi's theorem on Lucas products."""

    Q: Polynomial
    s: int
    directions: tuple[tuple[int, ...], ...]

    @staticmethod
    def of(diagonal: Diagonal | None) -> _InverseRoot | None:
        """The series must start with 1, which the caller checks."""
        if diagonal is None or not diagonal.ratio.top.is_constant() or not diagonal.ratio.top:
            return None
        top, bottom = diagonal.ratio.top, diagonal.ratio.bottom
        unit = top.leading_coefficient()
        if abs(unit) != 1 or bottom[(0,) * len(bottom.degrees())] != unit:
            return None
        return _InverseRoot(bottom * unit, diagonal.root, diagonal.directions)

    def holds_by_degrees(self) -> bool:
        """Whether Q^((p-1)/s) has degree below p in each variable, for every p."""
        return bool(max(self.Q.degrees()) <= self.s)

    def hypothesis(self, p: int) -> bool:
        """Whether p ≡ 1 mod s, and each Λ_d(Q^((p-1)/s)) is a constant mod p."""
        if (p - 1) % self.s or self.holds_by_degrees():
            return (p - 1) % self.s == 0
        times = (p - 1) // self.s
        if prod(int(d) * times + 1 for d in self.Q.degrees()) > _MAX_TERMS:
            raise LimitExceeded(f"Q^{times} has too many terms for the hypothesis to be tested")
        budget.tick("powers of Q", 0)
        blocks = [[i for i, used in enumerate(v) if used] for v in self.directions]
        return not any(
            max(e) >= p and all(len({e[i] % p for i in block}) == 1 for block in blocks)
            for e in (modular(self.Q, p) ** times).monoms()
        )


def _inverse_root(form: Form) -> _InverseRoot | None:
    root = _InverseRoot.of(form.diagonal)
    return root if root and form.exact([(0,) * form.arity]) == [1] else None


def _primes(form: Form) -> str | None:
    """In words, the primes for which degrees alone prove a Lucas product."""
    root = _inverse_root(form)
    if isinstance(form, ExtractionForm) and is_lucas_by_degrees(Presentation(form.parts), None):
        return "every prime p"
    if root and root.holds_by_degrees():
        return "every prime p" if root.s == 1 else f"every prime p ≡ 1 (mod {root.s})"
    return None


def hypothesis(form: Form, p: int) -> bool | None:
    """Whether Rowland and Yassawi's theorem on Q^(-1/s) applies at p. None if the series is no such power."""
    root = _inverse_root(form)
    return root and root.hypothesis(p)


def _in_words(primes: str) -> str:
    return primes.replace("prime p", "prime $p") + "$"


def _reason(form: Form, p: int) -> tuple[str | None, str]:
    """What can be added to a Lucas product that is proved mod p."""
    if primes := _primes(form):
        return primes, f" The degrees of the formula give such a product mod {_in_words(primes)}."
    try:
        applies = hypothesis(form, p)
    except LimitExceeded:
        applies = None
    if applies is None:
        return None, ""
    return None, f" The hypothesis of the theorem on $Q^(-1/s)$ {'holds' if applies else 'fails'} for $p = {p}$."


def _claim(about: About, base: int | str, modulus: int | str) -> str:
    digits, names = ", ".join(f"{n}_i" for n in about.indices), ", ".join(about.indices)
    return f"${about.term} ≡ ∏ a({digits}) (mod {modulus})$, over the base-${base}$ digits ${digits}$ of ${names}$"


def _digit_product(table: Sequence[int], index: tuple[int, ...], p: int, q: int) -> int:
    return prod(table[letter] for letter in word(index, p)) % q


def ask(source: Source, *, start: int = 0, triangle: bool = False) -> Answer:
    """The index 0 is the single digit 0, so it is never a counterexample."""
    scope = source.scope(start, triangle)
    about, q, scheme = scope.about, source.modulus_for("a Lucas product"), source.scheme()
    ((p, alpha),) = prime_powers(q)
    arity = len(about.indices)
    if about.partial or (scheme is None and source.automaton().base != p):
        raise Unsupported(f"a Lucas product mod {q} needs an output at every index, in base {p}")
    table = source.at(box_indices(p, arity))
    digits: list[int] = [*about.early[:p], *table[len(about.early) :].tolist()]
    by_digits = _product_scheme(digits, p, alpha, arity)
    if scheme:
        found = verdicts.first_non_zero(schemes.difference(scheme, by_digits), scope, digits[0] != 1)
    else:
        found = verdicts.first_marked(product(source.automaton(), by_digits.automaton(), np.not_equal), scope, True)
    facts = ""
    if found:
        facts = f"{verdicts.value_words(source, found)} but the product is ${_digit_product(digits, found, p, q)}$"
    text = verdicts.sentence(scope, _claim(about, p, q), found, facts) + verdicts.before_offset(source)
    primes, reason = _reason(source.form, p) if source.form and alpha == 1 and found is None else (None, "")
    verdict = LucasVerdict(about, text + reason, returned(found), digits, primes)
    return verdicts.answer(scope, verdict, lucas=bool(verdict), table=digits, primes=primes)


def ask_exact(formula: Formula) -> Answer:
    if (primes := _primes(formula.form)) is None:
        raise Undecided("the degrees of this formula prove no Lucas product for all primes: give a modulus")
    about = formula.about
    theorem = Theorem(about, f"For {_in_words(primes)} and all {Scope.of(about)}, {_claim(about, 'p', 'p')}.")
    return Answer(about, theorem, theorem, lucas=True, primes=primes)

"""Lucas products for many primes at once, from the shape of the formula."""

from __future__ import annotations

from christol.errors import LimitExceeded
from christol.forms.base import ExtractionForm, Form, Presentation
from christol.forms.schemes import is_lucas_by_degrees
from christol.questions.lucas import InverseRoot


def _inverse_root(form: Form) -> InverseRoot | None:
    root = InverseRoot.of(form.diagonal)
    return root if root and form.exact([(0,) * form.arity]) == [1] else None


def lucas_primes(form: Form) -> str | None:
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


def in_words(primes: str) -> str:
    return primes.replace("prime p", "prime $p") + "$"


def lucas_reason(form: Form, p: int) -> tuple[str | None, str]:
    """What can be added to a Lucas product that is proved mod p."""
    if primes := lucas_primes(form):
        return primes, f" The degrees of the formula give such a product mod {in_words(primes)}."
    try:
        applies = hypothesis(form, p)
    except LimitExceeded:
        applies = None
    if applies is None:
        return None, ""
    return (
        None,
        f" The hypothesis of the theorem on $Q^(-1/s)$ {'holds' if applies else 'fails'} for $p = {p}$.",
    )

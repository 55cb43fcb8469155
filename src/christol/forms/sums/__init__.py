"""Binomial sums as constant terms, after Bostan, Lairez and Salvy, "Multiple binomial sums"."""

from typing import TYPE_CHECKING

from christol.support.lazy import at_first_use

if TYPE_CHECKING:
    from christol.forms.sums import direct, form, rewriting
else:
    __getattr__ = at_first_use(__name__)

"""The objects that users hold, and the functions that make them."""

from typing import TYPE_CHECKING

from christol.support.lazy import at_first_use

if TYPE_CHECKING:
    from christol.objects import making
else:
    __getattr__ = at_first_use(__name__)

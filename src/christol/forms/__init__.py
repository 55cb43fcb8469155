"""From a formula tree to a Form: a sequence that can give its terms and its extractions."""

from typing import TYPE_CHECKING

from christol.support.lazy import at_first_use

if TYPE_CHECKING:
    from christol.forms import recurrent
else:
    __getattr__ = at_first_use(__name__)

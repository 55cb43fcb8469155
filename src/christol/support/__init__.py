"""What every layer shares: integers, limits, text files, and the record of what a result is about."""

from typing import TYPE_CHECKING

from christol.support.lazy import at_first_use

if TYPE_CHECKING:
    from christol.support import integers
else:
    __getattr__ = at_first_use(__name__)

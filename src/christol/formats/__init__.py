"""Files, pictures and phrases. A module here imports its optional package only when it is used."""

from typing import TYPE_CHECKING

from christol.support.lazy import at_first_use

if TYPE_CHECKING:
    from christol.formats import (
        charts,
        diagrams,
        equations,
        markup,
        own,
        phrases,
        recurrences,
        saved,
        summary,
        tables,
        walnut,
    )
else:
    __getattr__ = at_first_use(__name__)

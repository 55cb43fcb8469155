"""The one way in: text → tree (`text`) → Definition → Form, which must agree with the tree's own terms (`literal`)."""

from typing import TYPE_CHECKING

from christol.support.lazy import at_first_use

if TYPE_CHECKING:
    from christol.reading import numbers
else:
    __getattr__ = at_first_use(__name__)

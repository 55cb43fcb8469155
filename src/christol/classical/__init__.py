"""The constructions of Rowland and Yassawi's paper, and binomials mod m. They do not use the engine.

`christol.paper` is the public face of the constructions.
"""

from typing import TYPE_CHECKING

from christol.support.lazy import at_first_use

if TYPE_CHECKING:
    from christol.classical import christol, methods
else:
    __getattr__ = at_first_use(__name__)

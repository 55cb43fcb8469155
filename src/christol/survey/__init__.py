"""One question over many primes, powers and sequences."""

from typing import TYPE_CHECKING

from christol.support.lazy import at_first_use

if TYPE_CHECKING:
    from christol.survey import cases, cells, reports, running, sources, store
else:
    __getattr__ = at_first_use(__name__)

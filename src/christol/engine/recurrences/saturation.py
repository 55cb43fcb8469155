"""Other masters, for a prime that divides every coefficient of lead.

Then a row t of S has t(n + 1)·m(n) ≡ 0 mod p. That sequence over p is integral too, and replaces a master.
"""

from __future__ import annotations

from contextlib import suppress
from functools import reduce

from flint import fmpz_poly

from christol.engine.recurrences.rows import Ledger, OutOfBudget
from christol.engine.recurrences.stepping import UnsuitablePrime
from christol.engine.recurrences.system import ONE, Number, System, moved, solved, sparse
from christol.support.integers import valuation

_MAX_WORK = 2 * 10**8  # about nanoseconds
_ROUND = 10**7


def _refined(system: System, p: int, ledger: Ledger) -> System:
    """The new master is number 0, so that the relation removes an old one."""
    rank = len(system.state) + 1
    contents = [valuation(int(reduce(fmpz_poly.gcd, row, system.lead).content()), p) for row in system.steps]
    row, power = system.steps[contents.index(min(contents))], p ** min(contents)
    t = {j: c // power for j, c in sparse(row).items() if (c // power).content() % p}
    rows, forms = system.as_rows(new=1)
    ledger.start = system.start + 1

    def first_terms(n: int) -> tuple[list[Number], list[list[Number]]]:
        state, early = system.first_terms(n)
        return [sum(c(n + 1) * state[j] for j, c in t.items()) / p, *state], early

    found = solved(rank, [*rows, moved(t, 0, 1) | {0: -p * ONE}], forms, first_terms, ledger)
    assert found, "a master is not what it was defined to be"
    return found


def suiting(system: System, p: int) -> System:
    """A system with the same members whose lead is not 0 mod p."""
    ledger = Ledger(_MAX_WORK)
    with suppress(OutOfBudget):
        while not system.lead.content() % p:
            ledger.spend(_ROUND)
            system = _refined(system, p, ledger)
        return system
    raise UnsuitablePrime(f"{p:,} divides the whole leading coefficient of the recurrence")

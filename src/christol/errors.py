"""Every error and warning that the library means to raise."""

from __future__ import annotations

from fractions import Fraction

NO_MEMORY = "the system has no more memory to give"


class ChristolError(Exception):
    """The base of all errors of the library."""


class InputError(ChristolError):
    """The input is wrong."""


class Unsupported(ChristolError):
    """The input may be right, but no method applies to it."""


class LimitExceeded(ChristolError):
    """The work needs more states, memory or time than the limits allow. Nothing was decided."""


class Undecided(LimitExceeded):
    """The question was neither proved nor refuted."""


class NoDensity(ChristolError):
    """It is proved that some residues have no natural density.

    `residues` lists them, and `densities` holds the non-zero densities of the others.
    """

    def __init__(
        self, message: str, residues: list[int] | None = None, densities: dict[int, Fraction] | None = None
    ) -> None:
        super().__init__(message)
        self.residues = list(residues or [])
        self.densities = dict(densities or {})


class ConditionalResult(UserWarning):
    """A result rests on a hypothesis that was not proved."""


class PartialResult(UserWarning):
    """All that a result says is proved, but it leaves some cases undecided."""


def is_want_of_memory(error: BaseException) -> bool:
    """Also where it shows as a library that does not load, or a thread that does not start."""
    signs = ("failed to map segment", "Cannot allocate memory", "can't start new thread")
    return isinstance(error, MemoryError) or any(sign in str(error) for sign in signs)


def unforeseen(error: BaseException) -> str:
    """Words for an error that the library did not mean to raise."""
    return f"nothing was decided, because of a fault in christol ({type(error).__name__}: {shorten(str(error), 200)})"


def counted(count: int, noun: str, plural: str = "") -> str:
    """
    >>> counted(1, "state"), counted(2097, "state"), counted(2, "index", "indices")
    ('1 state', '2,097 states', '2 indices')
    """
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def shorten(text: str, most: int = 80) -> str:
    """Text that fits in a message."""
    return text if len(text) <= most else f"{text[: most - 20]} ... {text[-15:]}"

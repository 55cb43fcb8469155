"""The questions as methods. Each is a call to the module of its name in `questions`."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from christol.objects import pictures
from christol.objects.terms import Terms
from christol.questions.common.answer import Answer
from christol.questions.common.theorem import LucasVerdict, Theorem, Verdict
from christol.questions.morphism import Morphism
from christol.sources.base import Source
from christol.sources.indices import Index
from christol.support.textfiles import PathLike

if TYPE_CHECKING:
    from christol.questions.describe import Description


class Questions(Terms):
    """Every answer is exact and holds for all indices from `start` on, and never before the offset.

    With `triangle=True`, a question on two indices ranges over k ≤ n alone.
    """

    _source: Source

    @abstractmethod
    def ask(self, question: str, *arguments: Any, **options: Any) -> Answer:
        """The whole answer of a method, such as "forbidden" or "witness": its value, sentence and JSON record."""

    def theorem(self, question: str = "forbidden", *arguments: Any, **scope: Any) -> Theorem:
        """The answer of a method, such as "forbidden" or "witness", as a sentence.

        >>> import christol
        >>> christol.sequence("motzkin").mod(139**2).theorem("witness", 0)
        The least n ≥ 0 with a(n) ≡ 0 (mod 19321) is 77421.
        """
        return self.ask(question, *arguments, **scope).theorem

    def forbidden(self, start: int = 0, *, triangle: bool = False) -> list[int]:
        """The residues that are proved never to occur, in rising order."""
        return self.ask("forbidden", start=start, triangle=triangle).value

    def attained(self, start: int = 0, *, triangle: bool = False) -> list[int]:
        """The values that are proved to occur, in rising order."""
        return self.ask("attained", start=start, triangle=triangle).value

    def undecided(self, start: int = 0, *, triangle: bool = False) -> list[int]:
        """The residues that are in neither list. There are none mod a prime power."""
        return self.ask("forbidden", start=start, triangle=triangle)["undecided"]

    def witness(self, residue: int, start: int = 0, *, triangle: bool = False) -> Index | None:
        """The least index with this residue, or None, which proves that there is none."""
        return self.ask("witness", residue, start=start, triangle=triangle).value

    def finitely_attained(self, start: int = 0, *, triangle: bool = False) -> dict[int, list[Any]]:
        """Each residue that occurs only finitely often, with every index at which it does."""
        return self.ask("finitely_attained", start=start, triangle=triangle).value

    def densities(self, start: int = 0) -> dict[int, Fraction]:
        """The natural densities that are not 0. Raises `NoDensity` if some residue has none."""
        return self.ask("densities", start=start).value

    def period(self, start: int = 0) -> tuple[int, int] | None:
        """The least n from which the sequence is periodic and its least period, or None if it never is."""
        return self.ask("period", start=start).value

    def prove(
        self, claim: str, start: int = 0, *, triangle: bool = False, sequences: Mapping[str, Any] | None = None
    ) -> Verdict:
        """Prove a claim, or find its least counterexample. `sequences` names others that the claim speaks of.

        >>> import christol
        >>> bool(christol.sequence("catalan").mod(2).prove("a(n) is odd iff n + 1 is a power of 2"))
        True
        >>> christol.sequence("apery").mod(9).prove("a == 5^count(2)").counterexample
        1
        """
        return self.ask("prove", claim, start=start, triangle=triangle, sequences=sequences).value

    def describe(self, residue: int | Iterable[int] | None = None, start: int = 0) -> Description:
        """A short theorem that says which n have a residue, or any of several. With none, a table of all.

        >>> import christol
        >>> christol.sequence("catalan").mod(2).describe(1).claim
        'a(n) is odd iff n+1 is a power of 2'
        """
        return self.ask("describe", residue, start=start).value

    def compare(self, other: Any, start: int = 0, *, triangle: bool = False) -> Verdict:
        """Prove that another sequence has the same residues, or find the least index where it has not."""
        return self.ask("compare", other, start=start, triangle=triangle).value

    def lucas(self, start: int = 0, *, triangle: bool = False) -> LucasVerdict:
        """Decide whether each term is the product of the terms at its digits."""
        return self.ask("lucas", start=start, triangle=triangle).value

    def morphism(self) -> Morphism:
        """The uniform morphism whose fixed point, under a coding, is the sequence."""
        return self.ask("morphism").value

    def equation(self) -> str:
        """The irreducible P(x, y) over F_p that vanishes at y = the generating function mod a prime p."""
        return self.ask("equation").value

    def draw(
        self,
        path: PathLike,
        picture: str | None = None,
        *,
        format: str | None = None,
        start: int = 0,
        triangle: bool = False,
        size: int = 64,
    ) -> None:
        """Save a picture: "residues" (the default), "densities", or "grid" (the default for two indices)."""
        pictures.draw(self._source, path, picture, format, start, triangle, size)

"""The questions that a reduction, a scheme and an automaton all answer.

An automaton answers each of them. Where there is a scheme, some have a far cheaper route.
"""

from __future__ import annotations

import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from christol.automata import outputs as residues
from christol.automata.algebra import minimised
from christol.automata.dfao import OUTSIDE, Dfao, Values
from christol.automata.reindexing import patched
from christol.engine.scheme import Scheme, least_witness
from christol.errors import InputError, NoDensity, PartialResult, Unsupported
from christol.formats import phrases as statements
from christol.logic import members
from christol.objects.terms import Terms
from christol.questions.common.theorem import Index, LucasVerdict, Theorem, Verdict
from christol.questions.forbidden import Residues
from christol.sources.scope import Scope, one_index, returned
from christol.support import budget
from christol.support.about import About
from christol.support.integers import integer, prime_powers
from christol.support.textfiles import PathLike

if TYPE_CHECKING:
    from christol.objects.automaton import Automaton
    from christol.questions.morphism import Morphism
    from christol.questions.where import IndexSet

_SMALL = 2**21  # transitions of an automaton that is quicker to build than to avoid
_SCAN = 4096


class Questions(Terms, ABC):
    """Every answer is exact and holds for all indices from `start` on, and never before the offset.

    With `triangle=True`, a question on two indices ranges over k ≤ n alone.
    """

    @abstractmethod
    def _subject(self) -> About:
        """With every hypothesis that an answer for all n rests on."""

    @abstractmethod
    def _dfao(self) -> Dfao:
        """The automaton that reads lsd first, with only reachable states."""

    def _linear(self) -> Scheme | None:
        return None

    def _factors(self) -> list[Questions]:
        """The same sequence mod each prime power in the modulus."""
        return [self]

    def _lucas_reason(self, p: int) -> tuple[str | None, str]:
        """The primes that the formula's degrees settle, and a remark on the paper's theorem."""
        return None, ""

    def _up_to_units(self) -> Dfao:
        scheme = self._linear()
        return self._dfao() if scheme is None else scheme.classes()

    def _scope(self, start: Any = 0, triangle: bool = False) -> Scope:
        about = self._subject()
        about.warn()
        return Scope.of(about, start, triangle)

    def _output(self, value: Any) -> int:
        number, about = integer(value, "a residue"), self._about
        if about.outputs == "residues" and about.modulus:
            return number % about.modulus
        if abs(number) >= 2**62:
            raise InputError("an output must be below 2^62")
        return number

    def _need_residues(self, what: str) -> int:
        if self._about.outputs != "residues" or self._about.modulus is None:
            hint = ": give a modulus" if self._about.outputs == "values" else ""
            raise Unsupported(f"{what} needs residues, and the outputs here are {self._about.outputs}{hint}")
        return self._about.modulus

    def _attained(self, scope: Scope) -> Values:
        from christol.engine import orbits

        scheme = self._linear()
        plain = scheme and not scope.triangle and scope.start <= (scheme.arity == 1)
        if scheme and plain and scheme.p**scheme.alpha <= orbits.MAX_MODULUS:
            if budget.attempt(self._dfao, _SMALL // len(scheme.matrices)) is None:
                return np.flatnonzero(orbits.attained(scheme, scope.start))
        return residues.attained(scope.masked(self._dfao()), scope.start)

    def _residues(self, scope: Scope) -> Residues:
        return Residues(self._need_residues("a list of forbidden residues"), self._attained(scope))

    def _decided(self, start: int, triangle: bool) -> Residues:
        found = self._residues(self._scope(start, triangle))
        if len(found.undecided):
            message = f"{len(found.undecided):,} residues mod {found.modulus} are undecided: see undecided()"
            warnings.warn(message, PartialResult, stacklevel=3)
        return found

    def forbidden(self, start: int = 0, *, triangle: bool = False) -> list[int]:
        """The residues that are proved never to occur, in rising order."""
        return self._decided(start, triangle).forbidden()

    def attained(self, start: int = 0, *, triangle: bool = False) -> list[int]:
        """The values that are proved to occur, in rising order."""
        if self._about.outputs == "residues":
            return self._decided(start, triangle).attained.tolist()
        return self._attained(self._scope(start, triangle)).tolist()

    def undecided(self, start: int = 0, *, triangle: bool = False) -> list[int]:
        """The residues that are in neither list. There are none mod a prime power."""
        return self._residues(self._scope(start, triangle)).undecided.tolist()

    def _witness(self, value: int, scope: Scope) -> tuple[int, ...] | None:
        scheme = self._linear()
        if scheme and scheme.arity == 1:
            if (n := least_witness(scheme, value)) is None or n >= scope.start:
                return None if n is None else (n,)
            if scope.start < 2**62:
                hits = np.flatnonzero(self._values_at(range(scope.start, scope.start + _SCAN)) == value)
                if len(hits):
                    return (scope.start + int(hits[0]),)
        a = scope.masked(self._dfao() if value else self._up_to_units())
        return members.least(a, a.outputs == value, scope.start)

    def witness(self, residue: int, start: int = 0, *, triangle: bool = False) -> Index | None:
        """The least index with this residue, or None, which proves that there is none."""
        return returned(self._witness(self._output(residue), self._scope(start, triangle)))

    def finitely_attained(self, start: int = 0, *, triangle: bool = False) -> dict[int, list[Any]]:
        """Each residue that occurs only finitely often, with every index at which it does."""
        scope = self._scope(start, triangle)
        found = residues.finitely_attained(scope.masked(self._dfao()), scope.start)
        return {value: list(map(returned, indices)) for value, indices in found.items()}

    def densities(self, start: int = 0) -> dict[int, Fraction]:
        """The natural densities that are not 0. Raises `NoDensity` if some residue has none."""
        from christol.questions.densities import densities

        about = self._scope(start).about
        one_index(about, "a density")
        found, missing = densities(self._dfao())
        if missing:
            raise NoDensity(str(statements.densities(about, found, missing)), missing, found)
        return found

    def _period(self) -> tuple[int, int] | None:
        from christol.questions.period import period

        return period(self._dfao())

    def period(self, start: int = 0) -> tuple[int, int] | None:
        """The least n from which the sequence is periodic and its least period, or None if it never is."""
        scope = self._scope(start)
        one_index(scope.about, "a period")
        if scope.about.partial:
            raise Unsupported("a period makes sense only where every index has an output")
        found = self._period()
        return found and (max(found[0], scope.start), found[1])

    def valuations(self, start: int = 0, *, triangle: bool = False) -> Automaton:
        """The minimal automaton of min(ν_p(a(n)), α), where the modulus is p^α."""
        from christol.objects.automaton import Automaton

        scope = self._scope(start, triangle)
        if scope.about.outputs == "valuations":
            a, early = self._dfao(), scope.about.early
        else:
            modulus, a = self._need_residues("a valuation"), self._up_to_units()
            ((p, alpha),) = prime_powers(modulus)
            values = np.r_[a.outputs, np.array(scope.about.early, np.int64)]
            levels = sum((values % p**e == 0 for e in range(1, alpha + 1)), np.zeros_like(values))
            a = a.with_outputs(np.where(a.outputs == OUTSIDE, OUTSIDE, levels[: len(a)]))
            early = tuple(levels[len(a) :].tolist())
        first = max(scope.about.offset, integer(start, "the first index"))
        about = scope.about._replace(outputs="valuations", offset=first, early=early, triangle=scope.triangle)
        return Automaton._of(minimised(a), about)

    def where(self, residue: int | Iterable[int], start: int = 0, *, triangle: bool = False) -> IndexSet:
        """The set of indices with one residue, or with any of several."""
        from christol.questions.where import IndexSet

        scope = self._scope(start, triangle)
        values = sorted(set(map(self._output, residue if isinstance(residue, Iterable) else [residue])))
        return IndexSet(scope, scope.masked(self._up_to_units() if values == [0] else self._dfao()), values)

    def prove(self, claim: str, start: int = 0, *, triangle: bool = False) -> Verdict:
        """Prove a claim about a(n) and the digits of n, or find its least counterexample.

        >>> import christol
        >>> christol.sequence("apery").mod(9).prove("a == 5^count(2)").counterexample
        1
        """
        from christol.questions import prove as verdicts

        return verdicts.prove(self, claim, self._scope(start, triangle))

    def compare(self, other: Any, start: int = 0, *, triangle: bool = False) -> Verdict:
        """Prove that another sequence has the same residues, or find the least index where it has not."""
        from christol.questions import prove as verdicts

        return verdicts.compare(self, other, self._scope(start, triangle))

    def lucas(self, start: int = 0, *, triangle: bool = False) -> LucasVerdict:
        """Decide whether each term is the product of the terms at its digits."""
        from christol.questions import prove as verdicts

        return verdicts.lucas(self, self._scope(start, triangle))

    def morphism(self) -> Morphism:
        """The uniform morphism whose fixed point, under a coding, is the sequence."""
        from christol.questions.morphism import morphism_of

        return morphism_of(self, self._scope().about)

    def equation(self) -> str:
        """The irreducible P(x, y) over F_p that vanishes at y = the generating function mod a prime p."""
        from christol.classical.christol import equation_of

        about, p = self._scope().about, self._need_residues("an equation")
        one_index(about, "an equation")
        self._values_at([0])  # refuses a formula that does not hold there
        a = self._dfao()
        if a.base != p or about.partial:
            raise Unsupported(f"Christol's theorem needs an output at every index, mod the base {a.base} itself")
        return str(equation_of(patched(a, about.repairs)))

    def theorem(self, question: str = "forbidden", *arguments: Any, **scope: Any) -> Theorem:
        """The answer of a method, such as "forbidden" or "witness", as a sentence.

        >>> import christol
        >>> christol.sequence("motzkin").mod(139**2).theorem("witness", 0)
        The least n ≥ 0 with a(n) ≡ 0 (mod 19321) is 77421.
        """
        from christol.results.wording import stated

        return stated(self, question, arguments, scope)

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
        from christol.objects.pictures import draw

        draw(self, path, picture, format, start, triangle, size)

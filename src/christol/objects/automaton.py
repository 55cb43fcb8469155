"""The automaton that users hold, and the algebra on it."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from christol.automata import algebra, reindexing
from christol.automata.dfao import OUTSIDE, Dfao, Table, Values, check_order, distinct
from christol.automata.validation import checked
from christol.errors import ChristolError, InputError, Unsupported
from christol.formats import files, summary
from christol.formats import phrases as statements
from christol.objects.asking import Questions
from christol.sources.scope import given_index, one_index
from christol.support.about import About, index_names
from christol.support.integers import WORD_LIMIT, integer, prime_powers
from christol.support.textfiles import PathLike


class Automaton(Questions):
    """A finite automaton that reads the digits of n and outputs a(n). It cannot be changed.

    To make one by hand, give for each state its successors by digit, and its output. State 0 is initial.

    >>> thue_morse = Automaton([[0, 1], [1, 0]], [0, 1])
    >>> len(thue_morse), thue_morse.terms(8), thue_morse.period()
    (2, [0, 1, 1, 0, 1, 0, 0, 1], None)
    """

    _a: Dfao
    _lsd: Dfao | None = None
    _labels: Sequence[Any] | None = None
    _steps: dict[str, Any] | None = None  # of an Ore method

    def __init__(self, transitions: Any, outputs: Any, *, order: str = "lsd", indices: int = 1) -> None:
        self._a = checked(transitions, outputs, integer(indices, "the number of indices", 1), check_order(order))
        self._about = About(indices=index_names(self._a.arity))

    @classmethod
    def _of(cls, a: Dfao, about: About, labels: Sequence[Any] | None = None) -> Automaton:
        made = cls.__new__(cls)
        made._a, made._about, made._labels = a, about, labels
        return made

    def _subject(self) -> About:
        return self._about

    def _dfao(self) -> Dfao:
        if self._lsd is None:
            self._lsd = algebra.trimmed(algebra.in_order(self._a, "lsd"))
        return self._lsd

    def _values(self, rows: NDArray[Any]) -> Values:
        if rows.dtype == object or len(rows) == 1:
            return np.array([self._a.value(row) for row in rows.tolist()], np.int64)
        return self._a.values(rows)

    def __len__(self) -> int:
        return len(self._a)

    @property
    def base(self) -> int:
        return self._a.base

    @property
    def order(self) -> str:
        """Whether the least or the most significant digit is read first: "lsd" or "msd"."""
        return self._a.order

    @property
    def modulus(self) -> int | None:
        return self._about.modulus

    @property
    def valid_from(self) -> int:
        """The first n at which the output is that of the sequence."""
        return self._about.valid_from

    @property
    def transitions(self) -> Table:
        """A read-only array with a row for each state and a column for each letter."""
        return self._a.transitions

    @property
    def outputs(self) -> Values:
        """A read-only array. A state with no output has the least 64-bit integer."""
        return self._a.outputs

    @property
    def polynomials(self) -> list[str] | None:
        """What each state stands for, if one of the paper's methods built the automaton."""
        return None if self._labels is None else list(map(str, self._labels))

    def __eq__(self, other: object) -> bool:
        """Whether the outputs agree at every index. `compare` also finds where they do not."""
        if not isinstance(other, Automaton):
            return NotImplemented
        if (self.base, len(self.indices), self.modulus) != (other.base, len(other.indices), other.modulus):
            return False
        return algebra.identical(self._a, other._a) or algebra.identical(
            algebra.minimised(self._dfao()), algebra.minimised(other._dfao())
        )

    def __hash__(self) -> int:
        return hash((self.base, self.modulus, int(self.outputs[0])))

    def minimised(self) -> Automaton:
        return Automaton._of(algebra.minimised(self._a), self._about)

    def repaired(self) -> Automaton:
        """The minimal automaton that is also right before `valid_from`."""
        a = reindexing.patched(self._dfao(), self._about.repairs)
        a = algebra.minimised(algebra.in_order(a, self._a.order))
        return Automaton._of(a, self._about._replace(valid_from=0, early=()))

    def reversed(self) -> Automaton:
        """The minimal automaton that reads the digits in the other order."""
        return Automaton._of(algebra.in_order(self._a, "msd" if self.order == "lsd" else "lsd"), self._about)

    def _whole(self) -> Dfao:
        return (self.repaired() if self.valid_from else self)._dfao()

    def _derived(self, a: Dfao, rule: str, **changes: Any) -> Automaton:
        a = algebra.minimised(algebra.in_order(a, self._a.order))
        reset: dict[str, Any] = {
            "name": "",
            "noun": "",
            "valid_from": 0,
            "early": (),
            "partial": bool((a.outputs == OUTSIDE).any()),
        }
        about = self._about._replace(definition=self._about.derived(rule), **reset)
        return Automaton._of(a, about._replace(**changes))

    def mod(self, modulus: int) -> Automaton:
        """The outputs as residues mod a prime power, which must divide any modulus that they have."""
        m, about = integer(modulus, "the modulus", 1), self._about
        if about.outputs == "valuations" or (about.modulus or m) % m:
            raise InputError(f"this automaton has {about.outputs} mod {about.modulus}, so it gives none mod {m}")
        if m == about.modulus:
            return self
        if m >= WORD_LIMIT or len(prime_powers(m)) != 1:
            raise Unsupported("the modulus of an automaton must be a prime power below 2^62")
        a = self._a.with_outputs(np.where(self.outputs == OUTSIDE, OUTSIDE, self.outputs % m))
        early = tuple(value % m for value in about.early)
        return Automaton._of(algebra.minimised(a), about._replace(modulus=m, outputs="residues", early=early))

    def relabelled(self, function: Callable[[int], int] | Mapping[int, int]) -> Automaton:
        """The minimal automaton with each output mapped to a whole number. A dict may leave some out."""
        a = self._whole()
        old = distinct(a.outputs)
        rule = (lambda value: function.get(value, value)) if isinstance(function, Mapping) else function
        new = [value if value == OUTSIDE else _output(rule(value)) for value in old.tolist()]
        a = a.with_outputs(np.array(new, np.int64)[np.searchsorted(old, a.outputs)])
        return self._derived(a, f"a function of {self._about.term}", outputs="values", modulus=None)

    def product(self, other: Automaton, function: Callable[[int, int], int] = operator.mul) -> Automaton:
        """The minimal automaton of function(a(n), b(n)), as plain integers: `mod` reduces them."""
        if not isinstance(other, Automaton):
            raise InputError("a product is taken with another automaton")
        a = algebra.combined(
            self._whole(),
            other._whole(),
            lambda x, y: OUTSIDE if OUTSIDE in (x, y) else _output(function(x, y)),
        )
        theirs = other._about
        return self._derived(
            a,
            f"a function of {self._about.term} and of [{theirs.name or theirs.definition}]",
            outputs="values",
            modulus=None,
            offset=max(self.offset, other.offset),
            triangle=self._about.triangle or theirs.triangle,
            conditions=tuple(dict.fromkeys(self._about.conditions + theirs.conditions)),
        )

    def restricted(self, digits: Iterable[int]) -> Automaton:
        """The automaton on the n that have only these digits. At any other n its output is None."""
        one_index(self._about, "a restriction to some digits")
        allowed = sorted({integer(d, "a digit", 0) for d in digits})
        if allowed and allowed[-1] >= self.base:
            raise InputError(f"{allowed[-1]} is not a digit in base {self.base}")
        a = reindexing.within(self._whole(), reindexing.only_digits(allowed, self.base))
        return self._derived(a, f"a(n) where n has only the digits {', '.join(map(str, allowed))}")

    def subsequence(self, step: int, shift: int = 0) -> Automaton:
        """The minimal automaton of a(step·n + shift)."""
        one_index(self._about, "a subsequence")
        step, shift = integer(step, "the step", 1), integer(shift, "the shift", 0)
        first = max(0, -((shift - self.offset) // step))
        a = reindexing.subsequence(self._whole(), step, shift)
        return self._derived(a, f"a({step}*n + {shift})", offset=first)

    def with_terms(self, changes: Mapping[Any, int]) -> Automaton:
        """The minimal automaton with its outputs at finitely many indices changed."""
        given = {given_index(index, self._a.arity): self._output(value) for index, value in changes.items()}
        places = ", ".join(map(str, list(changes)[:10])) + ", ..." * (len(changes) > 10)
        return self._derived(reindexing.patched(self._whole(), given), f"{self._about.term} changed at {places}")

    def save(self, path: PathLike, format: str | None = None, *, polynomials: bool = False) -> None:
        """Write a file in the format that its extension names: .json, .bin, .txt for Walnut, .dot, .tex,
        .svg, .png or .pdf. With `polynomials`, a diagram shows what its states stand for."""
        kind = files.chosen_format(path, format, files.OF_AUTOMATA, "an automaton")
        if kind in ("json", "binary"):
            from christol.formats import own

            own.write(path, kind, own.Saved(self._about, self._a, self.polynomials))
        elif kind == "walnut":
            from christol.formats import walnut

            self._about.warn()
            files.write_text(path, walnut.lines((self.repaired() if self.valid_from else self)._a))
        else:
            from christol.formats import diagrams

            if polynomials and self._labels is None:
                raise InputError("only an automaton from one of the paper's methods has polynomials")
            picture = diagrams.Diagram(self._a, self._caption(), self.polynomials if polynomials else None)
            files.write_bytes(path, picture.rendered(kind))

    def _caption(self) -> str:
        about = self._about
        start = f", for {about.indices[0]} ≥ {about.first}" if about.first else ""
        assumed = "".join(f", if {condition}" for condition in about.conditions)
        return f"{summary.subject(about)}{start}{assumed}; base {self.base}, {self.order} first"

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        size = statements.states(len(self))
        title = f"Automaton for {summary.subject(self._about)}: {size}, base {self.base}, {self.order} first"
        return title, summary.facts(self._about, self._first_terms)

    def _repr_html_(self) -> str:
        from christol.formats import diagrams
        from christol.formats.markup import html_card

        picture = ""
        with suppress(ChristolError):  # too large to draw, or no package to draw with
            svg = diagrams.Diagram(self._a, "", None).rendered("svg").decode()
            picture = svg[svg.index("<svg") :].replace("<svg", '<svg style="max-width:100%;height:auto"', 1)
        return html_card(*self._summary(), picture)


def _output(value: Any) -> int:
    number = integer(value, "an output")
    if abs(number) >= WORD_LIMIT:
        raise InputError("an output must be below 2^62")
    return number

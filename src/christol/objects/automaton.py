"""The automaton that users hold, and its sets of indices.

They share a module because each gives the other: `where` makes a set, and its `acceptor` is an automaton.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from christol import formats, questions
from christol.automata import algebra, carries, reindexing
from christol.automata.dfao import OUTSIDE, Dfao, Table, Values, check_order, distinct
from christol.automata.validation import checked, checked_output
from christol.errors import ChristolError, InputError
from christol.formats import files, phrases, summary
from christol.objects.asking import Questions
from christol.objects.terms import Terms, source_of
from christol.questions.common.answer import Answer
from christol.questions.common.theorem import Theorem
from christol.questions.where import Members
from christol.sources.automaton import AutomatonSource
from christol.sources.base import Indexed
from christol.sources.indices import given_index
from christol.sources.scope import one_index
from christol.support.about import About, index_names
from christol.support.cautions import caution, warn_of_conditions
from christol.support.integers import integer
from christol.support.textfiles import PathLike


class Automatic(Questions):
    """The questions whose answers are automata again."""

    def ask(self, question: str, *arguments: Any, **options: Any) -> Answer:
        return asked(self._source, question, arguments, options)

    def valuations(self, start: int = 0, *, triangle: bool = False) -> Automaton:
        """The minimal automaton of min(ν_p(a(n)), α), where the modulus is p^α."""
        return self.ask("valuations", start=start, triangle=triangle).value

    def where(self, residue: int | Iterable[int], start: int = 0, *, triangle: bool = False) -> IndexSet:
        """The set of indices with one residue, or with any of several."""
        return self.ask("where", residue, start=start, triangle=triangle).value


class Automaton(Automatic):
    """A finite automaton that reads the digits of n and outputs a(n). It cannot be changed.

    To make one by hand, give for each state its successors by digit, and its output. State 0 is initial.

    >>> thue_morse = Automaton([[0, 1], [1, 0]], [0, 1])
    >>> len(thue_morse), thue_morse.terms(8), thue_morse.period()
    (2, [0, 1, 1, 0, 1, 0, 0, 1], None)
    """

    _source: AutomatonSource

    def __init__(self, transitions: Any, outputs: Any, *, order: str = "lsd", indices: int = 1) -> None:
        a = checked(transitions, outputs, integer(indices, "the number of indices", 1), check_order(order))
        super().__init__(AutomatonSource(a, About(indices=index_names(a.arity))))

    @property
    def _table(self) -> Dfao:
        return self._source.table

    def __len__(self) -> int:
        return len(self._table)

    @property
    def base(self) -> int:
        return self._table.base

    @property
    def order(self) -> str:
        """Whether the least or the most significant digit is read first: "lsd" or "msd"."""
        return self._table.order

    @property
    def modulus(self) -> int | None:
        return self.about.modulus

    @property
    def valid_from(self) -> int:
        """The first n at which the output is that of the sequence."""
        return self.about.valid_from

    @property
    def transitions(self) -> Table:
        """A read-only array with a row for each state and a column for each letter."""
        return self._table.transitions

    @property
    def outputs(self) -> Values:
        """A read-only array. A state with no output has the least 64-bit integer."""
        return self._table.outputs

    @property
    def polynomials(self) -> list[str] | None:
        """What each state stands for, if one of the paper's methods built the automaton."""
        return None if self._source.labels is None else list(map(str, self._source.labels))

    @property
    def steps(self) -> dict[str, str] | None:
        """Each polynomial on the way, by the paper's name for it, if an Ore method built the automaton."""
        return None if self._source.steps is None else {name: str(step) for name, step in self._source.steps.items()}

    def __eq__(self, other: object) -> bool:
        """Whether both read one base, and their outputs agree at every index. `compare` finds where they do not."""
        if not isinstance(other, Automaton):
            return NotImplemented
        if (self.base, len(self.indices)) != (other.base, len(other.indices)):
            return False
        return algebra.identical(self._table, other._table) or algebra.identical(
            algebra.minimised(self._source.automaton()), algebra.minimised(other._source.automaton())
        )

    def __hash__(self) -> int:
        return hash((self.base, int(self.outputs[0])))

    def minimised(self) -> Automaton:
        return automaton_of(AutomatonSource(algebra.minimised(self._table), self.about))

    def repaired(self) -> Automaton:
        """The minimal automaton that is also right before `valid_from`."""
        return automaton_of(self._source.repaired())

    def reversed(self) -> Automaton:
        """The minimal automaton that reads the digits in the other order."""
        return automaton_of(
            AutomatonSource(algebra.in_order(self._table, "msd" if self.order == "lsd" else "lsd"), self.about)
        )

    def _whole(self) -> AutomatonSource:
        """Right before `valid_from` too."""
        return self._source.repaired() if self.valid_from else self._source

    def _derived(self, a: Dfao, rule: str, **changes: Any) -> Automaton:
        a = algebra.minimised(algebra.in_order(a, self._table.order))
        reset: dict[str, Any] = {
            "name": "",
            "noun": "",
            "valid_from": 0,
            "early": (),
            "partial": bool((a.outputs == OUTSIDE).any()),
        }
        about = self.about._replace(definition=self.about.derived(rule), **reset)
        return automaton_of(AutomatonSource(a, about._replace(**changes)))

    def mod(self, modulus: int) -> Automaton:
        """The outputs as residues mod a prime power, which must divide any modulus that they have."""
        found = self._source.mod(modulus)
        return self if found is self._source else automaton_of(found)

    def relabelled(self, function: Callable[[int], int] | Mapping[int, int]) -> Automaton:
        """The minimal automaton with each output mapped to a whole number. A dict may leave some out."""
        a = self._whole().automaton()
        old = distinct(a.outputs)
        rule = (lambda value: function.get(value, value)) if isinstance(function, Mapping) else function
        new = [value if value == OUTSIDE else checked_output(rule(value)) for value in old.tolist()]
        a = a.with_outputs(np.array(new, np.int64)[np.searchsorted(old, a.outputs)])
        return self._derived(a, f"a function of {self.about.term}", outputs="values", modulus=None)

    def product(self, other: Automaton, function: Callable[[int, int], int] = operator.mul) -> Automaton:
        """The minimal automaton of function(a(n), b(n)), as plain integers: `mod` reduces them."""
        if not isinstance(other, Automaton):
            raise InputError("a product is taken with another automaton")
        a = algebra.combined(
            self._whole().automaton(),
            other._whole().automaton(),
            lambda x, y: OUTSIDE if OUTSIDE in (x, y) else checked_output(function(x, y)),
        )
        theirs = other.about
        return self._derived(
            a,
            f"a function of {self.about.term} and of [{theirs.name or theirs.definition}]",
            outputs="values",
            modulus=None,
            offset=max(self.offset, other.offset),
            triangle=self.about.triangle or theirs.triangle,
            conditions=tuple(dict.fromkeys(self.about.conditions + theirs.conditions)),
        )

    def restricted(self, digits: Iterable[int]) -> Automaton:
        """The automaton on the n that have only these digits. At any other n its output is None."""
        one_index(self.about, "a restriction to some digits")
        allowed = sorted({integer(d, "a digit", 0) for d in digits})
        if allowed and allowed[-1] >= self.base:
            raise InputError(f"{allowed[-1]} is not a digit in base {self.base}")
        a = reindexing.within(self._whole().automaton(), reindexing.only_digits(allowed, self.base))
        return self._derived(a, f"a(n) where n has only the digits {', '.join(map(str, allowed))}")

    def subsequence(self, step: int, shift: int = 0) -> Automaton:
        """The minimal automaton of a(step·n + shift)."""
        one_index(self.about, "a subsequence")
        step, shift = integer(step, "the step", 1), integer(shift, "the shift", 0)
        first = max(0, -((shift - self.offset) // step))
        a = carries.composed(self._whole().automaton(), [carries.Affine((step,), shift)])
        return self._derived(a, f"a({step}*n + {shift})", offset=first)

    def with_terms(self, changes: Mapping[Any, int]) -> Automaton:
        """The minimal automaton with its outputs at finitely many indices changed."""
        given = {given_index(index, self._table.arity): self._source.output(value) for index, value in changes.items()}
        places = ", ".join(map(str, list(changes)[:10])) + ", ..." * (len(changes) > 10)
        kind = {"outputs": "values", "modulus": None} if self.about.outputs == "valuations" else {}
        a = reindexing.patched(self._whole().automaton(), given)
        return self._derived(a, f"{phrases.quantity(self.about)} changed at {places}", **kind)

    def save(self, path: PathLike, format: str | None = None, *, polynomials: bool = False) -> None:
        """Write a file in the format that its extension names: .json, .bin, .txt for Walnut, .dot, .tex,
        .svg, .png or .pdf. With `polynomials`, a diagram shows what its states stand for."""
        kind = files.chosen_format(path, format, files.OF_AUTOMATA, "an automaton")
        if kind in ("json", "binary"):
            formats.own.write(path, kind, formats.own.Saved(self.about, self._table, self.polynomials))
        elif kind == "walnut":
            warn_of_conditions(self.about)
            files.write_text(path, formats.walnut.lines(self._whole().table))
            if remark := formats.walnut.remark_on_name(path):
                caution(remark, UserWarning)
        else:
            if polynomials and self._source.labels is None:
                raise InputError("only an automaton from one of the paper's methods has polynomials")
            picture = formats.diagrams.Diagram(self._table, self._caption(), self.polynomials if polynomials else None)
            files.write_bytes(path, picture.rendered(kind))

    def _caption(self) -> str:
        about = self.about
        start = f", for {about.indices[0]} ≥ {about.first}" if about.first else ""
        return f"{summary.title(about)}{start}{summary.assumed(about)}; base {self.base}, {self.order} first"

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        size = phrases.states(len(self))
        title = f"Automaton for {summary.subject(self.about)}: {size}, base {self.base}, {self.order} first"
        return title, summary.facts(self.about, self.first_terms)

    def _repr_html_(self) -> str:
        picture = ""
        with suppress(ChristolError):  # too large to draw, or no package to draw with
            svg = formats.diagrams.Diagram(self._table, "", None).rendered("svg").decode()
            picture = svg[svg.index("<svg") :].replace("<svg", '<svg style="max-width:100%;height:auto"', 1)
        return formats.markup.html_card(*self._summary(), picture)


class IndexSet:
    """Iterating gives the members in rising order, and `in` tests one.

    >>> import christol
    >>> odd = christol.sequence("catalan").mod(2).where(1)
    >>> odd.regex(), odd.first(5), odd.count(below=10**100), 2**500 - 1 in odd
    ('1*', [0, 1, 3, 7, 15], 333, True)
    """

    def __init__(self, members: Members) -> None:
        self._members = members

    def __contains__(self, index: Any) -> bool:
        return index in self._members

    def __iter__(self) -> Iterator[int]:
        return iter(self._members)

    def first(self, count: int) -> list[int]:
        """The least members, or all if there are fewer."""
        return self._members.first(count)

    def count(self, below: int) -> int:
        """The exact number of members that are less than a bound of any size."""
        return self._members.count(below)

    def is_finite(self) -> bool:
        return self._members.is_finite()

    def acceptor(self, order: str = "lsd") -> Automaton:
        """The minimal automaton that outputs 1 at the members and 0 elsewhere."""
        return automaton_of(self._members.acceptor(order))

    def regex(self) -> str | None:
        """A short regular expression for the digits, most significant first; None if there is none."""
        return self._members.regex()

    def theorem(self) -> Theorem:
        return self._members.theorem()

    def __repr__(self) -> str:
        return repr(self._members)


def automaton_of(source: AutomatonSource) -> Automaton:
    made = Automaton.__new__(Automaton)
    Terms.__init__(made, source)
    return made


def _behind(argument: Any) -> Any:
    if isinstance(argument, dict):
        return {name: _behind(value) for name, value in argument.items()}
    return source_of(argument) if isinstance(argument, Terms) else argument


def _held(value: Any) -> Any:
    if isinstance(value, AutomatonSource):
        return automaton_of(value)
    return IndexSet(value) if isinstance(value, Members) else value


def asked(source: Indexed, question: str, arguments: Sequence[Any], options: Mapping[str, Any]) -> Answer:
    """A question sees only sources, and a user only objects."""
    named = {name: _behind(value) for name, value in options.items()}
    return questions.ask(question, source, list(map(_behind, arguments)), named).converted(_held)

"""One run of a command: the sequence that it is about, and the result as text and as JSON."""

from __future__ import annotations

import json
from collections.abc import Sequence as Choices
from contextlib import suppress
from functools import cached_property
from typing import Any

from christol.cli.common import inputs, terminal
from christol.errors import InputError, LimitExceeded
from christol.formats import files, summary
from christol.formats import phrases as statements
from christol.objects import making as reading
from christol.objects.asking import Questions
from christol.objects.automaton import Automaton
from christol.objects.reduction import Reduction
from christol.objects.scheme import LinearScheme
from christol.objects.sequence import Sequence
from christol.objects.terms import Terms
from christol.questions.common.theorem import Theorem, Verdict
from christol.support import textfiles
from christol.support.about import About, printable
from christol.support.integers import decimal

Subject = Sequence | Automaton | LinearScheme

_READERS = {"gf": reading.generating_function, "equation": reading.algebraic, "sum": reading.binomial_sum}


def subject_of(argument: str, kind: str | None = None, **given: Any) -> Subject:
    text, given = argument, {name: value for name, value in given.items() if value is not None}
    if (data := inputs.file_content(argument)) is not None:
        from christol.formats import saved

        if saved.is_saved(data):
            if kind or given.keys() - {"name"}:
                raise InputError("--terms, --offset, --kind and --partition are for a formula, not a saved file")
            found = reading.loaded(data, argument)
            found._about = found._about._replace(**given)
            return found
        text = textfiles.decode(data)
    if "terms" in given:
        given["terms"] = inputs.text_of(given["terms"])
    if kind in _READERS and "partition" in given:
        raise InputError("--partition goes with a diagonal")
    read: Any = reading.diagonal if kind == "diagonal" else _READERS.get(kind or "", reading.sequence)
    return read(text, **given)


def _plain(value: Any) -> Any:
    """What JSON has no type for: arrays become lists, and fractions text."""
    return value.tolist() if hasattr(value, "tolist") else decimal(value)


class Job:
    OPTIONS = "sequence modulus terms offset kind partition name as_json method output format".split()

    def __init__(
        self,
        sequence: str,
        modulus: int | None,
        as_json: bool,
        method: str = "linear",
        output: str | None = None,
        format: str | None = None,
        **formula: Any,
    ) -> None:
        if format and not output:
            raise InputError("--format says how to write the file of -o, which is missing")
        self.subject = subject_of(sequence, **formula)
        self.modulus, self.method, self.output, self.format = modulus, method, output, format
        self.status = 0
        self.as_json = as_json
        self._abouts = [self.subject._about]
        self._paragraphs: list[str] = []
        self._data: dict[str, Any] = {}
        self._intro = self._described(self.subject)

    @cached_property
    def source(self) -> Questions:
        """What the questions go to."""
        if isinstance(self.subject, Sequence) and self.modulus is None:
            raise InputError("give a modulus, such as --mod 169")
        found = self.subject if self.modulus is None else self.subject.mod(self.modulus)
        assert isinstance(found, Questions)
        if self.method != "linear":
            if not isinstance(found, Reduction):
                raise InputError("--method builds an automaton from a formula, not from a saved file")
            found = found.automaton(method=self.method)
        self.involve(found._about)
        return found

    def automaton(self, order: str | None = None) -> Automaton:
        if isinstance(self.source, Reduction | LinearScheme):
            found = self.source.automaton(order or "lsd")
        else:
            assert isinstance(self.source, Automaton)
            found = self.source if order in (None, self.source.order) else self.source.reversed()
        self.involve(found._about)
        return found

    def involve(self, about: About) -> None:
        """Take over the modulus and the hypotheses of a result."""
        self._abouts.append(about)

    def _described(self, subject: Subject) -> tuple[list[tuple[str, str]], dict[str, Any]]:
        about, terms = subject._about, []
        with suppress(LimitExceeded):
            terms = subject._first_terms()
        facts = summary.facts(about._replace(conditions=()), lambda: terms)
        named = {
            "sequence": about.name or about.definition,
            "definition": about.definition,
            "first_terms": terms,
        }
        return facts, named | {"indices": about.indices, "offset": about.offset, "notes": about.notes}

    def introduce(self, other: Subject, letter: str) -> None:
        facts, self._data["other"] = self._described(other)
        lines = [f"and {letter}: {other.name or 'the second sequence'}", *map(": ".join, facts)]
        self.say("\n  ".join(map(printable, lines)))

    def file_format(self, allowed: Choices[str], what: str) -> str | None:
        """Ask before the work, so that a slip in a file's name costs nothing."""
        return None if self.output is None else files.chosen_format(self.output, self.format, allowed, what)

    def say(self, text: str = "", **data: Any) -> None:
        self._paragraphs += ["\n".join(map(printable, text.split("\n")))] * bool(text)
        self._data |= data

    def state(self, theorem: Theorem, **data: Any) -> None:
        """A theorem's own text names its hypotheses."""
        label = "Theorem"
        if isinstance(theorem, Verdict):
            label, self.status = "Proved" if theorem else "Refuted", int(not theorem)
            data |= {"proved": bool(theorem), "counterexample": theorem.counterexample}
        if theorem.conditions:
            label += ", conditionally" if isinstance(theorem, Verdict) else " (conditional)"
        self._abouts.append(self._abouts[-1]._replace(conditions=theorem.conditions))
        self._data.setdefault("statements", []).append(str(theorem))
        self.say(theorem._wrapped(terminal.width(), f"{label}. "), **data)

    def conclude(self, theorem: Theorem) -> None:
        self.state(theorem)
        self.save(theorem, self.output and "latex")

    def save(self, result: Any, kind: str | None, **options: Any) -> None:
        if kind:
            result.save(self.output, kind, **options)
        self.saved()

    def saved(self) -> None:
        if self.output is not None:
            self.say(f"Saved {self.output}.", output=self.output)

    def terms(self) -> Terms:
        """What has the terms that are asked for: exact ones, if there is no modulus."""
        return self.subject if self.modulus is None and self.method == "linear" else self.source

    def term_text(self, name: str, value: Any) -> str:
        about = self._abouts[-1]
        if value is None or about.modulus is None:
            return f"{name} is undefined" if value is None else f"{name} = {decimal(value)}"
        return statements.relation(about, decimal(value), term=name).replace("$", "")

    def show(self) -> int:
        about, (facts, data) = self._abouts[-1], self._intro
        asked = self.__dict__.get("source")
        used = asked._conditions() if isinstance(asked, Reduction) else ()
        conditions = list(dict.fromkeys([*used, *(text for involved in self._abouts for text in involved.conditions)]))
        if self.as_json:
            print(json.dumps(data | {"modulus": about.modulus, "conditions": conditions} | self._data, default=_plain))
            return self.status
        title = summary.subject(self.subject._about._replace(modulus=about.modulus))
        lines = [title, *map(": ".join, facts), *(f"assumed, not proved: {text}" for text in conditions)]
        print("\n  ".join(map(printable, lines)), *self._paragraphs, sep="\n\n")
        return self.status

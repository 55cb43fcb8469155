"""One run of a command: the sequence that it is about, and the result as text and as JSON."""

from __future__ import annotations

import json
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, TypeAlias

import christol
from christol import formats, objects, support
from christol.cli.common import inputs, terminal
from christol.errors import InputError, LimitExceeded
from christol.formats import files
from christol.support import textfiles
from christol.support.about import About, printable

# These are text, so that the help is printed without loading the library.
Subject: TypeAlias = "christol.Sequence | christol.Automaton | christol.LinearScheme"
Reduced: TypeAlias = "christol.Reduction | christol.Automaton | christol.LinearScheme"

_READERS = {"gf": "generating_function", "equation": "algebraic", "sum": "binomial_sum", "diagonal": "diagonal"}


def subject_of(argument: str, kind: str | None = None, **given: Any) -> Subject:
    text, given = argument, {name: value for name, value in given.items() if value is not None}
    if (data := inputs.file_content(argument)) is not None:
        if formats.saved.is_saved(data):
            if kind or given.keys() - {"name"}:
                raise InputError("--terms, --offset, --kind and --partition are for a formula, not a saved file")
            return objects.making.loaded(data, argument, **given)
        text = textfiles.decode(data)
    if "terms" in given:
        given["terms"] = inputs.text_of(given["terms"])
    if kind not in (None, "diagonal") and "partition" in given:
        raise InputError("--partition goes with a diagonal")
    return getattr(christol, _READERS[kind] if kind else "sequence")(text, **given)


def _plain(value: Any) -> Any:
    """What JSON has no type for: arrays become lists, and fractions text."""
    return value.tolist() if hasattr(value, "tolist") else support.integers.decimal(value)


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
        self._about = self.subject.about  # of the latest result
        self._conditions = self._about.conditions
        self._paragraphs: list[str] = []
        self._data: dict[str, Any] = {}
        self._intro = self._described(self.subject)

    @cached_property
    def source(self) -> Reduced:
        """What the questions go to."""
        found = self.subject if self.modulus is None else self.subject.mod(self.modulus)
        if isinstance(found, christol.Sequence):
            raise InputError("give a modulus, such as --mod 169")
        if self.method != "linear":
            if not isinstance(found, christol.Reduction):
                raise InputError("--method builds an automaton from a formula, not from a saved file")
            found = found.automaton(method=self.method)
        if found.about.modulus != self.subject.about.modulus and not isinstance(self.subject, christol.Sequence):
            self._intro = self._described(found)  # a saved file's own terms are residues mod something else
        self.involve(found.about)
        return found

    def automaton(self, order: str | None = None) -> christol.Automaton:
        if isinstance(self.source, christol.Automaton):
            found = self.source if order in (None, self.source.order) else self.source.reversed()
        else:
            found = self.source.automaton(order or "lsd")
        self.involve(found.about)
        return found

    def involve(self, about: About) -> None:
        """Take over the modulus and the hypotheses of a result."""
        self._about, self._conditions = about, self._conditions + about.conditions

    def _described(self, subject: Subject | Reduced) -> tuple[list[tuple[str, str]], dict[str, Any]]:
        about, terms = subject.about, []
        with suppress(LimitExceeded):
            terms = subject.first_terms()
        facts = formats.summary.facts(about._replace(conditions=()), lambda: terms)
        named = {
            "sequence": about.name or about.definition,
            "definition": about.definition,
            "first_terms": terms,
        }
        return facts, named | {"indices": about.indices, "offset": about.offset, "notes": about.notes}

    def introduce(self, other: Subject, letter: str, is_named: bool = False) -> None:
        facts, data = self._described(other)
        self._data |= {"let": self._data.get("let", {}) | {letter: data}} if is_named else {"other": data}
        title = other.name or ("another sequence" if is_named else "the second sequence")
        lines = [f"and {letter}: {title}", *map(": ".join, facts)]
        self.say("\n  ".join(map(printable, lines)))

    def file_format(self, allowed: Sequence[str], what: str) -> str | None:
        """Ask before the work, so that a slip in a file's name costs nothing."""
        return None if self.output is None else files.chosen_format(self.output, self.format, allowed, what)

    def say(self, text: str = "", **data: Any) -> None:
        self._paragraphs += ["\n".join(map(printable, text.split("\n")))] * bool(text)
        self._data |= data

    def say_size(self, a: christol.Automaton, is_changed: bool = False) -> None:
        """An automaton is known to be minimal if it came from a scheme, or was changed since it was given."""
        kind = "minimal automaton" if is_changed or not isinstance(self.source, christol.Automaton) else "automaton"
        reads = f"It reads base {a.base}, {'least' if a.order == 'lsd' else 'most'} significant digit first."
        valid = f" It is right from n = {a.valid_from} on." * bool(a.valid_from)
        self.say(f"The {kind} has {formats.phrases.states(len(a))}. {reads}{valid}")

    def state(self, answer: christol.Answer) -> None:
        """The sentence alone. Its own text names its hypotheses."""
        theorem, label = answer.theorem, "Proved so far" if answer.theorem.undecided else "Theorem"
        if isinstance(theorem, christol.Verdict):
            label, self.status = "Proved" if theorem else "Refuted", int(not theorem)
        if theorem.conditions:
            label += ", conditionally" if isinstance(theorem, christol.Verdict) else " (conditional)"
        self.involve(answer.about)
        self._data.setdefault("statements", []).append(str(theorem))
        self.say(theorem.wrapped(terminal.width(), f"{label}. "))

    def tell(self, answer: christol.Answer) -> None:
        """The sentence, and with --json the record."""
        self._data |= answer.record() if self.as_json else {}
        self.state(answer)

    def conclude(self, answer: christol.Answer) -> None:
        """Tell the answer, and with -o save it as LaTeX."""
        self.tell(answer)
        self.save(answer.theorem, self.output and "latex")

    def save(self, result: Any, kind: str | None, **options: Any) -> None:
        if kind:
            result.save(self.output, kind, **options)
        self.saved()

    def saved(self) -> None:
        if self.output is not None:
            self.say(f"Saved {self.output}.", output=self.output)

    def terms(self) -> Subject | Reduced:
        """What has the terms that are asked for: exact ones, if there is no modulus."""
        return self.subject if self.modulus is None and self.method == "linear" else self.source

    def term_text(self, name: str, value: Any) -> str:
        if value is None:
            return f"{name} is undefined"
        text = support.integers.decimal(value)
        if self._about.modulus is None:
            return f"{name} = {text}"
        return formats.phrases.relation(self._about, text, term=name).replace("$", "")

    def show(self) -> None:
        modulus, (facts, data) = self._about.modulus, self._intro
        used = self.source.about.conditions if "source" in vars(self) else ()
        conditions = list(dict.fromkeys(used + self._conditions))
        if self.as_json:
            print(json.dumps(data | {"modulus": modulus} | self._data | {"conditions": conditions}, default=_plain))
            return
        title = formats.summary.subject(self.subject.about._replace(modulus=modulus))
        lines = [title, *map(": ".join, facts), *(f"assumed, not proved: {text}" for text in conditions)]
        print("\n  ".join(map(printable, lines)), *self._paragraphs, sep="\n\n")

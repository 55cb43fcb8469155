"""A proved statement, as plain text, LaTeX or HTML."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Mapping

from christol import formats
from christol.formats import files
from christol.sources.indices import Index
from christol.support.about import About, printable
from christol.support.textfiles import PathLike


class Theorem:
    """A sentence that could go into a paper. `str` gives it as text, with any hypothesis that it needs."""

    def __init__(self, about: About, text: str, undecided: str = "") -> None:
        """In `text`, mathematics stands between dollar signs, and each line after the first is an item.

        `undecided` says what stays open. It is kept apart from the statement, so that it is not taken for proved.
        """
        self._about, self._undecided = about, undecided
        if about.conditions:
            assumed = printable(" and ".join(about.conditions)).replace("$", "")
            text = f"Assume that {assumed}, which is not proved. {text}"
        self._lead, *self._items = text.split("\n")

    @property
    def conditions(self) -> tuple[str, ...]:
        """The hypotheses that were not proved. Empty for an unconditional theorem."""
        return self._about.conditions

    @property
    def undecided(self) -> str:
        """A sentence on what the question leaves open. Empty if it is settled."""
        return self._undecided.replace("$", "")

    @property
    def _statement(self) -> str:
        return "\n  ".join([self._lead, *self._items]).replace("$", "")

    def __str__(self) -> str:
        return "\n".join(filter(None, [self._statement, self.undecided]))

    def __repr__(self) -> str:
        return str(self)

    def wrapped(self, width: int, label: str = "") -> str:
        """The text after a label, in lines of a given width, with no formula broken that fits on a line."""

        def filled(line: str, indent: str) -> str:
            kept = _rendered(line, str, lambda math: math.replace(" ", "\0") if len(math) < 50 else math)
            return textwrap.fill(
                kept.replace("(mod ", "(mod\0"), width, initial_indent=indent, subsequent_indent=2 * indent,
                break_long_words=False, break_on_hyphens=False,
            ).replace("\0", " ")  # fmt: skip

        rest = ["", filled("Undecided. " * bool(label) + self._undecided, "")] if self._undecided else []
        return "\n".join([filled(label + self._lead, ""), *(filled(item, "  ") for item in self._items), *rest])

    def latex(self) -> str:
        """A `theorem` environment, which starts by saying what the sequence is."""
        about, markup = self._about, formats.markup
        rest, lead, *items = (
            _rendered(line, markup.latex_text, lambda math: f"${markup.latex_math(math)}$")
            for line in (self._undecided, self._lead, *self._items)
        )
        lines = [rf"\begin{{theorem}}[{markup.latex_text(about.name)}]" if about.name else r"\begin{theorem}"]
        lines += markup.latex_notes(about)
        lines += [*filter(None, [markup.latex_introduction(about)]), lead]
        if items:
            lines += [r"\begin{itemize}", *(rf"\item {item}" for item in items), r"\end{itemize}"]
        return "\n".join([*lines, r"\end{theorem}", *filter(None, [rest]), ""])

    def save(self, path: PathLike, format: str | None = None) -> None:
        """Write the statement as LaTeX."""
        files.chosen_format(path, format, ("latex",), "a theorem")
        files.write_text(path, [self.latex()])

    def _repr_html_(self) -> str:
        return formats.markup.html_theorem(self._about.name, self._statement, self.undecided)


class Verdict(Theorem):
    """True if a claim is proved. Otherwise false, with the least `counterexample`, and any other `variables` there."""

    def __init__(
        self, about: About, text: str, counterexample: Index | None, variables: Mapping[str, int] | None = None
    ) -> None:
        super().__init__(about, text)
        self.counterexample, self.variables = counterexample, dict(variables or {})

    def __bool__(self) -> bool:
        return self.counterexample is None


class LucasVerdict(Verdict):
    """`table` holds the terms at single digits. `primes` names all primes that the degrees settle, if any."""

    def __init__(
        self, about: About, text: str, counterexample: Index | None, table: list[int], primes: str | None
    ) -> None:
        super().__init__(about, text, counterexample)
        self.table, self.primes = list(table), primes


def _rendered(line: str, text: Callable[[str], str], math: Callable[[str], str]) -> str:
    return "".join((math if i % 2 else text)(piece) for i, piece in enumerate(line.split("$")))

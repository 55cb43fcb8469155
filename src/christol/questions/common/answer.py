"""What every question returns."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn

from christol.errors import InputError
from christol.questions.common.theorem import Theorem
from christol.support import budget
from christol.support.about import About


def _now(given: Any) -> Any:
    return budget.within_memory(given) if callable(given) else given


def _copied(part: Any) -> Any:
    """What is handed out, so that an edit to it cannot reach the sentence or the record. A list is of one kind."""
    if isinstance(part, dict):
        return {key: _copied(entry) for key, entry in part.items()}
    if isinstance(part, list):
        return list(map(_copied, part)) if part and isinstance(part[0], list | dict) else part.copy()
    return part


class Answer:
    """The value, the hypotheses, the sentence and the JSON record of one answer.

    >>> import christol
    >>> answer = christol.sequence("motzkin").mod(8).ask("witness", 4, start=3)
    >>> answer
    The least n ≥ 3 with a(n) ≡ 4 (mod 8) is 3.
    >>> answer.value, answer.record()
    (3, {'residue': 4, 'attained': True, 'witness': 3, 'conditions': []})
    """

    __iter__: Any = None

    def __init__(self, about: About, value: Any, sentence: Any, /, **record: Any) -> None:
        """The sentence is a Theorem or its text, and each entry of the record is something that JSON can hold.

        Any part that is costly may be given as a function, which is called only when that part is read.
        """
        self.about, self._value, self._sentence, self._record = about, value, sentence, record

    @property
    def value(self) -> Any:
        """What the method of the question's name returns. It warns or raises as that does."""
        return _copied(_now(self._value))

    @property
    def conditions(self) -> tuple[str, ...]:
        """The hypotheses that were not proved."""
        return self.about.conditions

    @property
    def theorem(self) -> Theorem:
        self._sentence = _now(self._sentence)
        return self._sentence if isinstance(self._sentence, Theorem) else Theorem(self.about, self._sentence)

    def latex(self) -> str:
        return self.theorem.latex()

    def __getitem__(self, key: str) -> Any:
        """One entry of the record."""
        return list(self.conditions) if key == "conditions" else _copied(_now(self._record[key]))

    def record(self) -> dict[str, Any]:
        """The question's keys in the command's JSON, and `conditions`."""
        return {key: self[key] for key in (*self._record, "conditions")}

    def converted(self, function: Callable[[Any], Any]) -> Answer:
        """The same answer, with a function of its value."""
        return Answer(self.about, lambda: function(_now(self._value)), self._sentence, **self._record)

    def __bool__(self) -> NoReturn:
        raise InputError("an answer is neither true nor false, even if it refutes a claim: test its value")

    def __repr__(self) -> str:
        return str(self.theorem)

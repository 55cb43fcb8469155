"""Word automata of the Walnut prover, in base k."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from itertools import product

import numpy as np

from christol.automata import graphs
from christol.automata.algebra import trimmed
from christol.automata.dfao import OUTSIDE, Dfao, Order
from christol.automata.validation import checked
from christol.errors import InputError, Unsupported, counted, shorten
from christol.support import budget
from christol.support.integers import from_digits, letter_digits
from christol.support.textfiles import PathLike

_SYSTEMS = {"fib": "Fibonacci", "trib": "tribonacci", "pell": "Pell", "neg_fib": "negative Fibonacci"}
_HEADER = re.compile(r"\s*(\{[^{}]*\}|(?:msd|lsd)_\w+)\s*")
_STATE = re.compile(r"([0-9]{1,9})\s+([+-]?\s*[0-9]{1,18})")
_EDGE = re.compile(r"((?:(?:[+-]?[0-9]{1,9}\b|\*)\s*)+)->\s*([0-9]{1,9})")


def lines(a: Dfao) -> Iterator[str]:
    """Walnut has no output for "undefined", so states that never give one are left out."""
    defined = a.outputs != OUTSIDE
    kept = defined if defined.all() else graphs.coreach(a.transitions, defined)
    if (kept != defined).any() or not kept[0]:
        raise Unsupported("Walnut needs an output in each state that leads to one: relabel the automaton first")
    if np.abs(a.outputs[kept]).max() >= 2**31:
        raise Unsupported("Walnut's outputs are 32-bit numbers, and this automaton has larger ones")
    number = np.where(kept, np.cumsum(kept) - 1, -1)
    letters = [" ".join(map(str, letter_digits(letter, a.base, a.arity))) for letter in range(a.letters)]
    yield " ".join([f"{a.order}_{a.base}"] * a.arity) + "\n"
    for new, state in enumerate(np.flatnonzero(kept).tolist()):
        row = number[a.transitions[state]].tolist()
        yield f"\n{new} {a.outputs[state]}\n" + "".join(f"{d} -> {t}\n" for d, t in zip(letters, row) if t >= 0)
        if new % 1024 == 0:
            budget.tick("states written", new, len(a))


def remark_on_name(path: PathLike) -> str:
    """Walnut finds an automaton by its file's name, which a query must be able to spell."""
    name = os.path.basename(path)
    if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe
        return ""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*\.txt", name):
        stem = re.sub("[^A-Za-z0-9]+", "_", os.path.splitext(name)[0]).strip("_")
        return (
            f"Walnut cannot query a file called {name}: it takes a letter, then letters, digits or _, and .txt, "
            f"as in {re.sub('^(?![B-DF-HJ-Za-z])', 'W', stem)}.txt"
        )
    return f"Walnut takes {name[0]} for a quantifier, so query this automaton as .{name[:-4]}" * (name[0] in "AEI")


def _content(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(text.split("\n"), 1):
        if line := line.partition("#")[0].strip():
            yield number, line


def looks_like(text: str) -> bool:
    first, second = [*(line for (_, line), _ in zip(_content(text), range(2))), "", ""][:2]
    return bool(first) and not _HEADER.sub("", first) and (first[0] != "{" or bool(_STATE.fullmatch(second)))


def _system(token: str) -> tuple[int, Order]:
    if token.startswith("{"):
        digits = sorted(token.strip("{}").replace(",", " ").split(), key=lambda d: (len(d), d))
        if len(digits) < 2 or digits != list(map(str, range(len(digits)))):
            raise Unsupported(f"the numeration system with the digits {shorten(token)} is not a base k")
        return len(digits), "msd"
    order, name = token.split("_", 1)
    if not re.fullmatch("[0-9]{1,9}", name) or int(name) < 2:
        called = f"{_SYSTEMS[name]} numeration ({token})" if name in _SYSTEMS else f"the system {shorten(token)}"
        raise Unsupported(f"this automaton reads {called}, and christol reads only base k")
    return int(name), "lsd" if order == "lsd" else "msd"


def read(text: str) -> Dfao:
    if not looks_like(text):
        raise InputError("this is neither a file that christol saved nor a word automaton of Walnut's")
    content = _content(text)
    header = _HEADER.findall(next(content)[1])
    systems = set(map(_system, header))
    if len(systems) > 1:
        raise Unsupported(f"this automaton reads mixed numeration systems ({shorten(' '.join(header))})")
    (base, order), arity = systems.pop(), len(header)
    budget.claim(16 * base**arity, "one state of this automaton")
    outputs: dict[int, int] = {}
    rows: list[list[int]] = []
    spelled: dict[str, list[int]] = {}
    for number, line in content:
        if (edge := _EDGE.fullmatch(line)) and rows:
            if edge[1] not in spelled:
                spelled[edge[1]] = _letters(edge[1], base, arity, number)
            for letter in spelled[edge[1]]:
                if rows[-1][letter] not in (-1, target := int(edge[2])):
                    raise InputError(f"line {number} gives a second target for one input")
                rows[-1][letter] = target
        elif (state := _STATE.fullmatch(line)) and int(state[1]) not in outputs:
            outputs[int(state[1])] = int("".join(state[2].split()))
            budget.claim(16 * len(outputs) * base**arity, "this automaton")
            rows.append([-1] * base**arity)
        else:
            raise InputError(f"line {number} is neither a new state nor one of its transitions: {shorten(line)!r}")
    return _assembled(outputs, rows, base, arity, order)


def _letters(text: str, base: int, arity: int, line: int) -> list[int]:
    choices = [range(base) if d == "*" else [int(d)] for d in re.findall(r"[+-]?[0-9]+|\*", text)]
    if len(choices) != arity or not all(0 <= digits[0] < base for digits in choices):
        raise InputError(f"line {line} must have {counted(arity, 'digit')} in base {base}")
    return [from_digits(digits, base) for digits in product(*choices)]


def _assembled(outputs: dict[int, int], rows: list[list[int]], base: int, arity: int, order: Order) -> Dfao:
    """The first state is initial. A missing transition leads to a state with no output."""
    if not rows:
        raise InputError("the file has no states")
    place = {state: i for i, state in enumerate(outputs)} | {-1: len(rows)}
    try:
        table = [[place[target] for target in row] for row in [*rows, [-1] * base**arity]]
    except KeyError as error:
        raise InputError(f"a transition leads to state {error}, which the file does not have") from None
    return trimmed(checked(table, [*outputs.values(), OUTSIDE], arity, order, partial=True))

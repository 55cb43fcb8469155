"""A formula such as A005259(5n) - A005259(n), whose scheme follows from those of the sequences that it names."""

from __future__ import annotations

from collections.abc import Callable
from math import prod

from christol.forms.base import Form, Subsequence
from christol.reading.text.tree import Node

_Parts = dict[tuple[str, int, int] | str, int]  # the weight of each term A(c·n + d), of the index, and of "" for 1


def _parts(node: Node) -> _Parts | None:
    if node.kind == "name" or (node.kind == "number" and node.value.denominator == 1):
        return {node.name: 1 if node.name else int(node.value)}
    found = [parts for arg in node.args if (parts := _parts(arg)) is not None]
    if len(found) < len(node.args):
        return None
    if node.kind in ("add", "minus"):
        sign = 1 if node.kind == "add" else -1
        return {key: sign * sum(parts.get(key, 0) for parts in found) for parts in found for key in parts}
    if node.kind == "mul" and len(varying := [parts for parts in found if parts.keys() != {""}]) == 1:
        scale = prod(parts[""] for parts in found if parts is not varying[0])
        return {key: scale * weight for key, weight in varying[0].items()}
    if node.kind == "call" and not node.meaning and len(found) == 1 and found[0].keys() <= {"n", ""}:
        return {(node.name, found[0].get("n", 0), found[0].get("", 0)): 1}
    return None


def subsequences(node: Node, named: Callable[[str], tuple[Form, int] | None]) -> list[Subsequence]:
    """The formula as a sum of multiples of terms A(c·n + d), if it is one. `named` gives a form and its offset."""
    found = []
    for key, weight in (_parts(node) or {}).items():
        if isinstance(key, str) or not (known := named(key[0])) or key[1] < 1 or key[2] < known[1]:
            return []
        found.append(Subsequence(weight, known[0], *key[1:]))
    return found

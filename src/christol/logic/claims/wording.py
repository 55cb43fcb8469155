"""A claim in words, as it was understood. Mathematics stands between dollar signs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from christol.definitions.expressions import Expr, difference, sym
from christol.errors import Unsupported, shorten
from christol.logic.claims.nodes import COMPARISONS, COUNTS, QUANTIFIERS, free_in, is_bound, is_modular
from christol.logic.patterns import SYMBOLS

_RELATIONS = dict(zip(COMPARISONS, "=≠<≤>≥"))
_CONGRUENCES = {"==": "≡", "!=": "≢"}
_PREDICATES = {  # as it holds, and as it does not
    "odd": ("{} is odd", "{} is even"),
    "even": ("{} is even", "{} is odd"),
    "divides": ("{} divides {}", "{} does not divide {}"),
    "power of": ("{} is a power of {}", "{} is not a power of {}"),
    "matches": ("the digits of {} match {}", "the digits of {} do not match {}"),
}
_GLOSSARY = {
    "count": "$count$ is the number of digits that are among those listed",
    "runs": "$runs$ is the number of runs of equal digits",
    "length": "$length$ is the number of digits",
    "digitsum": "$digitsum$ is the sum of the digits",
    "blocks": "$blocks$ is how often the block occurs, overlaps counted",
    "matches": "a pattern must match all the digits, most significant first",
}


def _called(node: Expr, index: str) -> Expr:
    """A call of the claims' own, as a symbol with its text. Its arguments have had their turn."""
    if node.is_call("mod"):
        left, right = (f"({arg})" if arg.kind in ("add", "mul") else str(arg) for arg in node.args)
        return sym(f"({left} mod {right})")
    if node.is_call("sum"):
        k, low, high, body = node.args
        return sym(f"(Sum_{{{k}={_bare(low)}..{_bare(high)}}} {f'({body})' if body.kind == 'add' else body})")
    if node.is_call("valuation"):
        return sym(f"ν_{node.args[1]}({_bare(node.args[0])})")
    if node.kind == "apply":
        return sym(f"{node.name}({', '.join(map(_bare, node.args))})")
    if not node.is_call(*COUNTS):
        return node
    of, *listed = node.args
    is_own = of == sym(index) and node.name != "digitsum"
    if not listed:
        return sym(node.name if is_own else f"{node.name}({_bare(of)})")
    block = '"' + "".join(SYMBOLS[int(d.value)] for d in listed) + '"' if node.name == "blocks" else ""
    return sym(f"{node.name}({block or ', '.join(map(str, listed))}{'' if is_own else f'; {_bare(of)}'})")


def _bare(node: Expr) -> str:
    return str(node)[1:-1] if node.kind == "sym" and node.name.startswith("(") else str(node)


def text_of(node: Expr, term: Callable[[str], str] = str, index: str = "") -> str:
    """A number. `term` gives the text for a term of a, and a count of the digits of `index` does not name that."""

    def rule(part: Expr) -> Expr:
        found = _called(part, index)
        return sym(term(found.name)) if part.kind == "apply" and part.name == "a" else found

    return _bare(node.rewritten(rule))


def quoted(node: Expr) -> str:
    """A number or a statement, for a message."""
    is_statement = node.is_call(*COMPARISONS)
    return f"'{shorten(f' {node.name} '.join(map(text_of, node.args)) if is_statement else text_of(node))}'"


def not_finite_state(node: Expr, why: str) -> Unsupported:
    return Unsupported(f"{quoted(node)} is not known to be finite-state: {why}")


def series(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def such_that(ranges: Sequence[str], conditions: Sequence[str]) -> str:
    return series(ranges) + f" such that {' and '.join(conditions)}" * bool(conditions)


class Wording:
    def __init__(self, modulus: int | None, term: Callable[[str], str], indices: Sequence[str]) -> None:
        self._modulus = modulus
        self._text = partial(text_of, term=term, index="" if indices[1:] else indices[0])

    def _bracketed(self, side: Expr) -> str:
        """A side of a congruence."""
        return f"({self._text(side)})" if side.is_call("mod") else self._text(side)

    def _comparison(self, node: Expr) -> str:
        left, right = (self._text(side) for side in node.args)
        moduli = {side.args[1] if side.is_call("mod") else None for side in node.args}
        if len(moduli) == 1 and (k := moduli.pop()) and node.name in _CONGRUENCES:
            left, right = (self._bracketed(side.args[0]) for side in node.args)
            return f"${left} {_CONGRUENCES[node.name]} {right} (mod {text_of(k)})$"
        if self._modulus and is_modular(difference(*node.args)):
            left, right = map(self._bracketed, node.args)
            return f"${left} {_CONGRUENCES[node.name]} {right} (mod {self._modulus})$"
        return f"${left} {_RELATIONS[node.name]} {right}$"

    def ranges(self, conditions: Sequence[Expr]) -> tuple[list[str], list[str]]:
        """The conditions that each give one variable its range, and the others."""
        own: dict[str, str] = {}
        others = []
        for condition in conditions:
            (name, *more), text = sorted(free_in(condition)) or [""], self.statement(condition, True)
            is_range = condition.is_call("in", "==", ">=", ">") and condition.args[0] == sym(name)
            is_range |= condition.is_call("<=", "<") and condition.args[1] == sym(name)
            if is_range and not more and is_bound(name) and name not in own and text.count("$") == 2:
                own[name] = text
            elif (low := own.get(name, "")).endswith(f" {sym(name)}$") and text.startswith(f"${sym(name)} "):
                is_upper = condition.is_call("<=", "<") and not more
                own[name] = low[:-1] + text.removeprefix(f"${sym(name)}") if is_upper else low
                others += [text] * (not is_upper)
            else:
                others.append(text)
        return list(own.values()), others

    def _quantified(self, node: Expr) -> str:
        variables, conditions, body = node.args
        ranges, others = self.ranges(conditions.args)
        statement = self.statement(body, body.is_call("=>", "<=>"))
        if not variables.args:
            return f"if {series([*ranges, *others])} then {statement}"
        if node.name == "all":
            return f"for all {such_that(ranges, others)}, {statement}"
        statement = f"({statement})" if others and body.is_call("or") else statement
        return f"there {'are' if variables.args[1:] else 'is'} {such_that(ranges, [*others, statement])}"

    def statement(self, node: Expr, nested: bool = False) -> str:
        """With `nested`, in brackets unless it is a single comparison."""
        if node.is_call(*COMPARISONS):
            return self._comparison(node)
        if node.is_call("in"):
            return f"${self._text(node.args[0])} ∈ {{{', '.join(map(str, node.args[1:]))}}}$"
        is_negated = node.is_call("not")
        if (said := node.args[0] if is_negated else node).is_call(*_PREDICATES):
            parts = [arg.name if arg.name.startswith('"') else f"${self._text(arg)}$" for arg in said.args]
            return _PREDICATES[said.name][is_negated].format(*parts)
        if is_negated and not said.is_call("some"):
            return f"not ({self.statement(said)})"
        if said.is_call(*QUANTIFIERS):
            text = self._quantified(said)
            text = text.replace("there is", "there is no", 1) if is_negated and not said.args[0].args[1:] else text
            text = text.replace("there are", "there are no", 1) if is_negated and said.args[0].args[1:] else text
        else:
            is_arrow = node.name in ("=>", "<=>")
            parts = [
                self.statement(arg, self._needs_brackets(arg, node, i == len(node.args) - 1 and is_arrow))
                for i, arg in enumerate(node.args)
            ]
            pattern = {"=>": "if {} then {}", "<=>": "{} if and only if {}"}.get(node.name)
            text = pattern.format(*parts) if pattern else f" {node.name} ".join(parts)
        return f"({text})" if nested else text

    @staticmethod
    def _needs_brackets(part: Expr, node: Expr, ends_arrow: bool) -> bool:
        if part.is_call("and", "or"):
            is_before_iff = node.is_call("<=>") and not ends_arrow  # where its first clause could be read apart
            return is_before_iff or (node.is_call("and", "or") and part.name != node.name)
        return part.is_call("=>", "<=>") or not ends_arrow


def glossary(statements: Sequence[Expr], base: int | None, index: str) -> str:
    parts = [part for node in statements for part in node.walk() if part.is_call(*_GLOSSARY)]
    used = [text for name, text in _GLOSSARY.items() if any(part.name == name for part in parts)]
    if any(part.is_call("matches") or (part.is_call("blocks") and not part.args[1].value) for part in parts):
        used.append("no number has a leading zero, so $0$ has no digits")
    place = f"for ${index}$ in" if all(part.args[0] == sym(index) for part in parts) else "in"
    return (
        f" Here, {place} base ${base}$, {(', and ' if any(',' in text for text in used) else ' and ').join(used)}."
        if used
        else ""
    )

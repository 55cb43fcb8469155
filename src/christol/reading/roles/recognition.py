"""Which kind of formula a main clause is, and what its variables or indices are."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from christol.reading.roles.expansions import Expansion, without_expansion
from christol.reading.roles.names import INDEX_LETTERS, Names, is_reference, parameters_of
from christol.reading.text.spelling import GREEK
from christol.reading.text.tree import Clause, Condition, Node, Statement, factors_of
from christol.support.about import suggest_indices

_EXTRACTIONS = ("coefficient", "ct", "central", "largest")


def diagonals(sides: Sequence[Node]) -> list[Node]:
    return [factor for side in sides for factor in factors_of(side) if factor.kind == "diagonal"]


def defined(clauses: Sequence[Clause], name: str) -> set[str]:
    """The name, if a clause may define it as a series."""
    heads = [(clause.subjects or clause.sides)[0] for clause in clauses]
    own = [parameters_of(head) for head in heads if head.name == name]
    is_series = any(p is not None and not (p and INDEX_LETTERS.issuperset(p)) for p in own)
    return {name} if is_series or any(name in side.free for clause in clauses for side in clause.sides) else set()


def _is_in_indices(main: Clause, dialect: str) -> bool:
    """Whether this is a polynomial in letters that do not suggest a series, and which so has few terms as one."""
    own = parameters_of(main.sides[0]) if main.sides[1:] else tuple(main.sides[0].free)
    if not own or main.is_equation or not _is_polynomial(main.sides[-1], ()):
        return False
    if main.sides[1:] and main.sides[0].name == "a" and dialect not in ("OEIS", "LaTeX"):
        return True
    return suggest_indices(own) and (len(own) == 1 or bool(main.sides[1:]) or INDEX_LETTERS.issuperset(own))


def _is_rational(node: Node) -> bool:
    """Whether this is a quotient of polynomials, whose values are seldom whole."""
    parts = list(node.walk())
    is_plain = all(p.kind in ("number", "name", "add", "minus", "mul", "over", "power") for p in parts)
    return is_plain and not (_is_polynomial(node, ()) or any(p.kind == "power" and p.args[1].free for p in parts))


def _is_a_letter_for_terms(statement: Statement, main: Clause) -> bool:
    """Whether this is like S = n(n + 1), and not like x = r - r^2."""
    head, *sides = main.sides
    own = set().union(*(side.free for side in sides))
    if head.kind != "name" or main.is_equation or not own or head.name in own or not own <= INDEX_LETTERS:
        return False
    others = (clause for clause in statement.clauses if clause.span != main.span)
    if any(side.free & own - {"n"} for clause in others for side in (*clause.subjects, *clause.sides)):
        return False
    return "n" in own or (head.name not in "xtzq" and _is_polynomial(sides[0], ()))


def _takes_terms(statement: Statement, main: Clause) -> bool:
    """Whether this is like A000045(3k), where a known sequence is taken at a letter for an index."""
    own = set().union(*(side.free for side in main.sides))
    if main.is_equation or len(own) != 1 or not own <= set("kmijlpNKM"):
        return False
    known = {"C", *((c.subjects or c.sides)[0].name for c in statement.clauses if c.span != main.span)}
    known -= {main.sides[0].name} if main.sides[1:] else set()
    calls = (part for side in main.sides for part in side.walk() if part.kind == "call" and part.free)
    return any(is_reference(call) or call.name in known for call in calls)


def series_notes(heads: Sequence[Node], sides: Sequence[Node], names: Names) -> tuple[str, ...]:
    """On a formula that nothing calls a generating function, and that could also give the terms."""
    if len(own := sides[0].free.difference(names, (head.name for head in heads))) == 1 and suggest_indices(own):
        return (f"{min(own)} is taken as the variable of a generating function; for values, write it as a(n) = ...",)
    if heads and heads[0].kind == "name" and heads[0].name in ("z", "q") and len(own) == 1 and own != {"x"}:
        return (f"{heads[0]} is taken to be the series, and {min(own)} its variable",)
    is_named_as_series = any(head.args and head.name.isupper() and head.name != "T" for head in heads)
    is_equation = any(head.name in names.reached(sides[:1]) for head in heads)
    has_root = any(names[name].equation for name in sides[0].free.intersection(names))
    if is_named_as_series or is_equation or has_root or not sides[0].free or not _is_polynomial(sides[0], ()):
        return ()
    return ("this polynomial is taken as a generating function; for its values, write it as a(n) = ...",)


def head_notes(heads: Sequence[Node]) -> Iterator[str]:
    """In a(n) = phi(n) = n - 1, nothing says what phi is."""
    for head in heads[1:]:
        if head.name != "a" and not is_reference(head):
            yield f"'{head}' is taken to be another name for the terms"


def range_notes(clauses: Sequence[Clause]) -> Iterator[str]:
    for part in (part for clause in clauses for side in clause.sides for part in side.walk() if part.kind == "sum"):
        _, low, high = part.args
        if low.kind == "name" and (high.is_number(0) or high.is_number(1)):
            yield f"a range never runs downwards, so that from {low} to {high} is empty for {low} > {high}"


def is_about_terms(main: Clause, kind: str, statement: Statement) -> bool:
    sides = main.sides
    if kind == "diagonal" or diagonals(sides):
        return True
    if kind != "any" or statement.is_series:
        return kind == "sum"
    head = (main.subjects or sides)[0]
    if _is_in_indices(main, statement.dialect) or _is_a_letter_for_terms(statement, main):
        return True
    if _takes_terms(statement, main):
        return True
    if (own := parameters_of(head)) and (sides[1:] or main.subjects):
        if str(head).startswith(f"{head.name}_"):
            return True
        if "n" in own or head.name == "a":
            return own != ("x",)
        if set(own) & set("xyzt"):
            return False
        if INDEX_LETTERS.issuperset(own) and (head.name.islower() or head.name == "T"):
            return not (own in (("r",), ("m",)) and _is_rational(sides[-1]))
    if sides[0].kind in ("series", "polynomial") or without_expansion(main)[1]:
        return False
    return set().union(*(side.free for side in sides[:2])) == {"n"} or any(
        part.kind in ("sum", "sum over", "table", *_EXTRACTIONS)
        or (part.kind == "call" and bool(part.meaning and part.free))
        or (part.kind == "power" and "n" in part.args[1].free)
        for side in sides[:2]
        for part in side.walk()
    )


def from_table(main: Clause, table: Node) -> Clause:
    """The clause with the table's start as a condition. Its end only says how much to print."""
    _, low, high = table.args
    signs, start = (low.kind == "minus", low.args[0] if low.kind == "minus" else low)
    if start.kind != "number" or start.value.denominator > 1 or table.name in high.free:
        raise low.span.error("a table must start at a whole number, and end at one")
    if low.kind == high.kind == "number" and high.value < low.value:
        raise high.span.error("this range runs backwards")
    return main._replace(
        conditions=(
            *main.conditions,
            Condition(low.span, table.name, int(-start.value if signs else start.value), None),
        )
    )


def indices_of(sides: Sequence[Node], names: Names) -> tuple[str, ...]:
    """The indices of a formula that has no head."""
    side = next((side for side in sides if side.free), sides[0])
    if any(factor.kind in _EXTRACTIONS for factor in factors_of(side)):
        if "n" not in names.reached([side]):
            raise side.span.error("this does not depend on n: raise the polynomial to the power n")
        return ("n",)
    free = names.free(side)
    summed = {name for part in side.walk() if part.kind.startswith("sum") for name in part.bound}
    if stray := free & summed - {"n"}:
        raise side.span.error(f"'{min(stray)}' is used outside the sum over it: put the summand in brackets")
    return tuple(sorted(free & INDEX_LETTERS, key=lambda name: (name != "n", name))) or ("n",)


def _expanded_in(node: Node) -> list[str]:
    """The variables that a program names around a series, from the outside in."""
    if node.kind not in ("series", "polynomial"):
        return []
    own, further = [x.name for x in node.args[1:]], _expanded_in(node.args[0])
    if node.meaning.lower() == "coefficientlist" and further and not set(own) <= set(further):
        raise node.args[1].span.error("the series is expanded in another variable than this")
    return own + further


def declared_variables(
    statement: Statement, heads: Sequence[Node], sides: Sequence[Node], expansion: Expansion | None
) -> tuple[str, ...]:
    """Those of a head, of "in powers of", of a sum over the terms or of a program's expansion. They must agree."""
    expanded = _expanded_in(sides[0])
    given = [
        *map(parameters_of, heads),
        statement.variables,
        expansion and expansion.variables,
        tuple(dict.fromkeys(expanded)),
    ]
    found = [tuple(variables) for variables in given if variables]
    if len({frozenset(variables) for variables in found}) > 1:
        raise sides[0].span.error("the text gives this series different variables in different places")
    return found[0] if found else ()


def _is_polynomial(node: Node, unknowns: Collection[str]) -> bool:
    for part in node.walk():
        if part.kind == "over" and part.used:
            return False
        if part.kind == "power" and part.args[0].used and (part.args[1].kind != "number" or part.args[1].value % 1):
            return False
        if part.kind not in ("number", "name", "add", "minus", "mul", "over", "power") and part.name not in unknowns:
            return False
    return True


def _has_variable(node: Node) -> bool:
    """Other than as an argument."""
    return node.kind == "name" or (node.kind != "call" and any(map(_has_variable, node.args)))


def _relates(node: Node, unknown: str) -> bool:
    """Whether a polynomial could be an equation for a function, as x·A(x)^2 - A(x) + 1 could and x·M(x)^2 could not."""
    stem = unknown.rstrip("0123456789")
    sums = (part for part in node.walk() if part.kind == "add" and unknown in part.used)
    return (len(stem) == 1 or stem in GREEK) and not suggest_indices(node.free) and any(map(_has_variable, sums))


def is_equation(
    sides: Sequence[Node], free: Sequence[str], called: Collection[str], statement: Statement, kind: str, alone: bool
) -> bool:
    """For a clause without a head: whether it is solved for one of its names, or is the series itself."""
    if kind == "equation":
        return True
    if not sides[1:]:  # a polynomial in several variables counts nothing as a series, so it is read as equal to 0
        unknowns = set(called) - {"c", "C"}
        is_bare = kind == "any" and alone and not statement.is_series
        is_bare &= all(_relates(sides[0], name) for name in unknowns)
        return is_bare and len({*free, *unknowns}) > 1 and _is_polynomial(sides[0], unknowns)
    if any(side.kind == "truncated" for side in sides[:2]):
        return False
    if called:
        return True
    if len(free) < 2:
        return not statement.is_series and "x" not in free
    return not statement.is_series or any(_is_polynomial(side, ()) for side in sides[:2])


def may_be_values(sides: Sequence[Node]) -> bool:
    """Whether these could be ways to write a generating function. One that is a number or a name could not."""
    return bool(sides[1:]) and all(side.used and parameters_of(side) is None for side in sides)


def is_plainly_solved(sides: Sequence[Node], unknown: str) -> bool:
    """Whether such sides are more likely an equation for the unknown, as (1 - x)·A(x) = 1/(1 - 2x) is."""
    return all(_is_polynomial(side, (unknown,)) for side in sides) or (
        unknown in ("A", "y") and unknown in sides[0].used
    )


def bare_notes(sides: Sequence[Node], names: Names, variables: Sequence[str]) -> tuple[str, ...]:
    """On each series, such as C after C(z) = ..., whose variable is an index only because it is named in that head."""
    shown = set().union(*(side.free for side in sides))
    bare = (names[name] for name in sorted(shown) if name in names)
    return tuple(
        f"{f.name} is taken at {x}, so the series has a further variable; to take it at another, write its argument"
        for f in bare
        for x in f.parameters
        if x in variables and x not in shown and len(variables) > len(f.parameters)
    )

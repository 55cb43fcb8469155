"""Each kind of answer as a sentence. Mathematics stands between dollar signs."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from christol.definitions.expressions import Expr, difference, sym
from christol.logic.claim_syntax import COMPARISONS, claim_text
from christol.questions.common.theorem import Index, Theorem
from christol.questions.forbidden import Residues
from christol.sources.scope import Scope
from christol.support.about import About, printable
from christol.support.integers import decimal, prime_powers

LISTED = 32  # entries of a list that a statement shows, unless asked for all
MEMBERS = 200  # of a finite set

_RELATIONS = dict(zip(COMPARISONS, "=≠<≤>≥"))
_CONGRUENCES = {"==": "≡", "!=": "≢"}


def index_text(index: Index) -> str:
    return f"({', '.join(map(decimal, index))})" if isinstance(index, tuple) else decimal(index)


def _names(about: About) -> str:
    return about.indices[0] if len(about.indices) == 1 else f"({', '.join(about.indices)})"


def _listed(values: Any, most: int | None) -> tuple[str, str]:
    """The start of a list, and words for its rest."""
    shown = values[:most].tolist() if hasattr(values, "tolist") else values[:most]
    rest = len(values) - len(shown)
    return ", ".join(map(index_text, shown)) + ", ..." * bool(rest), f" ({len(values):,} in all)" * bool(rest)


def quantity(about: About, term: str = "") -> str:
    """What an automaton's output is."""
    term = term or about.term
    if about.outputs != "valuations":
        return term
    ((p, alpha),) = prime_powers(about.modulus or 0)
    return f"min(ν_{p}({term}), {alpha})"


def relation(about: About, values: str, holds: bool = True, term: str = "") -> str:
    if about.outputs == "residues":
        return f"${term or about.term} {'≡' if holds else '≢'} {values} (mod {about.modulus})$"
    return f"${quantity(about, term)} {'=' if holds else '≠'} {values}$"


def term_at(index: Index, name: str = "a") -> str:
    return name + (index_text(index) if isinstance(index, tuple) else f"({decimal(index)})")


def _reduced(about: About) -> str:
    return f"${about.term} mod {about.modulus}$" if about.outputs == "residues" else f"${quantity(about)}$"


def states(count: int) -> str:
    return f"{count:,} state{'s' * (count != 1)}"


def size(a: Any, minimal: bool) -> str:
    end = "least" if a.order == "lsd" else "most"
    valid = f" It is right from n = {a.valid_from} on." * bool(a.valid_from)
    reads = f"It reads base {a.base}, {end} significant digit first."
    return f"The {'minimal ' * minimal}automaton has {states(len(a))}. {reads}{valid}"


def morphism(scope: Scope, letters: int, length: int) -> Theorem:
    return Theorem(
        scope.about,
        f"For {scope}, {_reduced(scope.about)} is the coding of letter ${scope.about.indices[0]}$ in the fixed point, "
        f"from the letter $0$, of a ${length}$-uniform morphism $φ$ on {letters:,} letter{'s' * (letters > 1)}.",
    )


def equation(about: About, polynomial: str) -> Theorem:
    series = f"The generating function $y$ of ${about.term} mod {about.modulus}$, for ${about.indices[0]} ≥ 0$,"
    return Theorem(about, f"{series} has the minimal equation ${polynomial} ≡ 0 (mod {about.modulus})$.")


def _never(scope: Scope, value: int) -> str:
    about = scope.about
    formula = f"all {scope}, {relation(about, str(value), False)}."
    whole = scope.start <= about.offset and not about.partial and not scope.triangle
    if value == 0 and about.outputs == "residues" and about.noun and whole:
        return f"No {printable(about.noun).replace('$', '')} is divisible by ${about.modulus}$: for {formula}"
    return f"For {formula}"


def forbidden(scope: Scope, found: Residues, most: int | None = LISTED) -> Theorem:
    about, new = scope.about, found.new()
    if not new:
        text = "" if len(found.undecided) else f"Every residue mod ${found.modulus}$ is attained by ${about.term}$"
        text = text and f"{text} with {scope}."
    elif list(new) == [found.modulus] and found.forbidden_count == 1:
        text = f"{_never(scope, int(new[found.modulus][0]))} Every other residue mod ${found.modulus}$ is attained."
    else:
        lines = [(q, *_listed(values, most)) for q, values in new.items()]
        items = [relation(about._replace(modulus=q), shown, False) + rest for q, shown, rest in lines]
        text = (
            f"Of the ${found.modulus}$ residues mod ${found.modulus}$, {len(found.attained):,} are attained and "
            f"{found.forbidden_count:,} forbidden. For all {scope},\n" + ",\n".join(items) + "."
        )
    if len(found.undecided):
        shown, rest = _listed(found.undecided, most)
        text += "\n" if text else f"No residue is forbidden mod any one prime power in ${found.modulus}$. "
        text += f"It is undecided whether {relation(about, shown)}{rest} occurs: no witness was found."
    return Theorem(about, text)


def attained(scope: Scope, values: Sequence[int], most: int | None = LISTED) -> Theorem:
    shown, rest = _listed(values, most)
    text = f"For {scope}, the values of {_reduced(scope.about)} are exactly ${shown}${rest}."
    return Theorem(scope.about, text if values else f"There is no {scope}.")


def witness(scope: Scope, value: int, index: Index | None) -> Theorem:
    about = scope.about
    if index is None:
        return Theorem(about, _never(scope, value))
    least = f"least {scope} with" if len(about.indices) == 1 else f"first ${_names(about)}$ with {scope} and"
    order = "" if len(about.indices) == 1 else ", in lexicographic order,"
    return Theorem(about, f"The {least} {relation(about, str(value))}{order} is ${index_text(index)}$.")


def finitely_attained(scope: Scope, found: Mapping[int, list[Index]], most: int | None = LISTED) -> Theorem:
    about = scope.about
    if not found:
        return Theorem(about, f"Each value of {_reduced(about)} with {scope} is attained infinitely often.")
    lines = [(value, *_listed(found[value], most)) for value in list(found)[:most]]
    items = [f"{relation(about, str(value))} only at ${_names(about)} = {shown}${rest}" for value, shown, rest in lines]
    items += [f"and {len(found) - len(items):,} more"] * (len(found) > len(items))
    count = "one value is" if len(found) == 1 else f"{len(found):,} values are"
    return Theorem(about, f"For {scope}, exactly {count} attained only finitely often:\n" + ",\n".join(items) + ".")


def densities(
    about: About, found: Mapping[int, Fraction], missing: Sequence[int] = (), most: int | None = LISTED
) -> Theorem:
    groups: dict[Fraction | None, list[int]] = {None: list(missing)} if missing else {}
    for value, share in found.items():
        groups.setdefault(share, []).append(value)
    items = []
    for density, values in list(groups.items())[:most]:
        shown, rest = _listed(values, most)
        name = "does not exist" if density is None else f"is ${decimal(density)}$"
        items.append(f"{name} for {'each of ' * (len(values) > 1)}$r = {shown}${rest}")
    if len(groups) > len(items):
        items.append(f"takes {len(groups) - len(items):,} further values")
    elif about.outputs != "residues" or len(found) + len(missing) < (about.modulus or 0):
        items.append(f"is $0$ for every {'other ' * bool(items)}$r$")
    lead = f"The natural density of the ${_names(about)}$ with {relation(about, 'r')}\n"
    return Theorem(about, lead + ",\n".join(items) + ".")


def period(scope: Scope, found: tuple[int, int] | None) -> Theorem:
    about, n = scope.about, scope.about.indices[0]
    if found is None:
        return Theorem(about, f"The sequence {_reduced(about)} is not eventually periodic.")
    begin, length = map(decimal, found)
    repeats = relation(about, quantity(about), term=f"a({n} + {length})")
    earlier = f" It fails at ${n} = {decimal(found[0] - 1)}$." if found[0] > scope.start else ""
    return Theorem(about, f"For all ${n} ≥ {begin}$, {repeats}, and ${length}$ is the least eventual period.{earlier}")


def valuations(scope: Scope, values: Sequence[int], highest: Index | None) -> Theorem:
    """`highest` is the least index that attains the largest of the values."""
    about = scope.about
    ((p, alpha),) = prime_powers(about.modulus or 0)
    nu, shown = f"ν_{p}({about.term})", ", ".join(map(str, values))
    if highest is None:
        return attained(scope, values)
    if values[-1] < alpha:
        return Theorem(about, f"For all {scope}, ${nu} ≤ {values[-1]}$, and its values are exactly ${shown}$.")
    return Theorem(
        about,
        f"For {scope}, the values of ${quantity(about)}$ are exactly ${shown}$. In particular ${p}^{alpha}$ "
        f"divides ${term_at(highest)}$, so this does not decide whether ${nu}$ is bounded.",
    )


def verdict(scope: Scope, claim: str, counterexample: Index | None, facts: str, where: str = "") -> str:
    if counterexample is None:
        return f"For all {scope}, {claim}.{where}"
    place = f"${_names(scope.about)} = {index_text(counterexample)}$"
    return f"It is false that, for all {scope}, {claim}. The least counterexample is {place}, where {facts}.{where}"


def claim_words(node: Expr, about: About, is_modular: Callable[[Expr], bool], nested: bool = False) -> str:
    if node.name in COMPARISONS:
        left, right = (
            claim_text(side.rewritten(lambda part: sym(quantity(about)) if part == sym("a") else part))
            for side in node.args
        )
        moduli = {side.args[1] if side.is_call("mod") else None for side in node.args}
        if len(moduli) == 1 and (k := moduli.pop()) and k.kind == "num" and node.name in _CONGRUENCES:
            left, right = (side.removesuffix(f" mod {k}") for side in (left, right))
            return f"${left} {_CONGRUENCES[node.name]} {right} (mod {k})$"
        if about.outputs == "residues" and is_modular(difference(*node.args)):
            right = f"({right})" if node.args[1].is_call("mod") else right
            return f"${left} {_CONGRUENCES[node.name]} {right} (mod {about.modulus})$"
        return f"${left} {_RELATIONS[node.name]} {right}$"
    outer = node.name in ("=>", "<=>")
    parts = [
        claim_words(arg, about, is_modular, arg.name in ("=>", "<=>") or not (outer or arg.name == node.name))
        for arg in node.args
    ]
    pattern = {"not": "not ({})", "=>": "if {} then {}", "<=>": "{} if and only if {}"}.get(node.name)
    text = (pattern or f"{{}} {node.name} {{}}").format(*parts)
    return f"({text})" if nested and node.name != "not" else text


def digit_glossary(node: Expr, base: int, n: str) -> str:
    meanings = {
        "count": "$count$ is the number of digits that are among those listed",
        "runs": "$runs$ is the number of runs of equal digits",
        "length": "$length$ is the number of digits",
    }
    used = [text for name, text in meanings.items() if any(part.name == name for part in node.walk())]
    return f" Here, for ${n}$ in base ${base}$, {' and '.join(used)}." if used else ""


def lucas_claim(about: About, base: int | str, modulus: int | str) -> str:
    digits, names = ", ".join(f"{n}_i" for n in about.indices), ", ".join(about.indices)
    return f"${about.term} ≡ ∏ a({digits}) (mod {modulus})$, over the base-${base}$ digits ${digits}$ of ${names}$"


def members(scope: Scope, values: Sequence[int], base: int, pattern: str | None, finite: list[int] | None) -> Theorem:
    about, n = scope.about, scope.about.indices[0]
    condition = relation(about, ", ".join(map(str, values)))
    if finite is not None:
        shown, _ = _listed(finite, None)
        if len(finite) > MEMBERS:
            return Theorem(about, f"There are only finitely many {scope} with {condition}, but over {MEMBERS}.")
        if not finite:
            return Theorem(about, f"There is no {scope} with {condition}.")
        return Theorem(about, f"For {scope}, {condition} exactly when ${n} = {shown}$.")
    if pattern is None:
        return Theorem(about, f"There are infinitely many {scope} with {condition}.")
    matches = f"the regular expression {pattern} matches the base-${base}$ digits of ${n}$"
    return Theorem(about, f"For {scope}, {condition} exactly when {matches}.")

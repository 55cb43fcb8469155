"""A claim on a source: the sequences that it names, its outermost variables, and where it first fails."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache, cached_property
from math import gcd
from typing import Any, NamedTuple

from christol.automata.tracks import Tracked
from christol.definitions.expressions import Expr, call, difference, num, sym
from christol.errors import InputError, LimitExceeded, Unsupported, counted, shorten
from christol.formats.phrases import quantity
from christol.logic.claims import meaning, plain
from christol.logic.claims.deciding import Found, Search, failed_congruence, merged
from christol.logic.claims.known import Sequences
from christol.logic.claims.nodes import COMPARISONS, collected, free_in, given, terms_in, whole
from christol.logic.claims.truth import FALSE, MEANINGLESS, TRUE
from christol.logic.claims.values import has_capped, modulus_of
from christol.logic.claims.wording import Wording
from christol.reading import catalog, named
from christol.reading.claims.grammar import tree
from christol.reading.claims.scanner import is_reserved
from christol.sources.base import Indexed, Source
from christol.sources.formula import Formula
from christol.sources.scope import Scope
from christol.support.about import About
from christol.support.integers import prime_powers


@cache
def _from_catalog(name: str) -> Formula:
    entry = catalog.find("pascal" if name == "binomial" else name)
    assert entry
    reading = named.entry_reading(entry)
    about = About(f"{entry.title} ({entry.number})", str(reading.definition), indices=reading.definition.indices)
    return Formula(reading.form, about._replace(offset=max(entry.offset, reading.form.first)))


def _base(source: Source) -> int | None:
    if source.factors() != [source]:
        return None
    return scheme.p if (scheme := source.scheme()) else source.automaton().base


def checked(text: Any, sequences: Any, about: About) -> Mapping[str, Indexed]:
    """The other sequences by name. A slip in them or in the claim's syntax is found before any work."""
    given_names = {} if sequences is None else sequences
    if not isinstance(text, str):
        raise InputError("a claim is text, such as 'a == 4*runs + 1'")
    if not isinstance(given_names, Mapping):
        raise InputError("give other sequences by name, as in sequences={'b': christol.sequence('catalan')}")
    for name, other in given_names.items():
        is_word = isinstance(name, str) and name.isascii() and name.isalnum() and name[0].isalpha()
        if not is_word or is_reserved(name) or name in about.indices:
            raise InputError(f"{shorten(repr(name))} cannot name a sequence: take a letter such as b")
        if not isinstance(other, Indexed):
            raise InputError(f"{name} must be a sequence, a scheme or an automaton")
    tree(text, about.indices, given_names.keys())
    return given_names


class Claim(NamedTuple):
    """For all values of the variables that meet the conditions, and of the indices in the scope, the body holds."""

    scope: Scope
    indices: tuple[str, ...]  # none if the claim does not speak of them
    variables: tuple[str, ...]
    conditions: tuple[Expr, ...]
    body: Expr

    @property
    def names(self) -> tuple[str, ...]:
        return self.indices + self.variables

    def capped(self) -> Claim | None:
        """With each comparison of a term's valuation cut off where the modulus p^α stops telling."""
        ((_, alpha),) = prime_powers(self.scope.about.modulus or 0)

        def rule(node: Expr) -> Expr:
            if node.is_call(*COMPARISONS) and has_capped(node):
                return call(node.name, *(call("min", side, num(alpha)) for side in node.args))
            return node

        body = self.body.rewritten(rule)
        return None if body == self.body else self._replace(body=body)


def _opened(node: Expr, scope: Scope) -> Claim:
    """With the outermost "for all" taken off, and a lower bound of a single index put into the scope."""
    variables, conditions, indices = [], list[Expr](), scope.about.indices
    while node.is_call("all"):
        variables += [variable.name for variable in node.args[0].args]
        conditions += node.args[1].args
        node = node.args[2]
    whole_claim = call("and", *conditions, node)
    if free_in(whole_claim).isdisjoint(indices) and (variables or terms_in(node)):
        if scope[1:] != Scope.of(scope.about)[1:]:
            raise InputError(f"the claim does not speak of {', '.join(indices)}, so it takes no start and no triangle")
        indices = ()
    if scope.triangle > scope.about.triangle and terms_in(node) and not free_in(whole_claim) >= {*indices}:
        raise InputError(f"the claim does not speak of both {' and '.join(indices)}, so it takes no triangle")
    simple = [plain.resolved(condition, None) for condition in conditions if condition.is_call("in", *COMPARISONS)]
    if negative := [name for name in indices if plain.range_of(name, simple).low < 0]:
        raise InputError(
            f"{negative[0]} is an index, so it is never negative: for negative values, take another letter"
        )
    for condition in conditions.copy() if len(indices) == 1 else ():
        if condition.is_call(*COMPARISONS) and collected(difference(*condition.args)).keys() <= {num(1), sym(*indices)}:
            found = plain.range_of(indices[0], [plain.resolved(condition, None)])
            if not found.others:
                scope = scope._replace(start=max(scope.start, found.low))
                conditions.remove(condition)
    return Claim(scope, indices, tuple(variables), tuple(conditions), node)


def _quantifiers(node: Expr) -> Iterator[Expr]:
    if node.is_call("some"):
        yield node
    else:
        yield from (part for arg in node.args for part in _quantifiers(arg))


class Court:
    """Reads claims on one source, and decides them."""

    def __init__(self, source: Source, scope: Scope, sequences: Mapping[str, Indexed]) -> None:
        about = scope.about
        self._scope, self._given = scope, sequences
        self.sources, self.base = {"a": source}, _base(source)
        self.modulus = about.modulus if about.outputs == "residues" else None
        self.wording = Wording(self.modulus, lambda term: quantity(about, term), about.indices)
        self._searches: dict[tuple[int, int], Search] = {}

    @cached_property
    def _setting(self) -> meaning.Setting:
        about = self._scope.about
        powers = prime_powers(about.modulus or 1)
        arities = {name: len(other.about.indices) for name, other in {**self._given, **self.sources}.items()}
        return meaning.Setting(about.indices, self.base, powers[0][0] if len(powers) == 1 else None, arities)

    def _source(self, name: str) -> Source:
        other = self._given[name] if name in self._given else _from_catalog(name)
        found = other.mod(self.modulus) if self.modulus else other
        if not isinstance(found, Source) or found.about.outputs != self._scope.about.outputs:
            raise InputError(f"a has no residues here, so {name} must be an automaton with the same kind of outputs")
        if _base(found) != self.base or found.about.modulus != self._scope.about.modulus:
            raise InputError(f"a and {name} must have the same modulus, and read the same base")
        found.scope()
        return found

    def read(self, text: str, prefers_congruences: bool = False) -> Claim:
        node = meaning.read(text, self._setting, prefers_congruences)
        for term in terms_in(node):
            if term.name not in self.sources:
                self.sources[term.name] = self._source(term.name)
            if len(term.args) != (arity := len(self.sources[term.name].about.indices)):
                raise InputError(f"{term.name} takes {counted(arity, 'index', 'indices')}, not {len(term.args)}")
        if unused := self._given.keys() - self.sources.keys():
            raise InputError(f"the claim does not use the sequence {min(unused)}")
        return _opened(node, self._scope)

    def _search(self, factor: int, claim: Claim) -> Search:
        if (key := (factor, claim.scope.start)) not in self._searches:
            known = {name: source.factors()[factor] for name, source in self.sources.items()}
            self._searches[key] = Search(Sequences(known, _base(known["a"]) or 0, claim.scope.start))
        return self._searches[key]

    def _failure(self, claim: Claim) -> Expr:
        scope, indices = claim.scope, tuple(map(sym, claim.indices))
        ranges = [plain.at_least(index, scope.start) for index in indices]
        ranges += [call(">=", difference(*indices))] if indices and scope.triangle else []
        ranges += [call("defined", Expr("apply", indices, "a"))] if indices and scope.about.partial else []
        *conditions, body = (plain.resolved(node, self.modulus) for node in (*claim.conditions, claim.body))
        return call("and", *ranges, *conditions, plain.negated(body))

    def failures(self, claim: Claim) -> Found:
        """The least values at which the claim fails (TRUE), is open, or has no meaning."""
        node = self._failure(claim)
        if self.base:
            return self._search(0, claim).least(claim.names, node)
        factors, cases = self.sources["a"].factors(), list(map(failed_congruence, plain.alternatives(node)))
        if not factors or None in cases or has_capped(node):
            self.sources["a"].automaton()  # which says why there is none
        found = []
        for congruence, conditions in filter(None, cases):
            gap, m = congruence.args[0], modulus_of(congruence.args[1], congruence.args[0])
            if (self.modulus or 0) % m:
                raise Unsupported(f"the claim needs terms mod {m}, which those mod {self.modulus} do not determine")
            for i, factor in enumerate(factors):
                if (part := gcd(m, factor.about.modulus or 1)) > 1:
                    failure = call("and", *conditions, call("not", call("≡", gap, num(part))))
                    found.append(self._search(i, claim).least(claim.names, failure))
        return merged(found)

    def is_vacuous(self, claim: Claim) -> bool:
        with suppress(Unsupported, LimitExceeded):
            if claim.conditions:
                ranges = self._failure(claim._replace(body=call("!=", num(0), num(0))))
                return self._search(0, claim).truth.of(plain.some(map(sym, claim.names), ranges)).a.outputs[0] == FALSE
        return False

    def holds(self, claim: Claim) -> Tracked:
        """1 where the claim's statement holds, 0 where it fails, and 2 where it has no meaning."""
        found = self._search(0, claim).truth.of(plain.resolved(claim.body, self.modulus))
        return found.mapped(lambda marks: (marks == TRUE) + 2 * (marks == MEANINGLESS))

    def witnesses(self, claim: Claim, values: Mapping[str, int]) -> dict[str, int]:
        """At these values, the least ones that a "for some" finds, or at which an inner "for all" fails."""
        found: dict[str, int] = {}
        for node in _quantifiers(given(self._failure(claim), values)) if self.base else ():
            names = [variable.name for variable in node.args[0].args]
            with suppress(Unsupported, LimitExceeded):
                if str(sym(names[0])):  # and not one that "is a power of" brought in
                    found |= dict(zip(names, self._search(0, claim).least(names, node.args[1]).get(TRUE, ())))
        return found

    def value(self, claim: Claim, node: Expr) -> int | None:
        """Of a term or a sum with no variables, if it has one."""
        if node.kind == "apply":
            source, index = self.sources[node.name], [whole(arg) for arg in node.args]
            if any(n is None or n < source.about.first for n in index):
                return None
            return source.at([tuple(index)]).item()
        with suppress(Unsupported, LimitExceeded):
            if self.base and self.modulus:
                value = self._search(0, claim).truth.values.remainders(node, self.modulus).a.outputs.item(0)
                return value if value >= 0 else None
        return None

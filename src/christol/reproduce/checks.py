"""Each theorem, example and table of sections 3 to 5, beside what christol computes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import product
from math import comb
from typing import Any, NamedTuple

from christol import paper, sequence
from christol.reproduce import figures
from christol.support.integers import primes_between


class Row(NamedTuple):
    section: str
    statement: str
    paper: Any
    ours: Any
    remark: str = ""

    @property
    def agrees(self) -> bool:
        return bool(self.paper == self.ours)


def _in_words(residues: Mapping[int, Any]) -> str:
    return (
        "; ".join(f"{', '.join(map(str, values))} mod {q}" for q, values in residues.items() if len(values)) or "none"
    )


def _outcome(verdict: Any) -> str:
    return "true" if verdict else f"false at {verdict.counterexample}"


def _forbidden() -> Iterator[Row]:
    for section, name, modulus, listed, complete, start in figures.FORBIDDEN:
        r = sequence(name).mod(modulus)
        answer = r.ask("forbidden", start=start)
        ours, remark = answer["new_forbidden"], ""
        if not complete:
            omitted = {q: [v for v in values if v not in listed.get(q, ())] for q, values in ours.items()}
            remark = f"the paper's list is right, and leaves out {_in_words(omitted)}"
            ours = {q: sorted(set(values) & set(r.mod(q).forbidden(start))) for q, values in listed.items()}
        statement = f"{r.name}: forbidden residues up to mod {modulus}, for n ≥ {answer['start']}"
        yield Row(section, statement, _in_words(listed), _in_words(ours), remark)


def _claims() -> Iterator[Row]:
    for section, name, modulus, claim in figures.CLAIMS:
        r = sequence(name).mod(modulus)
        yield Row(section, f"{r.name} mod {modulus}: {claim}", "true", _outcome(r.prove(claim)))


def _states(slow: bool) -> Iterator[Row]:
    for section, name, modulus, method, count in figures.STATES + figures.SLOW_STATES * slow:
        r = sequence(name).mod(modulus)
        a = r.automaton(method=method)
        ours = len(a) if a.repaired() == r.automaton() else "an automaton that differs from the engine's"
        statement = f"{r.name} mod {modulus}: states by the method '{method}'"
        yield Row(section, statement, count, ours, f"the minimal automaton has {len(r.automaton())}")


def _catalan_and_motzkin() -> Iterator[Row]:
    catalan, motzkin = sequence("catalan"), sequence("motzkin")
    states = ", ".join(catalan.mod(2).automaton(method="binned").polynomials or ())
    yield Row("3.1", "Catalan numbers mod 2: the polynomials of the states", "y, 0, y + 1, 1", states)
    fractions = (paper.furstenberg(catalan), "y*(2x*y^2 + 2x*y - 1)/(x*y^2 + 2x*y + x - 1)")
    (top, bottom), (printed_top, printed_bottom) = (map(paper.polynomial, text.split("/")) for text in fractions)
    same = top * printed_bottom == printed_top * bottom
    yield Row(
        "3.1",
        "Catalan numbers: the rational function of Furstenberg's formula",
        "as printed",
        _as_printed(same),
    )
    yield Row("3.1", "Catalan numbers: residues attained mod 512", 180, len(catalan.mod(512).attained()))
    for p in (3, 5):
        r = catalan.mod(p)
        same = r.automaton(method="binned").repaired() == r.automaton()
        yield Row("3.1", f"Catalan numbers mod {p}: Algorithm 2 computes them", "true", str(same).lower())
    phi = motzkin.mod(2).morphism()
    words = ", ".join("".join("abc"[letter] for letter in word) for word in phi.images.tolist())
    yield Row("3.3", "Motzkin numbers mod 2: the images of a, b, c", "ab, cc, ab", words)
    yield Row("3.3", "Motzkin numbers mod 2: the coding of a, b, c", [1, 1, 0], phi.coding.tolist())
    matrix = [[1, 0, 1], [1, 0, 1], [0, 2, 0]]
    yield Row("3.3", "Motzkin numbers mod 2: the incidence matrix", matrix, phi.incidence_matrix().tolist())
    for what, expected, source in (
        ("Motzkin numbers mod 2: the densities of 0, 1", "1/3, 2/3", motzkin.mod(2)),
        (
            "Motzkin numbers: the densities of the 2-adic valuations 0, 1, 2",
            "2/3, 1/6, 1/6",
            motzkin.valuations(2),
        ),
    ):
        yield Row("3.3", what, expected, ", ".join(map(str, source.densities().values())))


def _as_printed(same: bool) -> str:
    return "as printed" if same else "another"


def _apery() -> Iterator[Row]:
    apery, zeta2 = sequence("apery"), sequence("apery-zeta2")
    missing = [p for p in primes_between(2, 47) if apery.mod(p).witness(0) is None]
    yield Row("3.6", "The primes up to 47 that divide no Apéry number", [2, 3, 7, 13, 23, 29, 43, 47], missing)
    yield Row("3.6", "Apéry numbers mod 16: an eventual period", "none", apery.mod(16).period() or "none")
    table = apery.mod(7).automaton().transitions
    loops = [d for d in range(7) if table[:, d].tolist() == list(range(len(table)))]
    yield Row("3.6", "Apéry numbers mod 7: the digits whose edges are all loops", [0, 6], loops)
    a = zeta2.mod(9).automaton()
    same = zeta2.mod(9).automaton(method="binned").repaired() == a
    remark = f"the paper's theorem is a figure; the minimal automaton has {len(a)} states and outputs {a.attained()}"
    yield Row("3.6", f"{zeta2.name} mod 9: the paper's diagonal computes them", "true", str(same).lower(), remark)


def _trinomial() -> Iterator[Row]:
    name, r = "Central trinomial coefficients mod 4", sequence("central-trinomial").mod(4)
    run = paper.ore_run("central-trinomial", 4)
    for step, printed in figures.TRINOMIAL_STEPS.items():
        ours = printed if run.steps[step] == paper.polynomial(printed, 2) else str(run.steps[step])
        yield Row("4.2", f"{name}: {step}", printed, ours)
    yield Row("4.2", f"{name}: states of the automaton M_0", 1, len(run.digits[0]))
    for number, method in ((3, "ore-lifts"), (4, "ore")):
        verdict = r.automaton(method=method).compare(r)
        yield Row("4.2", f"{name}: Algorithm {number} computes them", "true", _outcome(verdict))


def _lucas() -> Iterator[Row]:
    odd = "every prime p ≡ 1 (mod 2)"
    for name, primes in (("pascal", "every prime p"), ("central-trinomial", odd), ("apery", "every prime p")):
        s = sequence(name)
        yield Row("5.1", f"{s.name}: a Lucas product by the degrees of Q", primes, s.ask("lucas")["primes"])
        failing = [p for p in primes_between(3, 13) if not (s.mod(p).lucas() and paper.lucas_hypothesis(s, p))]
        yield Row(
            "5.1",
            f"{s.name}: odd primes up to 13 at which the scheme or the hypothesis says otherwise",
            [],
            failing,
        )
    for p, alpha in ((2, 2), (2, 3), (3, 2)):
        pairs = list(product(range(8 if p == 2 else 9), repeat=2))
        for how, method in (("the printed sum", paper.lucas_sum), ("digit by digit", paper.lucas_by_digits)):
            wrong = sum(method(n, m, p, alpha) != comb(n, m) % p**alpha for n, m in pairs)
            yield Row("5.2", f"Binomials mod {p**alpha}, {how}: wrong values for n, m ≤ {pairs[-1][0]}", 0, wrong)


def rows(slow: bool = False) -> list[Row]:
    groups = (
        _forbidden(),
        _claims(),
        _states(slow),
        _catalan_and_motzkin(),
        _apery(),
        _trinomial(),
        _lucas(),
    )
    return sorted((row for group in groups for row in group), key=lambda row: row.section)

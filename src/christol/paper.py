"""The constructions of Rowland and Yassawi's paper, one function each.

A polynomial is given as text in x and y, and returned as a python-flint object. The paper's four
algorithms are the `method` of `Reduction.automaton`.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from flint import fmpz_mpoly_ctx, nmod_poly

from christol.automata.dfao import Dfao
from christol.classical import binomials, christol, diagonals, methods, ore, padic, relations
from christol.classical.padic import Adic
from christol.errors import InputError, Unsupported
from christol.forms.algebraic import series
from christol.forms.base import Form
from christol.forms.ratio import Polynomial, laurent, modular, rational_function
from christol.objects.automaton import Automaton, automaton_of
from christol.objects.making import sequence as _sequence
from christol.objects.terms import source_of
from christol.questions import lucas
from christol.reading import named, reader
from christol.sources.automaton import AutomatonSource
from christol.sources.scope import one_index
from christol.support.about import About
from christol.support.cautions import warn_of_conditions
from christol.support.integers import integer, prime

__all__ = [
    "Bound", "OreRun", "cartier", "diagonal_bound", "furstenberg", "hensel_lift", "kernel", "linear_relation",
    "lucas_by_digits", "lucas_hypothesis", "lucas_sum", "ore_automaton", "ore_bound", "ore_form", "ore_run",
    "polynomial",
]  # fmt: skip


class Bound(NamedTuple):
    """The number base^exponent, which is usually too large to write out."""

    base: int
    exponent: int


class OreRun(NamedTuple):
    steps: dict[str, Any]  # each polynomial, by the paper's name for it
    digits: list[Automaton]  # for each base-p digit of a(n), from the lowest
    automaton: Automaton


def _polynomial(text: Any, variables: tuple[str, ...] | None = ("x", "y")) -> Polynomial:
    node = reader.expression(str(text), named.CATALOG)
    names = variables or tuple(sorted(node.symbols())) or ("x",)
    ratio = rational_function(node, names, fmpz_mpoly_ctx.get(names, "lex"))
    if not ratio.bottom.is_one():
        raise InputError("this must be a polynomial with whole coefficients")
    return ratio.top


def _form(sequence: Any) -> Form:
    return source_of(_sequence(sequence)).form


def _automaton(a: Dfao, about: About) -> Automaton:
    return automaton_of(AutomatonSource(a, about))


def _table(automaton: Any, what: str) -> Dfao:
    if not isinstance(automaton, Automaton):
        raise InputError(f"{what} is found from an automaton, such as sequence.mod(2).automaton()")
    one_index(automaton.about, what)
    return source_of(automaton.repaired()).automaton()


def polynomial(text: Any, p: int | None = None) -> Any:
    """A polynomial in x and y, over Z or mod p, to compare with those that are returned here.

    >>> polynomial("(x + 1)*y^2 + 3y", 2) == ore_form("central-trinomial", 2)
    True
    """
    return _polynomial(text) if p is None else modular(_polynomial(text), prime(p))


def cartier(polynomial: Any, p: int, *digits: int) -> Any:
    """The Cartier operator, with one digit for each variable in alphabetical order. It also takes a list of terms.

    >>> cartier("3*x*y + 5*x^3*y + 7*x^2*y", 2, 1, 1), cartier([1, 1, 2, 5, 14, 42], 2, 1)
    (5*x + 3, [1, 5, 42])
    """
    p, places = integer(p, "p", 2), [integer(d, "a digit", 0) for d in digits]
    given = polynomial if isinstance(polynomial, list) else _polynomial(polynomial, None)
    if len(places) != (1 if isinstance(given, list) else len(given.degrees())) or max(places) >= p:
        raise InputError(f"give one digit below {p} for each variable")
    if isinstance(given, list):
        return given[places[0] :: p]
    return given.context().from_dict(diagonals.cartier(laurent(given), p, places))


def kernel(automaton: Automaton) -> list[tuple[int, int]]:
    """The p-kernel: one pair (e, j) for each distinct subsequence a(p^e·n + j).

    >>> kernel(_sequence("catalan").mod(2).automaton())
    [(0, 0), (1, 0), (2, 2)]
    """
    a, found = _table(automaton, "a list of subsequences"), [(0, 0)]
    for state, row in enumerate(a.transitions.tolist()):
        e, j = found[state]
        for digit, target in enumerate(row):
            if target == len(found):
                found.append((e + 1, j + digit * a.base**e))
    return found


def furstenberg(sequence: Any, p: int | None = None) -> str:
    """The rational function whose diagonal is an algebraic sequence, with its first terms replaced by 0.

    Given p, the series is shifted and scaled until the function has an expansion mod p.

    >>> furstenberg("catalan")
    '(2*x*y^3 + 2*x*y^2 - y)/(x*y^2 + 2*x*y + x - 1)'
    """
    form, p = _form(sequence), None if p is None else prime(p)
    problem, _, j = methods.by_furstenberg(form, p)
    return f"({(p or 1) ** j * padic.PLANE.from_dict(problem.R)})/({padic.PLANE.from_dict(problem.Q)})"


def diagonal_bound(sequence: Any, modulus: int) -> Bound:
    """The first bound on the number of states: p^(α·(p^(α-1)·L + 1)^k), for k variables of degree up to L."""
    reduction = source_of(_sequence(sequence).mod(modulus))
    p, alpha = reduction.prime_power()
    problem = methods.as_diagonal(reduction.form, p).problem
    return Bound(p, alpha * (p ** (alpha - 1) * problem.degree + 1) ** len(problem.variables))


def ore_bound(sequence: Any, p: int) -> Bound:
    """The second bound, mod p: p^((K + 1)·((p^K - 1)·H·K·p^K + 1)), for an equation of degrees H and K."""
    (H, K), p = map(int, methods.equation(_form(sequence)).degrees()), prime(p)
    return Bound(p, (K + 1) * ((p**K - 1) * H * K * p**K + 1))


def ore_form(sequence: Any, p: int) -> Any:
    """The least polynomial Σ g_i(x)·y^(p^i) that vanishes at an algebraic series mod p.

    >>> ore_form("central-trinomial", 2)
    x*y^2 + y^2 + y
    """
    f = methods.adic(_form(sequence), prime(p))
    return ore.ore_polynomial(ore.ore_form(modular(f.polynomial, f.p), f), f.p)


def _root(polynomial: Any, p: int, terms: Any) -> tuple[Any, Adic]:
    """The polynomial mod p, and its one root that starts with the terms."""
    P, start = modular(_polynomial(polynomial), p), [integer(c, "a term") for c in terms]
    if P.degrees()[1] < 1:
        raise InputError("the polynomial must have y in it")
    equation, known = [nmod_poly(c, p) for c in padic.coefficients(P)], nmod_poly(start, p)
    slope = series.horner(series.derivative(equation), known, len(start))
    if not slope:
        raise InputError("these terms do not single out a simple root: give more of them")
    v = series.order(slope)
    if series.horner(equation, known, len(start) + v):
        raise InputError(f"no root of the polynomial mod {p} starts with these terms")
    head = known.truncate(v + 1)
    rest = series.recentred(equation, head, v)

    def expand(n: int, _: int) -> Any:
        found = head + series.lifted(rest, 0 * head, n).left_shift(v)
        return padic.series_ring(p)([int(c) for c in found.coeffs()[:n]])

    return P, Adic(p, None, expand)


def ore_automaton(polynomial: Any, p: int, terms: Any) -> Automaton:
    """Christol's construction, for the root mod p that starts with `terms`. Any equation is put in Ore form.

    >>> ore_automaton("(1 + x)^3*y^2 + (1 + x)^2*y + x", 2, [0]).terms(8)
    [0, 1, 1, 0, 1, 0, 0, 1]
    """
    P, F = _root(polynomial, prime(p), terms)
    about = About(definition=f"y(x) satisfies {P} = 0 mod {F.p}", modulus=F.p, outputs="residues")
    return _automaton(christol.automaton_of(ore.ore_form(P, F), F), about)


def hensel_lift(polynomial: Any, p: int, terms: Any, power: int = 4, count: int = 10) -> tuple[Any, list[int]]:
    """An algebraic series over Z_p that reduces to a simple root mod p: its polynomial, and its terms mod p^power.

    >>> hensel_lift("y^2 + (1 + 2x)*y + 1 + x", 3, [1, 1], count=4)[1]
    [...]
    """
    lift = ore.hensel_lift(*_root(polynomial, prime(p), terms))
    count = integer(count, "the number of terms", 1)
    return lift.polynomial, (lift.residues(count, integer(power, "the power", 1)) + [0] * count)[:count]


def linear_relation(automaton: Automaton) -> list[Any]:
    """Polynomials b_i over Z with Σ b_i(x)·f(x^(p^i)) = 0, where f has the outputs as its coefficients."""
    a = _table(automaton, "this relation")
    if automaton.about.partial:
        raise Unsupported("this relation needs an output at every index")
    return relations.mahler_relation(a)


def ore_run(sequence: Any, modulus: int, method: str = "ore") -> OreRun:
    """Algorithm 4 ("ore") or Algorithm 3 ("ore-lifts"), with all that it computes on the way."""
    if method not in ("ore", "ore-lifts"):
        raise InputError("the method is 'ore' or 'ore-lifts'")
    reduction = source_of(_sequence(sequence).mod(modulus))
    found = methods.built_by(method, reduction.form, *reduction.prime_power())
    assert found.lifting
    about = reduction.about._replace(conditions=found.conditions)
    warn_of_conditions(about)
    plain = about._replace(name="", noun="", modulus=found.lifting.p)
    digits = [
        _automaton(a, plain._replace(definition=about.derived(f"digit {i} of a(n) in base {a.base}")))
        for i, a in enumerate(found.lifting.digits)
    ]
    return OreRun(found.lifting.steps, digits, _automaton(found.automaton, about))


def lucas_hypothesis(sequence: Any, p: int) -> bool:
    """Whether the theorem on Lucas products applies at p, to a diagonal of Q^(-1/s)."""
    if (found := lucas.hypothesis(_form(sequence), prime(p))) is None:
        raise Unsupported("the theorem is about a diagonal of Q^(-1/s), for a polynomial Q with Q(0) = 1")
    return found


def _binomial_arguments(n: int, m: int, p: int, alpha: int) -> tuple[int, int, int, int]:
    return integer(n, "n", 0), integer(m, "m", 0), prime(p), min(integer(alpha, "α", 1), 64)


def lucas_sum(n: int, m: int, p: int, alpha: int) -> int:
    """C(n, m) mod p^α, by the sum that the paper prints.

    >>> lucas_sum(5, 3, 3, 2)
    1
    """
    return binomials.lucas_sum(*_binomial_arguments(n, m, p, alpha))


def lucas_by_digits(n: int, m: int, p: int, alpha: int) -> int:
    """C(n, m) mod p^α, digit by digit as in the proof of that sum."""
    return binomials.lucas_by_digits(*_binomial_arguments(n, m, p, alpha))

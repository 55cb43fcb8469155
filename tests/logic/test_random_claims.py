"""Seeded claims of every kind, most of them false, against the same claims as Python on plainly computed terms."""

import os
import re
from contextlib import suppress
from functools import cache
from itertools import groupby, product
from math import comb

import pytest
import truth

import christol

ROUNDS = int(os.environ.get("CHRISTOL_ROUNDS", 1))
BOUND = 130


@cache
def _motzkin(n):
    return 1 if n < 2 else ((2 * n + 1) * _motzkin(n - 1) + (3 * n - 3) * _motzkin(n - 2)) // (n + 2)


def motzkin(n):
    return [_motzkin(k) for k in range(n % 400, n + 1, 400)][-1]


class TooFar(Exception):
    pass


class Claims:
    """Each method gives a text and Python for it."""

    def __init__(self, random, base, modulus):
        self.random, self.base, self.modulus, self.pick = random, base, modulus, random.choice

    def index(self, n="n"):
        c, d, p = self.pick([1, 1, 1, 2, 3, self.base]), self.random.randint(0, 4), self.base
        m = self.pick([2, p])
        return self.pick(
            [
                *[(n, n), (f"{c}{n}+{d}", f"{c}*{n}+{d}"), (f"{c}*({n} + {d})", f"{c}*({n}+{d})")] * 2,
                *[
                    (f"floor(({n}+{d})/{m})", f"({n}+{d})//{m}"),
                    (f"{n} mod {p}", f"{n}%{p}"),
                    (str(d), str(d)),
                    (f"ceiling({n}/{m})", f"-(-{n}//{m})"),
                    (f"({d} - {n}) mod 4", f"({d}-{n})%4"),
                ],
            ]
        )

    def count(self):
        (x, y), digits = self.index(), sorted(self.random.sample(range(self.base), self.random.randint(1, 2)))
        block = "".join(str(self.random.randrange(self.base)) for _ in range(self.random.randint(1, 3)))
        return self.pick(
            [
                (f"digitsum({x})", f"sum(D({y}))"),
                (f"count({','.join(map(str, digits))} in {x})", f"sum(d in {digits} for d in D({y}))"),
                (f'blocks("{block}", {x})', f"len(re.findall('(?={block})', W({y})))"),
                (f"runs({x})", f"len(list(groupby(D({y}))))"),
                (f"length({x})", f"len(D({y}))"),
                (f"v_{self.base}(({x}) + 1)", f"V(({y}) + 1)"),
            ]
        )

    def term(self, n="n"):
        x, y = self.index(n)
        return f"a({x})", f"a({y})"

    def residue(self):
        (x, y), (s, t), (u, v), c = self.term(), self.term(), self.count(), self.random.randint(-3, 3)
        (body, summand), low, step = self.term("k"), self.random.randint(0, 2), self.random.randint(1, 3)
        weight = self.pick([("", ""), ("k*", "k*"), ("(-1)^k*", "(-1)**k*"), (f"{self.base}^k*", f"{self.base}**k*")])
        return self.pick(
            [
                *[(x, y), (f"({c})", str(c)), (f"{x}*{s}", f"{y}*{t}"), (f"({c})*{x} + {s}", f"{c}*{y} + {t}")] * 2,
                *[(f"({c})^{u}", f"({c})**{v}"), (f"n*{x}", f"n*{y}"), (f"{x}^2", f"{y}**2"), (u, v)],
                *[("n(n+1)/2", "n*(n+1)//2"), ("(-1)^floor(n/2)", "(-1)**(n//2)"), ("C(2n,n)", "comb(2*n,n)")],
                (
                    f"(Sum_{{k={low}..{step}n-1}} {weight[0]}{body})",
                    f"sum({weight[1]}{summand} for k in range({low}, {step}*n))",
                ),
            ]
        )

    def family(self):
        r, p = self.random.randint, self.base
        c, d, e, f, g, i, j = r(0, 5), r(0, 4), r(1, 2), r(-1, 1), r(-3, 2), r(0, 1), r(1, 2)
        power = f"{p}**({e}*j+{f})"
        equation, python = self.pick(
            [
                *[(f"n = ({c}i+{d})*{p}^({e}j+({f})) + ({g})", f"n == ({c}*i+{d})*{power} + {g}")] * 3,
                (f"2n+1 = ({c}i+{d})*{p}^({e}j+({f}))", f"2*n+1 == ({c}*i+{d})*{power}"),
                (f"n = {p}^i + {d + 1}*{p}^({e}j+({f}))", f"n == {p}**i + {d + 1}*{power}"),
                (f"n = {p}^i + {p}^j and i > j + {d % 2}", f"n == {p}**i + {p}**j and i > j + {d % 2}"),
                (f"n = i*{p}^j + {d} and i mod 3 == 1 and j is odd", f"n == i*{p}**j + {d} and i % 3 == 1 and j % 2"),
                (f"n = {c + 1}i + {d + 2}j", f"n == {c + 1}*i + {d + 2}*j"),
                (f"n = i*{p}^j and a(i) != {c}", f"n == i*{p}**j and (a(i) - {c}) % {self.modulus}"),
                (f"{p}^j <= n + i and i <= {d} and n < {p}^j + 3", f"{p}**j <= n + i and i <= {d} and n < {p}**j + 3"),
            ]
        )
        js = f"range({j}, n + 2)" if "^" not in equation else f"range({j}, n.bit_length() + 5)"
        i_s = f"range({i}, n.bit_length() + 2)" if "^i" in equation else f"range({i}, 2*n + 6)"
        return f"({equation} for some i >= {i}, j >= {j})", f"any({python} for j in {js} for i in {i_s})"

    def pattern(self, depth=2):
        if not depth:
            return self.pick([".", "[01]", "[^0]", *map(str, range(self.base))])
        x, y = self.pattern(depth - 1), self.pattern(depth - 1)
        return self.pick([f"{x}{y}", f"({x}|{y})", f"({x})*{y}", f"{x}({y})+", f"({x}{y})?", f"({x}){{1,2}}", f".*{x}"])

    def comparison(self):
        (x, y), (s, t), (u, v), (w, z) = self.residue(), self.residue(), self.count(), self.count()
        (a, b), (i, j), k, p, q = self.term(), self.index(), self.random.randint(0, 3), self.base, self.modulus
        cap = 1 + (q > p)
        sign, pattern = self.pick(["<", "<=", "==", "!=", ">", ">="]), self.pattern()
        return self.pick(
            [
                *[(f"{x} == {s}", f"({y} - ({t})) % {q} == 0")] * (3 * ("a(" in x + s)),
                *[(f"{x} ≢ {s} (mod {p})", f"({y} - ({t})) % {p} != 0"), self.family(), self.family()],
                *[
                    (f"{u} {sign} {k}", f"{v} {sign} {k}"),
                    (f"min({u}, {k}) {sign} {w} - 1", f"min({v}, {k}) {sign} {z} - 1"),
                ],
                *[(f"{p} divides {a}", f"{b} % {p} == 0"), (f"{u} + {w} is odd", f"({v} + {z}) % 2 == 1")],
                (f"min(v_p({a}), {cap}) {sign} {u}", f"min(V({b}), {cap}) {sign} {v}"),
                (f'{i} matches "{pattern}"', f"bool(re.fullmatch('{pattern}', W({j})))"),
                (f"{i} is a power of {p * p}", f"({j}) in [{p * p}**e for e in range(12)]"),
                (f"(a(n+d) != {k} for all 0 <= d <= 2)", f"all((a(n+d) - {k}) % {q} for d in range(3))"),
                (f"(a(m) != {k} for all m < n)", f"all((a(m) - {k}) % {q} for m in range(n))"),
            ]
        )

    def statement(self, depth):
        if not depth:
            return self.comparison()
        (x, y), (s, t) = self.statement(depth - 1), self.statement(self.random.randrange(depth))
        return self.pick(
            [
                *[(f"({x}) or ({s})", f"({y}) or ({t})"), (f"if ({x}) then ({s})", f"not ({y}) or ({t})")] * 2,
                *[
                    (f"({x}) iff ({s})", f"bool({y}) == bool({t})"),
                    (f"not (({x}) and ({s}))", f"not (({y}) and ({t}))"),
                ],
                (f"({x}) whenever ({s})", f"({y}) or not ({t})"),
            ]
        )


def subject(random):
    """Something to ask, its base and modulus, and what Python needs to evaluate a claim on it."""
    p, alpha = random.choice([(2, 2), (2, 3), (3, 2), (5, 1)])
    if random.random() < 0.4:
        a, f = truth.random_automaton(random, p, values=p**alpha)
    else:
        name, f = random.choice([("catalan", truth.catalan), ("motzkin", motzkin)])
        a = christol.sequence(name)

    @cache
    def term(n):
        if n > 6000:
            raise TooFar
        return f(n)

    names = {"a": term, "re": re, "groupby": groupby, "comb": comb, "D": lambda n: truth.digits(n, p)}
    names["W"] = lambda n: "".join(map(str, truth.digits(n, p)[::-1]))
    names["V"] = lambda n: next((e for e in range(99) if n % p ** (e + 1)), 99)
    return a.mod(p**alpha), Claims(random, p, p**alpha), names


def check(verdict, found, holds, candidates):
    assert bool(verdict) == (found is None)
    with suppress(TooFar):
        assert all(holds(*values) for values in candidates if found is None or values < found)
        assert found is None or max(found) > 3000 or not holds(*found)


@pytest.mark.parametrize("seed", range(250 * ROUNDS))
def test_a_claim_on_n(seed, random):
    r, claims, names = subject(random)
    (claim, python), start = claims.statement(random.randint(0, 2)), random.choice([0, 0, 3, 40])
    holds, verdict = eval(f"lambda n: {python}", names), r.prove(f"({claim}) and n >= 0", start)
    found = None if verdict else (verdict.counterexample,)
    check(verdict, found, holds, product(range(start, BOUND)))


@pytest.mark.parametrize("seed", range(120 * ROUNDS))
def test_a_congruence_on_schemes_and_by_automata(seed, random):
    r, claims, names = subject(random)
    (x, y), (s, t), (a, b), m = (
        claims.residue(),
        claims.residue(),
        claims.term(),
        random.choice([claims.base, claims.modulus]),
    )
    guard, python = random.choice(
        [("n >= 0", "1"), ("n > 4", "n > 4"), ("n odd", "n % 2"), ("n mod 3 != 1", "n % 3 != 1")]
    )
    claim = f"{claims.base}*{a} + {x} ≡ {s} (mod {m}), for {guard}"
    holds = eval(f"lambda n: not ({python}) or ({claims.base}*{b} + {y} - ({t})) % {m} == 0", names)
    verdict = r.prove(claim)
    check(verdict, None if verdict else (verdict.counterexample,), holds, product(range(BOUND)))
    if not isinstance(r, christol.Automaton):
        assert r.automaton().prove(claim).counterexample == verdict.counterexample


@pytest.mark.parametrize("seed", range(120 * ROUNDS))
def test_a_claim_on_several_variables(seed, random):
    r, claims, names = subject(random)
    p, q, c, d, low = claims.base, claims.modulus, random.randint(1, 3), random.randint(0, 3), random.randint(0, 2)
    indices = [f"n*{p}^k", f"({c}n+{d})*{p}^(k+1)", f"n*{p}^k + {p}^k - 1", f"{c}*{p}^k + {d}", f"{c}n + {d}", str(d)]
    if random.random() < 0.5:
        indices = random.choice([["n + k", f"{c}k + {d}", f"{p}n", "k"], [f"n + {p}^k", f"{p}^(k+1) - 1", "n"]])
    x, y = (f"a({index})" for index in random.choices(indices, k=2))
    sign, rest = random.choice(["==", "!="]), random.choice(["0", "0", "k", "(-1)^k", f"{p}^k", "n"])
    claim = f"{p}*{x} - {p}*{y} {sign} {rest} + 0*(n + k) for all n >= {d}, k >= {low}"
    python = re.sub(r"(\d)([nk])", r"\1*\2", f"({p}*{x} - {p}*{y} - {rest}) % {q} {sign} 0").replace("^", "**")
    verdict = r.prove(claim)
    found = None if verdict else (verdict.counterexample, verdict.variables["k"])
    check(verdict, found, eval(f"lambda n, k: {python}", names), product(range(d, 12), range(low, 4)))

"""Each answer on small random automata, against a scan that is long enough to settle it."""

import re
from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import truth

import christol


@pytest.mark.parametrize("seed", range(80))
def test_residues_witnesses_and_members(seed, random):
    """With 4 states, a value that occurs beyond 4 digits recurs, and does so again within 4 more."""
    a, f = truth.random_automaton(random, states=4)
    a, start = a.mod(3), random.choice([0, 0, 1, 5, 11])
    values = {n: f(n) for n in range(start, a.base**9 if a.base == 2 else 3**8)}
    assert a.forbidden(start) == sorted({0, 1, 2} - set(values.values()))
    late = {v for n, v in values.items() if n >= a.base**4}
    where = {r: [n for n, v in values.items() if v == r] for r in range(3)}
    assert a.finitely_attained(start) == {r: ns for r, ns in where.items() if ns and r not in late}
    for r, expected in where.items():
        members, bound = a.where(r, start), random.randrange(len(values))
        assert a.witness(r, start) == min(expected, default=None)
        assert members.first(len(expected[:30])) == expected[:30]
        assert members.count(bound) == sum(n < bound for n in expected)
        assert members.is_finite() == (r not in late)
        assert members.acceptor("msd").terms(100) == [int(n in expected) for n in range(100)]
        if (pattern := members.regex()) is not None:
            spelled = {n: np.base_repr(n, a.base).lstrip("0") for n in range(256)}
            assert [n for n, word in spelled.items() if re.fullmatch(pattern, word)] == [n for n in expected if n < 256]


@pytest.mark.parametrize("seed", range(80))
def test_period(seed, random):
    base = random.choice([2, 3, 4, 6])
    a, _ = truth.random_automaton(random, base, states=4, values=2)
    values = a.terms(12000)
    length = next((k for k in range(1, 220) if values[3000:-k] == values[3000 + k :]), None)
    begin = length and max((n + 1 for n in range(3000) if values[n] != values[n + length]), default=0)
    assert a.period() == (length and (begin, length))


@pytest.mark.parametrize("seed", range(40))
def test_period_of_a_sequence_that_was_built_to_have_one(seed, random):
    head, cycle = ([random.randrange(4) for _ in range(random.randint(1, size))] for size in (9, 14))
    top, rest = (" + ".join(f"{c}*x^{i}" for i, c in enumerate(terms)) for terms in (head, cycle))
    r = christol.generating_function(f"{top} + x^{len(head)}*({rest})/(1 - x^{len(cycle)})").mod(
        random.choice([4, 3, 12])
    )
    values = [v % r.modulus for v in head + cycle * 40]
    length = next(k for k in range(1, 15) if values[10:-k] == values[10 + k :])
    assert r.period() == (max((n + 1 for n in range(10) if values[n] != values[n + length]), default=0), length)


@pytest.mark.parametrize("seed", range(80))
def test_densities(seed, random):
    """Shares below far bounds with different leading digits and lengths agree exactly where a density exists."""
    a, _ = truth.random_automaton(random)
    try:
        found, missing = a.densities(), []
    except christol.NoDensity as proof:
        found, missing = proof.densities, proof.residues
    for r in range(3):
        bounds = [lead * a.base**length for lead in range(1, 28) for length in (600, 601)]
        shares = [Fraction(a.where(r).count(bound), bound) for bound in bounds]
        assert (max(shares) - min(shares) > 1e-6) == (r in missing)
        assert r in missing or abs(shares[0] - found.get(r, 0)) < 1e-6


@pytest.mark.parametrize("seed", range(20))
def test_the_morphism_generates_the_sequence(seed, random):
    a, f = truth.random_automaton(random)
    phi, word = a.morphism(), [0]
    for _ in range(5):
        word = phi.images[word].ravel().tolist()
    assert phi.coding[word].tolist() == list(map(f, range(len(word))))
    assert phi.incidence_matrix()[:, 0].tolist() == [Counter(phi.images[0].tolist())[i] for i in range(len(phi.coding))]


@pytest.mark.parametrize("seed", range(40))
def test_two_indices(seed, random):
    a, f = truth.random_automaton(random, 2, states=3, arity=2)
    start, triangle = random.choice([0, 0, 2]), random.random() < 0.5
    values = {(n, k): f(n, k) for n, k in product(range(start, 128), repeat=2) if k <= n or not triangle}
    assert a.attained(start, triangle=triangle) == sorted(set(values.values()))
    for r in range(3):
        assert a.witness(r, start, triangle=triangle) == min((i for i, v in values.items() if v == r), default=None)
        acceptor = a.where(r, start, triangle=triangle).acceptor()
        assert acceptor.terms(12) == [[int(values.get((n, k)) == r) for k in range(12)] for n in range(12)]
    late = {v for i, v in values.items() if max(i) >= 32}
    rare = {r: [i for i, v in values.items() if v == r] for r in set(values.values()) - late}
    assert a.finitely_attained(start, triangle=triangle) == rare

"""Each answer on small random automata, against a scan that is long enough to settle it."""

import re
from itertools import product

import numpy as np
import pytest
import truth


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

"""The search for a zero by families, against the plain search and against brute force."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
import truth

import christol
from christol.engine.scheme import Scheme, minimal
from christol.errors import LimitExceeded
from christol.objects.terms import source_of
from christol.support import budget, native
from christol.support.integers import from_digits

DECLINED = "declined"


def by_families(s):
    decided, digits = native.least_zero_by_families(s.native, budget.native())
    return DECLINED if not decided else None if digits is None else from_digits(digits, s.p)


def plainly(s):
    """p²·a(n) mod p^(α+2) has the same zeros, and only the plain search takes it."""
    lifted = replace(s, alpha=s.alpha + 2, final=s.final * np.uint64(s.p**2))
    assert by_families(lifted) == DECLINED
    return lifted.least_witness(0)


def outcome(s):
    """Checks every route, and says how the search ended: declined, with a proof, or with so many digits."""
    found, n = by_families(s), plainly(s)
    assert found in (n, DECLINED) and s.least_witness(0) == n
    assert n is None or s.value([n]) == 0
    count = 2000 if n is None else min(n, 2000)
    assert s.values(np.arange(count, dtype=np.uint64)[:, None]).all()
    if found == DECLINED:
        return DECLINED
    return "proof" if n is None else min(len(truth.digits(n, s.p)), 4)


def scheme_of(name, modulus):
    return source_of(christol.sequence(name).mod(modulus)).scheme()


def built(p, alpha, exponents, initial, matrices, final):
    orders = np.array([p**e for e in exponents], np.int64)
    parts = (np.array(initial) % orders, np.array(matrices) % orders, np.array(final) % p**alpha)
    return Scheme(p, alpha, 1, tuple(exponents), *(part.astype(np.uint64) for part in parts))


def random_scheme(random, p, alpha):
    """Not minimal. Most letters send everything to the multiples of a few vectors, and few outputs are 0."""
    exponents = [random.randint(1, alpha) for _ in range(random.randint(1, 4 if p < 12 else 3))]
    scales = np.array([p ** (alpha - e) for e in exponents])
    heeding_orders = np.maximum(scales[:, None] // scales, 1)

    def vector():
        return np.array([random.randrange(p) * random.choice([0, 1, 1]) for _ in exponents])

    def noise():
        return vector() * np.where(np.array(exponents) == 2, p, alpha - 1)

    final = (vector() + noise()) * scales
    targets = [vector() + noise() for _ in range(random.randint(1, 4))]
    start, wild = targets[0], random.choice([0, 1, 2, p])

    def matrix(d):
        if d < wild or d >= p - wild:
            return np.array([vector() * (random.random() < 0.7) + noise() for _ in exponents])
        return np.outer((vector() + noise()) * scales, random.choice(targets) + noise()) // heeding_orders

    def choosy(d):
        for _ in range(random.choice([1, 20, 20, 20])):
            m = matrix(d) * heeding_orders
            if all(target @ m @ final % p ** random.randint(1, alpha) for target in targets):
                break
        return m

    return built(p, alpha, exponents, start, [choosy(d) for d in range(p)], final)


def counter(p, steps, goal):
    """a(n) = p·(goal − the sum of steps[d] over the digits d of n), on states that are units mod p."""
    return built(p, 2, (2, 1), [1, 0], [[[1, step], [0, 1]] for step in steps], [p * goal, -p])


@pytest.mark.parametrize("alpha", [1, 2])
def test_random_schemes(alpha, random):
    seen = Counter()
    for _ in range(500):
        s = random_scheme(random, random.choice([2, 3, 3, 5, 5, 7, 11, 13, 17]), alpha)
        seen[outcome(s)] += 1
        seen[outcome(minimal(s.p, alpha, 1, s.initial.tolist(), s.matrices, s.final.tolist()))] += 1
    assert all(seen[kind] for kind in ("proof", 1, 2, 3, 4)), seen


def test_the_catalog(random):
    names = ["catalan", "motzkin", "hexagonal-polyominoes", "central-trinomial", "delannoy", "franel", "lucas"]
    names += ["schroeder", "middle-binomial", "av-1324-2143", "apery-zeta2", "planar-maps"]
    primes = [5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47]
    moduli = [2, 4, 3, 9] + [p**alpha for p in random.sample(primes, 4) for alpha in (1, 2)]
    seen = Counter(outcome(scheme_of(name, q)) for name in names for q in moduli)
    assert all(seen[kind] for kind in ("proof", 1, 2, 3)), seen


def altered(random, s):
    """A real scheme has large families. A few letters get other matrices, and the ends are moved."""
    matrices = s.matrices.astype(np.int64)
    for _ in range(random.randrange(4)):
        a, b, c = (matrices[random.choice([0, -1, -2, random.randrange(s.p)])] for _ in range(3))
        matrices[random.choice([0, random.randrange(s.p)])] = random.choice([a + b, a @ b, a + s.p * c]) % s.p**2
    initial, final = s.initial.astype(np.int64), s.final.astype(np.int64)
    if random.random() < 0.5:
        initial = initial + s.p * np.array([random.randrange(s.p) for _ in initial])
    if random.random() < 0.3:
        final = random.choice(matrices) @ final
    return built(s.p, 2, s.exponents, initial, matrices, final)


def test_altered_schemes_of_the_catalog(random):
    seen = Counter()
    for name in ("motzkin", "hexagonal-polyominoes", "delannoy", "directed-animals"):
        for p in (11, 13, 31, 37, 61):
            s = scheme_of(name, p * p)
            seen.update(outcome(altered(random, s)) for _ in range(25))
    assert all(seen[kind] for kind in ("proof", 1, 2, 3, 4)), seen


def test_motzkin_numbers():
    primes = [p for p in range(2, 340) if all(p % d for d in range(2, p))]
    seen = {p: outcome(scheme_of("motzkin", p * p)) for p in primes}
    assert [p for p in primes if seen[p] == "proof"] == [5, 13, 31, 37, 61, 79, 97, 103, 241, 331, 337]
    assert DECLINED not in seen.values()
    assert by_families(scheme_of("motzkin", 9161**2)) == 3288273335205756
    assert by_families(scheme_of("motzkin", 9967**2)) is None


@pytest.mark.parametrize("p", [101, 32771, 65537])
def test_a_witness_of_many_digits(p):
    """Only two letters count, so the least n is known: as many of the larger step as fit, and the rest on top."""
    steps = np.zeros(p, int)
    steps[[5, 70]] = 1, 2
    assert by_families(counter(p, steps, 9)) == from_digits([5, 70, 70, 70, 70], p)


def test_the_letter_0_may_send_part_of_a_family_to_0():
    """Letter 1 leads to the corner (1, 1) and then to (1, 2), which alone is killed by letter 0."""
    kill, step, restart = [[-2, 0], [1, 0]], [[1, 1], [0, 1]], [[1, 0], [0, 0]]
    s = built(11, 1, (1, 1), [1, 0], [kill, step] + [restart] * 9, [1, 0])
    assert by_families(s) == plainly(s) == from_digits([1, 0, 1, 1], 11)


def test_the_state_of_a_family_that_is_met_first_need_not_be_the_least():
    """The words 1 5 and 2 3 lead to different states of one family, and 4 6 leads from both to 0."""
    states = np.eye(6, dtype=int)
    matrices = np.array([[states[0]] * 5 + [0 * states[0]]] * 11)
    for letter, source, image in [(1, 0, [1]), (5, 1, [3]), (2, 0, [2]), (3, 2, [3, 5]), (4, 3, [4]), (6, 4, [])]:
        matrices[letter, source] = states[image].sum(axis=0)
    s = built(11, 2, (2, 2, 2, 2, 2, 1), states[0], matrices, [1, 1, 1, 1, 1, 0])
    assert by_families(s) == plainly(s) == from_digits([6, 4, 3, 2], 11)


@pytest.mark.parametrize("copies", [2, 5])
@pytest.mark.parametrize("p", [61, 101])
def test_keys_of_several_words(p, copies):
    s = scheme_of("motzkin", p * p)
    initial, matrices, final = (part.astype(np.int64) for part in (s.initial, s.matrices, s.final))
    matrices = np.kron(np.eye(copies, dtype=np.int64), matrices)
    repeated = built(p, 2, s.exponents * copies, np.tile(initial, copies), matrices, np.tile(final, copies))
    assert by_families(repeated) == plainly(s)


def test_rank_0():
    assert by_families(minimal(5, 2, 1, [1], np.ones((5, 1, 1), np.uint64), [0])) == 0


def test_too_many_families_go_to_the_plain_search():
    assert outcome(scheme_of("middle-binomial", 1009**2)) == DECLINED


def test_letters_that_split_a_large_family_go_to_the_plain_search():
    p = 307
    s = counter(p, range(p), 0)
    assert outcome(replace(s, final=np.array([1, 0], np.uint64))) == DECLINED


def test_maps_that_ignore_the_orders_go_to_the_plain_search():
    for matrix, final in (([[1, 0], [1, 1]], [1, 0]), ([[1, 1], [0, 1]], [1, 1])):
        assert by_families(built(3, 2, (2, 1), [1, 1], [matrix] * 3, final)) == DECLINED


def test_bad_input():
    s = counter(5, range(5), 1)
    with pytest.raises(ValueError, match="not reduced"):
        by_families(replace(s, initial=np.array([1, 5], np.uint64)))
    with pytest.raises(ValueError, match="not a unit"):
        by_families(built(9, 1, (1,), [1], [[[1]]] * 9, [1]))


@pytest.mark.parametrize("limit", [{"max_states": 1000}, {"max_memory": 10**5}])
def test_limits(limit):
    s = scheme_of("motzkin", 991**2)
    with christol.limits(**limit), pytest.raises(LimitExceeded):
        by_families(s)


def test_a_long_search_can_be_stopped():
    """Each level has one state, and every letter has to be tried at it."""
    p = 32771
    s = replace(counter(p, [1] * p, 0), final=np.array([1, 0], np.uint64))
    with christol.limits(max_seconds=0.01), pytest.raises(LimitExceeded, match=r"time limit.*states"):
        by_families(s)

from itertools import product
from math import comb

import pytest
import truth

import christol
from christol import sequence


def narayana(n, k):
    return comb(n, k) * comb(n, k - 1) // n if n and k else 0


@pytest.mark.parametrize("modulus", [8, 9, 25])
@pytest.mark.parametrize(
    ("formula", "f"),
    [
        ("pascal", comb),
        ("narayana", narayana),
        ("1/sqrt((1-x-x*y)^2 - 4*x^2*y)", lambda n, k: comb(n, k) ** 2),
        ("A(x,y) satisfies A = 1 + x*y*A^2 + x*A", lambda n, k: comb(n + k, 2 * k) * truth.catalan(k)),
        ("T(n,k) = binomial(n+k,k)*binomial(n,k)", lambda n, k: comb(n + k, k) * comb(n, k)),
    ],
)
def test_triangles(formula, f, modulus):
    scheme = sequence(formula).mod(modulus).scheme()
    indices = list(product(range(60), repeat=2))
    assert scheme.values(indices).tolist() == [f(n, k) % modulus for n, k in indices]
    assert scheme[1000, 333] == f(1000, 333) % modulus


@pytest.mark.parametrize("seed", range(15))
def test_random_partial_diagonals(seed, random):
    q = random.choice([2, 4, 3, 9])
    bottom = truth.random_polynomial(random, 3, 0, 1, 4) | {(0, 0, 0): 1}
    blocks, point = random.choice([("x,y|z", lambda n, k: (n, n, k)), ("y|x,z", lambda n, k: (k, n, k))])
    series = truth.quotient({(0, 0, 0): 1}, bottom, 14, q)
    a = christol.diagonal(f"1/{truth.text(bottom)}", blocks).mod(q).automaton(random.choice(["lsd", "msd"]))
    assert a.terms(14) == [[series[point(n, k)] for k in range(14)] for n in range(14)]


def test_the_diagonal_of_an_algebraic_series():
    r = christol.diagonal("1/sqrt((1 - x - y)^2 - 4x*y)").mod(9)
    assert r.scheme().terms(60) == [comb(2 * n, n) ** 2 % 9 for n in range(60)]


def test_the_order_of_indices():
    assert sequence("1/(1 - z - z*t)")[4, 1] == 4
    assert sequence("A(t, z) = 1/(1 - z - z*t)")[1, 4] == 4
    assert "z^n*t^k" in sequence("1/(1 - z - z*t)").definition


def test_a_triangle_leaves_out_the_zeros_beyond_it():
    r = sequence("pascal").mod(4)
    assert (r.witness(0), r.witness(0, triangle=True)) == ((0, 1), (4, 1))
    assert sequence("1/((1 - x)*(1 - x*y))").mod(4).forbidden(triangle=True) == [0, 2, 3]
    assert r.valuations(triangle=True).witness(2) == (4, 1)
    assert r.compare(sequence("T(n,k) = binomial(n,n-k)"), triangle=True)
    assert r.lucas().counterexample == (2, 1)


@pytest.mark.parametrize("question", ["densities", "period", "morphism", "equation"])
def test_questions_for_one_index_say_so(question):
    with pytest.raises(christol.Unsupported, match="only for one index"):
        getattr(sequence("pascal").mod(2), question)()


def test_a_large_alphabet_is_refused_with_its_size():
    with pytest.raises(christol.LimitExceeded, match="100,140,049"):
        sequence("pascal").mod(10007).automaton()
    with christol.limits(max_memory=2**28), pytest.raises(christol.LimitExceeded, match="10,201 letters"):
        sequence("pascal").mod(101**2).automaton()


@pytest.mark.parametrize("partition", ["x|z", "x,y|y,z", "x,y||z", 3])
def test_a_bad_partition(partition):
    with pytest.raises(christol.InputError, match="partition"):
        christol.diagonal("1/(1 - x - y - z)", partition)

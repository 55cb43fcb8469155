"""Long products, tables of terms and the vector kernel on wide words, against Python's integers."""

import numpy as np
import pytest

import christol
from christol.engine.scheme import minimal
from christol.support import budget, native


def limbs(numbers, count):
    return np.array([[x >> 64 * i & 2**64 - 1 for i in range(count)] for x in numbers], np.uint64).reshape(-1, count)


def value(polynomial, n):
    return sum(c * n**i for i, c in enumerate(polynomial))


def products(p, q, polynomials, state, counts, threads=2):
    size = (q.bit_length() + 1) // 64 + 1
    table = np.stack([limbs(c, size) for c in polynomials])
    with christol.limits(threads=threads):
        found = native.long_products(
            p, limbs([q], size)[0], table, limbs(state, size), np.array(counts, np.uint64), budget.native()
        )
    return [[sum(w << 64 * i for i, w in enumerate(x)) for x in row] for row in found.tolist()]


MODULI = [(3, 1), (101, 9), (10007, 1), (10007, 9), (2**31 - 1, 2), (2**61 - 1, 3), (2**62 - 57, 1), (2**62 - 57, 7)]


@pytest.mark.parametrize(("p", "digits"), MODULI)
@pytest.mark.parametrize(("rank", "degree"), [(1, 0), (2, 1), (5, 3)])
def test_single_steps(p, digits, rank, degree, random):
    q = p**digits
    polynomials = [[random.choice([q - 1, random.randrange(q)]) for _ in range(degree + 1)] for _ in range(rank**2 + 1)]
    state = [random.randrange(q) for _ in range(rank)]
    expected, x, lead = [[*state, 1]], state, 1
    for n in range(1, 60):
        *entries, factor = (value(c, n) for c in polynomials)
        x, lead = [sum(entries[i * rank + j] * x[j] for j in range(rank)) % q for i in range(rank)], lead * factor % q
        expected.append([*x, lead])
    counts = [0, 1, 1, 17, 59]
    assert products(p, q, polynomials, state, counts) == [expected[n] for n in counts]


@pytest.mark.parametrize(("p", "digits"), MODULI[2:])
@pytest.mark.parametrize(("rank", "degree"), [(1, 1), (2, 3), (3, 2)])
def test_giant_steps_equal_single_steps(p, digits, rank, degree, random):
    """A stop every few steps makes giant steps useless."""
    q, last = p**digits, random.randrange(150_000, 300_000)
    polynomials = [[random.randrange(q) for _ in range(degree + 1)] for _ in range(rank**2 + 1)]
    polynomials[-1] = [1, *(p * random.randrange(q) % q for _ in range(degree))]
    state, many = [random.randrange(q) for _ in range(rank)], range(last % 64, last + 1, 64)
    plain = products(p, q, polynomials, state, many)
    for threads in (1, 2):
        assert products(p, q, polynomials, state, [many[5], many[-2], last], threads) == [plain[5], *plain[-2:]]


def test_wilsons_theorem():
    p = 10**9 + 7
    assert products(p, p, [[0, 1], [1, 0]], [1], [p - 1, p]) == [[p - 1, 1], [0, 1]]
    assert [products(p, p * p, [[0, 1], [1, 0]], [1], [p - 1])[0][0] == p * p - 1 for p in (557, 563)] == [False, True]


@pytest.mark.parametrize(
    "given",
    [
        (2, 8, [[1], [1]], [1], [3]),
        (7, 49, [[49], [1]], [1], [3]),
        (7, 49, [[1], [1]], [50], [3]),
        (7, 49, [[1], [1], [1]], [1], [3]),
        (7, 49, [[1], [1]], [1], [3, 2]),
        (7, 49, [[1], [1]], [1], []),
        (7, 49, [[1], [1]], [1], [2**63]),
        (7, 1, [[0], [0]], [0], [3]),
    ],
)
def test_products_validate_what_they_are_given(given):
    with pytest.raises(ValueError):
        products(*given)


@pytest.mark.parametrize("stretch", [(0, 7, 1, 0), (0, 3, 5, 0), (0, 1, 1, 1), (2**61, 1, 1, 0), (0, 0, 2, 0)])
def test_a_table_refuses_a_stretch_that_is_out_of_range_or_singular(stretch):
    polynomials, states = np.array([[[1], [0]]] * 3 + [[[0], [1]]], np.uint64), np.ones((1, 1), np.uint64)
    table = native.fill_table((7, 1), polynomials, [(0, 1, 3, 0)], states, 1, 1, budget.native())
    assert table[:4].ravel().tolist() == [0, 1, 4, 5]
    with pytest.raises(ValueError):
        native.fill_table((7, 1), polynomials, [stretch], states, 1, 1, budget.native())


@pytest.mark.parametrize(
    ("ends", "column", "successor"), [([2], 0, 0), ([1], 3, 0), ([1], -1, 0), ([1], 0, 1), ([-1, 1], 0, 0)]
)
def test_the_selection_validates_what_it_is_given(ends, column, successor):
    rows = np.array(ends), np.array([column], np.int32), np.ones(1, np.uint64)
    with pytest.raises(ValueError):
        native.select_rows(rows, rows, np.array([successor], np.int32), 1, 2, 100, budget.native())


@pytest.mark.parametrize(("p", "alpha"), [(37, 1), (37, 4), (37, 6), (43, 8), (47, 8), (37, 11)])
def test_a_wide_alphabet_is_reduced_without_changing_the_terms(p, alpha, random):
    """The moduli lie on both sides of 2^30 and of 2^44, where the kernel changes."""
    q, rank = p**alpha, 11

    def entries(count):
        return [random.choice([q - 1, random.randrange(q)]) * p ** random.choice([0, 1, 2]) % q for _ in range(count)]

    start, final = entries(rank), entries(rank)
    matrices = np.array(entries(p * rank * rank), object).reshape(p, rank, rank)
    scheme = minimal(p, alpha, 1, start, matrices.astype(np.uint64), final)
    for _ in range(20):
        low, middle, high = (random.randrange(1, p) for _ in range(3))
        expected = np.array(start, object) @ matrices[low] @ matrices[middle] @ matrices[high] @ np.array(final, object)
        assert scheme.value([low + p * middle + p * p * high]) == expected % q

"""The compiled module refuses what it cannot safely run, and stops when it is told to."""

import threading

import numpy as np
import pytest

import christol
from christol.support import budget, native


def test_a_table_that_leaves_its_states_is_refused():
    for target in (-1, 2):
        with pytest.raises(ValueError, match="state"):
            native.components(np.array([[0, 1], [target, 0]], np.int32), budget.native())


@pytest.mark.parametrize(
    ("exponents", "entry", "shape"), [([3], 1, (2, 1, 1)), ([1], 2, (2, 1, 1)), ([1], 1, (2, 2, 2))]
)
def test_a_malformed_scheme_is_refused(exponents, entry, shape):
    one = np.ones(1, np.uint64)
    with pytest.raises(ValueError, match=r"range|reduced|shapes"):
        native.search(((2, 2), exponents, one, np.full(shape, entry, np.uint64), one), False, budget.native())


@pytest.mark.parametrize(
    ("choices", "colours", "seed"), [(3, [0], 0), (0, [0], 0), (2, [], 0), (2, [-1], 0), (2, [0], 1)]
)
def test_a_malformed_subset_construction_is_refused(choices, colours, seed):
    table, colours, seeds = (np.array(part, np.int32) for part in ([[0, 0]], colours, [seed]))
    with pytest.raises(ValueError, match=r"choices|colour|state"):
        native.subsets(table, choices, colours, seeds, budget.native())


@pytest.mark.parametrize(("entry", "shape"), [(4, (1, 2, 2)), (1, (1, 3, 2)), (1, (2, 2, 1))])
def test_matrices_that_do_not_fit_are_refused(entry, shape):
    with pytest.raises(ValueError, match=r"reduced|shapes"):
        native.matrix_products((2, 2), np.ones((1, 2, 2), np.uint64), np.full(shape, entry, np.uint64), budget.native())


def test_other_threads_run_during_a_search():
    scheme, inside, seen = christol.sequence("catalan").mod(2**24).scheme(), threading.Event(), []

    def report(*_):
        inside.set()
        if seen:
            raise KeyboardInterrupt

    watcher = threading.Thread(target=lambda: seen.append(inside.wait(60)))
    watcher.start()
    with christol.limits(progress=report), pytest.raises(KeyboardInterrupt):
        scheme.automaton()
    assert seen == [True]

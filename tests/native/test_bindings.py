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

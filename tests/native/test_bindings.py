"""The compiled module refuses what it cannot safely run, and stops when it is told to."""

import threading
from itertools import product

import numpy as np
import pytest

import christol
from christol import _native
from christol.engine.polyhedra import cone_generators, dot
from christol.support import budget


def test_a_table_that_leaves_its_states_is_refused():
    for target in (-1, 2):
        with pytest.raises(ValueError, match="state"):
            _native.components(np.array([[0, 1], [target, 0]], np.int32), budget.native())


@pytest.mark.parametrize(
    ("exponents", "entry", "shape"), [([3], 1, (2, 1, 1)), ([1], 2, (2, 1, 1)), ([1], 1, (2, 2, 2))]
)
def test_a_malformed_scheme_is_refused(exponents, entry, shape):
    one = np.ones(1, np.uint64)
    with pytest.raises(ValueError, match=r"range|reduced|shapes"):
        _native.search(((2, 2), exponents, one, np.full(shape, entry, np.uint64), one), False, budget.native())


@pytest.mark.parametrize(
    ("limit", "words"),
    [({"max_states": 5000}, "5,000 states"), ({"max_memory": 2**22}, "memory"), ({"max_seconds": 0.2}, "time limit")],
)
def test_a_limit_says_how_far_the_work_got(limit, words):
    scheme = christol.sequence("catalan").mod(2**24).scheme()
    with christol.limits(**limit), pytest.raises(christol.LimitExceeded, match=f"{words}.*states: [0-9,]+ so far"):
        scheme.automaton()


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


@pytest.mark.parametrize("seed", range(20))
def test_the_facets_of_a_cone_cut_out_what_its_generators_span(seed, random):
    rows = [tuple(random.randint(-2, 3) for _ in range(3)) for _ in range(random.randint(1, 6))]
    generators = cone_generators(rows, 3)
    facets = cone_generators(generators, 3)
    assert all(dot(row, g) >= 0 for row in rows for g in generators)
    for x in product(range(-3, 4), repeat=3):
        assert all(dot(row, x) >= 0 for row in rows) == all(dot(facet, x) >= 0 for facet in facets)

from itertools import product

import pytest

from christol.engine.polyhedra import cone_generators, dot


@pytest.mark.parametrize("seed", range(20))
def test_the_facets_of_a_cone_cut_out_what_its_generators_span(seed, random):
    rows = [tuple(random.randint(-2, 3) for _ in range(3)) for _ in range(random.randint(1, 6))]
    generators = cone_generators(rows, 3)
    facets = cone_generators(generators, 3)
    assert all(dot(row, g) >= 0 for row in rows for g in generators)
    for x in product(range(-3, 4), repeat=3):
        assert all(dot(row, x) >= 0 for row in rows) == all(dot(facet, x) >= 0 for facet in facets)

from collections import Counter

import pytest
import truth


@pytest.mark.parametrize("seed", range(20))
def test_the_morphism_generates_the_sequence(seed, random):
    a, f = truth.random_automaton(random)
    phi, word = a.morphism(), [0]
    for _ in range(5):
        word = phi.images[word].ravel().tolist()
    assert phi.coding[word].tolist() == list(map(f, range(len(word))))
    assert phi.incidence_matrix()[:, 0].tolist() == [Counter(phi.images[0].tolist())[i] for i in range(len(phi.coding))]

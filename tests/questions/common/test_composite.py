import pytest
import truth

import christol
from christol import sequence


def test_moduli_with_several_primes():
    r = sequence("catalan").mod(24)
    seen = sorted({truth.catalan(n) % 24 for n in range(600)})
    with pytest.warns(christol.PartialResult):
        assert (r.forbidden(), r.attained()) == ([3, 7, 11, 15, 19, 23], seen)
    assert r.undecided() == [9, 17]
    assert r.witness(3) is None
    assert all(r.witness(v) == next(n for n in range(600) if truth.catalan(n) % 24 == v) for v in seen)
    with pytest.raises(christol.Undecided):
        r.witness(9)
    with pytest.raises(christol.Unsupported, match="Cobham"):
        r.automaton()
    assert r.compare(sequence("(1 - sqrt(1 - 4x))/(2x) + 8x^40 + 3x^50")).counterexample == 40


def test_a_far_witness_mod_several_primes():
    r = sequence("catalan").mod(2 * 5)
    assert r.witness(5, start=10**20) == next(2**k - 1 for k in range(67, 99) if r[2**k - 1] == 5)

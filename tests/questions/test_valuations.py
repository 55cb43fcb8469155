from fractions import Fraction

import pytest
import truth

import christol
from christol import sequence


def test_valuations():
    a = sequence("motzkin").valuations(2)
    assert a.densities() == {0: Fraction(2, 3), 1: Fraction(1, 6), 2: Fraction(1, 6)}
    assert a.terms(200) == [(m & -m).bit_length() - 1 for m in map(truth.motzkin, range(200))]
    assert a == sequence("motzkin").mod(8).automaton().valuations()
    with pytest.warns(christol.PartialResult, match="3\\^5"):
        unbounded = sequence("motzkin").valuations(3, max_power=5)
    assert "does not decide" in str(unbounded.theorem("valuations"))

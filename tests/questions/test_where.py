import numpy as np
import pytest

from christol import sequence


def test_no_residue_gives_the_empty_set():
    nowhere = sequence("catalan").mod(4).where([])
    assert nowhere.first(3) == []
    assert str(nowhere.theorem()) == "There is no n ≥ 0 with a(n) in the empty set."


@pytest.mark.parametrize("residue", [1, [1], np.int64(1), np.array(1), np.array([1])])
def test_one_residue_in_any_wrapping(residue):
    assert sequence("catalan").mod(2).where(residue).first(5) == [2**k - 1 for k in range(5)]

from christol import sequence


def test_no_residue_gives_the_empty_set():
    nowhere = sequence("catalan").mod(4).where([])
    assert nowhere.first(3) == []
    assert str(nowhere.theorem()) == "There is no n ≥ 0 with a(n) in the empty set."

from christol import sequence


def test_finitely_attained():
    assert sequence("catalan").mod(8).finitely_attained() == {1: [0, 1]}
    rare = {1: [0, 1], 2: [2, 11], 5: [3], 10: [5], 13: [7], 22: [8, 17, 19]}
    assert sequence("catalan").mod(32).finitely_attained() == rare

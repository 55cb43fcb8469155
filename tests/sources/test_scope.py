from christol import sequence


def test_questions_start_at_the_offset_or_later():
    assert 1 in sequence("catalan", offset=2).mod(8).forbidden()
    assert 1 in sequence("catalan").mod(8).forbidden(start=2) and 1 not in sequence("catalan").mod(8).forbidden(start=1)
    assert sequence("catalan").mod(2).witness(1, start=10**30) == 2**100 - 1
    assert sequence("trees-159769").mod(4).witness(0) == next(
        n for n in range(1, 20) if sequence("A159769")[n] % 4 == 0
    )

import pytest

import christol


@pytest.mark.parametrize(("alpha", "count"), [(9, 332), (10, 710), (12, 3133), (14, 13394), (20, 953224)])
def test_forbidden_residues_of_the_catalan_numbers(alpha, count):
    assert len(christol.sequence("catalan").mod(2**alpha).forbidden()) == count

import pytest

import christol


@pytest.mark.parametrize(("alpha", "count"), [(9, 332), (10, 710), (12, 3133), (14, 13394), (20, 953224)])
def test_forbidden_residues_of_the_catalan_numbers(alpha, count):
    assert len(christol.sequence("catalan").mod(2**alpha).forbidden()) == count


def test_an_undecided_result_states_its_range():
    reduction = christol.sequence("G.f.: 4+(x+2x^2+3x^3)/(1-x^3)").mod(6)
    assert reduction.terms(7) == [4, 1, 2, 3, 1, 2, 3]
    assert str(reduction.theorem("forbidden", start=1)).startswith("For n ≥ 1, no residue is forbidden")

import pytest

import christol


@pytest.mark.parametrize(
    ("limit", "words"),
    [({"max_states": 5000}, "5,000 states"), ({"max_memory": 2**22}, "memory"), ({"max_seconds": 0.2}, "time limit")],
)
def test_a_limit_says_how_far_the_work_got(limit, words):
    scheme = christol.sequence("catalan").mod(2**24).scheme()
    with christol.limits(**limit), pytest.raises(christol.LimitExceeded, match=f"{words}.*states: [0-9,]+ so far"):
        scheme.automaton()

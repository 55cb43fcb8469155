"""Any text yields a sequence or a ChristolError."""

import re
import warnings
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reading.programs import ROUNDS
from reading.test_notations import CATALAN

import christol

PIECES = [
    *"xynk01229()()+-*/^=,.!{}[]_; ",
    *["sqrt(", "binomial(", "Sum_{k=0..n} ", "A(x)", "a(n) = ", "G.f.: ", " where ", "...", "[x^n]", "diagonal of "],
    *[
        "\\frac",
        "floor(",
        "Product_{k=1..3} ",
        "[n/2]",
        "10^9",
        "A000108",
        " for n > 1",
        "series reversion of ",
        "²",
        "√",
        "\0",
        "1/0",
        "0^0",
        "oo",
    ],
]


def outcome(text):
    with warnings.catch_warnings(), christol.limits(max_seconds=2, max_memory=2**28):
        warnings.simplefilter("ignore")
        try:
            s = christol.sequence(text)
        except christol.ChristolError as error:
            assert "fault in christol" not in str(error)
            return error
        with suppress(christol.InputError, christol.Unsupported, christol.LimitExceeded):
            repr(s)
            s.mod(4).scheme()
        return s


@settings(max_examples=300)
@given(st.one_of(st.text(max_size=30), st.lists(st.sampled_from(PIECES), max_size=12).map("".join)))
def test_any_text(text):
    assert isinstance(outcome(text), christol.Sequence | christol.ChristolError)


@pytest.mark.parametrize("seed", range(10 * ROUNDS))
def test_formulas_with_slips(seed, random):
    for _ in range(60):
        tokens = re.findall(r"\w+|\W", random.choice(CATALAN))
        for _ in range(random.randint(1, 2)):
            at = random.randrange(len(tokens) + 1)
            tokens[at : at + random.randint(0, 1)] = random.choices(PIECES, k=random.randint(0, 1))
        assert isinstance(outcome("".join(tokens)), christol.Sequence | christol.ChristolError)

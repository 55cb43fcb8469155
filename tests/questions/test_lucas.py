from math import prod

import pytest
import truth

import christol
from christol import paper, sequence


@pytest.mark.parametrize(
    ("name", "modulus", "f"),
    [("apery", 9, truth.apery), ("apery", 25, truth.apery), ("apery", 37, truth.apery), ("catalan", 5, truth.catalan)],
)
def test_lucas_products(name, modulus, f):
    r = sequence(name).mod(modulus)
    p = r.scheme().base
    failing = (n for n in range(150) if (f(n) - prod(map(f, truth.digits(n, p)))) % modulus)
    expected = next(failing, None)
    assert r.lucas().counterexample == r.automaton().lucas().counterexample == expected
    assert r.lucas().table == [f(d) % modulus for d in range(p)]


def test_lucas_products_for_all_primes():
    assert sequence("apery").mod(5).lucas().primes == sequence("pascal").mod(5).lucas().primes == "every prime p"
    assert "p ≡ 1 (mod 3)" in str(sequence("(1 - 9x)^(-1/3)").lucas())
    assert [p for p in (5, 7, 11, 13) if paper.lucas_hypothesis("(1 - 9x)^(-1/3)", p)] == [7, 13]
    assert not paper.lucas_hypothesis("1/(1 - x - x^2)", 7)
    for formula in (
        "catalan",
        "2/sqrt(1 - 4x)",
        "-1/sqrt(1 - 4x)",
        "1/(1 - x - x^2)",
        "T(n,k) = [x^(n+k)] 1/sqrt(1 - 4x)",
    ):
        with pytest.raises(christol.Undecided):
            sequence(formula).lucas()


@pytest.mark.parametrize("question", ["lucas", "equation"])
@pytest.mark.parametrize("made", ["automaton", "scheme"])
def test_outputs_before_the_offset_are_not_passed_off_as_terms(question, made):
    late = sequence("a(n) = C(2n,n) + 1 for n > 2").mod(2)
    with pytest.raises(christol.errors.ChristolError):
        late.ask(question)
    assert "Before the offset 3, a(n) is the stored output" in str(getattr(late, made)().ask(question))
    whole = sequence("a(n) = C(2n,n) + 1").mod(2)
    assert "offset" not in str(getattr(whole, made)().ask(question))

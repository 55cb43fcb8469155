from fractions import Fraction

import pytest
import truth

import christol
from christol import sequence

LEADING_DIGIT = christol.Automaton([[0, 1, 2], [1, 1, 2], [2, 1, 2]], [0, 1, 2])


def test_densities():
    sixth = Fraction(1, 6)
    assert sequence("motzkin").mod(8).densities() == {r: sixth if r not in (2, 6) else sixth / 2 for r in range(1, 8)}
    assert sequence("motzkin").mod(9).densities() == {0: 1}
    assert sequence("apery").mod(16).densities() == dict.fromkeys((1, 5, 9, 13), Fraction(1, 4))
    assert sum(sequence("motzkin").mod(169).densities().values()) == 1


def test_the_leading_digit_has_no_density():
    with pytest.raises(christol.NoDensity) as proof:
        LEADING_DIGIT.densities()
    assert proof.value.residues == [1, 2]
    assert "does not exist" in str(LEADING_DIGIT.theorem("densities"))


@pytest.mark.parametrize("seed", range(80))
def test_random_densities(seed, random):
    """Shares below far bounds with different leading digits and lengths agree exactly where a density exists."""
    a, _ = truth.random_automaton(random)
    try:
        found, missing = a.densities(), []
    except christol.NoDensity as proof:
        found, missing = proof.densities, proof.residues
    for r in range(3):
        bounds = [lead * a.base**length for lead in range(1, 28) for length in (600, 601)]
        shares = [Fraction(a.where(r).count(bound), bound) for bound in bounds]
        assert (max(shares) - min(shares) > 1e-6) == (r in missing)
        assert r in missing or abs(shares[0] - found.get(r, 0)) < 1e-6

import pytest
import truth
from flint import fmpz_poly

import christol
from christol import paper, sequence


def vanishes(P, terms, modulus):
    """Whether P(x, y) is 0 at a series, as far as its terms go."""
    powers, total = [[1] + [0] * (len(terms) - 1)], [0] * len(terms)
    for (i, j), c in P.terms():
        while len(powers) <= j:
            powers.append([t % modulus for t in truth.convolved(powers[-1], terms)])
        total = [t + int(c) * s for t, s in zip(total, [0] * int(i) + powers[j])]
    return bool(P) and not any(t % modulus for t in total)


@pytest.mark.parametrize("method", ["ore", "ore-lifts"])
@pytest.mark.parametrize(
    ("name", "modulus"),
    [
        *[(name, 4) for name in ("central-trinomial", "catalan", "motzkin", "riordan", "fibonacci")],
        *[(name, 9) for name in ("central-trinomial", "motzkin", "riordan", "delannoy")],
        *[("delannoy", 8), ("schroeder", 8), ("fibonacci", 8), ("catalan", 5)],
    ],
)
def test_against_the_engine(name, modulus, method):
    r = sequence(name).mod(modulus)
    assert r.automaton(method=method) == r.automaton()


def test_the_steps_for_the_central_trinomial_coefficients():
    run = paper.ore_run("central-trinomial", 4)
    second = [truth.trinomial(n) // 2 % 2 for n in range(80)]
    assert [digit.terms(80) for digit in run.digits] == [[1] * 80, second]
    assert vanishes(run.steps["Q* for Delta_0^(2)"], second, 2) and vanishes(run.steps["Ore form of f_1"], second, 2)


def test_exploding_degrees_name_the_step():
    with pytest.raises(christol.LimitExceeded, match=r"Delta_0\^\(3\).*degree 64.*default method"):
        sequence("motzkin").mod(8).automaton(method="ore")


@pytest.mark.parametrize(("name", "p"), [("catalan", 3), ("motzkin", 5), ("ternary-trees", 2), ("fibonacci", 7)])
def test_ore_forms_and_christols_construction(name, p):
    P, terms = paper.ore_form(name, p), sequence(name).mod(p).terms(90)
    assert vanishes(P, terms, p) and {int(j) for _, j in P.monoms()} <= {p**i for i in range(9)}
    assert paper.ore_automaton(P, p, terms).terms(500) == sequence(name).mod(p).terms(500)


@pytest.mark.parametrize("seed", range(20))
def test_from_an_automaton_to_its_equation_and_back(seed, random):
    a, f = truth.random_automaton(random, 2, states=3, values=2)
    terms = list(map(f, range(200)))
    equation = a.mod(2).equation()
    assert paper.ore_automaton(equation, 2, terms) == a.mod(2)
    b = paper.linear_relation(a)
    total = sum(c * fmpz_poly(terms)(fmpz_poly([0] * 2**i + [1])) for i, c in enumerate(b))
    assert any(b) and not total.truncate(200)


def test_an_equation_for_a_transcendental_sequence():
    P = paper.polynomial(sequence("apery").mod(7).equation())
    assert vanishes(P, [truth.apery(n) for n in range(100)], 7)


def test_hensels_lemma_where_the_plain_lift_has_no_root():
    P, terms = paper.hensel_lift("y^2 + (1 + 2x)*y + 1 + x", 3, [1, 1], power=5, count=30)
    assert [t % 3 for t in terms] == [1, 1] + [0] * 28 and vanishes(P, terms, 3**5)
    P, terms = paper.hensel_lift("y^2 - x^2*(1 + x)", 3, [0, 1], 5, 30)
    assert vanishes(P, terms, 3**5) and vanishes(paper.polynomial("y^2 - x^2*(1 + x)"), terms, 3)

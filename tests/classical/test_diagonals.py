import pytest
import truth

import christol
from christol import paper, sequence


@pytest.mark.parametrize("method", ["naive", "binned", "high-degree"])
@pytest.mark.parametrize(
    ("formula", "modulus"),
    [
        *[("catalan", 8), ("motzkin", 9), ("fibonacci", 4), ("pascal", 4), ("apery", 4), ("honeycomb-walks", 3)],
        *[("av-2143-3412", 2), ("av-2143-3412", 16), ("av-1324-2143", 8), ("central-trinomial", 9), ("fine", 5)],
    ],
)
def test_against_the_engine(formula, modulus, method):
    r = sequence(formula).mod(modulus)
    a = r.automaton(method=method)
    assert a.compare(r) and a.repaired().transitions.tolist() == r.automaton().transitions.tolist()
    assert a.repaired() == r.automaton() and len(a.polynomials) == len(a)


def test_a_partial_diagonal():
    r = christol.diagonal("1/(1 - x - y - z)", "x,z|y").mod(4)
    assert r.automaton(method="binned") == r.automaton(method="naive") == r.automaton()


def test_the_first_term_is_zero_and_questions_respect_that(tmp_path):
    a = sequence("motzkin").mod(8).automaton(method="binned")
    a.save(tmp_path / "a.json")
    for found in (a, christol.load(tmp_path / "a.json"), a.minimised(), a.reversed()):
        assert (found[0], found.valid_from, found.forbidden(), found.witness(1)) == (0, 1, [0], 1)
        assert "n ≥ 1" in str(found.theorem()) and found.repaired()[0] == 1
    assert a.valuations().repaired()[0] == 0 and a.subsequence(2)[0] == 1
    assert sequence("av-1324-2143").mod(8).automaton(method="binned").valid_from == 3


def test_the_condition_that_the_paper_could_not_meet():
    with pytest.raises(christol.Unsupported, match="Furstenberg's condition"):
        sequence("central-trinomial").mod(8).automaton(method="binned")


@pytest.mark.parametrize(
    ("name", "p", "zeros"), [("motzkin", None, 1), ("av-2143-3412", 2, 2), ("central-trinomial", 3, 1)]
)
def test_furstenbergs_function_has_the_sequence_as_its_diagonal(name, p, zeros):
    assert christol.diagonal(paper.furstenberg(name, p)).terms(12) == [0] * zeros + sequence(name).terms(12)[zeros:]


def test_the_kernel_is_the_distinct_subsequences():
    def subsequence(e, j):
        return tuple(truth.catalan(2**e * n + j) % 4 for n in range(16))

    found = [subsequence(e, j) for e, j in paper.kernel(sequence("catalan").mod(4).automaton())]
    assert sorted(found) == sorted({subsequence(e, j) for e in range(5) for j in range(2**e)})


def test_the_bounds():
    assert paper.diagonal_bound("catalan", 4) == (2, 2 * (2 * 3 + 1) ** 2)
    assert paper.ore_bound("catalan", 2) == (2, 3 * (3 * 1 * 2 * 4 + 1))


def test_a_power_that_is_too_large_is_refused():
    with pytest.raises(christol.LimitExceeded, match="default method"):
        sequence("motzkin").mod(2**30).automaton(method="binned")


@pytest.mark.parametrize("function", [paper.kernel, paper.linear_relation])
def test_what_needs_an_automaton_says_so(function):
    with pytest.raises(christol.InputError, match="from an automaton"):
        function(sequence("catalan").mod(2))

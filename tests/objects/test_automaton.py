import pytest

import christol


def test_a_subsequence_keeps_the_offset():
    a = christol.sequence("catalan", offset=7).mod(4).automaton()
    assert (a.subsequence(2, 2).offset, a.subsequence(3, 9).offset) == (3, 0)


@pytest.mark.parametrize(
    ("transitions", "outputs", "words"),
    [
        ([[0, 2], [1, 0]], [0, 1], "no state"),
        ([[1, 1], [1, 0]], [0, 1], "padding"),
        ([[0, 1], [1]], [0, 1], "one length"),
        ([[0, 0]], [0, 1], "outputs"),
        ([[0, 0]], [0.5], "whole numbers"),
        ([[0]], [0], "any base"),
    ],
)
def test_a_bad_table_is_refused(transitions, outputs, words):
    with pytest.raises(christol.InputError, match=words):
        christol.Automaton(transitions, outputs)


def test_an_automaton_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        christol.sequence("catalan").mod(4).automaton().transitions[0, 0] = 1


def test_equality_is_of_outputs_alone():
    a = christol.sequence("catalan").mod(4).automaton()
    same = [a.relabelled(lambda r: r), a.reversed(), christol.Automaton(a.transitions, a.outputs)]
    assert all(a == b and hash(a) == hash(b) for b in same) and a != a.relabelled({2: 3})

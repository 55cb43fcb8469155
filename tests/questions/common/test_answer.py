"""The method and the command give the one answer of a question's module."""

import json
import warnings

import pytest

import christol
from christol import sequence

MOTZKIN = sequence("motzkin")


@pytest.mark.parametrize(
    ("question", "arguments", "line"),
    [
        ("forbidden", (), "residues"),
        ("finitely_attained", (), "residues"),
        ("witness", (4,), "witness 4"),
        ("densities", (), "densities"),
        ("period", (), "period"),
        ("valuations", (), "valuations"),
        ("where", ([2, 6],), "indices 2,6"),
        ("prove", ("a != 4",), "prove a!=4"),
        ("compare", (sequence("catalan"),), "compare catalan"),
        ("lucas", (), "lucas"),
    ],
)
def test_the_method_and_the_command_agree_with_the_answer(run, question, arguments, line):
    r, (command, *rest) = MOTZKIN.mod(8), line.split()
    answer = r.ask(question, *arguments, start=5)
    assert repr(answer.value) == repr(getattr(r, question)(*arguments, 5))
    assert type(answer.value) is type(getattr(r, question)(*arguments, 5))
    printed = run(command, "motzkin", *rest, "--mod", 8, "--from", 5, "--json").json
    assert json.loads(json.dumps(answer.record())).items() <= printed.items()
    assert str(answer) in printed["statements"] and answer.latex().startswith(r"\begin{theorem}")


def test_questions_with_no_modulus():
    assert MOTZKIN.ask("valuations", 2)["bound"] == 2 and MOTZKIN.ask("valuations", 2).value == MOTZKIN.valuations(2)
    assert "3^4" in MOTZKIN.ask("valuations", 3, max_power=4)["limit"]
    assert sequence("apery").ask("lucas")["primes"] == "every prime p"
    with pytest.raises(christol.InputError, match="with a modulus"):
        MOTZKIN.ask("forbidden")


@pytest.mark.parametrize(
    ("arguments", "options", "words"),
    [
        (("common",), {}, "no question 'common'"),
        ((["witness"],), {}, "no question"),
        (("witness",), {}, "takes residue"),
        (("witness", 0, 5), {}, "takes residue, start="),
        (("period",), {"full": True}, "takes start=, triangle=$"),
        (("equation",), {"start": 2}, "no arguments"),
    ],
)
def test_what_a_question_cannot_use_is_refused(arguments, options, words):
    with pytest.raises(christol.InputError, match=words):
        MOTZKIN.mod(2).ask(*arguments, **options)


def test_an_answer_is_not_taken_for_a_proof():
    refuted = MOTZKIN.mod(2).ask("prove", "a == 1")
    assert not refuted.value and refuted["counterexample"] == 2
    with pytest.raises(christol.InputError, match="test its value"):
        bool(refuted)


def emptied(part):
    for entry in part.values() if isinstance(part, dict) else part if isinstance(part, list) else ():
        emptied(entry)
    if isinstance(part, list | dict):
        part.clear()


@pytest.mark.parametrize("question", ["forbidden", "attained", "finitely_attained", "densities", "lucas", "morphism"])
def test_editing_what_an_answer_gave_changes_nothing_in_it(question):
    asked = sequence("catalan").mod(16)
    edited, untouched = asked.ask(question), asked.ask(question)
    emptied([edited.value, getattr(edited.value, "table", None), edited.record()])
    assert (str(edited), edited.record()) == (str(untouched), untouched.record())
    assert repr(edited.value) == repr(untouched.value)


def test_editing_the_error_of_a_missing_density_changes_nothing_in_the_answer():
    parity_of_length = christol.Automaton([[0, 1], [2, 2], [1, 1]], [0, 1, 0], order="msd")
    answer = parity_of_length.ask("densities")
    with pytest.raises(christol.NoDensity) as caught:
        _ = answer.value
    emptied([caught.value.residues, caught.value.densities])
    assert answer["without_density"] == [0, 1] and "does not exist" in str(answer)


def test_a_set_of_pairs_has_a_sentence():
    pascal = sequence("pascal").mod(4)
    assert str(pascal.ask("where", 3)).startswith("There are infinitely many (n, k) with n, k ≥ 0 and")
    ones = christol.Automaton([[0, 1, 1, 1], [1, 1, 1, 1]], [1, 0], indices=2)
    assert str(ones.ask("where", 1)).startswith("There are only finitely many")


def test_a_long_list_is_cut_unless_it_is_asked_for_in_full():
    r = sequence("catalan").mod(2048)
    last = f"{r.ask('forbidden')['new_forbidden'][2048][-1]} (mod 2048)"
    assert last in str(r.ask("forbidden", full=True)) and last not in str(r.ask("forbidden"))


def test_only_a_bare_list_warns_that_it_is_partial_and_it_names_the_users_line():
    with warnings.catch_warnings(action="error"):
        answer = sequence("catalan").mod(24).ask("forbidden")
        assert "undecided" in str(answer) and answer["undecided"] == [9, 17]
    with pytest.warns(christol.PartialResult) as caught:
        assert answer.value == sequence("catalan").mod(24).forbidden()
    assert [warning.filename for warning in caught] == [__file__] * 2

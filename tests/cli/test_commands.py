import io
import re
import sys

import pytest
import truth

import christol
from christol import cli


def test_the_main_job(run):
    done = run("residues", "motzkin", "--mod", "13^2")
    assert (done.status, done.err) == (0, "")
    for words in (
        "x^2*y^2 + (x - 1)*y + 1",
        "1, 1, 2, 4, 9, 21",
        "2,097 states",
        "No Motzkin number is divisible by 169",
    ):
        assert words in done.out


ANSWERS = [
    ("automaton motzkin --mod 169", 0, {"states": 2097}),
    ("automaton motzkin --mod 8 --method high-degree", 0, {"states": 28, "valid_from": 1}),
    ("automaton motzkin --mod 8 --method binned --repair", 0, {"states": 24, "valid_from": 0}),
    ("automaton catalan --mod 2 --subsequence 2,0 --order msd", 0, {"outputs": [1, 0], "subsequence": [2, 0]}),
    ("automaton apery --mod 25 --digits 0,4", 0, {"outputs": [1, None], "digits": [0, 4]}),
    ("automaton central-trinomial --mod 4 --method ore --polynomials", 0, {"base": 2}),
    ("scheme apery --mod 25", 0, {"rank": 2, "orders": [25, 5]}),
    ("residues motzkin --mod 169", 0, {"forbidden": [0], "states": 2097, "conditions": []}),
    ("residues catalan --mod 8", 0, {"new_forbidden": {"4": [3]}, "finitely_attained": {"1": [0, 1]}}),
    ("residues catalan --mod 8 --from 2 --no-automaton", 0, {"forbidden": [1, 3, 7], "states": None}),
    ("residues catalan --mod 24", 0, {"undecided": [9, 17]}),
    ("residues catalan --mod 1", 0, {"forbidden": []}),
    ("residues A109033 --mod 2^32", 0, {"forbidden": None, "forbidden_count": 2**32 - 79}),
    ("witness motzkin --mod 139^2", 0, {"witness": 77421}),
    ("witness catalan -1 --mod 4", 0, {"witness": None, "attained": False, "residue": 3}),
    ("witness pascal 0 --mod 4 --triangle", 0, {"witness": [4, 1]}),
    ("prove apery --mod 16 a==4*runs+1", 0, {"proved": True}),
    ("prove apery --mod 16 a==1", 1, {"proved": False, "counterexample": 1}),
    ("compare catalan motzkin --mod 6", 1, {"counterexample": 3}),
    ("compare apery 1/(1-x) --mod 4", 0, {"proved": True}),
    ("densities motzkin --mod 2", 0, {"densities": {"0": "1/3", "1": "2/3"}, "exists": True}),
    ("valuations motzkin --prime 2", 0, {"bounded": True, "bound": 2}),
    ("valuations motzkin --prime 3 --max-power 4", 3, {"bounded": None, "power": 4}),
    ("valuations motzkin --mod 4", 0, {"bounded": None, "valuations": [0, 1, 2]}),
    ("period fibonacci --mod 2^10", 0, {"preperiod": 0, "period": 1536}),
    ("period apery --mod 16", 0, {"periodic": False}),
    ("indices catalan 1 --mod 2 --below 10^100 --first 3", 0, {"regex": "1*", "count": 333, "members": [0, 1, 3]}),
    ("lucas apery --mod 7", 0, {"lucas": True, "table": [1, 5, 3, 3, 3, 5, 1]}),
    ("lucas catalan --mod 5", 1, {"lucas": False, "counterexample": 5}),
    ("lucas pascal", 0, {"primes": "every prime p"}),
    ("morphism motzkin --mod 2", 0, {"incidence_matrix": [[1, 0, 1], [1, 0, 1], [0, 2, 0]]}),
    ("equation catalan --mod 2", 0, {"equation": "x*y^2 + y + 1"}),
    ("term motzkin 10^100 7 --mod 3721", 0, {"values": [2271, 127]}),
    ("term motzkin 7..9 -m 1000", 0, {"values": [127, 323, 835]}),
    ("term motzkin 9-2 10^30..10^30 -m1", 0, {"values": [0, 0]}),
    ("term pascal 4..5,1..2", 0, {"values": [4, 6, 5, 10]}),
    ("term n^2+(n-1)/2 10^30+1 -m=1", 0, {"values": [0]}),
    ("term n^2 10^30", 0, {"values": [10**60]}),
    ("term catalan ٣", 0, {"values": [5]}),
    ("term 1/(1-x)^3 10^30", 0, {"values": [(10**30 + 1) * (10**30 + 2) // 2]}),
    ("terms motzkin 3 --from 7", 0, {"terms": [127, 323, 835], "start": 7}),
    ("terms catalan 3 --from 2^70-2 -m 2", 0, {"terms": [0, 1, 0]}),
    ("terms pascal 2 --from 4 --triangle", 0, {"terms": [[1], [5, 1]]}),
    ("prove motzkin --mod 4 2^(n-n)==1", 0, {"proved": True}),
    ("prove motzkin --mod 8 2^(n+2^63-1)==0", 0, {"proved": True}),
    ("prove motzkin --mod 9 a^(n+10^30)==a^(n+10^30+6)", 0, {"proved": True}),
    ("term -x*y^2+y-1 5", 0, {"values": [42]}),
    ("term 1/(1-x-y-z) --partition x,y|z 2,1 1 1", 0, {"values": [30, 6]}),
    ("term 1/(1-x-y) --kind diagonal 3", 0, {"values": [20]}),
    ("terms y^2=1+x 3 --terms -1", 0, {"terms": [-1, "-1/2", "1/8"]}),
    ("terms pascal 3 --triangle --mod 2", 0, {"terms": [[1], [1, 1], [1, 0, 1]]}),
    ("binomial -5 3 --mod 9", 0, {"value": 1}),
    ("binomial 10^50 10^25 2^46", 0, {"value": 35184372088832}),
]


@pytest.mark.parametrize(("line", "status", "expected"), ANSWERS, ids=[line for line, _, _ in ANSWERS])
def test_answers_as_json_and_as_text(run, line, status, expected):
    done = run(*line.split(), "--json")
    assert (done.status, {key: done.json[key] for key in expected}) == (status, expected)
    text = run(*line.split())
    assert (text.status, text.err) == (status, "") and ("read as" in text.out or line.startswith("binomial"))


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("residues motzkin", 2, "--mod"),
        ("residues motzkin --mod 0", 2, "modulus"),
        ("residues motzkin --mod x", 2, "whole number"),
        ("residues missing.json --mod 2", 2, "cannot read"),
        ("residues . --mod 2", 2, "cannot read"),
        ("automaton motzkin --mod 6", 2, "Cobham"),
        ("automaton motzkin --mod 4 --method best", 2, "binned"),
        ("automaton motzkin --mod 4 -o a.doc", 2, ".json"),
        ("automaton motzkin --mod 169 --max-states 100", 3, "so far"),
        ("residues motzkin --mod 169 --max-states 100", 3, "so far"),
        ("automaton catalan --mod 2^18 --max-memory 5M", 3, "memory"),
        ("automaton catalan --mod 2^70", 3, "2^62"),
        ("automaton catalan --mod 4 --max-memory lots", 2, "size"),
        ("witness catalan 9 --mod 24", 3, "undecided"),
        ("term catalan -1 --mod 4", 2, "at least 0"),
        ("term catalan 10^200", 3, "too far"),
        ("term fibonacci 10^200", 3, "too far"),
        ("indices catalan 0 -m 2 --first 10^30", 3, "would need"),
        ("term catalan 9..7", 2, "upwards"),
        ("term catalan 0..10^30 -m 4", 3, "would need"),
        ("residues 1,1,2,5,14,... -m 4", 2, "does not determine"),
        ("residues [1,-1/2,3] -m 4", 2, "does not determine"),
        ("residues 1, 1, 2, 5 -m 4", 2, "does not determine"),
        ("term pascal 3 --mod 4", 2, "2 indices"),
        ("terms catalan 10^15 --mod 4", 3, "would need"),
        ("residues catalan --mod 4 --triangle", 2, "two indices"),
        ("catalog zzzzz", 2, "no sequence"),
        ("frobnicate", 2, "No such command"),
    ],
)
def test_errors(run, line, status, words):
    done = run(*line.split())
    assert (done.status, done.out) == (status, "") and words in done.err


@pytest.mark.parametrize(
    "saving", ["automaton -o a.json", "automaton -o a.bin", "scheme -o a.json", "automaton -o a.txt"]
)
def test_every_question_takes_a_saved_file(run, saving):
    command, *rest = saving.split()
    assert run(command, "motzkin", "--mod", 8, *rest).status == 0
    for question in ("residues", "witness 4", "densities", "period", "indices 2", "lucas", "morphism", "term 10^30"):
        name, *arguments = question.split()
        ours, expected = (run(name, source, *arguments, "--mod", 8, "--json").json for source in (rest[1], "motzkin"))
        keys = expected.keys() - {"sequence", "definition", "first_terms", "statements"}
        assert {key: ours[key] for key in keys} == {key: expected[key] for key in keys}
    assert run("compare", rest[1], "motzkin", "--mod", 4).status == 0
    assert run("survey", rest[1], "--primes", 2, "--power", 3, "--residue", 0, "--json").json["attained"] is False


def test_format_overrides_the_extension(run, tmp_path):
    run("automaton", "catalan", "--mod", 2, "-o", "a.json", "--format", "walnut")
    assert (tmp_path / "a.json").read_text().startswith("lsd_2")


def test_a_formula_on_standard_input(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("1/√(1−4x)\r\n".encode("utf-16"))))
    assert run("term", "-", 3, "--json").json["values"] == [20]


def test_a_name_cannot_drive_the_terminal(run):
    assert "[red] [2J" in run("period", "catalan", "--mod", 2, "--name", "[red]\x1b[2J").out


def test_the_catalog_and_the_help(run):
    assert len(run("catalog", "--json").json["sequences"]) >= 43
    assert "x*y^2 - y + 1" in run("catalog", "A000108").out
    assert all("--json" in run(name, "--help").out for name in cli.COMMANDS)


@pytest.mark.parametrize(
    ("file", "words"), [("t.svg", "a theorem"), ("nowhere/t.tex", "does not exist"), (".", "is a folder")]
)
@pytest.mark.parametrize("command", ["witness", "prove a==1", "compare motzkin", "period", "lucas", "equation"])
def test_a_slip_in_the_output_is_refused_before_the_work(run, command, file, words):
    name, *rest = command.split()
    done = run(name, "catalan", *rest, "--mod", "2^40", "--max-memory", "1K", "-o", file)
    assert done.status == 2 and words in done.err


def test_a_format_overrides_the_extension_of_a_theorem(run, tmp_path):
    assert run("witness", "catalan", 3, "--mod", 4, "-o", "t.svg", "--format", "tex").status == 0
    assert (tmp_path / "t.svg").read_text().startswith("\\begin{theorem}")


def test_terms_with_a_decimal_point_are_read_only_where_they_are_exact(run):
    assert run("terms", "catalan", "--terms", "1.0,1.00,2.0,5.0").status == 0
    for doubtful in ("1.5", "1.000", "9007199254740992.0"):
        assert "cannot read the term" in run("terms", "catalan", "--terms", f"1,{doubtful}").err


@pytest.mark.parametrize(
    ("line", "flag"),
    [
        ("terms catalan 5 --count 6", "--count"),
        ("terms pascal --triangle -o t.csv", "--triangle"),
        ("terms catalan --method ore", "--mod"),
        ("term catalan 5 --method ore", "--mod"),
        ("witness catalan 1 --residue 2 --mod 4", "--residue"),
        ("indices catalan 1 --residue 2 --mod 4", "--residue"),
        ("indices pascal 1 --mod 2 --first 3", "--first"),
        ("valuations motzkin --mod 8 --max-power 4", "--max-power"),
        ("valuations motzkin -p 2 --method naive", "--method"),
        ("lucas apery --from 3", "--from"),
        ("survey catalan --primes 2 --format csv", "--format"),
        ("survey catalan --primes 2 --retry", "--retry"),
        ("survey catalan --primes 2 --workers 1 --scheduler tcp://127.0.0.1:1", "--workers"),
        ("survey a.json --primes 2 --offset 1", "--offset"),
    ],
)
def test_a_flag_that_cannot_be_used_is_refused(run, line, flag):
    run("automaton", "catalan", "--mod", 2, "-o", "a.json")
    done = run(*line.split())
    assert done.status == 2 and flag in done.err


def test_a_repeated_flag_is_named(run):
    done = run("term", "catalan", "4", "--mod", "4", "--mod=5")
    assert done.status == 0 and "4 (mod 5)" in done.out and "--mod is given more than once" in done.err


@pytest.mark.parametrize("columns", ["40", "80"])
def test_no_line_of_help_is_cut(run, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", columns)
    for name in ("", *cli.COMMANDS):
        assert not re.search(r"[a-z]\.\.\.$", run(*name.split(), "--help").out, re.MULTILINE)


@pytest.mark.parametrize("line", ["residues catalan -m 24", "valuations pascal -p 2 --max-power 2"])
def test_what_is_undecided_is_not_called_a_theorem(run, line):
    out = run(*line.split()).out
    assert "Theorem" not in out and out.index("\nProved so far. ") < out.index("\nUndecided. ")


def test_what_is_undecided_stands_outside_the_theorem_environment(run, tmp_path):
    run("residues", "catalan", "-m", 24, "-o", "t.tex")
    proved, rest = (tmp_path / "t.tex").read_text().split("\\end{theorem}")
    assert "undecided" not in proved and "at least 16" in proved and "undecided" in rest


def test_one_residue_is_singular(run):
    assert "1 is attained and 3 forbidden" in run("residues", "1/(1-x)", "-m", 4).out


def test_a_saved_file_shows_its_terms_mod_the_modulus_asked(run):
    run("automaton", "motzkin", "-m", 4, "-o", "a.json")
    assert run("period", "a.json", "-m", 2, "--json").json["first_terms"] == [1, 1, 0, 0, 1, 1, 1, 1, 1, 1]


def test_far_exact_terms(run):
    a, b = 0, 1
    for _ in range(100_000):
        a, b = b, a + b
    for text, value in (
        ("fibonacci", a),
        ("fibonacci(n)", a),
        ("lucas", 2 * b - a),
        ("(x-1/2)/(1-x-x^2)*2", 2 * a - b),
    ):
        assert christol.sequence(text)[100_000] == value
    assert christol.sequence("catalan")[50_000] == truth.catalan(50_000)
    assert run("term", "fibonacci", 100_000).out.endswith(f"{a % 10**30}\n")

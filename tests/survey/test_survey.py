import csv
import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from christol.support.integers import primes_between

ZERO = ("--power", "2", "--residue", "0")
NEVER = [5, 13, 31, 37, 61, 79, 97, 103]


def rows(path):
    with closing(sqlite3.connect(path, timeout=30)) as db:
        return db.execute("SELECT p, status, witness, seconds FROM cases ORDER BY p").fetchall()


def test_a_survey_is_stored_resumed_and_exported(run, tmp_path):
    first = run("survey", "motzkin", "--primes", "2..50", *ZERO, "--db", "m.sqlite")
    assert first.status == 0 and "never attained mod 5^2, 13^2, 31^2, 37^2." in first.out
    before = rows("m.sqlite")
    done = run("survey", "motzkin", "--primes", "2..200", *ZERO, "--db", "m.sqlite", "--json", "-o", "m.csv")
    assert [line["p"] for line in done.lines] == primes_between(2, 200) and "15 came from the database" in done.err
    assert [line["p"] for line in done.lines if not line["attained"]] == NEVER
    assert rows("m.sqlite")[:15] == before and (139, "decided", "77421") in [row[:3] for row in rows("m.sqlite")]
    table = list(csv.DictReader((tmp_path / "m.csv").read_text().splitlines()))
    assert [int(row["p"]) for row in table if row["attained"] == "false"] == NEVER


def test_each_question_over_a_list(run, tmp_path):
    (tmp_path / "s.csv").write_text("name;formula\n=cmd();catalan\nbad;exp(x)\n")
    for ask, key, expected in (
        ("forbidden", "forbidden", [[], [3]]),
        ("states", "states", [3, 4]),
        ("lucas", "witness", [2, 2]),
    ):
        done = run(
            "survey", "s.csv", "--primes", 2, "--power", "1..2", "--ask", ask, "--json", "-o", "out.csv", "--db", "s.db"
        )
        assert [line[key] for line in done.lines[:2]] == expected
        assert [line["status"] for line in done.lines] == ["decided"] * 2 + ["refused"] * 2
    assert "\n'=cmd()," in (tmp_path / "out.csv").read_text()


@pytest.mark.parametrize("limit", [("--max-seconds", "2"), ("--max-memory", "20M")])
def test_a_case_past_its_limit_is_undecided_and_stops_nothing(run, limit):
    asked = ("survey", "catalan", "--primes", "2,3", "--power", "2,24", "--ask", "states", "--db", "c.db", "--json")
    done = run(*asked, *limit)
    assert done.status == 3 and [line["status"] for line in done.lines] == ["decided", "undecided"] * 2
    assert [line["states"] for line in done.lines] == [4, None, 21, None]
    again = run(*asked, *limit)
    assert again.lines == done.lines and "2 undecided cases, which --retry" in again.err
    assert "100 states" in run(*asked, "--max-states", 100).lines[1]["reason"]


def test_a_stored_answer_about_a_misread_formula_is_not_resumed(run):
    """The database is one that 4a75e33 wrote. It had the first formula wrong, and words the second in its own way."""
    shutil.copy(Path(__file__).with_name("misread.db"), "old.db")
    line = ("survey", "1/(1-x-...-x^5)", "x/2*2/(1-x)", "--primes", 2, "--power", 2, "--db", "old.db", "--json")
    first, again = run(*line), run(*line)
    assert [record["forbidden"] for record in first.lines] == [[], [2, 3]] and again.lines == first.lines
    assert "were run again" in first.err and "1 came from" in first.err and "2 came from" in again.err


def test_a_database_of_version_1_opens_whole(run):
    shutil.copy(Path(__file__).with_name("version-1.db"), "old.db")
    done = run("survey", "motzkin", "--primes", "2..13", *ZERO, "--db", "old.db", "--json")
    assert "6 came from the database" in done.err
    assert [json.dumps(line["witness"]) for line in done.lines] == [row[2] or "null" for row in rows("old.db")]


@pytest.mark.parametrize(
    ("change", "words"), [("PRAGMA user_version = 2", "newer"), ("PRAGMA application_id = 7", "another")]
)
def test_another_database_is_left_alone(run, tmp_path, change, words):
    shutil.copy(Path(__file__).with_name("version-1.db"), "x.db")
    with closing(sqlite3.connect("x.db")) as db:
        db.execute(change)
    before = (tmp_path / "x.db").read_bytes()
    done = run("survey", "motzkin", "--primes", 17, "--db", "x.db")
    assert done.status == 2 and words in done.err and (tmp_path / "x.db").read_bytes() == before


@pytest.mark.parametrize(
    "line",
    [
        *("--primes 10..2", "--primes 100-2", "--primes 24..28", "--primes 9", "--primes 2 --power 0"),
        *("--primes 2 3 5", "--primes 2 --db .", "--primes 2 --db a.csv -o a.csv", "--primes 2 --ask states --from 3"),
    ],
)
def test_bad_arguments(run, line):
    done = run("survey", "motzkin", *line.split())
    assert (done.status, done.out) == (2, "") and done.err


def test_the_summary_keeps_namesakes_apart_and_states_its_range(run, tmp_path):
    (tmp_path / "s.csv").write_text("name,formula\nT,pascal\nT,1/((1-x)*(1-x*y))\n")
    out = run("survey", "s.csv", "--primes", 2, "--residue", 0, "--triangle").out
    assert out.count("T, for 0 ≤ k ≤ n") == 2 and "0 is attained" in out and "0 is never attained mod 2" in out


def test_a_dash_makes_a_range_unless_it_is_a_minus(run):
    done = run("survey", "1/(1-x)", "--primes", "2-10,2^5-1,11–13", "--power", "1-2", "--json")
    assert [(r["p"], r["power"]) for r in done.lines] == [(p, e) for p in (2, 3, 5, 7, 11, 13, 31) for e in (1, 2)]


def test_a_claim_is_proved_at_each_prime_and_resumed(run):
    line = ["survey", "apery", "--primes", "2..12", "--power", 3, "--db", "c.db", "--claim"]
    done = run(*line, "a(p*n) == a(n)", "--json")
    assert [(r["proved"], r["counterexample"]) for r in done.lines] == [(False, 1)] * 2 + [(True, None)] * 3
    assert done.status == 0 and "5 came from the database" in run(*line, "a(p*n) == a(n)").out
    for other, proved in (("apery", True), ("franel", False)):
        records = run(*line, "a(n) == b(n)", "--let", f"b={other}", "--json").lines
        assert [r["proved"] for r in records] == [proved] * 5


def test_a_claim_that_cannot_be_read_or_settled(run):
    line = ["survey", "catalan", "--primes", 2, "--power", 3, "--json", "--claim"]
    assert [run(*line, claim).lines[0]["status"] for claim in ("a(n) is", "v_p(a(n)) < 9")] == ["refused", "undecided"]
    assert run(*line, "a == 0", "--residue", 0).status == 2

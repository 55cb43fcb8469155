"""The examples in the README and the manual are run as they stand."""

import doctest
import re
import shlex
import shutil
import sqlite3
import subprocess
from contextlib import closing

import pytest
import truth

import christol
from christol import cli
from christol.objects.terms import source_of

PAGES = [truth.ROOT / "README.md", *sorted((truth.ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return "\n".join(re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S))


def pages_with(language):
    return pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, language)], ids=lambda p: p.name)


@pages_with("pycon")
def test_python_examples(page):
    examples = doctest.DocTestParser().get_doctest(blocks(page, "pycon"), {}, page.name, str(page), 0)
    assert doctest.DocTestRunner(optionflags=FLAGS).run(examples).failed == 0


@pages_with("console")
def test_commands(page, run):
    for example in re.split(r"^\$ christol ", blocks(page, "console"), flags=re.M)[1:]:
        line, expected = example.split("\n", 1)
        out = run(*shlex.split(line)).out
        assert doctest.OutputChecker().check_output(expected, out, FLAGS), out


def test_the_table_of_notations():
    table = (truth.ROOT / "docs/notation.md").read_text(encoding="utf-8").split("## Notations")[1].split("##")[0]
    found = [christol.sequence(text).terms(9) for text in re.findall(r"\| `(.*)` \|", table)]
    assert found == [list(map(truth.catalan, range(9)))] * 16


def test_the_table_of_claims():
    rows = re.findall(r"^\| `(.*)` \| ([\d^]+) \| `(.*)` \|$", (truth.ROOT / "docs/claims.md").read_text("utf-8"), re.M)
    verdicts = [christol.sequence(text).mod(eval(m.replace("^", "**"))).prove(claim) for text, m, claim in rows]
    assert len(verdicts) > 10 and all(verdicts)


def test_the_question_that_shows_how_to_add_one():
    module = {}
    exec(blocks(truth.ROOT / "docs/architecture.md", "python").split("# objects/")[0], module)
    answer = module["ask"](source_of(christol.sequence("catalan").mod(8)), start=2)
    values = [truth.catalan(n) % 8 for n in range(200)]
    assert answer.value == answer["largest"] == max(values[2:])
    assert answer["at"] == values.index(answer.value, 2)


def test_links_lead_somewhere():
    links = [
        page.parent / link for page in PAGES for link in re.findall(r"\]\(([\w./-]+\.\w+)\)", page.read_text("utf-8"))
    ]
    assert links and [link for link in links if not link.exists()] == []


def test_every_public_name_is_in_the_manual():
    text = " ".join(page.read_text(encoding="utf-8") for page in PAGES)
    names = {*christol.__all__, *christol.paper.__all__} - {"__version__"}
    assert [name for name in names if name not in text] == []
    assert all(getattr(christol, name) for name in christol.__all__)


def test_every_flag_is_in_the_manual_and_no_other():
    pages = [truth.ROOT / "docs" / name for name in ("command.md", "survey.md", "paper.md")]
    text = " ".join(re.findall(r"`([^`\n]+)`", " ".join(page.read_text(encoding="utf-8") for page in pages)))
    commands = [cli._christol, *(cli._christol.get_command(None, name) for name in cli.COMMANDS)]
    flags = {name for command in commands for option in command.params for name in option.opts if name[0] == "-"}
    assert set(re.findall(r"(?<![\w-])(--[a-z-]+|-[a-z])\b", text)) == flags | {"-h", "--help"}


def test_the_worked_example_makes_a_paper(run, tmp_path):
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex")
    test_commands(page := truth.ROOT / "docs/example.md", run)
    (tmp_path / "paper.tex").write_text(blocks(page, "latex"))
    assert subprocess.run(["pdflatex", "-interaction=batchmode", "-halt-on-error", "paper"]).returncode == 0


def test_the_queries(run):
    done = run("survey", "motzkin", "--primes", "2..150", "--power", 2, "--residue", 0, "--db", "m.db", "--json")
    falling = sorted(((r["witness"], r["p"]) for r in done.lines if r["attained"]), reverse=True)
    with closing(sqlite3.connect("m.db")) as db:
        queries = blocks(truth.ROOT / "docs/survey.md", "sql").split(";")[:-1]
        three, largest, never, unanswered = (db.execute(query).fetchall() for query in queries)
    assert three == [(p, str(n)) for n, p in falling[:3]] and largest[0][1:3] == three[0]
    assert ([p for p, _ in never], unanswered) == ([5, 13, 31, 37, 61, 79, 97, 103], [])


def test_nothing_installs_a_package_by_our_name():
    """An index may have given that name to someone else."""
    paths = [*PAGES, *(truth.ROOT / "src").rglob("*.py")]
    paths += [truth.ROOT / name for name in ("Makefile", "pyproject.toml", ".ci/run", "examples/motzkin.ipynb")]
    assert [path.name for path in paths if re.search(r"christol\[|install \W?christol", path.read_text("utf-8"))] == []

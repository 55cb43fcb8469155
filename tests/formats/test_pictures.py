import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest

import christol
from christol import sequence

NAME = '<b>&"x" $y_1$ \\N %# é'
STARTS = {"svg": b"<?xml", "png": b"\x89PNG", "pdf": b"%PDF"}


def texts(path):
    return ["".join(node.itertext()) for node in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


@pytest.mark.parametrize("kind", STARTS)
def test_each_picture_in_each_format(tmp_path, kind):
    r, path = sequence("motzkin", name=NAME).mod(8), tmp_path / f"a.{kind}"
    for draw in (
        lambda: r.automaton().save(path),
        lambda: r.draw(path),
        lambda: r.draw(path, "densities"),
        lambda: sequence("pascal", name=NAME).mod(4).draw(path, triangle=True),
    ):
        draw()
        assert path.read_bytes().startswith(STARTS[kind])
        assert kind != "svg" or any(NAME in text for text in texts(path))
        path.unlink()


def test_the_diagram_merges_edges_and_shows_polynomials(tmp_path):
    christol.Automaton([[0, 1, 0, 0, 0], [1] * 5], [7, 8]).save(tmp_path / "a.svg")
    assert {"7", "8", "0,2–4", "1", "0–4"} <= set(texts(tmp_path / "a.svg"))
    sequence("catalan").mod(2).automaton(method="binned").save(tmp_path / "a.dot", polynomials=True)
    assert "y + 1" in (tmp_path / "a.dot").read_text() and "start -> 0" in (tmp_path / "a.dot").read_text()


def test_a_diagram_that_cannot_be_read_is_refused(tmp_path):
    with pytest.raises(christol.LimitExceeded, match=r"restriction.*valuation"):
        sequence("motzkin").mod(169).automaton().save(tmp_path / "a.svg")


def test_a_missing_package_gets_its_install_command(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    a = sequence("catalan").mod(2).automaton()
    with pytest.raises(christol.Unsupported, match="pip install 'pygraphviz>=2' matplotlib"):
        a.save(tmp_path / "a.svg")
    assert "3 states" in a._repr_html_()


def test_notebook_views_are_small_and_keep_a_name_as_text():
    s = sequence("motzkin", name=NAME)
    for shown in (s, s.mod(2), s.mod(2).scheme(), s.mod(2).automaton(), s.mod(169).automaton(), s.mod(8).theorem()):
        assert "&lt;b&gt;&amp;" in shown._repr_html_() and len(shown._repr_html_()) < 10000
    assert "<svg" in s.mod(2).automaton()._repr_html_()


def test_latex_compiles(tmp_path):
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex")
    apery, catalan = sequence("apery", name=NAME + " 数"), sequence("catalan")
    results = [
        catalan.mod(512).theorem(),
        apery.mod(7).prove("n mod 2 == 3 or a == 5^(count(1,5) - count(2,3,4))"),
        apery.mod(25).lucas(),
        sequence("motzkin").valuations(2).theorem("valuations"),
        catalan.mod(4).theorem("where", 2),
        apery.mod(25).scheme(),
        apery.mod(9).automaton(),
    ]
    for i, result in enumerate(results):
        result.save(tmp_path / f"{i}.tex")
    catalan.mod(2).automaton(method="binned").save(tmp_path / f"{len(results)}.tex", polynomials=True)
    body = "\n\n".join(rf"\input{{{i}}}" for i in range(len(results) + 1))
    preamble = r"\documentclass{article}\usepackage{amsmath,tikz}\newtheorem{theorem}{Theorem}"
    (tmp_path / "all.tex").write_text(rf"{preamble}\begin{{document}}{body}\end{{document}}")
    done = subprocess.run(["pdflatex", "-interaction=batchmode", "-halt-on-error", "all"], cwd=tmp_path)
    assert done.returncode == 0, (tmp_path / "all.log").read_text(errors="replace")[-1500:]


def test_tables_of_terms(tmp_path):
    s = sequence("trees-159769")
    s.save_terms(tmp_path / "b.txt", 4)
    s.mod(4).save_terms(tmp_path / "a.csv", 4)
    assert (tmp_path / "b.txt").read_text() == "1 1\n2 1\n3 2\n4 5\n"
    assert (tmp_path / "a.csv").read_text() == "n,a(n)\n1,1\n2,1\n3,2\n4,1\n"
    assert sequence("y^2 = 1 + 4x", "Note;A(n);N\nx;-1;0\n;-2;1\n").terms(3) == [-1, -2, 2]
    assert sequence("trees-159769", tmp_path / "b.txt").offset == 1

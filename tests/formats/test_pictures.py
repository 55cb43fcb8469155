import os
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest

import christol
from christol import sequence
from christol.formats import charts, glyphs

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
    apery, catalan = sequence("apery", name=f"{NAME} 数 ²₁ﬁ {''.join(glyphs._KNOWN)} ăāżåạ"), sequence("catalan")
    results = [
        catalan.mod(512).theorem(),
        apery.mod(7).prove("n mod 2 == 3 or a == 5^(count(1,5) - count(2,3,4))"),
        apery.mod(125).prove("Sum_{k=0..p^2*n+d} a(k) == a(d) (mod p^2) for d = 0, 2"),
        catalan.mod(4).prove('v_2(a(n)) > blocks("11", n+1) or n matches "[^0]{2}|1*" or n = 2^k for some k'),
        catalan.mod(4).prove("b(n) == A002426(n)", sequences={"b": apery}),
        catalan.mod(8).describe(),
        apery.mod(25).lucas(),
        catalan.mod(24).theorem(),
        catalan.mod(4).compare(apery),
        sequence("% so ^^M\\stop\n1/(1-x)").mod(4).theorem(),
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


def test_a_title_is_typeset():
    latex = sequence("catalan", name="Eu–Liu–Yeh’s α² of Erdős").mod(4).theorem().latex()
    assert "U+" not in latex and r"Eu\textendash{}Liu" in latex and latex.isascii()


@pytest.mark.parametrize(
    ("name", "modulus", "legend"),
    [
        ("motzkin", 169, {"attained infinitely often (168 residues)", "forbidden (1 residue)"}),
        ("catalan", 24, {"attained (16 residues)", "undecided (2 residues)", "forbidden (6 residues)"}),
        ("catalan", 2**16, {"all forbidden (13,394 cells)"}),  # as many as mod 2^14
        ("catalan", 1, {"attained (1 residue)"}),
    ],
)
def test_the_residues_fit_a_page(tmp_path, name, modulus, legend):
    for kind in ("svg", "png"):
        sequence(name).mod(modulus).draw(tmp_path / f"a.{kind}")
    width, height = np.frombuffer((tmp_path / "a.png").read_bytes()[16:24], ">u4") / 160
    assert legend <= set(texts(tmp_path / "a.svg")) and width < 8.3 and height < 11 and width < 3 * height


@pytest.mark.parametrize("modulus", [3**10, 100_003, 131**2, 2 * 50_021])
def test_a_cell_of_many_residues_says_what_holds_for_each(random, modulus):
    state = [random.choices("afu", (20, 20, 1))[0] for _ in range(modulus)]
    state[: modulus // 3] = "a" * (modulus // 3)
    attained, undecided = (np.array([r for r in range(modulus) if state[r] == c]) for c in "au")
    shown, run, classes, styles = charts._cells(charts.Residues(modulus, attained, None, undecided))
    held = [set() for _ in classes]
    for r in range(modulus):
        held[r % shown // run].add(state[r])
    names = {"a": "all attained", "f": "all forbidden", "u": "some undecided, none forbidden"}
    expected = ["some forbidden" if "f" in cell and len(cell) > 1 else names[max(cell)] for cell in held]
    assert [list(styles)[c] for c in classes] == expected


@pytest.mark.parametrize(("text", "shown"), [("catalan", "Catalan numbers"), ("C(2n,n)", "binomial(2*n, n)")])
def test_the_picture_of_indices_says_what_it_is_of(run, tmp_path, text, shown):
    run("indices", text, 2, "-m", 4, "-o", "a.svg")
    caption = " ".join(texts(tmp_path / "a.svg"))
    assert shown in caption and "a(n) ≡ 2 (mod 4)" in caption


def test_a_machine_with_no_fonts_still_gets_letters(tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    code = "import christol.formats.fonts as f, christol.cli as c; f._USUAL = (); c.main()"
    done = subprocess.run(
        [sys.executable, "-c", code, "automaton", "catalan", "-m", "2", "-o", "a.pdf"],
        env=os.environ | {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf"), "XDG_CACHE_HOME": str(tmp_path)},
        cwd=tmp_path,
        capture_output=True,
    )
    assert (done.returncode, done.stderr) == (0, b"") and b"DejaVuSans" in (tmp_path / "a.pdf").read_bytes()

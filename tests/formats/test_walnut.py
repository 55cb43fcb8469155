import pytest
import truth

import christol
from christol import sequence

THUE_MORSE = "# parity of the digits\nmsd_2\n\n0 0\n0 -> 0\n1 -> 1\n\n1 1\n0 -> 1\n1 -> 0\n"


def test_walnut_proves_true_statements_and_refutes_false_ones(walnut):
    catalan = sequence("catalan")
    automata = {
        "CAT": catalan.mod(2).automaton(),
        "POW": christol.Automaton([[0, 1], [1, 2], [2, 2]], [0, 1, 0]),
        "MOT": sequence("motzkin").mod(8).automaton("msd", "binned"),
        "PAS": sequence("pascal").mod(3).automaton(),
        "ZAP": sequence("apery").mod(5).automaton("msd"),
    }
    statements = {
        "?lsd_2 An CAT[n]=@1 <=> POW[n+1]=@1": True,
        "?lsd_2 An CAT[n]=@1 <=> POW[n]=@1": False,
        "?msd_2 An MOT[n]!=@0": True,
        "?msd_2 An MOT[n]!=@4": False,
        "?lsd_3 An,k k<=n => PAS[n][k]=PAS[n][n-k]": True,
        "?lsd_3 An,k PAS[n][k]=PAS[k][n]": False,
        "?lsd_3 PAS[5][1]=@2": True,
        "?msd_5 An ZAP[5*n+1]=@0": True,
        "?msd_5 An ZAP[5*n+2]=@0": False,
    }
    assert walnut(automata, statements) == list(statements.values())


@pytest.mark.parametrize("order", ["lsd", "msd"])
@pytest.mark.parametrize("name", ["catalan", "narayana"])
def test_round_trip(tmp_path, name, order):
    a = sequence(name).mod(9).automaton(order)
    a.save(tmp_path / "W.txt")
    found = christol.load(tmp_path / "W.txt")
    assert found.order == order and found.mod(9) == a


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_comments_and_encodings(tmp_path, encoding):
    (tmp_path / "T.txt").write_bytes(THUE_MORSE.replace("\n", "\r\n").encode(encoding))
    assert christol.load(tmp_path / "T.txt").terms(99) == [n.bit_count() % 2 for n in range(99)]


def test_wildcards_and_missing_transitions(tmp_path):
    (tmp_path / "W.txt").write_text("{0,1} {0,1}\n0 -1\n0 * -> 0\n1 0 -> 1\n1 7\n* * -> 1\n")
    a = christol.load(tmp_path / "W.txt")
    assert (a[0, 5], a[2, 1], a[1, 1], a.attained()) == (-1, 7, None, [-1, 7])


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("msd_2", "msd_fib", "Fibonacci"),
        ("msd_2", "{-1,1}", "-1,1"),
        ("msd_2", "msd_neg_2", "msd_neg_2"),
        ("msd_2", "msd_2 lsd_2", "mixed"),
        ("0 -> 0", "0 -> 1", "padding"),
        ("1 -> 0", "1 -> 2", "state 2"),
        ("1 -> 0", "2 -> 0", "line 10"),
        ("1 -> 0", "0 -> 0", "second target"),
    ],
)
def test_refusals(tmp_path, old, new, words):
    (tmp_path / "T.txt").write_text(THUE_MORSE.replace(old, new))
    with pytest.raises(christol.ChristolError, match=words):
        christol.load(tmp_path / "T.txt")


def test_walnuts_own_library():
    refused = {"F": "Fibonacci", "PF": "digits", "HS": "mixed"}
    read = {}
    for path in truth.shared("walnut").glob("*.txt"):
        if path.stem in refused:
            with pytest.raises(christol.Unsupported, match=refused[path.stem]):
                christol.load(path)
        else:
            read[path.stem] = christol.load(path)
    assert len(read) == 12 and read["TEST"].terms(2) == [-1, 2] and read["SCA"][4, 4] == 0
    assert read["RS"].terms(99) == [(n & n >> 1).bit_count() % 2 for n in range(99)]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("cat-2.txt", "as in cat_2.txt"),
        ("2cat.txt", "as in W2cat.txt"),
        ("apéry 5.txt", "as in ap_ry_5.txt"),
        ("CAT.wal", "as in CAT.txt"),
        ("A000108.txt", "as .A000108"),
        ("cat_2.txt", ""),
    ],
)
def test_a_name_that_walnut_cannot_query_gets_a_warning(run, tmp_path, name, words):
    done = run("automaton", "catalan", "-m", 2, "-o", name, "--format", "walnut")
    assert (done.status, bool(done.err)) == (0, bool(words)) and words in done.err and (tmp_path / name).exists()

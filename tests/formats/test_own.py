import json
from pathlib import Path

import jsonschema
import pytest
import truth

import christol
from christol import sequence
from christol.formats import own

SAMPLES = Path(__file__).with_name("version-1")
SCHEMA = json.loads((truth.ROOT / "docs/schema-1.json").read_text())


def test_files_of_version_1_open_whole():
    for suffix in ("json", "bin"):
        a, scheme = (christol.load(SAMPLES / f"{name}.{suffix}") for name in ("motzkin-8", "apery-25-scheme"))
        assert (len(a), a.modulus, a.name, a.forbidden()) == (24, 8, "Motzkin numbers (A001006)", [0])
        assert a.terms(99) == [truth.motzkin(n) % 8 for n in range(99)]
        assert scheme.terms(60) == [truth.apery(n) % 25 for n in range(60)] and len(scheme.automaton()) == 29
    binned = christol.load(SAMPLES / "catalan-4-binned.json")
    assert (binned.valid_from, binned.repaired()[0], binned.polynomials[-1]) == (1, 1, "0")
    assert christol.load(SAMPLES / "pascal-4-msd.json")[7, 3] == 35 % 4
    assert christol.load(SAMPLES / "apery-25-restricted.json").terms(3) == [1, None, 73 % 25]


@pytest.mark.parametrize("suffix", ["json", "bin"])
@pytest.mark.parametrize(
    "make",
    [
        lambda: sequence("trees-159769", name='é "\\<$>').mod(9).automaton("msd"),
        lambda: sequence("A109033").mod(2**40).automaton(),
        lambda: sequence("A109033").mod(2**40).scheme(),
        lambda: sequence("4x").mod(4).scheme(),
        lambda: sequence("pascal").mod(4).valuations(3, triangle=True),
        lambda: sequence("catalan").mod(9).automaton().restricted([1]).relabelled(lambda v: -v),
    ],
)
def test_round_trip(tmp_path, make, suffix):
    original, path = make(), tmp_path / f"a.{suffix}"
    original.save(path)
    found = christol.load(path)
    assert (found.about, found.terms(30), repr(found)) == (original.about, original.terms(30), repr(original))
    assert found.attained() == original.attained()
    if suffix == "json":
        jsonschema.validate(json.loads(path.read_text()), SCHEMA)


@pytest.mark.parametrize("name", ["motzkin-8.bin", "apery-25-scheme.bin", "motzkin-8.json", "apery-25-scheme.json"])
def test_a_damaged_file_is_refused_or_reads_the_same(tmp_path, name, random):
    data, path = (SAMPLES / name).read_bytes().rstrip(b"\n"), tmp_path / name
    for size in range(0, len(data), 7):
        path.write_bytes(data[:size])
        with pytest.raises(christol.InputError):
            christol.load(path)
    for _ in range(300):
        at = random.randrange(len(data))
        path.write_bytes(data[:at] + bytes([random.choice(b'0129-"[ \xff\0')]) + data[at + 1 :])
        try:
            found = christol.load(path)
        except christol.InputError:
            continue
        assert repr(found) == repr(christol.load(SAMPLES / name))


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("motzkin-8", {"version": 2}, "newer"),
        ("motzkin-8", {"modulus": 16}, "checksum"),
        ("motzkin-8", {"modulus": 4}, "outputs"),
        ("motzkin-8", {"offset": "0"}, "offset"),
        ("motzkin-8", {"transitions": [[0, 24]] * 24}, "no state"),
        ("motzkin-8", {"transitions": [[1, 1], [0, 0]], "outputs": [1, 2]}, "padding"),
        ("apery-25-scheme", {"final": [1, 1]}, "maps"),
        ("apery-25-scheme", {"initial": [25, 0]}, "reduced"),
        ("apery-25-scheme", {"initial": [5, 0]}, "minimal"),
        ("apery-25-scheme", {"exponents": [2]}, "shapes"),
    ],
)
def test_an_edited_file_names_its_fault(name, change, words):
    with pytest.raises(christol.InputError, match=words):
        own.read_json(json.dumps(json.loads((SAMPLES / f"{name}.json").read_text()) | change))


def test_a_file_that_was_only_saved_again_opens(tmp_path):
    content = json.loads((SAMPLES / "apery-25-scheme.json").read_text())
    text = json.dumps(content, indent=4, sort_keys=True, ensure_ascii=False).replace("\n", "\r\n")
    for encoding in ("utf-8-sig", "utf-16", "cp1252"):
        (tmp_path / "a").write_bytes(text.encode(encoding))
        assert christol.load(tmp_path / "a").name == "Apéry numbers (A005259)"


def test_a_write_that_fails_leaves_the_old_file(tmp_path):
    path, a = tmp_path / "a.json", sequence("motzkin").mod(169).automaton()
    path.write_text("old")

    def interrupt(*_):
        raise KeyboardInterrupt

    with christol.limits(progress=interrupt), pytest.raises(KeyboardInterrupt):
        a.save(path)
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"
    with pytest.raises(christol.InputError, match="cannot write"):
        a.save(tmp_path / "missing" / "a.json")
    with pytest.raises(christol.InputError, match=r"\.json"):
        a.save(tmp_path / "a.doc")

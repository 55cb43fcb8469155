import pytest
import truth

import christol
from christol import sequence


@pytest.mark.parametrize(
    ("name", "modulus", "residue", "published"),
    [
        (
            "motzkin",
            5,
            0,
            "5 divides a(n) iff n = (5i+1)*5^(2j) - 2 or n = (5i+2)*5^(2j-1) - 1 or n = (5i+3)*5^(2j-1) - 2 "
            "or n = (5i+4)*5^(2j) - 1 for some i >= 0, j >= 1",
        ),
        ("motzkin", 8, 4, "a(n) == 4 iff n = (4i+1)*4^(j+1) - 1 or n = (4i+3)*4^(j+1) - 2 for some i >= 0, j >= 0"),
        ("catalan", 2, 1, "a(n) is odd iff n+1 is a power of 2"),
        ("catalan", 3, 0, "3 divides a(n) iff n and n+1 both have a ternary digit 2"),
        ("apery", 5, 0, "5 divides a(n) iff n has a digit 1 or 3"),
    ],
)
def test_it_is_as_short_as_the_published_form_from_the_table_alone(name, modulus, residue, published):
    table = sequence(name).mod(modulus).automaton()
    bare = christol.Automaton(table.transitions, table.outputs).mod(modulus)
    found = bare.describe(residue)
    assert found.is_short and len(found.claim) <= len(published)
    assert sequence(name).mod(modulus).prove(found.claim) and bare.prove(published)


@pytest.mark.parametrize(
    ("name", "modulus", "residue", "words"),
    [
        ("catalan", 4, 3, "a(n) != 3"),
        ("catalan", 16, 1, "n in {0, 1}"),
        ("schroeder", 2, 0, "n >= 1"),
        ("fibonacci", 5, 4, "n mod 20 in {9, 11, 12, 18}"),
        ("apery", 11, 0, "count(5) >= 1"),
        ("central-trinomial", 5, 2, ") mod 4 == "),
        ("catalan", 8, [0, 4], "digitsum(n+1) >= 3"),
    ],
)
def test_each_kind_of_form(name, modulus, residue, words):
    r = sequence(name).mod(modulus)
    assert words in (claim := r.describe(residue).claim) and r.prove(claim)


@pytest.mark.parametrize("seed", range(12))
def test_a_description_lists_the_members_of_a_random_set(seed, random):
    a, f = truth.random_automaton(random, states=4, values=2)
    start = random.choice([0, 0, 5])
    claim = a.describe(1, start).claim
    assert a.prove(claim)
    members = [n for n in range(start, 60) if f(n)]
    if " iff " in claim and members[1:]:
        where = claim.split(" iff ")[1]
        assert a.prove(f"({where}) iff n in {{{', '.join(map(str, members))}}}, for {start} <= n < 60")


def test_the_table_has_each_residue_that_occurs():
    r = sequence("catalan").mod(8)
    found = r.describe()
    assert list(found.table) == sorted({truth.catalan(n) % 8 for n in range(99)})
    assert found.is_short and r.prove(found.claim) and all(r.prove(row.claim) for row in found.table.values())


def test_a_set_with_no_short_form_gets_its_pattern_or_says_so(run):
    r = sequence("av-2143-3412").mod(3)
    found = r.describe(0)
    assert not found.is_short and r.where(0).regex() in found.claim and r.prove(found.claim)
    done = run("describe", "motzkin", "--mod", 169, 1, "--json")
    assert (done.status, done.json["claim"], done.json["short"]) == (3, None, False)


def test_indices_shows_the_description(run):
    done = run("indices", "catalan", "--mod", 4, 2, "--json").json
    assert done["description"] == "a(n) == 2 iff digitsum(n+1) == 2" and done["regex"]
    assert "digitsum(n + 1) = 2" in run("indices", "catalan", "--mod", 4, 2).out


@pytest.mark.parametrize(
    ("name", "modulus", "residue", "words"),
    [("pascal", 2, 1, "one index"), ("catalan", 6, 1, "several prime"), ("catalan", 2, [], "at least one")],
)
def test_refusals(name, modulus, residue, words):
    with pytest.raises(christol.ChristolError, match=words):
        sequence(name).mod(modulus).describe(residue)

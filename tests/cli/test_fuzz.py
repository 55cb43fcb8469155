"""Whatever is typed, the command answers or refuses. CHRISTOL_ROUNDS makes these longer."""

import os

import click
import pytest

import christol
from christol import cli

ROUNDS = int(os.environ.get("CHRISTOL_ROUNDS", "1"))
SMALL = "0 1 2 3 4 5 7 8 9".split()
ODD = [
    *"-1 -0 +3 1.5 1e3 1/0 0^0 0^-1 2^31 2^62 2^63 2^64-1 2^64 10^18 10^200 10^400 10^5000 9^9^9".split(),
    *"5! 100! x n é ² ٣".split(),
    *"nan inf 1e400 1,2 2,0 2,10^30 0,0 1,,2 , 1..3 3..1 ..5 0..10^30 10^30..10^30+1 2-5 ( [1] 1_0 0x10 #NAME?".split(),
    *("", " ", "\n", "\udcff", "1 2", "9" * 5000),
]
LARGE = "2^31 2^32 2^61-1 2^62 2^63-1 2^63 2^64-1 2^64 10^30 10^400 10^5000".split()
SEQUENCES = [
    *"catalan motzkin apery fibonacci pascal narayana 0 1 x 1/2 2^n 1/(2-x) sqrt(1+x) 1/(1-x-y-z) n! y^2=1+4x".split(),
    *("a(n) = 2^(n-1) for n > 2", "a.json", "s.bin", "pascal.json", "partial.json", "v.json", "W.txt", "binned.json"),
]
SPECIAL = {
    "method": "linear naive binned high-degree ore ore-lifts".split(),
    "output": "o.json o.bin o.txt o.tex o.dot o.csv o.svg o no/o.tex".split(),
    "format": "json latex walnut dot csv bfile".split(),
    "partition": ["x|y", "x,y|z", "|", "x,x", "x|y|z"],
    "subsequence": "1,0 2,1 3,7 10^30,1 1,2^63 0,1".split(),
    "digits": "0 1 0,1 1,2 9".split(),
    "terms": "1 1,1 0,1 -1 1/2".split(),
    "claim": ["a == 0", "a != 3", "n > 2"],
    "other": SEQUENCES,
    "sequence": SEQUENCES,
    "modulus": "2 2 3 4 4 5 8 9 6 12 1".split(),
    "max_memory": ["1K", "50M", "99999999999999999999T"],
}
CHANCES = {"modulus": 0.9, "output": 0.3, **dict.fromkeys(("terms", "kind", "partition", "format", "triangle"), 0.04)}


def arguments(random, command):
    """Few are odd, so that the others do not keep the command from reaching them."""
    line, oddness = [], random.choice([0, 0.1, 0.2])

    def value(parameter):
        usual = SPECIAL.get(parameter.name) or list(getattr(parameter.type, "choices", SMALL))
        return random.choice(random.choice([ODD, LARGE]) if random.random() < oddness else usual)

    for parameter in command.params:
        if isinstance(parameter, click.Argument):
            count = random.choice([1, 2]) if parameter.nargs < 0 else parameter.required or random.random() < 0.5
            line += [value(parameter) for _ in range(count)]
        elif parameter.name in ("max_seconds", "max_memory") and random.random() < 0.97:
            line += [parameter.opts[0], {"max_seconds": "0.5", "max_memory": "200M"}[parameter.name]]
        elif parameter.name != "max_seconds" and random.random() < CHANCES.get(parameter.name, 0.2):
            line += [parameter.opts[-1], *([] if parameter.is_flag else [value(parameter)])]
    return line + ["--max-seconds", "0.5"] * ("--max-seconds" not in line and command.params[-1].name != "as_json")


@pytest.mark.parametrize("name", [name for name in cli.COMMANDS if name not in ("survey", "reproduce")])
def test_arguments(run, random, name):
    for saving in (
        "automaton motzkin -m 4 -o a.json",
        "scheme apery -m 9 -o s.bin",
        "automaton pascal -m 2 -o pascal.json",
        "automaton apery -m 5 --digits 0,4 -o partial.json",
        "valuations catalan -m 8 -o v.json",
        "automaton catalan -m 2 --order msd -o W.txt",
        "automaton catalan -m 4 --method binned -o binned.json",
    ):
        assert run(*saving.split()).status == 0
    command = cli._christol.get_command(None, name)
    for _ in range(30 * ROUNDS):
        line = arguments(random, command)
        done = run(name, *line)
        answers = (0, 1) if name in ("prove", "compare", "lucas") else (0,)
        assert done.status in (*answers, 2, 3), (line, done.err)
        assert (done.status in answers) <= bool(done.out) and (done.status == 2) <= bool(done.err), line


ATOMS = "a a n n k runs length count(1) count(0,1) count(9) 0 0 1 1 2 3 4 -1 64 2^62 (2^63-1) 10^30 10^5000".split()
NOISE = [*"( ) , ^ - % mod not => == ≡ a(n) count ( ² ٣ é ! . / $ \\ n_ 007".split(), "(mod", "\n"]


def number(random, depth):
    if not depth or random.random() < 0.25:
        return random.choice(ATOMS)
    left, right = number(random, depth - 1), number(random, depth - 1)
    sign = random.choice([" + ", " - ", " - ", "*", "^", "^", "^-", " mod ", " % "])
    return f"({left}{sign}{left if random.random() < 0.2 else right})"


def claim(random, depth):
    if depth and random.random() < 0.25:
        return f"({claim(random, depth - 1)}) {random.choice(['and', 'or', '=>', '<=>', 'and not'])} {claim(random, 0)}"
    sign, modulus = random.choice("== == == != ≡ < >=".split()), f" (mod {number(random, 1)})" * (random.random() < 0.2)
    return f"{number(random, random.randrange(4))} {sign} {number(random, 1)}{modulus}"


@pytest.mark.parametrize(("name", "modulus"), [("motzkin", 4), ("apery", 9), ("pascal", 2), ("motzkin", None)])
def test_claims(random, name, modulus):
    asked = christol.sequence(name).mod(modulus or 8)
    asked, decided = asked if modulus else asked.valuations(), 0
    for _ in range(250 * ROUNDS):
        words = claim(random, 2).split(" ")
        if random.random() < 0.2:
            words[(at := random.randrange(len(words))) : at + random.randrange(2)] = [random.choice(NOISE)]
        try:
            with christol.limits(max_seconds=0.3):
                decided += bool(asked.prove(" ".join(words)).latex())
        except christol.ChristolError:
            pass
        except Exception as error:
            error.add_note(" ".join(words))
            raise
    assert decided > 10


def test_an_unforeseen_error_has_a_status_of_its_own(run, monkeypatch):
    monkeypatch.delenv("CHRISTOL_TRACEBACK")
    monkeypatch.setattr("christol.questions.prove._failures", lambda *_: 1 // 0)
    done = run("prove", "catalan", "-m", 4, "a != 3")
    assert (done.status, done.out) == (4, "") and "ZeroDivisionError" in done.err and "Traceback" not in done.err

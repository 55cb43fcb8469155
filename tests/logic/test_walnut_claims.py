"""Claims that Walnut can state too get its verdict, and it confirms each least counterexample."""

import pytest

import christol


def statement(random, p, depth):
    """As a claim, and in Walnut's logic, where P is 1 at the powers of p."""
    c, d, e, r = (random.randint(*ends) for ends in ((1, 3), (0, 3), (1, 4), (0, p * p - 1)))
    if not depth:
        return random.choice(
            [
                (f"a({c}n+{d}) == {r}", f"S[{c}*n+{d}]=@{r}"),
                (f"a({c}n+{d}) != a(n+{e})", f"S[{c}*n+{d}]!=S[n+{e}]"),
                (f"a(floor(n/{c + 1})) != {r}", f"S[n/{c + 1}]!=@{r}"),
                (f"n = {c}*p^k + {d} for some k", f"Ex P[x]=@1 & n={c}*x+{d}"),
                (f"n + {d} = p^i + {c}*p^j for some i > j >= 0", f"Ex,y P[x]=@1 & P[y]=@1 & x>y & n+{d}=x+{c}*y"),
                (f"a(n + p^k) == {r} for some k", f"Ex P[x]=@1 & S[n+x]=@{r}"),
                (f"a(m) != {r} for all n <= m <= n + {e}", f"Am (n<=m & m<=n+{e}) => S[m]!=@{r}"),
                (f"a(m) == a(n) for some m > n + {d}", f"Em m>n+{d} & S[m]=S[n]"),
                (f"a({c}m) != {r} for all m < n", f"Am m<n => S[{c}*m]!=@{r}"),
            ]
        )
    (x, y), (s, t) = statement(random, p, depth - 1), statement(random, p, 0)
    word, sign = random.choice([("or", "|"), ("or", "|"), ("and", "&"), ("implies", "=>"), ("iff", "<=>")])
    return f"({x}) {word} ({s})", f"({y}) {sign} ({t})"


@pytest.mark.parametrize(("name", "p"), [("motzkin", 2), ("catalan", 2), ("apery", 3)])
def test_random_claims(walnut, random, name, p):
    r, questions, expected = christol.sequence(name).mod(p * p), [], []
    powers = christol.Automaton([[0, 1] + [2] * (p - 2), [1] + [2] * (p - 1), [2] * p], [0, 1, 0])
    for _ in range(25):
        claim, logic = statement(random, p, random.randint(0, 2))
        least = r.prove(claim).counterexample
        questions.append(f"?lsd_{p} An {logic}")
        expected.append(least is None)
        if least is not None:
            questions.append(f"?lsd_{p} An n<={least} => (({logic}) <=> n!={least})")
            expected.append(True)
    assert walnut({"S": r.automaton(), "P": powers}, questions) == expected and False in expected

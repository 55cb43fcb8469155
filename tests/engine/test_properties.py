"""Random inputs against plain expansion, and the engine's routes against each other."""

import os
import subprocess
import sys
from math import comb

import numpy as np
import pytest
import truth

import christol
from christol.automata import outputs
from christol.engine import orbits
from christol.engine.scheme import scheme_of
from christol.objects.terms import source_of
from christol.support.integers import prime_powers

MODULI = [2, 4, 8, 16, 3, 9, 27, 5, 25, 7]


@pytest.mark.parametrize("seed", range(40))
def test_random_diagonal(seed, random):
    q, variables = random.choice(MODULI), random.choice([2, 2, 3])
    top = truth.random_polynomial(random, variables, 0, 2, 2)
    bottom = truth.random_polynomial(random, variables, 0, 4 - variables, 3) | {
        (0,) * variables: random.choice([1, -11])
    }
    side = 60 if variables == 2 else 18
    series = truth.quotient(top, bottom, side, q)
    s = christol.diagonal(f"{truth.text(top)}/{truth.text(bottom)}", [list("xyz"[:variables])])
    assert s.mod(q).scheme().terms(side) == [series[(n,) * variables] for n in range(side)]


@pytest.mark.parametrize("seed", range(40))
def test_random_constant_term(seed, random):
    q, variables = random.choice(MODULI), random.choice([1, 1, 2])
    base, factor = (truth.random_polynomial(random, variables, -2, 2, terms) for terms in (4, 2))
    scheme = christol.constant_term(truth.text(base), truth.text(factor)).mod(q).scheme()
    expected = []
    for _ in range(90 if variables == 1 else 24):
        expected.append(factor.get((0,) * variables, 0) % q)
        factor = {e: c % q for e, c in truth.times(factor, base).items() if c % q}
    assert scheme.terms(len(expected)) == expected


@pytest.mark.parametrize("seed", range(40))
def test_random_equation(seed, random):
    """The root is moved and scaled, so that Furstenberg's condition fails at 2 or 3."""
    phi = {(i + 1, j): c for (i, j), c in truth.random_polynomial(random, 2, 0, 2, 3).items()} | {(1, 0): 1, (1, 2): 2}
    q, c, k = random.choice(MODULI), random.choice([1, 2, 3, 4]), random.randint(0, 2)
    y = truth.fixed_point(phi, 48)
    terms = [c * t + (n == 0) for n, t in enumerate([0] * k + y)]
    inner = f"((z - 1)/({c}*x^{k}))"
    equation = f"{inner} = " + truth.text(phi, ["x", inner])
    scheme = christol.algebraic(equation, terms[:12]).mod(q).scheme()
    assert scheme.terms(len(terms)) == [t % q for t in terms]


@pytest.mark.parametrize("modulus", [8, 27, 25])
def test_formulas_for_one_sequence_give_the_identical_automaton(modulus):
    formulas = [
        christol.sequence("motzkin"),
        christol.generating_function("(1 - x - sqrt(1 - 2x - 3x^2))/(2x^2)"),
        christol.constant_term("1/x + 1 + x", "1 - x^2"),
        christol.binomial_sum("Sum_{k=0..n} binomial(n, 2k)*Catalan(k)"),
        christol.diagonal("(1 - y^2)/(1 - x*(1 + y + y^2))"),
    ]
    for order in ("lsd", "msd"):
        first, *others = (s.mod(modulus).automaton(order) for s in formulas)
        assert first.terms(200) == [truth.motzkin(n) % modulus for n in range(200)]
        for other in others:
            assert np.array_equal(other.transitions, first.transitions) and np.array_equal(other.outputs, first.outputs)


@pytest.mark.parametrize("name", ["motzkin", "central-trinomial", "franel", "fine", "pascal"])
@pytest.mark.parametrize(("p", "alpha"), [(2, 3), (5, 2)])
def test_the_window_and_the_table_agree(name, p, alpha):
    parts = source_of(christol.sequence(name)).form.presentation(p).parts
    a, b = (scheme_of(parts, p, alpha, by_table).automaton() for by_table in (False, True))
    assert np.array_equal(a.transitions, b.transitions) and np.array_equal(a.outputs, b.outputs)


@pytest.mark.parametrize(("name", "modulus"), [("motzkin", 31**2), ("catalan", 2**14), ("apery", 17**2)])
def test_one_thread_and_several_agree(name, modulus):
    found = []
    for threads in (1, 2, 3):
        with christol.limits(threads=threads):
            r = christol.sequence(name).mod(modulus)
            found.append((r.automaton().transitions.tobytes(), r.automaton().outputs.tobytes(), r.witness(5)))
    assert found[0] == found[1] == found[2]


def test_instruction_sets_agree():
    code = (
        "import christol, zlib; m = christol.sequence('motzkin');"
        "print([(zlib.crc32(m.mod(q).automaton().transitions), m.mod(q).witness(0)) for q in (2**9, 289, 3**5)],"
        "m.mod(139**2).witness(0), m.mod(3**17).scheme()[10**30])"
    )
    outputs = {
        subprocess.check_output([sys.executable, "-c", code], env=os.environ | {"CHRISTOL_VECTORS": vectors})
        for vectors in ("portable", "avx2", "avx512")
    }
    assert len(outputs) == 1 and b"77421" in outputs.pop()


@pytest.mark.parametrize("vectors", ["portable", "avx2", "avx512"])
def test_the_largest_odd_moduli_that_fit_a_32_bit_word(vectors):
    moduli = (13**8, 31**6, 181**4)
    code = (
        "import christol; s = christol.sequence('1/sqrt(1 - 493827156x)');"
        "line = christol.sequence('a(n) = (n - 500000)*987654323^n');"
        f"print([(s.mod(q).scheme().terms(400), line.mod(q).witness(0)) for q in {moduli}])"
    )
    found = subprocess.check_output([sys.executable, "-c", code], env=os.environ | {"CHRISTOL_VECTORS": vectors})
    assert eval(found) == [([comb(2 * n, n) * 123456789**n % q for n in range(400)], 500000) for q in moduli]


@pytest.mark.parametrize("seed", range(60))
def test_classes_up_to_units_agree_with_the_automaton(seed, random):
    q = random.choice([2, 4, 8, 32, 64, 9, 27, 25, 49, 11])
    base, factor = (truth.text(truth.random_polynomial(random, 1, -1, 1, terms)) for terms in (4, 2))
    scheme = source_of(christol.constant_term(base, factor).mod(q)).scheme()
    a = scheme.automaton()
    for start in (0, 1):
        assert np.flatnonzero(orbits.attained(scheme, start)).tolist() == outputs.attained(a, start).tolist()
    ((p, _),) = prime_powers(q)
    indices = np.arange(500, dtype=np.uint64)[:, None]
    assert np.array_equal(np.gcd(scheme.classes().values(indices), q), np.gcd(a.values(indices), q))
    for value in (0, random.randrange(q), p % q):
        assert scheme.least_witness(value) == christol.Automaton(a.transitions, a.outputs).witness(value)


def test_the_automaton_is_minimal():
    """No two states agree on all words that are short enough to try."""
    a = christol.sequence("catalan").mod(16).automaton()
    states, columns = np.arange(len(a))[:, None], []
    for _ in range(10):
        columns.append(a.outputs[states])
        states = a.transitions[states].reshape(len(a), -1)
    assert len(np.unique(np.hstack(columns), axis=0)) == len(a)

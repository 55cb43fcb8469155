"""Sequences that people study, by name and OEIS number. These are definitions, never results.

Names, numbers and offsets are those of the On-Line Encyclopedia of Integer Sequences.
"""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from christol.errors import InputError


class Entry(NamedTuple):
    name: str
    number: str
    title: str
    formula: str  # what the engine works from
    term: str = ""  # the same as a binomial sum, for exact terms and for use inside other sums
    offset: int = 0
    start: tuple[int, ...] = ()  # the terms that pick the root of an equation
    diagonal: str = ""  # the rational function from which Rowland and Yassawi's methods start
    constant_term: str = ""  # a second formula, whose scheme is several times quicker at a large prime

    @property
    def noun(self) -> str:
        """One term of the sequence, as a theorem names it."""
        if self.title.endswith(("numbers", "coefficients")):
            return self.title[:-1]
        return f"term of {self.number}"


def _sum(body: str) -> str:
    return f"Sum_{{k=0..n}} {body}"


def _by_sum(name: str, number: str, title: str, body: str) -> Entry:
    return Entry(name, number, title, _sum(body), _sum(body))


# fmt: off
ENTRIES = (
    # The sequences of Rowland and Yassawi's paper
    Entry("catalan", "A000108", "Catalan numbers", "x*y^2 - y + 1 = 0", "catalan(n)",
          constant_term="(1 - x)*(1/x + 2 + x)^n"),
    Entry("motzkin", "A001006", "Motzkin numbers", "x^2*y^2 + (x - 1)*y + 1 = 0", _sum("C(n,2k)*catalan(k)"),
          constant_term="(1 - x^2)*(1/x + 1 + x)^n"),
    Entry("riordan", "A005043", "Riordan numbers", "x*(x + 1)*y^2 - (x + 1)*y + 1 = 0",
          _sum("(-1)^(n-k)*C(n,k)*catalan(k)"), constant_term="(1 - x)*(1/x + 1 + x)^n"),
    Entry("directed-animals", "A005773", "directed animals", "(3x - 1)*y^2 - (3x - 1)*y + x = 0", start=(1,)),
    Entry("hexagonal-polyominoes", "A002212", "restricted hexagonal polyominoes",
          "x*y^2 + (x - 1)*y - x + 1 = 0"),
    Entry("trees-159769", "A159769", "binary trees that avoid a pattern, first kind",
          "(x - 2)*x*y^2 + (2x^2 - 2x + 1)*y + (x - 1)*x = 0", offset=1),
    Entry("trees-159771", "A159771", "binary trees that avoid a pattern, second kind",
          "2x*y^2 - (3x^2 - 2x + 1)*y + x*(x^2 - x + 1) = 0", offset=1),
    Entry("av-2143-3412", "A029759", "permutations that avoid 2143 and 3412",
          "(4x - 1)*(2x - 1)^2*y^2 + (3x - 1)^2 = 0", start=(1,)),
    Entry("av-1324-2143", "A032351", "permutations that avoid 1324 and 2143",
          "(4x^3 - 8x^2 + 6x - 1)*y^2 + 2*(3x^2 - 5x + 1)*y + x^2 + 4x - 1 = 0", start=(1, 1, 2)),
    Entry("av-1342-2143", "A109033", "permutations that avoid 1342 and 2143", "2x*(x - 1)*y^2 + y + x - 1 = 0"),
    Entry("apery", "A005259", "Apéry numbers",
          "constant term of ((x + y)*(z + 1)*(x + y + z)*(y + z + 1)/(x*y*z))^n", _sum("C(n,k)^2*C(n+k,k)^2"),
          diagonal="1/((1 - x1 - x2)*(1 - x3 - x4) - x1*x2*x3*x4)"),
    Entry("apery-zeta2", "A005258", "Apéry numbers for zeta(2)",
          "constant term of ((x + 1)*(x + y)*(x + y + 1)/(x*y))^n", _sum("C(n,k)^2*C(n+k,k)"),
          diagonal="1/((1 - x1)*(1 - x2)*(1 - x3)*(1 - x4) - (1 - x1)*x1*x2*x3)"),
    Entry("central-trinomial", "A002426", "central trinomial coefficients", "(x + 1)*(3x - 1)*y^2 + 1 = 0",
          _sum("C(n,2k)*C(2k,k)"), start=(1,), constant_term="(1/x + 1 + x)^n"),
    # Algebraic
    Entry("central-binomial", "A000984", "central binomial coefficients", "1/sqrt(1 - 4x)", "C(2n,n)"),
    Entry("middle-binomial", "A001405", "middle binomial coefficients", "(sqrt((1 + 2x)/(1 - 2x)) - 1)/(2x)",
          "C(n,floor(n/2))"),
    Entry("odd-central-binomial", "A001700", "binomial(2n+1, n)", "(1/sqrt(1 - 4x) - 1)/(2x)", "C(2n+1,n)"),
    Entry("delannoy", "A001850", "central Delannoy numbers", "1/sqrt(1 - 6x + x^2)", _sum("C(n,k)*C(n+k,k)")),
    Entry("schroeder", "A006318", "large Schröder numbers", "x*y^2 + (x - 1)*y + 1 = 0",
          _sum("C(n+k,2k)*catalan(k)")),
    Entry("little-schroeder", "A001003", "little Schröder numbers", "2x*y^2 - (1 + x)*y + 1 = 0"),
    Entry("fine", "A000957", "Fine numbers", "(1 - sqrt(1 - 4x))/(3 - sqrt(1 - 4x))"),
    Entry("ternary-trees", "A001764", "ternary trees", "y = 1 + x*y^3", "C(3n,n)/(2n+1)"),
    Entry("quaternary-trees", "A002293", "quaternary trees", "y = 1 + x*y^4", "C(4n,n)/(3n+1)"),
    Entry("quinary-trees", "A002294", "quinary trees", "y = 1 + x*y^5", "C(5n,n)/(4n+1)"),
    Entry("binomial-3n", "A005809", "binomial(3n, n)", "(4 - 27x)*y^3 - 3y - 1 = 0", "C(3n,n)", start=(1,)),
    Entry("binomial-4n", "A005810", "binomial(4n, n)", "C(4n,n)", "C(4n,n)"),
    Entry("central-pentanomial", "A005191", "central pentanomial coefficients",
          "[x^(2n)] (1 + x + x^2 + x^3 + x^4)^n"),
    Entry("rna-structures", "A004148", "RNA secondary structures", "x^2*y^2 - (1 - x + x^2)*y + 1 = 0"),
    Entry("planar-maps", "A000168", "rooted planar maps", "27x^2*y^2 + (1 - 18x)*y + 16x - 1 = 0"),
    Entry("bicubic-maps", "A000257", "rooted bicubic maps", "16x^2*y^2 - (8x^2 + 12x - 1)*y + x^2 + 11x - 1 = 0"),
    Entry("two-stack-sortable", "A000139", "two-stack sortable permutations",
          "x^2*y^3 + 2x*y^2 + (1 - 18x)*y + 27x - 2 = 0"),
    Entry("av-1342", "A022558", "permutations that avoid 1342", "32x/(1 + 20x - 8x^2 - (1 - 8x)^(3/2))"),
    Entry("kreweras", "A006335", "Kreweras walks", "64x^2*y^3 + 16x*y^2 + (1 - 72x)*y + 54x - 1 = 0"),
    Entry("gessel", "A135404", "Gessel walks",
          "(T - 1)/(2x) where T satisfies 27T^8 - 18*(1 + 224x + 256x^2)*T^4"
          " - 8*(1 + 16x)*(1 - 544x + 256x^2)*T^2 - (1 + 224x + 256x^2)^2 = 0", start=(1, 2)),
    # Transcendental
    _by_sum("franel", "A000172", "Franel numbers", "C(n,k)^3"),
    _by_sum("franel-4", "A005260", "sums of fourth powers of binomials", "C(n,k)^4"),
    Entry("domb", "A002895", "Domb numbers",
          "constant term of ((1 + x + y + z)*(1 + 1/x + 1/y + 1/z))^n", _sum("C(n,k)^2*C(2k,k)*C(2n-2k,n-k)")),
    Entry("honeycomb-walks", "A002893", "closed walks on the honeycomb lattice",
          "constant term of ((1 + x + y)*(1 + 1/x + 1/y))^n", _sum("C(n,k)^2*C(2k,k)")),
    Entry("square-walks", "A002894", "closed walks on the square lattice", "C(2n,n)^2", "C(2n,n)^2"),
    Entry("triangular-walks", "A002898", "closed walks on the triangular lattice",
          "constant term of (x + 1/x + y + 1/y + x/y + y/x)^n"),
    Entry("zagier-e", "A081085", "Zagier's sporadic sequence E", "constant term of (4 + x + 1/x + y + 1/y)^n",
          _sum("4^(n-2k)*C(n,2k)*C(2k,k)^2")),
    Entry("de-bruijn", "A006480", "de Bruijn's (3n)!/n!^3", "diagonal of 1/(1 - x - y - z)", "C(3n,n)*C(2n,n)"),
    # Rational
    Entry("fibonacci", "A000045", "Fibonacci numbers", "x/(1 - x - x^2)", _sum("C(k,n-1-k)")),
    Entry("lucas", "A000032", "Lucas numbers", "(2 - x)/(1 - x - x^2)"),
    Entry("pell", "A000129", "Pell numbers", "x/(1 - 2x - x^2)"),
    Entry("tribonacci", "A000073", "tribonacci numbers", "x^2/(1 - x - x^2 - x^3)"),
    Entry("perrin", "A001608", "Perrin numbers", "(3 - x^2)/(1 - x^2 - x^3)"),
    # Two indices
    Entry("pascal", "A007318", "binomial coefficients", "A(x, y) = 1/(1 - x - x*y)"),
    Entry("narayana", "A001263", "Narayana numbers",
          "A(x, y) = (1 - x*(1 + y) - sqrt((1 - x*(1 + y))^2 - 4x^2*y))/(2x)", offset=1),
    Entry("trinomial", "A027907", "trinomial coefficients", "A(x, y) = 1/(1 - x*(1 + y + y^2))"),
    Entry("delannoy-array", "A008288", "Delannoy numbers", "A(x, y) = 1/(1 - x - y - x*y)"),
)
# fmt: on


def _key(text: str) -> str:
    """Case, accents, spaces and a last word such as "numbers" do not matter."""
    letters = re.sub("[^a-z0-9]", "", unicodedata.normalize("NFKD", text).lower())
    return re.sub("(numbers?|coefficients?|sequence)$", "", letters).replace("oe", "o")


def find(text: str) -> Entry | None:
    """The entry that a name or A-number means, or None if the text looks like a formula."""
    text = text.strip().lstrip("\ufeff")
    if number := re.fullmatch(r"[Aa](\d{3,6})", text):
        wanted = f"A{int(number[1]):06}"
        for entry in ENTRIES:
            if entry.number == wanted:
                return entry
        raise InputError(f"{wanted} is not in the catalog: paste a formula from its OEIS entry instead")
    if len(text) > 60 or not re.fullmatch(r"[^\W\d_]{2}[\w' -]+", text):
        return None
    names = {_key(entry.name): entry for entry in ENTRIES}
    if found := names.get(_key(text)) or next((e for e in ENTRIES if _key(e.title) == _key(text)), None):
        return found
    if re.search(r" (of|-) ", text):
        return None
    from difflib import get_close_matches  # noqa: PLC0415

    near = get_close_matches(_key(text), names, 3, 0.6) or [key for key in names if _key(text) in key][:3]
    if not text[2].isalpha() and not (near and text[2] == "-" and len(text) > 5):
        return None
    hint = f" Did you mean {' or '.join(names[key].name for key in near)}?" if near else ""
    raise InputError(f"there is no sequence '{text}' in the catalog, which `christol catalog` lists.{hint}")

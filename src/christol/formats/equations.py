"""A linear recurrence with polynomial coefficients as an equation, with each coefficient in factors."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpz_poly

from christol.support.integers import decimal


def _signed(terms: Sequence[tuple[int, str]], gap: str) -> str:
    """A sum of terms, each with its sign."""
    text = "".join(f"{gap}{'-' if sign < 0 else '+'}{gap}{term}" for sign, term in terms[1:])
    return "-" * (terms[0][0] < 0) + terms[0][1] + text if terms else "0"


def _raised(base: str, power: int) -> str:
    return base if power == 1 else f"{base}^{power}"


def _product(number: int, factors: Sequence[str]) -> str:
    return "*".join([decimal(abs(number))] * (abs(number) != 1 or not factors) + list(factors))


def _factors(coefficients: Sequence[int], n: str, gap: str) -> tuple[int, list[str]]:
    content, factors = fmpz_poly(list(coefficients)).factor()
    texts = []
    for factor, power in sorted(factors, key=lambda pair: (len(pair[0]), pair[0][0] != 0, pair[0].coeffs()[::-1])):
        terms = [(int(c), _product(int(c), [_raised(n, i)] * bool(i))) for i, c in enumerate(factor.coeffs()) if c]
        text = _signed(terms[::-1], gap)
        texts.append(_raised(f"({text})" if len(terms) > 1 else text, power))
    return int(content), texts


def equation(coefficients: Sequence[Sequence[int]], n: str, is_tight: bool = False) -> str:
    """Σ coefficients[j](n)·a(n - j) = 0, with the first term on the left. The OEIS writes brackets tight.

    >>> equation([[2, 1], [-1, -2], [3, -3]], "n", is_tight=True)
    '(n+2)*a(n) = (2*n+1)*a(n-1) + 3*(n-1)*a(n-2)'
    """
    gap, terms = " " * (not is_tight), []
    for j, polynomial in enumerate(coefficients):
        if any(polynomial):
            content, factors = _factors(polynomial, n, gap)
            terms.append(
                (-content if j else content, _product(content, [*factors, f"a({n}{gap}-{gap}{j})" if j else f"a({n})"]))
            )
    return f"{_signed(terms[:1], ' ')} = {_signed(terms[1:], ' ')}"

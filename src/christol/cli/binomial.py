from __future__ import annotations

import json

import click

import christol
from christol.cli.common import options
from christol.errors import InputError, shorten


@click.command()
@click.argument("n")
@click.argument("k")
@click.argument("given", metavar="[M]", required=False)
@options.modulus
@options.as_json
@options.limited
def command(n: str, k: str, given: str | None, modulus: int | None, as_json: bool) -> str:
    """C(N, K) mod any modulus, for numbers of any size.

    \b
      christol binomial 10^50 10^25 --mod 2^46
    """
    if (given is None) == (modulus is None):
        raise InputError("give one modulus, such as --mod 142857")
    m = modulus if given is None else options.number(given, "the modulus")
    top, bottom = options.number(n, "n"), options.number(k, "k")
    value = christol.binomial(top, bottom, m)
    if as_json:
        return json.dumps({"n": top, "k": bottom, "modulus": m, "value": value})
    return f"C({shorten(n.strip())}, {shorten(k.strip())}) ≡ {value} (mod {m})"

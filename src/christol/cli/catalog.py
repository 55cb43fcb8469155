from __future__ import annotations

import json

import click

from christol.cli.common import options
from christol.reading import catalog


@click.command()
@click.argument("word", required=False, default="")
@options.as_json
def command(word: str, as_json: bool) -> None:
    """List the sequences that are known by name. With a WORD, show those that have it, with formulas."""
    entries = [e for e in catalog.ENTRIES if word.lower() in f"{e.name} {e.number} {e.title}".lower()]
    entries = entries or list(filter(None, [catalog.find(word)]))
    if as_json:
        fields = ("name", "number", "title", "formula", "offset")
        print(json.dumps({"sequences": [{field: getattr(e, field) for field in fields} for e in entries]}))
        return
    if not entries:
        print(f"No sequence in the catalog has {word!r} in its name.")
    for e in entries:
        print(f"{e.name:22} {e.number}  {e.title}" + (f"\n    {e.formula}" if word else ""))

"""The sequences of a survey: from an argument, a saved file or a list."""

from __future__ import annotations

import os
from base64 import b64encode
from collections.abc import Sequence
from hashlib import sha256

from christol.errors import InputError, shorten
from christol.formats import saved
from christol.support import textfiles
from christol.survey import lists
from christol.survey.cases import Source, opened


def _from_list(path: str, text: str, terms: str | None, offset: int | None) -> tuple[list[Source], list[str]]:
    try:
        found, remarks = lists.read(text, os.path.splitext(path)[1].lower() in (".csv", ".tsv"))
    except InputError as error:
        raise InputError(f"in {path}, {error}") from None
    if terms and any(source.terms for source in found):
        remarks.append("a row's own terms take the place of --terms")
    if offset is not None and any(source.offset is not None for source in found):
        remarks.append("a row's own offset takes the place of --offset")
    found = [s._replace(terms=s.terms or terms or "", offset=offset if s.offset is None else s.offset) for s in found]
    return found, [f"In {path}, {remark}." for remark in remarks]


def sources_of(
    argument: str, data: bytes | None, terms: str | None, offset: int | None
) -> tuple[list[Source], list[str]]:
    """The sequences that an argument gives, and remarks on how a file was read."""
    if data is not None and not saved.is_saved(data):
        return _from_list(argument, textfiles.decode(data), terms, offset)
    if data is None:
        source = Source(argument.strip(), "", terms or "", offset)
    elif terms or offset is not None:
        raise InputError("--terms and --offset are for a formula, not a saved file")
    else:
        name = os.path.basename(argument)
        source = Source(f"{name} (SHA-256 {sha256(data).hexdigest()})", name, saved=b64encode(data).decode())
    opened(source)  # a slip in one argument is better reported now than in each case
    return [source], []


def distinct(sources: Sequence[Source]) -> tuple[list[Source], list[str]]:
    """Each sequence once, under its first name, and a remark on each repeat."""
    kept: dict[Source, Source] = {}
    remarks = []
    for source in sources:
        if (key := source._replace(name="") if source.formula else source) in kept:
            again, first = (shorten(s.name or s.formula) for s in (source, kept[key]))
            said = "is listed again" if again == first else f"is the same as {first!r}"
            remarks.append(f"{again!r} {said}, and is surveyed once.")
        kept.setdefault(key, source)
    return list(kept.values()), remarks

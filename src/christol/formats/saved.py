"""Reading a saved automaton or scheme. The content tells the format, whatever the file is called."""

from __future__ import annotations

import os
import re

from christol.automata.dfao import OUTSIDE
from christol.errors import InputError, Unsupported
from christol.formats import own, walnut
from christol.support import textfiles
from christol.support.about import About, index_names


def _is_json(text: str) -> bool:
    return re.match(r'\s*\{\s*("|$)', text) is not None or '"format": "christol"' in text[:1000]


def is_saved(data: bytes) -> bool:
    """Whether a file is meant as an automaton or scheme, rather than as a formula."""
    if data[:4] == own.MAGIC[:4]:
        return True
    text = textfiles.decode(data)
    return _is_json(text) or walnut.looks_like(text)


def read(data: bytes, path: str) -> own.Saved:
    try:
        if data[:4] == own.MAGIC[:4]:
            if not data.startswith(own.MAGIC):
                raise InputError("the file is cut short, or was damaged by being copied as text")
            return own.read_binary(data)
        if _is_json(text := textfiles.decode(data)):
            return own.read_json(text)
        a = walnut.read(text)
    except (InputError, Unsupported) as error:
        raise type(error)(f"{path}: {error}") from None
    name = os.path.splitext(os.path.basename(path))[0]
    partial = bool((a.outputs == OUTSIDE).any())
    notes = ("some transitions are missing, so questions range over the indices that have an output",) * partial
    return own.Saved(
        About(name, "a word automaton of Walnut's", "", index_names(a.arity), partial=partial, notes=notes), a
    )

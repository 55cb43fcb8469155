"""An argument that is text, or names a file or standard input."""

from __future__ import annotations

import os
import re
import sys
from contextlib import suppress

from christol.errors import InputError
from christol.reading import catalog
from christol.support import textfiles

_FILE_NAME = re.compile(r"[^\n=:()]*\.(json|bin|txt|csv|tsv|tex|b|m|gp|sage|py|xlsx?|ods|docx?|rtf|pdf)", re.IGNORECASE)


def file_content(argument: str) -> bytes | None:
    """None if the argument is itself the text. A name in the catalog is never a file."""
    if argument == "-":
        return sys.stdin.buffer.read() if sys.stdin else b""
    if os.path.exists(argument):
        with suppress(InputError):
            if catalog.find(argument):
                return None
    elif not _FILE_NAME.fullmatch(argument):
        return None
    return textfiles.read_bytes(argument)


def required_content(argument: str) -> bytes:
    return file_content(argument) or textfiles.read_bytes(argument)


def text_of(argument: str | None) -> str | None:
    data = None if argument is None else file_content(argument)
    return argument if data is None else textfiles.decode(data)

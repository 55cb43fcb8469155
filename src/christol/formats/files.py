"""Which format a file is to have, and writing it whole or not at all."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import Any

from christol.errors import NO_MEMORY, InputError, LimitExceeded, Unsupported, is_want_of_memory
from christol.support.textfiles import PathLike, replacing

EXTENSIONS = {
    **{
        "json": (".json",),
        "binary": (".bin",),
        "walnut": (".txt",),
        "dot": (".dot", ".gv"),
        "latex": (".tex",),
    },
    **{"svg": (".svg",), "png": (".png",), "pdf": (".pdf",), "bfile": (".txt", ".b"), "csv": (".csv",)},
    "jsonl": (".jsonl", ".json"),
}
PICTURES = ("svg", "png", "pdf")
OF_AUTOMATA = ("json", "binary", "walnut", "dot", "latex", *PICTURES)
OF_SCHEMES = ("json", "binary", "latex")
_NEEDS = {"pygraphviz": "'pygraphviz>=2' matplotlib", "matplotlib": "matplotlib", "distributed": "distributed"}
_ALIASES = {"tikz": "latex", "tex": "latex", "bin": "binary", "b-file": "bfile"}


def chosen_format(path: PathLike, given: str | None, allowed: Sequence[str], what: str) -> str:
    if given is not None:
        if (name := _ALIASES.get(given.lower(), given.lower())) in allowed:
            return name
        raise InputError(f"{what} cannot be written as {given!r}: the formats are {', '.join(allowed)}")
    extension = os.path.splitext(path)[1].lower()
    for name in allowed:
        if extension in EXTENSIONS[name]:
            return name
    listed = ", ".join(f"{EXTENSIONS[name][0]} ({name})" for name in allowed)
    raise InputError(f"cannot tell a format for {what} from the name {os.fspath(path)}: use {listed}")


def check_writable(path: str) -> None:
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.isdir(path or "."):
        raise InputError(f"cannot write {path or '.'}: it is a folder")
    if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe
        return
    if not os.path.isdir(folder):
        raise InputError(f"cannot write {path}: its folder does not exist")
    if not os.access(folder, os.W_OK):
        raise InputError(f"cannot write {path}: its folder is read-only")


def write_text(path: PathLike, pieces: Iterable[str]) -> None:
    with replacing(path) as file:
        file.writelines(piece.encode() for piece in pieces)


def write_bytes(path: PathLike, data: bytes) -> None:
    with replacing(path) as file:
        file.write(data)


def optional(module: str, purpose: str) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        if is_want_of_memory(error):
            raise LimitExceeded(NO_MEMORY) from None
        package = module.split(".")[0]
        raise Unsupported(f"{purpose} needs {package}. Install it with: pip install {_NEEDS[package]}") from None

"""Modules that are imported at their first use, so that a command starts quickly."""

from __future__ import annotations

import pkgutil
from collections.abc import Callable, Iterable
from importlib import import_module
from types import ModuleType


def at_first_use(package: str) -> Callable[[str], ModuleType]:
    """The `__getattr__` of a package. With it, `formats.charts` imports that module."""

    def load(name: str) -> ModuleType:
        try:
            return import_module(f"{package}.{name}")
        except ModuleNotFoundError as error:
            if error.name != f"{package}.{name}":
                raise
            raise AttributeError(f"module {package!r} has no attribute {name!r}") from None

    return load


def modules_in(path: Iterable[str]) -> list[str]:
    """The names of the modules in a package's `__path__`, leaving out its folders."""
    return [found.name for found in pkgutil.iter_modules(path) if not found.ispkg and found.name.isidentifier()]

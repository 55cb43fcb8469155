"""A font for Graphviz, whether or not the machine has any.

The wheel of pygraphviz has a Fontconfig of its own, but no font and no settings. The system's settings may be
missing, or too new for it. So it is given settings that name the usual folders and Matplotlib's fonts.
"""

from __future__ import annotations

import os
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from importlib.util import find_spec

from christol.errors import Unsupported

_LOCK = threading.Lock()  # the environment and standard error belong to the whole process
_USUAL = ("/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts", "/System/Library/Fonts")
_SETTINGS = """<?xml version="1.0"?>
<fontconfig>
  {folders}
  <cachedir prefix="xdg">fontconfig</cachedir>
  <cachedir>{scratch}</cachedir>
  <alias><family>sans-serif</family><prefer><family>DejaVu Sans</family></prefer></alias>
  <config><rescan><int>0</int></rescan></config>
</fontconfig>
"""


def _folders() -> list[str]:
    package = find_spec("matplotlib")
    own = [os.path.join(os.path.dirname(package.origin), "mpl-data/fonts/ttf")] if package and package.origin else []
    return [folder for folder in (*own, *map(os.path.expanduser, _USUAL)) if any(f for *_, f in os.walk(folder))]


@contextmanager
def _quietly() -> Iterator[None]:
    """Whatever its settings, it parses the system's templates, and warns of those that are newer than itself."""
    with tempfile.TemporaryFile() as held, open(os.dup(2), "wb") as stderr:
        os.dup2(held.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(stderr.fileno(), 2)
            held.seek(0)
            stderr.writelines(line for line in held if not line.startswith(b"Fontconfig warning"))


@contextmanager
def provided() -> Iterator[None]:
    """Fontconfig reads its settings once, at the first text that it is asked to measure."""
    before = os.environ.get("FONTCONFIG_FILE")
    if not (folders := _folders()):
        raise Unsupported("a diagram needs a font, and none was found. One comes with: pip install matplotlib")
    with _LOCK, _quietly(), tempfile.TemporaryDirectory() as scratch:
        with open(path := os.path.join(scratch, "fonts.conf"), "w", encoding="utf-8") as file:
            listed = "".join(f"<dir>{escape(folder)}</dir>" for folder in folders)
            file.write(_SETTINGS.format(folders=listed, scratch=escape(scratch)))
        os.environ["FONTCONFIG_FILE"] = path
        try:
            yield
        finally:
            del os.environ["FONTCONFIG_FILE"]
            os.environ.update({} if before is None else {"FONTCONFIG_FILE": before})

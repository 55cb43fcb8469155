"""How many more bytes the system would give this process."""

from __future__ import annotations

import os
import re
import resource
from collections.abc import Iterator
from contextlib import suppress
from functools import cache

UNLIMITED = 2**62
PROC = "/proc"

_GROUP_FILES = {  # the limits, what is used, and the prefix in memory.stat of what counts for the group and those in it
    "cgroup2": (("memory.max", "memory.high"), "memory.current", ""),
    "cgroup": (("memory.limit_in_bytes",), "memory.usage_in_bytes", "total_"),
}


def _text(*path: str) -> str:
    with suppress(OSError), open(os.path.join(*path), encoding="utf-8", errors="surrogateescape") as file:
        return file.read()
    return ""


def _entry(text: str, name: str = "") -> int | None:
    found = re.search(rf"^{name}:?\s*(\d+)( kB)?$", text, re.MULTILINE)
    return found and int(found[1]) << 10 * bool(found[2])


def on_machine() -> int:
    if (free := _entry(_text(PROC, "meminfo"), "MemAvailable")) is not None:  # far quicker than importing psutil
        return free
    import psutil  # noqa: PLC0415

    return int(psutil.virtual_memory().available)


def _groups(proc: str) -> Iterator[tuple[str, str]]:
    """The kind and the folder of each control group that holds this process, and of all that hold those."""
    places = {}
    for controllers, place in re.findall(r"(?m)^\d+:([^:\n]*):(.*)$", _text(proc, "self/cgroup")):
        if not controllers or "memory" in controllers.split(","):
            places["cgroup" if controllers else "cgroup2"] = place
    mounts = re.findall(r"(?m)^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) \S+ (\S+)$", _text(proc, "self/mountinfo"))
    for *paths, kind, options in mounts:
        if kind in places and (kind == "cgroup2" or "memory" in options.split(",")):
            root, top = (re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), path) for path in paths)
            steps = os.path.relpath(places[kind], root).split("/")
            steps = [] if steps[0] in (".", "..") else steps  # a container sees only its own group, at the top
            yield from ((kind, os.path.join(top, *steps[:depth])) for depth in range(len(steps) + 1))


@cache
def _limited_groups(proc: str) -> list[tuple[str, str, int]]:
    found = []
    for kind, folder in _groups(proc):
        limits = [limit for name in _GROUP_FILES[kind][0] if (limit := _entry(_text(folder, name))) is not None]
        limits += filter(None, [_entry(_text(folder, "memory.stat"), "hierarchical_memory_limit")])  # of unseen groups
        found += [(kind, folder, limit) for limit in sorted(limits)[:1] if limit < UNLIMITED]
    return found


def in_groups() -> int:
    """What a container or a job of SLURM's has left for all its processes. Cached files count as free."""
    least = UNLIMITED
    for kind, folder, limit in _limited_groups(PROC):
        (_, usage, prefix), stat = _GROUP_FILES[kind], _text(folder, "memory.stat")
        cached = sum(_entry(stat, prefix + name) or 0 for name in ("active_file", "inactive_file"))
        least = min(least, limit - max((_entry(_text(folder, usage)) or 0) - cached, 0))
    return max(least, 0)


def in_process() -> int:
    """What `ulimit -v` and `ulimit -d` leave. They bound each process apart."""
    least = UNLIMITED
    for kind, name in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
        if 0 <= (limit := resource.getrlimit(kind)[0]) < UNLIMITED:
            least = min(least, limit - (_entry(_text(PROC, "self/status"), name) or 0))
    return max(least, 0)

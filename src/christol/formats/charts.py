"""Pictures of residues, densities and grids, through Matplotlib.

Classes differ in lightness and in shape, and never in hue alone, so they survive grey print.
"""

from __future__ import annotations

import io
import textwrap
import warnings
from collections.abc import Collection, Mapping
from fractions import Fraction
from math import isqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from christol.errors import LimitExceeded, counted
from christol.formats.files import optional
from christol.support import room
from christol.support.about import printable

MAX_SIDE = 2048

_MAX_LEAVES = 32  # what fits across a page
MAX_CELLS = 2**14
_MAX_BARS = 256
_SPACE = 2**27  # with less, OpenBLAS would end the process at the first matrix that Matplotlib inverts

_BLUE, _ORANGE, _GREY = "#0b4f8a", "#f0a935", "#8a8a8a"
_STYLES = {  # marker, face, ink
    "attained infinitely often": ("o", "white", "black"),
    "attained finitely often": ("D", _ORANGE, "black"),
    "forbidden": ("s", _BLUE, "white"),
}
_SHADES = (("white", "black"), (_ORANGE, "black"), (_GREY, "black"), (_BLUE, "white"))  # face, ink


def _axes(width: float, height: float, title: str) -> Any:
    if room.in_process() < _SPACE:
        raise LimitExceeded("ulimit leaves too little memory for a picture")
    figure = optional("matplotlib.figure", "a picture").Figure((width, height), layout="constrained")
    axes = figure.add_subplot()
    axes.set_title(textwrap.fill(printable(title), int(width * 11)), parse_math=False, fontsize=11)
    return axes


def _rendered(axes: Any, kind: str) -> bytes:
    data = io.BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    settings = {"svg.hashsalt": "christol", "svg.fonttype": "none", "text.usetex": False}
    with warnings.catch_warnings(), optional("matplotlib", "a picture").rc_context(settings):
        warnings.filterwarnings("ignore", "Glyph")  # a name may have letters that the font lacks
        axes.figure.savefig(data, format=kind, dpi=160, metadata=undated)
    return data.getvalue()


def fits_a_tree(p: int, alpha: int, attained: NDArray[Any]) -> bool:
    return p <= 13 and p**alpha < 1000 and _leaves(p, alpha, attained.tolist()) <= _MAX_LEAVES


def _leaves(p: int, alpha: int, attained: Collection[int]) -> int:
    return 1 + (p - 1) * sum(len({r % p**e for r in attained}) for e in range(alpha))


def residue_tree(kind: str, title: str, p: int, alpha: int, attained: Collection[int], rare: Collection[int]) -> bytes:
    """The children of r mod p^e are its lifts. A forbidden residue has none drawn, since all are forbidden."""
    seen = [{r % p**e for r in attained} for e in range(alpha + 1)]
    often = [{r % p**e for r in set(attained).difference(rare)} for e in range(alpha + 1)]
    leaves = _leaves(p, alpha, attained)
    axes = _axes(max(6, 1 + leaves * (0.3 if p**alpha <= 100 else 0.33)), 1.5 + 0.62 * alpha, title)
    points: dict[str, list[tuple[float, int, int]]] = {name: [] for name in _STYLES}
    places = iter(range(leaves))

    def place(r: int, e: int) -> float:
        children = [place(r + d * p**e, e + 1) for d in range(p)] if e < alpha and r in seen[e] else []
        x = (children[0] + children[-1]) / 2 if children else next(places)
        for child in children:
            axes.plot([x, child], [e, e + 1], color=_GREY, linewidth=0.8, zorder=1)
        if e:
            points[list(_STYLES)[(r not in seen[e]) + (r not in often[e])]].append((x, e, r))
        return x

    place(0, 0)
    for name, (marker, face, ink) in _STYLES.items():
        if points[name]:
            xs, ys, _ = zip(*points[name])
            size = (250 if p**alpha <= 100 else 380) * (0.75 if marker == "D" else 1)
            axes.scatter(xs, ys, size, face, marker=marker, edgecolors="black", linewidths=0.7, label=name, zorder=2)
        for x, e, r in points[name]:
            axes.text(x, e, str(r), ha="center", va="center_baseline", fontsize=8, color=ink)
    axes.set_yticks(range(1, alpha + 1), [f"mod {p**e}" for e in range(1, alpha + 1)])
    axes.set(xticks=[], xlim=(-0.8, leaves - 0.2), ylim=(alpha + 0.4, -0.1), frame_on=False)
    axes.tick_params(length=0)
    axes.figure.legend(loc="outside lower center", ncols=3, frameon=False, markerscale=0.6, fontsize=9)
    return _rendered(axes, kind)


class Residues(NamedTuple):
    """Each array is part of what is not forbidden. `rare` is None if it is not known."""

    modulus: int
    attained: NDArray[Any]
    rare: NDArray[Any] | None
    undecided: NDArray[Any]


def _cells(found: Residues) -> tuple[int, int, NDArray[Any], dict[str, tuple[str, str]]]:
    """The modulus that is shown, the residues in a cell of it, each cell's class, and each class's face and ink.

    With too many residues, a cell is a class mod a divisor, or if there is no fit one, a run of residues.
    """
    m, seen, rare = found.modulus, found.attained, found.rare
    if m <= MAX_CELLS:
        classes = np.full(m, 3)
        classes[seen], classes[[] if rare is None else rare], classes[found.undecided] = 0, 1, 2
        often, finitely, forbidden = _STYLES
        names = ("attained" if rare is None else often, finitely, "undecided", forbidden)
        return m, 1, classes, dict(zip(names, _SHADES))
    divisor = next(d for d in range(MAX_CELLS, 0, -1) if m % d == 0)
    shown, run = (divisor, 1) if divisor**2 > MAX_CELLS else (m, -(-m // MAX_CELLS))
    count = -(-shown // run)
    attained, doubtful = (np.bincount(r % shown // run, minlength=count) for r in (seen, found.undecided))
    sizes = m // shown * np.minimum(run, shown - run * np.arange(count))
    classes = np.select([attained == sizes, attained + doubtful == sizes, attained + doubtful > 0], [0, 2, 1], 3)
    names = ("all attained", "some forbidden", "some undecided, none forbidden", "all forbidden")
    return shown, run, classes, dict(zip(names, _SHADES))


def _columns(count: int, is_modulus: bool) -> int:
    """A divisor, if one is near the square root, since a column is then a class mod it."""
    side = isqrt(count - 1) + 1
    divisors = [d for d in range(side, 3 * side + 1) if count % d == 0 and is_modulus and d < count]
    return divisors[0] if divisors else count if count <= 20 else -(-side // 10) * 10


def residue_map(kind: str, title: str, found: Residues) -> bytes:
    """The residues in rows, as on a calendar."""
    shown, run, classes, styles = _cells(found)
    across = _columns(len(classes), run == 1)
    down = -(-len(classes) // across)
    step = min(0.45, 7 / across)  # inches
    axes = _axes(max(6.5, 1.2 + step * across), 1.9 + step * down, title)
    table = np.ma.masked_less(np.pad(classes, (0, across * down - len(classes)), constant_values=-1), 0)
    faces = optional("matplotlib.colors", "a picture").ListedColormap([face for face, _ in _SHADES])
    axes.imshow(table.reshape(down, across), faces, vmin=-0.5, vmax=3.5, interpolation="none")
    if len(classes) % across:  # the rest of the last row holds no residue
        rest = [len(classes) % across - 0.5, across - 0.5]
        axes.fill_between(rest, down - 1.5, down - 0.5, facecolor="none", edgecolor=_GREY, hatch="////", linewidth=0)
    if step >= 0.1:
        axes.hlines(np.arange(down + 1) - 0.5, -0.5, across - 0.5, _GREY, linewidth=0.3)
        axes.vlines(np.arange(across + 1) - 0.5, -0.5, down - 0.5, _GREY, linewidth=0.3)
    if step >= 0.21 and shown == found.modulus:
        for r, c in enumerate(classes.tolist()):
            place, size = divmod(r, across)[::-1], min(9, 26 * step)
            axes.text(*place, str(r), ha="center", va="center_baseline", fontsize=size, color=_SHADES[c][1])
    for axis, count, unit in ((axes.xaxis, across, run), (axes.yaxis, down, run * across)):
        ticks = range(0, count, -(-count // (16 if count * unit < 1000 or axis is axes.yaxis else 8)))
        axis.set_ticks(ticks, [str(t * unit) for t in ticks], fontsize=8)
    held = f"the {found.modulus // shown:,} residues that are r mod {shown}" if run == 1 else f"{run:,} residues from r"
    axes.set_xlabel("r = row + column" + f". A cell has {held}" * (len(classes) < found.modulus), fontsize=9)
    for c, (name, (face, _)) in enumerate(styles.items()):
        if count := int((classes == c).sum()):
            label = f"{name} ({counted(count, 'cell' if len(classes) < found.modulus else 'residue')})"
            axes.scatter([], [], 90, face, marker="s", edgecolors="black", linewidths=0.7, label=label)
    axes.figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize=9)
    return _rendered(axes, kind)


def density_bars(kind: str, title: str, label: str, shares: Mapping[int, Fraction], values: range) -> bytes:
    count = values.stop - values.start
    axes = _axes(min(10, max(5, 2 + 0.35 * count)), 3.4, title)
    if count > _MAX_BARS:
        axes.vlines(list(shares), 0, list(map(float, shares.values())), color=_BLUE)
        axes.update_datalim([(float(values[0]), 0), (float(values[-1]), 0)])
    else:
        bars = axes.bar(values, [float(shares.get(r, 0)) for r in values], color=_BLUE)
    if count <= 32:
        axes.set_xticks(values)
        texts = [str(shares.get(r, 0)) for r in values]
        axes.bar_label(bars, [text if len(text) <= 7 else "" for text in texts], fontsize=8, padding=2)
    axes.set(xlabel=label, ylabel="natural density")
    axes.margins(x=0.01, y=0.12)
    axes.spines[["top", "right"]].set_visible(False)
    return _rendered(axes, kind)


def grid(kind: str, title: str, names: tuple[str, ...], first: int, cells: NDArray[Any], values: range) -> bytes:
    """`cells` is masked where there is no term."""
    axes = _axes(6.4, 5.8, title)
    colours = optional("matplotlib", "a picture").colormaps["cividis_r"].resampled(min(len(values), 256))
    ends = (first - 0.5, first + len(cells) - 0.5)
    image = axes.imshow(
        cells,
        colours,
        vmin=values[0] - 0.5,
        vmax=values[-1] + 0.5,
        extent=(*ends, *ends[::-1]),
        interpolation="none",
    )
    axes.set(ylabel=names[0], xlabel=names[1])
    axes.locator_params(integer=True)
    axes.figure.colorbar(image, ticks=np.array(values) if len(values) <= 16 else None, shrink=0.7)
    return _rendered(axes, kind)

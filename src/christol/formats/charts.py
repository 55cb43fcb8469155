"""Pictures of residues, densities and grids, through Matplotlib.

Classes differ in lightness and in shape, and never in hue alone, so they survive grey print.
"""

from __future__ import annotations

import io
import textwrap
import warnings
from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from christol.errors import LimitExceeded
from christol.formats.files import optional
from christol.support.about import printable

MAX_LEAVES = 256
MAX_BARS = 2048
MAX_SIDE = 2048

_BLUE, _ORANGE, _GREY = "#0b4f8a", "#f0a935", "#8a8a8a"
_STYLES = {  # marker, face, ink
    "attained infinitely often": ("o", "white", "black"),
    "attained finitely often": ("D", _ORANGE, "black"),
    "forbidden": ("s", _BLUE, "white"),
}


def _axes(width: float, height: float, title: str) -> Any:
    figure = optional("matplotlib.figure", "plot", "a picture").Figure((width, height), layout="constrained")
    axes = figure.add_subplot()
    axes.set_title(textwrap.fill(printable(title), int(width * 11)), parse_math=False, fontsize=11)
    return axes


def _rendered(axes: Any, kind: str) -> bytes:
    data = io.BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    settings = {"svg.hashsalt": "christol", "svg.fonttype": "none", "text.usetex": False}
    with warnings.catch_warnings(), optional("matplotlib", "plot", "a picture").rc_context(settings):
        warnings.filterwarnings("ignore", "Glyph")  # a name may have letters that the font lacks
        axes.figure.savefig(data, format=kind, dpi=160, metadata=undated)
    return data.getvalue()


def residue_tree(kind: str, title: str, p: int, alpha: int, attained: Collection[int], rare: Collection[int]) -> bytes:
    """The children of r mod p^e are its lifts. A forbidden residue has none drawn, since all are forbidden."""
    seen = [{r % p**e for r in attained} for e in range(alpha + 1)]
    often = [{r % p**e for r in set(attained).difference(rare)} for e in range(alpha + 1)]
    leaves = 1 + (p - 1) * sum(map(len, seen[:alpha]))
    if leaves > MAX_LEAVES:
        raise LimitExceeded(
            f"a tree with {leaves:,} leaves cannot be read: the limit is {MAX_LEAVES}. Use a lower power"
        )
    axes = _axes(max(6, 1 + leaves * (0.3 if p**alpha <= 100 else 0.38)), 1.5 + 0.62 * alpha, title)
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


def density_bars(kind: str, title: str, label: str, shares: Mapping[int, Fraction], values: range) -> bytes:
    if len(values) > MAX_BARS:
        raise LimitExceeded(f"a chart with {len(values):,} bars cannot be read: the limit is {MAX_BARS:,}")
    axes = _axes(min(12, max(5, 2 + 0.35 * len(values))), 3.4, title)
    bars = axes.bar(values, [float(shares.get(r, 0)) for r in values], color=_BLUE)
    if len(values) <= 32:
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
    colours = optional("matplotlib", "plot", "a picture").colormaps["cividis_r"].resampled(min(len(values), 256))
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

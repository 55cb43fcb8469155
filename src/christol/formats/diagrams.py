"""The state diagram: as DOT, as a picture through Graphviz, and as TikZ."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence
from html import escape
from itertools import groupby
from typing import Any

import numpy as np

from christol.automata import graphs
from christol.automata.dfao import OUTSIDE, Dfao
from christol.errors import LimitExceeded
from christol.formats import fonts
from christol.formats.files import optional
from christol.formats.markup import latex_comment, latex_math
from christol.support.about import printable
from christol.support.integers import letter_digits

MAX_STATES = 64
MAX_EDGES = 260
_MAX_DOT_TRANSITIONS = 10**6
_MAX_POLYNOMIAL = 160  # characters


def merged(digits: Sequence[int]) -> str:
    """
    >>> merged([0, 2, 3, 4, 6, 7])
    '0,2–4,6,7'
    """
    runs = [[d for _, d in run] for _, run in groupby(enumerate(digits), lambda pair: pair[1] - pair[0])]
    return ",".join(f"{run[0]}–{run[-1]}" if len(run) > 2 else ",".join(map(str, run)) for run in runs)


def _label(text: str, width: int) -> str:
    """An HTML-like label of Graphviz, in which no character of the text has a meaning."""
    lines = textwrap.wrap(printable(text), width, break_on_hyphens=False) or [" "]
    return "<br/>".join(escape(line).replace("\\", "\\\\") for line in lines)


def _typeset(polynomial: str) -> str:
    """
    >>> _typeset("2*x^2*y^10 + x1*x2")
    '2x²y¹⁰ + x₁x₂'
    """
    for pattern, digits in ((r"\^(\d+)", "⁰¹²³⁴⁵⁶⁷⁸⁹"), (r"(?<=[A-Za-z])(\d+)", "₀₁₂₃₄₅₆₇₈₉")):
        parts = re.split(pattern, polynomial)
        parts[1::2] = [part.translate(str.maketrans("0123456789", digits)) for part in parts[1::2]]
        polynomial = "".join(parts)
    return polynomial.replace("*", "·" if re.search("[A-Za-z]{2}", polynomial) else "")


class Diagram:
    """States that never lead to an output are left out."""

    def __init__(self, a: Dfao, caption: str, polynomials: Sequence[str] | None) -> None:
        if a.transitions.size > _MAX_DOT_TRANSITIONS:
            raise self._too_large(f"{len(a):,} states")
        self.a, self.caption, self.polynomials = a, caption, polynomials
        shown = graphs.coreach(a.transitions, a.outputs != OUTSIDE) | (np.arange(len(a)) == 0)
        self.outputs = {s: "" if v == OUTSIDE else str(v) for s, v in enumerate(a.outputs.tolist()) if shown[s]}
        letters: dict[tuple[int, int], list[int]] = {}
        for state in self.outputs:
            for letter, target in enumerate(a.transitions[state].tolist()):
                if target in self.outputs:
                    letters.setdefault((state, target), []).append(letter)
        self.edges = {ends: self._letters(listed) for ends, listed in letters.items()}

    @staticmethod
    def _too_large(size: str) -> LimitExceeded:
        return LimitExceeded(
            f"a diagram with {size} cannot be read: the limit is {MAX_STATES} states and {MAX_EDGES} edges. "
            "Draw a restriction to some digits (--digits), the valuation automaton, or a lower power"
        )

    def _letters(self, letters: list[int]) -> str:
        if self.a.arity == 1:
            return merged(letters)
        return " ".join(f"({','.join(map(str, letter_digits(d, self.a.base, self.a.arity)))})" for d in letters)

    def _polynomial(self, state: int) -> str:
        text = self.polynomials[state] if self.polynomials else ""
        return text if len(text) <= _MAX_POLYNOMIAL else text[:_MAX_POLYNOMIAL].rpartition(" +")[0] + " + ..."

    def dot(self) -> str:
        font = 'fontname="Helvetica,Arial,sans-serif"'
        lines = [
            "digraph automaton {",
            f"  graph [rankdir=LR, nodesep=0.25, ranksep=0.4, pad=0.15, {font}, fontsize=12];",
            f'  node [shape=circle, style=filled, fillcolor="#e8f0fa", width=0.42, margin=0.02, {font}];',
            f'  edge [arrowsize=0.7, color="#444444", {font}, fontsize=11];',
            *([f"  label=<{_label(self.caption, 90)}>;"] if self.caption else []),
            '  start [shape=point, style=invis, width=0, label=""];',
            "  start -> 0;",
        ]
        for state, output in self.outputs.items():
            if self.polynomials:
                below = _label(_typeset(self._polynomial(state)), 28)
                label = f'<<b>{output or " "}</b><br/><font point-size="10">{below}</font>>'
                lines.append(f'  {state} [label={label}, shape=box, style="rounded,filled", margin=0.08];')
            else:
                lines.append(f'  {state} [label="{output}"];')
        lines += [f"  {s} -> {t} [label=<{_label(text, 18)}>];" for (s, t), text in self.edges.items()]
        return "\n".join([*lines, "}", ""])

    def _graph(self) -> Any:
        if len(self.outputs) > MAX_STATES or len(self.edges) > MAX_EDGES:
            raise self._too_large(f"{len(self.outputs):,} states and {len(self.edges):,} edges")
        return optional("pygraphviz", "a diagram").AGraph(string=self.dot())

    def rendered(self, kind: str) -> bytes:
        if kind in ("dot", "latex"):
            return (self.dot() if kind == "dot" else self.tikz()).encode()
        graph = self._graph()
        if kind == "png":
            graph.graph_attr["dpi"] = "144"
        with fonts.provided():
            return bytes(graph.draw(format=kind, prog="dot"))

    def tikz(self) -> str:
        """Graphviz places the states and the edges. The picture needs only the package tikz."""
        graph = self._graph()
        with fonts.provided():
            graph.layout(prog="dot")
        lines = [
            f"% {latex_comment(self.caption.replace('≥', '>='))}",
            r"\begin{tikzpicture}[x=0.8pt, y=0.8pt, >=stealth, font=\small]",
        ]
        for state, output in self.outputs.items():
            node = graph.get_node(state)
            width, height = (f"{float(node.attr[side]) * 57.6:.0f}pt" for side in ("width", "height"))
            shape, text = f"circle, minimum size={width}", f"${output}$" * bool(output)
            if self.polynomials:
                shape = f"rounded corners, align=center, text width={width}, minimum height={height}"
                safe = re.sub(r"[^A-Za-z0-9+\-^(),. ]", " ", self._polynomial(state))
                text += rf"\\[-2pt] \scriptsize ${latex_math(safe)}$"
            lines.append(rf"  \node[draw, {shape}, inner sep=0pt] at ({node.attr['pos']}) {{{text}}};")
        for edge in graph.edges():
            tip, first, *rest = edge.attr["pos"].removeprefix("e,").split()
            curves = "".join(
                " .. controls ({}) and ({}) .. ({})".format(*rest[i : i + 3]) for i in range(0, len(rest), 3)
            )
            lines.append(rf"  \draw[->] ({first}){curves} -- ({tip});")
            if edge[0] != "start":
                text = r"\\".join(textwrap.wrap(self.edges[int(edge[0]), int(edge[1])], 18)).replace("–", "--")
                lines.append(rf"  \node[font=\scriptsize, align=center] at ({edge.attr['lp']}) {{{text}}};")
        return "\n".join([*lines, r"\end{tikzpicture}", ""])

"""Text and mathematics as LaTeX and HTML. A user's text stays text in both."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from html import escape

from christol.formats import glyphs
from christol.support.about import About, printable

_SIGNS = {
    **{"≡": r"\equiv ", "≢": r"\not\equiv ", "≥": r"\geq ", "≤": r"\leq ", "≠": r"\neq ", "ν": r"\nu "},
    **{"*": r"\cdot ", "...": r"\ldots ", "∏": r"\prod ", "φ": r"\varphi "},
    **{"∈": r"\in ", "⟦": r"\{", "⟧": r"\}", "∑": r"\sum", "‸": "^", "‹": r"\mathtt{", "›": "}"},
}


def latex_text(text: str) -> str:
    """ASCII that prints as the text."""
    return "".join(map(glyphs.latex, unicodedata.normalize("NFC", printable(text))))


def latex_comment(text: str) -> str:
    """One line of ASCII to stand after a %. TeX would read ^^M as the end of the line."""
    return re.sub(r"\^(?=\^)", "^ ", "".join(c if c.isascii() else latex_text(c) for c in printable(text)))


def latex_notes(about: About) -> list[str]:
    """The choices that were made in reading the formula, for the author and not for print."""
    return [f"% Note: {latex_comment(note)}" for note in about.notes]


def _with_braces(math: str) -> str:
    """Each exponent, which is a word, a call or a bracket, put in braces."""
    at = len(math)
    while (at := math.rfind("^", 0, at)) >= 0:
        end = at + 1 + len(re.split(r"\W", math[at + 1 :], maxsplit=1)[0])
        depth, bare = 0, end == at + 1
        while end < len(math) and (depth or math[end] == "("):
            depth += {"(": 1, ")": -1}.get(math[end], 0)
            end += 1
        math = f"{math[: at + 1]}{{{math[at + 1 + bare : end - bare]}}}{math[end:]}"
    return math


def latex_math(math: str) -> str:
    r"""Plain notation that christol itself wrote.

    >>> print(latex_math("a(n) ≡ 5^(count(1) - 2) (mod 9)"))
    a(n) \equiv  5^{\mathrm{count}(1) - 2} \pmod{9}
    """
    math = re.sub(r"Sum_\{([^{}]*?)\.\.([^{}]*)\}", r"∑_{\1}‸{\2}", re.sub(r"∈ \{(.*?)\}", r"∈ ⟦\1⟧", math))
    math = re.sub(r'"(\w+)"', r"‹\1›", math)
    math = re.sub(r"\(mod ([^()]+)\)|\b[A-Za-z]{2,}\b", _latex_word, _with_braces(math))
    math = re.sub(r"_(\d+)", r"_{\1}", math).replace(", ", r",\allowbreak ")
    for sign, command in _SIGNS.items():
        math = math.replace(sign, command)
    return math


def _latex_word(found: re.Match[str]) -> str:
    return rf"\pmod{{{found[1]}}}" if found[1] else r"\bmod" if found[0] == "mod" else rf"\mathrm{{{found[0]}}}"


def latex_introduction(about: About) -> str:
    """A sentence that says what the sequence is."""
    term, names = latex_math(about.term), latex_math(", ".join(about.indices))
    if about.noun:
        return f"Let ${term}$ be the {latex_text(about.noun)} at ${names}$."
    if pair := re.fullmatch(r"\[(.*)\], and b by \[(.*)\]", about.definition):
        return f"Let ${term}$ be given by ``{latex_text(pair[1])}'', and $b{term[1:]}$ by ``{latex_text(pair[2])}''."
    formula = rf"\texttt{{{latex_text(about.definition)}}}".replace(" ", r"\ \allowbreak ").replace(
        "*", r"*\allowbreak "
    )
    is_series = re.match(r"G\.f\.|\w+\([\w, ]+\) (=|satisfies)", about.definition)
    if is_series and not about.definition.startswith(about.term):
        return f"Let ${term}$ be the coefficients of the power series for which {formula}."
    return f"Let ${term}$ be defined by {formula}." * bool(about.definition)


def html_card(title: str, rows: Iterable[tuple[str, str]], picture: str = "") -> str:
    """A title over a table of facts. Only `picture` is markup."""
    left = 'style="text-align:left"'
    cells = "".join(
        f"<tr><th {left}>{escape(name)}</th><td {left}>{escape(printable(text))}</td></tr>" for name, text in rows
    )
    heading = f"<b>{escape(printable(title))}</b>"
    return f'<div class="tex2jax_ignore mathjax_ignore">{heading}<table>{cells}</table>{picture}</div>'


def html_listing(lines: Iterable[str]) -> str:
    return "<pre>" + escape("\n".join(lines)) + "</pre>"


def html_theorem(name: str, text: str, undecided: str) -> str:
    """Each line after the first is an item."""
    lead, *items = map(escape, text.split("\n  "))
    listed = f"<ul>{''.join(f'<li>{item}</li>' for item in items)}</ul>" if items else ""
    title = f" ({escape(printable(name))})" if name else ""
    label, rest = ("Proved so far", f"<p><b>Undecided</b>. {escape(undecided)}</p>") if undecided else ("Theorem", "")
    return f'<div class="tex2jax_ignore mathjax_ignore"><b>{label}</b>{title}. {lead}{listed}{rest}</div>'

"""One plain spelling for text copied from a PDF, from LaTeX, from a program or from the OEIS."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from christol.errors import InputError, LimitExceeded, shorten
from christol.reading.text import lines
from christol.reading.text.dialects import dialect_of
from christol.reading.text.tree import Span
from christol.support import sheets

MAX_LENGTH = 50_000
DASH_OR_MINUS = "this could be a dash or a minus sign: remove it, or write - right before what it negates"

GREEK = frozenset(
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda lamda mu nu xi rho sigma tau upsilon "
    "phi chi psi omega".split()
)

_SIGNS = {
    **dict.fromkeys("−–—‐‑‒", "-"),
    **dict.fromkeys("·×∙⋅∗•", "*"),
    **dict.fromkeys("÷⁄∕", "/"),
    **dict.fromkeys("\u200b\u200c\u200d\u2060\u2061\ufeff\xad", ""),
    **dict.fromkeys("≤⩽≦", "<="),
    **dict.fromkeys("≥⩾≧", ">="),
    **dict.fromkeys("…⋯", "..."),
    **dict.fromkeys("∑Σ", " Sum"),
    "\u2062": "*",
    "ˆ": "^",
    "√": " \\sqrt ",
    "∛": " \\sqrt[3] ",
    "∜": " \\sqrt[4] ",
    "∞": " oo ",
    "→": "->",
}

_UNCLEAR_CHARACTERS = (
    (r"(?:\bof|\bin|:) *(—)", DASH_OR_MINUS),
    (r"[\])][-−–]?([¼-¾⅐-⅞])", "this looks like a power that lost its layout: write ^(1/2), or *"),
    (r" ([²³⁴-⁹])√", "this looks like the degree of a root: write (...)^(1/3)"),
    (r"[\w)] *[\r\n]{1,4} *(√)", "this looks like a fraction that lost its layout: write it on one line"),
)

_LATEX = (
    (r"\\q?quad\b", "\t"),
    (
        r"\$|\\[\[\]]|\\\\|\\[,;:!>]|(?<=[,.=])~|(?<=[a-z]{2})~|~(?==|\\text|[a-z]{2})|&|\\nonumber\b|\\(?:tag|label)\{[^{}]*\}|\\(?:begin|end)\{(?:equation|align|displaymath)\*?\}",
        " ",
    ),
    (r"\\(?:left|right|[bB]igg?[lr]?|displaystyle|textstyle|limits|nolimits)(?![a-zA-Z])", ""),
    (r"\\(?:text|textrm|mathrm|operatorname|mbox)\s*\{([^{}]*)\}", r" \1"),
    (r"\\(?:cdot|times|ast)(?![a-zA-Z])", "*"),
    (r"\\[lc]?dots[bc]?(?![a-zA-Z])", "..."),
    (r"\\le(?:q|qslant)?(?![a-zA-Z])", "<="),
    (r"\\ge(?:q|qslant)?(?![a-zA-Z])", ">="),
    (r"\\infty(?![a-zA-Z])", "oo"),
    (r"\\lfloor", "⌊"),
    (r"\\lceil", "⌈"),
    (r"\\rfloor", "⌋"),
    (r"\\rceil", "⌉"),
    (r"\\[dt](frac|binom)", r"\\\1"),
    (rf"\\(sum|prod|exp|log|ln|sin|cos|tan|pi|{'|'.join(sorted(GREEK))})(?![a-zA-Z])", r" \1"),
    (r"\\ ", " "),
)
_MULTISET = r"\(\s*(?:\\!\s*)+(?:\{?\s*\\[dt]?binom|\{[^{}]*\\choose)"
_TWO_MINUSES = (r"-(?: *[\r\n]\s*-| +-\s)", r"-\s+-")  # in typed text, which may have 1 - -2*x, and in typeset text

_DATE = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*\.? +(?:\d{1,2},? +)?\d{4}"
_WORDS_OF_NAME = r"[^\W\d_]+\.?(?:(?: +|['’-])[^\W\d_]+\.?){1,5}"
_PERSON = rf"(?:_[^\W\d_][^_=+*/^()]*[\w.]_|(?=[A-Z]){_WORDS_OF_NAME})"
_SIGNATURE = rf"{_PERSON}(?: *(?:,|and|&) *{_PERSON}){{0,3}}(?: *\([^()]*\(AT\)[^()]*\))?"
_TAILS = (
    rf"\s-+\s*{_SIGNATURE}, *{_DATE}\.?$",
    r"(?:(?<=\.)\s-+\s*_|\s-+\s*_(?=[^_]* ))[^\W\d_][^_=+*/^()\d]+_\.?$",
    rf"\s-+\s*{_PERSON} in (?:his|her|their) \d{{4}} (?:dissertation|thesis)\.?$",
    rf"[\[(] *(?:From |[Cc]orrected by )?{_SIGNATURE}, *{_DATE} *[\])]\.?$",
    r"(?<=[.;]) (?:Cf\.|See(?: also)?) A\d{6}(?:(?:,| and) A\d{6})*\.?$",
    r"\(End\)\.?$",
)
_WORDS = r"(?![^\n]*\b(?:for|if|when|where|with|n)\b)[^\n=<>+*/^{}]*(?:\n|$)"  # and no part of a formula
_PROSE = rf"(?= *_[A-Z]|(?=[^\n]*[A-Za-z]{{3}}){_WORDS})[^\n]*"
_HASH = r"(?<![\w)])#[^\n]*"  # n# is a primorial
_COMMENTS = {
    "Mathematica": r"\(\*.*?\*\)",
    "PARI": r"/\*.*?\*/|\\\\[^\n]*",
    **dict.fromkeys(("Maple", "Sage", "SymPy"), _HASH),
    "LaTeX": rf"(?<!\S)#{_PROSE}",
    "OEIS": rf"/\*.*?\*/|(?<![\w)])#{_PROSE}|\\\\{_PROSE}",  # before a formula, two backslashes break a line of LaTeX
}
_LIST = (
    r"(?:%[STU] )?(?:A\d{6}:? |[A-Za-z]\w*(?:\(n\))? ?[=:] ?)?"
    r"[\[{(]? ?,?-?[\d/]+(?:(?:(?:[,;]\s?|\s|\s,\s)-?[\d/]+){2,}|, -?\d+)[ ,;.]*[\]})]?[.;]?"
)
LABEL = r"\((?:\d{1,2}(?:\.\d{1,2})?[a-z]?|[a-h]|[iv]{1,4})\)"
_HEADS = (
    r"%[FNpto] A\d{6} |\((?:PARI|Sage(?:Math)?|Python|Maple|Mathematica)\)\s*"
    r"|\d{1,2}\. (?=[A-Za-z][(.])"
    rf"|From {_SIGNATURE}, *{_DATE}:\s*(?:\(Start\))?\s*"
    rf"|{LABEL}(?:\s+|(?=[A-Za-z]\(\w\)))(?=[\w(][^,;]*=|[A-Za-z]\([\w, ]+\) ?=|[A-Za-z]\.|[A-Z][a-z]+ of)"
)


class Plain(NamedTuple):
    text: str
    dialect: str
    notes: tuple[str, ...]  # on comments, but for signatures, and on lines that were joined


def _passed_over(comment: str) -> str:
    return f"the comment '{shorten(' '.join(comment.split()), 50)}' was passed over"


def _says_something(comment: str) -> bool:
    signature = rf"(?:{_SIGNATURE}, *)?{_DATE}|(?:after )?_[A-Z][^_]+_|in (?:his|her|their) \d{{4}} dissertation"
    return len(comment) > 200 or bool(re.search(r"\w", re.sub(signature, "", comment)))


def _letter(c: str) -> str:
    words = unicodedata.name(c, "").lower().split()
    if words[:3] == ["greek", "small", "letter"]:
        return f" {words[-1]}"
    return c


def _plain_characters(text: str) -> str:
    for pattern, message in _UNCLEAR_CHARACTERS:
        if found := re.search(pattern, text):
            raise Span(text, *found.span(1)).error(message)
    text = re.sub("[⁰¹²³⁴-⁹⁺⁻⁽⁾ⁿⁱᵏʲ]+", lambda m: f"^({m[0]})", text)
    text = re.sub("[ₙₖᵢⱼ][ₙₖᵢⱼ₀-₉₊₋₌]*|(?<=[A-Za-z])[₀-₉]+(?![ₙₖᵢⱼ₀-₉₊₋₌F])", lambda m: f"_{{{m[0]}}}", text)
    text = re.sub(r"(?:(?<![\w.])([0-9]+) ?)?([¼-¾⅐-⅞])", lambda m: f"({m[1]}+{m[2]})" if m[1] else f"({m[2]})", text)
    return "".join(_SIGNS.get(c) or ("" if c in _SIGNS else _letter(c)) for c in unicodedata.normalize("NFKC", text))


def _plain_roundings(text: str) -> str:
    opened = []
    for found in re.finditer("[⌊⌋⌈⌉]", text):
        if found[0] in "⌊⌈":
            opened.append(found)
        elif not opened or opened.pop()[0] + found[0] not in ("⌊⌋", "⌈⌉"):
            raise Span(text, *found.span()).error("this closes no bracket of its kind: write floor() or ceiling()")
    if opened:
        raise Span(text, *opened[-1].span()).error("this bracket is not closed")
    return text.translate({ord("⌊"): " floor(", ord("⌈"): " ceiling(", ord("⌋"): ")", ord("⌉"): ")"})


def _plain_latex(text: str) -> str:
    if found := re.search(_MULTISET, text):
        raise Span(text, *found.span()).error("this looks like a multiset coefficient: write C(n + k - 1, k)")
    for pattern, replacement in _LATEX:
        text = re.sub(pattern, replacement, text)
    return text


def plain_signs(text: str) -> str:
    """The signs of Unicode and LaTeX in ASCII, for a text that has no commentary."""
    text = text if text.isascii() else _plain_characters(text)
    text = _plain_latex(text) if "\\" in text or "$" in text else text
    return _plain_roundings(text).replace("**", "^")


def _without_tail(text: str, start: int) -> str:
    """In `C^3 - C. Kimberling, Jan 02 2003`, the initial may be the last term of the formula."""
    formula, initial = text[:start].rstrip(), re.match(r"\s-\s*([A-Z])\b", text[start:])
    if initial and not formula.endswith((".", ";")) and re.search(rf"(?<![A-Z]){initial[1]}(?![\w(.])", formula):
        raise Span(text, start, len(text)).error("this could be a signature or a last term: put a full stop before it")
    return formula


def plain(text: str) -> Plain:
    """The text in ASCII notation without commentary.

    A line break stays only between two operands, where it may end a formula.

    >>> plain("G.f.: 1/(1 − 2·x²). - _A. N. Author_, Jan 01 2020")
    Plain(text='G.f.: 1/(1 - 2*x^(2)).', dialect='OEIS', notes=())
    """
    if len(text) > MAX_LENGTH:
        raise LimitExceeded(f"a formula may have at most {MAX_LENGTH:,} characters")
    sheets.check_no_error(text)
    text, remarks = lines.without_tex_comments(text) if "%" in text or "#" in text else (text, [])
    text = lines.joined(text) if "\\" in text else text
    text = text.replace("   (", "\t(").replace("   [", "\t[")
    has_commands = "\\" in text
    is_typeset = has_commands or not text.isascii()
    if not text.isascii():
        text = _plain_characters(text)
    shown = text if has_commands else text.replace("\\sqrt", "sqrt")  # √ does not make a text LaTeX
    dialect = dialect_of(re.sub(r"\\\\ .*", "", shown) if "\\\\ _" in shown else shown)
    comments = tuple(filter(_says_something, remarks))
    if re.search(r"[#\\]|[(/]\*", text):
        comments += tuple(filter(_says_something, re.findall(_COMMENTS[dialect], text, flags=re.DOTALL)))
        text = re.sub(_COMMENTS[dialect], " ", text, flags=re.DOTALL)
    if dialect == "OEIS" and "\\\\" in text and not re.search(r"[&{_]", text):
        raise Span(text, text.index("\\\\"), len(text)).error(
            "this could be a comment of PARI's or a line break of LaTeX's: remove it, or put (PARI) before the text"
        )
    joins = lines.checked(text, bool(comments)) if dialect == "LaTeX" or "\n" in text else ()
    if dialect == "LaTeX" or (dialect != "PARI" and re.search(r"\\[a-zA-Z]{2}|\\[\\,;:!]", text)):
        text = _plain_latex(text)
    if not text.isascii():
        text = _plain_roundings(text)
    if dialect in ("OEIS", "LaTeX") and (found := re.search(_TWO_MINUSES[is_typeset], text)):
        raise Span(text, *found.span()).error("this minus may be repeated at a line break: write one sign")
    if "^" in text and re.match(r"\s*(?:%\w A\d+ )?\(Python\)", text):
        raise Span(text, text.index("^"), len(text)).error("in Python, ^ is an exclusive or: write ** for a power")
    if re.match(r"\s*(?:%\w A\d+ )?\(PARI\)", text) and (found := re.search(r"\bif ?\( ?\w+ ?(=)(?!=)", text)):
        raise Span(text, *found.span(1)).error("in PARI, = assigns: write == for a test")
    if dialect in ("OEIS", "LaTeX"):
        text = re.sub(r"\t(?= *[(\[])", "\n", text)  # a label is set apart, and a factor is not
    kept = [" ".join(words) for line in text.replace("**", "^").splitlines() if (words := line.split())]
    text = re.sub(r"(?<![\w)\]}!])\n|(?<=[a-z]{3})\n|\n(?![\w(\[])", " ", "\n".join(kept))
    if re.search(r"\d{4}|_\.?$|End|^[%(][\w.]+[) ]|^\d+\. ", text):
        while head := re.match(_HEADS, text):
            text = text[head.end() :]
        while found := next(filter(None, (re.search(tail, text[-200:]) for tail in _TAILS)), None):
            text = _without_tail(text, len(text) - len(found[0]))
    if not text:
        raise InputError("the formula is empty")
    if re.fullmatch(_LIST, text):
        raise InputError(
            "a list of terms does not determine a sequence, so it proves nothing: give a formula, such as the G.f. of "
            "its OEIS entry, or a name from `christol catalog`. Terms go with it as --terms, or terms= in Python"
        )
    return Plain(text, dialect, (*map(_passed_over, comments), *joins))

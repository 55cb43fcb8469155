"""What line breaks mean. One formula may be wrapped over several lines, and two must not be taken for one."""

from __future__ import annotations

import re
from itertools import pairwise

from christol.reading.text.tree import Span

_MATH = re.compile(
    r"\$\$.*?\$\$|\$.*?\$|(?<!\\)\\\[.*?\\\]|\\begin\{(equation|align|displaymath)\*?\}.*?\\end\{\1\*?\}", re.DOTALL
)
_LAYOUT = r"\$|\\[\[\]]|\\(?:begin|end|label|tag)\{[^{}]*\}|\\(?:q?quad|nonumber|[,;!])|[&\s]"
_GAP = re.compile(r"(?<=[\w)\]}!])(?:[ \t]*(?:\r?\n|\\\\))+[\s&]*(?:\\q?quad\s*)*")
_OPERAND = r"\\(?:[dt]?frac|[dt]?binom|sqrt|sum|left)"
_SECOND = "a second formula could start here: give one, or end the line before with an operator"
_SECOND_EQUATION = "a second equation could start here: put a comma before it, or end the line before with an operator"


def joined(text: str) -> str:
    """A program continues a line that ends in a backslash. Maple does so even inside a number."""
    text = re.sub(r"(?<=\d)\\\r?\n[ \t]*(?=\d)", "", text)
    return re.sub(r"(?<!\\)\\[ \t]*\r?\n\s*", " ", text)


def without_tex_comments(text: str) -> tuple[str, list[str]]:
    """In a program % is a remainder, and in the OEIS it starts a line such as %F. So a comment must look like one.

    Above the formula any line that starts with % or # is one.
    """
    line = r"[ \t]*%(?![A-Za-z] A\d{6})"
    pattern = rf"(?m)\A\s*(?:(?:{line}|[ \t]*#).*\n\s*)+"
    if re.search(r"\\[a-zA-Z]{2}|\$", re.sub("%.*", "", text)):
        pattern += rf"|^{line}.*|(?<!\\)%+[ \t]*(?:$|(?=.*[^\W\d]{{2}}).*)"
    else:
        pattern += rf"|^{line}(?=.*[^\W\d]{{3}})[^\n=+*/^()]*$"
        pattern += r"|(?<=[ \t])%+(?=.*[^\W\d]{2} +[^\W\d]{2})[^\n=<>+*/^()]*$"
    return re.sub(pattern, "", text), [comment for found in re.findall(pattern, text) for comment in found.splitlines()]


def _has_equation(text: str) -> bool:
    return "=" in re.sub(r"\{[^{}]*\}|\([^()]*\)", "", text)


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())


def _could_start_another(text: str, gap: re.Match[str], is_displayed: bool) -> bool:
    """Where the line starts with a letter, a digit or a bracket, the parser refuses it."""
    before, rest = text[: gap.start()], text[gap.end() :]
    if sum(map(before.count, "([{")) != sum(map(before.count, ")]}")):
        return False
    is_apart, is_bare = gap[0].count("\n") > 1, not is_displayed and not _has_equation(text)
    if re.match(r"-(?! _)", rest):
        is_level = _indent(gap[0].rpartition("\n")[2] + "-") <= _indent(before.rpartition("\n")[2])
        is_tight = is_bare and is_level and "\n" in gap[0] and not rest[1:2].isspace()
        return is_apart or is_tight or (_has_equation(before) and _has_equation(rest.partition("\n")[0]))
    if "\\\\" in gap[0]:
        return bool(re.match(rf"[\w(]|{_OPERAND}", rest)) and not re.search(r"\\sum\S*$", before)
    if re.match(_OPERAND, rest):
        return is_apart or (is_bare and "\\sum" not in before)
    return is_apart and rest.startswith("+")


def check_one_formula(text: str) -> None:
    displays = list(_MATH.finditer(text))
    for first, second in pairwise(displays):
        end, start = (re.sub(_LAYOUT, "", found[0]) for found in (first, second))
        is_whole = re.search(r"(?<!\\cdot)(?<!\\times)(?<=[\w)\]}!])$", end) and not re.match(
            r"[=+]|\\cdot|\\times", start
        )
        if is_whole and not text[first.end() : second.start()].strip():
            raise Span(text, second.start(), second.start()).error(_SECOND)
    for gap in _GAP.finditer(text):
        if _could_start_another(text, gap, any(found.start() < gap.start() < found.end() for found in displays)):
            is_equation = _has_equation(text[gap.end() :].partition("\n")[0])
            raise Span(text, gap.end(), gap.end()).error(_SECOND_EQUATION if is_equation else _SECOND)

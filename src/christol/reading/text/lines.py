"""What line breaks mean. One formula may be wrapped over several lines, and two must not be taken for one."""

from __future__ import annotations

import re
from itertools import pairwise

from christol.errors import shorten
from christol.reading.text.tree import Span

_MATH = re.compile(
    r"\$\$.*?\$\$|\$.*?\$|(?<!\\)\\\[.*?\\\]|\\begin\{(equation|align|displaymath)\*?\}.*?\\end\{\1\*?\}", re.DOTALL
)
_LAYOUT = r"\$|\\[\[\]]|\\(?:begin|end|label|tag)\{[^{}]*\}|\\(?:q?quad|nonumber|[,;!])|[&\s]"
_GAP = re.compile(r"(?<=[\w)\]}!])(?:[ \t]*(?:\r?\n|\\\\|\\q?quad|&&))+[\s&]*(?:\\q?quad\s*)*")
_OPERAND = r"\\(?:[dt]?frac|[dt]?binom|sqrt|sum|left)"
_JOINS = r"[=+]|\\cdot|\\times"
_SECOND = "a second formula could start here: give one, or end the line before with an operator"
_SECOND_EQUATION = "a second equation could start here: put a comma before it, or end the line before with an operator"


def joined(text: str) -> str:
    """A program continues a line that ends in a backslash. Maple does so even inside a long number."""
    text = re.sub(r"(?<=\d{10})\\\r?\n[ \t]*(?=\d)", "", text)
    if found := re.search(r"(?<=\d)\\[ \t]*\r?\n\s*(?=\d)", text):
        raise Span(text, found.start(), found.end()).error("this could be one number or two: join the lines")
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


def _is_outside_brackets(before: str) -> bool:
    before = re.sub(r"(?<!\\)\\[\[\]]", "", before)
    return sum(map(before.count, "([{")) == sum(map(before.count, ")]}"))


def _is_in_a_sum(before: str, line: str) -> bool:
    """Whether a line has the variable of a sum before it."""
    variables = re.findall(r"\\sum\D{0,12}?_\W*(?:0\W*\\leq?\W*)?([a-z])", before)
    return not set(variables).isdisjoint(re.sub(r"\\[a-zA-Z]+", "", line))


def _starts_another(gap: re.Match[str], is_displayed: bool) -> bool | None:
    """None if it may, but more likely is a factor. The parser refuses a line that starts as plain text does."""
    text, is_apart = gap.string, gap[0].count("\n") > 1
    before, line = text[: gap.start()], text[gap.end() :].partition("\n")[0]
    is_bare = not is_displayed and not _has_equation(text)
    is_level = _indent(gap[0].rpartition("\n")[2] + "-") <= _indent(before.rpartition("\n")[2])
    if re.match(r"-(?! _|>)", line) and re.search(r"\n|\\\\", gap[0]):
        is_an_item = not line[1:2].isspace() or text.lstrip().startswith("- ")
        is_listed = is_bare and is_level and is_an_item and "\n" in gap[0]
        return is_apart or is_listed or (_has_equation(before) and _has_equation(line))
    if not re.match(rf"[\w(]|{_OPERAND}" if "\\\\" in gap[0] else _OPERAND, line):
        return False
    if _is_in_a_sum(before, line) and not _has_equation(line):
        return False
    return True if is_apart or (is_bare and is_level) or gap[0].strip() else None


def checked(text: str, has_comments: bool) -> tuple[str, ...]:
    """Refuse what could be two formulas. Returns a note on each line that was taken for a further factor."""
    displays, notes = list(_MATH.finditer(text)), []
    for first, second in pairwise(displays):
        end, start = (re.sub(_LAYOUT, "", found[0]) for found in (first, second))
        is_joined = not re.search(r"(?<!\\cdot)(?<!\\times)(?<=[\w)\]}!])$", end) or re.match(_JOINS, start)
        if not is_joined and not text[first.end() : second.start()].strip():
            raise Span(text, second.start(), second.start()).error(_SECOND)
    for gap in _GAP.finditer(text):
        if not _is_outside_brackets(text[: gap.start()]):
            continue
        rest = text[gap.end() :].replace("&", "")
        line, is_displayed = rest.partition("\n")[0], any(m.start() < gap.start() < m.end() for m in displays)
        if (starts := _starts_another(gap, is_displayed)) or (starts is None and has_comments and not is_displayed):
            place = Span(text[: gap.end()] + rest, gap.end(), gap.end())
            raise place.error(_SECOND_EQUATION if _has_equation(line) else _SECOND)
        if starts is None:
            notes.append(f"the line '{shorten(line.strip(), 50)}' was taken as a factor of the one before")
    return tuple(notes)

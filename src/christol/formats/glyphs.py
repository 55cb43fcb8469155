"""One character as LaTeX that compiles in any font encoding, with no package."""

from __future__ import annotations

import unicodedata


def _table(characters: str, commands: str, pattern: str = r"\ensuremath{\%s}") -> dict[str, str]:
    return {c: pattern % name for c, name in zip(characters, commands.split(), strict=True)}


_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327", "`'^~=u.\"rHvdc"))
_KNOWN = {
    **{c: "\\" + c for c in "#$%&_{}"},
    **{c: "{" + c + "}" for c in "[]`"},
    **_table("\\^~|<>", "backslash asciicircum asciitilde bar less greater", r"\text%s{}"),
    **_table("–‒—―", "endash endash emdash emdash", r"\text%s{}"),
    **_table("‘’“”„", "quoteleft quoteright quotedblleft quotedblright quotedblleft", r"\text%s{}"),
    **_table("ßæÆœŒøØłŁıȷ§¶†‡…©£", "ss ae AE oe OE o O l L i j S P dag ddag dots copyright pounds", r"\%s{}"),
    **dict.fromkeys("‐‑", "-"),
    **{"−": r"\ensuremath{-}", "⁄": "/", "′": r"\ensuremath{'}", "°": r"\ensuremath{^\circ}", "ʼ": "'"},
    **{"√": r"\ensuremath{\surd}", "≢": r"\ensuremath{\not\equiv}", "ο": "o", "¡": "!`", "¿": "?`"},
    **_table("≡≥≤≠≈∼±∓×÷·⋅•∘∞", "equiv geq leq neq approx sim pm mp times div cdot cdot bullet circ infty"),
    **_table("∈∉⊂⊆∪∩∅∣∑∏∂«»", "in notin subset subseteq cup cap emptyset mid sum prod partial ll gg"),
    **_table("→←↔⇒⇔↦", "to gets leftrightarrow Rightarrow Leftrightarrow mapsto"),
    **_table("⌊⌋⌈⌉⟨⟩", "lfloor rfloor lceil rceil langle rangle"),
    **_table("αβγδεζηθικλμ", "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu"),
    **_table("νξπρςστυφχψω", "nu xi pi rho varsigma sigma tau upsilon varphi chi psi omega"),
    **_table("ΓΔΘΛΞΠΣΥΦΨΩ", "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"),
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX")),
}  # fmt: skip
_SHIFTS = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}


def latex(character: str) -> str:
    r"""A character that LaTeX has no glyph for is shown by its number.

    >>> print(*map(latex, "–éφ²数"))
    \textendash{} \'{e} \ensuremath{\varphi} \textsuperscript{2} {[}U+6570{]}
    """
    if character in _KNOWN or character.isascii():
        return _KNOWN.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and set(marks) <= _ACCENTS.keys():
        for mark in marks:
            letter = f"\\{_ACCENTS[mark]}{{{letter}}}"
        return letter
    if (plain := unicodedata.normalize("NFKC", character)) != character:
        text, shift = "".join(map(latex, plain)), _SHIFTS.get(unicodedata.decomposition(character).split()[0])
        return f"{shift}{{{text}}}" if shift else text
    return f"{{[}}U+{ord(character):04X}{{]}}"

"""Unicode and LaTeX spellings, rewritten to the few that the lexer knows."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Callable

# The names that LaTeX writes as one Greek letter.
GREEK = {
    unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda"): letter
    for letter in "αβγδζηθκλμνξπρστφχψω"
}
GREEK |= {name.title(): letter.upper() for name, letter in GREEK.items() if letter in "γδθλφψω"}
_LETTERS = {
    **{spelling: name for name, letter in GREEK.items() for spelling in (letter, "\\" + name)},
    **dict.fromkeys(("ε", "ϵ", r"\epsilon", r"\varepsilon"), "eps"),
    "∆": "Delta",
    "ℓ": "l",
    r"\ell": "l",
}
_SIGNS = {
    **dict.fromkeys(("−", "–", "‐", "‑"), "-"),
    **dict.fromkeys(("·", "⋅", "∙", "∗", "×", r"\cdot", r"\times"), "*"),
    **dict.fromkeys(("≠", r"\ne", r"\neq"), "!="),
    **dict.fromkeys(("≤", r"\le", r"\leq"), "<="),
    **dict.fromkeys(("≥", r"\ge", r"\geq"), ">="),
    **dict.fromkeys(("′", "’"), "'"),
    **dict.fromkeys((r"\dfrac", r"\tfrac"), r"\frac"),
    "⨂": "⊗",
    r"\otimes": "⊗",
    "∕": "/",
    "→": "->",
    "½": "{1/2}",
    r"\{": "{",
    r"\}": "}",
}
_ACCENTS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0305": "bar"}
_ACCENT_COMMANDS = {"widehat": "hat", "widetilde": "tilde", "overline": "bar"}
_BLANK = (
    r"(?<!\\)(?:\\(?:left|right)\.|\\(?:left|right|[bB]igg?[lr]?|displaystyle|nonumber|notag|hline)(?![A-Za-z])"
    r"|\\[,;:! ]|\\label\{[^{}]*\})|\^\{\}|[\ufeff\u200b\u2060\u2062~]"
)
_SUBSCRIPTS = "₀-₉₊₋ᵢⱼₖₗₘₙ"
_SUPERSCRIPTS = "⁰¹²³⁴-⁹⁺⁻⁽⁾ⁱʲᵏⁿ"
_SCRIPT = r"(?:\{[^{}]*\}|[0-9]+|[A-Za-z])"
_EXPONENT = r"(\^(?:\{[^{}]*\}|[0-9]))"


def _name(found: re.Match[str], name: str) -> str:
    """A name that stays apart from its neighbours."""
    if found.string[found.start() - 1 : found.start()] == "_":
        return f"{{{name}}}"
    return " " + name + _gap_after(found)


def _gap_after(found: re.Match[str]) -> str:
    return " " * found.string[found.end() : found.end() + 1].isalpha()


def _symbol(found: re.Match[str]) -> str:
    return _name(found, _LETTERS[found[0]]) if found[0] in _LETTERS else _SIGNS.get(found[0], found[0])


def _accented(found: re.Match[str]) -> str:
    letter, *marks = list(unicodedata.normalize("NFD", found[0]))
    is_known = letter.isupper() and len(marks) == 1 and marks[0] in _ACCENTS
    return _name(found, letter + _ACCENTS[marks[0]]) if is_known else found[0]


def _index_first(found: re.Match[str]) -> str:
    return f"{found[1]}{found[3]}{found[2]} "


def _script(mark: str) -> Callable[[re.Match[str]], str]:
    return lambda found: f"{mark}{{{unicodedata.normalize('NFKC', found[0])}}}"


_REWRITES: list[tuple[re.Pattern[str], Callable[[re.Match[str]], str]]] = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        # A line break goes first, so that its second backslash starts no command.
        (r"\\\\(?:\[[0-9.]+(?:pt|ex|em|mm)\])?", lambda found: "\\\\ "),
        (_BLANK, lambda found: " "),
        (f"[{_SUBSCRIPTS}]+(?:,[{_SUBSCRIPTS}]+)*", _script("_")),
        (f"[{_SUPERSCRIPTS}]+(?:[/ᐟ][{_SUPERSCRIPTS}]+)?", _script("^")),
        (r"\^\{\s*\\prime\s*\}|\^\\prime(?![A-Za-z])", lambda found: "'"),
        (r"[A-Z][\u0302-\u0305]|[À-ſẼ]", _accented),
        (r"\\[A-Za-z]+|\\[{}]|[^\x00-\x7f]", _symbol),
        (
            r"\\(?:mathit|mathrm|operatorname|text)\s*\{\s*([A-Za-z](?:[A-Za-z0-9]|\\_)*)\s*\}",
            lambda found: _name(found, found[1].replace("\\", "")),
        ),
        (
            r"\\(hat|tilde|bar|widehat|widetilde|overline)(?:\s*\{\s*([A-Za-z]+)\s*\}|\s+([A-Za-z]))",
            lambda found: _name(found, (found[2] or found[3]) + _ACCENT_COMMANDS.get(found[1], found[1])),
        ),
        (r"(?<=Delta)\^(?:T|\{\s*T\s*\})(?=\s*\()", lambda found: "T"),
        (rf"(?<=[A-Za-z])(_{_SCRIPT})?'", lambda found: "prime" + (found[1] or "") + _gap_after(found)),
        # A power may come before one index, or before those of E. On a matrix it would have two readings.
        (rf"([A-Za-z]){_EXPONENT}(_(?:\{{\w\}}|[0-9](?![0-9])|[A-Za-z]))", _index_first),
        (rf"(E(?:prime|hat|tilde)?){_EXPONENT}(_{_SCRIPT})", _index_first),
        (r"\\frac\s*([0-9])\s*([0-9])", lambda found: rf"\frac{{{found[1]}}}{{{found[2]}}}"),
    ]
]
_NEEDS_REWRITING = re.compile(r"[^\x00-\x7f⊗]|[\\'~]|[}0-9]_|\{\}")


class Respelled:
    """A text in plain spelling, which remembers where each of its characters came from."""

    def __init__(self, text: str) -> None:
        # For each rewrite that applied: where its replacements start, and their new ends and old spans.
        self._moves: list[tuple[list[int], list[tuple[int, int, int]]]] = []
        self.text = text
        if _NEEDS_REWRITING.search(text):
            for pattern, replacement in _REWRITES:
                self._rewrite(pattern, replacement)

    def _rewrite(self, pattern: re.Pattern[str], replacement: Callable[[re.Match[str]], str]) -> None:
        starts: list[int] = []
        spans: list[tuple[int, int, int]] = []

        def replace(found: re.Match[str]) -> str:
            new = replacement(found)
            starts.append(found.start() + (spans[-1][0] - spans[-1][2] if spans else 0))
            spans.append((starts[-1] + len(new), *found.span()))
            return new

        self.text = pattern.sub(replace, self.text)
        if starts:
            self._moves.insert(0, (starts, spans))

    def origin(self, offset: int) -> int:
        for starts, spans in self._moves:
            if last := bisect_right(starts, offset):
                new_end, old_start, old_end = spans[last - 1]
                offset = old_start if offset < new_end else old_end + offset - new_end
        return offset

"""Rewrite LaTeX as a typed formula. A command that is not known is left, to be refused."""

import re

from tuning.basics import StudyError
from tuning.plant.text.brackets import end_of_bracket
from tuning.plant.text.notation import fraction

_REWRITES = {
    r"\\(?:begin|end)\{(?:equation|align|gather|displaymath)\*?\}|\\label\{[^{}]*\}": " ",
    r"\\\\\s*$|\\[,;:! ()\[\]]|[$~]|&(?=\s*=)|(?<==)\s*&": " ",
    r"\\(?:left|right|bigg?[lr]?|q?quad|displaystyle|textstyle|nonumber|rm)(?![a-z])": " ",
    r"\\(?:mathrm|mathit|text|operatorname)\s*\{\s*(\w+)\s*\}": r" \1",
    r"\\(?:hat|tilde|bar)\s*\{([a-df-oq-rt-z])\}": r"\1",
    r"\\(?:cdot|times|ast)(?![a-z])": "*",
    r"\\(exp|sqrt|pi)(?![a-z])": r" \1",
    r"\\([{}])": r"\1",
    r"(?<=[0-9])\{([,.])\}": r"\1",
    r"_\s+": "_",
}
_FRACTION = re.compile(r"\\[dtc]?frac(?![a-z])")


def without_latex(text: str) -> str:
    for pattern, replacement in _REWRITES.items():
        text = re.sub(pattern, replacement, text)
    while found := _FRACTION.search(text):
        before = text[: found.start()]
        above, rest = _argument(text[found.end() :])
        below, rest = _argument(rest)
        if re.search(r"(?<![\d.^])\d+\s*$", before) and (above + below).isdigit():
            raise StudyError("A whole number before a fraction is ambiguous. Write a decimal.")
        text = f"{before}({fraction(above, below)}){rest}"
    return text


def _argument(text: str) -> tuple[str, str]:
    """Split off a group in braces or one character, and return it with the rest."""
    text = text.lstrip()
    if text.startswith("{"):
        end = end_of_bracket(text, 0)
        return text[1 : end - 1].strip(), text[end:]
    if not text[:1].isalnum():
        raise StudyError(r"A fraction needs two parts in braces, as in \frac{2}{5s+1}.")
    return text[0], text[1:]

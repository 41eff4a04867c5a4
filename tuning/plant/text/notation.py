"""Take typography, and the statement round a formula, off a process's text."""

import re
import unicodedata

from tuning.basics import StudyError

NUMBER = r"(?:[0-9]+(?:\.[0-9]*|,[0-9]+)?|\.[0-9]+)(?:e[+-]?[0-9]+)?"
_SUBSCRIPT = r"\{[\w ,]*\}|(?<=_)[(\[][\w ,]*[)\]]"
_SIGNAL = rf"[^\W\d][\w'\u0300-\u036f]*(?:{_SUBSCRIPT})?\s?(?:\(\s?[sp]\s?\)\s?)?"
# As in G =, G_{p}(s) :=, G_(p)(s) = and Y(s)/U(s) =, which \frac puts in brackets.
NAME = rf"(?:{_SIGNAL}(?:/\s?{_SIGNAL})?|\(\({_SIGNAL}\)/\({_SIGNAL}\)\))\s*:?="
DISCRETE = (
    "This is a discrete-time system, and a process must be continuous. Convert it first, as "
    "MATLAB's d2c does."
)
MANY_SIGNALS = "A process has one input and one output. Give the transfer function of one pair."

_SIGNS = str.maketrans(
    {
        **dict.fromkeys("−–—‐‑‒―─━", "-"),
        **dict.fromkeys("·⋅∙•×∗", "*"),
        **dict.fromkeys("÷⁄∕", "/"),
        **dict.fromkeys("\u200b\ufeff\u2061\u2062", " "),
        **dict.fromkeys('"‘’“”', "'"),
        "π": " pi ",
        "√": " sqrt",
    }
)
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ˢᵖ]+")
_DEFINITION_OF_S = r"[sp]\s*=\s*(?:\w+\.)*(?:(?:tf|zpk)\('[sp]'\)|transferfunction\.s)\s*;?"
_OPENING = re.compile(rf"^(?:\s|>>>?|{_DEFINITION_OF_S}(?=[\s>]*\S)|{NAME})*")
# A comment of words only: in a one-line box, any other may have swallowed the next line.
_ENDING = re.compile(r"(?:[;,]|(?<![0-9])\.)?\s*(?:(?<=[;\s])[%#][a-z\s,.']*)?$")
_LIBRARY = re.compile(r"\b(?:np|numpy|math|sp|sympy)\.")


def plain(text: str) -> str:
    """Return the text in lower case, with a keyboard's signs."""
    text = _SUPERSCRIPTS.sub(r"^(\g<0>)", text)
    return unicodedata.normalize("NFKC", text).translate(_SIGNS).lower()


def formula_in(statement: str) -> str:
    """Strip a statement of its prompt, its name and any punctuation that ends it."""
    return _LIBRARY.sub("", _ENDING.sub("", _OPENING.sub("", statement), count=1)).strip()


def fraction(above: str, below: str) -> str:
    # The grammar would take (-2e-3s) for part of a polynomial, and not ask about it.
    if re.fullmatch(rf"-\s*{NUMBER}\s*[sp]", above):
        return f"-({above[1:]})/({below})"
    return f"({above})/({below})"


def number(text: str) -> float:
    if re.fullmatch(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}", text):
        raise StudyError(
            f"{text} is ambiguous. Write {text.replace(',', '')} or {text.replace(',', '.')}."
        )
    return float(text.replace(",", "."))

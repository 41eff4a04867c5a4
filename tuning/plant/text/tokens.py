"""Cut a formula into tokens, and refuse the words that it cannot hold."""

import re
from typing import NamedTuple

from tuning.basics import StudyError, quoted
from tuning.plant.text.brackets import end_of_bracket
from tuning.plant.text.calls import CALL
from tuning.plant.text.notation import DISCRETE, NUMBER

EXAMPLE = "2 exp(-3s)/(5s+1)"
_WORD = "exp|sqrt|pi|[sep]"
# Words may be run together, as in sexp(-s), if all of them are known.
_TOKEN = re.compile(
    rf"(?P<number>{NUMBER})|(?P<call>{CALL})|(?=(?:{_WORD})+(?![a-z]))(?:{_WORD})"
    r"|\*\*|[()\[\]{}+\-*/^]|(?P<other>\\?[a-z]+|\S)"
)
_SAME_AS = {"**": "^", "p": "s"}


class Token(NamedTuple):
    kind: str
    text: str
    start: int


def tokens_of(text: str) -> list[Token]:
    """Cut text into tokens, the last of which is the end. A call with its arguments is one."""
    tokens, end = [], 0
    while match := _TOKEN.search(text, end):
        kind = match.lastgroup or _SAME_AS.get(match[0], match[0])
        end = end_of_bracket(text, match.end()) if kind == "call" else match.end()
        tokens.append(Token(kind, text[match.start() : end], match.start()))
    _check_words(tokens)
    return [*tokens, Token("end", "", len(text))]


def _check_words(tokens: list[Token]) -> None:
    unknown = [token.text for token in tokens if token.kind == "other"]
    variables = {x.text if x.kind == "s" else "s" for x in tokens if x.kind in ("s", "call")}
    if not variables and {"z", "q"} & set(unknown):
        raise StudyError(DISCRETE)
    if "=" in unknown:
        raise StudyError(
            f"Only one formula can be read, with numbers in place of names, as in {EXAMPLE}."
        )
    if unknown:
        raise StudyError(
            f"{quoted(unknown[0])} is not understood. Use numbers, s, exp, brackets and "
            f"+ - * / ^, as in {EXAMPLE}."
        )
    if len(variables) > 1:
        raise StudyError("p is either s or a parameter here. Write s, or a number, in its place.")

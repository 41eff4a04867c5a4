"""Print on a console of any encoding, with readable stand-ins for the characters it lacks."""

import re
import unicodedata
from typing import TextIO

STAND_INS = {
    **dict.fromkeys("−–‐‑‒─", "-"),
    **dict.fromkeys("·⋅∙•∗★", "*"),
    **dict.fromkeys("‘’", "'"),
    **dict.fromkeys("“”", '"'),
    **dict.fromkeys("→►", "->"),
    **dict.fromkeys("÷⁄∕", "/"),
    "—": "--",
    "←": "<-",
    "×": "x",
    "±": "+/-",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "≈": "~",
    "∞": "inf",
    "°": "deg",
    "µ": "u",
    "√": "sqrt",
    "∫": "integral of ",
    "✓": "ok",
    "\u0303": "~",
}
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ᵐˢ]+")
_CELL = re.compile(r" *\S+(?: {1,2}\S+)*")


def show(text: str, stream: TextIO) -> None:
    print(readable(text, stream.encoding or "utf-8"), file=stream, flush=True)


def readable(text: str, encoding: str) -> str:
    return "\n".join(
        line if _fits(line, encoding) else _in_columns(line, encoding) for line in text.split("\n")
    )


def _in_columns(line: str, encoding: str) -> str:
    """Spell a line for the console.

    A longer stand-in takes its room from a table's padding, so that the columns stay in line.
    """
    shown = ""
    for cell in _CELL.finditer(line):
        text = _spelt_out(cell[0], encoding)
        shown += f" {text.lstrip()}".rjust(cell.end() - len(shown)) if shown else text
    return shown


def _spelt_out(text: str, encoding: str) -> str:
    def power(raised: re.Match[str]) -> str:
        is_kept = _fits(raised[0], encoding)
        return raised[0] if is_kept else "^" + unicodedata.normalize("NFKC", raised[0])

    text = _SUPERSCRIPTS.sub(power, text)
    if not _fits("τ", encoding):
        text = re.sub(r"τc\b", "tau_c", text)
    return "".join(
        character if _fits(character, encoding) else _stand_in(character, text[after : after + 1])
        for after, character in enumerate(text, 1)
    )


def _stand_in(character: str, following: str) -> str:
    if character in STAND_INS:
        return STAND_INS[character]
    if greek := re.fullmatch(
        r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, "")
    ):
        name = greek[2].replace("LAMDA", "LAMBDA")
        space = " " if following.isalpha() else ""
        return (name.lower() if greek[1] == "SMALL" else name.title()) + space
    # Without its accent or its lowering, if that is enough, and otherwise by its number.
    parts = unicodedata.normalize("NFKD", character)
    bare = "".join(STAND_INS.get(part, part) for part in parts if not unicodedata.combining(part))
    return bare if bare.isascii() else character.encode("ascii", "backslashreplace").decode()


def _fits(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True

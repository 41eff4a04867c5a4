"""The ways in which unclear text can be read, each written out as the whole process."""

import re
from typing import NamedTuple

from tuning.basics import StudyError
from tuning.plant.text.brackets import CLOSING
from tuning.plant.text.tokens import Token

# A dead time that lost its raised exponent on being copied, as in 2e-0.5s and e-s.
_FLAT_DEAD_TIME = re.compile(r"e(?:xp)?\s*-\s*(?P<time>[0-9.,]*)\s*\*?\s*(?P<s>[sp])")


class Reading(NamedTuple):
    text: str
    meaning: str


class UnclearError(StudyError):
    """Text that must be rewritten in one of these ways, the likeliest first."""

    def __init__(self, doubt: str, *readings: Reading) -> None:
        super().__init__(doubt)
        self.readings = readings


def flat_dead_time(text: str, token: Token) -> UnclearError | None:
    """Return the error to raise if the e in this token may start a dead time, as in 2e-3s."""
    found = "e" in token.text and _FLAT_DEAD_TIME.match(text, text.index("e", token.start))
    if not found:
        return None
    before, after, s = text[: found.start()].rstrip(), text[found.end() :], found["s"]
    space = " " if before[-1:].isalnum() else ""
    written = text[token.start : found.end()]
    readings = [Reading(f"{before}{space}exp(-{found['time']}{s}){after}", "for a dead time")]
    if token.kind != "number" or not found["time"].isdigit():
        return UnclearError(f"{written} is ambiguous.", *readings)
    small = f"{token.text}*{s}"
    readings.append(Reading(text[: token.start] + small + after, "for a small number"))
    return UnclearError(f"{written} is ambiguous: it is a dead time, or {small}.", *readings)


def missing_operator(text: str, previous: Token, number: Token) -> UnclearError:
    if dead_time := flat_dead_time(text, previous):
        return dead_time
    before, after = text[: number.start].rstrip(), text[number.start :]
    joints = {"*": "to multiply", "^": "for a power", "+": "to add"}
    if previous.kind == "number" and re.fullmatch(r"[0-9]{3}(?:[.,][0-9]*)?", number.text):
        joints = {"": "for one number"} | joints
    readings = (Reading(before + joint + after, meaning) for joint, meaning in joints.items())
    return UnclearError(f"An operator is missing before {number.text}.", *readings)


def open_denominator(text: str, tokens: list[Token], first_factor: int) -> UnclearError:
    """Return the error for a denominator with no clear end.

    `tokens` follow the slash, and `first_factor` of them are certain to be below it.
    """
    start = tokens[0].start

    def divided_up_to(end: Token) -> Reading:
        below = text[start : end.start].rstrip()
        rest = text[start + len(below) :]
        return Reading(f"{text[:start]}({below}){rest}", f"to divide by {below}")

    ends = _possible_ends(tokens[first_factor:])
    product, whole = divided_up_to(ends[0]), divided_up_to(ends[-1])
    readings = [product, whole] if tokens[0].kind in CLOSING else [whole, product]
    if (second := tokens[first_factor]) != ends[0]:
        before, first = text[: second.start].rstrip(), text[start : second.start].rstrip()
        readings.append(Reading(f"{before}*{text[second.start :]}", f"to divide by {first} only"))
    return UnclearError("It is unclear where the denominator ends.", *readings)


def _possible_ends(tokens: list[Token]) -> list[Token]:
    """List the operators outside brackets, up to a dead time, the next fraction or the end."""
    ends: list[Token] = []
    depth, previous = 0, tokens[0]
    for token in tokens:
        depth += (token.kind in CLOSING) - (token.kind in CLOSING.values())
        if depth < 0 or token.kind == "end" or (not depth and token.kind in ("exp", "e", "/")):
            ends_at_operator = ends and (token.kind == "/" or previous == ends[-1])
            return ends if ends_at_operator else [*ends, token]
        if not depth and token.kind in ("+", "-", "*") and previous.kind != "^":
            ends.append(token)
        previous = token
    raise AssertionError("The last token is the end.")

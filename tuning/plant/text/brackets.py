"""Find where a bracket closes, and split text outside its brackets."""

import re
from itertools import accumulate

from tuning.basics import StudyError

CLOSING = {"(": ")", "[": "]", "{": "}"}


def depths(text: str) -> list[int]:
    """Count the brackets that are open after each character."""
    return list(accumulate((each in "([{") - (each in ")]}") for each in text))


def never_closed(opening: str) -> StudyError:
    return StudyError(f"A '{opening}' is never closed. Add the missing '{CLOSING[opening]}'.")


def end_of_bracket(text: str, start: int) -> int:
    """Return the position after the bracket that closes the one at `start`."""
    open_after = depths(text[start:])
    end = start + open_after.index(0) if 0 in open_after else start
    if text[end] != CLOSING[text[start]]:
        raise never_closed(text[start])
    return end + 1


def outside_brackets(pattern: str, text: str) -> list[re.Match[str]]:
    open_before = [0, *depths(text)]
    return [match for match in re.finditer(pattern, text) if not open_before[match.start()]]


def split(separator: str, text: str) -> list[str]:
    cuts = [0, *(end for match in outside_brackets(separator, text) for end in match.span())]
    ends = [*cuts[1::2], len(text)]
    return [text[start:end].strip() for start, end in zip(cuts[::2], ends, strict=True)]

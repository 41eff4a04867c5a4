"""Respell clock times that have no colons, or whose milliseconds were split off at a comma."""

import re
from collections.abc import Sequence

from tuning.basics import quoted
from tuning.recordings.cells import Worksheet
from tuning.recordings.pauses import with_pauses
from tuning.recordings.values import OTHER_CLOCK

_WITH_SECONDS = re.compile(r".*\d:\d\d:\d\d")
SAMPLED_ROWS = 400  # more are surer, but slower


def respell_clocks(sheet: Worksheet, dates: str, notes: list[str]) -> None:
    """Write such clocks as 09:05:00, in place. An order of `dates` says that they are dates."""
    rows = sheet.rows
    middle = rows[len(rows) // 4 :][:SAMPLED_ROWS]
    width = len(middle[len(middle) // 2]) if middle else 0
    full = [[cell[:40].strip() for cell in row] for row in middle if len(row) == width]
    columns = [*zip(*full, strict=True)]
    for at in reversed(range(len(columns))):
        if _is_clock(columns[at], dates):
            notes.append(f"Read {quoted(columns[at][0])} as a clock time.")
            for row in with_pauses(rows):
                if at < len(row) and (found := OTHER_CLOCK.fullmatch(row[at].strip())):
                    row[at] = _with_colons(found)
        elif sheet.separator == "," and _is_split(columns[at : at + 2], len(rows[0]) < width):
            notes.append("Read the three digits after each time as its milliseconds.")
            for row in with_pauses(rows):
                if len(row) == width and _WITH_SECONDS.fullmatch(row[at].strip()):
                    row[at : at + 2] = [f"{row[at]}.{row[at + 1].strip()}"]


def _with_colons(found: re.Match[str]) -> str:
    parts = found.groupdict("")
    date = "{year}-{month}-{day}".format(**parts) if parts["year"] else parts["date"]
    clock = "{hours}:{minutes}:{seconds}.{fraction}".format(**parts).rstrip(".")
    return f"{date} {clock}".strip()


def _is_clock(cells: Sequence[str], dates: str) -> bool:
    """Whether these are clock times, and not dates such as 09-05-10 or 24-05-10."""
    matches = [found for cell in cells if (found := OTHER_CLOCK.fullmatch(cell))]
    if len(matches) < 0.9 * len(cells) or len(set(cells)) < 2:
        return False
    if any(found["year"] or found["date"] or "h" in found["mark"] for found in matches):
        return True
    # No day or month is 00, and a last part over 31 is a year, which seldom changes.
    lasts = {int(found["seconds"]) for found in matches}
    has_no_day = any(not 1 <= int(found["minutes"]) <= 31 for found in matches) or 0 in lasts
    return not dates and (has_no_day or (max(lasts) > 31 and len(lasts) > 2))


def _is_split(pair: Sequence[Sequence[str]], lacks_a_name: bool) -> bool:
    """Whether three digits follow each time, padded with zeros or with no name of their own."""
    if len(pair) < 2 or not all(map(_WITH_SECONDS.fullmatch, pair[0])):
        return False
    is_padded = any(cell.startswith("0") for cell in pair[1])
    return (is_padded or lacks_a_name) and all(re.fullmatch(r"\d{3}", cell) for cell in pair[1])

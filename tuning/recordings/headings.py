"""Find the columns' names and units among the rows above the data."""

import re
from itertools import zip_longest

from tuning.basics import StudyError, quoted
from tuning.recordings.names import TIME_NAME, Hint, hint
from tuning.recordings.values import VALUES, Kind, kind_of, plain

MAX_HEADING_ROWS = 12  # names are sought only this far above the data
_UNIT = re.compile(
    r"[(\[].*[)\]]|[-%1]|°.?|deg ?[CF]|[CFK]|[mµμ]?s|secs?|seconds?|min(ute)?s?|h|hours?|bar[ag]?"
    r"|[kM]?Pa|psi[ag]?|rpm|gpm|(?-i:m?[VAva])|k?W|[mc]?m|Hz|\w{1,3}/\w{1,3}|(hh?:)?mm(:ss)?"
    r"|(eng\w*\.? ?)?units?:?",
    re.IGNORECASE,
)
# What a historian writes in the time's column, to say what the rest of the row holds.
_NAMES_LABEL = re.compile(r"(tag|point|item|pen|signal|channel)? ?(names?|s)?:?", re.IGNORECASE)
_OTHER_LABEL = re.compile(r"desc|comment|(data ?)?type|range|scale|source|server", re.IGNORECASE)


def find_headings(
    above: list[list[str]], kinds: list[Kind], separator: str, notes: list[str]
) -> tuple[list[str], int]:
    """Return the columns' names with their units, and how many rows they took."""
    rows = [
        [plain(cell[:200]).lstrip("#").strip() for cell in row] for row in above[-MAX_HEADING_ROWS:]
    ]
    if separator == " ":
        rows = [[cell for cell in row if cell] for row in rows]
    width, needed = len(kinds), max(2, 0.6 * sum(kind != "missing" for kind in kinds))
    at = _row_of_names(rows, width, needed)
    names, used = rows[at] if rows else [], 1
    below = rows[at + 1 :]
    units = next((row for row in below if _are_units(row)), [])
    if (
        separator == ","
        and kinds.count("number") == width > len(names) >= 2 > width / len(names) - 1
    ):
        raise StudyError(
            f"The rows have {width} cells under {len(names)} names, so commas seem to mark both "
            "columns and decimals. Export it with semicolons or decimal points."
        )
    if sum(map(bool, names)) < needed:
        names, used = _parted_otherwise(rows[-3:], width)
    elif _NAMES_LABEL.fullmatch(names[0]) and kinds[0] in VALUES:
        timed = (row[0] for row in rows if len(row) == len(names) and TIME_NAME.search(row[0]))
        names = [next(timed, "Time" if kinds[0] == "stamp" else names[0]), *names[1:]]
    if not names:
        notes.append("There is no row of column names, so the columns go by number.")
    elif len(names) == width - 1 and kinds[:2] == ["stamp", "stamp"]:
        names = [names[0], "", *names[1:]]
    elif any(names[width:]):
        notes.append(
            f"There are {len(names)} names for {width} columns. Those from "
            f"{quoted(names[width])} on were left out."
        )
    headings = [
        f"{name} ({unit.strip('()[]')})"
        if name and _is_stated(unit) and name[-1] not in ")]"
        else name
        for name, unit in zip_longest(names, units, fillvalue="")
    ]
    return [*headings, *[""] * width][:width], used + bool(units)


def _row_of_names(rows: list[list[str]], width: int, needed: float) -> int:
    """Find the row most like names, and of equals the nearest to the data, or else the last."""

    def merit(at: int) -> tuple[bool, bool, bool, float, int]:
        row = rows[at]
        cells = [cell for cell in row[1:] if cell]
        for_time = 1.5 if any(map(TIME_NAME.match, row)) else 0
        return (
            not _OTHER_LABEL.match(row[0]),
            len(set(cells)) > len(cells) / 2,
            bool(row[0] and _NAMES_LABEL.fullmatch(row[0])),
            sum(hint(cell) is not Hint.NONE for cell in row) + for_time,
            at,
        )

    full = [at for at, row in enumerate(rows) if sum(map(bool, row)) >= needed]
    wordy = [at for at in full if not _are_parameters(rows[at])]
    # A title may be split into cells too, but seldom into as many as the data.
    fitting = [at for at in wordy if len(rows[at]) >= width - 1 or at == len(rows) - 1]
    named = [at for at in fitting if not (_are_units(rows[at]) and at > fitting[0])]
    return max(named, key=merit, default=len(rows) - 1)


def _are_parameters(row: list[str]) -> bool:
    """Whether a row holds settings, such as "top=100", or "Maximum" and then numbers."""
    cells = [cell for cell in row if cell]
    return sum("=" in cell or kind_of(cell) in VALUES for cell in cells) >= len(cells) / 2


def _are_units(row: list[str]) -> bool:
    cells = [cell for cell in row if cell]
    return sum(bool(_UNIT.fullmatch(cell)) for cell in cells) >= len(cells) / 2


def _is_stated(unit: str) -> bool:
    return bool(unit.strip("()[]-")) and "unit" not in unit.lower()


def _parted_otherwise(rows: list[list[str]], width: int) -> tuple[list[str], int]:
    """Find names that have a separator of their own, and count the lines that they run over."""
    for count in range(1, len(rows) + 1):
        text = "\n".join("\t".join(row) for row in rows[-count:])
        for separator in (r"\|+", ";", ",", r"\s{2,}", r"\s+(?![(\[])"):
            names = [name.strip() for name in re.split(rf"{separator}|\n", text) if name.strip()]
            if len(names) == width and (count == 1 or "|" in separator):
                return names, count
    return [], 0

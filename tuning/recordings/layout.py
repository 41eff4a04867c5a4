"""Find the data among a sheet's titles, unit rows and totals."""

from collections import Counter
from dataclasses import dataclass
from itertools import zip_longest

from tuning.basics import StudyError, between_pieces
from tuning.recordings.cells import Worksheet
from tuning.recordings.headings import find_headings
from tuning.recordings.pauses import with_pauses
from tuning.recordings.values import VALUES, Kind, kind_of

MAX_COLUMNS = 500
MAX_PREAMBLE = 2000  # rows above the data, or below it: a longer search is slower to refuse
SAMPLED_ROWS = 200  # to tell each column's kind: more are surer, but slower
DATA_RUN = 5  # this many rows of data, one after another, show that the headings are over
NO_DATA = "No rows of numbers were found. A test needs columns for an input and an output."


@dataclass(frozen=True)
class Body:
    """The data by column. `lines` holds each row's line in the file; a name may be empty."""

    names: list[str]
    kinds: list[Kind]
    columns: list[tuple[str, ...]]
    lines: list[int]


def find_body(sheet: Worksheet, notes: list[str]) -> Body:
    numbered = enumerate(with_pauses(sheet.rows), 1)
    filled = [(line, row) for line, row in numbered if "".join(row).strip()]
    rows = [row for _, row in filled]
    kinds = _kinds(rows)
    start, end = _extent(rows, kinds)
    width = len(kinds)
    names, used = find_headings(rows[:start], kinds, sheet.separator, notes)
    if start > used:
        notes.append(f"Skipped {counted(start - used, 'line')} above the table.")
    if end < len(rows):
        notes.append(f"Skipped {counted(len(rows) - end, 'line')} below the table.")
    shortest = width if sheet.separator.strip(" ") != sheet.separator else 0
    kept = [
        (line, row)
        for line, row in with_pauses(filled[start:end])
        if len(row) >= shortest and not (len(row) > width and "".join(row[width:]).strip())
    ]
    if len(kept) < end - start:
        notes.append(f"Skipped {counted(end - start - len(kept), 'row')} of the wrong length.")
    if not kept:
        raise StudyError(NO_DATA)
    columns = [
        tuple(row[index] if index < len(row) else "" for _, row in kept)
        for index in with_pauses(range(width), 1)
    ]
    for index, cells in enumerate(columns):
        # A signal that is logged only when it changes can slip through the sample.
        if kinds[index] == "missing":
            found = (kind_of(cell) for cell in with_pauses(dict.fromkeys(cells)))
            kinds[index] = next((kind for kind in found if kind in VALUES), "missing")
    return Body(names, kinds, columns, [line for line, _ in kept])


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _kinds(rows: list[list[str]]) -> list[Kind]:
    """Judge what each column mostly holds, by rows spread over the file."""
    # The rows are unevenly spaced, or those of one tag might be all that is seen.
    stride = len(rows) // SAMPLED_ROWS + 1
    spread = (rows[at - at // stride % stride] for at in range(0, len(rows), stride))
    sample = [[kind_of(cell) for cell in row[: MAX_COLUMNS + 1]] for row in with_pauses(spread, 20)]
    sample = [row for row in sample if any(kind in VALUES for kind in row)]
    if not sample:
        raise StudyError(NO_DATA)
    lengths = Counter(map(len, sample))
    width = max(length for length in lengths if lengths[length] >= max(lengths.values()) / 3)
    if width > MAX_COLUMNS:
        raise StudyError(f"The file is over the limit of {MAX_COLUMNS} columns. Export fewer.")
    kinds: list[Kind] = []
    for column in list(zip_longest(*sample, fillvalue="missing"))[:width]:
        counts = Counter(column)
        weights = {"number": 3, "stamp": 3, "word": 1, "missing": 1e-9}
        kinds.append(max(counts, key=lambda kind: counts[kind] * weights[kind]))
    return kinds


def _extent(rows: list[list[str]], kinds: list[Kind]) -> tuple[int, int]:
    def is_data(row: list[str]) -> bool:
        between_pieces.get()()
        found = [
            (kind_of(cell), kind) for cell, kind in zip(row, kinds, strict=False) if kind in VALUES
        ]
        right = sum(got == kind for got, kind in found)
        wrong = [got not in (kind, "missing") for got, kind in found]
        return bool(found) and not wrong[0] and right >= sum(wrong) and (right > 0 or len(row) > 1)

    first = rows[:MAX_PREAMBLE]
    start = next(
        (at for at in range(len(first)) if all(map(is_data, first[at : at + DATA_RUN]))), None
    )
    if start is None:
        raise StudyError(NO_DATA)
    # A row with words in it, among the first few, does not make those above it headings.
    while start > 1 and is_data(rows[start - 2]) and not _is_heading(rows[start - 1]):
        start -= 2
        while start and is_data(rows[start - 1]):
            start -= 1
    end = len(rows)
    while end > max(start, len(rows) - MAX_PREAMBLE) and not is_data(rows[end - 1]):
        end -= 1
    return start, end


def _is_heading(row: list[str]) -> bool:
    words = [cell for cell in row if kind_of(cell) == "word"]
    return len(words) == len(set(words)) and not any(kind_of(cell) in VALUES for cell in row)

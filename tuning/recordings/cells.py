"""The cells of a text file or a workbook, as rows of text."""

import csv
import re
from dataclasses import dataclass

from tuning.basics import StudyError, decoded, encoding_note
from tuning.recordings.limits import MAX_CELLS, MAX_FILE_BYTES, MAX_ROWS, TOO_MANY, too_large
from tuning.recordings.pauses import with_pauses
from tuning.recordings.values import VALUES, kind_of
from tuning.recordings.workbooks import ZIP, read_workbook

SAMPLED_LINES = 60  # to find the separator: more are surer, but slower
# A word keeps a unit in brackets that follows it, and a clock time its AM or PM.
_WORD = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^)\]]*[)\]]| [AP]M\b)?)')
_PHRASE = re.compile(r"\S+(?: \S+)*")


@dataclass(frozen=True)
class Worksheet:
    """A file's cells, where row n is line n + 1. If spaces part them, an empty one is lost."""

    rows: list[list[str]]
    separator: str
    notes: list[str]


def read_cells(content: bytes) -> Worksheet:
    if len(content) > MAX_FILE_BYTES:
        raise StudyError(too_large(MAX_FILE_BYTES))
    if content.startswith(ZIP):
        rows, notes = read_workbook(content)
        return Worksheet(rows, "", notes)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise StudyError("This is an old or a locked workbook. Save it as xlsx or CSV.")
    text = decoded(content).replace("\r\n", "\n").replace("\r", "\n").strip("\0\x1a")
    if not text.strip():
        raise StudyError("The file is empty.")
    if len(re.findall(r"[\x00-\x08\x0e-\x1f]", text[:4000])) > 20:
        raise StudyError("This is not a table. Use CSV, TSV, text or xlsx.")
    if text.count("\n") > MAX_ROWS:
        raise StudyError(TOO_MANY)
    lines = text.split("\n")
    separator = _separator(lines)
    if _count_cells(text, lines, separator) > MAX_CELLS:
        raise StudyError(TOO_MANY)
    return Worksheet(
        _split(lines, separator), separator, list(filter(None, [encoding_note(content)]))
    )


def _count_cells(text: str, lines: list[str], separator: str) -> int:
    """Count the cells without splitting the whole file, which is what would take the memory."""
    if not separator.strip(" "):
        return sum(len(line.split()) for line in with_pauses(lines))
    return re.sub(r'"[^"\n]*"', "", text).count(separator) + len(lines) - lines.count("")


def _separator(lines: list[str]) -> str:
    """Find the separator. A comma or a space may be part of a number, so each is tried out."""
    filled = [line[:5000] for line in with_pauses(lines) if line.strip(" \t,;")]
    sample = filled[len(filled) // 4 :: len(filled) // SAMPLED_LINES + 1] or [""]
    for mark in ";\t|":
        if sum(mark in line.strip(" ") for line in sample) > 0.6 * len(sample):
            return mark

    def share_of_values(separator: str) -> float:
        rows = _split(sample, separator)
        cells = [cell for row in rows for cell in row if cell.strip()]
        parted = sum(len(row) > 1 for row in rows) > 0.6 * len(rows)
        return (
            sum(kind_of(cell) in VALUES for cell in with_pauses(cells)) / max(len(cells), 1)
            if parted
            else 0
        )

    shares = {separator: share_of_values(separator) for separator in (",", "  ", " ")}
    shares[","] += 0.15
    return max(shares, key=lambda separator: shares[separator])


def _split(lines: list[str], separator: str) -> list[list[str]]:
    if separator == "  ":
        return [_PHRASE.findall(line) for line in with_pauses(lines)]
    if separator == " ":
        return [[one or other for one, other in _WORD.findall(line)] for line in with_pauses(lines)]
    # A stray quote would swallow the rest of the file. In a heading, it may span a line or two.
    try:
        rows = list(csv.reader(with_pauses(lines), delimiter=separator, skipinitialspace=True))
        if len(rows) >= len(lines) - SAMPLED_LINES // 4:
            return rows
    except csv.Error:
        pass
    return [[cell.strip('"') for cell in line.split(separator)] for line in with_pauses(lines)]

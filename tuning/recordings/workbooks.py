"""The rows of an xlsx workbook.

Calamine holds a sheet as a full rectangle, so one cell far from the rest makes it huge. Each sheet
is therefore measured before it is opened, and a format that is not measured here is not opened.
"""

import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import IO

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from tuning.basics import StudyError, between_pieces, quoted
from tuning.recordings.limits import MAX_CELLS, MAX_ROWS, MAX_UNPACKED, TOO_MANY, unpacks_too_large
from tuning.recordings.pauses import with_pauses
from tuning.recordings.values import VALUES, kind_of

ZIP = b"PK\x03\x04"
# By the part that only such a workbook has.
OTHER_FORMATS = {"content.xml": "an OpenDocument file", "workbook.bin": "a binary workbook"}
DAY_ZERO = {1900: datetime.datetime(1899, 12, 31), 1904: datetime.datetime(1904, 1, 1)}
CHUNK, SAMPLE = 1 << 20, 1 << 12  # bytes
BYTES_PER_CELL = 10  # what a cell, even an empty one, counts towards the unpacked size
TABLE_ROWS, SEARCHED_ROWS = 20, 200  # a table has 20 rows of values among a sheet's first 200
_FILLED_CELL = rb"""r=["']%b([A-Z]{1,3})(\d{1,9})["'][^>/]*>"""
_CELL = re.compile(rb"<(?:\w+:)?c[\s/>]")
_ROW_NUMBER = re.compile(rb"""\sr=["'](\d{1,9})["']""")
_ROW_END = re.compile(rb"</(?:\w+:)?row>")


def read_workbook(content: bytes) -> tuple[list[list[str]], list[str]]:
    """Return the rows of the sheet that most likely holds the test, and any note on that choice."""
    with _refusing_damage():
        _measure(content)
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            shown = {
                each.name: each.visible == SheetVisibleEnum.Visible for each in book.sheets_metadata
            }
            sheets = (book.get_sheet_by_name(name) for name in shown)
            sheet = max(sheets, key=lambda each: (_has_table(each), shown[each.name], each.height))
            rows = sheet.to_python(skip_empty_area=False)
    kind = "sheet" if shown[sheet.name] else "hidden sheet"
    notes = [f"Read the {kind} {quoted(sheet.name)}."] if len(shown) > 1 else []
    return [[_as_text(cell) for cell in row] for row in with_pauses(rows)], notes


def unpacked_size(content: bytes) -> int:
    """Return a file's size in bytes once it is opened, counting a workbook's empty cells.

    A workbook past the limits is refused.
    """
    if not content.startswith(ZIP):
        return len(content)
    with _refusing_damage():
        return _measure(content)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except StudyError:
        raise
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError, ValueError, EOFError):
        raise StudyError("This is not a workbook, or it is damaged. Save it again.") from None


def _measure(content: bytes) -> int:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        for member in members:
            if kind := OTHER_FORMATS.get(re.split(r"[/\\]", member.filename.lower())[-1]):
                raise StudyError(f"This is {kind}. Save it as xlsx or CSV.")
        size, cells = sum(member.file_size for member in members), 0
        if size > MAX_UNPACKED:
            raise StudyError(unpacks_too_large(MAX_UNPACKED))
        for member in members:
            with archive.open(member) as part:
                cells += _cells_in(part)
    return max(size, BYTES_PER_CELL * cells)


def _cells_in(part: IO[bytes]) -> int:
    """Count the cells in a sheet's rectangle, empty ones included."""
    column, height, width = b"A", 0, 1
    while chunk := part.read(CHUNK):
        between_pieces.get()()
        sample = chunk[:SAMPLE] + b"/" + chunk[-SAMPLE:]
        filled = re.findall(_FILLED_CELL % b"", sample)
        if sample.count(b"c>") > len(filled) + 2 and (end := _ROW_END.search(chunk)):
            # A cell or a row that gives no address follows the one before it.
            rows = chunk.split(end[0])
            height = max([height + len(rows) - 1, *map(int, _ROW_NUMBER.findall(sample))])
            width = max(width, len(_CELL.findall(max(rows, key=len))))
        column, height = _corner(filled, column, height)
        # To list every cell would take ten times as long as to seek those beyond the sample.
        beyond = b"(?=%b|[A-Z]++(?:%b))" % (_after(column, b"A-Z"), _after(b"%d" % height, b"0-9"))
        column, height = _corner(re.findall(_FILLED_CELL % beyond, chunk), column, height)
        width = max(width, sum((letter - 64) * 26**at for at, letter in enumerate(column[::-1])))
        if height > MAX_ROWS or height * width > MAX_CELLS:
            raise StudyError(TOO_MANY)
    return height * width


def _corner(cells: list[tuple[bytes, bytes]], column: bytes, row: int) -> tuple[bytes, int]:
    """Return the last column and the last row among these cells and one more."""
    columns = {column, *(letters for letters, _ in cells)}
    rows = [row, *(int(number) for _, number in cells)]
    return max(columns, key=lambda letters: (len(letters), letters)), max(rows)


def _after(name: bytes, symbols: bytes) -> bytes:
    """Build a pattern for a later column or row: a longer name, or a higher symbol first."""
    higher = (
        b"%b[%c-%c][%b]{%d}" % (name[:at], symbol + 1, symbols[-1], symbols, len(name) - at - 1)
        for at, symbol in enumerate(name)
        if symbol < symbols[-1]
    )
    return b"|".join([b"[%b]{%d}" % (symbols, len(name) + 1), *higher])


def _has_table(sheet: CalamineSheet) -> bool:
    """Whether a sheet has rows of two or more values, which a cover or a list of tags has not."""
    between_pieces.get()()
    rows = (
        row
        for row in sheet.to_python(nrows=SEARCHED_ROWS)
        if sum(kind_of(_as_text(cell)) in VALUES for cell in row if cell != "") > 1
    )
    return len(list(islice(rows, TABLE_ROWS))) == TABLE_ROWS


def _as_text(cell: object) -> str:
    # A clock that runs past 24 h comes back as a date in the first days of the workbook's calendar.
    if isinstance(cell, datetime.date) and cell.year in DAY_ZERO and cell.month < 3:
        cell = datetime.datetime.fromisoformat(cell.isoformat()) - DAY_ZERO[cell.year]
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    # A fourth decimal keeps 1.234 from being read as thousands.
    return f"{cell:.4f}" if isinstance(cell, float) and cell == round(cell, 3) else str(cell)

"""Which sheet is read, what is too large to open, and months by name."""

import io
from unittest.mock import Mock

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.utils import get_column_letter

from tests.support.archives import zipped
from tuning import StudyError
from tuning.basics import between_pieces
from tuning.recordings import Choices, read_table, unpacked_size
from tuning.recordings.timing import row_times
from tuning.recordings.workbooks import BYTES_PER_CELL, SAMPLE

TREND = [["Time", "Valve", "Temp"], *([t, 40, 60.5] for t in range(30))]
LONGER = [[t, 1, 2] for t in range(90)]
TAGS = [[f"TIC{n}", n] for n in range(90)]


def read(content):
    return read_table(content, Choices())


@pytest.mark.parametrize(
    ("other", "hidden"), [(LONGER, "Other"), (TAGS, "Other"), (TAGS, ""), ([["Cover"]], "Trend")]
)
def test_the_sheet_that_holds_the_test_is_read(other, hidden):
    book = openpyxl.Workbook()
    for name, rows in (("Other", other), ("Trend", TREND)):
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name == hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    table = read(file.getvalue())
    assert [column.name for column in table.columns] == TREND[0]
    assert ("hidden" in table.notes[0]) == (hidden == "Trend")


@given(st.lists(st.tuples(st.integers(20, 800), st.integers(900, 7000)), min_size=3))
def test_a_sheet_is_measured_to_its_farthest_cells_wherever_they_stand(places):
    first, *others = (f'<c r="{get_column_letter(x)}{y}"><v>1</v></c>' for x, y in places)
    sheet = (" " * SAMPLE).join([first, "".join(others), '<c r="XFD9999" s="1"/>'])
    cells = np.prod(np.max(places, axis=0))
    assert unpacked_size(zipped("xl/worksheets/sheet1.xml", sheet)) == BYTES_PER_CELL * cells


CELL = "<c><v>1</v></c>"


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("content.xml", '<table:table-row table:number-rows-repeated="999999"/>', "OpenDocument"),
        ("xl/workbook.bin", "", "binary workbook"),
        ("xl/worksheets/sheet1.xml", '<c r="XFD9000"><v>1</v></c>', "cells"),
        ("xl/worksheets/sheet1.xml", f'<row>{CELL * 99}</row><row r="99999">{CELL}</row>', "cells"),
    ],
    ids=["ods", "xlsb", "a far cell", "cells with no address"],
)
def test_a_workbook_that_may_be_huge_is_never_opened(monkeypatch, name, text, cause):
    monkeypatch.setattr("tuning.recordings.workbooks.CalamineWorkbook", calamine := Mock())
    with pytest.raises(StudyError, match=cause):
        read(zipped(name, text))
    assert not calamine.mock_calls


@pytest.mark.parametrize(
    "row", ["1,2.5,3", '"1,5","2,5","3,5"', "1,5;2,5;3,5", "1 2 3", "1   2   3"]
)
def test_the_limit_counts_cells(monkeypatch, row):
    monkeypatch.setattr("tuning.recordings.cells.MAX_CELLS", 300)
    assert len(read(f"{row}\n".encode() * 100).columns) == 3
    with pytest.raises(StudyError, match="cells"):
        read(f"{row}\n".encode() * 101)


@pytest.mark.parametrize(
    "months",
    [
        "Jan Feb Mar Apr May Jun Jul Aug Sept Oct Nov Dec",
        "Jän Feb Mrz Apr Mai Jun Jul Aug Sep Okt Nov Dez",
        "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
        "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
        "GEN FEB MAR APR MAG GIU LUG AGO SET OTT NOV DIC",
        "jan fev mar abr mai jun jul ago set out nov dez",
        "jan feb mrt apr mei jun jul aug sep okt nov dec",
        "januar februar marts april maj juni juli augusti september oktober november desember",
        "sty lut mar kwi maj cze lip sie wrz paź lis gru",
        "янв фев мар апр мая июн июл авг сен окт ноя дек",
    ],
)
@pytest.mark.parametrize("date", ["05-{}-2024", "5. {} 24", "mar, 5 de {} de 2024", "{} 5, 2024"])
def test_months_are_read_by_name(months, date):
    lines = (f"{date.format(month)} 10:00:00;1;2" for month in months.split())
    table = read("\n".join(lines).encode())
    times, _ = row_times(table, table.columns[0], Choices(), [])
    assert list(np.diff(times) / 86400) == [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30]


def test_a_longer_file_is_read_in_more_pieces():
    def pauses(rows):
        token = between_pieces.set(pause := Mock())
        read(b"1,2\n" * rows)
        between_pieces.reset(token)
        return pause.call_count

    assert pauses(60_000) - pauses(10_000) >= 40

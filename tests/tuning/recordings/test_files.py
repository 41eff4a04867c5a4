"""One test, saved in many ways, gives one fit."""

import datetime
import io
import zipfile
from itertools import zip_longest

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.plant_tests import STEPS, as_csv, attempt, fitted, recorded
from tuning.recordings import limits

T, U, Y = recorded()
PLAIN = as_csv(T, U, Y)
HEAD, *LINES = PLAIN.splitlines()
MIDNIGHT = datetime.datetime(2024, 3, 5, 23, 57)


def stamp(pattern, start=MIDNIGHT):
    return lambda t: (start + datetime.timedelta(seconds=t)).strftime(pattern)


def rows(time=lambda t: f"{t:g}", number="{:g}".format, separator=",", header=None):
    header = separator.join(HEAD.split(",")) if header is None else header
    lines = (
        separator.join([time(t), f"{u:g}", number(y)]) for t, u, y in zip(T, U, Y, strict=True)
    )
    return "\n".join([header, *lines])


def timed(time, name="Time", separator=","):
    header = separator.join([name, "Valve", "Temp"])
    return rows(time, "{:.4f}".format, separator, header)


def with_commas(separator, offset=0):
    swap = str.maketrans(",.", ".,")
    return rows(number=lambda y: f"{y + offset:,.4f}".translate(swap), separator=separator)


def by_tag(order=lambda lines: lines, on_change=False):
    when, lines = stamp("%Y-%m-%d %H:%M:%S"), []
    for at, (t, u, y) in enumerate(zip(T, U, Y, strict=True)):
        if not on_change or not at or u != U[at - 1]:
            lines.append(f"FIC1.OP,{when(t)},{u},Good")
        lines.append(f"TI2.PV,{when(t)},{y},Good")
    lines.append(f"TI2.PV,{when(401)},0,Bad")
    return "\n".join(["Tag,Timestamp,Value,Quality", *order(lines)])


def in_pairs(header, time):
    moves = [f"{time(t)},{U[t // 2]}" for t in (0, *STEPS)]
    outputs = (f"{time(t)},{y}" for t, y in zip(T, Y, strict=True))
    return "\n".join([header, *map(",".join, zip_longest(outputs, moves, fillvalue=","))])


def workbook(time=float, above=()):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Trend")
    for row in (*above, ["Time", "Valve", "Temp"]):
        sheet.append(row)
    for t, u, y in zip(T, U, Y, strict=True):
        sheet.append([time(t), int(u), float(y)])
    book.save(file := io.BytesIO())
    return file.getvalue()


def moment(t):
    return MIDNIGHT + datetime.timedelta(seconds=t)


SAVED = {
    **{code: PLAIN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "cp1251": "\n".join(["Время,Клапан,Температура", *LINES]).encode("cp1251"),
    "old line ends": PLAIN.replace("\n", "\r"),
    "semicolons": PLAIN.replace(",", ";"),
    "tabs": PLAIN.replace(",", "\t"),
    "spaces": PLAIN.replace(",", " "),
    "aligned": PLAIN.replace(",", "    "),
    "decimal commas": with_commas(";"),
    "decimal commas and spaces": with_commas(" "),
    "decimal commas and thousands": with_commas("\t", 1000),
    "quoted decimal commas": rows(number=lambda y: f'"{y:.4f}"'.replace(".", ",")),
    "title rows": 'Reactor "B\nExported,2024-03-05\nRange,0,100\n\n' + PLAIN,
    "unit row": "\n".join(["Time,Valve,Temp", "ms,%,°C", *as_csv(1e3 * T, U, Y).split("\n")[1:]]),
    "no header": "\n".join(LINES),
    "empty rows": PLAIN.replace("\n", "\n,,\n\n"),
    "total row": PLAIN + "Total,8000,12000\n",
    "remarks": timed(stamp("%Y-%m-%d %H:%M:%S")).replace("\n", ",checked\n") + ",checked",
    "header again": "\n".join([HEAD, *LINES[:90], HEAD, *LINES[90:]]),
    "columns in another order": as_csv(Y, U, T, header="a,b,c"),
    "a counter and a set point": as_csv(T / 2, T, 0 * T + 70, Y, U, header=",Time,SP,PV,OP"),
    "bad cells": "\n".join([HEAD, LINES[0], "1,40,Bad", "1.5,,", *LINES[1:], "400,Bad,#N/A"]),
    "milliseconds": timed(lambda t: f"{1000 * t:g}", "time_ms"),
    "epoch": timed(lambda t: f"{1.7e9 + t:.0f}"),
    "epoch milliseconds": timed(lambda t: f"{1.7e12 + 1000 * t:.0f}"),
    "serial days": timed(lambda t: f"{45356.998 + t / 86400:.11f}"),
    "ISO": timed(stamp("%Y-%m-%dT%H:%M:%S.000Z")),
    "day first": timed(stamp("%d/%m/%Y %H:%M:%S")),
    "month first": timed(stamp("%m/%d/%y %I:%M:%S %p")),
    "month name": timed(stamp("%d-%b-%Y %H:%M:%S")),
    "date and clock apart": timed(stamp("%d.%m.%Y;%H:%M:%S"), "Date;Time", ";"),
    "date and clock by spaces": timed(stamp("%Y-%m-%d %H:%M:%S"), "Time", " "),
    "clock over midnight": timed(stamp("%H:%M:%S")),
    "minutes and seconds": timed(stamp("%M:%S.0")),
    "change of zone": timed(
        lambda t: (
            stamp("%Y-%m-%d %H:%M:%S")(t - 3600 * (t > 99)) + ("+01:00", "+02:00")[int(t < 99)]
        )
    ),
    "newest first": "\n".join([HEAD, *LINES[::-1]]),
    "shuffled": "\n".join([HEAD, *np.random.default_rng(0).permutation(LINES)]),
    "overlapping exports": "\n".join([HEAD, *LINES[:120], *LINES[80:]]),
    "input logged on change": "\n".join(
        [
            HEAD,
            *(
                f"{t:g},{u if t in (0, *STEPS) else ''},{y}"
                for t, u, y in zip(T, U, Y, strict=True)
            ),
        ]
    ),
    "a time for each tag": in_pairs("t1,PV,t2,OP", "{:g}".format),
    "a date for each tag": in_pairs("Timestamp,PV,Timestamp,OP", stamp("%Y-%m-%d %H:%M:%S")),
    "one clock in two units": as_csv(T, U, T / 60, Y, header="Time (s),OP,Time (min),PV"),
    "markers for bad readings": "\n".join([PLAIN, *(f"{400 + n},40,-9999" for n in range(9))]),
    "by tag": by_tag(),
    "by tag, grouped": by_tag(sorted),
    "by tag, newest first and on change": by_tag(lambda lines: lines[::-1], on_change=True),
    "workbook": workbook(above=[["Step test"], []]),
    "workbook with dates": workbook(moment),
    "workbook with clock times": workbook(lambda t: moment(t).time()),
}


@pytest.fixture(scope="module")
def reference():
    return fitted(PLAIN)


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.slow
def test_the_fit_does_not_depend_on_how_the_file_was_saved(reference, way):
    found = fitted(SAVED[way])
    assert (found["plant"], found["time_unit"]) == (reference["plant"], "s")


@pytest.mark.parametrize(
    ("way", "report"),
    [
        ("cp1252", "cp1252"),
        ("title rows", "Skipped 3 lines above"),
        ("no header", "no row of column names"),
        ("no header", "seconds were assumed"),
        ("bad cells", "Skipped 3 cells of 'Temp (°C)'"),
        ("day first", "day-first"),
        ("month first", "month-first"),
        ("newest first", "newest row is first"),
        ("by tag", "one row for each tag"),
        ("workbook", "'Trend'"),
    ],
)
@pytest.mark.slow
def test_what_was_skipped_or_assumed_is_reported(way, report):
    assert report in " ".join(fitted(SAVED[way])["notes"])


def test_a_gap_of_an_hour_suggests_a_change_of_the_clocks():
    assert "clocks went forward" in fitted(as_csv(T + 3600 * (T > 150), U, Y))["notes"][-1]


def test_minutes_stay_minutes(reference):
    found = fitted(timed(lambda t: f"{t:g}", "Time [min]"))
    assert (found["plant"], found["time_unit"]) == (reference["plant"], "min")


def test_times_coarser_than_the_sampling_are_spread(reference):
    found = fitted(timed(lambda t: stamp("%H:%M:%S")(t // 10 * 10)))
    assert found["plant"] == reference["plant"]


def three_a_day():
    t, u, y = recorded(den=(4, 1), delay=1, t=np.arange(36.0), steps={4: 10, 20: -10}, noise=0.01)
    when = stamp("%d/%m/%Y %H:%M", datetime.datetime(2024, 1, 1))
    return "\n".join(f"{when(8 * 3600 * a)},{b},{c}" for a, b, c in zip(t, u, y, strict=True))


@pytest.mark.parametrize(
    ("content", "key", "cause", "answer", "lag"),
    [
        (as_csv(U, Y, header="CV,PV"), "sample_time", "sample time", 2.0, 25),
        (as_csv(T / 2, U, Y, header="Sample,CV,PV"), "sample_time", "sample time", 2.0, 25),
        (timed(lambda t: f"{t // 60:02.0f}:{t % 60:02.0f}"), "time_unit", "hours and", "s", 25),
        (timed(lambda t: f"{45000 + t / 100:.2f}"), "time_unit", "in days", "s", 0.25),
        (
            rows(number=lambda y: f"{y:.3f}".replace(".", ","), separator="\t"),
            "decimal",
            "thousands",
            "comma",
            25,
        ),
        (three_a_day(), "dates", "day cannot be told from the month", "day-first", 32 * 3600),
    ],
    ids=["no time", "counter", "two-part clock", "serial", "comma", "dates"],
)
@pytest.mark.slow
def test_what_is_ambiguous_is_asked_and_can_be_answered(content, key, cause, answer, lag):
    problem = attempt(content).problem
    assert (problem.key, cause in problem.reason) == (key, True)
    assert fitted(content, **{key: answer})["fits"][0]["lags"] == [pytest.approx(lag, rel=0.02)]


def test_points_that_may_mark_thousands_are_asked_about():
    content = rows(number=lambda y: f"{16 * y:,.0f}".replace(",", "."), separator=";")
    assert attempt(content).problem.key == "decimal"
    assert fitted(content, decimal="comma")["fits"][0]["gain"] == pytest.approx(25.6, rel=0.01)


def far_cell():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["CV900000"] = 1, 1
    book.save(file := io.BytesIO())
    return file.getvalue()


def unpacks_to(size):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/worksheets/sheet1.xml", bytes(size))
    return file.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"", "empty"),
        (lambda: HEAD, "No rows of numbers"),
        (lambda: bytes(range(256)) * 9, "not a table"),
        (lambda: workbook()[:900], "damaged"),
        (lambda: b"\xd0\xcf\x11\xe0 old", "Save it as xlsx"),
        (lambda: b"1,2,3\n" * (limits.MAX_FILE_BYTES // 6 + 1), "20 MB"),
        (lambda: b"1,2\n" * (limits.MAX_ROWS + 1), "rows"),
        (lambda: unpacks_to(limits.MAX_UNPACKED + 1), "200 MB"),
        (far_cell, "cells"),
        (lambda: rows(number="{:.4f}".format).replace(".", ","), "both columns and decimals"),
        (lambda: as_csv(T - 100 * (T > 199), U, Y), "goes back at line 102"),
    ],
)
def test_a_file_that_cannot_be_used_is_refused_by_its_cause(make, cause):
    assert cause in attempt(make()).problem.reason


@pytest.mark.parametrize("name", ["2", "Valve (%)", "valve", " VALVE "])
def test_a_column_goes_by_name_or_number(name):
    assert fitted(PLAIN, input=name)["fits"][0]["input"] == "Valve (%)"


def test_an_unknown_column_is_met_with_the_nearest():
    assert "Did you mean 'Valve (%)'" in attempt(PLAIN, input="Valv").problem.reason


@given(st.lists(st.tuples(st.integers(0, 700), st.sampled_from([*'\n",;: .-e9', "Bad", "1e300"]))))
@pytest.mark.slow
def test_a_damaged_file_gives_a_fit_or_a_message(damage):
    text = list(PLAIN[:700])
    for at, piece in damage:
        text.insert(at, piece)
    made = attempt("".join(text))
    assert (made.fitted is None) != (made.problem is None)

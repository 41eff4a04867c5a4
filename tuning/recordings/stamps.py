"""Read a column of dates and clock times as seconds."""

import datetime
import math
import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from tuning.basics import Floats, StudyError, quoted
from tuning.recordings.choices import DATE_ORDERS, Choices
from tuning.recordings.months import month_number
from tuning.recordings.pauses import with_pauses
from tuning.recordings.values import CLOCK, plain

DAY = 86400
# An order of day and month is ruled out if its longest gap is this many times another's.
IMPLAUSIBLE_GAP = 100
_CLOCK = re.compile(CLOCK)
_NUMERIC_DATE = re.compile(r"(\d{1,4})[-/.](\d{1,2})[-/.](\d{1,4})")
_YEAR_MONTH_DAY = {"day-first": (3, 2, 1), "month-first": (3, 1, 2), "year-first": (1, 2, 3)}


def read_stamps(cells: Sequence[str], name: str, choices: Choices, notes: list[str]) -> Floats:
    """Return seconds from an arbitrary origin, with NaN where a cell holds no time."""
    cells = [cell[:80] if cell.isascii() else plain(cell[:80]) for cell in cells]
    clocks = [_CLOCK.search(cell) for cell in with_pauses(cells)]
    dates = [
        (cell[: clock.start()] + cell[clock.end() :] if clock else cell).strip(" T_,-")
        for cell, clock in zip(cells, clocks, strict=True)
    ]
    seconds = np.array([_seconds(clock) if clock else math.nan for clock in with_pauses(clocks)])
    if sum(map(bool, dates)) > len(dates) / 2:
        # A spreadsheet leaves the clock out at midnight.
        return _with_dates(np.nan_to_num(seconds), dates, choices.dates, notes)
    found, period = [clock for clock in clocks if clock], DAY
    if found and not any(clock[3] for clock in found) and _in_minutes(found, name, choices):
        notes.append("Read the times as minutes and seconds.")
        fractions = np.array([float(f"0.{clock[4] or 0}") if clock else 0 for clock in clocks])
        seconds, period = (seconds - fractions) / 60 + fractions, 3600
    known = np.isfinite(seconds)
    if known.any() and seconds[known].max() < period:
        unwrapped = np.unwrap(seconds[known], period=period)
        if (unwrapped != seconds[known]).any():
            notes.append("The clock starts again from 0, which was taken as time running on.")
        seconds[known] = unwrapped
    return seconds


def _seconds(clock: re.Match[str]) -> float:
    hours, minutes, seconds, fraction, half, sign, zone_hours, zone_minutes = clock.groups()
    hour = int(hours) % 12 + (12 if half[0] in "Pp" else 0) if half else int(hours)
    total = 3600 * hour + 60 * int(minutes) + float(f"{seconds or 0}.{fraction or 0}")
    return (
        total - int(sign + "60") * (60 * int(zone_hours) + int(zone_minutes or 0))
        if sign
        else total
    )


def _in_minutes(clocks: list[re.Match[str]], name: str, choices: Choices) -> bool:
    """Whether 12:30 is minutes and seconds, not hours and minutes."""
    if choices.time_unit:
        return choices.time_unit in ("s", "ms")
    if "h:m" in name.lower() or any(clock[5] for clock in clocks):
        return False
    if re.search("m(in)?:s", name.lower()) or any(clock[4] for clock in clocks):
        return True
    raise StudyError(
        f"{quoted(clocks[-1][0])} may be hours and minutes, or minutes and seconds. Give the unit "
        "of its last part: min or s.",
        "time_unit",
    )


def _with_dates(seconds: Floats, dates: list[str], order: str, notes: list[str]) -> Floats:
    readings = {}
    for each in [order] if order else DATE_ORDERS:
        days = {date: _day(date, each) for date in with_pauses(set(dates))}
        first = min((day for day in days.values() if day == day), default=0)
        readings[each] = seconds + DAY * (np.array([days[date] for date in dates]) - first)
    most = max(np.isfinite(times).sum() for times in readings.values())
    if not most:
        raise StudyError(f"{quoted(dates[0])} cannot be read as a date.", "dates")
    gaps = {
        each: np.diff(np.sort(times[np.isfinite(times)])).max(initial=0)
        for each, times in readings.items()
        if np.isfinite(times).sum() == most
    }
    best = min(gaps, key=gaps.__getitem__)
    differing = [
        each for each in gaps if not np.array_equal(readings[each], readings[best], equal_nan=True)
    ]
    if any(gaps[each] < IMPLAUSIBLE_GAP * gaps[best] for each in differing):
        raise StudyError(
            f"In dates such as {quoted(dates[0])}, the day cannot be told from the month. Say "
            "which comes first.",
            "dates",
        )
    if differing:
        notes.append(
            f"Read the dates {best}: with day and month in another order, the record would have "
            f"a gap of {min(gaps[each] for each in differing) / DAY:.0f} days."
        )
    return readings[best]


def _day(date: str, order: str) -> float:
    """Return a date's day number, or NaN. Only a date all in short numbers heeds `order`."""
    with suppress(ValueError, OverflowError):
        if parts := _NUMERIC_DATE.search(date):
            places = _YEAR_MONTH_DAY["year-first" if len(parts[1]) == 4 else order]
            year, month, day = (int(parts[place]) for place in places)
        else:
            day, year = map(int, re.findall(r"\d+", date))
            # The last name, since a weekday before it may look like a month.
            *_, month = filter(None, map(month_number, re.findall(r"[^\W\d_]+", date)))
        return datetime.date(year + 2000 if year < 100 else year, month, day).toordinal()
    return math.nan

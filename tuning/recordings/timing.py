"""The time of every row, in a unit that a study can have."""

import re

import numpy as np

from tuning.basics import SECONDS, Floats, StudyError, quoted
from tuning.recordings.choices import Choices
from tuning.recordings.stamps import read_stamps
from tuning.recordings.table import Column, Table

_UNITS = {
    r"ms|msecs?|milli\w*": 1e-3,
    r"[uµμ]s|micro\w*": 1e-6,
    r"ns|nano\w*": 1e-9,
    r"s|secs?|se[ck]\w*nd\w*|с|秒": 1.0,
    r"mins?|minut\w*|мин": 60.0,
    r"h|hrs?|hours?|std": 3600.0,
    r"d|days?": 86400.0,
}
# Seconds since 1970, for 1990 to 2100, and the same years as a spreadsheet's days.
EPOCH, SERIAL_DAYS = (6e8, 4.2e9), (32874, 73051)
EPOCH_UNITS = {"seconds": 1, "milliseconds": 1e-3, "µs": 1e-6, "ns": 1e-9}
SLOW_ROWS = 100  # a step this large is as likely to be in milliseconds as in seconds
BRIEF_SECONDS = 10  # a shorter record keeps its milliseconds


def row_times(
    table: Table, column: Column | None, choices: Choices, notes: list[str]
) -> tuple[Floats, str]:
    """Return each row's time from 0, with NaN where it has none, and the unit of those times."""
    if choices.sample_time is not None:
        _check_sample_time(choices.sample_time)
    if column is None:
        if choices.sample_time is None:
            raise StudyError("No column holds the time. Give the sample time.", "sample_time")
        times, size = np.arange(len(table.lines), dtype=float), _given_unit(choices, notes)
    elif column.stamps:
        times, size = read_stamps(column.stamps, column.name, choices, notes), 1.0
    else:
        times = column.values
        size = (
            _given_unit(choices, notes)
            if choices.sample_time
            else _seconds_per_unit(column, choices, notes)
        )
    if choices.sample_time and not (column and column.stamps):
        times = times * choices.sample_time
    if not np.nanmax(times, initial=-np.inf) > np.nanmin(times, initial=np.inf):
        raise StudyError("The time never advances. Choose another column.", "time")
    seconds = (times - np.nanmin(times)) * size
    unit = {60: "min", 3600: "h"}.get(round(size), "s")
    if size < 1 and np.nanmax(seconds) < BRIEF_SECONDS:
        unit = "ms"
    if size != SECONDS[unit]:
        notes.append(f"Times were converted to {unit}.")
    # Dates as numbers carry round-off, which would part times that are the same.
    digits = 3 if size == SECONDS["d"] else 6 if np.nanmax(times) > 1e8 or size == 1 else 9
    return np.round(seconds, digits if np.nanmax(seconds) > 1 else 15) / SECONDS[unit], unit


def epoch_unit(value: float) -> str:
    """Name the unit in which a value would be a time since 1970, or return "" if there is none."""
    fits = (name for name, size in EPOCH_UNITS.items() if EPOCH[0] < value * size < EPOCH[1])
    return next(fits, "")


def _check_sample_time(value: float) -> None:
    if not 1e-9 <= value <= 1e9:
        fault = (
            "must be more than 0" if value <= 0 else f"is too {'long' if value > 1 else 'short'}"
        )
        raise StudyError(
            f"The sample time {fault}. Give the time from one row to the next, such as 2.",
            "sample_time",
        )


def _given_unit(choices: Choices, notes: list[str]) -> float:
    if not choices.time_unit:
        notes.append("No time unit is given, so seconds were assumed.")
    return SECONDS[choices.time_unit or "s"]


def _seconds_per_unit(column: Column, choices: Choices, notes: list[str]) -> float:
    """Find a time column's unit from the user's choice, its name or the size of its values."""
    if choices.time_unit:
        return SECONDS[choices.time_unit]
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column.name).lower()
    for word in re.findall(r"[^\W\d_]+", spaced)[::-1]:
        for pattern, size in _UNITS.items():
            if re.fullmatch(pattern, word):
                return size
    first = column.known.min()
    if name := epoch_unit(first):
        notes.append(f"Read the times as {name} since 1970.")
        return EPOCH_UNITS[name]
    steps = np.diff(np.unique(column.known))
    step = float(np.median(steps)) if len(steps) else 1.0
    if SERIAL_DAYS[0] < first < SERIAL_DAYS[1] and step < 0.05:
        if abs(float(f"{step:.2g}") / step - 1) < 1e-5:
            raise StudyError(
                f"{quoted(column.label)} may hold seconds, or a spreadsheet's dates in days. "
                "Give its unit.",
                "time_unit",
            )
        notes.append("Read the times as a spreadsheet's dates, in days.")
        return SECONDS["d"]
    # A microcontroller counts milliseconds, and a historian that logs so slowly uses whole minutes.
    if step >= SLOW_ROWS and (step % 60 or not column.name):
        raise StudyError(
            f"{quoted(column.label)} goes up by {step:.4g} a row, so it may hold milliseconds or "
            "seconds. Give its unit.",
            "time_unit",
        )
    return _given_unit(choices, notes)

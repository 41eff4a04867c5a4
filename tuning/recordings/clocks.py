"""Tell the columns that keep time, or count rows, from the signals."""

import re

import numpy as np

from tuning.recordings.names import TIME_NAME, Hint, hint
from tuning.recordings.table import Column
from tuning.recordings.timing import epoch_unit

_COUNTER = re.compile(r"(?i)(index|idx|id|n|no|nr|row|samples?|scan|record|count(er)?|#)\.?")
STRAIGHT = 0.01  # of the range: how far jitter may take a clock off a straight line


def guess_time(columns: list[Column]) -> Column | None:
    """Choose the time column: dates or clock times, or else one named or advancing like time."""
    stamped = [column for column in columns if column.stamps]
    numeric = [column for column in columns if column.moves]
    # T alone is more often a temperature, so it has to advance like time.
    named = [each for each in numeric if TIME_NAME.search(each.name) and each.bare_name != "T"]
    even = [each for each in numeric if _advances(each) and not _COUNTER.fullmatch(each.name)]
    # 0, 1, 2… may only count the rows, so any other clock is believed before it.
    even.sort(key=lambda each: (not is_clock(each), _counts_rows(each)))
    epochs = [each for each in numeric if epoch_unit(each.known.min()) and is_clock(each)]
    ordered = [each for each in named if _is_ordered(each)]
    # A spreadsheet may have cut the seconds off the dates that stand beside a finer time.
    exact = [each for each in stamped if len(set(each.stamps)) > len(each.stamps) / 2]
    return next(iter([*exact, *ordered, *stamped, *epochs, *even, *named]), None)


def is_clock(column: Column) -> bool:
    """Whether a column tells the time or counts, perhaps starting again, and so is no signal."""
    if _COUNTER.fullmatch(column.name):
        return True
    if not column.moves:
        return False
    if TIME_NAME.search(column.name) and _advances(column):
        return True
    if hint(column.name) is not Hint.NONE:
        return False
    steps = np.diff(column.known)
    usual = np.median(steps)
    if usual and np.mean(np.abs(steps - usual) <= 1e-6 * abs(usual)) > 0.97:
        return True
    # A count that wraps round goes up by like steps, and falls back by most of its range.
    wraps = steps < -np.ptp(column.known) / 2
    if wraps.sum() > 2 and usual > 0 and (steps[~wraps] >= 0).all():
        return True
    if epoch_unit(column.known.min()):
        return _is_ordered(column)
    return _advances(column, STRAIGHT)


def _counts_rows(column: Column) -> bool:
    return bool((np.abs(np.diff(column.known)) == 1).all())


def _is_ordered(column: Column) -> bool:
    steps = np.diff(column.known)
    return bool(max((steps >= 0).mean(), (steps <= 0).mean()) > 0.95)


def _advances(column: Column, off_line: float = 0.2) -> bool:
    values = column.known
    steps = np.diff(values) * np.sign(values[-1] - values[0])
    line = np.linspace(values[0], values[-1], len(values))
    return bool(
        (steps > 0).mean() > 0.9
        and np.median(steps[:9]) > np.median(steps) / 5
        and np.abs(values - line).max() < off_line * np.ptp(values)
    )

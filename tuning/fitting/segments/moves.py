"""The moves from outside the loop, which alone let a record show the plant."""

import math

import numpy as np

from tuning.basics import Floats
from tuning.fitting.segments.bad_data import LONG
from tuning.fitting.segments.trend import SPAN, Trend
from tuning.fitting.series import deviation

KICK = 10  # in standard deviations of what a controller's law leaves of the other moves
WIDTHS = 24  # the grid of response times


def manual_moves(trend: Trend, auto: np.ndarray) -> Floats:
    """Return the step that a hand made in each row, which is mostly 0."""
    # The first row's own step counts, where its time is logged twice.
    steps = np.diff(trend.u, prepend=trend.input.values[0])
    return np.where(auto | np.append(False, auto[:-1]), 0, steps)


def set_point_moves(trend: Trend, auto: np.ndarray) -> Floats:
    """Return the set point's step in each row. A switch to auto is a step as large as the error."""
    if trend.r is None:
        return _unrecorded(trend, auto)
    steps = np.where(np.roll(auto, 1), np.diff(trend.r, prepend=trend.r[0]), trend.error)
    steps[0] = 0
    return steps * auto


def _unrecorded(trend: Trend, auto: np.ndarray) -> Floats:
    """Return what the input did that the measurement did not ask for."""
    rows, found = np.flatnonzero(auto), np.zeros(len(auto))
    if len(rows) < 2 * LONG:
        return found
    # A set point that moves with no kick shows only as the integral gathers.
    for span in (1, max(SPAN, len(rows) // 50)):
        left = trend.pid_law(rows, span)[2]
        is_large = np.abs(left) > max(KICK * deviation(left), np.ptp(trend.u[rows]) / KICK)
        first = is_large & ~np.roll(is_large, 1)
        found[rows[first]] = left[first]
        if found.any():
            break
    return found


def response_rows(steps: Floats, y: Floats) -> float:
    """Return the rows in which y makes 63% of its answer to these steps, by correlation analysis.

    The whole answer is the one that stands clearest of y's changes elsewhere.
    """
    moved, sums = np.flatnonzero(steps), np.append(0, np.cumsum(y - y[0]))
    elsewhere = np.linspace(1, len(y) - 1, 500).astype(int)

    def mean(start: np.ndarray, end: np.ndarray) -> Floats:
        start = start.clip(0, len(y) - 1)
        end = end.clip(start + 1, len(y))
        return (sums[end] - sums[start]) / (end - start)

    def change(rows: np.ndarray, width: int) -> Floats:
        return mean(rows + width // 2, rows + width + 1) - mean(rows - width // 2 - 1, rows)

    widths = np.unique(np.geomspace(1, len(y) / 3, WIDTHS).astype(int))
    answers = np.abs([steps[moved] @ change(moved, each) for each in widths])
    noise = np.array([np.std(change(elsewhere, each)) for each in widths]) + 1e-300
    whole = answers[np.argmax(answers / noise)]
    return float(widths[np.argmax(answers >= (1 - 1 / math.e) * whole)])

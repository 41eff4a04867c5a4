"""The moves from outside the loop, which alone let a record show the plant."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d, uniform_filter1d
from scipy.signal import lfilter

from tuning.basics import Floats
from tuning.fitting.flaws import runs
from tuning.fitting.survey.modes import obeys_a_controller
from tuning.fitting.survey.trend import Trend

CLEAR = 2.5  # a set point's move, in standard deviations of what else moves the measurement
CLEAR_START = 8  # and the error at a switch to auto, which is less sure to be a clean step
KICK = 10  # in standard deviations of the output's other changes
ROUND_OFF = 1e-10
SEEN_WITHIN = 40  # paces
LEAST_CALM = 20  # rows


@dataclass(frozen=True)
class Following:
    """How the measurement follows its set point: in how many rows, and how closely."""

    pace: float
    wander: float


def following(trend: Trend, rows: np.ndarray) -> Following:
    """By the lag that takes the set point nearest to the measurement, in these rows."""
    r = trend.r
    if r is None or not np.ptp(r[rows]):
        return Following(0.0, deviation(trend.error[rows]))
    # In manual, the loop starts from wherever the measurement is.
    wanted = np.where(rows, r, trend.y) - trend.y[0]

    def missed(pace: float) -> Floats:
        keep = np.exp(-1 / pace)
        return (lfilter([0, 1 - keep], [1, -keep], wanted) + trend.y[0] - trend.y)[rows]

    paces = np.geomspace(1, max(rows.sum() / 5, 2), 24)
    pace = float(paces[np.argmin([np.var(missed(each)) for each in paces])])
    return Following(pace, deviation(missed(pace)))


def deviation(values: Floats) -> float:
    """A standard deviation that a few upsets do not inflate."""
    return float(np.quantile(np.abs(values - np.median(values)), 0.68))


def set_point_moves(trend: Trend, auto: np.ndarray, follows: Following) -> Floats:
    """In each row, the size of a move that stands clear of the noise. Mostly zeros."""
    assert trend.r is not None
    stays = auto & np.roll(auto, 1)
    steps = np.where(stays, np.diff(trend.r, prepend=trend.r[0]), 0)
    travelled, width = np.cumsum(steps), int(SEEN_WITHIN * follows.pace) + 3
    reach = maximum_filter1d(travelled, width) - minimum_filter1d(travelled, width)
    least = CLEAR * follows.wander
    # The ringing that a move sets off is no noise, so the calm before the first may count instead.
    calm = trend.error[auto & (np.cumsum(steps != 0) == 0)]
    if reach.max() <= least and len(calm) >= LEAST_CALM:
        least = max(2 * CLEAR * deviation(calm), follows.wander / 2)
    sizes = np.where(reach > least, recent_change(travelled, follows.pace), 0)
    for start in runs(auto)[:, 0]:
        error = abs(np.median(trend.error[start : start + 3]))
        if start and error > CLEAR_START * follows.wander:
            sizes[start] = error
    return sizes


def recent_change(values: Floats, pace: float) -> Floats:
    """Where a signal changes, how far it has come within a response's time."""
    width = int(min(max(pace, 1), len(values) - 1))
    smooth = uniform_filter1d(values, width, mode="nearest")
    padded = np.pad(smooth, width, mode="edge")
    sizes = np.abs(padded[2 * width :] - padded[: -2 * width])
    return np.where(np.diff(values, prepend=values[0]) != 0, sizes, 0)


def manual_moves(trend: Trend, manual: np.ndarray) -> Floats:
    steps = np.abs(np.diff(trend.u, prepend=trend.u[0]))
    is_real = steps > ROUND_OFF * np.abs(trend.u).max()
    return np.where(manual & np.roll(manual, 1) & is_real, steps, 0)


def unrecorded_moves(trend: Trend, auto: np.ndarray) -> Floats:
    """With no set point in the file: what the output did that the measurement did not ask for."""
    steps, y = np.diff(trend.u, prepend=trend.u[0]), trend.y - trend.y.mean()
    terms = np.column_stack([np.ones(len(y)), *(np.roll(y, back) for back in (-1, 0, 1, 2))])
    rows = auto & (steps != 0)
    rows[:2] = rows[-1] = False
    sizes = np.zeros(len(y))
    if rows.sum() < 20:
        return sizes
    calm = rows & (np.abs(steps) <= np.quantile(np.abs(steps[rows]), 0.98))
    left = steps - terms @ np.linalg.lstsq(terms[calm], steps[calm])[0]
    least = max(KICK * deviation(left[rows]), 0.1 * np.ptp(trend.u[auto]))
    sizes = np.where(rows & (np.abs(left) > least) & (np.abs(steps) > least), np.abs(left), 0)
    for start, end in runs(auto):
        own = slice(start, end)
        before, after = y[max(start - 3, 0) : start + 1], y[(start + end) // 2 : end]
        if start and abs(before.mean() - after.mean()) > CLEAR_START * deviation(after):
            sizes[start] = np.ptp(trend.u[own])
        elif not sizes[own].any() and not obeys_a_controller(trend.t[own], trend.u[own], y[own]):
            # A set point may move with no kick, and leave the measurement at another level.
            shift = recent_change(y[own], (end - start) / 20)
            if shift.max() > KICK * deviation(np.diff(y[own])) + KICK * np.quantile(shift, 0.4):
                sizes[own] = np.where(shift > shift.max() / 2, shift, 0)
    return sizes

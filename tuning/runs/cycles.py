"""How a run ends, once the timeline leaves it alone: at rest, in a cycle, or too soon to tell."""

from dataclasses import dataclass

import numpy as np

from tuning.basics import Floats

STEADY = 0.03  # the change in size from the earlier cycles to the later
UNEVEN = 0.35  # the same, where they differ in size with no trend
REGULAR = 0.1  # the spread of the periods
MANY = 4  # periods: enough to tell a trend from scatter
ROUND_OFF = 1e-7
CREEP = 0.02  # of the band in which a valve sticks
FADED = 0.05  # of the largest error
GROWTH = 1.5  # in the swing: more than noise or an uneven cycle gives


@dataclass(frozen=True)
class LimitCycle:
    """A sustained cycle of y: `size` from peak to peak, and `period` and `start` in steps."""

    size: float
    period: float
    start: int
    count: int
    is_regular: bool


def last_cycle(y: Floats, since: int) -> LimitCycle | None:
    """The swing that lasts to the end, judged over the last half and at least two periods."""
    tail = y[since:]
    late = tail[len(tail) // 2 :]
    if not len(late) or np.ptp(late) <= ROUND_OFF * np.abs(y).max():
        return None
    crossings = _crossings(tail, late.min(), late.max())
    # Five crossings span two periods.
    recent = max(int((crossings >= len(tail) // 2).sum()), 5)
    starts = crossings[::-1][:recent:2][::-1]
    periods = np.diff(starts)
    if len(periods) < 2 or len(tail) - starts[-1] > periods.max():
        return None
    highs, lows = (each.reduceat(tail, starts)[:-1] for each in (np.maximum, np.minimum))
    half, trend = len(periods) // 2, np.diff(highs - lows)
    before, after = (highs[at].max() - lows[at].min() for at in (slice(half), slice(-half, None)))
    is_uneven = len(periods) >= MANY and trend.min() < 0 < trend.max()
    if abs(np.log(after / before)) > (UNEVEN if is_uneven else STEADY):
        return None
    period = float(periods.mean())
    is_regular = bool(np.ptp(periods) <= REGULAR * period + 1)
    return LimitCycle(
        float(after), period, since + int(starts[-half - 1]), len(periods), is_regular
    )


def comes_to_rest(signal: Floats, since: int, band: float) -> bool:
    """Whether a valve's signal is dying out. One that creeps on will free the valve some day."""
    tail = signal[since:]
    # A quarter of it needs two points to have a swing.
    if len(tail) < 8:
        return False
    before, after = (np.ptp(quarter) for quarter in np.array_split(tail, 4)[2:])
    return bool(after <= ROUND_OFF * band or after <= min(CREEP * band, before / 2))


def has_faded(error: Floats, since: int) -> bool:
    late = np.array_split(np.abs(error[since:]), 4)[-1]
    return bool(len(late) and late.max() <= FADED * np.abs(error).max())


def swings_ever_wider(y: Floats, since: int) -> bool:
    """Whether the last third swings to and fro, and further than all of the run before it."""
    early, late = np.split(y, [len(y) - max(len(y) - since, 0) // 3])
    if not len(late) or np.ptp(late) <= GROWTH * np.ptp(early):
        return False
    return bool(late.min() < early.min() and late.max() > early.max())


def _crossings(y: Floats, low: float, high: float) -> np.ndarray:
    """Where y reaches the top quarter of this range from the bottom one, or the reverse."""
    margin = (high - low) / 4
    outside = np.flatnonzero((y > high - margin) | (y < low + margin))
    is_high = y[outside] > high - margin
    return outside[1:][is_high[1:] != is_high[:-1]]

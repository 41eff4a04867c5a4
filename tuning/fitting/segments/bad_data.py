"""Rows that say nothing true about the plant: glitches, and those frozen, compressed or limited."""

from itertools import pairwise

import numpy as np
from scipy.ndimage import median_filter

from tuning.basics import Floats
from tuning.fitting.series import covering, deviation, holds, in_long_runs, runs
from tuning.recordings import Signal, resolution

LONG = 15  # rows: noise does not stay on one straight line for so long by chance
GLITCH_SIGMAS = 6  # white noise passes this once in 500 million rows
GLITCH_SIZE, GLITCH_SHARE = 0.05, 0.15  # of the range at least, and of the rows at most
COMPRESSED = 3  # rows for each one that was stored


def glitches(output: Signal, source: Signal) -> np.ndarray:
    """Return the rows between a jump and the jump back, unless the input made such a pulse."""
    t, y = output.t, output.values
    steps = np.diff(y)
    steps = steps - median_filter(steps, 7, mode="mirror")
    size = GLITCH_SIZE * np.ptp(median_filter(y, 7, mode="mirror"))
    least = max(GLITCH_SIGMAS * max(deviation(steps), resolution(y) / 2), size)
    jumps = np.flatnonzero((np.abs(steps) > least) & (np.abs(np.diff(y)) > least)) + 1
    moves = np.abs(np.diff(source.at(t), prepend=source.at(t[:1])))
    moved = moves > moves.max() * GLITCH_SIZE
    found = np.zeros(len(y), dtype=bool)
    if len(jumps) > 2 * GLITCH_SHARE * len(y):
        return found
    for start, end in pairwise([0, *jumps.tolist(), len(y)]):
        if start and end < len(y):
            is_back = -2 < steps[end - 1] / steps[start - 1] < -1 / 2 and not found[start - 1]
            is_pulse = (moved[: len(y) - end + start] & moved[end - start :])[: start + 1].any()
            found[start:end] = is_back and end - start < GLITCH_SHARE * len(y) and not is_pulse
        elif end - start <= 2:
            found[start:end] = not moved[max(start - 2, 0) : end + 1].any()
    return found & (found.mean() < GLITCH_SHARE)


def repeats(output: Signal, source: Signal) -> np.ndarray:
    """Return the rows in which a logger wrote its last values again, of signals never still."""
    still = [np.diff(each, prepend=np.nan) == 0 for each in (source.at(output.t), output.values)]
    both = still[0] & still[1]
    short = both & ~in_long_runs(both, LONG)
    # A sensor that is slower than the logger repeats itself after every new value.
    if short.mean() > 1 / 2 or both.all() or (still[0] | still[1])[~both].mean() > 1 / LONG:
        return np.zeros(len(both), dtype=bool)
    return in_long_runs(short, 2)


def straight_lines(t: Floats, y: Floats) -> tuple[np.ndarray, np.ndarray]:
    """Return where a measurement that is otherwise noisy is frozen, and where it is compressed."""
    bends, straight = _bends(t, y)
    found = in_long_runs(straight, LONG)
    rest = bends[~found]
    # A coarse sensor rests too, and a smooth curve's bends do not alternate as noise's do.
    is_noisy = len(rest) > LONG and np.median(rest[1:] * rest[:-1]) < 0
    if not is_noisy or np.median(np.abs(rest)) < 2 * grain(y):
        return found & False, found & False
    frozen = in_long_runs(np.diff(y, prepend=y[0]) == 0, LONG)
    # Shorter lines between two long ones are no better.
    return frozen, ~in_long_runs(~found, LONG) & ~frozen & (found & ~frozen).any()


def compression(t: Floats, y: Floats) -> float:
    """Return the rows for each one that was stored, if all is straight lines. Otherwise 1."""
    straight = _bends(t, y)[1]
    corners = runs(~straight)
    sloping = straight & (np.diff(y, prepend=y[0]) != 0)
    factor = len(y) / max((~straight).sum(), 1)
    if len(corners) < LONG or np.median(np.diff(corners)) > 1 or sloping.mean() < 1 / 2:
        return 1.0
    # A smooth curve is straight from row to row as well, but not from corner to corner.
    ends = np.unique([0, *corners[:, 0], *(corners[:, 1] - 1), len(y) - 1])
    is_linear = np.median(np.abs(y - np.interp(t, t[ends], y[ends]))) <= grain(y)
    return float(factor) if is_linear and factor > COMPRESSED else 1.0


def grain(y: Floats) -> float:
    """Return the least of the usual changes: the sensor's resolution, or a little of its noise."""
    steps = np.abs(np.diff(y))
    return float(np.quantile(steps[steps > 0], 0.03)) if steps.any() else 0.0


def _bends(t: Floats, y: Floats) -> tuple[Floats, np.ndarray]:
    """Return how far each row is off its neighbours' line, and whether that is only rounding."""
    share = (t[1:-1] - t[:-2]) / np.maximum(t[2:] - t[:-2], 1e-300)
    bends = np.pad(y[1:-1] - y[:-2] - share * (y[2:] - y[:-2]), 1)[: len(y)]
    return bends, np.abs(bends) <= (1 + 1e-6) * grain(y)


def long_holds(u: Floats) -> np.ndarray:
    """Return the runs in which an input rests for far longer than it mostly does."""
    spans = holds(u)
    lengths = spans[:, 1] - spans[:, 0]
    return spans[lengths >= LONG * np.median(lengths)]


def at_limit(u: Floats) -> np.ndarray:
    """Return where an input that is otherwise on the move rests at an end of its travel."""
    spans = long_holds(u)
    is_end = np.isin(u[spans[:, 0]], [u.min(), u.max()])
    return covering(spans[is_end], len(u))

"""Whether a loop cycles, and whether the cycle's halves are more like triangles or sines.

The cycle is found by the regularity of its autocorrelation (Thornhill, Huang and Zhang 2003), and
its shape is judged by curve fitting (He, Wang, Pottmann and Qin 2007).
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.fft import next_fast_len, rfft
from scipy.ndimage import uniform_filter1d
from scipy.signal import detrend

from tuning.basics import Floats
from tuning.fitting.series import autocorrelation

LEAST_CYCLES = 3  # Thornhill's regularity needs the spread of two periods or more
REPEATS = 0.4  # the least autocorrelation after one period, in a long record
LASTING = 0.3  # of the largest swings: ringing dies away below this, and a cycle does not
STRONG = 0.1  # of the variance: a smaller cycle is not what moves the loop
LEAST_HALF = 6  # rows: a shorter half cycle has no shape
MOST_HALVES, HALF_POINTS = 40, 16  # more are slower, and no surer
SINE, TRIANGLE = 0.4, 0.6  # the paper's bounds on its index


@dataclass(frozen=True)
class Cycle:
    """`size` and `travel` are from peak to peak, of the measurement and of the output.

    `index` runs from 0 for sines to 1 for triangles, and is None if the rows are too few to tell.
    """

    period: float
    size: float
    travel: float
    index: float | None

    @property
    def is_smooth(self) -> bool:
        return self.index is not None and self.index < SINE

    @property
    def is_sharp(self) -> bool:
        return self.index is not None and self.index > TRIANGLE


def find_cycle(t: Floats, u: Floats, error: Floats) -> Cycle | None:
    """The first integrator after the valve makes triangles of its jumps.

    That is the controller in most loops and the process in a level loop, so both are tried.
    """
    if len(t) < 30:
        return None
    even = np.linspace(t[0], t[-1], len(t))
    u, error = np.interp(even, t, u), np.interp(even, t, error)
    rows = _period(error) or _period(u)
    if not rows:
        return None
    swings = [_swing(each, rows) for each in (error, u)]
    # The output may go round by itself, as when it is swept or follows its set point.
    if abs(_at(autocorrelation(_smoothed(swings[0], rows)), rows)) < REPEATS / 2:
        return None
    indices = [index for each in swings if (index := _index(each, rows)) is not None]
    size, travel = (_peak_to_peak(each, rows) for each in swings)
    # Noise pulls an index towards a half, so one clear sine outweighs a doubtful one.
    index = max(indices) if max(indices, default=0) > 0.52 else min(indices, default=None)
    return Cycle(rows * (even[1] - even[0]), size, travel, index)


def _swing(x: Floats, rows: float) -> Floats:
    """Return x without what is slower than the cycle."""
    width = round(rows)
    sums = np.append(0, np.cumsum(x))
    means = (sums[width:] - sums[:-width]) / width
    return x - np.pad(means, (width // 2, (width - 1) // 2), mode="edge")


def _smoothed(x: Floats, rows: float) -> Floats:
    return uniform_filter1d(x, 1 + 2 * int(rows / 40), mode="nearest")


def _at(alike: Floats, rows: float) -> float:
    return float(alike[int(0.85 * rows) : int(1.15 * rows) + 2].max())


def _period(x: Floats) -> float:
    """Return the period in rows, or 0 if the strongest swing is not a regular one that goes on."""
    size = next_fast_len(4 * len(x))
    power = np.abs(rfft(detrend(x), size)) ** 2
    slowest = int(LEAST_CYCLES * size / len(x))
    rows = size / (slowest + int(np.argmax(power[slowest : size // 4])))
    swing = _smoothed(_swing(x, rows), rows)
    if swing.var() < STRONG * detrend(x).var():
        return 0.0
    alike = autocorrelation(swing)[: int(min(5.5 * rows, len(x) - rows / 2))]
    at = np.flatnonzero(alike[1:] * alike[:-1] < 0)
    crossings = at + alike[at] / (alike[at] - alike[at + 1])
    periods = crossings[2:] - crossings[:-2]
    # The mean period must be three standard deviations, and within an octave's half of the peak's.
    if len(periods) < 2 or periods.mean() < 3 * periods.std():
        return 0.0
    found, sizes = float(periods.mean()), _sizes(swing, float(periods.mean()))
    usual = max(np.quantile(sizes, 1 / 3), sizes[-3:].min()) if len(sizes) > 1 else 0
    is_lasting = usual > LASTING * np.quantile(sizes, 0.9) and abs(np.log2(found / rows)) < 1 / 2
    # Chance gives a correlation of 1/√cycles, and nearly twice that is asked for.
    needed = max(REPEATS, min(1.7 * np.sqrt(found / len(x)), 0.75))
    return found if is_lasting and _at(autocorrelation(swing), found) > needed else 0.0


def _sizes(x: Floats, rows: float) -> Floats:
    width = int(np.ceil(rows))
    return np.ptp(x[: len(x) // width * width].reshape(-1, width), axis=1)


def _peak_to_peak(x: Floats, rows: float) -> float:
    return float(np.median(_sizes(_smoothed(x, rows), rows)))


def _index(x: Floats, rows: float) -> float | None:
    """Return the sines' squared error, as a share of theirs and the triangles' together."""
    smooth = _smoothed(x, rows)
    far = np.flatnonzero(np.abs(smooth) > 0.5 * smooth.std())
    turns = np.flatnonzero(smooth[far[1:]] * smooth[far[:-1]] < 0)
    crossings = [
        start + 1 + int(np.sum(smooth[start + 1 : end] * smooth[start] > 0))
        for start, end in zip(far[turns], far[turns + 1], strict=True)
    ]
    halves = [x[start:end] for start, end in pairwise(crossings) if end - start >= LEAST_HALF]
    if len(halves) < max(4, len(crossings) / 2):
        return None
    errors = np.array([_misfits(each) for each in halves[:: len(halves) // MOST_HALVES + 1]])
    return float(errors[:, 0].sum() / (errors.sum() + 1e-300))


def _misfits(half: Floats) -> tuple[float, float]:
    """Return the mean squared errors of the best sine and the best triangle."""
    block = len(half) // HALF_POINTS + 1
    half = half[: len(half) // block * block].reshape(-1, block).mean(axis=1)
    x = (np.arange(len(half)) + 0.5) / len(half)
    turns = np.pi * np.linspace(0.7, 1.3, 13)[:, None] * x
    sines = np.stack([np.sin(turns), np.cos(turns)], axis=2)
    sides = np.abs(x - np.linspace(x[1], x[-2], 25)[:, None])
    triangles = np.stack(np.broadcast_arrays(1.0, x, sides), axis=2)

    def least(shapes: Floats, unknowns: int) -> float:
        matched = (half @ np.linalg.qr(shapes)[0]) ** 2
        return max(float(half @ half - matched.sum(axis=1).max()), 0) / (len(half) - unknowns)

    return least(sines, 3), least(triangles, 4)

"""Where sampled frequency responses meet the edge of stability.

Curves are indexed by (row, stretch, point), and are followed only within each stretch.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tuning.basics import Complexes, Floats

LEAST_GAIN = 1e-6  # stands for a gain of zero, which has no logarithm


class Crossing(NamedTuple):
    """Errors that put a root on the axis, and for each the side of it that is unstable, as ±1."""

    row: int
    gain: float
    delay: float
    gain_side: float
    delay_side: float


def encirclements(curves: Complexes) -> NDArray[np.intp]:
    """Each row's net crossings of the negative real axis."""
    is_above = curves.imag > 0
    row, stretch, point = (is_above[..., :-1] != is_above[..., 1:]).nonzero()
    before, after = curves[row, stretch, point], curves[row, stretch, point + 1]
    real = before.real + (after.real - before.real) * before.imag / (before.imag - after.imag)
    return np.bincount(row, np.where(before.imag > 0, 1, -1) * (real < 0), len(curves))


def crossings(
    needed: Complexes, omega: Floats, gains: tuple[float, float], delays: tuple[float, float]
) -> list[Crossing]:
    """Where (1 + gain)·e^(−jω·delay) is what is `needed`: the nearest to no error, and two more."""
    low, high = (max(1 + error, LEAST_GAIN) for error in gains)
    sizes = np.abs(needed)
    side = (sizes > high).view(np.int8) - (sizes < low).view(np.int8)
    row, stretch, point = (side[..., :-1] * side[..., 1:] < 1).nonzero()
    start, end = needed[row, stretch, point], needed[row, stretch, point + 1]
    size, rise, turn = np.log(np.abs(start)), np.log(np.abs(end / start)), np.angle(start / end)
    first, step = omega[stretch, point], np.diff(omega)[stretch, point]
    # The two ends of the part of each step that has its gain within the box.
    share = ((np.log([[low], [high]]) - size) / rise).clip(0, 1)
    phase, frequency = share * turn - np.angle(start), first + share * step
    fewest = np.ceil((frequency * delays[0] - phase).min(axis=0) / math.tau)
    most = np.floor((frequency * delays[1] - phase).max(axis=0) / math.tau)
    if not len(hits := (fewest <= most).nonzero()[0]):
        return []
    ends = (phase + math.tau * np.clip(0, fewest, most)) / frequency
    delay = ends.mean(axis=0).clip(*delays)
    along = np.nan_to_num((delay - ends[0]) / (ends[1] - ends[0])).clip(0, 1)
    gain = np.expm1(size + rise * (share[0] + along * (share[1] - share[0])))
    order = hits[np.hypot(gain / (gains[1] or 1), delay / (delays[1] or 1))[hits].argsort()]
    # More gain moves a root to the right where the loop's phase falls, and more dead time where
    # its size does.
    sides = np.sign([delay - turn / step, rise]).T
    return [
        Crossing(int(row[at]), gain[at], delay[at], *sides[at])
        for at in dict.fromkeys([order[0], order[len(order) // 2], order[-1]])
    ]

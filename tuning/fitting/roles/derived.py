"""Signs that one signal was derived from another, by a formula or by a controller."""

import math

import numpy as np

from tuning.basics import Floats
from tuning.fitting.series import deviation, unexplained
from tuning.recordings import Signal

POINTS = 2000  # more are slower, and no surer
SHARED = 0.5  # the correlation of two noises: a moving average keeps about 0.65 of its source's
SIGMAS = 6  # chance passes this once in 500 million tries
FORMULA = 0.004  # of a column's standard deviation: what rounding may leave unexplained
TRACKED = 0.15  # of a measurement's range: its usual distance from its set point


def spread_times(signal: Signal) -> Floats:
    return signal.t[:: len(signal.t) // POINTS + 1]


def adjacent_times(signal: Signal) -> Floats:
    start = max(len(signal.t) - POINTS, 0) // 2
    return signal.t[start : start + POINTS]


def is_formula(signal: Signal, of: list[Signal]) -> bool:
    """Whether it is a weighted sum of the others in the same row, as an error or a copy is."""
    t = spread_times(signal)
    return unexplained(signal.at(t), [each.at(t) for each in of]) < FORMULA


def is_running_sum(signal: Signal, of: Signal) -> bool:
    """Whether it is a totaliser, a count or an integral term. A real level has noise of its own.

    An integral term is the sum of its distance from the controller's output.
    """
    t = adjacent_times(signal)
    values, steps = signal.at(t), np.diff(t, prepend=t[0])
    parts = [x * steps for x in (of.at(t), of.at(t) - values)]
    moves = np.diff(of.at(t), prepend=of.at(t[:1]))
    # Of moves that all go one way, a count is only a copy.
    parts += [moves != 0] * bool(moves.min() < 0 < moves.max())
    # The sum may take in this row's value, the last row's, or their mean.
    areas = (np.cumsum(part) - share * part for part in parts for share in (0, 1 / 2, 1))
    least = FORMULA * unexplained(values, [t])
    return any(unexplained(values, [area, t]) < least for area in areas)


def share_noise(one: Signal, other: Signal) -> bool:
    """Whether they have the same noise. Every sensor's is its own, and goes into its copies."""
    t = adjacent_times(one)
    least = max(SHARED, SIGMAS / math.sqrt(len(t)))
    if least >= 1:
        return False
    first, second = _noise(one.at(t)), _noise(other.at(t))
    # A column may be logged a row before or after its source.
    return bool(max(abs(first @ np.roll(second, shift)) for shift in (-1, 0, 1)) > least)


def _noise(values: Floats) -> Floats:
    """Return fourth differences of unit length, without the steps' spikes.

    Those of white noise have a correlation of −0.8 from row to row. With none, this gives zeros.
    """
    rough = np.diff(values, 4)
    largest = deviation(rough)
    rough = np.clip(rough, -largest, largest)
    if largest <= 1e-9 * np.abs(values).max() or rough[1:] @ rough[:-1] > -0.8 / 2 * rough @ rough:
        return np.zeros(len(rough))
    return rough / np.linalg.norm(rough)


def distance(set_point: Signal, signal: Signal) -> float:
    t = spread_times(signal)
    return float(np.median(np.abs(signal.at(t) - set_point.at(t))))


def trackers(set_point: Signal, signals: list[Signal]) -> list[Signal]:
    """Return what a loop holds at that set point, and any filtered copy of it."""
    distances = {each: distance(set_point, each) for each in signals}
    # Steps beside a set point are its copy, or an input in manual that happens to be near it.
    near = [
        each
        for each in signals
        if distances[each] < TRACKED * np.ptp(each.values)
        and (not each.is_stepped or (distances[each] and not set_point.is_still))
    ]
    nearest = min(near, key=distances.__getitem__, default=None)
    return [each for each in near if each is nearest or share_noise(each, nearest or each)]


def jumps_with(signal: Signal, stepped: Signal) -> bool:
    """Whether it leaps, within a row, at the other's largest step."""
    when = stepped.t[np.argmax(np.abs(np.diff(stepped.values))) + 1]
    row = int(np.searchsorted(signal.t, when))
    leap = np.abs(np.diff(signal.values[max(row - 1, 0) : row + 2])).max(initial=0)
    usual = deviation(np.diff(signal.at(adjacent_times(signal))))
    return bool(leap > max(TRACKED * np.ptp(signal.values), SIGMAS * usual))

"""Signs that one signal was computed from another, by a formula or by a controller."""

import math

import numpy as np

from tuning.basics import Floats
from tuning.recordings import STEPPED, Signal

POINTS = 2000
SHARED = 0.5  # the correlation of two noises: a moving average keeps about 0.65 of its source's
FORMULA = 0.004  # of a column's standard deviation: what rounding may leave unexplained
TRACKED = 0.15  # of the measurement's range
AS_NEAR = 5  # a filter may take this much out of the noise


def spread_times(signal: Signal) -> Floats:
    return signal.t[:: len(signal.t) // POINTS + 1]


def adjacent_times(signal: Signal) -> Floats:
    start = max(len(signal.t) - POINTS, 0) // 2
    return signal.t[start : start + POINTS]


def unexplained(values: Floats, by: list[Floats]) -> float:
    """The share of the standard deviation that no weighted sum of the others accounts for."""
    if not (size := np.std(values)):
        return 0.0
    basis = np.column_stack([(each - each.mean()) / (np.std(each) or 1) for each in by])
    centred = values - values.mean()
    return float(np.std(centred - basis @ np.linalg.lstsq(basis, centred)[0]) / size)


def is_formula(signal: Signal, of: list[Signal]) -> bool:
    """Whether it is a weighted sum of the others in the same row, as an error or a copy is."""
    t = spread_times(signal)
    return unexplained(signal.at(t), [each.at(t) for each in of]) < FORMULA


def share_noise(one: Signal, other: Signal) -> bool:
    """Every sensor has noise of its own, which goes into whatever is computed from it."""
    t = adjacent_times(one)
    if len(t) < 40:
        return False
    first, second = _noise(one.at(t)), _noise(other.at(t))
    # A column may be logged a row before or after its source.
    best = max(abs(first @ np.roll(second, shift)) for shift in (-1, 0, 1))
    return bool(best > max(SHARED, 6 / math.sqrt(len(t))))


def _noise(values: Floats) -> Floats:
    """Fourth differences of unit length, less the steps' spikes. Zeros if they do not alternate."""
    rough = np.diff(values, 4)
    largest = np.quantile(np.abs(rough), 0.8)
    rough = np.clip(rough, -largest, largest)
    if largest < 1e-9 * np.abs(values).max() or rough[1:] @ rough[:-1] >= -0.3 * rough @ rough:
        return np.zeros(len(rough))
    return rough / np.linalg.norm(rough)


def is_running_sum(signal: Signal, of: Signal, source: Signal) -> bool:
    """A totaliser or an integral term, whose rounding hides the noise that it took in.

    A real level integrates a real flow too, but its sensor adds some noise.
    """
    t = adjacent_times(of)
    if len(t) < 40 or not _is_noiseless(signal.at(t)) or _is_noiseless(of.at(t)):
        return False
    sums = [np.cumsum(of.at(t) * np.diff(t, prepend=t[0])), t, of.at(t)]
    is_total = unexplained(signal.at(t), sums) * np.std(signal.at(t)) < _resolution(signal.at(t))
    return signal.levels > 50 and bool(is_total or share_noise(of, source))


def _resolution(values: Floats) -> float:
    return float(np.diff(np.unique(values)).min(initial=np.inf))


def _is_noiseless(values: Floats) -> bool:
    """Rounding alone makes second differences of about one digit."""
    return bool(np.quantile(np.abs(np.diff(values, 2)), 0.8) < 1.5 * _resolution(values))


def trackers(set_point: Signal, signals: list[Signal]) -> list[Signal]:
    """What a loop holds at that set point, and any filtered copy of it."""

    def miss(signal: Signal) -> float:
        t = spread_times(signal)
        return float(np.median(np.abs(signal.at(t) - set_point.at(t))))

    misses = {each: miss(each) for each in signals}
    # Steps beside a set point are its copy, or an output in manual that happens to be near it.
    near = [
        each
        for each in signals
        if misses[each] < TRACKED * np.ptp(each.values)
        and (each.step_score < STEPPED or (misses[each] and not set_point.is_still))
    ]
    least = min((misses[each] for each in near), default=0)
    return [each for each in near if misses[each] <= AS_NEAR * least]


def jumps_with(signal: Signal, stepped: Signal) -> bool:
    """Whether it leaps, within a row, at the other's largest step."""
    when = stepped.t[np.argmax(np.abs(np.diff(stepped.values))) + 1]
    row = int(np.searchsorted(signal.t, when))
    leaps = np.abs(np.diff(signal.values[max(row - 1, 0) : row + 2]))
    usual = np.median(np.abs(np.diff(signal.at(adjacent_times(signal)))))
    return bool(leaps.max(initial=0) > max(0.1 * np.ptp(signal.values), 6 * usual))

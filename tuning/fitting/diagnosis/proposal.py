"""The test that would give the plant: which signal to step, how far, and for how long."""

import math

import numpy as np

from tuning.basics import Floats
from tuning.fitting.diagnosis.cycle import Cycle
from tuning.fitting.segments import Segments
from tuning.fitting.series import correlation_rows, deviation, white_noise
from tuning.recordings import Signal

ABOVE_NOISE, ABOVE_CYCLE, ABOVE_BAND = 10, 2, 3  # a step's size, over what it must stand above
LEAST_HOLD = 30  # rows
MODEST = 0.1  # of a signal's range, or else of its level
ROUND_NUMBERS = (1, 1.5, 2, 3, 4, 5, 6, 8, 10)


def amount(value: float, signal: Signal) -> str:
    unit = signal.column.tag_and_unit[1]
    return f"{float(f'{value:.2g}'):g} {unit}".rstrip()


def propose(segments: Segments, unit: str, cycle: Cycle | None, ti: float, band: float) -> str:
    """`ti` is the running integral time, and `band` that of a valve that sticks. Each may be 0."""
    trend = segments.trend
    source, output = trend.input, trend.output
    hold = f"at least {_round_up(_hold(segments, cycle, ti)):g} {unit}"
    if band:
        return (
            f"To get the plant meanwhile, step {source.name} in manual "
            f"{_past_band(band, trend.u, source)}, twice the same way, and fit only the "
            f"second step. Hold each until {output.name} settles, and for {hold}."
        )
    noise = max(deviation(trend.error[segments.chosen]), white_noise(trend.y))
    wanted = _round_up(ABOVE_CYCLE * cycle.size if cycle else ABOVE_NOISE * noise)
    is_in_auto = (segments.auto & segments.chosen).any()
    level = trend.r if is_in_auto and trend.r is not None else trend.y
    size = min(wanted, _modest(level, np.ptp(trend.y), output) or wanted)
    step = _direction(size, level, output) + f"by {amount(size, output)}"
    repeat = f" Repeat it several times, since {output.name} varies so much." * (2 * size < wanted)
    if is_in_auto:
        return (
            f"To get the plant, step the set point {step} and back, and hold each step until "
            f"{source.name} settles, and for {hold}. Or step {source.name} in manual, far enough "
            f"to move {output.name} as much.{repeat}"
        )
    return (
        f"To get the plant, step {source.name} and back, far enough to move {output.name} "
        f"{step}. Hold each step until it settles, and for {hold}.{repeat}"
    )


def _past_band(band: float, values: Floats, signal: Signal) -> str:
    """Each of two steps must cross the band, and both must fit in the valve's travel."""
    size = _round_up(ABOVE_BAND * band)
    if _may_be_percent(values, signal):
        room = 50 + abs(float(np.median(values)) - 50)
        size = min(size, max(100 * MODEST, _round_up(1.5 * band)), _round_down(room / 2))
    return _direction(2 * size, values, signal) + f"by {amount(size, signal)}"


def _modest(values: Floats, swing: float, signal: Signal) -> float:
    """Return the largest step to ask for. A signal round 0 has only its swing to go by."""
    if signal.column.tag_and_unit[1] == "%":
        return 100 * MODEST
    low, level, high = np.percentile(values, [25, 50, 75])
    size = swing if low <= 0 <= high else MODEST * abs(level)
    return _round_down(size) if size else 0.0


def _direction(travel: float, values: Floats, signal: Signal) -> str:
    """Name the way only where the other way would leave 0 to 100%."""
    level = np.median(values)
    if not _may_be_percent(values, signal) or travel <= min(level, 100 - level):
        return ""
    return "down " if level > 50 else "up "


def _may_be_percent(values: Floats, signal: Signal) -> bool:
    unit = signal.column.tag_and_unit[1]
    return unit == "%" or (not unit and values.min() >= 0 and values.max() <= 100)


def _hold(segments: Segments, cycle: Cycle | None, ti: float) -> float:
    """Return the time for a cycle or the noise to average out, and for an integral to act."""
    trend = segments.trend
    if cycle:
        return max(3 * cycle.period, LEAST_HOLD * trend.step)
    memory = correlation_rows(trend.error)
    rows = max(min(5 * memory, len(trend.t) / 2), LEAST_HOLD)
    return max(rows * trend.step, min(5 * ti, 2 * np.ptp(trend.t)))


def _round_up(value: float) -> float:
    """Round to a number that an operator would choose."""
    return min(each for each in _round_numbers(value) if each >= 0.99 * value)


def _round_down(value: float) -> float:
    return max(each for each in _round_numbers(value) if each <= 1.01 * value)


def _round_numbers(near: float) -> list[float]:
    decade = 10.0 ** math.floor(math.log10(max(near, 1e-300)))
    return [decade * each for each in ROUND_NUMBERS]

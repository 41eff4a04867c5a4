"""The test that would give the plant: which signal to step, how far, and for how long."""

import math

import numpy as np

from tuning.fitting.diagnosis.controller import Running
from tuning.fitting.diagnosis.cycle import Cycle, correlation
from tuning.fitting.judgement import noise_in
from tuning.fitting.survey.survey import Survey
from tuning.recordings import Signal

ABOVE_NOISE, ABOVE_CYCLE, ABOVE_BAND = 10, 2, 3
LEAST_HOLD = 30  # rows


def amount(value: float, signal: Signal) -> str:
    unit = signal.column.tag_and_unit[1]
    return f"{float(f'{value:.2g}'):g} {unit}".rstrip()


def propose(
    survey: Survey, unit: str, cycle: Cycle | None, controller: Running | None, band: float
) -> str:
    """`band` is that of a valve that sticks, or 0."""
    trend = survey.trend
    source, output = trend.input, trend.output
    noise = max(survey.wander, noise_in(trend.y))
    size = amount(_round_up(ABOVE_CYCLE * cycle.size if cycle else ABOVE_NOISE * noise), output)
    hold = f"at least {_round_up(_hold(survey, cycle, controller)):g} {unit}"
    if band:
        return (
            f"To get the plant meanwhile, step {source.name} in manual by "
            f"{amount(_round_up(ABOVE_BAND * band), source)}, twice the same way, and fit only the "
            f"second step. Hold each until {output.name} settles, and for {hold}."
        )
    if (survey.auto & survey.chosen).any():
        return (
            f"To get the plant, step the set point by {size} and back, and hold each step until "
            f"{source.name} settles, and for {hold}. Or step {source.name} in manual, far enough "
            f"to move {output.name} as much."
        )
    return (
        f"To get the plant, step {source.name} and back, far enough to move {output.name} by "
        f"{size}. Hold each step until it settles, and for {hold}."
    )


def _hold(survey: Survey, cycle: Cycle | None, controller: Running | None) -> float:
    """Long enough for a cycle or the noise to average out, and for an integral to do its work."""
    trend = survey.trend
    if cycle:
        return max(3 * cycle.period, LEAST_HOLD * trend.step)
    memory = int(np.argmax(correlation(trend.error) < 0.3))
    reset = 5 * controller.ti if controller and controller.fits_well and controller.ti else 0
    rows = max(min(5 * memory, len(trend.t) / 2), LEAST_HOLD)
    return max(rows * trend.step, min(reset, 2 * np.ptp(trend.t)))


def _round_up(value: float) -> float:
    """To a number that an operator would choose."""
    decade = 10.0 ** math.floor(math.log10(max(value, 1e-300)))
    return decade * next(
        each for each in (1, 1.5, 2, 3, 4, 5, 6, 8, 10.0) if each * decade >= 0.99 * value
    )

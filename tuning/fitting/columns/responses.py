"""A quick fit of one signal to another, good enough to choose between columns."""

import numpy as np

from tuning.fitting.columns.kinship import adjacent_times
from tuning.fitting.estimate import Estimate
from tuning.fitting.models import MODELS
from tuning.fitting.search import Problem
from tuning.recordings import Signal

LEAST_ROWS = 12
ROUGH_POINTS = 400
RESPONDS = 0.8  # the share of a column's variance that the input must explain
SOONER = 1.15


def can_fit(source: Signal, output: Signal) -> bool:
    if source.is_still or len(np.unique(output.t)) < LEAST_ROWS:
        return False
    return output.t[-1] > source.as_input.t[1]


def rough_fit(source: Signal, output: Signal) -> Estimate:
    problem = Problem(MODELS["second"], source.as_input, output.t, output.values)
    return Estimate.of(problem.thinned(ROUGH_POINTS))


def response_time(fit: Estimate) -> float:
    """Dead time and lags together, which add up along a chain of processes."""
    return float(fit.delay + fit.shape.sum())


def is_sooner(one: Estimate, other: Estimate, factor: float = SOONER) -> bool:
    return factor * response_time(one) < response_time(other)


def has_noise(output: Signal, fit: Estimate) -> bool:
    """Whether its roughness is its own, and not that of a busy input or of uneven times."""
    t = adjacent_times(output)
    y = output.at(t)
    curve = Problem(fit.problem.model, fit.problem.drive, t, y).solved(fit.shape, fit.delay)[1]
    whole, left = (np.median(np.abs(np.diff(each, 4))) for each in (y, y - curve))
    return bool(left > 0.7 * whole)

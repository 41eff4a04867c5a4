"""A quick output-error fit of one signal to another, good enough to choose between columns."""

from dataclasses import dataclass

import numpy as np

from tuning.fitting.estimator import Sample, output_error_fit
from tuning.recordings import Signal, ZohInput

LEAST_ROWS = 12  # three for each of a first-order model's parameters, with its level
ROUGH_POINTS = 400  # more are slower, and choose the same
RESPONDS = 0.8  # the share of a column's variance that the input must explain
SOONER = 1.15  # response times nearer than this are of one place in the plant


@dataclass(frozen=True)
class RoughFit:
    """`time` is that in which a step is half answered, which grows along a chain of processes."""

    gain: float
    time: float
    explained: float
    is_rough: bool = False  # whether the input is random from row to row

    def is_sooner_than(self, other: "RoughFit", factor: float = SOONER) -> bool:
        return factor * self.time < other.time


def rough_fit(source: Signal, output: Signal, *, is_measured: bool = False) -> RoughFit:
    """Fit one lag and a dead time. A source that `is_measured` runs smoothly between rows."""
    t = output.t
    if source.is_still or len(np.unique(t)) < LEAST_ROWS or not np.ptp(output.values):
        return RoughFit(0, 0, 0)
    block = len(t) // ROUGH_POINTS + 1
    sample = Sample.of(output, t[None, [0, -1]], block, response_time=np.ptp(t))
    assert sample
    held = ZohInput.through(source.t, source.values) if is_measured else source.as_input
    fit = output_error_fit(sample, held)
    explained = 1 - np.var(fit.disturbance) / (np.var(sample.y) or 1)
    lag, delay = fit.times
    shown = -np.expm1(-max(np.ptp(t) - delay, 0) / lag)  # of a step's answer, by the record's end
    time = max(delay, 0) - lag * np.log1p(-shown / 2)
    return RoughFit(float(fit.gains[0]), float(time), float(explained), source.is_noise)

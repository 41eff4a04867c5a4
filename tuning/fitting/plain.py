"""A test in manual that nothing upsets: the model's own curve is fitted to every row."""

from dataclasses import dataclass

import numpy as np

from tuning.basics import Floats, StudyError
from tuning.fitting.columns.responses import LEAST_ROWS
from tuning.fitting.estimate import Estimate
from tuning.fitting.judgement import Fits, fit_all
from tuning.recordings import Choices, Signal, ZohInput

SMOOTH_POINTS = 1500


@dataclass(frozen=True)
class PlainTest:
    source: Signal
    choices: Choices

    def fits(self, drive: ZohInput, output: Signal) -> Fits:
        return fit_all(drive, *chosen_rows(self.source, output, self.choices))

    def measured_drive(self, signal: Signal, own: Estimate) -> ZohInput:
        """Without the glitches that its own fit left out."""
        problem = own.problem
        earlier = signal.t < problem.t[0]
        t = np.concatenate([signal.t[earlier], problem.t])
        values = np.concatenate([signal.values[earlier], problem.y])
        rest = values[0] if problem.unsettled or earlier.any() else _at_rest(own)
        return smooth_drive(t, values - rest)


def smooth_drive(t: Floats, values: Floats) -> ZohInput:
    """A measurement runs smoothly, so each value is held from half-way to the one before."""
    grid = np.union1d(t, np.linspace(t[0], t[-1], SMOOTH_POINTS if len(t) < SMOOTH_POINTS else 2))
    return ZohInput(grid[:-1], np.interp((grid[:-1] + grid[1:]) / 2, t, values))


def _at_rest(own: Estimate) -> float:
    before = own.problem.y[own.problem.t <= own.problem.drive.t[1]]
    return float(before.mean()) if len(before) else own.level


def chosen_rows(source: Signal, output: Signal, choices: Choices) -> tuple[Floats, Floats]:
    """The times and values to fit, if they can be."""
    (start, end), drive = choices.stretch, source.as_input
    inside = (output.t >= start) & (output.t <= end)
    t, y = output.t[inside], output.values[inside]
    name, input_name = output.name, source.name
    part = " in this stretch" if len(t) < len(output.t) else ""
    key = "start" if part else "outputs"
    if (count := len(np.unique(t))) < LEAST_ROWS:
        raise StudyError(f"{name} has {count} rows{part}, and a fit needs {LEAST_ROWS}.", key)
    if len(np.unique(t[t > drive.t[1]])) < LEAST_ROWS // 2:
        raise StudyError(f"The input, {input_name}, never moves{part}, or only at the end.", key)
    if part and not ((drive.t[1:] > t[0] - np.ptp(t) / 2) & (drive.t[1:] < t[-1])).any():
        raise StudyError(f"The input, {input_name}, never moves{part}. Take in a step.", key)
    if not np.ptp(y):
        raise StudyError(f"The output, {name}, never moves{part}.", key)
    return t, y

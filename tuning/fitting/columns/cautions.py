"""Say when a record holds more, or less, than the plant's answer to its input."""

import numpy as np

from tuning.fitting.columns.kinship import is_formula
from tuning.fitting.columns.recording import Recording
from tuning.fitting.judgement import noise_in
from tuning.recordings import STEPPED, Hint, Signal, Stretch, is_readback

NOISY = 0.05  # of the range


def input_notes(source: Signal) -> list[str]:
    """For a test that is taken to be in manual."""
    if source.levels > 20 and noise_in(source.values) > NOISY * np.ptp(source.values):
        return ["The input is noisy. If the plant never felt that noise, the fit is biased."]
    if source.is_busy:
        return ["The input moves all the time. If the loop was in auto, set the mode to auto."]
    return []


def cautions(recording: Recording, load: Signal | None, stretch: Stretch) -> list[str]:
    """Reasons why a model that fits well may still not be the plant."""
    roles, source, found = recording.roles, recording.input, []
    if source in roles.set_points:
        found.append("The input looks like a set point. If it is, this is the closed loop.")
    signals = (source, *recording.outputs, load, recording.set_point, recording.mode)
    taken = [each.column for each in signals if each]
    for other in roles.of(Hint.LOAD, Hint.OP, Hint.MV, Hint.ACTUATOR):
        if other.column in taken or is_readback(other.column.name):
            continue
        if (times := _steps(other, stretch)) and not is_formula(other, [source]):
            found.append(
                f"{other.name} steps too, at {times[0]:.5g}, and is not in the model. If it acts "
                "on the output, fit a stretch without that step."
            )
    return found


def _steps(signal: Signal, stretch: Stretch) -> list[float]:
    if signal.step_score < STEPPED:
        return []
    leaps = np.abs(np.diff(signal.values))
    times = signal.t[1:][leaps > leaps.max() / 3]
    return list(times[(stretch[0] < times) & (times < stretch[1])])

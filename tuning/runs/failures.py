"""What a run must say where its loop fails to do its job."""

import math

import numpy as np

from tuning.basics import Alert, Finding, Floats
from tuning.designs import ClosedLoop
from tuning.runs.cycles import FADED, swings_ever_wider
from tuning.runs.diagrams import actuators_of
from tuning.runs.schedule import Schedule
from tuning.study import Limits, Study

GROWN = 1.02  # from one stretch of the run to the next: more than an error's last creep


def out_of_range(study: Study, curves: dict[str, Floats], step: float) -> list[Finding]:
    """Warn of each measurement that leaves its range."""
    found = []
    for name in study.model.measurements[::-1]:
        start, ends = study.signals.of(name).start, study.signals.range_of(name)
        if start is None or ends is None or study.nonlinear:
            continue
        values = start + curves[name]
        excess = np.maximum(values - ends[1], ends[0] - values)
        if (is_outside := excess > 1e-6 * (ends[1] - ends[0])).any():
            found.append(
                Alert.LEAVES_ITS_RANGE.of(
                    signal=study.signals.subject(name),
                    range=study.signals.range_in_words(name),
                    time=is_outside.argmax() * step,
                    value=study.signals.in_words(name, values[excess.argmax()]),
                )
            )
    return found


def loss_of_control(
    closed: ClosedLoop, study: Study, schedule: Schedule, curves: dict[str, Floats]
) -> Finding | None:
    """Say why y is not held at the end of a run whose linear loop is stable, if it is not."""
    if swings_ever_wider(curves["y"], schedule.left_alone):
        return Alert.SWINGS_WIDER.of()
    # A loop answers a step within one period of its crossover, so only then can it be judged.
    period = math.ceil(
        math.tau / min(closed.robustness.crossovers, default=math.inf) / schedule.step
    )
    error = np.abs(schedule.means("setpoint") - curves["y"])
    last = max(period, len(error) // 20, 2)
    if last > len(error) - schedule.left_alone or error[-last:].min() <= FADED * error.max():
        return None
    before, after = (half.mean() for half in np.array_split(error[-last:], 2))
    held = _at_an_end(closed, study, curves, last)
    if not held:
        # Noise or a sticky valve can make the error grow for a while, but only so far.
        is_growing = after > GROWN * before and after > error[:-last].max(initial=0)
        has_run_off = is_growing and error[-1] > _linear_reach(closed, schedule) > 0
        return Alert.RUNS_AWAY.of() if has_run_off else None
    actuator = study.signals.called(held)
    if after > GROWN * before and not closed.real.path_to_y.is_stable:
        return Alert.RUNS_AWAY_AT_A_LIMIT.of(actuator=actuator)
    if GROWN * after < before:
        return None
    return Alert.OFFSET_AT_A_LIMIT.of(
        actuator=actuator, offset=study.signals.in_words("y", error[-1])
    )


def _at_an_end(closed: ClosedLoop, study: Study, curves: dict[str, Floats], last: int) -> str:
    """The first actuator that spends the last steps of the run at its min or its max."""
    for name, limits in zip(actuators_of(closed), (study.limits or Limits()).ranges, strict=False):
        sent = curves[f"{name}_limited"][-last:]
        # Noise takes it off its limit now and then.
        if any(np.isclose(sent, end, rtol=1e-9, atol=1e-12).mean() > 0.5 for end in limits.ends):
            return name
    return ""


def _linear_reach(closed: ClosedLoop, schedule: Schedule) -> float:
    """Return twice the most that the timeline's steps together could make of the linear error."""
    horizon = schedule.step * schedule.count
    peaks = {name: closed.response(name, horizon, {}).indices["peak"] for name in schedule.stepped}
    return 2 * sum(abs(event.size) * (peaks[event.on] or math.inf) for event in schedule.events)

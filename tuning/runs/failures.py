"""What a run must say where its loop fails to do its job."""

import math

import numpy as np

from tuning.basics import Floats
from tuning.designs import ClosedLoop
from tuning.runs.cycles import FADED, swings_ever_wider
from tuning.runs.diagrams import actuators_of
from tuning.runs.schedule import Schedule
from tuning.study import Limits, Study

GROWING = "Control is lost: the run swings ever wider, which the linear figures do not show."
GROWN = 1.02  # from one stretch of the run to the next: more than an error's last creep


def out_of_range(study: Study, curves: dict[str, Floats], step: float) -> list[str]:
    """One sentence for each measurement that leaves its range."""
    found = []
    for name in study.model.measurements[::-1]:
        start, ends = study.signals.of(name).start, study.signals.range_of(name)
        if start is None or ends is None or study.nonlinear:
            continue
        values = start + curves[name]
        excess = np.maximum(values - ends[1], ends[0] - values)
        if (is_outside := excess > 1e-6 * (ends[1] - ends[0])).any():
            found.append(
                f"{study.signals.subject(name)} leaves its range of "
                f"{study.signals.range_in_words(name)} at t = {is_outside.argmax() * step:.4g}, "
                f"and reaches {study.signals.in_words(name, values[excess.argmax()])}."
            )
    return found


def loss_of_control(
    closed: ClosedLoop, study: Study, schedule: Schedule, curves: dict[str, Floats]
) -> str:
    """Why y is not held at the end of a run whose linear loop is stable; or nothing."""
    if swings_ever_wider(curves["y"], schedule.left_alone):
        return GROWING
    # A loop answers a step within one period of its crossover, so only then can it be judged.
    period = math.ceil(
        math.tau / min(closed.robustness.crossovers, default=math.inf) / schedule.step
    )
    error = np.abs(schedule.means("setpoint") - curves["y"])
    last = max(period, len(error) // 20, 2)
    if last > len(error) - schedule.left_alone or error[-last:].min() <= FADED * error.max():
        return ""
    before, after = (half.mean() for half in np.array_split(error[-last:], 2))
    held = _at_an_end(closed, study, curves, last)
    if not held:
        # Noise or a sticky valve can make the error grow for a while, but only so far.
        is_growing = after > GROWN * before and after > error[:-last].max(initial=0)
        has_run_off = is_growing and error[-1] > _linear_reach(closed, schedule) > 0
        return "Control is lost: y runs away from its set point." if has_run_off else ""
    stuck = f"{study.signals.called(held)} stays at its limit"
    if after > GROWN * before and not closed.real.path_to_y.is_stable:
        return f"Control is lost: {stuck}, and y runs away from its set point."
    if GROWN * after < before:
        return ""
    return f"Control is lost: {stuck}, and y ends {study.signals.in_words('y', error[-1])} off."


def _at_an_end(closed: ClosedLoop, study: Study, curves: dict[str, Floats], last: int) -> str:
    """The first actuator that spends the last steps of the run at its min or its max."""
    for name, limits in zip(actuators_of(closed), (study.limits or Limits()).ranges, strict=False):
        sent = curves[f"{name}_limited"][-last:]
        # Noise takes it off its limit now and then.
        if any(np.isclose(sent, end, rtol=1e-9, atol=1e-12).mean() > 0.5 for end in limits.ends):
            return name
    return ""


def _linear_reach(closed: ClosedLoop, schedule: Schedule) -> float:
    """Give twice the most that the timeline's steps together could make of the linear error."""
    horizon = schedule.step * schedule.count
    peaks = {name: closed.response(name, horizon, {}).indices["peak"] for name in schedule.stepped}
    return 2 * sum(abs(event.size) * (peaks[event.on] or math.inf) for event in schedule.events)

"""Step responses taken scan by scan, for a loop that half a scan of dead time would misdraw."""

import math
from dataclasses import replace

import numpy as np

from tuning.analysis import ACTUATORS, Response
from tuning.designs import ClosedLoop, guarded
from tuning.runs.sampled import sampled_run
from tuning.runs.schedule import Schedule
from tuning.study import Equipment, Event, Study

MOST_SCANS, STEPS_A_SCAN = 300, 3  # enough to see it grow or die, and quick enough for a drag


def scanned_step(
    closed: ClosedLoop, study: Study, name: str, horizon: float, linear: Response
) -> Response:
    """Return the `linear` response to the step `name`, with the sampled loop's curves instead."""
    ideal = study.model_copy(update=dict.fromkeys(Equipment.model_fields))
    step, scans = study.scan_time / STEPS_A_SCAN, math.ceil(horizon / study.scan_time)
    event = Event.model_validate({"on": name, "size": study.steps.get(name, 1)})
    schedule = Schedule(
        step, STEPS_A_SCAN * min(scans, MOST_SCANS), STEPS_A_SCAN, False, [event], {}
    )
    with guarded(), np.errstate(over="ignore", invalid="ignore"):
        curves = sampled_run(closed, ideal, schedule)
    signals = {key: curves[f"{key}_moved" if key in ACTUATORS else key] for key in linear.signals}
    t = step * (np.arange(len(signals["y"])) + 0.5)
    return replace(linear, t=t, signals=signals, impulses={})

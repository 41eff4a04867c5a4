"""How wrong the plant may be before a design turns unstable. Errors are relative: 0.2 is +20%."""

from typing import TypedDict

import numpy as np

from tuning.analysis import Break, LoopGain, Robustness, judge
from tuning.basics import DesignError, StudyError, Work
from tuning.designs import guarded, value_of
from tuning.evaluation import StudyLike, Trials
from tuning.plant import Parameter, output_of, parameters, process_at, with_errors
from tuning.structures import STRUCTURES

LAG_FACTORS = np.exp(np.cumsum([0.004, 0.008, 0.016, 0.03, *[0.06] * 37]))


class Tolerance(TypedDict):
    down: float | None
    up: float | None


def loop_through(trials: Trials, process: int, errors: dict[Parameter, float]) -> LoopGain:
    """The whole design's loop gain, cut at this process, so that its gain and delay scale L."""
    study = trials.study
    plant = with_errors(study.baseline, errors)
    tuned = [loop.tuned for loop in trials.loops]
    diagram = STRUCTURES[trials.spec.structure].diagram(study.model, plant, tuned)
    return diagram.loop_gain(Break(output_of(plant, process)), whole=True)


def tolerances(
    study: StudyLike, design: int = 0, *, work: Work | None = None
) -> dict[str, Tolerance] | None:
    """For each parameter alone, the errors `down` and `up` that first make it unstable.

    Keys are paths under `mismatch`, such as `processes.0.delay`, and the study's own mismatch is
    left out. None means that it survives any; for a lag, any from about 0.1 to 10 times. The
    result is None if the design is unstable with no error. A process with no dead time has
    `extra_delay` in place of `delay`, and its `up` is in the unit of time.
    """
    work, trials = work or Work(), Trials(study, design)
    listed = parameters(trials.study.baseline)
    work.expected = max(work.expected, len(listed))
    try:
        with guarded():
            if not judge(loop_through(trials, 0, {})).stable:
                return None
            return {each.key: work.do(tolerance_of, trials, each) for each in listed}
    except DesignError as error:
        raise StudyError(str(error)) from None


def tolerance_of(trials: Trials, parameter: Parameter) -> Tolerance:
    if parameter.quantity == "lag":
        return {
            "down": _first_unstable(trials, parameter, -1),
            "up": _first_unstable(trials, parameter, 1),
        }
    margins = Robustness(loop_through(trials, parameter.process, {})).margins
    if parameter.quantity == "gain":
        down, up = margins.gain_down, margins.gain_up
        return {"down": down.value - 1 if down else None, "up": up.value - 1 if up else None}
    if parameter.quantity == "extra_delay":
        return {"down": None, "up": value_of(margins.delay)}
    process = process_at(trials.study.baseline, parameter.process)
    assert process
    less = margins.advance if margins.advance and margins.advance.value < process.delay else None
    return {
        "down": -less.value / process.delay if less else None,
        "up": margins.delay.value / process.delay if margins.delay else None,
    }


def _first_unstable(trials: Trials, parameter: Parameter, direction: int) -> float | None:
    def is_stable(factor: float) -> bool:
        return judge(loop_through(trials, parameter.process, {parameter: factor - 1})).stable

    good = 1.0
    for bad in (LAG_FACTORS**direction).tolist():
        if not is_stable(bad):
            for _ in range(9):
                middle = (good + bad) / 2
                good, bad = (middle, bad) if is_stable(middle) else (good, middle)
            return good - 1
        good = bad
    return None

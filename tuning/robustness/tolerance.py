"""How wrong the plant may be before a design turns unstable. Errors are relative: 0.2 is +20%."""

from contextlib import suppress
from typing import TypedDict

import numpy as np

from tuning.analysis import Break, LoopGain, Robustness, is_stable
from tuning.basics import DesignError, Floats, Work
from tuning.designs import guarded
from tuning.evaluation import StudyLike, Trials, as_study_errors
from tuning.plant import Parameter, output_of, parameters, size_of, with_errors
from tuning.structures import STRUCTURES

# A lag has no margin to read off, so it is scanned to about 10 times: finely, then in 6% steps.
LAG_FACTORS = np.exp(np.cumsum([0.004, 0.008, 0.016, 0.03, *[0.06] * 37]))
# These cover the same range in five steps, which is enough for a slider's travel.
LAG_PROBES = np.array([1.6, 2.5, 4, 6.3, 10])
DELAY_SHARES = np.linspace(0, 2, 25)[1:]  # of the dead time at which the phase margin runs out


class Tolerance(TypedDict):
    down: float | None
    up: float | None


def loop_through(trials: Trials, process: int, errors: dict[Parameter, float]) -> LoopGain:
    """Return the design's loop gain L, cut at this process so that its gain and delay scale L."""
    study = trials.study
    plant = with_errors(study.baseline, errors)
    tuned = [loop.tuned for loop in trials.loops]
    diagram = STRUCTURES[trials.spec.structure].diagram(study.model, plant, tuned)
    return diagram.loop_gain(Break(output_of(plant, process)), whole=True)


def tolerances(
    study: StudyLike, design: int = 0, *, work: Work | None = None
) -> dict[str, Tolerance] | None:
    """Find the error in each parameter alone that first makes a design unstable.

    The study's own mismatch is left out.

    Parameters
    ----------
    study : dict or Study
        The plant and its designs, in the study format.
    design : int, optional
        The design's place in the study, counted from 0.
    work : optional
        For internal use.

    Returns
    -------
    dict or None
        Keys are paths under `mismatch`, such as "processes.0.delay". Each has the relative errors
        `down` and `up`, where 0.2 is +20%. An error of None means that the design survives any; for
        a lag, any from about 0.1 to 10 times. A process with no dead time has `extra_delay` in
        place of `delay`, and its `up` is in the unit of time. The result is None if the design is
        unstable with no error.

    Examples
    --------
    >>> import tuning
    >>> plant = {"processes": ["exp(-s)/(5s+1)"]}
    >>> study = {"version": 1, "plant": plant, "designs": [{"structure": "single"}]}
    >>> delay = tuning.tolerances(study)["processes.0.delay"]
    >>> delay["down"], round(delay["up"], 2)
    (None, 2.14)
    """
    work, trials = work or Work(), Trials(study, design)
    listed = parameters(trials.study.baseline)
    work.expected = max(work.expected, len(listed))
    with as_study_errors():
        if not is_stable(loop_through(trials, 0, {})):
            return None
        return {each.key: work.do(tolerance_of, trials, each) for each in listed}


def tolerance_of(trials: Trials, parameter: Parameter) -> Tolerance:
    if parameter.quantity == "lag":
        down, up = (_stability_limit(trials, parameter, LAG_FACTORS**way - 1) for way in (-1, 1))
        return {"down": down, "up": up}
    robustness = Robustness(loop_through(trials, parameter.process, {}))
    margins = robustness.margins
    if parameter.quantity == "gain":
        least, most = margins.gain_down, margins.gain_up
        return {"down": least.value - 1 if least else None, "up": most.value - 1 if most else None}
    delay = size_of(trials.study.baseline, parameter)
    unit = delay or 1.0
    down = (
        -margins.advance.value / unit if margins.advance and margins.advance.value < delay else None
    )
    up = margins.delay.value / unit if margins.delay else None
    if robustness.is_aliased:
        # A part of a scan does not simply turn the sampled loop's phase, so the verdict is asked.
        furthest = (up or 0) + trials.study.scan_time / unit
        up = _stability_limit(trials, parameter, furthest * DELAY_SHARES)
        down = (
            _stability_limit(trials, parameter, -DELAY_SHARES / DELAY_SHARES[-1]) if delay else None
        )
    return {"down": down, "up": up}


def _is_stable_with(trials: Trials, parameter: Parameter, error: float) -> bool:
    return is_stable(loop_through(trials, parameter.process, {parameter: float(error)}))


def _stability_limit(trials: Trials, parameter: Parameter, errors: Floats) -> float | None:
    """Bisect for the last stable error before the first of `errors` that is unstable."""
    good = 0.0
    for bad in errors.tolist():
        if not _is_stable_with(trials, parameter, bad):
            for _ in range(9):
                middle = (good + bad) / 2
                good, bad = (
                    (middle, bad) if _is_stable_with(trials, parameter, middle) else (good, middle)
                )
            return good
        good = bad
    return None


def failing_errors(study: StudyLike, design: int) -> dict[Parameter, list[float]]:
    """Return each parameter's errors at or a little past those that make the design unstable.

    It is for a slider's travel, and is far quicker than `tolerances`, since lags are only probed.
    """
    trials, found = Trials(study, design), dict[Parameter, list[float]]()
    with suppress(DesignError), guarded():
        if not is_stable(loop_through(trials, 0, {})):
            return found
        for each in parameters(trials.study.baseline):
            if each.quantity == "lag":
                probes = (LAG_PROBES**way - 1 for way in (-1, 1))
                ends = [
                    next((x for x in way if not _is_stable_with(trials, each, x)), None)
                    for way in probes
                ]
            else:
                limits = tolerance_of(trials, each)
                ends = [limits["down"], limits["up"]]
            found[each] = [float(end) for end in ends if end]
    return found

"""The best PI or PID that a local search finds at the rule's own robustness and noise gain."""

import math
from typing import TypedDict

import numpy as np

from tuning.basics import Floats, StudyError, Work
from tuning.evaluation import StudyLike, Trial, Trials
from tuning.rules import Settings, least_within, rounded

STRUCTURES = ("single", "cascade")
# Each trial is a simulation, so this trades the wait against how far the search gets.
MAX_TRIALS = 220
# The search is local: it moves each gain and filter time by a factor of 8 at most.
LARGEST_CHANGE = math.log(8)
# One unit of the search's variables is this change in the logarithm of a gain.
FIRST_STEP = 0.3


class Improvement(TypedDict):
    start: Trial
    best: Trial


def best_controller(
    study: StudyLike, design: int = 0, response: str = "load", *, work: Work | None = None
) -> Improvement:
    """Minimise IAE over the gains and filter of each loop, starting from the design as it is.

    The worst Ms and the noise gain may not rise, and each loop keeps its form and its b. The search
    is local, so its result is not proven to be the optimum.

    Parameters
    ----------
    study : dict or Study
        The plant and its designs, in the study format.
    design : int, optional
        The design's place in the study, counted from 0. It must be a stable single loop or
        cascade.
    response : str, optional
        The step to judge by: "setpoint", or one of the plant's loads, such as "load".
    work : optional
        For internal use.

    Returns
    -------
    dict
        `start` is the design, and `best` the best tuning found, which is never worse. Each has
        `worst_ms`, `peaks`, `iae`, `tv` and `noise_gain` as in `frontier`, and manual `loops`. A
        PID block's own set-point path has no manual form, so for that step such a design keeps its
        own `loops`.

    Examples
    --------
    >>> import tuning
    >>> plant = {"processes": ["exp(-s)/(5s+1)"]}
    >>> study = {"version": 1, "plant": plant, "designs": [{"structure": "single"}]}
    >>> found = tuning.best_controller(study)
    >>> found["best"]["iae"] < found["start"]["iae"]
    True
    """
    work, trials = work or Work(), Trials(study, design, response)
    if trials.spec.structure not in STRUCTURES:
        raise StudyError(
            "The search is for plain PI and PID loops: a single loop or a cascade with no model."
        )
    work.expected = MAX_TRIALS
    manual: list[Settings] = [
        {"rule": "manual", **loop.tuned.controller.to_dict()}
        | loop.kind.extras_in(loop.tuned.settings)
        for loop in trials.loops
    ]
    free = [(at, key) for at, loop in enumerate(manual) for key in ("kp", "ki", "kd") if loop[key]]
    free += [(at, "den") for at, loop in enumerate(manual) if len(loop["den"]) == 2]
    start = work.do(trials.indices, manual)
    if not start or not (most_noise := start["noise_gain"]):
        raise StudyError("The search needs a stable design to start from. Retune this one.")
    if not start["iae"]:
        raise StudyError("This step leaves no error, so there is nothing to improve.")
    tried: dict[tuple[float, ...], Trial | None] = {(0.0,) * len(free): {**start, "loops": manual}}

    def trial_at(x: Floats) -> Trial | None:
        if (key := tuple(x.round(9).tolist())) not in tried:
            loops = [dict(loop) for loop in manual]
            for (at, name), factor in zip(free, np.exp(FIRST_STEP * x).tolist(), strict=True):
                value = manual[at][name]
                loops[at][name] = (
                    [rounded(value[0] * factor, 7), 1.0]
                    if name == "den"
                    else rounded(value * factor, 7)
                )
            found = work.do(trials.indices, loops)
            tried[key] = {**found, "loops": loops} if found else None
        return tried[key]

    def cost(x: Floats) -> float:
        found = trial_at(x)
        return math.log(found["iae"] / start["iae"]) / FIRST_STEP if found else 10.0

    def slack(found: Trial | None) -> list[float]:
        if not found or not found["noise_gain"]:
            return [-1.0] * (len(start["peaks"]) + 1)
        noise = math.log(most_noise / found["noise_gain"])
        return [noise, *(start["worst_ms"] / peak - 1 for peak in found["peaks"])]

    def measure(points: Floats) -> Floats:
        return np.array([[cost(x), *slack(trial_at(x))] for x in points])

    reach = LARGEST_CHANGE / FIRST_STEP
    bounds, origin = [(-reach, reach)] * len(free), np.zeros(len(free))
    least_within(measure, origin, bounds, difference=0.01, tolerance=1e-3, most_trials=MAX_TRIALS)
    allowed = [found for found in tried.values() if found and min(slack(found)) >= 0]
    if response == "setpoint" and any(loop.tuned.controller.own for loop in trials.loops):
        own = work.do(trials.indices, trials.pinned)
        allowed[:0] = [{**own, "loops": trials.pinned}] if own else []
    return {"start": allowed[0], "best": min(allowed, key=lambda found: found["iae"])}

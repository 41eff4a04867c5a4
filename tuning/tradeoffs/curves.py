"""IAE, Ms, TV and noise gain along one knob, and across a design's knobs together."""

import math
from typing import Literal, TypedDict

from tuning.basics import StudyError, Work
from tuning.designs import TunedLoop, can_be_detuned, slowed
from tuning.evaluation import StudyLike, Trial, Trials
from tuning.rules import GAINS, Settings, Typed, rounded
from tuning.study import Study

# These multiply the speed knobs. More would smooth the frontier, at one simulation each.
DETUNING_FACTORS = (0.2, 0.35, 0.55, 0.75, 1.0, 1.4, 2.0, 3.2)
# These are added where there is no inner ratio to vary, which leaves time for them.
INTERMEDIATE_FACTORS = (0.27, 0.45, 0.65, 0.87, 1.2, 1.7, 2.5, 4.5)
# The innermost loop is detuned by this much more than the rest.
INNER_RATIOS = (0.5, 1.0, 2.0)
SWEEP_POINTS = 28
BEST_BLOCK_MS = (1.15, 1.25, 1.4, 1.6, 1.8, 2.0, 2.5, 3.0, 4.0)
Criterion = Literal["worst_ms", "iae", "tv", "noise_gain"]


class Frontier(TypedDict):
    present: Trial | None
    points: list[Trial]


class KnobSweep(TypedDict):
    values: list[float]
    worst_ms: list[float | None]
    iae: list[float | None]
    tv: list[float | None]
    noise_gain: list[float | None]


def frontier(
    study: StudyLike, design: int = 0, response: str = "load", *, work: Work | None = None
) -> Frontier:
    """Trace how a design trades performance against robustness as its knobs vary.

    All the speed knobs move together, at three ratios of the innermost to the rest. Manual gains
    are scaled.

    Parameters
    ----------
    study : dict or Study
        The plant and its designs, in the study format.
    design : int, optional
        The design's place in the study, counted from 0.
    response : str, optional
        The step to judge by: "setpoint", or one of the plant's loads, such as "load".
    work : optional
        For internal use.

    Returns
    -------
    dict
        `points` lists the stable tunings that were tried, and `present` is the design's own. Each
        has `worst_ms`, the `peaks` of sensitivity that it is the largest of, `iae`, the valve's
        `tv`, `noise_gain`, and the `loops` that give it. A tuning that is unstable, or whose worst
        Ms is over 50, is left out of `points`, and is None as `present`.

    Examples
    --------
    >>> import tuning
    >>> plant = {"processes": ["exp(-s)/(5s+1)"]}
    >>> study = {"version": 1, "plant": plant, "designs": [{"structure": "single"}]}
    >>> present = tuning.frontier(study)["present"]
    >>> round(present["worst_ms"], 2), round(present["iae"], 1)
    (1.59, 2.0)
    """
    work, trials = work or Work(), Trials(study, design, response)
    tunings = [trials.pinned, *_tunings(trials)]
    work.expected = max(work.expected, len(tunings))

    def tried(loops: list[Settings]) -> Trial | None:
        indices = work.do(trials.indices, loops)
        return {**indices, "loops": loops} if indices else None

    present, *points = map(tried, tunings)
    return {"present": present, "points": [point for point in points if point]}


def best_blocks(study: Study, form: str, work: Work) -> list[Trial]:
    """Trace the least IAE after a load that one plain PI or PID block gives, at each Ms."""
    work.expected += len(BEST_BLOCK_MS)
    single = {"structure": "single", "scheduled": True}  # so that it heeds no other point

    def tried(ms: float) -> Trial | None:
        loops = [{"rule": "optimal", "form": form, "ms": ms}]
        try:
            trials = Trials(study.to_dict() | {"designs": [single | {"loops": loops}], "view": {}})
        except StudyError:
            return None
        indices = trials.indices(loops)
        return {**indices, "loops": loops} if indices else None

    return [point for ms in BEST_BLOCK_MS if (point := work.do(tried, ms))]


def _tunings(trials: Trials) -> list[list[Settings]]:
    every = sorted(DETUNING_FACTORS + INTERMEDIATE_FACTORS)
    if not can_be_detuned(trials.loops):
        *inner, outer = trials.pinned
        return [[*inner, outer | _detuned_gains(trials.loops[-1], factor)] for factor in every]
    detunable = [at for at, loop in enumerate(trials.loops) if can_be_detuned([loop])]
    if len(detunable) == 1:
        return [slowed(trials.loops, factor) for factor in every]
    cut = detunable[0] + 1
    return [
        slowed(trials.loops, factor * ratio)[:cut] + slowed(trials.loops, factor)[cut:]
        for ratio in INNER_RATIOS
        for factor in DETUNING_FACTORS
    ]


def _detuned_gains(loop: TunedLoop, factor: float) -> Settings:
    """Return the keys of a manual controller that change when its gain is divided by `factor`."""
    powers = dict.fromkeys(GAINS, -1)
    if isinstance(loop.rule, Typed):
        by_meaning = {"p": -1, "i": -1, "d": -1, "band": 1}
        powers = {box.key: by_meaning.get(box.meaning, 0) for box in loop.rule.pid_form.boxes}
    settings = loop.tuned.settings
    return {
        key: rounded(settings[key] * factor**power, 5)
        for key, power in powers.items()
        if power and key in settings
    }


def pareto_front(points: list[Trial], x: Criterion, y: Criterion) -> list[Trial]:
    """Return the Pareto front, in rising x: the points that no other beats on both criteria."""
    pairs = ((point[x], point[y], index) for index, point in enumerate(points))
    known = [(across, up, at) for across, up, at in pairs if across is not None and up is not None]
    front, lowest = [], math.inf
    for _, up, at in sorted(known):
        if up < lowest:
            front.append(points[at])
            lowest = up
    return front


def knob_sweep(
    study: StudyLike,
    knob: str,
    design: int = 0,
    response: str = "load",
    *,
    work: Work | None = None,
) -> KnobSweep:
    """Vary one knob across its slider, with the others held.

    Parameters
    ----------
    study : dict or Study
        The plant and its designs, in the study format.
    knob : str
        The knob's path in the design, such as "loops.0.tau_c".
    design : int, optional
        The design's place in the study, counted from 0.
    response : str, optional
        The step to judge by: "setpoint", or one of the plant's loads, such as "load".
    work : optional
        For internal use.

    Returns
    -------
    dict
        `values` lists the knob's values, and `worst_ms`, `iae`, `tv` and `noise_gain` the metrics
        at each. They are None where the tuning is unstable, or its worst Ms is over 50.

    Examples
    --------
    >>> import tuning
    >>> plant = {"processes": ["exp(-s)/(5s+1)"]}
    >>> study = {"version": 1, "plant": plant, "designs": [{"structure": "single"}]}
    >>> sweep = tuning.knob_sweep(study, "loops.0.tau_c")
    >>> sweep["worst_ms"][0] > sweep["worst_ms"][-1], sweep["iae"][0] < sweep["iae"][-1]
    (True, True)
    """
    work, trials = work or Work(), Trials(study, design, response)
    work.expected = SWEEP_POINTS + 1
    values = work.do(trials.knob(knob).values, SWEEP_POINTS)
    found = [work.do(trials.indices, trials.with_knobs({knob: value})) for value in values]
    return {
        "values": values,
        "worst_ms": [each and each["worst_ms"] for each in found],
        "iae": [each and each["iae"] for each in found],
        "tv": [each and each["tv"] for each in found],
        "noise_gain": [each and each["noise_gain"] for each in found],
    }

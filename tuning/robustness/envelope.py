"""The spread of a response over a box of plant errors."""

from itertools import product
from typing import TypedDict

import numpy as np

from tuning.basics import DesignError, StudyError, Work
from tuning.designs import unstable_point
from tuning.evaluation import StudyLike, Trials, as_study_errors
from tuning.plant import FAST, MEASURED, ErrorBox, Parameter, relative_box, with_errors
from tuning.rules import rounded
from tuning.study import Study

# This is the relative error either way where the study states no uncertainty.
USUAL_SIZE = 0.2
# Each parameter that takes both its ends doubles the number of simulations.
MAX_VARIED = 6
POINTS = 200


class _Outcome(TypedDict):
    iae: float | None
    y: list[float] | None


class Corner(_Outcome):
    errors: dict[str, float]


class Envelope(TypedDict):
    t: list[float]
    nominal: list[float] | None
    nominal_iae: float | None
    low: list[float] | None
    high: list[float] | None
    corners: int
    unstable: int
    worst: Corner
    box: dict[str, list[float]]
    fails_at: dict[str, float] | None


def error_box(study: Study, size: float | None = None) -> ErrorBox:
    """Return the box of errors ± `size`; by default the study's uncertainty, or else ± 20%."""
    if size is None and study.uncertainty and (box := study.uncertainty.box(study.baseline)):
        return box
    if size is not None and not 0 < size <= 0.9:
        raise StudyError("The box must be above 0 and at most 90%.")
    return relative_box(study.baseline, size or USUAL_SIZE)


def envelope(
    study: StudyLike,
    design: int = 0,
    response: str = "load",
    size: float | None = None,
    *,
    work: Work | None = None,
) -> Envelope:
    """Simulate y at the corners of a box of errors in every gain, lag and dead time.

    With over six parameters, the six that matter most take every corner, and each of the rest stays
    at its worse end. The measured load's path varies too, for its own response.

    Parameters
    ----------
    study : dict or Study
        The plant and its designs, in the study format.
    design : int, optional
        The design's place in the study, counted from 0.
    response : str, optional
        The step to judge by: "setpoint", or one of the plant's loads, such as "load".
    size : float, optional
        The relative error either way, above 0 and at most 0.9. The default box is the study's
        `uncertainty`, or ± 20% if it has none.
    work : optional
        For internal use.

    Returns
    -------
    dict
        At the times `t`, `nominal` is y with no error, whose IAE is `nominal_iae`; `low` and `high`
        bound it and the stable corners. `corners` and `unstable` count the corners. `worst` has the
        `errors`, `iae` and `y` of the corner of highest IAE, or of an unstable one if there is one.
        The curve and IAE of an unstable loop are None. `box` holds each parameter's lowest and
        highest error. `fails_at` holds errors inside it that are unstable, even between stable
        corners, or is None.

    Examples
    --------
    >>> import tuning
    >>> plant = {"processes": ["exp(-s)/(5s+1)"]}
    >>> study = {"version": 1, "plant": plant, "designs": [{"structure": "single"}]}
    >>> spread = tuning.envelope(study, size=0.2)
    >>> spread["corners"], spread["unstable"], spread["fails_at"]
    (8, 0, None)
    """
    work, trials = work or Work(), Trials(study, design, response)
    box = error_box(trials.study, size)
    plant, t = trials.study.baseline, trials.horizon * np.linspace(0, 1, POINTS) ** 1.5
    matters = {FAST: "u_fast" in trials.close().outputs, MEASURED: response == "measured_load"}
    box = {p: ends for p, ends in box.items() if matters.get(p.process, True)}
    listed = list(box)
    work.expected = 2 ** min(len(listed), MAX_VARIED)

    def attempt(errors: dict[Parameter, float]) -> _Outcome:
        try:
            closed = trials.close(plant=with_errors(plant, errors))
            found = closed.response(response, trials.horizon, trials.study.steps)
        except DesignError:
            return {"iae": None, "y": None}
        y = np.interp(t, found.t, found.signals["y"]).tolist()
        return {"iae": found.indices["iae"], "y": [rounded(value, 4) for value in y]}

    def severity(found: _Outcome) -> float:
        return 1e300 if found["iae"] is None else found["iae"]

    def failure() -> dict[str, float] | None:
        with as_study_errors():
            point = unstable_point(trials.close(plant=plant), plant, box)
        return None if point is None else {p.key: error for p, error in point.items()}

    held: dict[Parameter, float] = {}
    if len(listed) > MAX_VARIED:
        work.expected += 2 * len(listed)
        ends = {p: [severity(work.do(attempt, {p: error})) for error in box[p]] for p in listed}
        listed.sort(key=lambda p: -max(ends[p]))
        held = {p: box[p][1] if ends[p][1] > ends[p][0] else box[p][0] for p in listed[MAX_VARIED:]}
    signs = product(*(box[p] for p in listed[:MAX_VARIED]))
    corners = [held | dict(zip(listed, each, strict=False)) for each in signs]
    nominal, *found = (work.do(attempt, errors) for errors in [{}, *corners])
    stable = np.array([each["y"] for each in (nominal, *found) if each["iae"] is not None])
    worst = max(range(len(found)), key=lambda index: severity(found[index]))
    errors = {p.key: error for p, error in sorted(corners[worst].items())}
    return {
        "t": t.tolist(),
        "nominal": nominal["y"],
        "nominal_iae": nominal["iae"],
        "low": stable.min(axis=0).tolist() if len(stable) else None,
        "high": stable.max(axis=0).tolist() if len(stable) else None,
        "corners": len(corners),
        "unstable": sum(each["iae"] is None for each in found),
        "worst": {**found[worst], "errors": errors},
        "box": {p.key: list(ends) for p, ends in box.items()},
        "fails_at": work.do(failure),
    }

"""Retune a study's designs to one worst Ms."""

import math

from tuning.basics import Json, StudyError, under
from tuning.designs import ClosedLoop, Retuned, can_be_detuned, retuned_to
from tuning.evaluation.whole_study import Evaluation, StudyLike
from tuning.rules import TARGETS
from tuning.study import Study


def equal_robustness(study: StudyLike, ms: float) -> Json:
    """Retune each design to its fastest tuning whose worst Ms on the model is at most `ms`.

    All of a design's speed knobs move by one factor. Current settings, a design with no such knob
    and one that cannot be applied are left as they are.

    Parameters
    ----------
    study : dict or Study
        The plant and its designs, in the study format.
    ms : float
        The worst Ms. If a design cannot reach it, `StudyError` gives the lowest that it can.

    Returns
    -------
    dict
        The study, with those designs' knobs written out.

    Examples
    --------
    >>> import tuning
    >>> study = tuning.equal_robustness(tuning.example("heat-exchanger"), 1.5)
    >>> [round(design["worst_ms"], 2) for design in tuning.evaluate(study).to_dict()["designs"]]
    [1.5, 1.5, 1.5]
    """
    with under("ms"):
        target = TARGETS["ms"].checked(ms)
    evaluation = Evaluation(study)
    data = evaluation.study.to_dict()
    for index, role in enumerate(evaluation.study.roles):
        closed = evaluation.closed_loop(index)
        if role == "current" or not isinstance(closed, ClosedLoop):
            continue
        if can_be_detuned([each.loop for each in closed.loops]):
            keys, reached = retuned_design(evaluation.study, index, target)
            if not keys:
                why = f"its lowest is {reached:.4g}" if reached < math.inf else "it stays unstable"
                reason = f"It cannot reach an Ms of {target:g}: {why}."
                raise StudyError(reason, f"designs.{index}")
            data["designs"][index] |= keys
    return data


def retuned_design(study: Study, index: int, target: float) -> tuple[Json, float]:
    """Return a design's new keys, which are none if it cannot reach the target, and its worst Ms.

    A schedule is retuned at each point. Raises `DesignError` if the design cannot be applied.
    """

    def at(point: int | None) -> Retuned:
        spec, model, _ = study.design_at(index, point)
        return retuned_to(spec, model, target)

    points = range(len(study.operating_points) * study.designs[index].scheduled)
    own, *others = found = [at(None), *map(at, points)]
    reached = max(each.worst_ms for each in found)
    if not all(each.loops for each in found):
        return {}, reached
    schedule = {"schedule": [each.loops for each in others]} if others else {}
    return {"loops": own.loops} | schedule, reached

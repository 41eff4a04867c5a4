"""A recommendation that the valve can follow."""

import math

from tuning.basics import Json
from tuning.designs import DesignResult, can_be_detuned, slowed
from tuning.evaluation.ranges import ALWAYS_JUDGED, beyond_range
from tuning.evaluation.whole_study import Evaluation
from tuning.rules import FRAGILE_MS, Settings

FACTORS = (1.5, 2, 3, 5, 8, 12, 20)


def slowed_into_range(study: Json, index: int) -> list[Settings] | None:
    """A design's loops, slowed until no usual step takes an actuator out of its range.

    None if they need no slowing, or if it is of no use.
    """
    design = study["designs"][index]
    alone = study | {"designs": [design], "view": {}}
    first = Evaluation(alone)
    if not isinstance(found := first.outcome(0), DesignResult) or _is_within(first):
        return None
    loops = [each.loop for each in found.loops]
    for factor in FACTORS if can_be_detuned(loops) else ():
        slower = slowed(loops, factor, 3)
        trial = alone | {"designs": [design | {"loops": slower}], "horizon": first.horizon}
        if _is_within(Evaluation(trial), most_ms=max(found.worst_ms or 0, FRAGILE_MS)):
            return slower
    return None


def _is_within(evaluation: Evaluation, most_ms: float = math.inf) -> bool:
    found = evaluation.outcome(0)
    if not isinstance(found, DesignResult) or not found.worst_ms or found.worst_ms > most_ms:
        return False
    usual = {step: each for step, each in found.responses.items() if step in ALWAYS_JUDGED}
    return not beyond_range(evaluation.study, usual)

"""A recommendation that the valve can follow."""

import math

from tuning.basics import Json
from tuning.designs import RECOMMENDED, DesignResult, is_paced, slowed
from tuning.evaluation.ranges import beyond_range
from tuning.evaluation.whole_study import Evaluation
from tuning.rules import FRAGILE_MS

FACTORS = (1.5, 2, 3, 5, 8, 12, 20)


def slow_into_range(study: Json) -> None:
    """Slow the recommended design until no step takes an actuator out of its range, if that can."""
    for design in study["designs"]:
        if design.get("name") != RECOMMENDED or design.get("loops"):
            continue
        alone = study | {"designs": [design], "view": {}}
        first = Evaluation(alone)
        if not isinstance(found := first.outcome(0), DesignResult) or _is_within(first):
            continue
        loops = [each.loop for each in found.loops]
        for factor in FACTORS if is_paced(loops) else ():
            slower = design | {"loops": slowed(loops, factor, 3)}
            trial = Evaluation(alone | {"designs": [slower], "horizon": first.horizon})
            if _is_within(trial, most_ms=max(found.worst_ms or 0, FRAGILE_MS)):
                design |= slower
                break


def _is_within(evaluation: Evaluation, most_ms: float = math.inf) -> bool:
    found = evaluation.outcome(0)
    if not isinstance(found, DesignResult) or not found.worst_ms or found.worst_ms > most_ms:
        return False
    return not beyond_range(evaluation.study, found.responses)

"""Keep a recommendation within the valve's range: by b, or by gain for a step that was set.

Each function takes a study of one design.
"""

import math
from collections.abc import Iterable

from tuning.basics import Json
from tuning.designs import DesignResult, can_be_detuned, slowed
from tuning.evaluation.ranges import ALWAYS_JUDGED, beyond_range
from tuning.evaluation.whole_study import Evaluation
from tuning.rules import FRAGILE_MS, Search, Settings

FACTORS = (1.5, 2, 3, 5, 8, 12, 20)  # on λ or τc: round ones, since the knob is to be read
WEIGHTS = (0.8, 0.6, 0.4, 0.2, 0.0)
MOST_OVERSHOOT = 10  # percent. A tuning for loads alone has 20 to 40 with b = 1.
KICK = 1.05  # the valve's peak over its final value, below which b has nothing to soften


def steps_set(study: Json) -> list[str]:
    """List the usual steps whose sizes the user gave, and the page did not derive."""
    derived = study.get("view", {}).get("derived")
    given = (step for step in ALWAYS_JUDGED if step in (study.get("steps") or {}))
    return [x for x in given if not (isinstance(derived, list) and f"steps.{x}" in derived)]


def slowed_into_range(study: Json) -> list[Settings] | None:
    """Slow the loops until no step that the user set takes the valve out of its range, at b = 0.

    Gives None if they need no slowing, or if it is of no use.
    """
    steps, first = steps_set(study), Evaluation(study)
    if not steps or not isinstance(found := first.outcome(0), DesignResult):
        return None
    loops = [each.loop for each in found.loops]

    def ms_if_in_range(factor: float) -> float:
        trial = _tried(study, _weighted(slowed(loops, factor, 3), 0.0), first.horizon)
        is_in_range = trial and not _is_beyond(first, trial, steps)
        return (trial.worst_ms or math.inf) if trial and is_in_range else math.inf

    if not can_be_detuned(loops) or ms_if_in_range(1) < math.inf:
        return None
    search = Search(ms_if_in_range, FACTORS[0], FACTORS[-1])
    factor = search.first_within(max(found.worst_ms or 0, FRAGILE_MS), FACTORS)
    return slowed(loops, factor, 3) if factor else None


def softened(study: Json) -> list[Settings] | None:
    """Lower b until a set-point step kicks the valve no further than its range, if it does.

    A tuning for loads alone has it lowered until it overshoots little, too.
    """
    first = Evaluation(study)
    if not isinstance(found := first.outcome(0), DesignResult) or not found.stable:
        return None
    outer = found.loops[-1].loop
    is_for_loads = outer.tuned.settings.get("rule") == "optimal"

    def is_harsh(trial: DesignResult) -> bool:
        valve = abs(trial.responses["setpoint"].signals["u"])
        if valve.max() > KICK * valve[-1] and _is_beyond(first, trial, ["setpoint"]):
            return True
        return is_for_loads and trial.index("setpoint", "overshoot") > MOST_OVERSHOOT

    given, loops = study["designs"][0].get("loops") or [{}] * len(found.loops), None
    for b in (b for b in WEIGHTS if b < outer.tuned.settings.get("b", 0)):
        if not is_harsh(found):
            break
        loops = _weighted(given, b)
        found = _tried(study, loops, first.horizon) or found
    return loops


def _weighted(loops: list[Settings], b: float) -> list[Settings]:
    return [*map(dict, loops[:-1]), loops[-1] | {"b": b}]


def _tried(study: Json, loops: list[Settings], horizon: float) -> DesignResult | None:
    changed = study | {"designs": [study["designs"][0] | {"loops": loops}], "horizon": horizon}
    found = Evaluation(changed).outcome(0)
    return found if isinstance(found, DesignResult) and found.stable else None


def _is_beyond(evaluation: Evaluation, found: DesignResult, steps: Iterable[str]) -> bool:
    chosen = {step: found.responses[step] for step in steps if step in found.responses}
    return bool(beyond_range(evaluation.study, chosen))

"""What is recommended for a new or fitted plant, to the page, the terminal and Python alike.

A recommendation is the default for the present structure, slowed until it holds over the study's
uncertainty, and further if a step would take the valve out of its range.
"""

import math
from contextlib import suppress
from typing import Any

from tuning.basics import DesignError, Json
from tuning.designs import ClosedLoop, DesignResult, can_be_detuned, slowed
from tuning.evaluation.holding import better_test, slowed_to_hold
from tuning.evaluation.ranges import ALWAYS_JUDGED, beyond_range
from tuning.evaluation.whole_study import Evaluation
from tuning.pid_forms import PID_FORMS
from tuning.plant import Plant
from tuning.rules import FRAGILE_MS, Search, Settings
from tuning.structures import STRUCTURES
from tuning.study import CURRENT, RECOMMENDED, VERSION, Study

MUCH_DELAY = 0.5  # of the slowest lag: from here on a predictor is worth comparing
# A change is worth making if the present error is this many times the proposed one, or the
# overshoot is this many points more.
WORTHWHILE, WORTHWHILE_OVERSHOOT = 1.25, 15
FACTORS = (1.5, 2, 3, 5, 8, 12, 20)  # on λ or τc: round ones, since the knob is to be read


def starting_study(plant: Json, time_unit: str, **more: Any) -> Json:
    """Make a study of the designs that an engineer would try first, of those that are stable.

    `more` holds any other keys. Designs among them are present settings, and a recommended
    tuning of their structure stands beside them.
    """
    present = more.pop("designs", [])
    base = {"version": VERSION, "time_unit": time_unit, "plant": plant, **more}
    model = Study(**base, designs=[]).model
    path, has_two = model.path_to_y, len(model.processes) > 1
    wanted: list[Json] = [{"name": "Single PI", "structure": "single", "loops": [{"form": "PI"}]}]
    if has_two:
        wanted.append({"structure": "cascade"})
    else:
        wanted.append({"name": "Single PID", "structure": "single", "loops": [{"form": "PID"}]})
    if model.is_parallel:
        wanted.append({"structure": "imc_cascade"})
    if path.delay > MUCH_DELAY * path.lag:
        wanted.append({"structure": "smith"})
    if model.measured_load:
        fed = {"name": "Single PI with feedforward", "feedforward": {"rule": "lead_lag"}}
        wanted.append(wanted[0] | fed)
    if present:
        wanted = [recommended_beside(present[0])]
        if model.measured_load:
            wanted.append(wanted[0] | fed | {"name": "With feedforward", "role": "candidate"})
    designs, controllers = [], []
    for design in wanted:
        with suppress(DesignError):
            closed = ClosedLoop.of(Study(**base, designs=[design]), 0)
            own = [loop.loop.tuned.controller for loop in closed.loops], closed.feedforward
            if closed.robustness.stable and own not in controllers:
                designs.append(design)
                controllers.append(own)
    study = base | {"designs": [*present, *(designs or wanted[:1])]}
    for index, design in enumerate(study["designs"]):
        if design.get("role") != "current" and (loops := recommended_loops(study, index)):
            design["loops"] = loops
    return study


def recommended_loops(study: Json, index: int) -> list[Settings] | None:
    """Return a starting design's loops if they must be slower than its defaults, or else None."""
    design, held = study["designs"][index], slowed_to_hold(study, index)
    if design.get("role") != "recommended":
        return held
    for present in (each for each in study["designs"] if held and each.get("role") == "current"):
        # With little else to gain, another set-point weight would be all that was advised.
        for loop, old in zip(held or [], present.get("loops") or [], strict=False):
            loop |= {"b": old["b"]} if "b" in old else {}
    return (
        slowed_into_range(study | {"designs": [design | {"loops": held} if held else design]})
        or held
    )


def is_good_enough(old: DesignResult, new: DesignResult, load: str = "load") -> bool:
    """Whether stable present settings, `old`, lose too little to `new` to be worth changing."""
    steps = (load, "setpoint")
    return not (
        old.fragile
        or any(old.index(step, "offset") and not new.index(step, "offset") for step in steps)
        or any(old.index(step, "iae") > WORTHWHILE * new.index(step, "iae") for step in steps)
        or old.index("setpoint", "overshoot")
        > new.index("setpoint", "overshoot") + WORTHWHILE_OVERSHOOT
    )


def verdict_on_record(study: Json) -> str:
    """Say so, if a starting study's recommendation was slowed until it gains nothing."""
    present, *others = study["designs"]
    if present.get("role") != "current" or "loops" not in others[0]:
        return ""
    evaluation = Evaluation(study)
    old, new = evaluation.outcome(0), evaluation.outcome(1)
    if not (isinstance(old, DesignResult) and isinstance(new, DesignResult) and old.stable):
        return ""
    return not_justified(evaluation.study) if is_good_enough(old, new) else ""


def not_justified(study: Study) -> str:
    """Say that a model is too loosely known to better the present settings, and what would help."""
    assert study.uncertainty
    process, spread = max(
        zip(study.model.processes, study.uncertainty.processes, strict=False),
        key=lambda pair: pair[1].delay / (pair[0].lag + pair[0].delay or 1),
    )
    return (
        "The record does not justify a change: over its uncertainty, no faster tuning is safe. "
        + better_test(process.lag, process.delay, spread.delay)
    )


def recommended_beside(present: Json) -> Json:
    """Return a design on the present one's equipment, so that only numbers need change."""
    kept = {key: present[key] for key in ("structure", "feedforward") if present.get(key)}
    return {"name": RECOMMENDED, "role": "recommended", **kept}


def blank_present(structure: str, model: Plant, form: str) -> Json:
    """Return present settings yet to be typed, each with the action that its loop needs."""
    places = STRUCTURES[structure].loops(model)
    gains = [place.own.gain * (places[0].own.gain if place.parallel else 1) for place in places]
    loops = [
        {"rule": "manual", "form": form, "action": "direct" if gain < 0 else "reverse"}
        | PID_FORMS[form].factory_settings
        for gain in gains
    ]
    return {"name": CURRENT, "role": "current", "structure": structure, "loops": loops}


def slowed_into_range(study: Json) -> list[Settings] | None:
    """Slow the only design's loops until no usual step takes an actuator out of its range.

    Gives None if they need no slowing, or if it is of no use.
    """
    (design,) = study["designs"]
    alone: Json = study | {"view": {}}
    first = Evaluation(alone)
    if not isinstance(found := first.outcome(0), DesignResult) or _is_in_range(first):
        return None
    loops = [each.loop for each in found.loops]
    if not can_be_detuned(loops):
        return None

    def ms_if_in_range(factor: float) -> float:
        slower = design | {"loops": slowed(loops, factor, 3)}
        trial = Evaluation(alone | {"designs": [slower], "horizon": first.horizon})
        if isinstance(result := trial.outcome(0), DesignResult) and _is_in_range(trial):
            return result.worst_ms or math.inf
        return math.inf

    search = Search(ms_if_in_range, FACTORS[0], FACTORS[-1])
    factor = search.first_within(max(found.worst_ms or 0, FRAGILE_MS), FACTORS)
    return slowed(loops, factor, 3) if factor else None


def _is_in_range(evaluation: Evaluation) -> bool:
    found = evaluation.outcome(0)
    if not isinstance(found, DesignResult) or not found.stable:
        return False
    usual = {step: each for step, each in found.responses.items() if step in ALWAYS_JUDGED}
    return not beyond_range(evaluation.study, usual)

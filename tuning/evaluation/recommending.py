"""What is recommended for a new or fitted plant, to the page, the terminal and Python alike.

A recommendation is a plain block in each loop of the present structure, tuned for the study's aim.
It is slowed until it holds over the study's uncertainty, and kept within the valve's range.
"""

from contextlib import suppress
from typing import Any, NamedTuple

from tuning.basics import DesignError, Json
from tuning.designs import ClosedLoop, DesignResult
from tuning.evaluation.aims import aim_of, is_good_enough
from tuning.evaluation.headroom import slowed_into_range, softened
from tuning.evaluation.holding import better_test, slowed_to_hold
from tuning.evaluation.loops_for_aim import is_inner_sound, loops_for_aim
from tuning.evaluation.whole_study import Evaluation
from tuning.pid_forms import PID_FORMS
from tuning.plant import Plant
from tuning.structures import STRUCTURES
from tuning.study import CURRENT, RECOMMENDED, VERSION, Study

MUCH_DELAY = 0.5  # of the slowest lag: from here on a predictor is worth comparing


class Recommendation(NamedTuple):
    """The keys to give a design, and whether its loops are slower than their rule suggests."""

    keys: Json
    is_slowed: bool = False


def starting_study(plant: Json, time_unit: str, **more: Any) -> Json:
    """Make the study of `starting_designs`, with each tuned as it is recommended."""
    study = starting_designs(plant, time_unit, **more)
    for index, design in enumerate(study["designs"]):
        design |= recommendation(study, index).keys
    return study


def starting_designs(plant: Json, time_unit: str, **more: Any) -> Json:
    """Make a study of the designs that an engineer would try first, of those that are stable.

    `more` holds any other keys. Designs among them are present settings, and a recommended
    tuning of their structure stands beside them.
    """
    present = more.pop("designs", [])
    base = {"version": VERSION, "time_unit": time_unit, "plant": plant, **more}
    empty = Study(**base, designs=[])
    model = empty.model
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
    elif aim_of(empty) != "tight":
        wanted = wanted[:1]
    designs, controllers = [], []
    for design in wanted:
        with suppress(DesignError):
            closed = ClosedLoop.of(Study(**base, designs=[design]), 0)
            own = [loop.loop.tuned.controller for loop in closed.loops], closed.feedforward
            if closed.robustness.stable and own not in controllers:
                designs.append(design)
                controllers.append(own)
    designs = [*present, *(designs or wanted[:1])]
    if aim_of(empty) != "tight" and not present:
        designs.append(recommended_beside({"structure": "cascade" if has_two else "single"}))
    return base | {"designs": designs}


def recommendation(study: Json, index: int) -> Recommendation:
    """Tune a design that is new, or has been reset. One with no role is only made to hold."""
    checked, design = Study(**study), study["designs"][index]
    spec, role = checked.designs[index], checked.roles[index]
    if role != "recommended" or not STRUCTURES[spec.structure].is_plain_feedback:
        held = None if role == "current" else slowed_to_hold(study, index)
        return Recommendation({"loops": held}, is_slowed=True) if held else Recommendation({})
    count = len(checked.model.processes) if spec.structure == "cascade" else 1
    loops, keys = spec.loops or [{} for _ in range(count)], Json()
    current = (
        checked.current if checked.current and checked.current.structure == spec.structure else None
    )
    typed = (current and current.loops) or []
    keeps_inner = len(typed) == count > 1 and spec.keeps_inner is not False
    if keeps_inner := keeps_inner and (spec.keeps_inner or is_inner_sound(checked, typed)):
        loops, keys = [*map(dict, typed[:-1]), loops[-1]], {"keeps_inner": True}
    loops = loops_for_aim(checked, spec.structure, loops, keeps_inner=keeps_inner)

    def alone() -> Json:
        return study | {"designs": [design | {"loops": loops}], "horizon": None}

    if held := slowed_to_hold(alone(), 0):
        # With little else to gain, another set-point weight would be all that was advised.
        loops = (
            [*held[:-1], held[-1] | {"b": typed[-1]["b"]}] if typed and "b" in typed[-1] else held
        )
    # A level that is meant to swing is as slow as its band allows already.
    in_range = None if aim_of(checked) == "smooth_flow" else slowed_into_range(alone())
    loops = in_range or loops
    loops = softened(alone()) or loops
    return Recommendation(keys | ({"loops": loops} if any(loops) else {}), bool(held or in_range))


def verdict_on_record(study: Json) -> str:
    """Say so, if a starting study's recommendation was slowed until it gains nothing."""
    present, *others = study["designs"]
    if present.get("role") != "current":
        return ""
    if not slowed_to_hold(study | {"designs": [others[0] | {"loops": None}]}, 0):
        return ""
    evaluation = Evaluation(study)
    old, new = evaluation.outcome(0), evaluation.outcome(1)
    if not (isinstance(old, DesignResult) and isinstance(new, DesignResult) and old.stable):
        return ""
    return not_justified(evaluation.study) if is_good_enough(evaluation.study, old, new) else ""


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

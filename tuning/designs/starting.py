"""A study that starts from a new or fitted plant."""

from contextlib import suppress
from typing import Any

from tuning.basics import DesignError
from tuning.designs.closed_loop import ClosedLoop
from tuning.pid_forms import PID_FORMS
from tuning.plant import Plant
from tuning.structures import STRUCTURES
from tuning.study import CURRENT, RECOMMENDED, VERSION, Study

MUCH_DELAY = 0.5  # of the slowest lag: from here on a predictor is worth comparing


def starting_study(plant: dict[str, Any], time_unit: str, **more: Any) -> dict[str, Any]:
    """With the designs that an engineer would try first, of those that are stable on it.

    `more` holds any other keys. Designs among them are present settings, and a recommended
    tuning of their structure stands beside them.
    """
    present = more.pop("designs", [])
    base = {"version": VERSION, "time_unit": time_unit, "plant": plant, **more}
    model = Study(**base, designs=[]).model
    path, has_two = model.path_to_y, len(model.processes) > 1
    wanted: list[dict[str, Any]] = [
        {"name": "Single PI", "structure": "single", "loops": [{"form": "PI"}]}
    ]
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
    return base | {"designs": [*present, *(designs or wanted[:1])]}


def recommended_beside(present: dict[str, Any]) -> dict[str, Any]:
    """On the same equipment, so that only the numbers need change."""
    kept = {key: present[key] for key in ("structure", "feedforward") if present.get(key)}
    return {"name": RECOMMENDED, "role": "recommended", **kept}


def blank_present(structure: str, model: Plant, form: str) -> dict[str, Any]:
    """Present settings that are yet to be typed, each with the action that its loop needs."""
    places = STRUCTURES[structure].loops(model)
    gains = [place.own.gain * (places[0].own.gain if place.parallel else 1) for place in places]
    loops = [
        {"rule": "manual", "form": form, "action": "direct" if gain < 0 else "reverse"}
        | PID_FORMS[form].factory_settings
        for gain in gains
    ]
    return {"name": CURRENT, "role": "current", "structure": structure, "loops": loops}

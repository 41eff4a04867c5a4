"""The study as it is saved or shared, and as the page takes it back.

A saved study has every knob written out, so it keeps its meaning when a default changes. The keys
that were defaults are listed in its view, and go on following the others once it is open again.
"""

import copy

from components.state.evaluated import Evaluated
from tuning.basics import Json
from tuning.evaluation import in_full, settings_in_force


def written_out(study: Evaluated) -> Json:
    data, view = in_full(study), study.view.model_dump(exclude_defaults=True)
    for index, spec in enumerate(study.study.designs):
        if loops := data["designs"][index].get("loops"):
            entry = view["designs"][index]
            pairs = zip(loops, spec.loops or [{}] * len(loops), strict=True)
            entry["automatic"] = [[key for key in full if key not in own] for full, own in pairs]
    return data | {"view": view}


def taken_back(saved: Json) -> Json:
    """A listed key is left to its default only if that still gives the saved value."""
    study = Evaluated(saved)
    data: Json = copy.deepcopy(study.data) | {"view": study.view.model_dump(exclude_defaults=True)}
    for index, (design, entry) in enumerate(zip(data["designs"], study.view.designs, strict=True)):
        data["view"]["designs"][index].pop("automatic", None)
        full = design.get("loops")
        if full and len(full) == len(entry.automatic):
            design["loops"] = [
                {key: value for key, value in loop.items() if key not in automatic}
                for loop, automatic in zip(full, entry.automatic, strict=True)
            ]
            schedule, points = design.pop("schedule", None), list[int | None]([None])
            points += range(len(schedule or []))
            trial = Evaluated(data)
            if any(
                settings_in_force(trial, index, x) != settings_in_force(study, index, x)
                for x in points
            ):
                design |= {"loops": full} | ({"schedule": schedule} if schedule else {})
    return data

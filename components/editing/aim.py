"""Edits to what the loop is for. The recommendation follows each."""

from components.editing import design_list, new_loop
from components.editing.derived_values import set_derived
from components.editing.refusals import UnknownEditError
from components.editing.signals import noise_up_to_the_scan
from components.editing.trial import recommend_afresh
from components.state.address import Address
from components.state.evaluated import Evaluated
from tuning import Study
from tuning.basics import Json, StudyError
from tuning.evaluation import aim_of, lacking, recommended_beside, upset_of
from tuning.plant import parse_number
from tuning.rules import rounded
from tuning.structures import STRUCTURES
from tuning.study import AIMS

# Of the span: a start for each limit. Half a percent is about the least that a valve follows.
USUAL_MOVEMENT, USUAL_SWING = 0.005, 0.25


def edit_aim(before: Evaluated, study: Json, at: Address, value: str) -> None:
    aim, text = study.setdefault("aim", {}), value.strip()
    number = parse_number(text) if text and at.key not in ("kind", "upset") else None
    match at.key:
        case "kind" if text in AIMS:
            aim["kind"] = text
            _start_limits(before, aim)
        case "upset" if text in before.study.model.loads:
            aim["upset"] = text
        case "size":
            if number == 0:
                raise StudyError("An upset of 0 moves nothing. Give it a size.")
            study.setdefault("steps", {})[upset_of(before.study)] = number or 1
            set_derived(study, f"steps.{upset_of(before.study)}", follows=False)
        case "y" | "inner" as sensor:
            study["noise"] = (study.get("noise") or {}) | {sensor: number}
        case "movement" | "swing":
            aim[at.key] = number
        case _:
            raise UnknownEditError
    noise_up_to_the_scan(study)
    after = Study(**study)
    if aim_of(after) == "smooth_flow":
        study["view"] |= dict.fromkeys(("load", "response"), upset_of(after))
    if before.view.tab != new_loop.TAB and not lacking(after):
        _follow(before, study, after)


def _start_limits(before: Evaluated, aim: Json) -> None:
    spans = before.study.signals.spans
    if aim["kind"] == "spare_valve" and "u" in spans and not aim.get("movement"):
        aim["movement"] = rounded(USUAL_MOVEMENT * spans["u"], 2)
    if aim["kind"] == "smooth_flow" and "y" in spans and not aim.get("swing"):
        aim["swing"] = rounded(USUAL_SWING * spans["y"], 2)


def _follow(before: Evaluated, study: Json, after: Study) -> None:
    """Retune the recommendation. An aim that no design here serves gets one."""
    if "recommended" in after.roles:
        index = after.roles.index("recommended")
    elif aim_of(after) == "tight":
        return
    else:
        known = [each.structure for each in (before.present, before.selected) if each]
        structure = next((x for x in known if STRUCTURES[x].is_plain_feedback), "single")
        index = design_list.insert(before, study, recommended_beside({"structure": structure}))
    recommend_afresh(study, index)
    design_list.select(study, index)
    if not before.view.fit_horizon and aim_of(after) != before.aim:
        study.pop("horizon", None)

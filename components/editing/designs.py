"""Edits to the designs: adding, naming, resetting and removing them."""

import copy

from components.editing import design_list
from components.editing.derived_values import set_derived
from components.editing.design_names import follow_the_tuning, names_in, unused
from components.editing.feedforward import edit_feedforward, recommend_feedforward
from components.editing.loops import CHOICES, edit_loop
from components.editing.new_loop import action_of
from components.editing.refusals import StaleError, UnknownEditError
from components.editing.trial import problem_with, recommend, recommend_afresh
from components.state.address import Address
from components.state.evaluated import Evaluated
from tuning.basics import DesignError, Json
from tuning.evaluation import blank_present, recommended_beside
from tuning.structures import STRUCTURES
from tuning.study import CURRENT, MAX_NAME, RECOMMENDED

KEPT = (*CHOICES, "b", "reset_target", "upset")  # when a design is retuned
COPY = {"colour": None, "hidden": False, "present": False}
A_RECORD = "the present settings are a record of the plant, which only typing changes"


def edit_list(before: Evaluated, study: Json, at: Address, value: str) -> None:
    if at.key == "retune":
        for index, role in enumerate(before.study.roles):
            if role != "current":
                _retune(study, index)
                follow_the_tuning(before, study, index)
    elif at.key == "present":
        _add_present(before, study, value or "single")
    elif value in STRUCTURES:
        index = design_list.insert(before, study, {"structure": value})
        if problem := problem_with(study, index):
            raise DesignError(f"{STRUCTURES[value].title}: {problem}")
        design_list.select(study, index)
    else:
        raise UnknownEditError


def edit_design(before: Evaluated, study: Json, at: Address, value: str) -> None:
    index = at.design
    design, entry = study["designs"][index], study["view"]["designs"][index]
    name, role = before.study.name_of(index), before.study.roles[index]
    match at.key:
        case "remove":
            design_list.remove(before, study, index)
        case "duplicate":
            stem = name.rstrip("0123456789").rstrip()[: MAX_NAME - 4]
            twin = design_list.copy_of(
                copy.deepcopy(design), name=unused(stem, [stem, *names_in(before)])
            )
            design_list.select(study, design_list.insert(before, study, twin, index + 1))
            study["view"]["designs"][index + 1] = entry | COPY
        case "name":
            # The two released names give a role to a design that has none of its own.
            if role != "candidate" or value.strip() in (CURRENT, RECOMMENDED):
                design["role"] = role
            design["name"], entry["named"] = value.strip() or None, bool(value.strip())
        case "hidden" | "open" as key:
            entry[key] = value == "true"
        case "rival":
            _add_offer(before, study, index, value, "Best found from")


def edit_tuning(before: Evaluated, study: Json, at: Address, value: str) -> str | None:
    index, note = at.design, None
    is_current = before.study.roles[index] == "current"
    match at.keys[1:]:
        case ["retune"] if is_current:
            raise StaleError(A_RECORD)
        case ["retune"]:
            _retune(study, index)
        case ["keeps_inner"]:
            study["designs"][index] |= {"keeps_inner": value == "true", "loops": None}
            recommend(study, index)
        case ["take"] if is_current:
            _add_offer(before, study, index, value, "Changed from")
        case ["take"]:
            study["designs"][index]["loops"] = (
                design_list.offered(before, index, value) or study["designs"][index]["loops"]
            )
        case ["loops", key]:
            note = edit_loop(before, study, index, at.loop, key, value)
            if key == "action" and is_current:
                set_derived(study, action_of(study["designs"][index], at.loop), follows=False)
            if is_current:
                _reconsider_inner(before, study)
        case ["feedforward", key]:
            edit_feedforward(before, study, index, key, value)
    if not is_current:
        if at.key != "retune":
            design_list.select(study, index)
        follow_the_tuning(before, study, index)
    return note


def _reconsider_inner(before: Evaluated, study: Json) -> None:
    """Whether a recommended cascade keeps the current inner loop depends on what is typed there."""
    for each in before.designs:
        if (each.role, each.structure) == ("recommended", "cascade") and before.is_as_advised(each):
            recommend_afresh(study, each.index)


def _add_offer(before: Evaluated, study: Json, index: int, value: str, source: str) -> None:
    """Add the tuning as a design, unless a second click finds it there."""
    loops, own = design_list.offered(before, index, value), before.study.designs[index]
    there = [(each.structure, each.feedforward, each.loops) for each in before.study.designs]
    if loops and (own.structure, own.feedforward, loops) not in there:
        name = unused(f"{source} {before.study.name_of(index)}"[: MAX_NAME - 4], names_in(before))
        added = design_list.copy_of(study["designs"][index], name=name, loops=loops)
        at = design_list.insert(before, study, added)
        if before.study.roles[index] == "current":
            design_list.select(study, at)


def _add_present(before: Evaluated, study: Json, structure: str) -> None:
    """Put present settings first, with a recommended tuning beside them if there is none."""
    if structure not in ("single", "cascade"):
        raise UnknownEditError
    if "current" in before.study.roles:
        raise StaleError("the study has its present settings already")
    present = blank_present(structure, before.study.model, before.form)
    rivals = [each for each in before.plotted if each.structure == structure and each.result.stable]
    design_list.insert(before, study, present, 0)
    study["view"]["designs"][0]["open"] = True
    if not rivals:
        recommend(study, design_list.insert(before, study, recommended_beside(present), 1))
    design_list.select(study, rivals[0].index + 1 if rivals else 1)


def _retune(study: Json, index: int) -> None:
    """Put back the recommended knobs, under the same rules if those still apply."""
    design = study["designs"][index]
    design["loops"] = [
        {} if loop.get("rule") == "manual" else {key: loop[key] for key in KEPT if key in loop}
        for loop in design.get("loops") or []
    ] or None
    if design.get("keeps_inner") and design.get("role") != "recommended":
        design["keeps_inner"] = False
    problem = problem_with(study, index)
    if problem and problem.key != "feedforward":
        design["loops"] = None
    if design.get("feedforward"):
        recommend_feedforward(study, index)
    if design.get("role") == "recommended":
        recommend(study, index)

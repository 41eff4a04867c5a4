"""Edits to the designs: adding, naming, resetting and removing them."""

import copy
import json

from components.editing.feedforward import edit_feedforward, recommend_feedforward
from components.editing.loops import CHOICES, edit_loop
from components.editing.trial import problem_with, slow_into_range
from components.state.evaluated import Evaluated
from tuning.basics import DesignError, Json
from tuning.designs import blank_present, recommended_beside
from tuning.structures import STRUCTURES
from tuning.study import MAX_NAME

KEPT = (*CHOICES, "b", "reset_target")  # when a design is retuned
COPY = {"colour": None, "hidden": False, "present": False}


def edit(before: Evaluated, study: Json, path: list[str], value: str) -> str | None:
    designs, entries = study["designs"], study["view"].setdefault("designs", [])
    match path[1:]:
        case ["add"]:
            designs.append({"structure": value})
            if problem := problem_with(study, len(designs) - 1):
                raise DesignError(f"{STRUCTURES[value].title}: {problem}")
            _select(study, len(designs) - 1)
        case ["present"]:
            _add_present(before, study, value or "single")
        case ["retune"]:
            for index in range(len(designs)):
                if not (before.present and before.present.index == index):
                    _retune(study, index)
        case [index, "retune"]:
            _retune(study, int(index))
        case [index, "remove"]:
            del designs[int(index)], entries[int(index)]
            study["view"].pop("selected", None)
        case [index, "duplicate"]:
            name = _copy_name(before, int(index))
            designs.insert(int(index) + 1, copy.deepcopy(designs[int(index)]) | {"name": name})
            entries.insert(int(index) + 1, entries[int(index)] | COPY)
            _select(study, int(index) + 1)
        case [index, "take"]:
            designs[int(index)]["loops"] = json.loads(value)
            _select(study, int(index))
        case [index, "rival"]:
            name = f"Best found from {before.study.name_of(int(index))}"[:MAX_NAME]
            designs.append(designs[int(index)] | {"name": name, "loops": json.loads(value)})
        case [index, "name"]:
            designs[int(index)]["name"] = value.strip() or None
        case [index, "hidden" | "open" as key]:
            entries[int(index)][key] = value == "true"
        case [index, "loops", loop, key]:
            if not (before.present and before.present.index == int(index)):
                _select(study, int(index))
            return edit_loop(before, study, int(index), int(loop), key, value)
        case [index, "feedforward", key]:
            _select(study, int(index))
            edit_feedforward(before, study, int(index), key, value)
    return None


def _add_present(before: Evaluated, study: Json, structure: str) -> None:
    """They come first, with a recommended tuning of the same structure unless there is one."""
    present = blank_present(structure, before.study.model, before.form)
    rivals = [each for each in before.plotted if each.structure == structure and each.result.stable]
    added = [present] if rivals else [present, recommended_beside(present)]
    study["designs"][:0] = added
    study["view"]["designs"][:0] = [{"present": True, "open": True}, {}][: len(added)]
    _select(study, rivals[0].index + 1 if rivals else 1)
    slow_into_range(study)


def _select(study: Json, index: int) -> None:
    study["view"]["selected"] = index


def _copy_name(before: Evaluated, index: int) -> str:
    names = [before.study.name_of(each) for each in range(len(before.study.designs))]
    stem = names[index].rstrip("0123456789").rstrip()[: MAX_NAME - 4]
    return next(name for number in range(2, 20) if (name := f"{stem} {number}") not in names)


def _retune(study: Json, index: int) -> None:
    """Back to the recommended knobs: under the same rules if they still apply, or else any."""
    design = study["designs"][index]
    design["loops"] = [
        {} if loop.get("rule") == "manual" else {key: loop[key] for key in KEPT if key in loop}
        for loop in design.get("loops") or []
    ] or None
    problem = problem_with(study, index)
    if problem and problem.key != "feedforward":
        design["loops"] = None
    if design.get("feedforward"):
        recommend_feedforward(study, index)
    slow_into_range(study, reset=index)

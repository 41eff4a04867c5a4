"""Edits to the study as a whole, and to how it is viewed."""

import base64

from components.editing import new_loop
from components.editing.derived_values import set_derived
from components.editing.refusals import StaleError, UnknownEditError
from components.state.address import Address
from components.state.evaluated import Evaluated
from components.state.page import View
from components.state.saving import taken_back
from tuning.basics import Json, StudyError, encoding_note
from tuning.evaluation import case_study
from tuning.plant import parse_number
from tuning.study import EXAMPLES, from_fragment, preset, read_study


def replace_study(study: Json, new: Json, **view: object) -> None:
    study.clear()
    study |= new | {"view": new.get("view", {}) | view}


def open_example(before: Evaluated, study: Json, at: Address, value: str) -> None:
    if value not in EXAMPLES:
        raise StudyError("There is no such example. Choose one from the list.")
    example = preset(value)
    tab = example.get("view", {}).get("tab", before.view.tab)
    replace_study(study, example, example=value, tab=tab, vendor=before.view.vendor)


def open_case(before: Evaluated, study: Json, at: Address, value: str) -> None:
    replace_study(study, case_study(value), paper=before.view.paper, case=True)


def open_link(before: Evaluated, study: Json, at: Address, value: str) -> None:
    replace_study(study, taken_back(from_fragment(value).to_dict()))


def open_file(before: Evaluated, study: Json, at: Address, value: str) -> str:
    try:
        content = base64.b64decode(value)
    except ValueError:
        raise UnknownEditError from None
    replace_study(study, taken_back(read_study(content).to_dict()))
    return encoding_note(content)


def open_new(before: Evaluated, study: Json, at: Address, value: str) -> None:
    replace_study(study, new_loop.blank_study(before.form))


def edit_selected(before: Evaluated, study: Json, at: Address, value: str) -> None:
    if value not in before.study.identities:
        raise StaleError("that design is gone")
    study["view"]["selected"] = before.study.identities.index(value)


def edit_view(before: Evaluated, study: Json, at: Address, value: str) -> None:
    study["view"] = View.model_validate(study["view"] | {at.key: value}).model_dump(
        exclude_defaults=True
    )
    if before.view.tab == new_loop.TAB != study["view"].get("tab"):
        new_loop.finish(study)


def edit_horizon(before: Evaluated, study: Json, at: Address, value: str) -> None:
    study["horizon"] = parse_number(value) if value.strip() else None
    study["view"]["fit_horizon"] = not value.strip()


def edit_step(before: Evaluated, study: Json, at: Address, value: str) -> None:
    study.setdefault("steps", {})[at.key] = parse_number(value) if value.strip() else 1
    set_derived(study, f"steps.{at.key}", follows=False)


def edit_title(before: Evaluated, study: Json, at: Address, value: str) -> None:
    study["title"] = value.strip()


def keep(before: Evaluated, study: Json, at: Address, value: str) -> None:
    """Change nothing, for a request that only wants the page drawn."""

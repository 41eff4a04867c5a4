"""Edits made in a lesson: opening a step, making its prediction, and leaving."""

from components.editing import designs, plant
from components.editing.equipment import edit_equipment
from components.editing.plant_errors import edit_mismatch
from components.editing.refusals import StaleError, UnknownEditError
from components.editing.whole_study import replace_study
from components.lessons import step_in, unchanged_step
from components.lessons.quantities import as_typed
from components.state.address import Address
from components.state.evaluated import Evaluated
from components.state.page import OwnStudy, Page, View
from tuning.basics import DesignError, Json, StudyError

KNOB_EDITORS = {
    "designs": designs.edit_tuning,
    "limits": edit_equipment,
    "mismatch": edit_mismatch,
    "plant": plant.edit,
}


def start_of(view: View) -> Json:
    if not (step := step_in(view)):
        raise StudyError("There is no such lesson here. Choose one from the list.")
    place: Json = {"tab": "learn", "lesson": view.lesson, "step": view.step}
    # The second colour is the one with a solid line.
    place |= {"designs": [{"colour": 1}]} if len(step.study["designs"]) == 1 else {}
    return {"title": step.title} | step.start | {"view": step.start.get("view", {}) | place}


def open_step(before: Evaluated, study: Json, at: Address, value: str) -> None:
    lesson, _, number = value.rpartition("/")
    if not number.isdecimal():
        raise UnknownEditError
    replace_study(study, start_of(View(lesson=lesson, step=int(number[:9]))))


def guess(before: Evaluated, study: Json, at: Address, value: str) -> None:
    """Take a prediction, and make its experiment from the step's start, whatever has moved."""
    if not (step := step_in(before.view)):
        raise StaleError("the lesson has been left")
    if value not in map(str, range(1, len(step.prediction.choices) + 1)):
        raise UnknownEditError
    evaluated = Evaluated(start_of(before.view))
    for field, number in step.prediction.tried.items():
        data, knob = evaluated.editable(), Address.of(field)
        KNOB_EDITORS[knob.section](evaluated, data, knob, as_typed(field, number))
        evaluated = Evaluated(data)
    replace_study(study, evaluated.data, guess=int(value))


def check_stays(before: Evaluated, after: Evaluated, field: str, text: str) -> None:
    """Refuse an emptied box, and anything else that would put a student out of the step."""
    step = unchanged_step(before) if before.view.tab == "learn" else None
    knob = next((each for each in step.knobs if each.field == field), None) if step else None
    if knob and not (text.strip() and unchanged_step(after)):
        low, high = knob.range
        raise DesignError(f"{knob.label} needs a number here. Type one from {low:g} to {high:g}.")


def set_aside(page: Page, before: Evaluated, opened: Evaluated) -> None:
    """The user's work waits through lessons and papers' cases. Any other study ends the wait."""
    if not unchanged_step(opened):
        page.own = page.own if opened.view.case else None
    elif not page.own:
        page.own = OwnStudy(
            study=before.data, drafts=page.drafts, axes=page.axes, pinned=page.pinned
        )


def leave(page: Page, evaluated: Evaluated, tab: str) -> Evaluated:
    """Bring the user's work back, in this view."""
    if own := page.own:
        evaluated = Evaluated(own.study)
        page.drafts, page.axes, page.pinned, page.own = own.drafts, own.axes, own.pinned, None
    view = evaluated.view.model_copy(update={"tab": tab, "lesson": "", "step": 0, "guess": None})
    return Evaluated(evaluated.data | {"view": view.model_dump(exclude_defaults=True)})

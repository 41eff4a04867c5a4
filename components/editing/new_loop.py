"""Edits that start a loop of the user's own. It gets its designs when another view is opened."""

from dataclasses import replace

from components.editing.plant import set_layout
from components.editing.trial import slow_into_range
from components.state.evaluated import Evaluated
from tuning import Study
from tuning.basics import Json, StudyError
from tuning.designs import blank_present, starting_study
from tuning.plant import SHAPES, Shape, parse_number
from tuning.study import VERSION

TAB = "new"
FIRST_SHAPE = Shape("settles", 1.0, 20.0, 4.0)
NUMBERS = ("gain", "lag", "delay", "damping")
CHOSEN = {"rule", "form", "action"}


def blank_study(form: str) -> Json:
    study: Json = {"version": VERSION, "plant": {"processes": [FIRST_SHAPE.process.text()]}}
    present = blank_present("single", Study(**study, designs=[]).model, form)
    view = {"tab": TAB, "vendor": form, "designs": [{"present": True}]}
    return study | {"designs": [present], "view": view}


def edit_new_loop(before: Evaluated, study: Json, path: list[str], value: str) -> None:
    model, structure = before.study.model, study["designs"][0]["structure"]
    match path[1:]:
        case ["inner"]:
            layout = "series-2" if value == "true" else "series-1"
            set_layout(model, before.view.shelved, study, layout)
            structure = structure if value == "true" else "single"
        case ["structure"] if value in ("single", "cascade"):
            structure = value
        case [index, key]:
            shape = Shape.of(model.processes[int(index)]) or FIRST_SHAPE
            study["plant"]["processes"][int(index)] = _changed(shape, key, value).process.text()
    _suit_the_plant(study, structure, before.form)


def _changed(shape: Shape, key: str, text: str) -> Shape:
    if key == "kind" and text in SHAPES:
        is_untyped = text == "ramps" and shape.lag == FIRST_SHAPE.lag
        return replace(shape, kind=text, lag=0.0 if is_untyped else shape.lag or FIRST_SHAPE.lag)
    if key not in NUMBERS:
        raise StudyError("Choose one of the kinds shown.")
    change: Json = {key: parse_number(text if text.strip() or key == "gain" else "0")}
    return replace(shape, **change)


def _suit_the_plant(study: Json, structure: str, form: str) -> None:
    """What was typed stays, outermost loop first. Each action follows the plant's gain."""
    typed = study["designs"][0]["loops"]
    present = blank_present(structure, Study(**study | {"designs": []}).model, form)
    for loop, kept in zip(present["loops"][::-1], typed[::-1], strict=False):
        loop |= kept | {"action": loop["action"]}
    study["designs"] = [present]


def finish(study: Json) -> None:
    """Present settings that were left empty go."""
    keys = {key: value for key, value in study.items() if key != "version"}
    keys["designs"] = [
        design
        for design in study["designs"]
        if any(loop.keys() - CHOSEN for loop in design.get("loops") or [])
    ]
    study |= starting_study(keys.pop("plant"), keys.pop("time_unit", "s"), **keys)
    study["view"]["designs"] = [{"present": True} for _ in keys["designs"][:1]]
    study["view"]["selected"] = 1 if keys["designs"] else None
    study.pop("horizon", None)
    slow_into_range(study)

"""Edits that start a loop of the user's own. It gets its designs when another view is opened."""

from dataclasses import replace

from components.editing.derived_values import is_derived, set_derived
from components.editing.plant import inner_process, set_layout
from components.editing.refusals import StaleError, UnknownEditError
from components.editing.trial import recommend_all
from components.state.address import Address
from components.state.evaluated import Evaluated
from tuning import Study
from tuning.basics import Json
from tuning.evaluation import blank_present, starting_designs
from tuning.pid_forms import PID_FORMS
from tuning.plant import SHAPES, Shape, parse_number, parse_process
from tuning.study import VERSION

TAB = "new"
FIRST_SHAPE = Shape("settles", 1.0, 20.0, 4.0)
NUMBERS = ("gain", "lag", "delay", "damping")
CHOSEN = {"rule", "form", "action"}
DERIVED = ("lag", "inner", "action", "inner action")


def blank_study(form: str) -> Json:
    study: Json = {"version": VERSION, "plant": {"processes": [FIRST_SHAPE.process.text()]}}
    present = blank_present("single", Study(**study, designs=[]).model, form)
    view = {"tab": TAB, "vendor": form, "derived": [*DERIVED]}
    return study | {"designs": [present], "view": view}


def action_of(design: Json, position: int) -> str:
    """The name of a loop's action among what is derived. The outermost keeps its own."""
    return "action" if position == len(design["loops"]) - 1 else "inner action"


def edit_new_loop(before: Evaluated, study: Json, at: Address, value: str) -> None:
    if before.view.tab != TAB or before.study.roles != ["current"]:
        raise StaleError("the new loop's sheet has been left")
    processes, structure = study["plant"]["processes"], study["designs"][0]["structure"]
    match at.keys[1:]:
        case ["inner"] if value == "true":
            set_layout(before, study, "series-2")
            structure = "cascade" if is_derived(study, "structure") else structure
        case ["inner"]:
            set_layout(before, study, "series-1")
            if structure == "cascade":
                set_derived(study, "structure", follows=True)
            structure = "single"
        case ["structure"] if value in ("single", "cascade"):
            structure = value
            set_derived(study, "structure", follows=False)
        case [key] if key != "structure":
            processes[at.process] = _changed(before, study, at.process, key, value).process.text()
    if is_derived(study, "inner"):
        processes = study["plant"]["processes"]
        processes[:-1] = [inner_process(parse_process(processes[-1]))] * (len(processes) - 1)
        study["view"].pop("shelved", None)
    _suit_the_plant(before, study, structure)


def _changed(before: Evaluated, study: Json, index: int, key: str, text: str) -> Shape:
    processes = before.study.model.processes
    shape, is_outer = Shape.of(processes[index]) or FIRST_SHAPE, index == len(processes) - 1
    if key == "kind":
        if text not in SHAPES:
            raise UnknownEditError
        usual = 0.0 if text == "ramps" else FIRST_SHAPE.lag
        lag = usual if is_derived(study, "lag") else shape.lag or usual
        damping = shape.damping if before.view.damping is None else before.view.damping
        return replace(shape, kind=text, lag=lag, damping=damping)
    change: Json = {key: parse_number(text if text.strip() or key == "gain" else "0")}
    set_derived(study, key if is_outer else "inner", follows=False)
    study["view"] |= change if key == "damping" else {}
    return replace(shape, **change)


def _suit_the_plant(before: Evaluated, study: Json, structure: str) -> None:
    """What was typed stays, outermost loop first. An action that was not chosen suits the gain."""
    typed = [*before.view.shelved_loops, *before.data["designs"][0]["loops"]]
    present = blank_present(structure, Study(**study | {"designs": []}).model, before.form)
    loops, actions = present["loops"], [loop["action"] for loop in present["loops"]]
    study["view"]["shelved_loops"] = typed[: -len(loops)]
    loops[-len(typed) :] = typed[-len(loops) :]
    study["designs"][0] |= {"structure": structure, "loops": loops}
    for position, action in enumerate(actions):
        if is_derived(study, action_of(study["designs"][0], position)):
            loops[position] = loops[position] | {"action": action}


def finish(study: Json) -> None:
    """Give a new loop its designs. Present settings that were left empty go."""
    study.pop("horizon", None)
    keys = {key: value for key, value in study.items() if key != "version"}
    keys["designs"] = [
        design for design in study["designs"] if any(map(_is_typed, design.get("loops") or []))
    ]
    study |= starting_designs(keys.pop("plant"), keys.pop("time_unit", "s"), **keys)
    roles = [design.get("role") for design in study["designs"]]
    selected = roles.index("recommended") if "recommended" in roles else None
    study["view"] |= {"selected": selected, "shelved_loops": []}
    recommend_all(study)


def _is_typed(loop: Json) -> bool:
    preset = PID_FORMS[loop["form"]].factory_settings if loop.get("form") in PID_FORMS else {}
    return bool(loop.keys() - CHOSEN - preset.keys())

"""Edits to the real equipment and its timeline."""

from components.editing.refusals import StaleError
from components.state.address import Address
from components.state.evaluated import Evaluated
from components.words.run import LIMITED, run_start
from components.words.signals import in_unit, unit_of
from components.words.wording import typed
from tuning import Study
from tuning.basics import DesignError, Json, StudyError
from tuning.plant import parse_number
from tuning.rules import rounded
from tuning.runs import timeline_of


def edit_equipment(before: Evaluated, study: Json, at: Address, value: str) -> None:
    """Set the key at this address, or remove it if the box was emptied."""
    if at.section == "timeline":
        study["timeline"] = timeline_of(before.study, before.horizon).model_dump(exclude_none=True)
    match at.keys:
        case ["nonlinear"] | ["timeline", "clear"]:
            study.pop(at.section, None)
        case ["timeline", "steps", "add"]:
            timeline = study["timeline"]
            last = max((event["at"] for event in timeline["steps"]), default=0)
            timeline["steps"].append(
                {"at": rounded((last + timeline["end"]) / 2), "on": "load", "size": 1}
            )
        case ["timeline", "steps", "remove"]:
            del study["timeline"]["steps"][at.step]
        case ["timeline", "square_wave", "period"] if not value.strip():
            study["timeline"].pop("square_wave", None)
        case ["timeline", "square_wave", key] if (
            key != "period" and "square_wave" not in study["timeline"]
        ):
            raise StaleError("the square wave is gone")
        case ["limits", actuator, "take"]:
            if not (ends := before.study.signals.range_of(LIMITED[actuator])):
                raise StudyError("It has no range yet. Give it one among the plant's signals.")
            for key, end in zip(("min", "max"), ends, strict=True):
                _holder(study, at)[key] = _from_the_start(before.study, actuator, key, end)
        case ["limits", actuator, "min" | "max" as key] if value.strip():
            end = parse_number(value.strip())
            _holder(study, at)[key] = _from_the_start(before.study, actuator, key, end)
        case [*_, key]:
            _holder(study, at)[key] = _read(key, value.strip())


def _holder(study: Json, at: Address) -> Json:
    if at.keys[:2] == ("timeline", "steps"):
        return study["timeline"]["steps"][at.step]
    holder = study
    for parent in at.keys[:-1]:
        holder = holder.setdefault(parent, {})
    return holder


def _from_the_start(study: Study, actuator: str, key: str, end: float) -> float:
    """The page shows a limit as an absolute value, and the study holds it as a change."""
    signal = LIMITED[actuator]
    start = run_start(study, signal)
    if end > start if key == "min" else end < start:
        raise DesignError(
            f"It starts at {in_unit(typed(start), unit_of(study, signal))}, so its {key} must be "
            f"that or {'less' if key == 'min' else 'more'}."
        )
    return rounded(end - start, 13)


def _read(key: str, text: str) -> object:
    if not text or key == "on":
        return text or None
    if key == "anti_windup":
        return text == "true"
    number = parse_number(text)
    return int(number) if key == "seed" and number.is_integer() else number

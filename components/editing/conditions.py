"""Edits to the conditions that designs work under: equipment and spans."""

from components.state.evaluated import Evaluated
from tuning.analysis import ACTUATORS
from tuning.basics import Json, StudyError
from tuning.plant import parse_number
from tuning.rules import rounded
from tuning.runs import timeline_of


def edit_equipment(before: Evaluated, study: Json, path: list[str], value: str) -> None:
    """Set the key at this path, or remove it if the box was emptied."""
    if path[0] == "timeline":
        study["timeline"] = timeline_of(before.study, before.horizon).model_dump(exclude_none=True)
    match path:
        case ["nonlinear"] | ["timeline", "clear"]:
            study.pop(path[0], None)
        case ["timeline", "steps", "add"]:
            timeline = study["timeline"]
            last = max((event["at"] for event in timeline["steps"]), default=0)
            timeline["steps"].append(
                {"at": rounded((last + timeline["end"]) / 2), "on": "load", "size": 1}
            )
        case ["timeline", "steps", index, "remove"]:
            del study["timeline"]["steps"][int(index)]
        case ["timeline", "square_wave", "period"] if not value.strip():
            study["timeline"].pop("square_wave", None)
        case [*parents, key]:
            holder = study
            for parent in parents:
                holder = holder[int(parent)] if parent.isdigit() else holder.setdefault(parent, {})  # type: ignore[index]
            holder[key] = _read(key, value.strip())


def edit_span(before: Evaluated, study: Json, path: list[str], value: str) -> None:
    """One signal's span; or, with no signal named, every signal is in percent already."""
    spans = study["view"].setdefault("spans", {})
    if len(path) == 1:
        spans |= dict.fromkeys([*ACTUATORS, *before.study.model.measurements], 100.0)
    elif not value.strip():
        spans.pop(path[1], None)
    elif 1e-9 <= (span := parse_number(value)) <= 1e12:
        spans[path[1]] = span
    else:
        raise StudyError("A span is the top of the range less its bottom, from 1e-9 to 1e12.")


def _read(key: str, text: str) -> object:
    if not text or key == "on":
        return text or None
    if key == "anti_windup":
        return text == "true"
    number = parse_number(text)
    return int(number) if key == "seed" and number.is_integer() else number

"""Edits to how the real plant differs from its model, and to how far it might."""

from components.state.evaluated import Evaluated
from tuning.basics import Json, StudyError
from tuning.plant import FAST, parse_number
from tuning.rules import rounded


def edit_mismatch(before: Evaluated, study: Json, path: list[str], value: str) -> None:
    """The page shows percentages, and the study holds fractions. Extra dead time is a time."""
    if path[1] == "clear":
        study.pop("mismatch", None)
        return
    errors = _entry(before, study, path)
    if path[1] != "measured_load":  # the stable region shows the process that is in error
        study["view"]["process"] = int(path[2]) if path[1] == "processes" else FAST
    if path[-1] == "extra_delay":
        errors[path[-1]] = _amount(value, "Dead time can only be added here. Type 0 or more.")
        return
    percent = parse_number(value.strip() or "0")
    if not -99 <= percent <= 10_000:
        raise StudyError("An error must be from −99% to 10000%.")
    errors[path[-1]] = rounded(percent / 100, 10)


def edit_uncertainty(before: Evaluated, study: Json, path: list[str], value: str) -> None:
    """Whoever types a width wants to see it, so the box of errors turns to the uncertainty."""
    if path[1] != "clear":
        width = _amount(value.strip().removeprefix("±"), "A width cannot be negative.")
        _entry(before, study, path)[path[-1]] = width
        study["view"].pop("box", None)
    if path[1] == "clear" or not any(any(e.values()) for e in study["uncertainty"]["processes"]):
        study.pop("uncertainty", None)


def _entry(before: Evaluated, study: Json, path: list[str]) -> Json:
    """That of the process which the path names."""
    holder = study[path[0]] = study.get(path[0]) or {}
    if path[1] != "processes":
        return holder.setdefault(path[1], {})
    listed = holder.setdefault("processes", [])
    listed += [{} for _ in range(len(before.study.model.processes) - len(listed))]
    return listed[int(path[2])]


def _amount(text: str, if_negative: str) -> float:
    if (number := parse_number(text.strip() or "0")) < 0:
        raise StudyError(if_negative)
    return number

"""Edits to how the real plant differs from its model, and to how far it might."""

from components.state.address import Address
from components.state.evaluated import Evaluated
from tuning.basics import Json, StudyError
from tuning.plant import FAST, parse_number
from tuning.rules import rounded


def edit_mismatch(before: Evaluated, study: Json, at: Address, value: str) -> None:
    """Set an error in the real plant.

    The page shows percentages, and the study holds fractions. Extra dead time is a time.
    """
    if at.key == "clear":
        study.pop("mismatch", None)
        return
    errors = _entry(before, study, at)
    if at.keys[1] != "measured_load":  # the stable region shows the process that is in error
        study["view"]["process"] = at.process if at.keys[1] == "processes" else FAST
    if at.key == "extra_delay":
        errors[at.key] = _amount(value, "Dead time can only be added here. Type 0 or more.")
        return
    percent = parse_number(value.strip() or "0")
    if not -99 <= percent <= 10_000:
        raise StudyError("An error must be from −99% to 10000%.")
    errors[at.key] = rounded(percent / 100, 10)


def edit_uncertainty(before: Evaluated, study: Json, at: Address, value: str) -> None:
    """Set a width of the uncertainty, and turn the box of errors to it so that it is seen."""
    if at.key != "clear":
        width = _amount(value.strip().removeprefix("±"), "A width cannot be negative.")
        _entry(before, study, at)[at.key] = width
        study["view"].pop("box", None)
    if at.key == "clear" or not any(any(e.values()) for e in study["uncertainty"]["processes"]):
        study.pop("uncertainty", None)


def _entry(before: Evaluated, study: Json, at: Address) -> Json:
    """Return the entry of the process at this address, and make it if there is none."""
    holder = study[at.section] = study.get(at.section) or {}
    if at.keys[1] != "processes":
        return holder.setdefault(at.keys[1], {})
    listed = holder.setdefault("processes", [])
    listed += [{} for _ in range(len(before.study.model.processes) - len(listed))]
    return listed[at.process]


def _amount(text: str, if_negative: str) -> float:
    if (number := parse_number(text.strip() or "0")) < 0:
        raise StudyError(if_negative)
    return number

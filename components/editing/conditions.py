"""Edits to the conditions that designs work under: plant errors and spans."""

from components.state.evaluated import Evaluated
from tuning.analysis import ACTUATORS
from tuning.basics import Json, StudyError
from tuning.plant import parse_number
from tuning.rules import rounded


def edit_mismatch(before: Evaluated, study: Json, path: list[str], value: str) -> None:
    """The page shows percentages, and the study holds fractions."""
    if path[1] == "clear":
        study.pop("mismatch", None)
        return
    mismatch = study.setdefault("mismatch", {})
    if path[1] == "processes":
        listed = mismatch.setdefault("processes", [])
        listed += [{} for _ in range(len(before.study.model.processes) - len(listed))]
    errors = listed[int(path[2])] if path[1] == "processes" else mismatch.setdefault(path[1], {})
    percent = parse_number(value.strip().removesuffix("%") or "0")
    if not -99 <= percent <= 10_000:
        raise StudyError("An error must be from −99% to 10000%.")
    errors[path[-1]] = rounded(percent / 100, 10)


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

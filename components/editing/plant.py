"""Edits to the plant: its layout, and each process as text or as gain, lags and dead time."""

import re
from contextlib import suppress

from components.state.address import Address
from components.state.evaluated import Evaluated
from tuning.basics import Json, StudyError, quoted
from tuning.plant import Plant, Process, parse_number, parse_process
from tuning.structures import STRUCTURES

LAYOUTS = {
    "series-1": "One process",
    "series-2": "Two in series",
    "series-3": "Three in series",
    "parallel-2": "Two in parallel",
}
NEW_PROCESS_RATIO = 5  # a cascade's inner loop is usually meant to be this much faster


def layout_of(plant: Plant) -> str:
    return f"{plant.wiring}-{len(plant.processes)}"


def parse_numbers(text: str) -> list[float]:
    """Read numbers that are parted by spaces, semicolons, or commas with a space after them.

    Any other comma is asked about, but for the decimal mark in 0,5 or between semicolons.
    """
    parts = [part for part in re.split(r",\s|[;\s]", text.strip(" [],")) if part]
    unclear = [part for part in parts if "," in part and not re.fullmatch(r"\D?0,[^,.]+", part)]
    if unclear and ";" not in text:
        raise StudyError(
            f"The comma in {quoted(unclear[0])} is ambiguous. {_mends(parts, unclear)}"
        )
    return [parse_number(part) for part in parts]


def _mends(parts: list[str], unclear: list[str]) -> str:
    """The whole list under each reading of its commas that gives numbers."""
    marks = {".": "if it is a decimal mark", " ": "if it parts numbers"}
    if all(re.fullmatch(r"\D?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?", part) for part in unclear):
        marks[""] = "if it marks thousands"
    mends = []
    for mark, meaning in marks.items():
        mend = " ".join(part.replace(",", mark) if part in unclear else part for part in parts)
        with suppress(StudyError):
            parse_numbers(mend)
            mends.append(f"{mend} {meaning}")
    return f"Write {', or '.join(mends) or 'numbers with spaces between them'}."


def edit(before: Evaluated, study: Json, at: Address, value: str) -> None:
    plant, text = study["plant"], value.strip()
    match at.keys:
        case ["plant", "layout"]:
            set_layout(before, study, value)
        case ["plant", "processes"]:
            plant["processes"][at.process] = text
        case ["plant", "processes", part]:
            process = before.study.model.processes[at.process]
            plant["processes"][at.process] = _with_part(process, part, text).text()
        case ["plant", "fast_input"]:
            plant["fast_input"] = text or None
        case ["plant", "measured_load"] if not text:
            _remove_measured_load(study)
        case ["plant", "measured_load"]:
            plant["measured_load"] = text
            if not before.study.model.measured_load:
                show_measured_load(study)
        case ["actual", "measured_load"]:
            _set_real_measured_load(study, text)
        case [part, key]:
            _set_override(study, part, key, at.process, text)
    if at.section == "plant" or before.view.example:
        disown(before, study)


def disown(before: Evaluated, study: Json) -> None:
    """Mark an edited plant as no longer the example, the paper's case or the fit that it was."""
    source = study.get("source", {})
    if before.view.example or before.view.case:
        study["title"] = source["note"] = ""
    elif source.pop("fit", None):
        source["note"] = "The fitted model has since been edited by hand."
    study["view"] |= {"example": "", "case": False}


def show_measured_load(study: Json) -> None:
    """Turn the views to the measured load, the one response that feedforward changes."""
    study["view"] |= {"load": "measured_load", "response": "measured_load"}


def _remove_measured_load(study: Json) -> None:
    """Remove the measured load, and its steps with it."""
    study["plant"].pop("measured_load", None)
    _set_real_measured_load(study, "")
    for point in study.get("operating_points") or []:
        point.pop("measured_load", None)
    study.get("steps", {}).pop("measured_load", None)
    if timeline := study.get("timeline"):
        steps = timeline.get("steps", [])
        timeline["steps"] = [step for step in steps if step.get("on") != "measured_load"]
        if (timeline.get("square_wave") or {}).get("on") == "measured_load":
            del timeline["square_wave"]


def _set_real_measured_load(study: Json, text: str) -> None:
    actual = study.pop("actual", None) or {}
    actual.pop("measured_load", None)
    if text:
        actual["measured_load"] = text
    if actual:
        study["actual"] = actual


def _set_override(study: Json, part: str, key: str, index: int, text: str) -> None:
    """Set a load path or a real process. Until typed, each is the plant's own process."""
    processes = study["plant"]["processes"]
    holder = study.setdefault(part, {})
    listed = holder.get(key) or list(processes)
    listed[index] = text or processes[index]
    holder[key] = None if listed == processes else listed
    if not any(holder.values()):
        del study[part]


def _with_part(process: Process, part: str, text: str) -> Process:
    gain, lags, delay, integrators = process.gain, process.lags, process.delay, process.integrators
    if not process.has_only_lags:
        raise StudyError("This process has zeros or oscillates. Edit it as text.")
    if part == "gain":
        gain = parse_number(text)
    elif part == "lags":
        lags = parse_numbers(text[:500])
    elif part == "integrators":
        integrators = min(max(int(parse_number(text)), 0), 20)
    elif (delay := parse_number(text or "0")) < 0:
        raise StudyError("A dead time cannot be negative. Type 0 or more.")
    if any(0 < abs(lag) < 1e-100 for lag in lags):
        raise StudyError("A lag is too small to matter. Remove it.")
    return Process.from_lags(gain, lags, delay, integrators)


def inner_process(outer: Process) -> str:
    """A first guess at the process between the valve and this one."""
    lag = max(float(f"{min(max(outer.time_scales), 1e6) / NEW_PROCESS_RATIO:.2g}"), 1e-6)
    return Process.from_lags(1, [lag], lag / NEW_PROCESS_RATIO).text(3)


def set_layout(before: Evaluated, study: Json, layout: str) -> None:
    """Set the wiring and the processes, which come and go with their loops at the valve's end."""
    if layout not in LAYOUTS:
        raise StudyError("Choose a layout from the list.")
    wiring, count = layout[:-2], int(layout[-1])
    plant = study["plant"]
    # Processes that are taken out are shelved, and come back if there is room again.
    every = [*before.view.shelved, *plant["processes"]]
    processes, study["view"]["shelved"] = every[-count:], every[:-count]
    while len(processes) < count:
        processes.insert(0, inner_process(parse_process(processes[0])))
    plant |= {"wiring": wiring, "processes": processes, "load_paths": None}
    actual = study.pop("actual", None) or {}
    if real := actual.get("processes"):
        study["actual"] = {"processes": [*processes[: max(count - len(real), 0)], *real[-count:]]}
    _set_real_measured_load(study, actual.get("measured_load") or "")
    for point in study.get("operating_points") or []:
        point |= {"wiring": None, "load_paths": None}
        if own := point.get("processes"):
            point["processes"] = [*processes[: max(count - len(own), 0)], *own[-count:]]
    study.pop("nonlinear", None)
    for design, role in zip(study["designs"], before.study.roles, strict=True):
        counts, loops = STRUCTURES[design["structure"]].loop_counts, design.get("loops")
        if not loops or len(counts) == 1 or count not in counts:
            continue
        if role != "current":
            design["loops"] = [{}, *loops][-count:]
        else:
            # What was typed stays, and a loop that is still blank may go.
            blank = {key: loops[0][key] for key in ("rule", "form") if key in loops[0]}
            is_spare = loops[0] == blank and len(loops) > count
            design["loops"] = loops[1:] if is_spare else [blank] * (count - len(loops)) + loops

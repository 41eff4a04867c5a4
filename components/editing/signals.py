"""Edits to what the signals are called, where they stand, and how often they are scanned."""

import math
import re

from components.editing.derived_values import is_derived, set_derived
from components.editing.refusals import UnknownEditError
from components.state.address import Address
from components.state.evaluated import Evaluated
from components.words.run import LIMITED
from components.words.signals import scan_in_seconds, start_of
from tuning.basics import SECONDS, Json, StudyError, quoted
from tuning.plant import parse_number
from tuning.rules import rounded
from tuning.study import TIME_UNITS

USUAL_STEP = 0.05  # of a signal's span
STEPS_OF = {"y": ("setpoint", "output_load"), "u": ("load",), "measured_load": ("measured_load",)}
# Whatever may stand between two numbers. A hyphen counts only after a digit, and not in 1e-3.
BETWEEN = r"\s*(?:to|\.{2,3}|…|[–—;:]|,\s|(?<=\d)-|(?<=\d\s)-(?=\s))\s*"


def edit_signal(before: Evaluated, study: Json, at: Address, value: str) -> None:
    _, signal, key = at.keys
    own, text = study.setdefault("signals", {}).setdefault(signal, {}), value.strip()
    if not text:
        own.pop(key, None)
    elif key == "range":
        own[key] = parse_range(text)
    else:
        own[key] = parse_number(text) if key == "start" else text
    if key == "start" and text:
        _keep_the_limits(before, study, signal, own[key])
    if key != "name":
        _suit_the_steps(before, study, signal)


def edit_all_in_percent(before: Evaluated, study: Json, at: Address, value: str) -> None:
    """Return the range 0 to 100 to each sensor and actuator that has none."""
    plant = before.in_use(before.study.model)
    for signal in [*plant.measurements, "u", *(["u_fast"] if plant.fast_input else [])]:
        if not before.study.signals.range_of(signal):
            edit_signal(before, study, Address(("signals", signal, "range")), "0 to 100")


def _keep_the_limits(before: Evaluated, study: Json, signal: str, start: float) -> None:
    """Keep the limits' absolute values, since the study holds them as changes from the start."""
    old = before.study.signals.of(signal).start
    if old is None or before.study.nonlinear:
        return
    for actuator in (name for name, limited in LIMITED.items() if limited == signal):
        limits = (study.get("limits") or {}).get(actuator) or {}
        for key, side in (("min", -1), ("max", 1)):
            if limits.get(key) is not None:
                end = limits[key] + old
                if side * (end - start) < 0:
                    raise StudyError(f"That is beyond its {key} of {end:g} in Equipment.")
                limits[key] = rounded(end - start, 13)


def _suit_the_steps(before: Evaluated, study: Json, signal: str) -> None:
    """Size a signal's steps to its range.

    A step of 1 may be nothing on a span, or all of it. One that the user gave stays.
    """
    own, steps = study["signals"][signal], study.setdefault("steps", {})
    ends = own.get("range") or ((0, 100) if (signal, own.get("unit")) == ("u", "%") else None)
    is_new = ends and tuple(ends) != before.study.signals.range_of(signal)
    for step in STEPS_OF.get(signal, ()):
        if is_derived(study, f"steps.{step}") or (is_new and step not in steps):
            steps.pop(step, None)
            if ends and 0 < ends[1] - ends[0] < 1e12:
                size = rounded(USUAL_STEP * (ends[1] - ends[0]), 1)
                is_too_high = step == "setpoint" and own.get("start", ends[0]) + size > ends[1]
                steps[step] = -size if is_too_high else size
            set_derived(study, f"steps.{step}", follows=step in steps)


def parse_range(text: str) -> list[float]:
    text = text[:200].strip("[]() ")
    ends = re.split(BETWEEN, text)
    ends = ends if len(ends) > 1 else text.split()
    if len(ends) != 2 or not all(ends):
        raise StudyError(f"A range has a bottom and a top, as in 0 to 150, not {quoted(text)}.")
    return [parse_number(end) for end in ends]


def edit_scan_time(before: Evaluated, study: Json, at: Address, value: str) -> None:
    """Set the scan time, which may have a unit of its own since it is seldom known in minutes."""
    own = before.study.time_unit
    typed = re.fullmatch(rf"(.*?)\s*({'|'.join(SECONDS)})?", value.strip()[:200], re.S)
    assert typed
    time = parse_number(typed[1]) if value.strip() else 0.0
    time = rounded(time * SECONDS[typed[2] or own] / SECONDS[own], 10)
    if time < 0:
        raise StudyError("A scan time cannot be negative. Leave it empty for continuous control.")
    study["scan_time"] = time or None
    set_derived(study, "scan_time", follows=bool(typed[2]))
    noise_up_to_the_scan(study)


def noise_up_to_the_scan(study: Json) -> None:
    """A controller that scans every h sees noise up to π/h, and a valve is spared from that."""
    is_sparing = (study.get("aim") or {}).get("kind") == "spare_valve"
    if is_sparing and study.get("noise") and study.get("scan_time"):
        study["noise"]["bandwidth"] = rounded(math.pi / study["scan_time"])


def edit_time_unit(before: Evaluated, study: Json, at: Address, value: str) -> str:
    """Set the label of time. A scan that was typed with a unit of its own keeps its length."""
    if value not in TIME_UNITS:
        raise UnknownEditError
    old, scan = before.study.time_unit, before.study.scan_time
    study["time_unit"], note = value, f"Times keep their numbers, so 1 {old} is now 1 {value}."
    if scan and is_derived(study, "scan_time"):
        study["scan_time"] = rounded(scan * SECONDS[old] / SECONDS[value], 10)
        return f"{note} The scan stays at {scan_in_seconds(before.study)}."
    if scan:
        note += f" So is the scan: to keep its length, type {scan:g} {old} there."
    return "" if value == old else note


def edit_new_setpoint(before: Evaluated, study: Json, at: Address, value: str) -> None:
    """The page shows where the set point goes, and the study holds how far that is."""
    size = rounded(parse_number(value) - start_of(before.study, "y"), 10)
    if not size:
        raise StudyError("That is where the set point starts. Type another value.")
    study.setdefault("steps", {})["setpoint"] = size
    set_derived(study, "steps.setpoint", follows=False)

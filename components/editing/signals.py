"""Edits to what the signals are called, where they stand, and how often they are scanned."""

import re

from components.state.evaluated import Evaluated
from components.words.run import LIMITED
from components.words.signals import start_of
from tuning.analysis import ACTUATORS
from tuning.basics import SECONDS, Json, StudyError, quoted
from tuning.plant import parse_number
from tuning.rules import rounded

USUAL_STEP = 0.05  # of a signal's span
STEPS_OF = {"y": ("setpoint", "output_load"), "u": ("load",), "measured_load": ("measured_load",)}
# Whatever may stand between two numbers. A hyphen counts only after a digit, and not in 1e-3.
BETWEEN = r"\s*(?:to|\.{2,3}|…|[–—;:]|,\s|(?<=\d)-|(?<=\d\s)-(?=\s))\s*"


def edit_signal(before: Evaluated, study: Json, path: list[str], value: str) -> None:
    _, signal, key = path
    own, text = study.setdefault("signals", {}).setdefault(signal, {}), value.strip()
    if not text:
        own.pop(key, None)
    elif key == "range":
        low, high = own[key] = parse_range(text)
        _suit_the_step(study, signal, high - low)
    else:
        own[key] = parse_number(text) if key == "start" else text
    if key == "start" and text:
        _keep_the_limits(before, study, signal, own[key])
    if (signal, key, text) == ("u", "unit", "%"):
        _suit_the_step(study, signal, 100)


def _keep_the_limits(before: Evaluated, study: Json, signal: str, start: float) -> None:
    """The study holds them as changes from the start, and the page showed them as true values."""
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


def _suit_the_step(study: Json, signal: str, span: float) -> None:
    """A step of 1 may be nothing on this span, or all of it. One that was given stays."""
    for step in STEPS_OF.get(signal, ()) if 0 < span < 1e12 else ():
        study.setdefault("steps", {}).setdefault(step, rounded(USUAL_STEP * span, 1))


def parse_range(text: str) -> list[float]:
    text = text[:200].strip("[]() ")
    ends = re.split(BETWEEN, text)
    ends = ends if len(ends) > 1 else text.split()
    if len(ends) != 2 or not all(ends):
        raise StudyError(f"A range has a bottom and a top, as in 0 to 150, not {quoted(text)}.")
    return [parse_number(end) for end in ends]


def edit_scan_time(before: Evaluated, study: Json, path: list[str], value: str) -> None:
    """It may have a unit of its own, since a scan is seldom known in minutes."""
    own = before.study.time_unit
    typed = re.fullmatch(rf"(.*?)\s*({'|'.join(SECONDS)})?", value.strip()[:200], re.S)
    assert typed
    time = parse_number(typed[1]) if value.strip() else 0.0
    time = rounded(time * SECONDS[typed[2] or own] / SECONDS[own], 10)
    if time < 0:
        raise StudyError("A scan time cannot be negative. Leave it empty for continuous control.")
    study["scan_time"] = time or None


def edit_new_setpoint(before: Evaluated, study: Json, path: list[str], value: str) -> None:
    """The page shows where the set point goes, and the study holds how far that is."""
    size = rounded(parse_number(value) - start_of(before.study, "y"), 10)
    if not size:
        raise StudyError("That is where the set point starts. Type another value.")
    study.setdefault("steps", {})["setpoint"] = size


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

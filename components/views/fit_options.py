"""Read what was typed or chosen in the fields of the Fit data view."""

import re

from components.panels.controls import Options
from components.panels.fit import BOXES
from tuning import StudyError
from tuning.basics import SECONDS
from tuning.fitting import Recording
from tuning.plant import parse_number
from tuning.recordings import Choices

MENUS = (
    "loop",
    "time",
    "input",
    "setpoint",
    "mode",
    "load",
    "time_unit",
    "dates",
    "decimal",
    "wiring",
)
_WITH_UNIT = re.compile(rf"(.*[\d.])\s*({'|'.join(SECONDS)})", re.IGNORECASE)


def read_options(options: Options, recording: Recording | None) -> tuple[Choices, list[StudyError]]:
    """Return the choices in the fields, and an error for each time that had to be left out."""
    words = {key: options.get(key, "") for key in MENUS}
    words["time_unit"] = words["time_unit"] or _number_and_unit(options.get("sample_time", ""))[1]
    times: dict[str, float] = {}
    mistyped = []
    for key, label in BOXES.items():
        if not (text := options.get(key, "").strip()):
            continue
        try:
            if key == "sample_time":
                times[key] = _time(text, words["time_unit"])
            else:
                time = _time(text, recording.time_unit if recording else "")
                _check_end(key, time, times.get("start", 0), recording)
                times[key] = time
        except StudyError as error:
            mistyped.append(StudyError(f"{label}: {error.reason}", key))
    outputs, models = (
        [options.get(f"{stem}_{index}", "") for index in range(2)] for stem in ("output", "model")
    )
    return Choices(**words, **times, outputs=[*filter(None, outputs)], models=models), mistyped  # type: ignore[arg-type]


def _number_and_unit(text: str) -> tuple[str, str]:
    found = _WITH_UNIT.fullmatch(text.strip())
    return (found[1], found[2].lower()) if found else (text, "")


def _time(text: str, unit: str) -> float:
    number, typed = _number_and_unit(text)
    return parse_number(number) * (SECONDS[typed] / SECONDS[unit] if typed and unit else 1)


def _check_end(key: str, time: float, start: float, recording: Recording | None) -> None:
    if not recording:
        return
    last, unit = max(output.t[-1] for output in recording.outputs), recording.time_unit
    if key == "start" and time >= last:
        raise StudyError(f"type a time before the record's end, at {last:.5g} {unit}.")
    if key == "end" and time <= start:
        raise StudyError(f"type a time after the stretch's start, at {start:.5g} {unit}.")

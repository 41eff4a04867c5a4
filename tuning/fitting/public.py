"""The fit of a file in one call."""

import math
from os import PathLike
from pathlib import Path
from typing import Any

from tuning.basics import SECONDS, Json, StudyError, quoted, unknown
from tuning.evaluation import starting_study
from tuning.fitting.attempt import Attempt, attempt_fit
from tuning.fitting.models import MODELS
from tuning.fitting.study import fitted_study
from tuning.recordings import DATE_ORDERS, DECIMAL_MARKS, MAX_FILE_BYTES, WIRINGS, Choices

COLUMNS = ("time", "input", "output", "setpoint", "mode", "load")
NUMBERS = ("sample_time", "start", "end")
WORDS = {
    "time_unit": SECONDS,
    "dates": DATE_ORDERS,
    "decimal": DECIMAL_MARKS,
    "wiring": WIRINGS,
    "model": MODELS,
}
LISTS = ("output", "model")


def fit(file: str | PathLike[str] | bytes, **options: Any) -> Json:
    """Fit a plant to a recorded trend, given as a path or as the file's bytes.

    The options are those of `loopwright fit`, with `_` for `-`; `output` and `model` may be lists
    of two. The result is that command's JSON, whose `study` is ready for `evaluate`. A file that
    cannot be read, or that holds no model, raises `StudyError`.
    """
    choices = _choices(options)
    if isinstance(file, bytes | bytearray):
        return fit_result(attempt_fit(bytes(file), choices), "")
    try:
        with Path(file).open("rb") as opened:
            content = opened.read(MAX_FILE_BYTES + 1)
    except (OSError, TypeError, ValueError) as error:
        cause = getattr(error, "strerror", "") or "not a path"
        raise StudyError(f"{quoted(str(file))} cannot be read: {cause}.", "file") from None
    return fit_result(attempt_fit(content, choices), Path(file).name)


def fit_result(made: Attempt, file: str) -> Json:
    if made.problem:
        raise made.problem
    assert made.recording
    assert made.fitted
    study = fitted_study(made.recording, made.fitted, file, present=True)
    return made.fitted.to_dict() | {"study": starting_study(**study)}


def _choices(options: dict[str, Any]) -> Choices:
    found: dict[str, Any] = {}
    for key, value in options.items():
        if key not in (*COLUMNS, *NUMBERS, *WORDS):
            raise StudyError(unknown("option", key, [*COLUMNS, *NUMBERS, *WORDS]))
        if key in LISTS and value is not None:
            values = value if isinstance(value, list | tuple) else [value]
            found[f"{key}s"] = [_checked(key, each) for each in values]
        elif value is not None:
            found[key] = _checked(key, value)
    return Choices(**found)


def _checked(key: str, value: Any) -> str | float:
    if key in NUMBERS:
        try:
            if math.isfinite(number := float(value)):
                return number
        except (TypeError, ValueError):
            pass
        raise StudyError(f"{quoted(value)} is not a number.", key)
    if key in WORDS and str(value) not in WORDS[key]:
        raise StudyError(unknown("choice", value, WORDS[key]), key)
    return str(value)

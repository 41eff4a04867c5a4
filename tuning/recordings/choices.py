"""What the user can say about a file, where otherwise it is worked out or asked for."""

import math
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from tuning.basics import SECONDS, StudyError, quoted, unknown

NO_COLUMN = "none"  # for a time, a set point, a mode or a load that is not to be guessed
ALL_LOOPS = "all"  # for a loop: list them all, even if only one was tested
MODES = ("manual", "auto")
DATE_ORDERS = ("day-first", "month-first", "year-first")
DECIMAL_MARKS = ("point", "comma")
WIRINGS = ("series", "parallel")
COLUMNS = ("loop", "time", "input", "output", "setpoint", "mode", "load")
NUMBERS = ("sample_time", "start", "end")
Stretch = tuple[float, float]


@dataclass(frozen=True)
class Choices:
    """The user's answers about a file. A `StudyError`'s key is the field that would mend it.

    `loop` is a tag, and a column is a name or a number from 1. `mode` is a column, or one of
    `MODES` for the whole record. `start` and `end` bound the stretch to fit, from the first row in
    the result's unit.
    """

    loop: str = ""
    time: str = ""
    input: str = ""
    outputs: list[str] = field(default_factory=list)
    setpoint: str = ""
    mode: str = ""
    load: str = ""
    sample_time: float | None = None
    time_unit: str = ""
    dates: str = ""
    decimal: str = ""
    start: float | None = None
    end: float | None = None
    wiring: str = ""
    models: list[str] = field(default_factory=list)

    @property
    def stretch(self) -> Stretch:
        return self.start or 0, math.inf if self.end is None else self.end


def read_choices(options: dict[str, Any], models: Collection[str]) -> Choices:
    """Check a caller's options. `output` and `model` may each be one value or a list."""
    words = {"time_unit": SECONDS, "dates": DATE_ORDERS, "decimal": DECIMAL_MARKS}
    known: dict[str, Collection[str]] = {**words, "wiring": WIRINGS, "model": models}
    found: dict[str, Any] = {}
    for key, value in options.items():
        if key not in (keys := [*COLUMNS, *NUMBERS, *known]):
            raise StudyError(unknown("option", key, keys))
        if key in ("output", "model") and value is not None:
            values = value if isinstance(value, list | tuple) else [value]
            found[f"{key}s"] = [_checked(key, each, known.get(key)) for each in values]
        elif value is not None:
            found[key] = _checked(key, value, known.get(key))
    return Choices(**found)


def _checked(key: str, value: Any, words: Collection[str] | None) -> str | float:
    if key in NUMBERS:
        with suppress(TypeError, ValueError):
            if math.isfinite(number := float(value)):
                return number
        raise StudyError(f"{quoted(value)} is not a number.", key)
    if words and str(value) not in words:
        raise StudyError(unknown("choice", value, words), key)
    return str(value)

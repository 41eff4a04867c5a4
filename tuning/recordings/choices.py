"""What the user can say about a file, where otherwise it is worked out or asked for."""

import math
from dataclasses import dataclass, field

NO_COLUMN = "none"  # for a time, a set point, a mode or a load that is not to be guessed
ALL_LOOPS = "all"  # for a loop: list them all, even if only one was tested
MODES = ("manual", "auto")
DATE_ORDERS = ("day-first", "month-first", "year-first")
DECIMAL_MARKS = ("point", "comma")
WIRINGS = ("series", "parallel")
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

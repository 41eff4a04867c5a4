"""What the plant's signals are called, and where they stand. A result holds changes from there."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from tuning.analysis import ACTUATORS
from tuning.basics import Size, StudyError, StudyPart

MAX_NAME = 200
MAX_UNIT = 40
PERCENT = (0.0, 100.0)


class SignalSpec(StudyPart):
    """A signal's name, unit and range, and its operating point, `start`."""

    name: Annotated[str, Field(max_length=MAX_NAME)] = ""
    unit: Annotated[str, Field(max_length=MAX_UNIT)] = ""
    start: Size | None = None
    range: list[Size] | None = None

    @model_validator(mode="after")
    def _starts_in_its_range(self) -> Self:
        if self.range is None:
            return self
        if len(self.range) != 2:
            raise StudyError("A range is two numbers: its bottom, then its top.", "range")
        low, high = self.range
        if high - low < 1e-9:
            raise StudyError(
                f"The range from {low:g} to {high:g} is empty. Put its top above its bottom.",
                "range",
            )
        if self.start is not None and not low <= self.start <= high:
            raise StudyError(
                f"The start, {self.start:g}, is outside the range from {low:g} to {high:g}.",
                "start",
            )
        return self


class Signals(StudyPart):
    """One that the plant does not have is kept, and has no effect."""

    y: SignalSpec = SignalSpec()
    y2: SignalSpec = SignalSpec()
    y3: SignalSpec = SignalSpec()
    u: SignalSpec = SignalSpec()
    u_fast: SignalSpec = SignalSpec()
    measured_load: SignalSpec = SignalSpec()

    def of(self, signal: str) -> SignalSpec:
        """Describe a signal: a set point as its measurement, and an unknown one as unnamed."""
        name = {"r": "y", "setpoint": "y", "r2": "y2", "r3": "y3"}.get(signal, signal)
        return getattr(self, name) if name in NAMED else UNNAMED

    def range_of(self, signal: str) -> tuple[float, float] | None:
        """An actuator in percent runs from 0 to 100, unless it is given another range."""
        own = self.of(signal)
        if own.range:
            return own.range[0], own.range[1]
        is_percent = signal in ACTUATORS and own.unit.strip() == "%"
        return PERCENT if is_percent and 0 <= (own.start or 0) <= 100 else None

    def called(self, signal: str) -> str:
        """Return a signal's name for the middle of a sentence."""
        return self.of(signal).name or {"u": "the valve", "u_fast": "the fast input"}.get(
            signal, signal
        )

    def subject(self, signal: str) -> str:
        """Return a signal's name for the start of a sentence."""
        return self.of(signal).name or f"The measurement {signal}"

    def in_words(self, signal: str, value: float, digits: int = 4) -> str:
        """A number with the signal's unit."""
        unit = self.of(signal).unit
        number = f"{float(f'{value:.{digits}g}'):.10g}".replace("-", "−")
        return number + (unit if unit in ("", "%") else f" {unit}")

    def range_in_words(self, signal: str) -> str:
        low, high = self.range_of(signal) or PERCENT
        return f"{low:g} to ".replace("-", "−") + self.in_words(signal, high, 6)

    @property
    def spans(self) -> dict[str, float]:
        ranges = {name: self.range_of(name) for name in NAMED}
        return {name: ends[1] - ends[0] for name, ends in ranges.items() if ends}


NAMED, UNNAMED = (*Signals.model_fields,), SignalSpec()

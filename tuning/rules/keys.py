"""The keys of a loop: declared once, then used to validate a study and to build the page."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal

from tuning.basics import OutOfBoundsError, StudyError, quoted, unknown

Settings = dict[str, Any]
MAX_COEFFICIENTS = 11  # a filter of order 10, half the limit of a process


@dataclass(frozen=True)
class Key:
    """One key of a loop.

    A `knob` gets a slider, and the rest are rare options. `unit` is a power of time. `bounds` are
    inclusive; `travel` and `band` are the slider's range and suggested part where the plant has no
    say in them, or has one only `per` set-point step or dead time.
    """

    name: str
    symbol: str
    help: str
    kind: Literal["number", "whole", "choice", "coefficients"] = "number"
    bounds: tuple[float, float] = (-1e30, 1e30)
    choices: tuple[str, ...] = ()
    titles: tuple[str, ...] = ()  # of the choices
    default: Any = None
    unit: int = 0
    knob: bool = False
    optional: bool = False  # a knob that is a rare option until it is given
    logarithmic: bool = False
    per: Literal["step", "dead time"] | None = None
    travel: tuple[float, float] | None = None
    band: tuple[float, float] | None = None

    @classmethod
    def choice(
        cls,
        name: str,
        symbol: str,
        help: str,
        titles: dict[str, str] | tuple[str, ...],
        default: str,
    ) -> "Key":
        """Declare a choice. `titles` is by choice, unless each choice is its own title."""
        named = titles if isinstance(titles, dict) else {each: each for each in titles}
        key = cls(name, symbol, help, "choice", default=default)
        return replace(key, choices=(*named,), titles=(*named.values(),))

    @classmethod
    def time(cls, name: str, symbol: str, help: str) -> "Key":
        return cls(name, symbol, help, bounds=(1e-12, 1e12), unit=1, knob=True, logarithmic=True)

    def title(self, choice: str) -> str:
        return self.titles[self.choices.index(choice)]

    def fixed_scale(self, step: float, delay: float) -> "Scale | None":
        """The slider's range, unless the rule must be asked for it."""
        size = {None: 1.0, "step": abs(step), "dead time": delay}[self.per]
        return Scale(self.travel, self.band).times(size or 1) if self.travel else None

    def checked(self, value: object) -> Any:
        """The value in its plain form, or a `StudyError`."""
        if self.kind == "choice":
            if value not in self.choices:
                raise StudyError(unknown(self.name, value, self.choices))
            return value
        if self.kind == "coefficients":
            return _coefficients(value)
        number = checked_number(value)
        low, high = self.bounds
        if not low <= number <= high:
            side, bound = ("least", low) if number < low else ("most", high)
            reason = f"{self.symbol} must be at {side} {bound:g}, not {number:g}."
            raise OutOfBoundsError(reason, value=number, bound=bound)
        if self.kind == "whole" and not number.is_integer():
            raise StudyError(f"{self.symbol} must be a whole number, not {number:g}.")
        return int(number) if self.kind == "whole" else number


@dataclass(frozen=True)
class Scale:
    """A slider's range, and its suggested band, on one plant."""

    travel: tuple[float, float]
    band: tuple[float, float] | None = None

    def times(self, size: float) -> "Scale":
        (low, high), band = self.travel, self.band
        return Scale((low * size, high * size), band and (band[0] * size, band[1] * size))


def checked_number(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise StudyError(f"Expected a number such as 2.5, not {quoted(value)}.")
    if not abs(value) < 1e300:
        raise StudyError("Expected a finite number. Give one such as 2.5.")
    return float(value)


def _coefficients(value: object) -> list[float]:
    if not isinstance(value, list | tuple) or not 1 <= len(value) <= MAX_COEFFICIENTS:
        raise StudyError(
            f"Expected 1 to {MAX_COEFFICIENTS} coefficients in descending powers of s, "
            "such as [0.5, 1] for 0.5s+1."
        )
    numbers = [checked_number(item) for item in value]
    if not numbers[-1]:
        raise StudyError("The last coefficient must not be 0: use ki for 1/s, and kd for s.")
    return numbers


def rounded(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}") if math.isfinite(value) else value


CLOSED_LOOP_TIME = Key.time("lambda", "λ", "Closed-loop time: larger is more robust.")
SET_POINT_WEIGHT = Key(
    "b",
    "b",
    "Set-point weight: lower cuts overshoot.",
    bounds=(-10, 10),
    default=1.0,
    knob=True,
    travel=(0, 1.2),
    band=(0, 1),
)
PV_FILTER = Key(
    "pv_filter",
    "PV filter",
    "A lag on the measurement alone: it passes less noise, but costs phase.",
    bounds=(0, 1e12),
    unit=1,
)
TARGETS = {
    "ms": Key(
        "ms",
        "Ms",
        "Peak of |S| in this loop: lower is more robust.",
        bounds=(1, 1000),
        knob=True,
        logarithmic=True,
        travel=(1.1, 6),
        band=(1.4, 2),
    ),
    "mt": Key(
        "mt",
        "Mt",
        "Peak of |T| in this loop: lower is better damped.",
        bounds=(0.01, 1000),
        knob=True,
        logarithmic=True,
        travel=(1, 5),
        band=(1, 1.5),
    ),
}

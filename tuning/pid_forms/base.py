"""What a textbook's or a vendor's PID form must say about itself."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from tuning.basics import SECONDS, Finding
from tuning.pid_forms.equations import Equation, Terms

BOTH_IN_PERCENT = ("measurement", "output")


Meaning = Literal[
    "p", "band", "i", "ti", "repeats", "d", "td", "lag", "lag_ratio",
    "on_error", "measurement_lag", "setpoint_lag",
]  # fmt: skip


class FormKey(NamedTuple):
    """A number to type: its key in a study, and its name on the controller and in an `Entry`.

    `unit` is a template for `unit_text`. `factory` is the value that the block is delivered with,
    and `if_zero` what to tell someone who types a 0 that cannot be taken.
    """

    key: str
    name: str
    meaning: Meaning
    unit: str = ""
    bounds: tuple[float, float] = (0.0, 1e12)
    is_whole: bool = False
    is_optional: bool = False  # it stands in a result's settings only where it was typed
    factory: float | None = None
    if_zero: str = ""


ON_ERROR = FormKey("on_error", "Derivative on the error", "on_error", bounds=(0, 1), is_whole=True)


class Entry(NamedTuple):
    """A line of a sheet. `unit` is a template for `unit_text`, until it is shown."""

    name: str
    value: float | str
    unit: str = ""


@dataclass(frozen=True)
class BlockTuning:
    """A PID block as its form counts: gains scaled to its spans, and times in its unit.

    `on_error` is the share of the set point that the derivative sees. A `direct` block's output
    rises with its measurement. The two lags are for a block that filters its own inputs.
    """

    terms: Terms
    weight: float
    on_error: float
    direct: bool
    time_unit: str
    measurement_lag: float
    setpoint_lag: float

    def value(self, meaning: Meaning) -> float | None:
        """Return the setting with this meaning. With no integral action, Ti is None."""
        terms = self.terms
        match meaning:
            case "band":
                return 100 / terms.p
            case "repeats":
                return terms.i / terms.p
            case "lag_ratio":
                return terms.lag / terms.td if terms.d else 0.0
        return getattr(terms if hasattr(terms, meaning) else self, meaning)


@dataclass(frozen=True)
class DerivativeLag:
    """The bounds on a block's lag/td, and a `fallback` ratio if no lag of the design's fits.

    Far above 1, td is the small difference of two large numbers.
    """

    least: float = 0.0
    most: float = 10.0
    fallback: float = 0.0


@dataclass(frozen=True)
class PidForm:
    """A textbook's or a vendor's PID form: its equation, its settings and their units.

    `percent` names the signals that the block takes in % of span, and `time_unit` is its own.
    `setpoint_weight` gives the weight that the block can take, for the one wanted.
    """

    title: str
    equation: str
    algorithm: Equation
    entries: Callable[[BlockTuning], list[Entry]]
    boxes: tuple[FormKey, ...]
    derivative_lag: DerivativeLag | None = DerivativeLag()
    setpoint_weight: Callable[[float], float] = lambda wanted: 1.0
    percent: tuple[str, ...] = ()
    time_unit: str = ""
    negative_gains: bool = False
    has_input_lags: bool = False
    is_textbook: bool = False  # it stands for any block, so it may have b and a PV filter
    note: str = ""
    assumption: str = ""  # what is taken for granted of settings that are typed in it
    cautions: Callable[[BlockTuning], list[Finding]] = lambda block: []

    @property
    def factory_settings(self) -> dict[str, float]:
        return {box.key: box.factory for box in self.boxes if box.factory is not None}

    def nearest_weight(self, wanted: float) -> float:
        """Return the set-point weight nearest to this one that the block takes with no filter."""
        taken = (b for b in (wanted, 0.0, 1.0) if self.is_textbook or self.setpoint_weight(b) == b)
        return min(taken, key=lambda b: abs(b - wanted))

    def scale_factors(self, spans: Mapping[str, float], time_unit: str) -> tuple[float, float]:
        """Return the factors that turn the plant's gains and times into the block's."""
        sizes = {part: spans[part] / 100 for part in self.percent}
        scale = sizes.get("measurement", 1.0) / sizes.get("output", 1.0)
        return scale, SECONDS[time_unit] / SECONDS[self.time_unit or time_unit]

    def filter_unit(self, time_unit: str) -> str:
        """Return the filters' unit of time: seconds, wherever the block has a unit of its own."""
        return "s" if self.time_unit else time_unit


def unit_text(
    template: str, time: str, gain: str = "", pv: str = "", *, short: bool = False
) -> str:
    """Fill in a setting's unit from those of time, of a gain in the plant's units, and of PV."""
    per, times = ("/", "·") if short else (" per ", " × ")
    gain, pv = gain or "output/PV", pv or "unit of PV"
    return template.format(t=time, gain=gain, pv=pv, per=per, times=times)


def from_0_to_1(wanted: float) -> float:
    """Return a set-point weight from 0 to 1 as it is, and else 1, leaving the rest to a filter."""
    return wanted if 0 <= wanted <= 1 else 1.0


def check_box(name: str, is_checked: bool) -> Entry:
    return Entry(name, "checked" if is_checked else "not checked")

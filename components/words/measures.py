"""The columns of the comparison table: their names, meanings and values."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal

from components.words.signals import actuator_word, error_unit, in_unit, unit_of
from components.words.wording import LEVELS, figure, load_title, with_unit
from tuning import Study
from tuning.analysis import Margins, Robustness
from tuning.designs import DesignResult, LoopResult, ms_digits, value_of
from tuning.evaluation import aim_of, is_within, upset_of

INTEGRALS = {
    "iae": "∫|e| dt, with e = r − y: the area between the response and its target.",
    "ise": "∫e² dt, with e = r − y: it weighs large errors most.",
    "itae": "∫t·|e| dt, with e = r − y: it weighs lasting errors most.",
}
SETPOINT = "Set-point step"
WORST_MS = "Worst Ms"
OFFSET = "The error r − y that is left for ever."
TOTAL_VARIATION = (
    "Total variation: all the travel of the valve, jumps included. It has no value where the "
    "valve gets an impulse."
)
RATE = "The steepest slope of the valve after the load, which is what the next unit feels."
NOISE = "How far the sensors' noise moves the valve, as an RMS."
# Over a plot that shows a metric: its name, and how to read what is drawn.
CAPTIONS = {
    "worst_ms": (WORST_MS, ""),
    "gain_up": ("GM up", "the gain may rise by this"),
    "gain_down": ("GM down", "the gain may fall to this"),
    "phase": ("Phase margin", ""),
    "delay": ("Delay margin", "adds this lag"),
    "iae": ("IAE", "the shaded area"),
    "ise": ("ISE", "large errors weigh more"),
    "itae": ("ITAE", "late errors weigh more"),
    "overshoot": ("Overshoot", "of the step"),
    "settling_time": ("Settling time", "to within 2%"),
    "offset": ("Offset", "left for ever"),
    "peak": ("Load peak", ""),
    "tv": ("Valve travel", "these moves, added"),
    "rate": ("Greatest rate", "the valve's steepest slope"),
    "valve_noise": ("Valve noise", "RMS"),
    "tv_fast": ("Fast travel", "these moves, added"),
}


@dataclass(frozen=True)
class Measure:
    """A column of the table: the metric `key`, taken from the step `response` if it has one."""

    group: str
    title: str
    meaning: str
    value: Callable[[DesignResult], float | None] = field(compare=False)
    best_is: Literal["least", "most"] | None = "least"
    unit: str = ""
    response: str = ""
    key: str = ""
    tells_offset: bool = False  # in place of a metric that an offset makes meaningless
    is_allowed: Callable[[float], bool] = field(default=lambda value: True, compare=False)

    def of(self, design: DesignResult) -> float | None:
        return self.value(design) if design.stable else None

    def offset_told(self, design: DesignResult) -> float | None:
        if not self.tells_offset or design.responses[self.response].has_settled:
            return None
        return design.responses[self.response].indices["offset"]

    def text(self, design: DesignResult) -> str:
        offset = self.offset_told(design)
        if offset:
            return f"offset {figure(offset)}"
        if (
            self.key == "rate"
            and self.of(design) is None
            and design.responses[self.response].has_settled
        ):
            return "jumps"
        return worst_ms_of(design) if self.key == "worst_ms" else figure(self.of(design))

    @property
    def suffix(self) -> str:
        """What follows the metric in a caption."""
        return "" if self.key == "worst_ms" else in_unit("", self.unit)

    def is_over(self, design: DesignResult) -> bool:
        """Whether the metric is past the limit that the study's aim sets."""
        return not self.is_allowed(self.of(design) or 0.0)

    def leaders(self, designs: list[DesignResult]) -> list[DesignResult]:
        """List the designs with the best metric as written, if there is a contest.

        A response that has not settled wins none, since a longer run would add to its metrics.
        """
        values = [value for design in designs if (value := self.of(design)) is not None]
        if self.best_is is None or len({figure(value) for value in values}) < 2:
            return []
        best = figure(max(values) if self.best_is == "most" else min(values))
        return [each for each in designs if figure(self.of(each)) == best and self._is_final(each)]

    def _is_final(self, design: DesignResult) -> bool:
        return not self.response or design.responses[self.response].has_settled


def worst_ms_of(design: DesignResult) -> str:
    return figure(design.worst_ms, ms_digits(design.worst_ms))


def _index(
    group: str, response: str, key: str, title: str, meaning: str, unit: str = ""
) -> Measure:
    def value(design: DesignResult) -> float | None:
        return design.responses[response].indices.get(key)

    return Measure(group, title, meaning, value, unit=unit, response=response, key=key)


def _margins(
    group: str, time_unit: str, of: Callable[[DesignResult], Margins | None]
) -> list[Measure]:
    def margin(name: str, title: str, meaning: str, unit: str = "") -> Measure:
        # A lower gain margin is often missing, and then no design is the better for it.
        is_contest = name != "gain_down"

        def value(design: DesignResult) -> float | None:
            if (margins := of(design)) is None:
                return None
            found = value_of(getattr(margins, name))
            return math.inf if found is None and is_contest else found

        return Measure(group, title, meaning, value, "most" if is_contest else None, unit, key=name)

    up = "Gain margin: the least factor on the gain that makes any of its loops unstable."
    down = "The same for a falling gain. It has no value if the gain may fall without limit."
    phase = "Phase margin: the least change of phase that makes any of its loops unstable."
    delay = "Delay margin: the least extra dead time that makes any of its loops unstable."
    return [
        margin("gain_up", "GM up", up),
        margin("gain_down", "GM down", down),
        margin("phase", "PM", phase, "°"),
        margin("delay", "DM", delay, time_unit),
    ]


def loop_measures(level: str, time_unit: str) -> list[Measure]:
    """One loop's own metrics, with the loops inside it closed and those outside it open."""

    def of(design: DesignResult) -> Robustness | None:
        return next(
            (each.robustness for each in design.loops if each.loop.kind.level == level), None
        )

    def peak(design: DesignResult) -> float | None:
        robustness = of(design)
        return value_of(robustness.ms) if robustness else None

    def margins(design: DesignResult) -> Margins | None:
        robustness = of(design)
        return robustness.margins if robustness and robustness.stable else None

    group = LEVELS[level].capitalize() + " alone"
    return [Measure(group, "Ms", "The peak of |S|.", peak), *_margins(group, time_unit, margins)]


def loop_metrics(design: DesignResult, loop: LoopResult, time_unit: str) -> list[tuple[str, str]]:
    """The same as (title, number and unit); none where the loop is the whole design."""
    if loop.robustness is design.robustness and len(design.loops) == 1:
        return []
    return [
        (each.title, with_unit(value, each.unit))
        for each in loop_measures(loop.loop.kind.level, time_unit)
        if (value := each.of(design)) is not None
    ]


def loop_name(design: DesignResult, loop: LoopResult) -> str:
    """What `loop_metrics` are of. A lone loop that is not the whole design is a predictor's."""
    return (
        "Delay-free loop" if len(design.loops) == 1 else f"{loop.loop.kind.role.capitalize()} loop"
    )


def measures(study: Study, load: str, integral: str, designs: list[DesignResult]) -> list[Measure]:
    loaded, time_unit = load_title(study.real, load), study.time_unit
    has_fast = any("u_fast" in design.responses["load"].signals for design in designs)

    y_unit = unit_of(study, "y")

    def error(group: str, response: str) -> Measure:
        unit = error_unit(study, integral)
        return _index(group, response, integral, integral.upper(), INTEGRALS[integral], unit)

    def offset(group: str, response: str) -> list[Measure]:
        if not any(design.responses[response].indices["offset"] for design in designs):
            return []
        found = _index(group, response, "offset", "Offset", OFFSET, y_unit)
        return [replace(found, best_is=None)]

    def travel(group: str, response: str) -> list[Measure]:
        valve = _index(group, response, "tv", "TV", TOTAL_VARIATION, unit_of(study, "u"))
        same, unit = "The same for the fast input.", unit_of(study, "u_fast")
        fast = _index(group, response, "tv_fast", "TV fast", same, unit)
        return [valve, fast] if has_fast else [valve]

    robustness = "Robustness, at its weakest"
    overshoot = "How far y passes the set point, in percent of the step."
    settling = "When the error last exceeds 2% of the step. It has no value if y has not settled."
    aim, within, u_unit = aim_of(study), partial(is_within, study), unit_of(study, "u")
    peak = _index(loaded, load, "peak", "Peak", "The farthest that the load drives y.", y_unit)
    rate = _index(loaded, load, "rate", "Rate", RATE, u_unit and f"{u_unit}/{time_unit}")
    noise = Measure(
        "Noise", "At the valve", NOISE, lambda x: x.valve_noise, unit=u_unit, key="valve_noise"
    )
    if aim == "smooth_flow" and load == upset_of(study):
        peak = replace(peak, best_is=None, is_allowed=within)
    if aim == "spare_valve":
        noise = replace(noise, best_is=None, is_allowed=within)
    return [
        Measure(
            robustness,
            WORST_MS,
            "The largest peak of |S| in any loop or in the whole design: lower is more robust. "
            "From 1.4 to 2 is usual, and a design above 2 is marked as fragile.",
            lambda design: design.worst_ms,
            key="worst_ms",
        ),
        *_margins(robustness, time_unit, lambda design: design.worst_margins),
        error(SETPOINT, "setpoint"),
        _index(SETPOINT, "setpoint", "overshoot", "Overshoot", overshoot, "%"),
        _index(SETPOINT, "setpoint", "settling_time", "Settling", settling, time_unit),
        *offset(SETPOINT, "setpoint"),
        *travel(SETPOINT, "setpoint"),
        error(loaded, load),
        peak,
        *offset(loaded, load),
        *travel(loaded, load),
        *([rate] if aim == "smooth_flow" else []),
        *([noise] if study.is_noisy else []),
    ]


def in_plain_words(study: Study, listed: list[Measure], load: str, integral: str) -> list[Measure]:
    """The few that most choices turn on under the study's aim."""
    titles = {
        ("", "worst_ms"): "Robustness",
        ("setpoint", "overshoot"): "Overshoot",
        ("setpoint", "settling_time"): "Settling time",
        ("setpoint", "tv"): f"{actuator_word(study).capitalize()} travel",
        ("setpoint", "tv_fast"): "Fast travel",
        (load, "peak"): "Load peak",
        (load, integral): "Load error",
    }
    moved = actuator_word(study).capitalize()
    if aim_of(study) == "spare_valve":
        del titles["setpoint", "tv"]
        titles["", "valve_noise"] = f"{moved} noise"
    if aim_of(study) == "smooth_flow":
        titles = {
            ("", "worst_ms"): "Robustness",
            (load, "peak"): "Swing",
            (load, "rate"): f"{moved}'s greatest rate",
            (load, "tv"): f"{moved} travel",
        }
    found = {(each.response, each.key): each for each in listed}
    return [
        replace(
            found[which],
            group="",
            title=title,
            unit="Ms" if which[1] == "worst_ms" else found[which].unit,
            tells_offset=which[1] in ("settling_time", integral),
        )
        for which, title in titles.items()
        if which in found
    ]


def every_measure(study: Study, designs: list[DesignResult], integral: str) -> list[Measure]:
    """List the columns for every load that the plant has, and for every loop."""
    by_load = [measures(study, load, integral, designs) for load in study.real.loads]
    levels = {
        loop.loop.kind.level
        for design in designs
        for loop in design.loops
        if loop_metrics(design, loop, study.time_unit)
    }
    by_loop = [loop_measures(level, study.time_unit) for level in LEVELS if level in levels]
    return list({(m.group, m.title): m for listed in by_load + by_loop for m in listed}.values())


def verdict_of(design: DesignResult) -> str:
    if not design.stable:
        return "unstable"
    return "fragile" if design.fragile else "stable"

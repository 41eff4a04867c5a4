"""What to draw on a curve when one of its metrics is pointed at in the table.

A curve carries these in its `meta`, by the metric's key, and shapes.js draws them. Each is
a kind and its numbers, in the units of the axes. `words` draws nothing, and ends the caption.
"""

import math

import numpy as np

from components.figures.base import rounded
from components.words.wording import LEVELS, figure
from tuning.analysis import (
    ACTUATORS,
    SETTLED_WITHIN,
    FrequencyResponse,
    Margin,
    Response,
    Robustness,
)
from tuning.basics import cached
from tuning.designs import DesignResult, value_of

Overlay = tuple[str | float | None, ...]
Overlays = dict[str, Overlay]

NO_SHAPE: Overlay = ("words", "")
MARGINS = ("gain_up", "gain_down", "phase", "delay")
NEAR_END = 0.96  # of the horizon, where an offset is measured


def _vertical_gap(x: float, start: float, change: float) -> Overlay:
    return "gap", rounded(x), start, rounded(x), start + rounded(change)


def of_output(response: Response, start: float, step: float | None) -> Overlays:
    """Return the overlays of y. `step` is the size of a set-point step, and None for a load."""
    t, y, indices = response.t, response.signals["y"], response.indices
    target, peak, offset = start + (step or 0), indices["peak"], indices["offset"]
    if peak is None:
        return {}
    found: Overlays = {
        "iae": ("area", target),
        "ise": ("area", target, "size"),
        "itae": ("area", target, "time"),
    }
    if offset:
        found["offset"] = _vertical_gap(NEAR_END * t[-1], target, -offset)
    if step is None:
        at = np.abs(y).argmax()
        return found | {"peak": _vertical_gap(t[at], start, math.copysign(peak, y[at]))}
    over, settled = step * (indices["overshoot"] or 0) / 100, indices["settling_time"]
    return found | {
        "overshoot": _vertical_gap(t[(y * step).argmax()], target, over) if over else NO_SHAPE,
        "settling_time": ("band", target, SETTLED_WITHIN * abs(step), settled and rounded(settled)),
    }


def of_actuator(response: Response, signal: str) -> Overlays:
    key = ACTUATORS[signal]
    if signal in response.impulses:
        return {key: ("words", ": it gets an impulse")}
    return {} if response.indices[key] is None else {key: ("travel",)}


def _has_weakest(design: DesignResult, robustness: Robustness, key: str) -> bool:
    """Return whether this loop's metric is the weakest, which is the one in the table."""
    if key == "worst_ms":
        own, weakest = value_of(robustness.ms), design.worst_ms
    else:
        own = value_of(getattr(robustness.margins, key))
        weakest = value_of(getattr(design.worst_margins, key))
    return own == weakest or figure(own) == figure(weakest)


def _of_other_loops(design: DesignResult, robustness: Robustness) -> Overlays:
    """Name the loop that each of the table's metrics comes from, where it is not this one."""
    loops = sorted(design.loops, key=lambda each: each.loop.place.is_in_the_model)
    named = [
        ("whole", design.robustness),
        *((each.loop.kind.level, each.robustness) for each in loops),
    ]
    found: Overlays = {}
    for key in (*MARGINS, "worst_ms"):
        if not _has_weakest(design, robustness, key):
            level = next(level for level, each in named if _has_weakest(design, each, key))
            found[key] = "words", f" is the {LEVELS[level]}’s"
    return found


def _lag(robustness: Robustness, margin: Margin, *, either_way: bool) -> float:
    """Return the angle in degrees from −1, anticlockwise, to L(jω) at the margin's frequency."""
    lag = float(np.angle(-robustness.plotted.loop(np.array([margin.omega]))[0], deg=True))
    return rounded(math.copysign(margin.value, lag) if either_way else lag % 360)


@cached  # the Bode and the Nyquist plot both ask
def _lags(robustness: Robustness) -> dict[str, tuple[float, float]]:
    """Return the frequency and the angle at which the phase and delay margins are taken."""
    return {
        key: (margin.omega, _lag(robustness, margin, either_way=key == "phase"))
        for key, margin in (
            ("phase", robustness.margins.phase),
            ("delay", robustness.margins.delay),
        )
        if margin and margin.omega < math.inf
    }


def _gains(robustness: Robustness) -> dict[str, Margin]:
    both = {"gain_up": robustness.margins.gain_up, "gain_down": robustness.margins.gain_down}
    return {key: margin for key, margin in both.items() if margin}


def on_nyquist(design: DesignResult, robustness: Robustness) -> Overlays:
    if not design.stable:
        return {}
    found = dict.fromkeys(MARGINS, NO_SHAPE)
    found |= {
        key: ("gap", -1, 0, rounded(-1 / m.value), 0) for key, m in _gains(robustness).items()
    }
    found |= {key: ("arc", lag) for key, (_, lag) in _lags(robustness).items()}
    if ms := robustness.ms:
        found["worst_ms"] = "circle", rounded(1 / ms.value)
        if 0 < ms.omega < math.inf:
            nearest = robustness.plotted.loop(np.array([ms.omega]))[0]
            found["worst_ms"] += (rounded(np.angle(nearest + 1, deg=True)),)
    return found | _of_other_loops(design, robustness)


def on_bode(
    design: DesignResult,
    robustness: Robustness,
    function: str,
    drawn: FrequencyResponse,
    low: float,
) -> tuple[Overlays, Overlays]:
    """Return the overlays of the magnitude and of the phase. Those at ω = 0 stand at `low`."""
    if not design.stable:
        return {}, {}
    if function == "S" and robustness.ms and _has_weakest(design, robustness, "worst_ms"):
        ms = robustness.ms
        is_placed = ms.omega < math.inf
        return {
            "worst_ms": _vertical_gap(ms.omega or low, 1, ms.value - 1)
        } if is_placed else {}, {}
    if function != "L":
        return {}, {}
    sizes: Overlays = {
        key: ("gap", rounded(m.omega or low), 1, rounded(m.omega or low), rounded(1 / m.value))
        for key, m in _gains(robustness).items()
        if m.omega < math.inf and _has_weakest(design, robustness, key)
    }
    phases: Overlays = {}
    for key, (omega, lag) in _lags(robustness).items():
        turns = round((np.interp(omega, drawn.omega, drawn.phase) - lag + 180) / 360)
        if _has_weakest(design, robustness, key):
            phases[key] = _vertical_gap(omega, 360 * turns - 180, lag)
    return sizes, phases

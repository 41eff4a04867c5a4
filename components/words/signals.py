"""Signals in the user's own names, units and absolute values. All that comes back is plain text."""

import math

from components.state.evaluated import Evaluated
from components.words.wording import figure, load_title, signal_symbol, unpadded
from tuning import Study
from tuning.basics import SECONDS
from tuning.plant import Plant

UNNAMED = {"y": "output y", "u": "valve u", "u_fast": "fast input"}
MOST_DIGITS = 9  # more than any transmitter resolves


def name_of(study: Study, signal: str) -> str:
    return study.signals.of(signal).name or UNNAMED.get(signal) or signal_symbol(signal)


def actuator_word(study: Study) -> str:
    """Return the word for the actuator, since a motor's current is no valve."""
    own = study.signals.u
    return "valve" if own.unit in ("", "%") or "valve" in own.name.lower() else "actuator"


def unit_of(study: Study, signal: str) -> str:
    return study.signals.of(signal).unit


def start_of(study: Study, signal: str) -> float:
    """What to add to a result's curve to get absolute values."""
    return study.signals.of(signal).start or 0.0


def signals_of(plant: Plant) -> list[str]:
    """List the signals that can be named, y first."""
    others = {"u_fast": plant.fast_input, "measured_load": plant.measured_load}
    return [*plant.measurements[::-1], "u", *(name for name, has in others.items() if has)]


def stepped_signal(plant: Plant, step: str) -> str:
    """The signal in whose unit a step is measured; none for a load with paths of its own."""
    if step.startswith("load_"):
        # load_k enters the kth process from the valve, whose input is the measurement before it.
        return plant.measurements[int(step[-1]) - 2]
    at = {"load": "" if plant.load_paths else "u", "inner_load": plant.measurements[0]}
    return {"setpoint": "y", "output_load": "y", **at}.get(step, step)


def in_unit(number: str, unit: str) -> str:
    if not unit or unit in ("%", "°"):
        return number + unit
    return f"{number}\xa0{unit}"


def amount(study: Study, signal: str, size: float) -> str:
    """A difference, such as a peak or an offset: 0.42 °C."""
    return in_unit(figure(size), unit_of(study, signal))


def absolute_value(study: Study, signal: str, change: float) -> str:
    """Word a signal's absolute value, with the digits that show the change, as in 1001.5 hPa."""
    return in_unit(
        _showing_change(start_of(study, signal) + change, change), unit_of(study, signal)
    )


def move(study: Study, signal: str, change: float) -> str:
    """Word a signal's move from its operating point, as in 80 → 85 °C."""
    start = _showing_change(start_of(study, signal), change)
    return f"{start} → {absolute_value(study, signal, change)}"


def error_unit(study: Study, integral: str) -> str:
    """Return the unit of `iae`, `ise` or `itae`, which is none while y has none."""
    y, time = unit_of(study, "y"), study.time_unit
    error = y if y.isalpha() or len(y) <= 2 else f"({y})"
    units = {"iae": f"{error}·{time}", "ise": f"{error}²·{time}", "itae": f"{error}·{time}²"}
    return units[integral] if y else ""


def _showing_change(value: float, change: float) -> str:
    """Write a value with 2 + ⌈log₁₀|value/change|⌉ digits, so that the change shows in it."""
    decades = math.log10(abs(value / change)) if value and change else 1
    return unpadded(figure(value, min(max(2 + math.ceil(decades), 3), MOST_DIGITS)))


def gain_unit(study: Study, moved: str, per: str) -> str:
    """Return a gain's unit, such as %/°C, if both signals have one."""
    numerator, denominator = unit_of(study, moved), unit_of(study, per)
    parts = (f"({unit})" if "/" in unit else unit for unit in (numerator, denominator))
    return "/".join(parts) if numerator and denominator else ""


def load_name(evaluated: Evaluated, load: str) -> str:
    """The study's own name for a load, or else where it enters."""
    signal = evaluated.study.signals.of(stepped_signal(evaluated.study.real, load))
    named = {"measured_load": signal.name, "output_load": signal.name and f"Load on {signal.name}"}
    named["inner_load"] = named["output_load"]
    return (
        evaluated.view.loads.get(load) or named.get(load) or load_title(evaluated.study.real, load)
    )


def step_name(evaluated: Evaluated, step: str) -> str:
    """Name a step, with its size once that has a unit, as in Set point 80 → 85 °C."""
    study = evaluated.study
    signal, size = stepped_signal(study.real, step), study.steps.get(step, 1)
    is_true = step in ("setpoint", "measured_load") and study.signals.of(signal).start is not None
    if step == "setpoint" and is_true:
        return f"Set point {move(study, signal, size)}"
    name = "Set-point step" if step == "setpoint" else load_name(evaluated, step)
    if is_true:
        return f"{name}, {move(study, signal, size)}"
    signed = in_unit(f"{size:+g}".replace("-", "−"), unit_of(study, signal))
    return f"{name}, {signed}" if unit_of(study, signal) else name


def step_names(evaluated: Evaluated) -> dict[str, str]:
    """Name each step for a menu."""
    return {"setpoint": "Set point"} | {
        each: load_name(evaluated, each) for each in evaluated.study.model.loads
    }


def scan_in_seconds(study: Study) -> str:
    return f"{study.scan_time * SECONDS[study.time_unit]:.4g} s"

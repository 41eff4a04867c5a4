"""How numbers, signals and responses are written, everywhere."""

import math

from tuning.basics import NOTHING as NOTHING
from tuning.basics import figure as figure
from tuning.fitting import Estimate
from tuning.pid_forms import Controller
from tuning.plant import FAST, MEASURED, Plant, polynomial_text

SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
LOAD_ONLY = "Only its load controller is known."
QUANTITIES = {"gain": "gain", "lag": "lag", "delay": "dead time"}
LEVELS = {
    "outer": "outer loop",
    "middle": "middle loop",
    "inner": "inner loop",
    "whole": "whole design",
}


def with_unit(value: float, unit: str) -> str:
    if not unit or math.isinf(value):
        return figure(value)
    return figure(value) + unit if unit == "°" else f"{figure(value)} {unit}"


def titled(name: str, aside: str) -> str:
    """Return a name with its unit or a remark in brackets, if it has one."""
    return f"{name} ({aside})" if aside else name


def peak_name(level: str, symbol: str = "Ms") -> str:
    """Name a sensitivity peak for its loop, since a design has several."""
    return f"whole-design {symbol}" if level == "whole" else f"{level}-loop {symbol}"


def typed(value: float) -> str:
    """A number as it stands in a box."""
    return f"{value:.6g}"


def in_full(value: float) -> str:
    """Write an absolute value for a box, which may need more digits than a change does."""
    return f"{value:.10g}"


def compact(value: float) -> str:
    """A number that fits a knob's box: nine characters at most."""
    text = f"{value:.5g}"
    return text if len(text) <= 8 else f"{value:.3e}".replace("e-0", "e-").replace("e+0", "e")


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def unit(power: int, time_unit: str) -> str:
    return {0: "", 1: time_unit, -1: f"1/{time_unit}"}[power]


def process_symbol(plant: Plant, index: int) -> str:
    if index in (FAST, MEASURED):
        return "Gf" if index == FAST else "Gd"
    count = len(plant.processes)
    return f"G{count - index}".translate(SUBSCRIPTS) if count > 1 else "G"


def process_role(plant: Plant, index: int) -> str:
    if plant.is_parallel:
        return ("secondary", "primary")[index]
    roles = {1: ["process"], 2: ["inner", "outer"], 3: ["inner", "middle", "outer"]}
    return roles[len(plant.processes)][index]


def signal_symbol(signal: str) -> str:
    return signal.translate(SUBSCRIPTS).replace("_", " ")


def load_title(plant: Plant, load: str) -> str:
    if load.startswith("load_"):
        return f"Load into {process_symbol(plant, int(load[-1]) - 1)}"
    return {
        "load": "Load, by its own paths" if plant.load_paths else "Load at the valve",
        "inner_load": f"Load on {signal_symbol(plant.measurements[0])}",
        "output_load": "Load on y",
        "measured_load": "Measured load",
    }[load]


def percent(share: float) -> str:
    """Word a share, cut towards zero since it may be a bound that must not be overstated."""
    size = 100 * share * (1 + 1e-9)
    cut = math.trunc(size) if abs(size) >= 10 else math.trunc(10 * size) / 10
    return f"{cut:+g}%".replace("-", "−")


def gains(controller: Controller) -> list[tuple[str, str]]:
    """The terms that a controller has, as (symbol, value)."""
    terms = [("kp", controller.kp), ("ki", controller.ki), ("kd", controller.kd)]
    found = [(symbol, figure(value, 4)) for symbol, value in terms if value] or [("kp", "0")]
    if len(controller.den) == 2 and len(controller.num) == 1:
        found.append(("Tf", figure(controller.den[0], 4)))
    return found


def estimates(estimate: Estimate, time_unit: str) -> list[tuple[str, str]]:
    """A fitted model's parameters, as (name, value ± uncertainty)."""
    names = QUANTITIES | {"second_lag": "second lag", "time": "time scale", "damping": "damping"}
    units = {
        "gain": f"per {time_unit}" if estimate.model.integrating else "",
        "damping": "",
    }
    found = []
    for key, value in estimate.parameters.items():
        width = estimate.uncertainty[key]
        unit_text = units.get(key, time_unit)
        text = f"{figure(value, 4)} ± {figure(width, 2)} {unit_text}"
        if width > 3 * (estimate.sample.length / 30 if key == "delay" else abs(value)):
            text = f"{figure(value, 4)} {unit_text} (not determined)"
        found.append((names[key], " ".join(text.split())))
    return found


def filter_text(controller: Controller) -> tuple[str, str] | None:
    """Write a filter's numerator and denominator, if it is more than the one lag of `gains`."""
    if len(controller.num) == 1 and len(controller.den) <= 2:
        return None
    num, den = (pretty(polynomial_text(part, 4)) for part in (controller.num, controller.den))
    return num, den


def pretty(text: str) -> str:
    """A formula of the parser's with typographic signs and powers."""
    for power in range(20, 1, -1):
        text = text.replace(f"^{power}", str(power).translate(_SUPERSCRIPTS))
    return text.replace("e+0", "e").replace("e-0", "e-").replace("-", "−").replace("*", "·")


_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def unpadded(number: str) -> str:
    """Drop a number's trailing zeros, so that 18.0 is 18."""
    return number.rstrip("0").rstrip(".") if "." in number and "e" not in number else number

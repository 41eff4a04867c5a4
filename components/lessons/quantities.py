"""The quantities that a lesson can name: knobs, and a design's indices and margins."""

from components.state.address import Address
from components.state.evaluated import Evaluated
from components.words.run import run_start
from tuning.analysis import Response
from tuning.basics import STEPS, StudyError
from tuning.designs import Run, value_of

SWITCH = "limits.anti_windup"  # the one knob that is on or off, as 1 or 0
# A knob is a field of the page, such as designs.0.loops.0.tau_c.
KNOB = (
    r"designs\.\d\.loops\.\d\.\w+|designs\.\d\.feedforward\.(gain|lead|lag|delay)"
    r"|plant\.processes\.\d\.delay|mismatch\.(processes\.\d|measured_load)\.(gain|lag|delay)"
    r"|limits\.(valve\.(min|max|rate)|anti_windup)"
)
# A metric starts with its design's position, as 1.load.iae does.
FIGURE = (
    rf"\d\.(ms|gain_margin|delay_margin|valve_noise|({'|'.join(STEPS)})\."
    r"(iae|ise|itae|tv|tv_fast|peak|rate|overshoot|settling_time|highest_y|final_y)"
    r"|run\.(iae|tv|tv_fast|limited|highest_y|final_y))"
)
NOT_THERE = "a figure names a design, step or state that it lacks."


def knob_value(evaluated: Evaluated, field: str) -> float:
    """Return a knob's value as the page shows it: an error in percent, a limit as an absolute."""
    at = Address.of(field)
    match at.keys:
        case ["designs", "loops", key]:
            return evaluated.data["designs"][at.design]["loops"][at.loop][key]
        case ["designs", "feedforward", key]:
            return evaluated.data["designs"][at.design]["feedforward"][key]
        case ["mismatch", "processes", key]:
            listed = evaluated.study.mismatch.processes[at.process :]
            return round(100 * getattr(listed[0], key), 6) if listed else 0.0
        case ["mismatch", path, key]:
            return round(100 * evaluated.data.get("mismatch", {}).get(path, {}).get(key, 0.0), 6)
        case ["limits", "valve", key]:
            start = 0.0 if key == "rate" else run_start(evaluated.study, "u")
            return start + evaluated.data["limits"]["valve"][key]
        case ["limits", key]:
            return float(evaluated.data["limits"].get(key, True))
        case ["plant", "processes", "delay"]:
            return evaluated.study.model.processes[at.process].delay
    raise KeyError(field)


def as_typed(field: str, value: float) -> str:
    """Return the text that the page sends when a knob is given this value."""
    return str(bool(value)).lower() if field == SWITCH else str(value)


def quantity_of(evaluated: Evaluated, name: str) -> float | None:
    """Return a knob's value, or a design's metric such as `1.load.iae`: None if it is unstable."""
    if not name[0].isdigit():
        try:
            return knob_value(evaluated, name)
        except LookupError:
            raise StudyError(NOT_THERE) from None
    index, *path = name.split(".")
    steps = ("run", "setpoint", *evaluated.study.model.loads)
    if int(index) >= len(evaluated.designs) or (path[1:] and path[0] not in steps):
        raise StudyError(NOT_THERE)
    design = evaluated.designs[int(index)]
    if not design.works or not design.result.stable:
        return None
    result = design.result
    match path:
        case ["run", key]:
            run = evaluated.run(design.index)
            return _read_off(run, key) if isinstance(run, Run) else None
        case [step, key]:
            return _read_off(result.responses[step], key)
        case ["ms"]:
            return result.worst_ms
        case ["valve_noise"]:
            return result.valve_noise
    margins = result.worst_margins
    return value_of(margins.gain_up if path == ["gain_margin"] else margins.delay)


def _read_off(curves: Response | Run, key: str) -> float | None:
    if curves.indices.get("iae") is None:  # it diverged, or was cut short
        return None
    if key in ("highest_y", "final_y"):
        y = curves.signals["y"]
        return float(y.max() if key == "highest_y" else y[-1])
    value = curves.indices.get(key)
    # The share of the time at a limit is shown in percent.
    return 100 * value if key == "limited" and value is not None else value

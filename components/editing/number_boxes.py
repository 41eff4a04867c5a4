"""The boxes that take numbers: what each is called, and the unit that may follow its number."""

import re
from dataclasses import dataclass

from components.editing.loops import keys_shown, loops_of, rule_of
from components.state.address import Address
from components.state.evaluated import Evaluated
from components.words.run import LIMITED, step_unit
from components.words.settings import unit_of_key
from components.words.signals import gain_unit, in_unit, step_names, stepped_signal, unit_of
from components.words.tunings import FEEDFORWARD_TITLES
from components.words.wording import QUANTITIES
from tuning.basics import SECONDS, MissingKeyError, OutOfBoundsError, StudyError
from tuning.plant import Shape, parse_number
from tuning.rules import Typed, rounded
from tuning.runs import timeline_of

TIMES = SECONDS | {"sec": 1.0, "hr": 3600.0}
FOR_NONE = "Leave it empty for none."
AUTOMATIC = "Leave it empty to have one chosen."


@dataclass(frozen=True)
class NumberBox:
    """A box for a number. `if_zero` is what to do in place of typing a 0 that it cannot take."""

    name: str
    unit: str = ""
    if_zero: str = ""

    def without_unit(self, text: str) -> str:
        """Take its own unit off each number. A time may be in any unit of time."""
        own = self.unit.removesuffix("/repeat")
        spelt = re.escape(own).replace(r"\ per\ ", "/").replace("/", r"\s*(?:/|per)\s*")
        if own:
            text = re.sub(rf"(?<=[\d.])\s*{spelt}(/repeat)?(?=$|[\s;,])", "", text.strip()[:600])
        other = re.fullmatch(rf"(.*[\d.])\s*({'|'.join(TIMES)})", text) if own in TIMES else None
        if not other:
            return text
        return repr(rounded(parse_number(other[1]) * TIMES[other[2]] / TIMES[own], 12))

    def explained(self, error: StudyError) -> str:
        if isinstance(error, OutOfBoundsError):
            # A tiny lower bound only keeps the arithmetic away from 0.
            if error.value <= 0 < error.bound <= 1e-6:
                return f"{self.name} must be above 0. {self.if_zero}".rstrip()
            side = "least" if error.value < error.bound else "most"
            return f"{self.name} must be at {side} {in_unit(f'{error.bound:g}', self.unit)}."
        if isinstance(error, MissingKeyError):
            return f"{self.name} cannot be left empty. Type a number. {self.if_zero}".rstrip()
        return f"{self.name}: {error.reason}"


def box_at(evaluated: Evaluated, at: Address) -> NumberBox | None:
    """Return the box at an address, or None if its field takes text, a choice or a click."""
    study, time = evaluated.study, evaluated.study.time_unit
    match at.keys:
        case ["designs", "loops", key]:
            return _of_a_loop(evaluated, at.design, at.loop, key)
        case ["designs", "feedforward", key] if key != "rule":
            return NumberBox(FEEDFORWARD_TITLES[key].capitalize(), "" if key == "gain" else time)
        case ["plant", "processes", "lags" | "delay" as key]:
            return NumberBox("Lags" if key == "lags" else "Dead time", time)
        case ["plant", "processes", key]:
            return NumberBox(key.capitalize())
        case ["shape", "gain" | "lag" | "delay" | "damping" as key]:
            return shape_boxes(evaluated, at.process).get(key, NumberBox("Damping"))
        case ["signals", signal, "start" | "range" as key]:
            return NumberBox("Runs at" if key == "start" else "Range", unit_of(study, signal))
        case ["scan_time"]:
            return NumberBox("Scan time")  # its editor reads the unit, which it must remember
        case ["new_setpoint"]:
            return NumberBox("New set point", unit_of(study, "y"))
        case ["steps", step] if step in (names := step_names(evaluated)):
            return NumberBox(names[step], unit_of(study, stepped_signal(study.model, step)))
        case ["horizon"]:
            return NumberBox("Horizon", time, AUTOMATIC)
        case ["equalise" | "target"]:
            return NumberBox("Worst Ms")
        case ["mismatch", *_, "extra_delay"]:
            return NumberBox("Dead time", time)
        case ["mismatch", *_, key] if key != "clear":
            return NumberBox(f"{QUANTITIES[key].capitalize()} error", "%")
        case ["uncertainty", _, key]:
            return NumberBox(f"{QUANTITIES[key].capitalize()} ±", "" if key == "gain" else time)
    return _of_the_equipment(evaluated, at)


def shape_boxes(evaluated: Evaluated, index: int) -> dict[str, NumberBox]:
    """The numbers that a new loop's kind of process takes."""
    study, time = evaluated.study, evaluated.study.time_unit
    shape = Shape.of(study.model.processes[index])
    source, measured = ["u", *study.model.measurements][index : index + 2]
    gain = gain_unit(study, measured, source)
    boxes = {"gain": NumberBox("Gain", gain), "lag": NumberBox("Lag", time)}
    if shape and shape.kind == "ramps":
        boxes["gain"] = NumberBox("Slope", f"{gain} per {time}".strip())
    if shape and shape.kind == "oscillates":
        boxes |= {"lag": NumberBox("Period ÷ 2π", time), "damping": NumberBox("Damping")}
    return boxes | {"delay": NumberBox("Dead time", time)}


def _of_a_loop(evaluated: Evaluated, index: int, position: int, name: str) -> NumberBox | None:
    kind, loop = loops_of(evaluated, index)[position]
    key, rule = keys_shown(kind, loop).get(name), rule_of(kind, loop)
    if not key or key.choices:
        return None
    own = rule.box(name) if issubclass(rule, Typed) else None
    unit = unit_of_key(
        evaluated.study, evaluated.study.designs[index].structure, position, rule, key
    )
    return NumberBox(kind.symbol(key), unit, own.if_zero if own else "")


def _of_the_equipment(evaluated: Evaluated, at: Address) -> NumberBox | None:
    study, time = evaluated.study, evaluated.study.time_unit
    match at.keys:
        case ["limits", actuator, "min" | "max" as key]:
            return NumberBox(key.capitalize(), unit_of(study, LIMITED[actuator]))
        case ["limits", actuator, "rate"]:
            unit = f"{unit_of(study, LIMITED[actuator])} per {time}".strip()
            return NumberBox("Rate", unit, "Leave it empty for no limit.")
        case ["valve", "stick" | "jump" as key]:
            return NumberBox(key.capitalize(), unit_of(study, "u"))
        case ["valve", _]:
            return NumberBox("Curve")
        case ["noise", "y" | "inner" as key]:
            signal = "y" if key == "y" else study.model.measurements[0]
            return NumberBox(f"RMS on {key}", unit_of(study, signal))
        case ["noise", "bandwidth"]:
            return NumberBox("Up to", f"rad/{time}", AUTOMATIC)
        case ["noise", _]:
            return NumberBox("Seed")
        case ["timeline", "end"]:
            return NumberBox("End", time, "Reset puts back the usual timeline.")
        case ["timeline", "square_wave", "period"]:
            return NumberBox("Period", time, FOR_NONE)
        case ["timeline", *_, "at"]:
            return NumberBox("Time", time)
        case ["timeline", which, "size"]:
            timeline = timeline_of(study, evaluated.horizon)
            step = timeline.steps[at.step] if which == "steps" else timeline.square_wave
            return NumberBox("Size", step_unit(study, step.on) if step else "")
    return None

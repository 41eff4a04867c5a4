"""The PIDE and PID instructions of Logix 5000. Neither has a derivative filter with a set time."""

from collections.abc import Callable
from dataclasses import replace

from tuning.basics import Alert, Finding
from tuning.pid_forms import equations
from tuning.pid_forms.base import (
    BOTH_IN_PERCENT,
    ON_ERROR,
    BlockTuning,
    Entry,
    FormKey,
    PidForm,
    check_box,
)

INDEPENDENT = "CV = Kp·E + Ki·∫E dt + Kd·dE/dt, with E and CV in % of span"
DEPENDENT = "CV = Kc·(E + ∫E dt/Ti + Td·dE/dt), with E and CV in % of span"
NO_SMOOTHING = (
    "Derivative smoothing is taken to be off. The PID instruction has it on unless .NDF is set, "
    "and PIDE has it on if DSmoothing is."
)
SECONDS_OR_MINUTES = (
    "The PID instruction counts independent gains in seconds, and PIDE counts them in minutes. "
    "Numbers copied from one to the other are wrong by a factor of 60."
)


def pide(*, dependent: bool) -> PidForm:
    boxes = _boxes("PGain IGain DGain", dependent)

    def entries(block: BlockTuning) -> list[Entry]:
        return [
            *_gains(block, boxes),
            _flag("DependIndepend", dependent),
            _flag("ControlAction", block.direct),
            _flag("PVEProportional", not block.weight),
            _flag("PVEDerivative", not block.on_error),
            _flag("DSmoothing", False),
        ]

    # It can take its proportional term off the set point, which is a weight of 0.
    return replace(
        _instruction("PIDE", entries, boxes, "min", dependent),
        setpoint_weight=lambda wanted: float(wanted != 0),
        cautions=_velocity_form_cautions,
    )


def pid(*, dependent: bool) -> PidForm:
    boxes = _boxes(".KP .KI .KD", dependent)

    def entries(block: BlockTuning) -> list[Entry]:
        return [
            *_gains(block, boxes),
            Entry("PID equation", "Dependent" if dependent else "Independent"),
            Entry("Control action", "E = PV − SP" if block.direct else "E = SP − PV"),
            Entry("Derivative of", "Error" if block.on_error else "PV"),
            check_box("No derivative smoothing", True),
        ]

    return _instruction("PID", entries, boxes, "min" if dependent else "s", dependent)


def _instruction(
    name: str,
    entries: Callable[[BlockTuning], list[Entry]],
    boxes: list[FormKey],
    time_unit: str,
    dependent: bool,
) -> PidForm:
    return PidForm(
        f"Rockwell {name}, {'dependent' if dependent else 'independent'}",
        DEPENDENT if dependent else INDEPENDENT,
        equations.IDEAL if dependent else equations.PARALLEL,
        entries,
        (*boxes, ON_ERROR),
        derivative_lag=None,
        percent=BOTH_IN_PERCENT,
        time_unit=time_unit,
        note="" if dependent else SECONDS_OR_MINUTES,
        assumption=NO_SMOOTHING,
    )


def _boxes(names: str, dependent: bool) -> list[FormKey]:
    p, i, d = ((name.strip(".").lower(), name) for name in names.split())
    if dependent:
        return [FormKey(*p, "p", "%/%"), FormKey(*i, "ti", "{t}/repeat"), FormKey(*d, "td", "{t}")]
    return [FormKey(*p, "p", "%/%"), FormKey(*i, "i", "1/{t}"), FormKey(*d, "d", "{t}")]


def _gains(block: BlockTuning, boxes: list[FormKey]) -> list[Entry]:
    """List the three gains as entries. An integral time of 0 stands for no integral action."""
    return [Entry(box.name, block.value(box.meaning) or 0.0, box.unit) for box in boxes]


def _flag(name: str, is_set: bool) -> Entry:
    return Entry(name, "1" if is_set else "0")


def _velocity_form_cautions(block: BlockTuning) -> list[Finding]:
    """Warn where it matters that PIDE, a velocity form, forgets whatever a limit cuts off."""
    if not block.terms.i:
        return [Alert.PIDE_KEEPS_AN_OFFSET.of()]
    return [Alert.PIDE_FALLS_BACK.of()] if block.on_error and block.terms.d else []

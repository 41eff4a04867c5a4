"""Errors in the plant, and boxes of them, in words and absolute values."""

from collections.abc import Mapping

from components.words.signals import gain_unit, in_unit
from components.words.wording import QUANTITIES, figure, listed, percent, process_symbol
from tuning import Study
from tuning.plant import FAST, MEASURED, ErrorBox, Parameter, parameters, size_of
from tuning.robustness import Tolerance


def name_of_error(study: Study, parameter: Parameter) -> str:
    quantity = "delay" if parameter.quantity == "extra_delay" else parameter.quantity
    return f"{process_symbol(study.model, parameter.process)} {QUANTITIES[quantity]}"


def unit_of_size(study: Study, parameter: Parameter) -> str:
    """Return a parameter's unit. A gain has one only if both its signals have."""
    if parameter.quantity != "gain":
        return study.time_unit
    plant, at = study.baseline, parameter.process
    if at in (FAST, MEASURED):
        return ""
    source = "u" if plant.is_parallel or not at else plant.measurements[at - 1]
    unit = gain_unit(study, plant.measurements[at], source)
    return unit and " per ".join([unit, *[study.time_unit] * plant.processes[at].integrators])


def _size(study: Study, parameter: Parameter, error: float) -> str:
    size = figure(size_of(study.baseline, parameter, error))
    return in_unit(size, unit_of_size(study, parameter))


def point_words(study: Study, errors: Mapping[str, float], *, as_shares: bool) -> str:
    """Put errors, which go by the keys of `mismatch`, into words."""
    return ", ".join(
        f"{name_of_error(study, each)} "
        + (percent(errors[each.key]) if as_shares else _size(study, each, errors[each.key]))
        for each in parameters(study.baseline, with_load=True)
        if each.key in errors
    )


def uncertainty_words(study: Study, box: ErrorBox) -> str:
    ranges = [
        f"{name_of_error(study, each)} {figure(size_of(study.baseline, each, low))} to "
        + _size(study, each, high)
        for each, (low, high) in box.items()
    ]
    fitted = f" fitted to {study.source.file}" if study.source.file else ""
    sentences = [f"The box is the 95% uncertainty of the plant{fitted}: {', '.join(ranges)}."]
    for each, (low, high) in box.items():
        name = name_of_error(study, each)
        if each.quantity == "gain" and low <= -1:
            sentences.append(f"Even the sign of {name} is in doubt.")
        elif each.quantity == "lag" and high > -low:
            sentences.append(f"{name} could be zero, and is cut at {1 + low:.0%} of its value.")
    return " ".join(sentences)


def share_words(study: Study, shown: list[Parameter]) -> str:
    """What a box of relative errors leaves out; nothing if it leaves out nothing."""
    lacking = [process_symbol(study.model, p.process) for p in shown if p.quantity == "extra_delay"]
    if not lacking:
        return ""
    return (
        f"This box adds no dead time to {listed(lacking)}, where there is none to take a share of. "
        "The stable region and the table show how much is survived."
    )


def tolerance_words(study: Study, parameter: Parameter, tolerance: Tolerance) -> str:
    """A dead time's is in units of time where it has no share."""
    down, up = tolerance["down"], tolerance["up"]
    if down is None and up is None:
        return "any"
    if up == 0:
        return "none"
    if parameter.quantity == "extra_delay":
        return f"up to {extra_time(study, up or 0)}"
    if down is None or up is None:
        return f"up to {percent(up)}" if up else f"down to {percent(down or 0)}"
    return f"{percent(down)} to {percent(up)}"


def extra_time(study: Study, time: float) -> str:
    """Word a dead time, cut towards zero since it is a bound that must not be overstated."""
    digits, power = f"{time:.9e}".split("e")
    return "+" + in_unit(figure(float(f"{digits[:4]}e{power}")), study.time_unit)

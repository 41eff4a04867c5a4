"""What a design survives, and what it does to the valve, for the report."""

import math

from components.state.evaluated import Evaluated, Shown
from components.words.advice import state_of
from components.words.contrast import NOTABLE
from components.words.signals import absolute_value, in_unit, move, name_of
from components.words.wording import figure, process_symbol
from tuning.designs import DesignResult
from tuning.plant import size_of
from tuning.robustness import tolerances
from tuning.rules import FRAGILE_MS

LEAST_GAIN = 0.01  # of its value: a process that falls below this has failed, whatever the tuning


def robustness_in_words(evaluated: Evaluated, design: Shown) -> str:
    result, time_unit = design.result, evaluated.study.time_unit
    if not result.stable:
        return f"It is unstable: {result.robustness.cause}."
    subject = "Its linear loop" if evaluated.study.has_run else "It"
    if result.points:
        subject = f"On the plant as it stands, {subject.lower()}"
    text, peak = f"{subject} is {state_of(result, time_unit)}", result.robustness.ms
    if peak and peak.value > FRAGILE_MS and 0 < peak.omega < math.inf:
        period = figure(math.tau / peak.omega, 2)
        text += f", and swings with a period of about {period} {time_unit}"
    if not (ways := _ways_to_fail(evaluated, design)):
        return f"{text}."
    it = "Without the errors set in Robustness, it" if evaluated.study.mismatch.errors() else "It"
    return f"{text}. {it} would turn unstable if {', or if '.join(ways)}."


def _ways_to_fail(evaluated: Evaluated, design: Shown) -> list[str]:
    """Name the process that fails soonest, for each way that a gain or a dead time can go."""
    plant, unit = evaluated.study.baseline, evaluated.study.time_unit
    survived = tolerances(evaluated.study, design.index)
    if not survived:
        return []
    limits: list[list[tuple[float, str]]] = [[], [], [], []]
    is_alone = len({each.process for each in evaluated.parameters}) == 1
    for each in evaluated.parameters:
        name = "the process" if is_alone else f"{process_symbol(plant, each.process)}'s"
        for way, error in enumerate((survived[each.key]["up"], survived[each.key]["down"])):
            if error is None or each.quantity == "lag":
                continue
            if each.quantity == "gain" and 1 + error < LEAST_GAIN:
                continue
            if each.quantity == "gain":
                change = ("grew {} times", "fell to {} of its value")[way].format(figure(1 + error))
                limits[way].append((abs(error), f"{name} gain {change}"))
            else:
                time = abs(size_of(plant, each, error) - size_of(plant, each))
                change = f"{('grew', 'fell')[way]} by {in_unit(figure(time), unit)}"
                limits[2 + way].append((time, f"{name} dead time {change}"))
    return [min(kind)[1] for kind in limits if kind]


def valve_in_words(evaluated: Evaluated, design: DesignResult) -> str:
    """Where the set-point step takes it, once it is known where it starts."""
    study, valve = evaluated.study, design.responses["setpoint"].signals["u"]
    if study.signals.u.start is None or not design.stable:
        return ""
    farthest, last = float(valve[abs(valve).argmax()]), float(valve[-1])
    name, reached = name_of(study, "u"), absolute_value(study, "u", farthest)
    # A valve that ends within 1% of its swing has come back, as on an integrating plant.
    if abs(last) < abs(farthest) / 100:
        return f"The set-point step takes {name} {move(study, 'u', farthest)} and back."
    text = f"The set-point step takes {name} {move(study, 'u', last)}"
    return f"{text}, by way of {reached}." if abs(farthest) > NOTABLE * abs(last) else f"{text}."

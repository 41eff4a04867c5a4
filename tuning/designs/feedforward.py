"""A design's feedforward, tuned for the place where its structure adds it."""

import math
from collections.abc import Sequence

import numpy as np

from tuning.analysis import Block, Diagram, Robustness
from tuning.basics import DeclinedError, DesignError
from tuning.designs.tuner import TunedLoop, guarded
from tuning.plant import Process
from tuning.rules import Feedforward, Scale, Settings, feedforward_scales, tune_feedforward
from tuning.structures import Structure

HARMFUL = 1.1  # times the ISE without it
NEEDS_A_LOAD = "Feedforward needs a measured load. Edit the plant, and give it one."


def feedforward_for(
    given: Settings, structure: Structure, loops: Sequence[TunedLoop]
) -> tuple[Feedforward, list[str]]:
    """With any warning."""
    task = loops[-1].rule.task
    load = task.plant.measured_load
    if load is None:
        raise DesignError(NEEDS_A_LOAD, "feedforward")
    if given["rule"] == "manual":
        found = Feedforward(**given)
    else:
        found = _by_rule(given["rule"], structure, loops, load)
    actuator, path = structure.inlet_actuator(task.plant)
    late = path.delay - load.delay
    warning = (
        f"Perfect feedforward is impossible: the load arrives {late:.3g} before the "
        f"{actuator} can act."
    )
    return found, [warning] if late > 1e-9 * load.delay else []


def _by_rule(
    rule: str, structure: Structure, loops: Sequence[TunedLoop], load: Process
) -> Feedforward:
    advice = "Use manual feedforward, or none."
    try:
        with guarded():
            path, k_i = structure.inlet_path(loops[-1].rule.task, [loop.tuned for loop in loops])
            static = tune_feedforward("static", path, load, k_i)
            advice = "Use static feedforward."
            return static if rule == "static" else tune_feedforward(rule, path, load, k_i)
    except DeclinedError as error:
        raise DesignError(f"{error} {advice}", "feedforward") from None


def harm(diagram: Diagram, figures: Robustness, load: Process) -> list[str]:
    """A warning if feedback alone would do better, by the ISE that Parseval's theorem gives."""
    low, high = figures.loop.span
    low, high = min(low, 1 / max(load.time_scales)), max(high, 1 / min(load.time_scales))
    omega = np.exp(np.linspace(math.log(low / 50), math.log(5 * high), 120))
    # With the load's measurement as an input of its own, one solution gives both answers.
    blocks = (
        Block(each.signal, each.paths[0].moved_to("seen")) if each.signal == "feedforward" else each
        for each in diagram.blocks
    )
    gains = Diagram((*blocks,)).frequency_response(["measured_load", "seen"], ["y"], omega)[:, 0]
    unfed, fed = (1 / omega) @ np.abs(gains.cumsum(axis=1)) ** 2
    if fed <= HARMFUL * unfed:
        return []
    return ["Feedback alone rejects the measured load better than with this feedforward."]


def feedforward_sliders(structure: Structure, loops: Sequence[TunedLoop]) -> dict[str, Scale]:
    task = loops[-1].rule.task
    assert task.plant.measured_load
    try:
        path = structure.inlet_path(task, [loop.tuned for loop in loops])[0]
    except DesignError:
        path = task.plant.path_to_y
    return feedforward_scales(path, task.plant.measured_load)

"""A design's feedforward, tuned for the place where its structure adds it."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tuning.analysis import (
    Block,
    Branch,
    Diagram,
    Robustness,
    absolute_integrals,
    realise,
    simulate,
    stability_verdict,
)
from tuning.basics import Alert, Decline, DeclinedError, DesignError, Finding, Remedy
from tuning.designs.tuner import TunedLoop, guarded
from tuning.plant import Plant, Process
from tuning.rules import Feedforward, Scale, Settings, Tuned, feedforward_scales, tune_feedforward
from tuning.structures import Structure

HARMFUL = 1.1  # times the ISE without it
WORSE_THAN_STATIC = 1.03  # times its IAE: any less is too little to speak of
SETTLED_AFTER = 12  # times the slowest time scale


def feedforward_for(
    given: Settings, structure: Structure, model: Plant, loops: Sequence[TunedLoop]
) -> tuple[Feedforward, list[Finding]]:
    """Tune a design's feedforward, and list any warnings about it."""
    plant, warnings = model.as_controlled, list[Finding]()
    load = plant.measured_load
    if load is None:
        raise DesignError(Decline.NEEDS_A_LOAD.of(), "feedforward")
    if given["rule"] == "manual":
        found = Feedforward(**given)
    else:
        found, warnings = _by_rule(given["rule"], structure, model, loops, load)
    actuator, path = structure.inlet_actuator(plant)
    if (late := path.delay - load.delay) > 1e-9 * load.delay:
        waits = found.delay and found.rule == "lead_lag"
        kind = Alert.LOAD_COMES_FIRST_YET_IT_WAITS if waits else Alert.LOAD_COMES_FIRST
        warnings.append(kind.of(late=late, actuator=actuator))
    return found, warnings


def _by_rule(
    rule: str, structure: Structure, model: Plant, loops: Sequence[TunedLoop], load: Process
) -> tuple[Feedforward, list[Finding]]:
    remedy, tuned = Remedy.MANUAL_FEEDFORWARD, [loop.tuned for loop in loops]
    try:
        with guarded():
            path, k_i = structure.inlet_path(loops[-1].rule.task, tuned)
            static = tune_feedforward("static", path, load, k_i)
            if rule == "static":
                return static, []
            remedy = Remedy.STATIC_FEEDFORWARD
            found = tune_feedforward(rule, path, load, k_i)
    except DeclinedError as error:
        raise DesignError(error.finding.with_remedy(remedy), "feedforward") from None
    if _cancels(found, path, load):
        return found, []
    # The formula's correction of the gain has no bound, so it stays only where it helps.
    plain = replace(found, gain=tune_feedforward(rule, path, load, 0.0).gain)
    found = found if found.gain * plain.gain > 0 else plain
    with guarded():
        errors = _errors(structure, model, tuned, found, [found.gain, plain.gain], static.gain)
    if errors is None:
        return plain, []
    own, plains, statics = errors
    is_worse = min(own, plains) > WORSE_THAN_STATIC * statics
    return found if own <= plains else plain, [Alert.STATIC_IS_BETTER.of()] if is_worse else []


def _cancels(found: Feedforward, path: Process, load: Process) -> bool:
    """Whether it undoes the load exactly, which leaves nothing to compare."""
    s = (1 + 3j) / np.array(load.time_scales)

    answer = found.gain * (found.lead * s + 1) / (found.lag * s + 1) * np.exp(-found.delay * s)
    return bool(np.allclose(answer * path(s), load(s), rtol=1e-9, atol=0))


def _errors(
    structure: Structure,
    model: Plant,
    tuned: Sequence[Tuned],
    found: Feedforward,
    gains: list[float],
    static: float,
) -> list[float] | None:
    """The IAE on the model with each of these gains, and then with a static one.

    The response is linear in the gain, so one simulation serves. An unstable loop has none.
    """
    assert model.measured_load
    diagram = structure.diagram(model, model, tuned, feedforward=replace(found, gain=1.0))
    loop = diagram.loop_gain(structure.cut, whole=True)
    if not stability_verdict(loop).stable:
        return None

    def apart(block: Block) -> Block:
        shaped, unshaped = block.paths[0].moved_to("shaped"), (block.den, block.den)
        return Block(block.signal, shaped, Branch("unshaped", unshaped, gain=-1))

    blocks = (apart(each) if each.signal == "feedforward" else each for each in diagram.blocks)
    realised = realise(Diagram((*blocks,)), ["measured_load", "shaped", "unshaped"], ["y"])
    horizon = SETTLED_AFTER * max(1 / loop.span[0], found.delay, *model.measured_load.time_scales)
    mixes = np.array([*([1, gain, 0] for gain in gains), [1, 0, static]])
    return absolute_integrals(simulate(realised, horizon), mixes).tolist()


def harm(diagram: Diagram, robustness: Robustness, load: Process) -> list[Finding]:
    """A warning if feedback alone would do better, by the ISE that Parseval's theorem gives."""
    low, high = robustness.loop.span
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
    return [Alert.FEEDFORWARD_HARMS.of()]


def feedforward_sliders(structure: Structure, loops: Sequence[TunedLoop]) -> dict[str, Scale]:
    task = loops[-1].rule.task
    assert task.plant.measured_load
    try:
        path = structure.inlet_path(task, [loop.tuned for loop in loops])[0]
    except DesignError:
        path = task.plant.path_to_y
    return feedforward_scales(path, task.plant.measured_load)

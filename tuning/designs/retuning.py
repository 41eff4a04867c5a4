"""Retune a design to a given `worst_ms`, so that structures are compared on equal terms."""

from dataclasses import dataclass

from tuning.designs.closed_loop import ClosedLoop
from tuning.designs.tuner import TunedLoop
from tuning.designs.whole_design import tune_design
from tuning.plant import Plant
from tuning.rules import Search, Settings, rounded
from tuning.study import DesignSpec

FACTORS = (1 / 40, 200)  # on the knobs: wider than any slider's travel
# Aiming just under the target leaves room for the knobs to be rounded.
AIM = 1 - 1e-4


@dataclass(frozen=True)
class Retuned:
    """A design's loops, retuned to a worst Ms.

    `loops` is None if the target cannot be reached; `worst_ms` is then the lowest that can.
    """

    loops: list[Settings] | None
    worst_ms: float


def can_be_detuned(loops: list[TunedLoop]) -> bool:
    """Whether a design has any knob that makes it faster or slower."""
    return any(loop.rule.speed and loop.rule.moves_with_design for loop in loops)


def slowed(loops: list[TunedLoop], factor: float, digits: int = 5) -> list[Settings]:
    """The loops' keys with every λ, τc and ζ multiplied by one factor, and λd divided by it."""
    listed = []
    for loop in loops:
        settings, rule = dict(loop.pinned), loop.rule
        if rule.speed and rule.moves_with_design:
            knob = rule.key(rule.speed)
            value = rule.slowed(loop.tuned.settings[rule.speed], factor)
            settings = {key: each for key, each in settings.items() if key not in rule.targets()}
            settings[rule.speed] = rounded(min(max(value, knob.bounds[0]), knob.bounds[1]), digits)
        listed.append(settings)
    return listed


def retuned_to(spec: DesignSpec, model: Plant, target: float) -> Retuned:
    """The fastest stable tuning whose `worst_ms` is within the target at every operating point."""
    loops = tune_design(spec, model)

    def peak(factor: float) -> float:
        trial = spec.model_copy(update={"loops": slowed(loops, factor, 15)})
        points = (model,) if spec.scheduled else (model, *model.other_points)
        closed = (ClosedLoop(trial, model, plant) for plant in points)
        return max(each.worst_ms for each in closed)

    factor, reached = Search(peak, *FACTORS).fastest_or_lowest(target * AIM)
    return Retuned(None if factor is None else slowed(loops, factor), reached)

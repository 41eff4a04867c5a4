"""What a default promises, and how a trial tuning is held to it."""

import math
from dataclasses import dataclass

from tuning.analysis import Robustness
from tuning.plant import Plant, Process
from tuning.rules import Rule, Task, Tuned
from tuning.structures import Structure

# With no dead time, only these keep a loop's crossover from running off to any frequency.
OVER_THE_PROCESS = 6
UNDER_THE_INNER_LOOP = 4


def is_stable_or_integrating(process: Process) -> bool:
    """Stable but for two integrators at most, so that a gentle enough PID is robust."""
    return process.integrators <= 2 and all(pole.real < 0 for pole in process.poles if pole)


def has_robust_default(plant: Plant) -> bool:
    return all(map(is_stable_or_integrating, (plant.path_to_y, *plant.processes)))


@dataclass(frozen=True)
class Sensitivity:
    """A trial's Ms in its own loop, and in the design so far. Both are infinite if unstable."""

    own: float = math.inf
    whole: float = math.inf
    crossover: float = 0.0

    @property
    def worst(self) -> float:
        return max(self.own, self.whole)

    def share_of(self, bound: "Sensitivity") -> float:
        if self.worst == math.inf:
            return math.inf
        return max(self.own / bound.own, self.whole / bound.whole, self.crossover / bound.crossover)

    def within(self, bound: "Sensitivity") -> bool:
        return self.share_of(bound) <= 1


def sensitivity(rule: Rule, tuned: Tuned) -> Sensitivity:
    own = [Robustness(loop) for loop in rule.judged(tuned)]
    peaks = [each.ms.value if each.ms else math.inf for each in own]
    if math.inf in peaks:
        return Sensitivity()
    whole = Robustness(rule.task.whole(tuned), own[0]).ms if rule.task.inner else own[-1].ms
    crossover = max(own[0].crossovers, default=0.0)
    return Sensitivity(max(peaks), whole.value, crossover) if whole else Sensitivity()


def fastest_crossover(structure: Structure, task: Task, inside: Sensitivity) -> float:
    """The limit that stands in for a dead time, in a loop that has none."""
    if structure.is_plain_feedback:
        is_limited = task.delay > 0
    else:
        is_limited = task.plant.path_to_y.delay > 0 or not has_robust_default(task.plant)
    if is_limited:
        return math.inf
    to_stabilise = max((abs(pole) for pole in task.own.poles if pole.real > 0), default=0.0)
    if task.inner and inside.crossover:
        usual = inside.crossover / UNDER_THE_INNER_LOOP
    else:
        times = task.time_scales
        usual = OVER_THE_PROCESS / math.prod(time ** (1 / len(times)) for time in times)
    return max(usual, OVER_THE_PROCESS * to_stabilise)

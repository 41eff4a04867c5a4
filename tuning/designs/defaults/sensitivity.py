"""The maximum sensitivities of a trial tuning, and how they are held to a bound."""

import math
from dataclasses import dataclass

from tuning.analysis import Robustness
from tuning.rules import Rule, Tuned


@dataclass(frozen=True)
class Sensitivity:
    """A trial's Ms in its own loop, and in the design so far. Both are infinite if unstable."""

    own: float = math.inf
    whole: float = math.inf
    crossover: float = 0.0

    @property
    def worst(self) -> float:
        return max(self.own, self.whole)

    def ratio_to(self, bound: "Sensitivity") -> float:
        if self.worst == math.inf:
            return math.inf
        return max(self.own / bound.own, self.whole / bound.whole, self.crossover / bound.crossover)

    def within(self, bound: "Sensitivity") -> bool:
        return self.ratio_to(bound) <= 1


def sensitivity(rule: Rule, tuned: Tuned) -> Sensitivity:
    own = [Robustness(loop) for loop in rule.judged(tuned)]
    peaks = [each.ms.value if each.ms else math.inf for each in own]
    if math.inf in peaks:
        return Sensitivity()
    tasks, wholes = rule.task.at_every_point, []
    per_point = len(own) // len(tasks)
    for task, first, last in zip(
        tasks, own[::per_point], own[per_point - 1 :: per_point], strict=True
    ):
        if not (whole := Robustness(task.whole(tuned), first).ms if task.inner else last.ms):
            return Sensitivity()
        wholes.append(whole.value)
    return Sensitivity(max(peaks), max(wholes), max(own[0].crossovers, default=0.0))

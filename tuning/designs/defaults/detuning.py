"""Slow a rule down until it is within an aim, with as few trials as will do."""

import math
from collections.abc import Callable

from tuning.basics import DesignError
from tuning.designs.defaults.limits import Sensitivity, sensitivity
from tuning.designs.tuner import guarded
from tuning.rules import FRAGILE_MS, Rule, rounded

STRIDES = (1.7, 1.1)  # the second finds the narrow stable window of a hard unstable process
CLOSE = 0.993  # of the aim
NEAR_THE_LOWEST = 1.05
JUST_ROBUST = 0.985 * FRAGILE_MS


class Detuning:
    """Trials of one rule's speed knob. The larger x, the slower the loop."""

    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        self.tried: dict[float, Sensitivity] = {}
        self.refusals: list[DesignError] = []

    def __call__(self, x: float) -> Sensitivity:
        if x not in self.tried:
            try:
                with guarded():
                    self.tried[x] = sensitivity(self.rule, self.rule.tune(self.rule.slowness(x)))
            except DesignError as error:
                self.refusals.append(error)
                self.tried[x] = Sensitivity()
        return self.tried[x]

    def slowed(self, start: float, aim: Sensitivity, *, has_floor: bool) -> float:
        """The fastest x within the aim, or else near the lowest Ms.

        `has_floor` says that Ms rises again in a slow loop, so the scan may end once it does.
        """
        high = max(map(self.rule.slowness, self.rule.search_range))
        for stride in STRIDES:
            x, lowest = start, math.inf
            while not self(x).within(aim) and x < high:
                if has_floor and self(x).worst > 1.1 * lowest:
                    break
                lowest, x = min(lowest, self(x).worst), min(rounded(x * stride), high)
            if self(x).within(aim):
                return self._fastest(lambda each: each.share_of(aim))
            if min(lowest, self(x).worst) < math.inf or not has_floor:
                break
        if len(self.refusals) == len(self.tried):
            raise self.refusals[0]
        lowest = self._lowest()
        if lowest == math.inf:
            return start
        target = NEAR_THE_LOWEST * lowest
        if lowest <= FRAGILE_MS:
            target = max(min(target, JUST_ROBUST) if has_floor else JUST_ROBUST, lowest)
        return self._fastest(lambda each: each.worst / target)

    def _fastest(self, share: Callable[[Sensitivity], float]) -> float:
        """Close in on where `share` falls to 1, by false position on its reciprocal."""
        inside = min(x for x in self.tried if share(self(x)) <= 1)
        outside = max((x for x in self.tried if x < inside), default=inside)
        while inside > 1.01 * outside and share(self(inside)) < CLOSE:
            near, far = 1 / share(self(inside)), 1 / share(self(outside))
            part = min(max((near - 2 / (1 + CLOSE)) / (near - far), 0.1), 0.9) if far else 0.5
            x = rounded(inside * (outside / inside) ** part, 4)
            inside, outside = (x, outside) if share(self(x)) <= 1 else (inside, x)
        return inside

    def _lowest(self) -> float:
        """Halve the gaps on both sides of the best trial."""
        for _ in range(3):
            order = sorted(self.tried)
            best = min(order, key=lambda x: self(x).worst)
            at = order.index(best)
            for neighbour in order[max(at - 1, 0) : at + 2]:
                if self(neighbour).worst > 1.02 * self(best).worst:
                    self(rounded(math.sqrt(best * neighbour), 4))
        return min(each.worst for each in self.tried.values())

"""Slow a rule down until it is within an aim, with as few trials as will do."""

import math
from collections.abc import Callable

from tuning.basics import DesignError
from tuning.designs.defaults.sensitivity import Sensitivity, sensitivity
from tuning.designs.tuner import guarded
from tuning.rules import DIGITS, FRAGILE_MS, Rule, Search, rounded

STRIDES = (1.7, 1.1)  # the second finds the narrow stable window of a hard unstable process
NEAR_THE_LOWEST = 1.05  # Ms is flat round its lowest, so this much more of it buys much speed
JUST_ROBUST = 0.985 * FRAGILE_MS  # so that it reads as under 2 when shown to three digits
DIP_WIDTH = 0.1  # of the knob: within this, the lowest Ms hardly changes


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
        """Find the fastest x within the aim, or else near the lowest Ms.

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
        """Close in on where `share` falls to 1, from the trials so far, one of which is there."""
        trials = sorted(self.tried)
        found = Search(lambda x: share(self(x)), trials[0], trials[-1]).fastest_round(1, trials)
        assert found
        return found

    def _lowest(self) -> float:
        """Find the lowest worst Ms, between the neighbours of the best trial so far."""
        trials = sorted(self.tried)
        search = Search(lambda x: self(x).worst, trials[0], trials[-1])
        at = trials.index(best := min(trials, key=search.peak))
        left, right = trials[max(at - 1, 0)], trials[min(at + 1, len(trials) - 1)]
        if search.peak(best) < math.inf:
            search.refine_dip(left, best, right, DIP_WIDTH, DIGITS)
        return min(each.worst for each in self.tried.values())

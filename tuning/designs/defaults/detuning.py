"""Slow a rule down until it is within an aim, with as few trials as will do."""

import math
from collections.abc import Callable

from tuning.basics import DesignError
from tuning.designs.defaults.sensitivity import Sensitivity, sensitivity
from tuning.designs.tuner import guarded
from tuning.rules import DIGITS, FRAGILE_MS, Rule, Search, rounded

# The ratios between trials: the first is quick, and the second finds a narrow stable window.
STRIDES = (1.7, 1.1)
PAST_THE_MINIMUM = 1.1  # an Ms this much above the lowest so far shows that it is rising again
NEAR_THE_LOWEST = 1.05  # Ms is flat round its minimum, so this much more of it buys much speed
JUST_ROBUST = 0.985 * FRAGILE_MS  # leaves room for the knob to be rounded as it is typed
DIP_WIDTH = 0.1  # of the knob: within this, the lowest Ms hardly changes


class Detuning:
    """Trials of one rule's speed knob, by x.

    x is the knob itself, such as λ or τc, or its reciprocal if a larger knob is faster.
    """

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

    def slowed(self, start: float, aim: Sensitivity, *, ms_has_minimum: bool) -> float:
        """Raise x from `start` until the tuning is within the aim, and return the least such x.

        If no trial is, settle for an Ms near the lowest; if all are unstable, return `start`.
        `ms_has_minimum` says that Ms rises again in a slow loop, so the scan may end once it does.
        """
        high = max(map(self.rule.slowness, self.rule.search_range))
        for stride in STRIDES:
            x, lowest = start, math.inf
            while not self(x).within(aim) and x < high:
                if ms_has_minimum and self(x).worst > PAST_THE_MINIMUM * lowest:
                    break
                lowest, x = min(lowest, self(x).worst), min(rounded(x * stride), high)
            if self(x).within(aim):
                return self._fastest(lambda each: each.ratio_to(aim))
            if min(lowest, self(x).worst) < math.inf or not ms_has_minimum:
                break
        if len(self.refusals) == len(self.tried):
            raise self.refusals[0]
        lowest = self._lowest()
        if lowest == math.inf:
            return start
        target = _fallback_ms(lowest, ms_has_minimum=ms_has_minimum)
        return self._fastest(lambda each: each.worst / target)

    def _fastest(self, ratio: Callable[[Sensitivity], float]) -> float:
        """Return the least round x whose ratio to its limit is at most 1, as one trial's is."""
        trials = sorted(self.tried)
        found = Search(lambda x: ratio(self(x)), trials[0], trials[-1]).fastest_rounded(1, trials)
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


def _fallback_ms(lowest: float, *, ms_has_minimum: bool) -> float:
    """Return the Ms to settle for: near the lowest, but under 2 if the lowest is.

    Where Ms only falls as the loop is slowed, its lowest is uselessly slow, so just under 2 serves.
    """
    if lowest > FRAGILE_MS:
        return NEAR_THE_LOWEST * lowest
    wanted = min(NEAR_THE_LOWEST * lowest, JUST_ROBUST) if ms_has_minimum else JUST_ROBUST
    return max(wanted, lowest)

"""The one search along a knob: for the fastest tuning whose peak, such as Ms, is within a target.

A peak is not monotonic in the knob, so the range is scanned from its fast end. The search works on
the reciprocal of the peak, which falls continuously to 0 as a loop becomes unstable.
"""

import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from tuning.analysis import LoopGain, Robustness
from tuning.basics import DesignError, between_pieces
from tuning.rules.keys import rounded

SCAN_RATIO = 1.4  # seven trials a decade; a peak seldom dips and recovers between two of them
FINE_RATIO = 1.07  # before the user is told that a target cannot be reached
DIPS_REFINED = 3  # Ms may dip at either end of a stable window, and once between
GOLDEN = 0.382  # 2 − φ
ROUGH = 0.04  # a few pixels of a slider's suggested band
EDGE_ROOM = 1.05  # kept from a knob's value at which the controller itself turns unstable
NEAR_ENOUGH = 1 + 1e-6  # so that a peak which equals its target but for round-off meets it
CLOSE = 0.993  # of a target: near enough for a default, and mostly reached in one or two trials
DIGITS = 4  # of a knob's value that a user will read or type


def worst_peak(loops: Iterable[LoopGain], metric: str = "ms") -> float:
    """Return the largest Ms or Mt of these loops, which is infinite if one is unstable."""
    worst = 0.0
    for loop in loops:
        if (peak := getattr(Robustness(loop), metric)) is None:
            return math.inf
        worst = max(worst, peak.value)
    return worst


class Search:
    """Search over a positive x between `low` and `high`, where a larger x is a slower tuning.

    A `rough` search finds x to a few percent, which is enough for a suggested band.
    """

    def __init__(
        self, peak: Callable[[float], float], low: float, high: float, *, rough: bool = False
    ) -> None:
        self._peak, self.low, self.high, self.rough = peak, low, high, rough
        self._known: dict[float, float] = {}
        self.refusal: DesignError | None = None

    def peak(self, x: float) -> float:
        """Return the peak at x, which is infinite where the loop is unstable or cannot be tuned."""
        if x not in self._known:
            between_pieces.get()()
            try:
                self._known[x] = max(self._peak(float(x)), 1e-9)
            except DesignError as error:
                self._known[x], self.refusal = math.inf, error
        return self._known[x]

    def _scan(self, start: float, ratio: float = SCAN_RATIO) -> list[float]:
        count = max(math.ceil(math.log(self.high / start, ratio)), 1)
        return np.geomspace(start, self.high, count + 1).tolist()

    def _meets(self, x: float, target: float) -> bool:
        return self.peak(x) <= target * NEAR_ENOUGH

    def _between(self, first: float, second: float, target: float) -> float:
        def excess(x: float) -> float:
            return target * NEAR_ENOUGH / self.peak(x) - 1

        if self.rough:
            return float(brentq(excess, first, second, xtol=ROUGH * min(first, second)))
        x = float(brentq(excess, first, second, xtol=1e-6 * min(first, second)))
        # A controller's own pole can turn unstable with no rise in the peak. Keep off that edge.
        on_an_edge = abs(excess(x)) > 1e-3
        return (
            (x * EDGE_ROOM if self._meets(x * EDGE_ROOM, target) else second) if on_an_edge else x
        )

    def first_within(self, target: float, trials: Iterable[float]) -> float | None:
        """Return the first of these values of x whose peak is within the target."""
        return next((x for x in trials if self.peak(x) <= target), None)

    def fastest_rounded(
        self, target: float, trials: Iterable[float] = (), close: float = CLOSE
    ) -> float | None:
        """Find a round x whose peak is just within the target, from the first trial that is.

        The trials rise. By default they double from `low`. `close` is the share of the target
        that the peak must reach.
        """
        inside = self.first_within(target, trials or self._doublings())
        outside = max((x for x in self._known if inside and x < inside), default=None)
        if inside is None or outside is None:
            return inside
        ends = {math.log(x): x for x in (outside, inside)}

        def room(log_x: float) -> float:
            ratio = target / self.peak(ends.get(log_x) or rounded(math.exp(log_x), DIGITS))
            return 0.0 if 1 <= ratio <= 1 / close else ratio - 2 / (1 + close)

        brentq(room, *ends, xtol=1 - close)
        return self.first_within(target, sorted(self._known))

    def _doublings(self) -> Iterator[float]:
        yield (x := self.low)
        while x < self.high:
            yield (x := min(rounded(2 * x), self.high))

    def fastest(self, target: float) -> float | None:
        """Find the smallest x that gives a stable loop within the target."""
        scan = self._scan(self.low)
        for index, x in enumerate(scan):
            if self._meets(x, target):
                return self._between(scan[index - 1], x, target) if index else x
        best = self.most_robust()
        if not self._meets(best, target):
            return None
        return self._between(max(x for x in scan if x < best), best, target)

    def fastest_or_lowest(self, target: float) -> tuple[float | None, float]:
        """Return `fastest` and its peak, or else None and the lowest peak that can be reached.

        A peak can dip between the points of the usual scan, so that claim gets a finer one.
        """
        found = self.fastest(target)
        if found is None:
            self._look_closely()
            within = [x for x in self._known if self._meets(x, target)]
            if not within:
                return None, self.peak(self.best_tried())
            found = self._between(
                max(x for x in self._known if x < min(within)), min(within), target
            )
        return found, self.peak(found)

    def best_tried(self) -> float:
        return min(self._known, key=self.peak)

    def _look_closely(self) -> None:
        scan = self._scan(self.low, FINE_RATIO)
        peaks = [math.inf, *map(self.peak, scan), math.inf]
        dips = [at for at in range(len(scan)) if peaks[at + 1] < min(peaks[at], peaks[at + 2])]
        for at in sorted(dips, key=lambda at: peaks[at + 1])[:DIPS_REFINED]:
            self.refine_dip(scan[max(at - 1, 0)], scan[at], scan[min(at + 1, len(scan) - 1)], 3e-4)

    def refine_dip(
        self, left: float, best: float, right: float, within: float, digits: int | None = None
    ) -> None:
        """Try values round `best`, until the lowest peak is bracketed `within` a share of its x.

        It goes by golden section, since a dip often ends at a cliff where the loop turns unstable.
        """
        while right > (1 + within) * left:
            x = best + GOLDEN * max(left - best, right - best, key=abs)
            x = rounded(x, digits) if digits else x
            x, best = sorted((x, best), key=self.peak, reverse=True)
            left, right = (x, right) if x < best else (left, x)

    def most_robust(self) -> float:
        """Find the x of lowest peak by Brent's method, which λd's default is defined by.

        `refine_dip` in its place would move that default in its fourth digit.
        """
        scan = self._scan(self.low)
        if min(map(self.peak, scan)) == math.inf:
            # The stable window of a hard unstable process can be narrower than one scan step.
            scan = np.geomspace(scan[0], scan[-1], 4 * len(scan)).tolist()
        index = int(np.argmin([self.peak(x) for x in scan]))
        best = scan[index]
        if self.peak(best) == math.inf:
            return math.sqrt(self.low * self.high)
        for width in (scan[1] / scan[0], (scan[1] / scan[0]) ** 0.25):
            around = max(best / width, self.low), min(best * width, self.high)
            options = {"xatol": (2 * ROUGH if self.rough else 3e-4) * best}
            found = minimize_scalar(lambda x: -1 / self.peak(x), bounds=around, options=options)
            if self.peak(found.x) <= self.peak(best):
                return float(found.x)
        return best

    def fastest_or_nearest(self, target: float, slack: float = 1.05) -> float:
        """Find the fastest x, but never ask for less than `slack` times the lowest peak."""
        if self.fastest(target / slack) is None:
            best = self.most_robust()
            if self.peak(best) == math.inf:
                if self.refusal:
                    raise self.refusal
                return best
            target = max(target, slack * self.peak(best))
        return self.fastest(target) or self.low

    def slowest_within(self, start: float, target: float, slack: float) -> float:
        """Go up from `start` until the peak has fallen to the target, or has risen again."""
        best, last = math.inf, start
        # Seven steps are a decade, and a band is at least 20% wide so that it can be seen.
        for x in self._scan(start)[1:8]:
            best = min(best, self.peak(x))
            if self._meets(x, target):
                return x if self._meets(last, target) else self._between(last, x, target)
            if self.peak(x) >= best * slack:
                break
            last = x
        return max(last, start * 1.2)

"""Sensitivity peaks and stability margins of a loop."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from tuning.analysis.loop_gain import LoopGain
from tuning.analysis.stability import MAX_POINTS, Sampled, Sweep, judge
from tuning.analysis.survey import SUBDIVISION, Margin, Survey, changes, largest
from tuning.basics import cached_property


@dataclass(frozen=True)
class Margins:
    """An unbounded margin is None.

    `gain_up` and `gain_down` are the nearest factors on L, above and below 1, that make the loop
    unstable. `phase` is the least phase change that does, in degrees, and `delay` the least extra
    dead time; `advance` is the least that does by being taken away.
    """

    gain_up: Margin | None = None
    gain_down: Margin | None = None
    phase: Margin | None = None
    delay: Margin | None = None
    advance: Margin | None = None


class Robustness:
    """A loop's verdict, the peaks `ms` and `mt` of |S| and |T|, and its margins.

    An unstable loop has no figures, and `cause` says what is wrong with it. `like` is a loop that
    may have the same characteristic function, in which case its verdict serves for both.
    """

    def __init__(self, loop: LoopGain, like: "Robustness | None" = None) -> None:
        self.loop = loop
        self.ms: Margin | None = None
        self.mt: Margin | None = None
        if like and like.loop.characteristic.equals(loop.characteristic):
            self.cause: str = like.cause
            sweep = like.sampled and Sweep.over(loop, like.sampled.omega)
        else:
            verdict = judge(loop)
            self.cause, sweep = verdict.cause, verdict.sweep
        self.stable = not self.cause
        # The sweep's own terms are most of what a cached design would weigh.
        self.sampled: Sampled | None = sweep.sampled if sweep else None
        if sweep and self.stable:
            self._survey = _surveyed(sweep)
            self.ms, self.mt = _peaks(loop, self._survey)

    @cached_property
    def margins(self) -> Margins:
        return _margins(self.loop, self._survey) if self.stable else Margins()

    @cached_property
    def crossovers(self) -> list[float]:
        """Roughly where |L| = 1, for any loop."""
        if self.sampled is None:
            return []
        num, den = np.abs(self.sampled.sums)
        return self.sampled.omega[:-1][changes(num > den)].tolist()


def _surveyed(sweep: Sweep) -> Survey:
    survey = Survey(sweep)
    while np.count_nonzero(survey.worth_resolving) and len(sweep.omega) < MAX_POINTS / 4:
        sweep = sweep.split(survey.worth_resolving).resolved()[0]
        survey = Survey(sweep)
    return survey


def _ends(loop: LoopGain) -> list[tuple[float, float, float]]:
    """(ω, num, den) at ω = 0, and at ω = ∞ if L has a limit there."""
    num, den = loop.coefficients.tolist()
    at_zero = 0.0, sum([row[0] for row in num]), sum([row[0] for row in den])
    has_limit = not any(row[-1] for row in num[1:] + den[1:])
    return [at_zero, (math.inf, num[0][-1], den[0][-1])] if has_limit else [at_zero]


def _size(margin: Margin) -> float:
    return margin.value


def _peaks(loop: LoopGain, survey: Survey) -> tuple[Margin, Margin]:
    s_peaks, t_peaks = survey.coarse[:1], survey.coarse[1:]
    if len(omega := survey.near_peaks().ravel()):
        sums = loop.sums(omega)
        t, s = np.abs(sums / (sums[0] + sums[1]))
        s_peaks.append(largest(s, omega))
        t_peaks.append(largest(t, omega))
    s_peaks += survey.envelopes[:1]
    t_peaks += survey.envelopes[1:2]
    for end, above, below in _ends(loop):
        s_peaks.append(Margin(abs(below / (above + below)), end))
        t_peaks.append(Margin(abs(above / (above + below)), end))
    return max(s_peaks, key=_size), max(t_peaks, key=_size)


def _margins(loop: LoopGain, survey: Survey) -> Margins:
    omega = survey.near_crossings()
    sums = loop.sums(omega.ravel())
    (num_size, den_size), product = np.abs(sums), sums[0] * sums[1].conj()
    # L is on the real axis where the first row changes sign, and |L| = 1 where the second does.
    table = np.array(
        [product.imag, num_size - den_size, omega.ravel(), product.real, num_size, den_size]
    )
    crossed = changes(table[:2] > 0)
    crossed[:, len(SUBDIVISION) - 1 :: len(SUBDIVISION)] = False  # from one interval to the next

    factors, crossovers = [], []
    for row, column in zip(*[each.tolist() for each in crossed.nonzero()], strict=True):
        before, after = table[:, column : column + 2].T.tolist()
        share = before[row] / (before[row] - after[row])
        imag, _, at, real, above, below = [
            x + share * (y - x) for x, y in zip(before, after, strict=True)
        ]
        if row:
            crossovers.append((at, complex(real, imag)))
        # At a pole or zero on the axis the product changes sign as a whole; that is no crossing.
        elif max(before[3], after[3]) < 0:
            factors.append(Margin(below / above, at))
    factors += [
        Margin(-d / n, end) for end, n, d in _ends(loop) if n * d < 0 and abs(d / n) > 1e-10
    ]
    if survey.envelopes:
        left, right = survey.envelopes[2:]
        factors += [Margin(1 + 1 / left.value, left.omega)] if left.value else []
        factors += [Margin(1 - 1 / right.value, right.omega)] if right.value > 1 else []

    lags = [(at, cmath.phase(-gain)) for at, gain in crossovers + survey.unresolved_crossovers()]
    num_top, den_top = np.abs(loop.coefficients[:, :, -1]).tolist()
    rolls_off = sum(num_top) + sum(den_top[1:]) < den_top[0]
    longer, shorter = (
        _least([Margin(side * lag % math.tau / at, at) for at, lag in lags])
        if rolls_off
        else Margin(0.0, math.inf)
        for side in (1, -1)
    )
    return Margins(
        _least([factor for factor in factors if factor.value > 1]),
        max([factor for factor in factors if factor.value < 1], key=_size, default=None),
        _least([Margin(math.degrees(abs(lag)), at) for at, lag in lags]),
        longer,
        shorter,
    )


def _least(margins: list[Margin]) -> Margin | None:
    return min(margins, key=_size, default=None)

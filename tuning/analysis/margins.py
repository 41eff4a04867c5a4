"""Sensitivity peaks and stability margins of a loop."""

import cmath
import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from tuning.analysis.brackets import SUBDIVISION, Brackets, Margin, changes, largest
from tuning.analysis.loop_gain import LoopGain
from tuning.analysis.stability import MAX_POINTS, Sweep, SweepSums, stability_verdict
from tuning.basics import cached_property, weigh

# Within this share of the sampled loop's, a metric stays that of the loop which the rules tune.
# It fades to the exact one by twice this share, and so is never further off than this.
CLOSE_ENOUGH = 0.04
POINT_BYTES = 60  # about what `SweepSums` or `Brackets` keeps for each frequency
TOO_FAST_FOR_THE_SCAN = "the controller acts too hard for its scan time"


class Margins(NamedTuple):
    """A loop's gain, phase and delay margins, each of which is None if it is unbounded.

    `gain_up` and `gain_down` are the nearest factors on L, above and below 1, that make the loop
    unstable. `phase` is the least phase change that does, in degrees, and `delay` the least extra
    dead time; `advance` is the least that does by being taken away.
    """

    gain_up: Margin | None = None
    gain_down: Margin | None = None
    phase: Margin | None = None
    delay: Margin | None = None
    advance: Margin | None = None


def weakest(listed: Iterable[Margins]) -> Margins:
    """Return the tightest of each kind of margin."""
    up, down, phase, delay, advance = ([*filter(None, kind)] for kind in zip(*listed, strict=True))
    highest = max(down, key=_size, default=None)
    return Margins(_least(up), highest, _least(phase), _least(delay), _least(advance))


class Robustness:
    """A loop's stability, its margins, and its peaks Ms = max|1/(1 + L)| and Mt = max|L/(1 + L)|.

    An unstable loop has no metrics, and `cause` says what is wrong with it. `like` is a loop that
    may have the same characteristic function, in which case its verdict serves for both.

    With a scan, the verdict and the metrics follow those of the sampled loop, which is `discrete`.
    `is_misdrawn` says that half a scan of dead time gives the opposite verdict, and
    `has_aliased_peak` that it misses Ms or Mt.
    """

    def __init__(self, loop: LoopGain, like: "Robustness | None" = None) -> None:
        self.loop = loop
        self.ms: Margin | None = None
        self.mt: Margin | None = None
        if like and like.loop.characteristic.equals(loop.characteristic):
            self._own_cause: str = like._own_cause
            sweep = like.summed and Sweep.over(loop, like.summed.omega)
        else:
            verdict = stability_verdict(loop)
            self._own_cause, sweep = verdict.cause, verdict.sweep
        # The sweep's own terms are most of what a cached design would weigh.
        self.summed: SweepSums | None = sweep.summed if sweep else None
        self._brackets = _bracketed(sweep) if sweep and not self._own_cause else None
        weigh(self, sum(POINT_BYTES * len(x.omega) for x in (self.summed, self._brackets) if x))
        if self._brackets:
            self.ms, self.mt = _peaks(loop, self._brackets)
        self.cause, self.discrete, peaks = self._own_cause, None, (self.ms, self.mt)
        if loop.discrete:
            self.discrete = exact = Robustness(loop.discrete, like and like.discrete)
            self.ms, self.mt = _corrected(self.ms, exact.ms), _corrected(self.mt, exact.mt)
            self.cause = exact.cause and (self.cause or TOO_FAST_FOR_THE_SCAN)
        self.stable = not self.cause
        self.has_aliased_peak = peaks != (self.ms, self.mt)
        self.is_misdrawn = self.stable == bool(self._own_cause)

    @cached_property
    def _own_margins(self) -> Margins:
        return _margins(self.loop, self._brackets) if self._brackets else Margins()

    @cached_property
    def margins(self) -> Margins:
        if not self.discrete:
            return self._own_margins
        # Of a gain margin, it is the part beyond 1 that is left to spare.
        spent = (1, 1, 0, 0, 0)
        return Margins(*map(_corrected, self._own_margins, self.discrete.margins, spent))

    @cached_property
    def is_aliased(self) -> bool:
        """Whether half a scan of dead time is too rough for any of its metrics."""
        return self.has_aliased_peak or self.margins[:-1] != self._own_margins[:-1]

    @property
    def plotted(self) -> "Robustness":
        """The loop whose frequency response has these margins on it."""
        return self.discrete if self.discrete and self.is_aliased else self

    @cached_property
    def crossovers(self) -> list[float]:
        """The gain crossover frequencies, roughly. An unstable loop has them too."""
        if self.summed is None:
            return self.discrete.crossovers if self.discrete else []
        num, den = np.abs(self.summed.sums)
        return self.summed.omega[:-1][changes(num > den)].tolist()


def _corrected(rough: Margin | None, exact: Margin | None, spent: float = 0) -> Margin | None:
    """Keep the metric of half a scan's dead time where it is close, and fade to the exact one."""
    if not (rough and exact) or not (size := min(exact.value, abs(exact.value - spent))):
        return exact
    share = min(abs(rough.value - exact.value) / size / CLOSE_ENOUGH - 1, 1)
    if share <= 0:
        return rough
    return Margin(rough.value + share * (exact.value - rough.value), exact.omega)


def _bracketed(sweep: Sweep) -> Brackets:
    brackets = Brackets(sweep)
    while np.count_nonzero(brackets.worth_resolving) and len(sweep.omega) < MAX_POINTS / 4:
        sweep = sweep.split(brackets.worth_resolving).resolved()[0]
        brackets = Brackets(sweep)
    return brackets


def _ends(loop: LoopGain) -> list[tuple[float, float, float]]:
    """Return (ω, num, den) at ω = 0, and at the highest frequency if L has a limit there."""
    num, den = loop.coefficients.tolist()
    at_zero = 0.0, sum([row[0] for row in num]), sum([row[0] for row in den])
    if loop.scan:
        signs = (-1) ** np.rint(loop.delays / loop.scan)
        above, below = (loop.coefficients[:, :, -1] @ signs).tolist()
        return [at_zero, (loop.nyquist, above, below)]
    has_limit = not any(row[-1] for row in num[1:] + den[1:])
    return [at_zero, (math.inf, num[0][-1], den[0][-1])] if has_limit else [at_zero]


def _size(margin: Margin) -> float:
    return margin.value


def _peaks(loop: LoopGain, brackets: Brackets) -> tuple[Margin, Margin]:
    s_peaks, t_peaks = brackets.coarse[:1], brackets.coarse[1:]
    if len(omega := brackets.near_peaks().ravel()):
        sums = loop.sums(omega)
        t, s = np.abs(sums / (sums[0] + sums[1]))
        s_peaks.append(largest(s, omega))
        t_peaks.append(largest(t, omega))
    s_peaks += brackets.envelopes[:1]
    t_peaks += brackets.envelopes[1:2]
    for end, above, below in _ends(loop):
        s_peaks.append(Margin(abs(below / (above + below)), end))
        t_peaks.append(Margin(abs(above / (above + below)), end))
    return max(s_peaks, key=_size), max(t_peaks, key=_size)


def _margins(loop: LoopGain, brackets: Brackets) -> Margins:
    """Find the gain margins 1/|L| where ∠L = −180°, and φ = ∠(−L) and φ/ω where |L| = 1."""
    omega = brackets.near_crossings()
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
    if brackets.envelopes:
        left, right = brackets.envelopes[2:]
        factors += [Margin(1 + 1 / left.value, left.omega)] if left.value else []
        factors += [Margin(1 - 1 / right.value, right.omega)] if right.value > 1 else []

    lags = [(at, cmath.phase(-gain)) for at, gain in crossovers + brackets.unresolved_crossovers()]
    num_top, den_top = np.abs(loop.coefficients[:, :, -1]).tolist()
    rolls_off = loop.scan or sum(num_top) + sum(den_top[1:]) < den_top[0]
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

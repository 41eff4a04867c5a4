"""Sensitivity peaks and stability margins of a loop."""

import cmath
import math
from dataclasses import dataclass
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from tuning.analysis.loop_gain import LoopGain
from tuning.analysis.stability import MAX_POINTS, Sweep, Verdict, followed_at_ends, judge
from tuning.basics import Complexes, Floats, cached_property

# Past this many radians a dead time turns so fast that the envelope is reached on every turn.
ENVELOPE_TURN = 2000.0
MAX_CONTENDERS = 60
_SUBDIVISION = np.linspace(0, 1, 41)


@dataclass(frozen=True)
class Margin:
    """A figure and the frequency that sets it, which may be 0 or infinite."""

    value: float
    omega: float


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
        shared = like and like.loop.characteristic.equals(loop.characteristic)
        self._verdict: Verdict = like._verdict if like and shared else judge(loop)
        self.cause, self.stable = self._verdict.cause, self._verdict.stable
        sweep = self._verdict.sweep
        self._sweep = Sweep.over(loop, sweep.omega) if sweep and shared else sweep
        if self.stable:
            self.ms, self.mt = _peaks(loop, self._survey)

    @cached_property
    def _survey(self) -> "_Survey":
        sweep = self._sweep
        assert sweep is not None
        survey = _Survey(sweep)
        while np.count_nonzero(survey.worth_resolving) and len(sweep.omega) < MAX_POINTS / 4:
            sweep = sweep.split(survey.worth_resolving).resolved()[0]
            survey = _Survey(sweep)
        return survey

    @cached_property
    def margins(self) -> Margins:
        return _margins(self.loop, self._survey) if self.stable else Margins()

    @cached_property
    def crossovers(self) -> list[float]:
        """Roughly where |L| = 1, for any loop."""
        if self._sweep is None:
            return []
        num, den = np.abs(self._sweep.sums)
        return self._sweep.omega[:-1][_changes(num > den)].tolist()


def _changes(signs: NDArray[np.bool_]) -> NDArray[np.bool_]:
    changes: NDArray[np.bool_] = signs[..., 1:] != signs[..., :-1]
    return changes


def _grazes(values: Floats) -> NDArray[np.bool_]:
    """The intervals beside a point where a curve turns back so near 0 that it may have crossed."""
    size = np.abs(values)
    before, here, after = size[:-2], size[1:-1], size[2:]
    turns = (here <= before) & (here <= after) & (2 * here < np.maximum(before, after))
    beside = np.zeros(len(values) - 1, dtype=bool)
    beside[1:] = turns
    beside[:-1] |= turns
    return beside


class _Survey:
    """Where on a sweep the figures lie, and which unfollowed intervals could hide a worse one.

    It works with T, which is bounded. Where a dead time is not followed, T is known to lie in a
    disc. A gain factor k is critical where T = 1/(1−k), and |L| = 1 where Re T = 1/2.
    """

    def __init__(self, sweep: Sweep) -> None:
        self.omega = sweep.omega
        num, den = sweep.sums
        self.t = num / (num + den)
        self.s_size, self.t_size = np.abs(1 - self.t), np.abs(self.t)

        free, terms = sweep.unfollowed, sweep.terms.copy()
        terms[1] += terms[0]
        (above, followed), after = followed_at_ends(terms, free)
        centre = above / followed
        drift = np.abs(after[0] / after[1] - centre)
        # The first term has no dead time, so it is always followed.
        free, (num_terms, closed_terms) = free[1:], terms[:, 1:, :-1]
        slack = np.abs(followed) - np.add.reduce(np.abs(closed_terms), where=free)
        radii = np.abs(num_terms - centre * closed_terms) * free / slack
        radius = np.add.reduce(radii)
        # The disc may swell between grid points by about as much as it does from one to the next.
        swell = np.abs(radius[1:] - radius[:-1]) * (free[:, 1:] == free[:, :-1]).all(axis=0)
        drift[:-1] += swell
        drift[1:] += swell / 2

        product = num * den.conj()
        negative = (product.real[1:] < 0) | (product.real[:-1] < 0)
        size = np.abs(centre)
        self._followed = radius <= size
        on_axis = _changes(product.imag > 0) & negative & self._followed
        self.phase_crossings = on_axis.nonzero()[0]

        to_one, square = np.abs(1 - centre), centre.imag**2

        def furthest(radius: Floats) -> Floats:
            """The most that |S| and |T| can be, and −T and T on the real axis."""
            chord = radius**2 - square
            half = np.sqrt(np.abs(chord))
            most = np.array([to_one + radius, size + radius, half - real, half + real])
            most[2:] *= chord > 0
            return most

        # What the crossings found so far are sure to reach, to the left of 0 and the right of 1.
        before, after = self.t[self.phase_crossings], self.t[self.phase_crossings + 1]
        middle, doubt = (before + after).real / 2, np.abs(after - before) / 2
        self._reached = max([0, *(-middle - doubt).tolist()]), max([1, *(middle - doubt).tolist()])
        self.coarse = [_extreme(each, self.omega) for each in (self.s_size, self.t_size)]
        found = np.array([*[each.value for each in self.coarse], *self._reached])[:, None]
        real, reach = centre.real, radius + drift
        bounds = furthest(reach)

        self._discs = centre, radius
        self._unresolved = (np.abs(real - 0.5) < reach) & (radius > 1e-4)
        if np.count_nonzero(self._unresolved):
            sizes = np.abs(sweep.terms[:, :, :-1])
            self._unresolved &= sizes[0].sum(axis=0) + sizes[1, 1:].sum(axis=0) > sizes[1, 0]
        self.worth_resolving = self._unresolved
        # The most that |S|, |T|, −T and T reach in the ripples that are too fast to follow.
        self.envelopes: list[Margin] = []
        could_exceed = (bounds > found * 1.0002) & (radius > 1e-4 * bounds)
        if np.count_nonzero(could_exceed):
            near = sweep.loop.delays[1:, None] * self.omega[:-1] < ENVELOPE_TURN
            resolvable = could_exceed & ((radii * near).sum(axis=0) + drift / 20 > 5e-5 * bounds)
            self.worth_resolving = resolvable.any(axis=0) | self._unresolved
            self.envelopes = [_extreme(row, self.omega) for row in furthest(radius) * could_exceed]

    def unresolved_crossovers(self) -> list[tuple[float, complex]]:
        """Where the work ran out: ω, and L at the two ends of each disc's chord on |L| = 1."""
        if not np.count_nonzero(self._unresolved):
            return []
        centre, radius = (each[self._unresolved] for each in self._discs)
        half = np.sqrt(np.maximum(radius**2 - (centre.real - 0.5) ** 2, 0))
        t = 0.5 + 1j * np.concatenate([(centre.imag + side * half)[half > 0] for side in (-1, 1)])
        omega = self.omega[:-1][self._unresolved][half > 0].tolist()
        return [*zip(omega * 2, (t / (1 - t)).tolist(), strict=True)]

    def near_peaks(self) -> Floats:
        chosen = []
        for size in (self.s_size, self.t_size):
            inner = size[1:-1]
            peaks = ((inner >= size[:-2]) & (inner >= size[2:])).nonzero()[0]
            if len(peaks) > 1:
                heights = inner[peaks] - size[size.argmin()]
                order = heights.argsort()[-MAX_CONTENDERS:]
                peaks = peaks[order[heights[order] >= 0.93 * heights[order[-1]]]]
            chosen += [peaks, peaks + 1]
        return self._subdivided(chosen)

    def near_crossings(self) -> Floats:
        grazed = (_grazes(self.t.imag) & self._followed).nonzero()[0]
        at = np.concatenate([self.phase_crossings, grazed])
        before, after = self.t[at], self.t[at + 1]
        real, doubt = (before + after).real / 2, np.abs(after - before)
        chosen = []
        for side, reached in zip((-1, 1), self._reached, strict=True):
            most = side * real + doubt
            best = most.argsort()[-4 * MAX_CONTENDERS :]
            chosen.append(at[best[most[best] >= reached]])
        over_one = self.t.real - 0.5
        near_one = _changes(over_one > 0) | (_grazes(over_one) & self._followed)
        return self._subdivided([*chosen, near_one.nonzero()[0]])

    def _subdivided(self, intervals: list[NDArray[np.intp]]) -> Floats:
        """A row of frequencies across each interval."""
        at = np.concatenate(intervals)[:, None]
        start = self.omega[at]
        return start + (self.omega[at + 1] - start) * _SUBDIVISION


def _ends(loop: LoopGain) -> list[tuple[float, float, float]]:
    """(ω, num, den) at ω = 0, and at ω = ∞ if L has a limit there."""
    num, den = loop.coefficients.tolist()
    at_zero = 0.0, sum([row[0] for row in num]), sum([row[0] for row in den])
    has_limit = not any(row[-1] for row in num[1:] + den[1:])
    return [at_zero, (math.inf, num[0][-1], den[0][-1])] if has_limit else [at_zero]


_size = attrgetter("value")


def _peaks(loop: LoopGain, survey: _Survey) -> tuple[Margin, Margin]:
    t_peaks, s_peaks = [survey.coarse[1]], [survey.coarse[0]]
    if len(omega := survey.near_peaks().ravel()):
        sums = loop.sums(omega)
        t, s = np.abs(sums / (sums[0] + sums[1]))
        s_peaks.append(_extreme(s, omega))
        t_peaks.append(_extreme(t, omega))
    s_peaks += survey.envelopes[:1]
    t_peaks += survey.envelopes[1:2]
    for end, above, below in _ends(loop):
        s_peaks.append(Margin(abs(below / (above + below)), end))
        t_peaks.append(Margin(abs(above / (above + below)), end))
    return max(s_peaks, key=_size), max(t_peaks, key=_size)


def _margins(loop: LoopGain, survey: _Survey) -> Margins:
    omega = survey.near_crossings()
    sums = loop.sums(omega.ravel()).reshape(2, *omega.shape)
    (num_size, den_size), product = np.abs(sums), sums[0] * sums[1].conj()

    # At a pole or zero on the axis the product changes sign as a whole; that is no crossing.
    negative = (product.real[:, 1:] < 0) & (product.real[:, :-1] < 0)
    on_axis = _zeros([product.imag, omega, num_size, den_size], negative)
    factors = [Margin(below / above, at) for at, above, below in on_axis]
    factors += [
        Margin(-d / n, end) for end, n, d in _ends(loop) if n * d < 0 and abs(d / n) > 1e-10
    ]
    if survey.envelopes:
        left, right = survey.envelopes[2:]
        factors += [Margin(1 + 1 / left.value, left.omega)] if left.value else []
        factors += [Margin(1 - 1 / right.value, right.omega)] if right.value > 1 else []

    on_circle = _zeros([num_size - den_size, omega, product.real, product.imag])
    crossovers = [(at, complex(real, imag)) for at, real, imag in on_circle]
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


def _zeros(tables: list[Floats], allowed: NDArray[np.bool_] | bool = True) -> list[list[float]]:
    """The other tables' values at each place where a row of the first changes sign."""
    row, column = (_changes(tables[0] > 0) & allowed).nonzero()
    stacked = np.array(tables)
    before, after = stacked[:, row, column], stacked[:, row, column + 1]
    change = after - before
    values: list[list[float]] = (before - before[0] / change[0] * change)[1:].T.tolist()
    return values


def _least(margins: list[Margin]) -> Margin | None:
    return min(margins, key=_size, default=None)


def _extreme(values: Floats, omega: Floats) -> Margin:
    index = values.argmax()
    return Margin(values.item(index), omega.item(index))

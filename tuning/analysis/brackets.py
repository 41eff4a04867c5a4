"""Where on a sweep a loop's peaks and crossings lie."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tuning.analysis.stability import Sweep, followed_at_ends
from tuning.basics import Floats

# Past this many radians a dead time turns so fast that the envelope is reached on every turn.
ENVELOPE_TURN = 2000.0
MAX_CONTENDERS = 60  # only the highest peaks are refined, to bound the work on a long ripple
SUBDIVISION = np.linspace(0, 1, 41)  # more points place a metric better, and cost more


@dataclass(frozen=True)
class Margin:
    """A peak or a margin, and the frequency that sets it, which may be 0 or infinite."""

    value: float
    omega: float


def largest(values: Floats, omega: Floats) -> Margin:
    index = values.argmax()
    return Margin(values.item(index), omega.item(index))


def changes(signs: NDArray[np.bool_]) -> NDArray[np.bool_]:
    return signs[..., 1:] != signs[..., :-1]


def _grazes(values: Floats) -> NDArray[np.bool_]:
    """Mark the intervals beside a point where a curve turns so near 0 that it may have crossed."""
    size = np.abs(values)
    before, here, after = size[:, :-2], size[:, 1:-1], size[:, 2:]
    turns = (here <= np.minimum(before, after)) & (here + here < np.maximum(before, after))
    beside = np.zeros(size[:, 1:].shape, dtype=bool)
    beside[:, 1:] = turns
    beside[:, :-1] |= turns
    return beside


class Brackets:
    """The intervals of a sweep that hold a loop's peaks and crossings, or could hide worse ones.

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
        swell = np.abs(radius[1:] - radius[:-1]) * ~np.logical_or.reduce(changes(free))
        drift[:-1] += swell
        drift[1:] += swell / 2

        product = num * den.conj()
        negative, size = product.real < 0, np.abs(centre)
        self._followed = radius <= size
        on_axis = changes(product.imag > 0) & (negative[1:] | negative[:-1]) & self._followed
        self.phase_crossings = on_axis.nonzero()[0]

        to_one, real, square = np.abs(1 - centre), centre.real, centre.imag**2

        def furthest(radius: Floats) -> Floats:
            """Return bounds over each disc on |S| and |T|, and on −T and T where T is real."""
            chord = radius**2 - square
            half = np.sqrt(np.abs(chord))
            most = np.array([to_one + radius, size + radius, half - real, half + real])
            most[2:] *= chord > 0
            return most

        # What the crossings found so far are sure to reach, to the left of 0 and the right of 1.
        before, after = self.t[self.phase_crossings], self.t[self.phase_crossings + 1]
        middle, uncertainty = (before + after).real / 2, np.abs(after - before) / 2
        self._reached = (
            max([0, *(-middle - uncertainty).tolist()]),
            max([1, *(middle - uncertainty).tolist()]),
        )
        self.coarse = [largest(each, self.omega) for each in (self.s_size, self.t_size)]
        found = np.array([*[each.value for each in self.coarse], *self._reached])[:, None]
        reach = radius + drift
        bounds = furthest(reach)

        self._discs = centre, radius
        self._unresolved = (np.abs(real - 0.5) < reach) & (radius > 1e-4)
        if np.count_nonzero(self._unresolved):
            sizes = np.abs(sweep.terms[:, :, :-1])
            self._unresolved &= sizes[0].sum(axis=0) + sizes[1, 1:].sum(axis=0) > sizes[1, 0]
        self.worth_resolving = self._unresolved
        # The most that |S|, |T|, −T and T reach in the ripples that are too fast to follow.
        self.envelopes: list[Margin] = []
        # A ripple that adds under 0.02% moves no digit that is shown.
        could_exceed = (bounds > found * 1.0002) & (radius > 1e-4 * bounds)
        if np.count_nonzero(could_exceed):
            near = sweep.loop.delays[1:, None] * self.omega[:-1] < ENVELOPE_TURN
            resolvable = could_exceed & ((radii * near).sum(axis=0) + drift / 20 > 5e-5 * bounds)
            self.worth_resolving = resolvable.any(axis=0) | self._unresolved
            self.envelopes = [largest(row, self.omega) for row in furthest(radius) * could_exceed]

    def unresolved_crossovers(self) -> list[tuple[float, complex]]:
        """Return (ω, L) where each disc that the work limit left unresolved meets |L| = 1."""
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
                # The grid may miss a peak's top, so those within 7% of the highest stay in.
                peaks = peaks[order[heights[order] >= 0.93 * heights[order[-1]]]]
            chosen += [peaks, peaks + 1]
        return self._subdivided(chosen)

    def near_crossings(self) -> Floats:
        over_one = self.t.real - 0.5
        grazed = _grazes(np.array([self.t.imag, over_one])) & self._followed
        at = np.concatenate([self.phase_crossings, grazed[0].nonzero()[0]])
        before, after = self.t[at], self.t[at + 1]
        real, uncertainty = (before + after).real / 2, np.abs(after - before)
        chosen = []
        for most, reached in zip(
            (uncertainty - real, uncertainty + real), self._reached, strict=True
        ):
            best = most.argsort()[-4 * MAX_CONTENDERS :]
            chosen.append(at[best[most[best] >= reached]])
        return self._subdivided([*chosen, (changes(over_one > 0) | grazed[1]).nonzero()[0]])

    def _subdivided(self, intervals: list[NDArray[np.intp]]) -> Floats:
        """Return a row of frequencies across each interval."""
        at = np.concatenate(intervals)[:, None]
        start = self.omega[at]
        return start + (self.omega[at + 1] - start) * SUBDIVISION

"""The stability verdict: right-half-plane roots counted by the argument principle.

The characteristic function is entire, so a root near the axis always shows as a fast change of
its value, and the frequency grid is refined until no such change is left. A dead time turns its
term without end, but that needs following only where the term could outweigh the others.
"""

import cmath
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tuning.analysis.loop_gain import ROUND_OFF, LoopGain
from tuning.basics import Complexes, Decline, DesignError, Floats, cached_property

POINTS_PER_DECADE = 28  # on the first grid: fewer cost less, but leave more to be refined
TURN_PER_STEP = 0.35  # radians by which a followed dead time turns from one point to the next
TURN_ALWAYS_FOLLOWED = 30.0  # radians, or about five turns; later ones only where they matter
LARGEST_CHORD = 0.5  # of the distance from the origin, so that the phase moves under 30° a step
NARROWEST_STEP = 1e-11  # a root closer to the axis than this, relative to its size, is on it
MAX_POINTS = 60_000  # the work limit: a loop that needs more is not shown as stable
_LOG_STEP = math.log(10) / POINTS_PER_DECADE
_TURNS = np.arange(TURN_PER_STEP / _LOG_STEP, TURN_ALWAYS_FOLLOWED, TURN_PER_STEP)


def followed_at_ends(terms: Complexes, free: NDArray[np.bool_]) -> tuple[Complexes, Complexes]:
    """Sum the terms whose phase each interval follows, at its left end and at its right."""
    kept = ~free
    return (
        np.add.reduce(terms[..., :-1], axis=-2, where=kept),
        np.add.reduce(terms[..., 1:], axis=-2, where=kept),
    )


@dataclass(frozen=True)
class SweepSums:
    """A loop's num and den on a frequency grid, without the terms that add up to them."""

    loop: LoopGain
    omega: Floats
    sums: Complexes


@dataclass(frozen=True)
class Sweep:
    """A loop's terms on a frequency grid."""

    loop: LoopGain
    omega: Floats
    terms: Complexes

    @classmethod
    def over(cls, loop: LoopGain, omega: Floats) -> "Sweep":
        return cls(loop, omega, loop.terms(omega))

    @cached_property
    def sums(self) -> Complexes:
        """The loop's num and den."""
        return np.add.reduce(self.terms, axis=1)

    @property
    def summed(self) -> SweepSums:
        return SweepSums(self.loop, self.omega, self.sums)

    @cached_property
    def unfollowed(self) -> NDArray[np.bool_]:
        """Whether each term turns too far to be followed, by (delay, interval)."""
        return self.loop.delays[:, None] * (self.omega[1:] - self.omega[:-1]) > 1.3 * TURN_PER_STEP

    def split(self, intervals: NDArray[np.bool_]) -> "Sweep":
        """Cut the marked intervals, and their neighbours, in six."""
        marked = np.convolve(intervals, [1, 1, 1])[1:-1].nonzero()[0]
        left, right = self.omega[marked, None], self.omega[marked + 1, None]
        added = (left + (right - left) * np.arange(1, 6) / 6).ravel()
        omega = np.concatenate([self.omega, added])
        order = omega.argsort(kind="stable")
        terms = np.concatenate([self.terms, self.loop.terms(added)], axis=2)
        return Sweep(self.loop, omega[order], terms.take(order, axis=2))

    def unclear(self) -> NDArray[np.bool_]:
        """Mark the intervals where the characteristic function could circle the origin unseen."""
        closed = self.terms[0] + self.terms[1]
        free = self.unfollowed
        left, right = followed_at_ends(closed, free)
        size = np.abs(closed)
        loose = np.add.reduce(np.maximum(size[:, :-1], size[:, 1:]), where=free)
        floor = np.minimum(np.abs(left), np.abs(right)) + 1e-300
        chord = np.abs(right - left) / floor
        swing = 2 * np.arcsin(np.minimum(loose, floor) / floor)
        return (chord > LARGEST_CHORD) | (swing + chord >= math.pi)

    def turn_lost(self) -> float:
        """Return the phase lag that is certain, where one delayed term outweighs all the rest."""
        size = np.abs(self.terms[0] + self.terms[1])
        rules = 2 * size > size.sum(axis=0)
        return float(self.loop.delays @ (rules[:, 1:] & rules[:, :-1]) @ np.diff(self.omega))

    def resolved(self) -> tuple["Sweep", str]:
        """Refine the sweep until its phase is certain. Return it, with the cause if that fails."""
        sweep = self
        while (unclear := sweep.unclear()).any():
            unclear_and_wide = unclear & (np.diff(sweep.omega) > NARROWEST_STEP * sweep.omega[1:])
            if not unclear_and_wide.any():
                return sweep, "a closed-loop pole lies on the imaginary axis"
            # Phase gained elsewhere is bounded by the number of coefficients.
            if sweep.turn_lost() > 200 + math.pi * self.loop.coefficients.size:
                return sweep, "many closed-loop poles lie in the right half-plane"
            if len(sweep.omega) + 5 * unclear.sum() > MAX_POINTS:
                return sweep, "the loop gain stays near 1 for too many turns of phase to be trusted"
            sweep = sweep.split(unclear_and_wide)
        return sweep, ""


@dataclass(frozen=True)
class Verdict:
    """A stability verdict. `cause` is empty if stable, and `unstable_roots` is None if unknown."""

    cause: str
    unstable_roots: int | None = None
    sweep: Sweep | None = None

    @property
    def stable(self) -> bool:
        return not self.cause


def frequency_grid(loop: LoopGain, low: float, high: float) -> Floats:
    """Return a logarithmic grid that is denser where each dead time makes its first few turns."""
    linear = _TURNS / loop.delays[1:, None]
    count = math.ceil(math.log(high / low) / _LOG_STEP) + 1
    logarithmic = low * np.exp(_LOG_STEP * np.arange(count))
    omega = np.concatenate([[0], logarithmic, linear[(linear > low) & (linear < high)]])
    if high >= loop.nyquist:
        omega = np.append(omega[omega < 0.999 * loop.nyquist], loop.nyquist)
    omega.sort()
    return omega[1:][omega[1:] > omega[:-1] * (1 + 1e-6)]


def is_stable(loop: LoopGain) -> bool:
    """Whether the closed loop is stable. With a scan, the sampled loop decides."""
    return stability_verdict(loop.discrete or loop).stable


def stability_verdict(loop: LoopGain) -> Verdict:
    """Judge whether every root of χ(s) = num + den is in the open left half-plane.

    For χ of order n, n/2 − Δarg χ(jω)/π roots lie to the right, as ω goes from 0 to ∞. At the far
    end, the phase is that of the term with no dead time.
    """
    terms = loop.characteristic.terms
    order = loop.coefficients.shape[2] - 1
    leading = {delay: abs(p[0]) for delay, p in terms.items() if len(p) > order}
    undelayed = leading.pop(0.0, 0.0)
    if not undelayed and not leading:
        return Verdict("the loop gain is exactly −1 at infinite frequency")
    if not loop.scan and sum(leading.values()) >= undelayed * (1 - 1e-9):
        return Verdict("the loop holds a dead time and its gain at infinite frequency is 1 or more")
    at_origin = [float(polynomial[-1]) for polynomial in terms.values()]
    if abs(sum(at_origin)) <= ROUND_OFF * sum(map(abs, at_origin)):
        return Verdict("a closed-loop pole lies at the origin")

    low, high = loop.span
    top = loop.nyquist if loop.scan else high * 100 / (1 - sum(leading.values()) / undelayed)
    sweep = Sweep.over(loop, frequency_grid(loop, low / 300, top))
    # Terms are scaled to the largest power's, so a value this small is nothing but round-off.
    if np.count_nonzero(np.abs(np.add(*sweep.sums)) < ROUND_OFF) > 3:
        raise DesignError(Decline.TOO_MANY_POLES.of(order=order))
    sweep, trouble = sweep.resolved()
    if trouble:
        return Verdict(trouble, sweep=sweep)
    closed = np.add(*sweep.sums)
    turn = np.angle(closed[1:] * closed[:-1].conj()).sum()
    if not loop.scan:
        turn -= cmath.phase(closed[-1] / sum(sweep.terms[:, 0, -1]))
    roots = round(order / 2 - turn / math.pi)
    poles = "1 closed-loop pole lies" if roots == 1 else f"{roots} closed-loop poles lie"
    return Verdict(f"{poles} in the right half-plane" if roots else "", roots, sweep)

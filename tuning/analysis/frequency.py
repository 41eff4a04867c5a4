"""Bode and Nyquist data with exact dead time."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from tuning.analysis.loop_gain import LoopGain, QuasiPolynomial
from tuning.analysis.margins import Robustness
from tuning.analysis.stability import (
    POINTS_PER_DECADE,
    TURN_ALWAYS_FOLLOWED,
    Sweep,
    SweepSums,
    frequency_grid,
)
from tuning.basics import Complexes, Floats, roots_of, weigh

MAX_PLOTTED = 1500  # points on a curve: more follow a spiral further, but are slower to draw
BEND = 0.004  # the largest gap between a curve and its chord, relative to the curve's size
SMALL = 0.02  # added to that size, so that a spiral into the origin needs few points
FEWEST_PER_DECADE = 12  # for curves on logarithmic axes
AIM = 0.8  # of the bend allowed, so that few intervals need halving afterwards
MOST_PARTS = 3  # into which an interval of the sweep is cut before its bend is checked
SAFE_ORDER, SAFE_DAMPING = 8, 0.1  # within these, round-off cannot move a root across the axis
_NOTHING = QuasiPolynomial([])


@dataclass(frozen=True)
class FrequencyResponse:
    """A transfer function at s = jω. `phase` is in degrees, and continuous from ω = 0."""

    omega: Floats
    values: Complexes
    phase: Floats

    def __post_init__(self) -> None:
        weigh(self, 4 * self.omega.nbytes)


def parts(loop: LoopGain, function: str) -> tuple[QuasiPolynomial, QuasiPolynomial]:
    """Return the numerator and denominator of L, S = 1/(1 + L) or T = L/(1 + L)."""
    return {
        "L": (loop.num, loop.den),
        "S": (loop.den, loop.characteristic),
        "T": (loop.num, loop.characteristic),
    }[function]


def frequency_response(loop: LoopGain, function: str, omega: Floats) -> FrequencyResponse:
    """Evaluate L, S or T at s = jω. The phase is unwrapped on its own grid, so ω may be sparse."""
    above, below = parts(loop, function)
    if not above.terms:
        return FrequencyResponse(omega, np.zeros(len(omega), complex), np.zeros(len(omega)))
    values = (loop if function == "L" else LoopGain(above, below, loop.scan))(omega)
    negative = above.near_origin()[0] * below.near_origin()[0] < 0
    phase = (
        _phase_gained(above, loop, omega) - _phase_gained(below, loop, omega) - math.pi * negative
    )
    return FrequencyResponse(omega, values, np.degrees(phase))


def _phase_gained(function: QuasiPolynomial, loop: LoopGain, omega: Floats) -> Floats:
    """Return the unwrapped phase of `function`, taking its low-frequency gain as positive."""
    first, polynomial = next(iter(function.terms.items()))
    if len(function.terms) == 1 and len(polynomial) <= SAFE_ORDER + 1:
        roots = roots_of(polynomial)
        if all(abs(root.real) >= SAFE_DAMPING * abs(root) for root in roots):
            # No factor 1 − s/root crosses the negative axis, so their angles simply add up.
            slopes = np.array([-1j / root for root in roots if root])[:, None]
            turned: Floats = np.angle(1 + slopes * loop.warped(omega)).sum(axis=0)
            return turned + roots.count(0) * math.pi / 2 - first * omega
    early = QuasiPolynomial((d - first, p) for d, p in function.terms.items())
    alone = LoopGain(_NOTHING, early, loop.scan)
    grid = frequency_grid(alone, min(alone.span[0] / 100, omega[0]), omega[-1])
    sweep = Sweep.over(alone, np.sort(np.concatenate([grid, omega]))).resolved()[0]
    values = sweep.sums[1]
    turns = np.angle(values[1:] * values[:-1].conj())
    # A root on the axis is passed as if it lay just to the left.
    turns[turns < -math.pi + 1e-6] += 2 * math.pi
    coefficient, power = function.near_origin()
    start = power * math.pi / 2 + cmath.phase(values[0] * np.sign(coefficient) / 1j**power)
    phase = start + np.concatenate([[0], turns.cumsum()])
    return phase[sweep.omega.searchsorted(omega)] - first * omega


def plot_grid(robustness: Robustness, low: float, high: float) -> Floats:
    """Return frequencies at which straight lines follow L, S and T, with those of Ms and Mt."""
    loop = robustness.loop
    high = min(high, 0.999 * loop.nyquist)
    low = min(low, high / 10)
    marked = [m.omega for m in (robustness.ms, robustness.mt) if m and low < m.omega < high]
    # The slight offset keeps the grid off an undamped pole at a round frequency.
    low *= 1 + 1e-7
    swept = robustness.summed or Sweep.over(loop, frequency_grid(loop, low, high)).summed
    omega = np.array(sorted({*_evenly_bent(swept, low, high).tolist(), *marked}))
    runs = omega[None]  # each row is some neighbouring points, whose chords are still unchecked
    for _ in range(12):
        both = np.empty((len(runs), 2 * runs.shape[1] - 1))
        both[:, ::2], both[:, 1::2] = runs, np.sqrt(runs[:, 1:] * runs[:, :-1])
        curves = _curves(loop.sums(both.ravel())).reshape(2, *both.shape)
        bent = _bend(curves[..., 1::2], (curves[..., :-2:2] + curves[..., 2::2]) / 2) > 1
        row, column = (each[: max(MAX_PLOTTED - len(omega), 0), None] for each in bent.nonzero())
        if not len(row):
            break
        runs = both[row, 2 * column + np.arange(3)]
        omega = np.concatenate([omega, runs[:, 1]])
    return np.sort(omega)


def _curves(sums: Complexes) -> Complexes:
    """Return L and T. S = 1 − T bends as T does, so it is left out."""
    num, den = sums
    curves: Complexes = num / (np.array([den, num + den]) + 1e-300)
    return curves.view(float).clip(-1e12, 1e12).view(complex)


def _bend(curves: Complexes, chords: Complexes) -> Floats:
    """Return the larger of the two curves' gaps from their chords, as a share of that allowed."""
    return np.maximum(*np.abs(curves - chords) / (np.abs(curves) + SMALL)) / (2 * BEND)


def _evenly_bent(swept: SweepSums, low: float, high: float) -> Floats:
    """Space frequencies so that the curves bend alike between them, judged by a close sweep."""
    inside = slice(*swept.omega.searchsorted([low, high]))
    curves, logs = _curves(swept.sums[:, inside]), np.log(swept.omega[inside])
    widths = logs[1:] - logs[:-1]
    before, after = widths[:-1], widths[1:]
    chords = curves[:, :-2] + (curves[:, 2:] - curves[:, :-2]) * (before / (before + after))
    # A gap grows as the product of the distances to its chord's ends.
    density = np.sqrt(_bend(curves[:, 1:-1], chords) / (4 * AIM * before * after))
    density = np.concatenate([[0], density, [0]])
    logs = np.concatenate([[math.log(low)], logs[1:-1], [math.log(high)]])
    widths = logs[1:] - logs[:-1]
    # Past a dead time's first turns the sweep may have missed a ripple, so nothing is thinned.
    is_past = np.exp(logs[1:]) * swept.loop.delays[-1] > TURN_ALWAYS_FOLLOWED
    least = widths * np.where(is_past, POINTS_PER_DECADE, FEWEST_PER_DECADE) / math.log(10)
    more = np.maximum(np.minimum(widths * (density[1:] + density[:-1]) / 2, MOST_PARTS) - least, 0)
    # Where a spiral needs too many points, its first turns get them.
    reached = np.concatenate([[0], least.cumsum() + np.minimum(more.cumsum(), MAX_PLOTTED / 2)])
    count = math.ceil(reached[-1])
    return np.exp(np.interp(np.arange(count + 1) * (reached[-1] / count), reached, logs))


def band_of_interest(robustness: Robustness) -> tuple[float, float]:
    """Return the band round a loop's crossovers, or round its corners if it has none."""
    marks = (robustness.ms, robustness.margins.gain_up, robustness.margins.gain_down)
    known = [*robustness.crossovers[:1], *(m.omega for m in marks if m and 0 < m.omega < math.inf)]
    if not known:
        low, high = robustness.loop.span
        return low / 10, min(high, 1e4 * low) * 10
    centre = known[0]
    return max(min(known), centre / 30) / 20, min(max(known), 300 * centre) * 6

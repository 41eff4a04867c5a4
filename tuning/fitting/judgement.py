"""Fit every model to one output, leaving out glitches, and recommend the simplest that fits."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.ndimage import median_filter

from tuning.basics import Floats
from tuning.fitting.estimate import Estimate
from tuning.fitting.models import MODELS
from tuning.fitting.search import Problem
from tuning.recordings import ZohInput, counted

# By what factor a model must cut the RMS error to be preferred: with more parameters, with no
# more, and where the likelihood ratio rules out chance.
CLEARLY_BETTER, BETTER, SLIGHTLY_BETTER = 1.25, 1.1, 1.01
BEYOND_CHANCE, FEW_ROWS = 16.0, 30
EXACT = 2e-4  # of the output's range: a model this close cannot be bettered
UNSETTLED_BETTER, UNMISTAKABLE = 1.5, 2.5
GLITCH_SIGMAS, GLITCH_SIZE, GLITCH_SHARE = 5, 0.05, 0.15


@dataclass(frozen=True)
class Fits:
    """Every model of one output, by name."""

    estimates: dict[str, Estimate]
    recommended: str
    notes: list[str]

    @property
    def best(self) -> Estimate:
        return self.estimates[self.recommended]

    @property
    def follows_input(self) -> bool:
        """Whether the model beats a flat line by more than chance would."""
        best = self.best
        gained = -math.log(max(1 - best.explained, 1e-300))
        return best.explained > 0.95 or best.independent_points * gained > 1.5 * BEYOND_CHANCE


def fit_all(drive: ZohInput, t: Floats, y: Floats) -> Fits:
    kept = ~spikes(y)
    estimates = _each_model(drive, t[kept], y[kept])
    glitches = _glitches(min(estimates.values(), key=lambda each: each.rms))
    if glitches.any():
        kept[np.flatnonzero(kept)[glitches]] = False
        estimates = _each_model(drive, t[kept], y[kept])
    notes = []
    if not kept.all():
        first, last = t[~kept][[0, -1]]
        where = f"at {first:.5g}" if first == last else f"between {first:.5g} and {last:.5g}"
        notes.append(f"Left out {counted(int((~kept).sum()), 'point')} {where} as a sensor glitch.")
    return Fits(estimates, _simplest(estimates), notes)


def noise_in(y: Floats) -> float:
    """The RMS error that no model could get below, judged by second differences."""
    return max(float(np.std(np.diff(y, 2))) / math.sqrt(6), EXACT * np.ptp(y))


def wanders(estimate: Estimate) -> bool:
    """Whether the residual holds more than the noise."""
    return estimate.rms > 1.5 * noise_in(estimate.problem.y)


def _each_model(drive: ZohInput, t: Floats, y: Floats) -> dict[str, Estimate]:
    settled = {name: Estimate.of(Problem(model, drive, t, y)) for name, model in MODELS.items()}
    least = min(each.rms for each in settled.values())
    # With one step at the very start, motion from before it cannot be told from its response.
    separable = np.ptp(drive.levels[np.searchsorted(drive.t, t[len(t) // 20 :], "right") - 1]) > 0
    if least < UNSETTLED_BETTER * noise_in(y) or not separable:
        return settled
    for name, estimate in settled.items():
        if "damping" not in estimate.problem.model.shape:
            freed = Estimate.of(replace(estimate.problem, unsettled=True))
            if UNSETTLED_BETTER * freed.rms < least and _starts_moving(freed):
                settled[name] = freed
    return settled


def _starts_moving(estimate: Estimate) -> bool:
    """Whether the rows before the response bear out the motion that the model gives them."""
    problem = estimate.problem
    before = problem.t < problem.drive.t[1] + estimate.delay
    y, curve = problem.y[before], estimate.curve[before]
    return len(y) < 5 or bool(np.var(y - curve) < np.var(y))


def spikes(y: Floats) -> np.ndarray:
    """Values far outside all the rest, such as −9999, which would wreck a first fit."""
    smooth = median_filter(y, 7, mode="mirror")
    off = np.abs(y - smooth)
    return (off > 2 * np.ptp(smooth) + 8 * np.quantile(off, 0.9)) & (np.ptp(smooth) > 0)


def _glitches(estimate: Estimate) -> np.ndarray:
    """Runs far off the model that start and end with a jump, which a mere misfit does not."""
    problem, residual = estimate.problem, estimate.residual
    t, y = problem.t, problem.y
    onsets = problem.drive.t[1:] if problem.is_stepped else np.empty(0)
    resolution = np.diff(np.unique(y)).min(initial=np.inf)
    size = max(GLITCH_SIZE * np.ptp(estimate.curve), 2.5 * resolution)
    steps = np.diff(residual)
    least = max(size, GLITCH_SIGMAS * 1.48 * np.median(np.abs(steps)))
    jumps = np.flatnonzero((np.abs(steps) > least) & (np.abs(np.diff(y)) > least)) + 1
    found = np.zeros(len(y), dtype=bool)
    usual = max(size, 3 * 1.48 * np.median(np.abs(residual)))
    edges = [0, *jumps, len(y)]
    for start, end in pairwise(edges) if len(jumps) else []:
        inside = (start > 0 and end < len(y)) or end - start <= 2
        is_response = (onsets < t[start]) & (t[start] <= onsets + estimate.delay + 2 * problem.step)
        found[start:end] = (
            inside and not is_response.any() and abs(np.median(residual[start:end])) > usual
        )
    return found & (found.mean() < GLITCH_SHARE)


def _simplest(estimates: dict[str, Estimate]) -> str:
    """The first that no other beats. Less than a whole oscillation may be drift."""
    calm = min(each.rms for each in estimates.values() if not _period(each))
    credible = {
        name: each
        for name, each in estimates.items()
        if _period(each) < each.watched or UNMISTAKABLE * each.rms < calm
    }
    return next(
        name
        for name, plain in credible.items()
        if not any(_beats(other, plain) for other in credible.values())
    )


def _beats(other: Estimate, plain: Estimate) -> bool:
    ratio = plain.rms / max(other.rms, 1e-300)
    if plain.rms < EXACT * np.ptp(plain.problem.y) or ratio < SLIGHTLY_BETTER:
        return False
    if 2 * math.log(ratio) * other.independent_points > BEYOND_CHANCE:
        return True
    others, own = (np.count_nonzero([*each.parameters.values()]) for each in (other, plain))
    richer = others > own or _period(other)
    return len(plain.residual) > FEW_ROWS and ratio > (CLEARLY_BETTER if richer else BETTER)


def _period(estimate: Estimate) -> float:
    return max((2 * math.pi / p.imag for p in estimate.process.poles if p.imag), default=0.0)

"""The prediction-error method: paths to the output and a disturbance, fitted together.

Under feedback the input carries the disturbance's past. Once all that can be predicted from that
past is taken out, what is left is new to the input, and so the fit has no bias.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from tuning.basics import Floats, between_pieces, cached_property
from tuning.fitting.disturbed.sample import Sample
from tuning.fitting.models import Model, Probe
from tuning.fitting.search import DAMPINGS, LONGEST_LAG
from tuning.recordings import ZohInput

NUDGE = 1e-4
MOST_TRIALS = 30
SETTLED, WITHIN_REACH = 0.03, 30  # in twice the log-likelihood
SCAN_TIMES = 8


@dataclass(frozen=True, eq=False)
class Path:
    """From one input to the output, but for its gain. `times` is its shape, then its dead time."""

    model: Model
    drive: ZohInput
    times: Floats

    def response(self, t: Floats) -> Floats:
        return self.model.response(Probe(self.drive, t - self.times[-1]), *self.times[:-1])


@dataclass(frozen=True, eq=False)
class Joint:
    """`weights` are of the `columns`, the paths' gains first; `noise` are the predictor's."""

    sample: Sample
    paths: tuple[Path, ...]
    columns: Floats
    weights: Floats
    noise: Floats
    features: Floats
    errors: Floats

    @classmethod
    def of(cls, sample: Sample, paths: tuple[Path, ...], noise: Floats) -> "Joint":
        """The best gains for that disturbance, and then the best disturbance for those gains."""
        between_pieces.get()()
        predictor, floor = sample.predictor, sample.floor
        columns = columns_of(sample, paths)
        left = predictor.errors(np.column_stack([sample.y, columns]), noise)
        gram = left.T @ left
        weights = solved(gram[1:, 1:], gram[1:, 0])
        residual = sample.y - columns @ weights
        features, changes = predictor.features(residual), predictor.changes(residual)
        noise = solved(features @ features.T + floor[1:, 1:], features @ changes + floor[1:, 0])
        return cls(sample, paths, columns, weights, noise, features, changes - noise @ features)

    def moved(self, paths: tuple[Path, ...], noise: Floats | None = None) -> "Joint":
        return Joint.of(self.sample, paths, self.noise if noise is None else noise)

    @cached_property
    def cost(self) -> float:
        both = np.append(1, -self.noise)
        return float(self.errors @ self.errors + both @ self.sample.floor @ both) + 1e-300

    def lead_over(self, other: "Joint") -> float:
        """Twice the logarithm of the likelihood ratio."""
        return len(self.errors) * math.log(other.cost / self.cost)

    @cached_property
    def times(self) -> Floats:
        return np.concatenate([path.times for path in self.paths])

    @cached_property
    def is_delay(self) -> np.ndarray:
        return np.concatenate([np.arange(len(path.times))[::-1] == 0 for path in self.paths])

    @cached_property
    def trends(self) -> Floats:
        """The slopes of the paths' output: a column for each time, then for each weight."""
        sample, count, found = self.sample, len(self.paths), []
        for index, path in enumerate(self.paths):
            nudges = np.append(path.times[:-1], max(path.times[-1], sample.step)) * NUDGE
            for nudge in np.diag(nudges):
                moved = replace(path, times=path.times + nudge)
                change = self.weights[index] * (moved.response(sample.t) - self.columns[:, index])
                if not index and not nudge[-1]:
                    free = _free_motion(sample, (moved,)) - self.columns[:, count:]
                    change += free @ self.weights[count:]
                found.append(change / nudge.sum())
        return np.column_stack([*found, self.columns])

    @cached_property
    def slopes(self) -> Floats:
        """Those of the prediction, with a column more for each of the noise's weights."""
        left = self.sample.predictor.errors(self.trends, self.noise)
        return np.column_stack([left, self.features.T])

    @cached_property
    def information(self) -> Floats:
        gram, count = self.slopes.T @ self.slopes, len(self.noise)
        gram[-count:, -count:] += self.sample.floor[1:, 1:]
        return gram

    @cached_property
    def downhill(self) -> Floats:
        found = self.slopes.T @ self.errors
        found[-len(self.noise) :] += self.sample.floor[1:] @ np.append(1, -self.noise)
        return found

    def polished(self, rival: "Joint | None" = None) -> "Joint":
        """By Levenberg and Marquardt's steps. One far behind its rival gives up early."""
        best, damping = self, 1e-5
        low, high = self._bounds()
        for _ in range(MOST_TRIALS):
            behind = max(rival.lead_over(best) - WITHIN_REACH, 0) if rival else 0
            enough = SETTLED + behind / 20
            step = best._step(damping, low, high)
            if step @ best.downhill * len(best.errors) / best.cost < enough:
                break
            trial = best._stepped(step, low, high)
            if trial.cost >= best.cost:
                damping = max(30 * damping, 1e-3)
                continue
            best, gained, damping = trial, trial.lead_over(best), damping / 10
            if gained < enough:
                break
        return best

    def _bounds(self) -> Floats:
        sample, found = self.sample, []
        lags = (sample.step / 20, LONGEST_LAG * sample.length)
        for path in self.paths:
            found += [DAMPINGS if name == "damping" else lags for name in path.model.shape]
            found.append((0, 0.9 * sample.length))
        return np.array(found).T

    def _step(self, damping: float, low: Floats, high: Floats) -> Floats:
        times, downhill = self.times, self.downhill
        pushed = downhill[: len(times)]
        free = np.ones(len(downhill), dtype=bool)
        free[: len(times)] = np.where(pushed > 0, times < high, times > low)
        gram = self.information.copy()
        gram[np.diag_indices(len(times))] *= 1 + damping
        step = np.zeros(len(downhill))
        step[free] = solved(gram[np.ix_(free, free)], downhill[free])
        return step

    def _stepped(self, step: Floats, low: Floats, high: Floats) -> "Joint":
        """A lag moves by a factor, so that it stays positive."""
        times = self.times
        change = step[: len(times)]
        factors = np.exp(np.clip(change / np.where(self.is_delay, np.inf, times), -1.5, 1.5))
        moved = np.clip(np.where(self.is_delay, times + change, times * factors), low, high)
        parts = np.split(moved, np.flatnonzero(self.is_delay)[:-1] + 1)
        paths = tuple(replace(path, times=own) for path, own in zip(self.paths, parts, strict=True))
        of_noise = step[len(times) + len(self.weights) :]
        return self.moved(paths, self.noise + of_noise if len(of_noise) else None)


def scanned(
    sample: Sample, model: Model, drive: ZohInput, delays: Floats, noise: Floats, beside: list[Path]
) -> Path:
    """The best of a grid of shapes and dead times, beside other paths whose shapes are held."""
    known = [*(path.response(sample.t) for path in beside), sample.members * sample.since[:, None]]
    left = sample.predictor.errors(np.column_stack([sample.y, *known]), noise)
    basis = np.linalg.qr(left[:, 1:])[0]
    y = left[:, 0] - basis @ (left[:, 0] @ basis)
    probe = Probe(drive, sample.t[:, None] - delays)
    longest = min(2 * sample.length, 30 * sample.pace) if "lag" in model.shape else 3 * sample.pace
    times = np.geomspace(max(sample.step / 2, sample.pace / 30), longest, SCAN_TIMES)
    shapes = [model.starts(time) for time in (times if model.shape else times[:1])]
    merits = []
    for shape in shapes:
        curves = sample.predictor.errors(model.response(probe, *shape), noise)
        whole = np.einsum("ij,ij->j", curves, curves)
        own = np.abs(whole - ((basis.T @ curves) ** 2).sum(axis=0)) + 1e-9 * whole + 1e-200
        merits.append((y @ curves) ** 2 / own)
    shape_at, delay_at = np.unravel_index(np.argmax(merits), np.shape(merits))
    return Path(model, drive, np.append(shapes[shape_at], delays[delay_at]))


def solved(gram: Floats, right: Floats) -> Floats:
    """Normal equations, which may be singular and of any scale."""
    sizes = np.sqrt(np.diag(gram)) + 1e-150
    scaled = gram / np.outer(sizes, sizes) + 1e-12 * np.eye(len(sizes))
    return (np.linalg.solve(scaled, (right.T / sizes).T).T / sizes).T


def columns_of(sample: Sample, paths: tuple[Path, ...]) -> Floats:
    responses = [path.response(sample.t) for path in paths]
    return np.column_stack([*responses, _free_motion(sample, paths)])


def _free_motion(sample: Sample, paths: tuple[Path, ...]) -> Floats:
    """For each stretch, what the process does by itself if it does not start at rest."""
    motion = sample.since
    if paths and not paths[0].model.integrating:
        lag = paths[0].times[0] if "damping" in paths[0].model.shape else max(paths[0].times[:-1])
        motion = -lag * np.expm1(-sample.since / lag)
    return sample.members * motion[:, None]

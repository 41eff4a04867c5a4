"""Least squares for one model: a scan over dead times, then a polish from its best points.

Gain and starting level are linear, so they are solved for at each trial and never searched.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from tuning.basics import Floats, between_pieces, cached_property
from tuning.fitting.models import Model, Probe
from tuning.recordings import ZohInput

SCAN_POINTS, SCAN_DELAYS, SCAN_TIMES = 400, 90, 11
POLISH_POINTS, POLISH_CHANGES, STARTS = 2500, 6000, 2
RIVAL = 1.5  # a second start is tried if the scan put its error within this factor of the best
LONGEST_LAG = 100  # in lengths of the record
DAMPINGS = (0.01, 0.999)


@dataclass(frozen=True, eq=False)
class Problem:
    """With `unsettled`, the output may still be moving at the start from an earlier cause."""

    model: Model
    drive: ZohInput
    t: Floats
    y: Floats
    unsettled: bool = False

    @cached_property
    def length(self) -> float:
        return float(self.t[-1] - self.drive.t[0])

    @cached_property
    def step(self) -> float:
        steps = np.diff(self.t)
        return float(np.median(steps[steps > 0]))

    @cached_property
    def longest_delay(self) -> float:
        return 0.9 * float(self.t[-1] - self.drive.t[1])

    @property
    def is_stepped(self) -> bool:
        """Whether the input holds between its moves, and does not change in every row."""
        return len(self.drive.t) < len(self.t) / 5

    def thinned(self, points: int) -> "Problem":
        rows = np.unique(np.linspace(0, len(self.t) - 1, points).round().astype(int))
        drive = self.drive.coarser(POLISH_CHANGES)
        return Problem(self.model, drive, self.t[rows], self.y[rows], self.unsettled)

    def free_motion(self, shape: Floats | list[float]) -> Floats:
        """Columns for what the output does by itself."""
        since, columns = self.t - self.t[0], [np.ones(len(self.t))]
        if self.unsettled and self.model.integrating:
            columns.append(since / since[-1])
        elif self.unsettled:
            slowest = shape[0] if "damping" in self.model.shape else max(shape)
            columns.append(np.exp(-since / slowest))
        return np.array(columns).T

    def columns(self, shape: Floats, delay: float) -> Floats:
        response = self.model.response(Probe(self.drive, self.t - delay), *shape)
        return np.column_stack([response, self.free_motion(shape)])

    def solved(self, shape: Floats, delay: float) -> tuple[Floats, Floats]:
        """The weights of the columns, the gain first, and the curve that they give."""
        between_pieces.get()()
        columns = self.columns(shape, delay)
        gram = columns.T @ columns
        sizes = np.sqrt(np.diag(gram)) + 1e-150
        scaled = gram / np.outer(sizes, sizes) + 1e-14 * np.eye(len(sizes))
        weights = np.linalg.solve(scaled, columns.T @ (self.y - self.y[0]) / sizes) / sizes
        weights[1] += self.y[0]
        return weights, columns @ weights


def best_parameters(problem: Problem) -> tuple[Floats, float]:
    """The model's shape, and its dead time."""
    thinned = problem.thinned(POLISH_POINTS)
    found = [_polished(thinned, problem, start) for start in _scan(problem)]
    best = min(found, key=lambda each: each[0])[1]
    if len(problem.t) > POLISH_POINTS or thinned.drive is not problem.drive:
        best = _polished(problem, problem, best, most=5)[1]
    return best


def _scan(whole: Problem) -> list[tuple[Floats, float]]:
    problem, half = whole.thinned(SCAN_POINTS), SCAN_DELAYS // 2
    longest, shortest = whole.longest_delay, min(whole.step, whole.longest_delay) / 2
    delays = np.union1d(np.geomspace(shortest, longest, half), np.linspace(0, longest, half))
    times = np.geomspace(
        shortest, 2 * whole.length, SCAN_TIMES * (1 + whole.model.shape.count("time"))
    )
    shapes = [whole.model.starts(time) for time in (times if whole.model.shape else times[:1])]
    probe = Probe(problem.drive, problem.t - delays[:, None])
    left = []
    for shape in shapes:
        basis = np.linalg.qr(problem.free_motion(shape))[0]
        y, curves = (
            each - each @ basis @ basis.T
            for each in (problem.y, whole.model.response(probe, *shape))
        )
        left.append(y @ y - (curves @ y) ** 2 / (np.einsum("ij,ij->i", curves, curves) + 1e-200))
    lowest, which = np.min(left, axis=0), np.argmin(left, axis=0)
    padded = np.pad(lowest, 1, constant_values=np.inf)
    dips = np.flatnonzero((lowest <= padded[:-2]) & (lowest <= padded[2:]))
    dips = dips[lowest[dips] <= RIVAL * np.abs(lowest.min())]
    return [
        (np.array(shapes[which[at]]), delays[at]) for at in dips[np.argsort(lowest[dips])][:STARTS]
    ]


def _polished(
    problem: Problem, whole: Problem, start: tuple[Floats, float], most: int = 40
) -> tuple[float, tuple[Floats, float]]:
    """The unknowns are the logarithms of the shape, and the dead time in its own scale."""
    shape, delay = start
    scale, size = max(delay, min(shape[:1], default=0) / 4, whole.step), np.ptp(problem.y) or 1.0
    bounds = [
        DAMPINGS if name == "damping" else (whole.step / 100, LONGEST_LAG * whole.length)
        for name in problem.model.shape
    ]
    low, high = np.array([*np.log(bounds), (1, 1 + whole.longest_delay / scale)]).T

    def parameters(unknowns: Floats) -> tuple[Floats, float]:
        return np.exp(unknowns[:-1]), float(unknowns[-1] - 1) * scale

    outcome = least_squares(
        lambda unknowns: (problem.solved(*parameters(unknowns))[1] - problem.y) / size,
        np.clip([*np.log(shape), 1 + delay / scale], low + 1e-3 * (high - low > 1), high),
        bounds=(low, high),
        ftol=1e-6,
        xtol=1e-7,
        gtol=1e-12,
        max_nfev=most,
    )
    return float(outcome.cost), parameters(outcome.x)

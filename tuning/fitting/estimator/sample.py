"""The points that are fitted: some stretches of one output, averaged where its rows are dense."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tuning.basics import Floats, cached_property
from tuning.fitting.estimator.models import Responses
from tuning.fitting.estimator.noise import transformed
from tuning.recordings import Signal, ZohInput, resolution, usual_step

# Of the output's range: the least noise that is assumed. Without it, a clean record would put all
# the weight on detail that no simple model follows.
NOISE_FLOOR = 0.002


@dataclass(frozen=True, eq=False)
class Sample:
    """A point is the mean of `block` rows, and `starts` has the first point of each stretch.

    `moves` has the times of the large moves from outside the loop, which the output answers in
    about `response_time`. With `has_feedback`, a controller was in auto at some of the points.
    """

    t: Floats
    y: Floats
    starts: np.ndarray
    block: int
    response_time: float
    moves: Floats = field(default_factory=lambda: np.empty(0))
    has_feedback: bool = False

    @classmethod
    def of(cls, output: Signal, stretches: Floats, block: int, **known: Any) -> "Sample | None":
        """`stretches` has a row for each: its first time and its last. `known` has other fields."""
        parts = []
        for start, end in stretches:
            rows = np.flatnonzero((output.t >= start) & (output.t <= end))
            if len(rows) >= 3 * block:
                parts.append(rows[: len(rows) // block * block].reshape(-1, block))
        if not parts:
            return None
        starts, rows = np.cumsum([0, *map(len, parts[:-1])]), np.vstack(parts)
        t, y = output.t[rows].mean(axis=1), output.values[rows].mean(axis=1)
        return cls(t, y, starts, block, **known)

    @cached_property
    def step(self) -> float:
        return usual_step(self.t)

    @property
    def row(self) -> float:
        return self.step / self.block

    @property
    def earliest(self) -> float:
        """The least dead time. An output may answer within its own row, unless it is fed back."""
        return 0.0 if self.has_feedback else -self.row

    @cached_property
    def stretch_of(self) -> np.ndarray:
        return np.searchsorted(self.starts, np.arange(len(self.t)), "right") - 1

    @cached_property
    def members(self) -> np.ndarray:
        """A row for each stretch, which is true at its points."""
        return np.arange(len(self.starts))[:, None] == self.stretch_of

    @cached_property
    def elapsed(self) -> Floats:
        """Each point's time since the start of its stretch."""
        return self.t - self.t[self.starts][self.stretch_of]

    @cached_property
    def length(self) -> float:
        """The duration of the longest stretch."""
        return float(self.elapsed.max())

    @cached_property
    def stretches(self) -> Floats:
        """A row for each stretch, with the times of its first and its last row."""
        ends = np.column_stack([self.starts, np.append(self.starts[1:], len(self.t)) - 1])
        return self.t[ends] + (self.step - self.row) / 2 * np.array([-1, 1])

    @cached_property
    def even_times(self) -> Floats:
        """As many times as there are points, evenly spaced in each stretch."""
        parts = np.split(self.t, self.starts[1:])
        return np.concatenate([np.linspace(each[0], each[-1], len(each)) for each in parts])

    @cached_property
    def nodes(self) -> Floats:
        """The times at which a model is averaged: Gauss's two points in a block of rows."""
        if self.block == 1:
            return self.t[None]
        return self.t + self.row * math.sqrt((self.block**2 - 1) / 12) * np.array([[-1], [1]])

    @cached_property
    def coefficients(self) -> Floats:
        return transformed(self.y)

    @cached_property
    def levels(self) -> Floats:
        """For each stretch after the first, the transform of a level of its own."""
        return transformed(self.members * 1.0)[1:]

    @cached_property
    def least_variance(self) -> float:
        """The least white noise to assume. Rounding to a step q has the variance q²/12."""
        floor = NOISE_FLOOR * np.ptp(self.centred(self.y))
        return max(floor**2, resolution(self.y) ** 2 / 12) or 1.0

    def changes(self, x: Floats) -> Floats:
        """Return x's first differences along the points, with 0 where a stretch starts."""
        found = np.diff(x, prepend=x[..., :1])
        found[..., self.starts] = 0
        return found

    def centred(self, x: Floats) -> Floats:
        """Return x less its mean over each stretch."""
        return x - (self.members @ x / self.members.sum(axis=1))[self.stretch_of]

    def averaged(self, held: ZohInput) -> Floats:
        """Return an input's mean over each point's own rows, which knows nothing of the next."""
        start = self.t - (self.step - self.row) / 2
        areas = Responses(held, np.stack([start, start + self.step])).integral()
        return (areas[1] - areas[0]) / self.step

    def thinned(self, held: ZohInput) -> ZohInput:
        """Return an input in detail at the points, and ever coarser before each stretch."""
        if len(held.t) < 2 * len(self.t):
            return held
        earlier = self.t[self.starts, None] - np.geomspace(self.step, np.ptp(held.t), 100)
        rows = np.searchsorted(held.t, np.concatenate([self.t - self.step / 2, earlier.ravel()]))
        return held.keeping(np.minimum(rows, len(held.t) - 1), len(self.t) // 10)

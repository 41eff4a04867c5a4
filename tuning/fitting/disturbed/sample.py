"""The points that are fitted: some stretches of a record, averaged where they are dense."""

from dataclasses import dataclass

import numpy as np

from tuning.basics import Floats, cached_property
from tuning.fitting.disturbed.predictor import Predictor
from tuning.recordings import ZohInput

POINTS = 2500
PER_PACE = 12  # a response keeps at least this many points
# As if this much white noise were added, as a share of the output's range. On clean data the
# disturbance's model would otherwise put all the weight on detail that no simple model follows.
FLOOR = 0.002
# A record holds few long windows, so their weights are drawn to 0 unless the data insist.
LONG_WINDOW, LONG_WEIGHT = 10, 0.05


@dataclass(frozen=True, eq=False)
class Sample:
    """A point is the mean of `block` rows, and `first` holds the first point of its stretch.

    A response takes about `pace`.
    """

    t: Floats
    y: Floats
    first: np.ndarray
    block: int
    pace: float
    longest_delay: float

    @classmethod
    def of(
        cls, t: Floats, y: Floats, stretches: Floats, pace: float, longest_delay: float
    ) -> "Sample":
        """`stretches` has a row for each: its first time and its last."""
        starts, ends = (
            np.searchsorted(t, stretches[:, 0]),
            np.searchsorted(t, stretches[:, 1], "right"),
        )
        dense = pace / _step(t) / PER_PACE
        block = max(int(min(-(-(ends - starts).sum() // POINTS), dense)), 1)
        parts = [
            np.array([t[start:end], y[start:end]])[:, : (end - start) // block * block]
            .reshape(2, (end - start) // block, block)
            .mean(axis=2)
            for start, end in zip(starts, ends, strict=True)
        ]
        counts = np.array([part.shape[1] for part in parts])
        times, values = np.concatenate(parts, axis=1)
        first = np.repeat(np.cumsum(counts) - counts, counts)
        return cls(times, values, first, block, pace, longest_delay)

    @cached_property
    def step(self) -> float:
        return _step(self.t)

    @cached_property
    def since(self) -> Floats:
        return self.t - self.t[self.first]

    @cached_property
    def length(self) -> float:
        """Of the longest stretch."""
        return float(self.since.max())

    @cached_property
    def members(self) -> np.ndarray:
        """A column for each stretch, which is true at its points."""
        return self.first[:, None] == np.unique(self.first)

    @cached_property
    def predictor(self) -> Predictor:
        return Predictor(self.first)

    @cached_property
    def floor(self) -> Floats:
        """What the added noise and that pull put into the predictor's sums of squares."""
        size = max(np.ptp(self.y[own]) for own in self.members.T)
        noise = np.quantile(np.abs(np.diff(self.y, 2)), 0.68) / np.sqrt(6)
        is_long = np.array([0, *(self.predictor.windows[:-1] >= LONG_WINDOW), 0])
        pull = np.diag(is_long) * (noise / LONG_WEIGHT) ** 2
        return len(self.t) * (FLOOR * size) ** 2 * self.predictor.of_white_noise + pull

    def thinned(self, drive: ZohInput) -> ZohInput:
        """The drive in detail at the points and just before them, and averaged elsewhere."""
        if len(drive.t) < 2 * len(self.t):
            return drive
        before = self.step * np.cumsum(1.06 ** np.arange(120))
        earlier = self.t[np.unique(self.first), None] - before
        rows = np.searchsorted(drive.t, np.append(self.t - self.step / 2, earlier))
        return drive.keeping(np.minimum(rows, len(drive.t) - 1), POINTS // 10)

    def averaged(self, drive: ZohInput) -> Floats:
        """The drive's mean over each point's own rows, so that it knows nothing of the next."""
        start = self.t - self.step * (1 - 1 / self.block) / 2
        ends = np.stack([start, start + self.step])
        last = np.maximum(np.searchsorted(drive.t, ends, "right") - 1, 0)
        areas = drive.areas[last] + drive.levels[last] * np.maximum(ends - drive.t[last], 0)
        return (areas[1] - areas[0]) / self.step


def _step(t: Floats) -> float:
    steps = np.diff(t)
    return float(np.median(steps[steps > 0]))

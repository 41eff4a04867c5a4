"""One loop's signals, in the rows of its measurement."""

from dataclasses import dataclass

import numpy as np

from tuning.basics import Floats, cached_property
from tuning.fitting.flaws import compression
from tuning.fitting.judgement import noise_in, spikes
from tuning.recordings import Signal


@dataclass(frozen=True, eq=False)
class Trend:
    """`r` is the set point, if it was recorded."""

    input: Signal
    output: Signal
    t: Floats
    u: Floats
    y: Floats
    r: Floats | None

    @classmethod
    def of(cls, source: Signal, output: Signal, set_point: Signal | None) -> "Trend":
        kept = ~spikes(output.values)
        t = output.t[kept]
        r = set_point.at(t) if set_point else None
        return cls(source, output, t, source.at(t), output.values[kept], r)

    @cached_property
    def step(self) -> float:
        steps = np.diff(self.t)
        return float(np.median(steps[steps > 0]))

    @cached_property
    def error(self) -> Floats:
        """From the set point, or else from the measurement's mean."""
        return (self.y.mean() if self.r is None else self.r) - self.y

    @cached_property
    def compression(self) -> float:
        return compression(self.t, self.y)

    def strays(self, spans: np.ndarray) -> np.ndarray:
        """Whether the error over each run of rows is more than a controller would let pass."""
        if self.r is None:
            return spans[:, 0] == 0
        sums = np.append(0, np.cumsum(self.error))
        means = np.diff(sums[spans])[:, 0] / np.diff(spans)[:, 0]
        return np.abs(means) > max(
            3 * np.median(np.abs(means)), noise_in(self.y), np.ptp(self.y) / 10
        )

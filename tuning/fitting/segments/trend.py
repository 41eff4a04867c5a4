"""One loop's signals, in the sound rows of its measurement."""

from dataclasses import dataclass

import numpy as np

from tuning.basics import Floats, cached_property
from tuning.fitting.segments.bad_data import compression
from tuning.fitting.series import solved
from tuning.recordings import Signal, usual_step

SPAN = 8  # rows: over fewer, rounding and a row's jitter hide a controller's law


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
        t = output.t
        r = set_point.at(t) if set_point else None
        return cls(source, output, t, source.at(t), output.values, r)

    @cached_property
    def step(self) -> float:
        return usual_step(self.t)

    @cached_property
    def error(self) -> Floats:
        """The error from the set point, or else from the measurement's mean."""
        return (self.y.mean() if self.r is None else self.r) - self.y

    @cached_property
    def area(self) -> Floats:
        return np.cumsum(self.error * np.diff(self.t, prepend=self.t[0]))

    @cached_property
    def compression(self) -> float:
        return compression(self.t, self.y)

    def pid_law(self, rows: np.ndarray, span: int = SPAN) -> tuple[Floats, Floats, Floats]:
        """Regress the input's moves up to these rows on P, I and D terms, a constant and r.

        Returns the weights, the moves and what is left of them. The largest moves are not fitted,
        since a set point that was not recorded may have made them.
        """
        rate = np.diff(-self.y, prepend=-self.y[0]) / self.step
        signals = np.array([self.u, self.error, self.area, rate, self.t, self.error + self.y])
        moves, *terms = signals[:, rows] - signals[:, np.maximum(rows - span, 0)]
        usual = np.abs(moves) <= np.quantile(np.abs(moves), 0.9)
        fitted = np.array(terms)[:, usual]
        weights = solved(fitted @ fitted.T, fitted @ moves[usual])
        return weights, moves, moves - weights @ terms

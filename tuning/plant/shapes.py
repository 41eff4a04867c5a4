"""The four kinds of simple process that a new loop starts from, each with a dead time."""

import cmath
import math
from dataclasses import dataclass

from tuning.basics import StudyError
from tuning.plant.process import Process

SHAPES = ("settles", "ramps", "oscillates", "runs_away")


@dataclass(frozen=True)
class Shape:
    """A first-order, integrating, underdamped or unstable process, times e^(−θs).

    In that order: k/(τs+1), k/(s(τs+1)), k/(τ²s²+2ζτs+1) and k/(τs−1).
    """

    kind: str
    gain: float
    lag: float
    delay: float
    damping: float = 0.3

    @classmethod
    def of(cls, process: Process) -> "Shape | None":
        gain, delay, lags, count = process.gain, process.delay, process.lags, len(process.poles)
        if process.zeros:
            return None
        if count == 2 and (pole := process.poles[0]).imag and pole.real <= 0:
            return cls("oscillates", gain, 1 / abs(pole), delay, abs(pole.real) / abs(pole))
        if process.integrators == 1 and count <= 2 and not process.is_unstable:
            return cls("ramps", gain, process.lag, delay)
        if count == len(lags) <= 1:
            return cls("runs_away" if process.is_unstable else "settles", gain, process.lag, delay)
        return None

    @property
    def process(self) -> Process:
        if self.delay < 0 or self.lag < 0:
            raise StudyError("A time cannot be negative. Type 0 or more.")
        if not self.gain:
            raise StudyError("With a gain of 0 the valve does nothing. Type another.")
        if self.lag < 1e-9 and (self.lag or self.kind in ("oscillates", "runs_away")):
            raise StudyError("This time must be at least 1e-9. Type a larger one.")
        if self.kind != "oscillates":
            # `from_lags` takes a lag of −τ as the factor (τs−1).
            lag = -self.lag if self.kind == "runs_away" else self.lag
            return Process.from_lags(self.gain, [lag], self.delay, int(self.kind == "ramps"))
        if not 0 <= self.damping < 1:
            raise StudyError("To oscillate, the damping must be from 0 to less than 1.")
        # p = (−ζ + j√(1 − ζ²))/τ
        pole = cmath.rect(1 / self.lag, math.acos(-self.damping))
        pole = complex(pole.real if self.damping else 0.0, pole.imag)
        return Process(self.gain, poles=(pole, pole.conjugate()), delay=self.delay)

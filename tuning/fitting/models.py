"""The models that are fitted, and their exact response to an input that is held between rows."""

import cmath
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from tuning.basics import Floats
from tuning.plant import Process
from tuning.recordings import ZohInput

APART = 1e-4  # two lags are kept this far apart, so that their partial fractions exist


class Probe:
    """Unit-gain responses to a drive at any array of times."""

    def __init__(self, drive: ZohInput, t: Floats) -> None:
        self.drive = drive
        self.last = np.maximum(np.searchsorted(drive.t, t, side="right") - 1, 0)
        self.since = np.maximum(t - drive.t[self.last], 0)
        self.level = drive.levels[self.last]

    def lag(self, lag: complex) -> np.ndarray:
        start = self.drive.lagged(lag)[self.last]
        return self.level + (start - self.level) * np.exp(self.since * (-1 / lag))

    def integral(self) -> Floats:
        return self.drive.areas[self.last] + self.level * self.since


def _two_lags(probe: Probe, slow: float, fast: float) -> Floats:
    if abs(slow - fast) < APART * slow:
        middle = (slow + fast) / 2
        slow, fast = middle * (1 + APART / 2), middle * (1 - APART / 2)
    return (slow * probe.lag(slow) - fast * probe.lag(fast)) / (slow - fast)


def _complex_lag(time: float, damping: float) -> complex:
    return time * cmath.exp(1j * cmath.acos(damping))


def _oscillating(probe: Probe, time: float, damping: float) -> Floats:
    lag = _complex_lag(time, damping)
    return (lag * probe.lag(lag)).imag / lag.imag


@dataclass(frozen=True)
class Model:
    """`shape` names its parameters besides gain and dead time; `starts` gives them for one time.

    Models are listed from the simplest.
    """

    title: str
    shape: tuple[str, ...]
    response: Callable[..., Floats]
    starts: Callable[[float], list[float]]
    integrating: bool = False

    def process(self, gain: float, shape: Sequence[float], delay: float) -> Process:
        if "damping" in self.shape:
            pole = -1 / _complex_lag(*shape)
            return Process(gain, (), (pole, pole.conjugate()), delay)
        return Process.from_lags(gain, shape, delay, int(self.integrating))


MODELS = {
    "integrating": Model("Integrating", (), Probe.integral, lambda time: [], integrating=True),
    "first": Model("First order", ("lag",), Probe.lag, lambda time: [time]),
    "integrating-lag": Model(
        "Integrating with a lag",
        ("lag",),
        lambda probe, lag: probe.integral() - lag * probe.lag(lag),
        lambda time: [time],
        integrating=True,
    ),
    "second": Model(
        "Second order", ("lag", "second_lag"), _two_lags, lambda time: [time, time / 3]
    ),
    "oscillating": Model(
        "Second order, oscillating", ("time", "damping"), _oscillating, lambda time: [time, 0.35]
    ),
}

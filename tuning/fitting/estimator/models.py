"""The forms of model that are fitted, and their exact response to an input held between rows."""

import cmath
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from tuning.basics import Floats
from tuning.plant import Process
from tuning.recordings import ZohInput

APART = 1e-4  # two lags are kept this far apart, so that their partial fractions exist


class Responses:
    """The responses of 1/(τs + 1) and of 1/s to a held input, at the times `t`."""

    def __init__(self, held: ZohInput, t: Floats) -> None:
        self.held = held
        self.last = np.maximum(np.searchsorted(held.t, t, side="right") - 1, 0)
        self.since = np.maximum(t - held.t[self.last], 0)
        self.level = held.levels[self.last]

    def lag(self, lag: complex) -> np.ndarray:
        start = self.held.lagged(lag)[self.last]
        return self.level + (start - self.level) * np.exp(self.since * (-1 / lag))

    def integral(self) -> Floats:
        return self.held.areas[self.last] + self.level * self.since

    def integral_with_lag(self, lag: float) -> Floats:
        return self.integral() - lag * self.lag(lag)

    def two_lags(self, slow: float, fast: float) -> Floats:
        if abs(slow - fast) < APART * slow:
            middle = (slow + fast) / 2
            slow, fast = middle * (1 + APART / 2), middle * (1 - APART / 2)
        return (slow * self.lag(slow) - fast * self.lag(fast)) / (slow - fast)

    def oscillating(self, time: float, damping: float) -> Floats:
        lag = _complex_lag(time, damping)
        return (lag * self.lag(lag)).imag / lag.imag


def _complex_lag(time: float, damping: float) -> complex:
    """Return τ such that (τs + 1)(τ*s + 1) = T²s² + 2ζTs + 1."""
    return time * cmath.exp(1j * cmath.acos(damping))


@dataclass(frozen=True)
class Model:
    """A form of model. `constants` names its parameters besides the gain and the dead time."""

    title: str
    constants: tuple[str, ...]
    response: Callable[..., Floats]
    integrating: bool = False

    @property
    def oscillates(self) -> bool:
        return "damping" in self.constants

    def process(self, gain: float, constants: Sequence[float], delay: float) -> Process:
        if self.oscillates:
            pole = -1 / _complex_lag(*constants)
            return Process(gain, (), (pole, pole.conjugate()), delay)
        return Process.from_lags(gain, constants, delay, int(self.integrating))


MODELS = {
    "integrating": Model("Integrating", (), Responses.integral, integrating=True),
    "first": Model("First order", ("lag",), Responses.lag),
    "integrating-lag": Model(
        "Integrating with a lag", ("lag",), Responses.integral_with_lag, integrating=True
    ),
    "second": Model("Second order", ("lag", "second_lag"), Responses.two_lags),
    "oscillating": Model("Second order, oscillating", ("time", "damping"), Responses.oscillating),
}

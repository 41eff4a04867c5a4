"""A damping ratio for the dominant poles, by the root locus's angle and magnitude conditions.

From Lectures on Chemical Process Control, module 4.8.2, with dead time added.
"""

import cmath
import math

import numpy as np
from scipy.optimize import brentq

from tuning.basics import Decline, DeclinedError
from tuning.pid_forms import Controller
from tuning.rules.base import Rule, Task, Tuned
from tuning.rules.keys import Key, Scale, Settings

POINTS_PER_DECADE = 120  # steps of 2% along the ray
ZETA = Key("zeta", "ζ", "Damping ratio: smaller rings more.", bounds=(0.01, 0.99), knob=True)


class Damping(Rule):
    title = "Damping"
    speed = "zeta"
    keys = (Key.choice("form", "Form", "PI cancels the slowest lag.", ("P", "PI"), "PI"), ZETA)

    def __init__(self, task: Task, given: Settings) -> None:
        super().__init__(task, given)
        lags = [lag for lag in task.own.lags if lag > 0]
        if self.given["form"] == "PI" and not lags:
            raise DeclinedError(Decline.NO_LAG_TO_CANCEL.of(), "form")
        self.reset_rate = 1 / lags[0] if self.given["form"] == "PI" else 0.0
        self.loop = task.loop_with(Controller(1.0, self.reset_rate))
        self.sign = task.sign

    def tune(self, speed: float) -> Tuned:
        ray = cmath.exp(1j * (math.pi - math.acos(speed)))

        def gain_for(radius: np.ndarray) -> np.ndarray:
            """The gain that puts a closed-loop pole there. On the locus it is real and positive."""
            return -self.sign / self.loop(radius, ray)

        low, high = self.loop.span
        low, high = low / 100, min(high * 100, 40 / max(self.loop.delays[-1], 1e-300))
        radius = np.geomspace(low, high, int(POINTS_PER_DECADE * math.log10(high / low)))
        angle = np.angle(gain_for(radius))
        # A jump of 2 radians or more is the angle wrapping round at ±π, and no crossing.
        crosses = (angle[1:] * angle[:-1] <= 0) & (np.abs(angle[1:] - angle[:-1]) < 2)
        if not crosses.any():
            raise DeclinedError(Decline.NO_SUCH_DAMPING.of(zeta=speed), "zeta")
        first = int(crosses.argmax())
        at = brentq(
            lambda r: np.angle(gain_for(np.array([r]))[0]),
            *radius[first : first + 2],
            xtol=1e-13 * radius[first],
        )
        k_c = self.sign * float(abs(gain_for(np.array([at]))[0]))
        return Tuned(Controller(k_c, k_c * self.reset_rate + 0.0), self.given | {"zeta": speed})

    def recommended(self) -> float:
        return 0.5

    def scale(self, key: str) -> Scale:
        return Scale((0.05, 0.99), (0.4, 0.8))

    @property
    def search_range(self) -> tuple[float, float]:
        return ZETA.bounds

"""The two controllers of Padhan and Majhi (2012), section 3."""

import math

import numpy as np

from tuning.basics import Alert, add, product, series_quotient, trimmed
from tuning.pid_forms import Controller
from tuning.plant import Process, half_rule
from tuning.rules.base import Rule, Task, Tuned
from tuning.rules.keys import CLOSED_LOOP_TIME, Key, Scale, Settings, rounded


def _time_scale(model: Process) -> float:
    """Return the dead time θ, or a fifth of the lag if there is none."""
    return model.delay or min(model.time_scales) / 5


class Secondary(Rule):
    """The inner controller C₂ = (τ₂s+1)/(k₂(λ₂s+1)), in an internal model loop."""

    title = "IMC"
    speed = "lambda"
    has_own_wiring = True
    keys = (CLOSED_LOOP_TIME,)

    def __init__(self, task: Task, given: Settings) -> None:
        super().__init__(task, given)
        self.model = half_rule(task.own, 1)
        primary = half_rule(task.plant.path_to_y, 1)
        self.theta = _time_scale(primary)
        self.is_hard = primary.is_unstable or primary.delay > primary.lag

    def tune(self, speed: float) -> Tuned:
        num = (self.model.lag, 1.0) if self.model.lags else (1.0,)
        controller = Controller(1 / self.model.gain, num=num, den=(speed, 1.0))
        warning = Alert.SMALL_INNER_LAMBDA.of(delay=self.model.delay)
        warnings = (warning,) if speed < self.model.delay / 5 else ()
        return Tuned(controller, self.given | {"lambda": speed}, warnings, self.model)

    def recommended(self) -> float:
        """Return a λ₂ inside the paper's range, but never below half the secondary's dead time."""
        share = 0.05 if self.is_hard else 0.2
        return rounded(max(share * self.theta, self.model.delay / 2), 4)

    def scale(self, key: str) -> Scale:
        low, high = (
            share * self.theta for share in ((0.001, 0.09) if self.is_hard else (0.1, 0.8))
        )
        safe = self.model.delay / 2
        band = (max(low, safe), max(high, 3 * safe))
        return Scale((min(low, self.theta / 100), 5 * max(band[1], self.theta)), band)


class Primary(Rule):
    """The outer controller, from a Padé form of the dead time.

    C₁ = ki·(Ts+1)(λ₂s+1)/s · (θ²s²/6 + 2θs/3 + 1)/den(s).
    """

    title = "Parallel IMC"
    recommends = "fast end"
    speed = "lambda"
    has_own_wiring = True
    keys = (
        CLOSED_LOOP_TIME,
        Key(
            "setpoint_filter",
            "Set-point filter",
            "The lag of the set-point response. 0 needs an impulse at the valve.",
            bounds=(0, 1e12),
            unit=1,
        ),
    )

    def __init__(self, task: Task, given: Settings) -> None:
        super().__init__(task, given)
        assert task.inner
        assert task.inner[1].model
        self.model, self.secondary = half_rule(task.own, 1), task.inner[1].model
        self.lambda_2 = task.inner[1].settings["lambda"]

    def tune(self, speed: float) -> Tuned:
        lambda_1, lambda_2, theta = speed, self.lambda_2, self.model.delay
        k_1, tau_1 = self.model.gain, self.model.lag
        k_2, tau_2 = self.secondary.gain, self.secondary.lag
        d, pade_num = (theta**2, 4 * theta, 6), (-2 * theta, 6)

        if self.model.is_stable:
            t = tau_1
            f = add(product([(lambda_1, 1)] * 2 + [d]), -product([pade_num]))
            m = product([(tau_2, 1), f[:-1]])
            k_i, den = 6 * k_2 / (k_1 * m[-1]), m / m[-1]
        else:
            t = tau_1 * math.expm1(3 * math.log1p(lambda_1 / tau_1) + theta / tau_1)
            f = add(product([(lambda_1, 1)] * 3 + [d]), -product([(t, 1), pade_num]))
            m = product([(tau_2, 1), f[:-1]])
            # With no dead time the division is exact, and its series ends early.
            terms = 4 if theta else 3 if tau_2 else 2
            k_i = -6 * k_2 / (k_1 * m[-1])
            den = series_quotient(m[::-1] / m[-1], np.array([1, -tau_1]), terms)[::-1]

        controller = Controller(
            k_i * (t + lambda_2),
            k_i,
            k_i * t * lambda_2,
            tuple(trimmed(np.array(d) / 6).tolist()),
            tuple(trimmed(den).tolist()),
        )
        unstable = self.model.is_unstable and (np.roots(controller.den).real > 0).any()
        warning = Alert.UNSTABLE_C1.of()
        settings = {"setpoint_filter": speed} | self.given | {"lambda": speed}
        return Tuned(controller, settings, (warning,) if unstable else (), self.model)

    def recommended(self) -> float:
        """Return a λ₁ clear of where C₁ turns unstable, which is often just where Ms is lowest."""
        start = _time_scale(self.model) / 11
        if self.model.is_stable:
            return rounded(start)
        trials = (start * 1.04**step for step in range(120))
        return rounded(1.1 * next((x for x in trials if not self.tune(x).warnings), start))

    def scale(self, key: str) -> Scale:
        theta = _time_scale(self.model)
        low, high = (0.09, 1) if self.model.is_stable else (0.5, 1.2)
        return Scale((theta / 25, 8 * theta), (low * theta, high * theta))

"""SIMC: S. Skogestad, Journal of Process Control 13 (2003), 291–309, Table 1."""

import math

from tuning.basics import Alert, Decline, DeclinedError, DesignError, cached_property
from tuning.pid_forms import DERIVATIVE_FILTER_RATIO, Controller
from tuning.plant import Process, half_rule
from tuning.rules.base import FRAGILE_MS, Rule, Task, Tuned
from tuning.rules.effective_process import NO_DELAY_RATIO, effective_delay, effective_model
from tuning.rules.keys import Key, Scale, Settings


class Simc(Rule):
    title = "SIMC"
    rank = 2
    speed = "tau_c"
    keys = (
        Key.choice("form", "Form", "PID tunes on a second-order model.", ("PI", "PID"), "PI"),
        Key(
            "tau_c",
            "τc",
            "Closed-loop time: larger is more robust.",
            bounds=(0, 1e12),
            unit=1,
            knob=True,
            logarithmic=True,
        ),
    )

    def __init__(self, task: Task, given: Settings) -> None:
        super().__init__(task, given)
        if task.own.is_unstable:
            raise DeclinedError(Decline.NOT_FOR_UNSTABLE.of(rule="SIMC"), "rule")
        if task.own.integrators == 2 and self.given["form"] == "PI" and not task.own.zeros:
            raise DeclinedError(Decline.DOUBLE_INTEGRATOR.of(), "form")
        try:
            self.model = self.reduced(2 if self.given["form"] == "PID" else 1)
        except DeclinedError as error:
            raise DeclinedError(error.finding, "rule") from None

    def reduced(self, order: int) -> Process:
        """The model to tune on."""
        return half_rule(effective_model(self.task), order)

    def tune(self, speed: float) -> Tuned:
        model, tau_c = self.model, speed
        k, theta = model.gain, model.delay
        tau_1, tau_2 = ([math.inf] * model.integrators + model.lags + [0.0, 0.0])[:2]
        if tau_c + theta <= 0:
            raise DesignError(Decline.TAU_C_IS_ZERO.of(), "tau_c")

        # Series form, Kc·(1 + 1/(τI·s))·(τD·s + 1), written with KI = Kc/τI so that τ₁ may be 0.
        tau_i = min(tau_1, 4 * (tau_c + theta))
        tau_d = tau_2 if model.integrators < 2 else 4 * (tau_c + theta)
        if model.integrators == 2:
            k_c = 1 / (4 * k * (tau_c + theta) ** 2)
        elif model.integrators == 1:
            k_c = 1 / (k * (tau_c + theta))
        else:
            k_c = tau_1 / (k * (tau_c + theta))
        k_i = k_c / tau_i if tau_i else 1 / (k * (tau_c + theta))

        filter_time = min(tau_d, tau_c + theta) / DERIVATIVE_FILTER_RATIO
        den = (filter_time, 1.0) if filter_time else (1.0,)
        return Tuned(
            Controller(k_c + k_i * tau_d, k_i, k_c * tau_d + 0.0, den=den),
            self.given | {"tau_c": tau_c},
            (Alert.NO_SECOND_LAG.of(),) if self.given["form"] == "PID" and not tau_d else (),
            model=model,
            closed=Process.from_lags(1, [tau_c], theta),
        )

    def recommended(self) -> float:
        return self.usual

    @property
    def usual(self) -> float:
        return effective_delay(self.model, self.task)

    @cached_property
    def safe(self) -> float:
        """The usual τc, or a larger one if that is fragile on the full plant."""
        search = self.search(self.usual, whole=bool(self.task.inner))
        return search.fastest_rounded(FRAGILE_MS) or self.usual

    @property
    def fast_end(self) -> float:
        """The fast end of the suggested band: half the usual τc where that one is sound."""
        return self.usual / 2 if self.safe == self.usual else self.safe

    def scale(self, key: str) -> Scale:
        slowest = max(20 * self.safe, *self.model.time_scales)
        return Scale((self.usual / 10, slowest), (self.safe, 3 * self.safe))

    @property
    def search_range(self) -> tuple[float, float]:
        """The fast end heeds no integrator's slope, since a saved target may have ended there."""
        unit = self.model.delay or min(self.model.time_scales) / NO_DELAY_RATIO
        return unit / 1000, 100 * max(20 * unit, 20 * self.usual, *self.model.time_scales)

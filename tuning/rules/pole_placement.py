"""The two controllers of Praveen Kumar and Lakshmi Narayana (2018), for k·e^(−θs)/(τs−1).

Both are reported as the paper tabulates them, without the gain K₁ that follows them.
"""

import numpy as np

from tuning.basics import Alert, Decline, DesignError, padded, product
from tuning.pid_forms import Controller
from tuning.plant import half_rule
from tuning.rules.base import Rule, Task, Tuned
from tuning.rules.keys import Key, Scale, Settings, rounded

LONGEST_DELAY_RATIO = 1.2  # the largest θ/τ that the paper covers
RATE = Key(
    "rate",
    "λ",
    "A pole, not a time: larger is faster.",
    bounds=(1e-12, 1e12),
    unit=-1,
    knob=True,
    logarithmic=True,
)
K1 = Key(
    "k1",
    "K₁·k",
    "The gain that stabilises the model.",
    bounds=(1.001, 100),
    default=2.0,
    knob=True,
    travel=(1.5, 5),
    band=(2, 2.5),
)


class _Placement(Rule):
    title = "Pole placement"
    speed = "rate"
    has_own_wiring = True
    is_rate = True
    recommends = "final"

    def __init__(self, task: Task, given: Settings) -> None:
        super().__init__(task, given)
        self.model = half_rule(task.own, 1)
        self.tau, self.theta = -self.model.lags[0], self.model.delay


class SetPointLoop(_Placement):
    """The set-point controller Cs = (kp + ki/s)/(τf·s+1), with three poles at −λs."""

    keys = (RATE, K1)
    moves_with_design = False

    def tune(self, speed: float) -> Tuned:
        rate, tau, kappa = speed, self.tau, self.given["k1"]
        if 3 * rate * tau <= kappa - 1:
            raise DesignError(Decline.RATE_TOO_LOW.of(least=(kappa - 1) / (3 * tau)), "rate")
        tau_f = tau / (3 * rate * tau - (kappa - 1))
        kp = (3 * rate**2 * tau * tau_f - (kappa - 1)) / kappa
        ki = rate**3 * tau * tau_f / kappa
        warnings = () if 2 <= kappa <= 2.5 else (Alert.K1_OUTSIDE_THE_PAPER.of(),)
        return Tuned(
            Controller(kp, ki, den=(tau_f, 1.0)),
            self.given | {"rate": rate},
            warnings,
            self.model,
            k1=kappa / self.model.gain,
        )

    def recommended(self) -> float:
        return max(2.5, self.given["k1"] - 1) / self.tau

    def scale(self, key: str) -> Scale:
        least = (self.given["k1"] - 1) / 3 / self.tau
        return Scale(
            (1.2 * least, max(15 / self.tau, 10 * least)), (1.5 / self.tau, 2.5 / self.tau)
        )


class LoadLoop(_Placement):
    """The load controller, with three poles at −λd and one at −4/θ.

    Cd = (kp + ki/s + kd·s)(θs/4 + 1)/(βs+1).
    """

    keys = (RATE,)

    def tune(self, speed: float) -> Tuned:
        assert self.task.inner
        setpoint = self.task.inner[1]
        # Time is measured in dead times here, which keeps the equations well scaled.
        kappa, tau, rate = setpoint.settings["k1"], self.tau / self.theta, speed * self.theta

        # s(τs−1)(βs+1)(1 + s/2) + kK₁(kd·s² + kp·s + ki)(1 − s/4) = (βτ/2)(s+λd)³(s + 4)
        plant = product([(1, 0), (tau, -1), (0.5, 1)])
        wanted = tau / 2 * product([(1, rate)] * 3 + [(1, 4)])
        by_beta = (np.convolve(plant, (1, 0)) - wanted)[1:]
        by_gain = [padded(kappa * np.array([-0.25, 1] + [0] * power), 4) for power in range(3)]
        beta, ki, kp, kd = np.linalg.solve(np.transpose([by_beta, *by_gain]), -plant).tolist()

        theta, warnings = self.theta, []
        if 1 / tau > LONGEST_DELAY_RATIO * (1 + 1e-9):
            warnings.append(
                Alert.DEAD_TIME_PAST_THE_PAPER.of(ratio=1 / tau, most=LONGEST_DELAY_RATIO)
            )
        if beta < 0:
            warnings.append(Alert.UNSTABLE_CD.of())
        return Tuned(
            Controller(kp, ki / theta, kd * theta, (theta / 4, 1.0), (beta * theta, 1.0)),
            self.given | {"rate": speed},
            tuple(warnings),
            k1=setpoint.k1,
        )

    def recommended(self) -> float:
        """The λd of lowest Ms."""
        return rounded(1 / self.search().most_robust(), 4)

    def scale(self, key: str) -> Scale:
        """The band is where Ms is within a quarter of its lowest."""
        search = self.search(rough=True)
        best = search.most_robust()
        fast, slow = search.fastest_or_nearest(1, slack=1.25), search.slowest_within(best, 1, 1.25)
        return Scale((0.4 / slow, 2.5 / fast), (1 / slow, 1 / fast))

    @property
    def search_range(self) -> tuple[float, float]:
        return 0.05 / max(self.tau, self.theta), 3 / self.theta

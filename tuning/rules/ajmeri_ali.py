"""The two controllers of Ajmeri and Ali (2015), for k·e^(−θs)/(τs−1).

They are rebuilt from the gains that Praveen Kumar and Lakshmi Narayana print for them.
"""

from tuning.basics import Alert, Decline, DeclinedError
from tuning.pid_forms import Controller
from tuning.plant import half_rule
from tuning.rules.base import Rule, Task, Tuned
from tuning.rules.keys import CLOSED_LOOP_TIME, Scale, Settings

LONGEST_DELAY_RATIO = 0.5  # θ/τ, past which a warning is given


class _Synthesised(Rule):
    title = "Ajmeri and Ali"
    speed = "lambda"
    has_own_wiring = True
    recommends = "published"
    keys = (CLOSED_LOOP_TIME,)

    def __init__(self, task: Task, given: Settings) -> None:
        super().__init__(task, given)
        self.model = half_rule(task.own, 1)
        self.k, self.tau, self.theta = self.model.gain, self.model.lag, self.model.delay

    def scale(self, key: str) -> Scale:
        usual = self.recommended()
        return Scale((usual / 4, 10 * usual), (usual, 2.5 * usual))


class TrackingLoop(_Synthesised):
    """The set-point controller Cs = ki·θ/2 + ki/s, round a model that kc has stabilised."""

    def tune(self, speed: float) -> Tuned:
        k, tau, theta = self.k, self.tau, self.theta
        k_c = (1 + tau * (2 * speed + theta) / (speed * (speed + theta))) / k
        k_i = (k * k_c - 1) / (k * (2 * speed + theta))
        settings = self.given | {"lambda": speed}
        controller = Controller(k_i * theta / 2, k_i)
        return Tuned(controller, settings, model=self.model, reported={"kc": k_c})

    def recommended(self) -> float:
        return self.theta


class RejectingLoop(_Synthesised):
    """The load controller Cd = (kp + ki/s)(θs/2 + 1)/(βs+1), with three poles at −1/λd."""

    def __init__(self, task: Task, given: Settings) -> None:
        super().__init__(task, given)
        if self.theta >= 2 * self.tau:
            raise DeclinedError(Decline.NEEDS_SHORT_DEAD_TIME.of())

    def tune(self, speed: float) -> Tuned:
        k, tau, theta, a = self.k, self.tau, self.theta, 1 / speed
        # s(τs−1)(βs+1) + k(kp·s + ki)(1 − θs/2) = βτ(s + a)³, power by power.
        beta = (tau - theta / 2) / (1 + tau * a * (3 + a * theta / 2 * (3 + a * theta / 2)))
        k_i = beta * tau * a**3 / k
        k_p = (1 + 3 * beta * tau * a**2) / k + k_i * theta / 2
        warning = Alert.FOR_SHORT_DEAD_TIME.of(ratio=theta / tau)
        return Tuned(
            Controller(k_p, k_i, num=(theta / 2, 1.0), den=(beta, 1.0)),
            self.given | {"lambda": speed},
            (warning,) if theta > LONGEST_DELAY_RATIO * tau * (1 + 1e-9) else (),
        )

    def recommended(self) -> float:
        return 1.3 * self.theta

"""Lambda tuning, as process plants use it: PI for a closed loop with the time constant λ."""

from tuning.pid_forms import Controller
from tuning.plant import Process
from tuning.rules.base import Rule, Task, Tuned
from tuning.rules.effective_process import effective_delay, first_order_model
from tuning.rules.keys import CLOSED_LOOP_TIME, Scale, Settings

USUAL_RATIO = 3  # λ/θ


class LambdaTuning(Rule):
    title = "Lambda"
    rank = 1
    speed = "lambda"
    keys = (CLOSED_LOOP_TIME,)

    def __init__(self, task: Task, given: Settings) -> None:
        super().__init__(task, given)
        self.model = first_order_model(task, "Lambda tuning")

    def tune(self, speed: float) -> Tuned:
        k, tau, theta = self.model.gain, self.model.lag, self.model.delay
        settings = self.given | {"lambda": speed}
        if self.model.integrators:
            tau_i = 2 * speed + theta
            k_c = tau_i / (k * (speed + theta) ** 2)
            return Tuned(Controller(k_c, k_c / tau_i), settings, model=self.model)
        # Kc = τ/(k(λ+θ)) and Ti = τ, written with KI = Kc/Ti so that τ may be 0.
        k_i = 1 / (k * (speed + theta))
        closed = Process.from_lags(1, [speed], theta)
        return Tuned(Controller(k_i * tau + 0.0, k_i), settings, model=self.model, closed=closed)

    def recommended(self) -> float:
        return USUAL_RATIO * effective_delay(self.model, self.task)

    def scale(self, key: str) -> Scale:
        usual = self.recommended()
        return Scale((usual / 15, max(20 * usual, 3 * self.model.lag)), (usual * 2 / 3, 3 * usual))

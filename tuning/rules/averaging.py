"""Averaging level control: the gentlest PI or P that keeps an upset within the swing allowed.

On the integrator k/s, a PI with Kc·Ti·k = 4 is critically damped, and a load d moves the level by
(2/e)·d/Kc. With P alone it moves by d/Kc. Lags and dead time add to that, so the gain is found from
the exact response.
"""

import math
from typing import Literal, get_args

from tuning.analysis import Robustness, realise, responses_of, simulate
from tuning.basics import Decline, DeclinedError, DesignError
from tuning.pid_forms import Controller
from tuning.rules.base import Rule, Task, Tuned
from tuning.rules.keys import Key, Scale, Settings, rounded
from tuning.rules.search import Search

Upset = Literal["load", "load_2", "load_3", "measured_load"]
UPSETS = (
    "at the valve",
    "after the first process",
    "after the second process",
    "the measured load",
)
USUAL_SHARE = 0.25  # of the measurement's range: half the way from the middle to either end
USUAL_RATIO = 10  # with no range, the swing over that of the tightest control
LEAST_RATIO = 4  # the same at the least, which keeps a default robust
SETTLED = 15  # in units of 1/(Kc·k), by when a P controller's level has all but stopped


class Averaging(Rule):
    title = "Averaging"
    speed = "swing"
    moves_with_design = False
    recommends = "limit"
    keys = (
        Key.choice("form", "Form", "P leaves an offset, but never overshoots.", ("PI", "P"), "PI"),
        Key(
            "swing",
            "Swing",
            "How far the upset may move the level: more gives a smoother flow.",
            bounds=(1e-12, 1e12),
            knob=True,
            logarithmic=True,
        ),
        Key(
            "upset",
            "Upset",
            "The step that the swing is for.",
            "choice",
            choices=get_args(Upset),
            titles=UPSETS,
        ),
    )

    def __init__(self, task: Task, given: Settings) -> None:
        place = task.plant.measurements.index(task.ends["measurement"])
        usual = f"load_{place + 1}" if task.inner and not task.parallel else "load"
        super().__init__(task, {"upset": usual} | given)
        process, self.upset = task.effective_process, self.given["upset"]
        (above, zeros), (below, poles) = process.num.near_origin(), process.den.near_origin()
        if poles - zeros != 1 or not above or task.own.is_unstable:
            raise DeclinedError(Decline.NEEDS_A_LEVEL.of(), "rule")
        if self.upset not in task.plant.loads:
            raise DesignError(Decline.NO_SUCH_UPSET.of(), "upset")
        self.slope, self.size = above / below, task.plant.disturbances.size(self.upset)
        path = task.diagram(Tuned(Controller(0.0), {})).transfer(self.upset, self._level)
        (above, zeros), (below, poles) = path.num.near_origin(), path.den.near_origin()
        if poles - zeros != 1 or not above * self.size:
            raise DesignError(Decline.UPSET_DOES_NOT_LAST.of(), "upset")
        self.load = abs(self.size * above / below / self.slope)  # as the controller's output

    @property
    def _level(self) -> str:
        return self.task.ends["measurement"]

    @property
    def _tightest(self) -> float:
        """The swing of tight control at the hardest operating point, roughly."""
        return self.load / min(task.reach[0] for task in self.task.at_every_point)

    def recommended(self) -> float:
        span = dict(self.task.plant.units.spans).get(self._level)
        if span:
            return rounded(max(USUAL_SHARE * span, LEAST_RATIO * self._tightest), 2)
        return rounded(USUAL_RATIO * self._tightest, 2)

    def scale(self, key: str) -> Scale:
        span = dict(self.task.plant.units.spans).get(self._level, 0.0)
        widest = span / 2 or 3 * USUAL_RATIO * self._tightest
        return Scale((min(2 * self._tightest, widest / 4), widest))

    def tune(self, speed: float) -> Tuned:
        ideal = self.load / speed * (1.0 if self.given["form"] == "P" else 2 / math.e)
        low = min(ideal / 1.2, self.task.reach[0] / 10)
        # A load that comes gradually moves the level less than a step does.
        while self._peak(low) <= speed:
            low /= 4
        high = 10 * (self.task.reach[0] if self.task.delay else max(ideal, self.task.reach[0]))
        gain, lowest = Search(self._peak, low, high).fastest_or_lowest(speed)
        if gain is None:
            finding = Decline.LIMIT_TOO_LOW.of(
                name="The swing", asked=speed, beside="", lowest=1.005 * lowest
            )
            raise DesignError(finding, "swing")
        return Tuned(self._controller(gain), self.given | {"swing": speed})

    def _controller(self, gain: float) -> Controller:
        k_c = math.copysign(gain, self.slope)
        return Controller(k_c, k_c**2 * self.slope / 4 if self.given["form"] == "PI" else 0.0)

    def _peak(self, gain: float) -> float:
        """Return how far the upset moves the level, which is without limit if it is unstable."""
        controller, task = self._controller(gain), self.task
        if not Robustness(task.loop_with(controller)).stable:
            return math.inf
        model = realise(task.diagram(Tuned(controller, {})), [self.upset], [self._level])
        lags = [*task.plant.time_scales, *(task.plant.measured_load or task.own).time_scales]
        trajectory = simulate(model, SETTLED * (1 / abs(gain * self.slope) + sum(lags)))
        found = responses_of(model, trajectory, {"load": 1}, ["y"], with_indices=True)["load"]
        return abs(self.size) * (found.indices["peak"] or math.inf)

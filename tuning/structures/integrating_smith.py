"""The Smith predictor of Mataušek and Micić (1996), for G = k·e^(−θs)/s.

u1 = Kr·(r − (G̃ᵐu1 + y − Gᵐu1))      Kr = 1/(k·τc)
u  = u1 − K₀·(y − Gᵐu1)              K₀ = 1/(2kθ)

K₀ removes the offset that a load leaves in the classic predictor.
"""

from collections.abc import Sequence

from tuning.analysis import Block, Branch, Break, LoopGain
from tuning.basics import Decline, DeclinedError
from tuning.pid_forms import Controller
from tuning.plant import Plant, half_rule
from tuning.rules import FRAGILE_MS, Key, Rule, Scale, Settings, Task, Tuned
from tuning.structures.base import PREDICTOR, Loop, LoopKind, Structure, Tracking


class RampPredictor(Rule):
    title = "Mataušek and Micić"
    speed = "tau_c"
    recommends = "final"
    keys = (Key.time("tau_c", "τc", "Closed-loop time: larger is more robust."),)

    def __init__(self, task: Task, given: Settings) -> None:
        super().__init__(task, given)
        self.model = half_rule(task.own, 1)

    def tune(self, speed: float) -> Tuned:
        k, theta = self.model.gain, self.model.delay
        return Tuned(
            Controller(1 / (k * speed)),
            self.given | {"tau_c": speed},
            model=self.model,
            reported={"K0": 1 / (2 * k * theta)},
        )

    def judged_at(self, task: Task, tuned: Tuned) -> list[LoopGain]:
        """Judge the whole design, since the delay-free loop's Ms is always 1."""
        return [task.whole(tuned)]

    def recommended(self) -> float:
        """Find the fastest τc with a worst Ms of 2, which is about 2.5θ."""
        search = self.search(self.model.delay)
        return search.fastest_rounded(FRAGILE_MS, close=0.9995) or search.high

    def scale(self, key: str) -> Scale:
        theta = self.model.delay
        return Scale((theta / 5, 20 * theta), (2.5 * theta, 7 * theta))


class IntegratingSmith(Structure):
    title = "Integrating Smith predictor"
    needs = PREDICTOR
    loop_counts = (1,)
    shares_limit = ("predicted",)

    def kinds(self, count: int) -> list[LoopKind]:
        return [LoopKind("primary", "outer", rules={"predictor": RampPredictor})]

    def loops(self, plant: Plant) -> list[Loop]:
        process = plant.path_to_y
        if process.integrators != 1 or process.is_unstable:
            raise DeclinedError(Decline.NEEDS_AN_INTEGRATOR.of())
        if not half_rule(process, 1).delay:
            raise DeclinedError(Decline.NEEDS_DEAD_TIME.of())
        return [Loop(process, Break("u1", frozenset({"departure"})), is_in_the_model=True)]

    def blocks(self, model: Plant, loops: Sequence[Tuned]) -> list[Block]:
        (loop,) = loops
        assert loop.model
        return [
            Block("predicted", Branch("u1", loop.model.rational)),
            Block("departure", Branch("y"), Branch("predicted", delay=loop.model.delay, gain=-1)),
            Block("feedback", Branch("predicted"), Branch("departure")),
            loop.controller.block("u1", "setpoint", "feedback"),
            Block("u", Branch("u1"), Branch("departure", gain=-loop.reported["K0"])),
        ]

    def tracking(self, loops: Sequence[Tuned]) -> Tracking:
        """Track nothing, since it has no integral and its model takes the limit too."""
        return {}

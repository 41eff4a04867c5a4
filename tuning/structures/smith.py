"""The classic Smith predictor, for a stable plant.

u = C·(r − (G̃ᵐu + F·(y − Gᵐu))), with C tuned on the delay-free model G̃ᵐ. The filter F, of
Normey-Rico et al. (1997), adds robustness and leaves the set-point response as it is.
"""

from collections.abc import Sequence
from dataclasses import replace

from tuning.analysis import Block, Branch, Break, LoopGain
from tuning.basics import Decline, DeclinedError
from tuning.plant import Plant, Process, half_rule
from tuning.rules import (
    SET_POINT_WEIGHT,
    Feedforward,
    Key,
    Manual,
    Scale,
    Simc,
    Task,
    Tuned,
    rounded,
)
from tuning.structures.base import PREDICTOR, Loop, LoopKind, Structure, Tracking, back_calculation

ROBUSTNESS_FILTER = Key(
    "robustness_filter",
    "Fr",
    "Filters the prediction error: larger bears a worse model.",
    bounds=(0, 1e12),
    default=0.0,
    unit=1,
    knob=True,
    per="dead time",
    travel=(0, 2),
    band=(0, 0.5),
)


class PredictorSimc(Simc):
    """The delay-free loop hides the risk, so its default and targets heed the whole design too."""

    recommends = "fast end"

    def reduced(self, order: int) -> Process:
        return half_rule(self.task.own, order, beside=self.task.plant.path_to_y.delay)

    def judged_at(self, task: Task, tuned: Tuned) -> list[LoopGain]:
        return [*super().judged_at(task, tuned), task.whole(tuned)]

    @property
    def usual(self) -> float:
        return self.model.delay + self.task.plant.path_to_y.delay / 3 or super().usual

    def recommended(self) -> float:
        return rounded(self.usual / 2)

    def scale(self, key: str) -> Scale:
        return Scale(super().scale(key).travel, (self.fast_end, 3 * self.safe))

    @property
    def search_range(self) -> tuple[float, float]:
        return self.usual / 50, 10 * max(20 * self.usual, *self.model.time_scales)


class Smith(Structure):
    title = "Smith predictor"
    needs = PREDICTOR
    loop_counts = (1,)

    def kinds(self, count: int) -> list[LoopKind]:
        rules = {"simc": PredictorSimc, "manual": Manual}
        return [
            LoopKind("primary", "outer", extras=(SET_POINT_WEIGHT, ROBUSTNESS_FILTER), rules=rules)
        ]

    def loops(self, plant: Plant) -> list[Loop]:
        if not plant.path_to_y.is_stable:
            raise DeclinedError(Decline.NEEDS_STABLE_PLANT.of())
        cut = Break("u", frozenset({"departure"}))
        return [Loop(replace(plant.path_to_y, delay=0.0), cut, is_in_the_model=True)]

    def blocks(self, model: Plant, loops: Sequence[Tuned]) -> list[Block]:
        (loop,), process = loops, model.path_to_y
        lag = loop.settings.get("robustness_filter", 0.0)
        departure = "filtered" if lag else "departure"
        smoothing = Process.from_lags(1, [lag])
        smoothed = Block("filtered", Branch("departure", (smoothing.num, smoothing.den)))
        return [
            Block("predicted", Branch("u", process.rational)),
            Block("departure", Branch("y"), Branch("predicted", delay=process.delay, gain=-1)),
            *([smoothed] if lag else []),
            Block("feedback", Branch("predicted"), Branch(departure)),
            loop.controller.block("u", "setpoint", "feedback", loop.settings.get("b")),
        ]

    def inlet_path(self, task: Task, loops: Sequence[Tuned]) -> tuple[Process, float]:
        """Allow for the predictor, which seen from y has less integral gain than C."""
        path, k_i = task.plant.path_to_y, loops[0].controller.ki
        lateness = path.delay + loops[0].settings["robustness_filter"]
        return path, k_i / (1 + k_i * path.gain * lateness)

    def with_feedforward(self, blocks: list[Block], inlet: str, added: Feedforward) -> list[Block]:
        """The model knows nothing of the load, so it must not see the answer to it either."""
        predicted, *rest = super().with_feedforward(blocks, inlet, added)
        return [
            Block("own_move", Branch("u"), Branch("feedforward", gain=-1)),
            Block(predicted.signal, predicted.paths[0].moved_to("own_move")),
            *rest,
        ]

    def tracking(self, loops: Sequence[Tuned]) -> Tracking:
        return back_calculation([("u", loops[0])])

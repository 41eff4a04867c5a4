"""The modified Smith predictor of Praveen Kumar and Lakshmi Narayana (2018).

A delay-free model loop makes the set-point response, and a second controller acts on the plant's
departure from it.

um = K₁·(Cs·(r − ym) − ym),  ym = G̃ᵐ·um
u  = um + K₁·Cd·(e^(−θs)·ym − y)
"""

from collections.abc import Sequence
from dataclasses import replace

from tuning.analysis import Block, Branch, Break
from tuning.basics import Decline, DeclinedError
from tuning.plant import Plant, half_rule
from tuning.rules import SET_POINT_WEIGHT, LoadLoop, SetPointLoop, Tuned
from tuning.structures.base import PREDICTOR, Loop, LoopKind, Structure, Tracking, back_calculation

WEIGHT = replace(SET_POINT_WEIGHT, default=0.4)


class UnstableSmith(Structure):
    title = "Unstable Smith scheme"
    needs = PREDICTOR
    loop_counts = (2,)
    shares_limit = ("ym",)

    def kinds(self, count: int) -> list[LoopKind]:
        return [
            LoopKind("set point", "inner", "s", (WEIGHT,), {"poles": SetPointLoop}),
            LoopKind("load", "outer", "d", rules={"poles": LoadLoop}),
        ]

    def loops(self, plant: Plant) -> list[Loop]:
        process = plant.path_to_y
        if not process.is_unstable:
            raise DeclinedError(Decline.NEEDS_UNSTABLE_PLANT.of())
        if not half_rule(process, 1).delay:
            raise DeclinedError(Decline.NEEDS_DEAD_TIME.of())
        return [
            Loop(process, Break("cs"), is_in_the_model=True),
            Loop(process, Break("cd"), around=0),
        ]

    def blocks(self, model: Plant, loops: Sequence[Tuned]) -> list[Block]:
        setpoint = loops[0]
        assert setpoint.model
        assert setpoint.k1
        k1, reduced = setpoint.k1, setpoint.model
        return [
            setpoint.controller.block("cs", "setpoint", "ym", setpoint.settings["b"]),
            Block("um", Branch("cs", gain=k1), Branch("ym", gain=-k1)),
            Block("ym", Branch("um", reduced.rational)),
            Block("expected", Branch("ym", delay=reduced.delay)),
            *(load.controller.block("cd", "expected", "y") for load in loops[1:]),
            Block("u", Branch("um"), Branch("cd", gain=k1)),
        ]

    def tracking(self, loops: Sequence[Tuned]) -> Tracking:
        """Track with Cs alone: the model takes the limit too, so Cd's input is not wound up."""
        return back_calculation([("cs", loops[0])], gain=loops[0].k1 or 1)

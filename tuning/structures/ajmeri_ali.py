"""The modified Smith predictor of Ajmeri and Ali (2015), for an unstable plant.

um = Cs·(r − e^(−θs)·ym) − kc·ym,   ym = G̃ᵐ·um
u  = um + Cd·(e^(−θs)·ym − y)
"""

from collections.abc import Sequence

from tuning.analysis import Block, Branch
from tuning.plant import Plant
from tuning.rules import RejectingLoop, TrackingLoop, Tuned
from tuning.structures.base import LoopKind
from tuning.structures.unstable_smith import UnstableSmith


class AjmeriAli(UnstableSmith):
    title = "Ajmeri–Ali scheme"

    def kinds(self, count: int) -> list[LoopKind]:
        return [
            LoopKind("set point", "inner", "s", rules={"synthesis": TrackingLoop}),
            LoopKind("load", "outer", "d", rules={"synthesis": RejectingLoop}),
        ]

    def blocks(self, model: Plant, loops: Sequence[Tuned]) -> list[Block]:
        setpoint, reduced = loops[0], loops[0].model
        assert reduced
        return [
            setpoint.controller.block("cs", "setpoint", "expected"),
            Block("um", Branch("cs"), Branch("ym", gain=-setpoint.reported["kc"])),
            Block("ym", Branch("um", reduced.rational)),
            Block("expected", Branch("ym", delay=reduced.delay)),
            *(load.controller.block("cd", "expected", "y") for load in loops[1:]),
            Block("u", Branch("um"), Branch("cd")),
        ]

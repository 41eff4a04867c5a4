"""One controller on y.

r ─► C ─► u ─► plant ─► y
     ▲                  │
     └──────────────────┘
"""

from collections.abc import Sequence

from tuning.analysis import Block
from tuning.plant import Plant
from tuning.rules import PV_FILTER, SET_POINT_WEIGHT, Tuned
from tuning.structures.base import Loop, LoopKind, Structure, Tracking, back_calculation


class Single(Structure):
    title = "Single loop"
    loop_counts = (1,)
    is_plain_feedback = True

    def kinds(self, count: int) -> list[LoopKind]:
        return [LoopKind("single", "outer", extras=(SET_POINT_WEIGHT, PV_FILTER))]

    def loops(self, plant: Plant) -> list[Loop]:
        return [Loop(plant.path_to_y, self.cut)]

    def blocks(self, model: Plant, loops: Sequence[Tuned]) -> list[Block]:
        (loop,) = loops
        return [loop.block("u", "setpoint", "y")]

    def tracking(self, loops: Sequence[Tuned]) -> Tracking:
        return back_calculation([("u", loops[0])])

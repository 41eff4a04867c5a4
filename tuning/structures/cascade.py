"""One controller for each process, each setting the reference of the one inside it.

r ─► C₁ ─► r2 ─► C₂ ─► u ─► plant ─► y
     ▲           ▲            │      │
     │           └──── y2 ────┘      │
     └───────────────────────────────┘
"""

from collections.abc import Sequence
from dataclasses import replace

from tuning.analysis import Block, Break
from tuning.basics import Decline, DesignError
from tuning.plant import Plant, Process
from tuning.rules import PV_FILTER, SET_POINT_WEIGHT, Task, Tuned, effective_model
from tuning.structures.base import Loop, LoopKind, Structure, Tracking, back_calculation


class Cascade(Structure):
    title = "Cascade"
    needs = "a second sensor"
    loop_counts = (2, 3)
    is_plain_feedback = True

    def kinds(self, count: int) -> list[LoopKind]:
        outer = LoopKind("outer", "outer", "₁", (SET_POINT_WEIGHT, PV_FILTER))
        inner = LoopKind("inner", "inner", "₂" if count == 2 else "₃", (PV_FILTER,))
        middle = LoopKind("middle", "middle", "₂", (PV_FILTER,))
        return [inner, outer] if count == 2 else [inner, middle, outer]

    def loops(self, plant: Plant) -> list[Loop]:
        if len(plant.processes) < 2:
            raise DesignError(Decline.NEEDS_A_SENSOR.of())
        signals = _signals(len(plant.processes))
        return [
            Loop(
                process,
                Break(signals[index], frozenset(signals[index + 1 :])),
                around=index - 1 if index else None,
                parallel=plant.is_parallel and index > 0,
                measures=plant.measurements[index],
                moves=["u", *plant.measurements][index],
            )
            for index, process in enumerate(plant.processes)
        ]

    def blocks(self, model: Plant, loops: Sequence[Tuned]) -> list[Block]:
        signals = _signals(len(model.processes))
        return [
            loop.block(output, reference, measured)
            for loop, output, reference, measured in zip(
                loops, signals[:-1], signals[1:], model.measurements, strict=False
            )
        ]

    def inlet_signal(self, count: int) -> str:
        return "r2"

    def inlet_path(self, task: Task, loops: Sequence[Tuned]) -> tuple[Process, float]:
        return effective_model(replace(task, pv_filter=0.0)), loops[-1].controller.ki

    def tracking(self, loops: Sequence[Tuned]) -> Tracking:
        return back_calculation([*zip(_signals(len(loops)), loops, strict=False)])


def _signals(count: int) -> list[str]:
    """Each controller's output, which is the reference of the controller before it."""
    return ["u", *(f"r{number}" for number in range(count, 1, -1)), "setpoint"]

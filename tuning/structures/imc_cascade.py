"""The parallel cascade of Padhan and Majhi (2012), with a filter on the set point.

u  = C₂·(r2 − (y2 − G₂ᵐ·u))
r2 = r_f/(C₂G̃₁) + C₁·(e^(−θs)·r_f − y)

A series plant is the parallel plant whose primary is the whole chain.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tuning.analysis import Block, Branch, Break
from tuning.basics import Decline, DeclinedError, DesignError, product, trimmed
from tuning.plant import Plant, Process, half_rule
from tuning.rules import Primary, Secondary, Task, Tuned
from tuning.structures.base import Loop, LoopKind, Structure, Tracking, back_calculation


class ImcCascade(Structure):
    title = "Parallel IMC cascade"
    needs = "a second sensor"
    loop_counts = (2,)

    def kinds(self, count: int) -> list[LoopKind]:
        return [
            LoopKind("inner", "inner", "₂", rules={"imc": Secondary}),
            LoopKind("outer", "outer", "₁", rules={"imc": Primary}),
        ]

    def loops(self, plant: Plant) -> list[Loop]:
        if len(plant.processes) < 2:
            raise DesignError(Decline.NEEDS_A_SENSOR.of())
        secondary, primary = plant.processes[0], plant.path_to_y
        if not secondary.is_stable:
            raise DeclinedError(Decline.NEEDS_STABLE_SECONDARY.of())
        if primary.integrators:
            raise DeclinedError(Decline.PRIMARY_INTEGRATES.of())
        for process in (secondary, primary):
            half_rule(process, 1)
        return [
            Loop(secondary, Break("valve", frozenset({"r2"})), measures=plant.measurements[0]),
            Loop(primary, Break("correction"), around=0, moves=plant.measurements[0]),
        ]

    def blocks(self, model: Plant, loops: Sequence[Tuned]) -> list[Block]:
        secondary, inner = model.processes[0], loops[0].controller
        blocks = [
            Block("modelled", Branch("u", secondary.rational, secondary.delay)),
            Block("departure", Branch(model.measurements[0]), Branch("modelled", gain=-1)),
            inner.block("u", "r2", "departure"),
        ]
        for outer in loops[1:]:
            assert outer.model
            primary, lag = outer.model, trimmed([outer.settings["setpoint_filter"], 1])
            above = trimmed(product([inner.den, primary.den]))
            inverse = above, product([inner.polynomials[0], primary.num])
            blocks += [
                Block("filtered", Branch("setpoint", (np.ones(1), lag))),
                Block("expected", Branch("filtered", delay=primary.delay)),
                Block("forward", Branch("filtered", inverse)),
                outer.controller.block("correction", "expected", "y"),
                Block("r2", Branch("forward"), Branch("correction")),
            ]
        return blocks

    def inlet_signal(self, count: int) -> str:
        return "r2"

    def inlet_path(self, task: Task, loops: Sequence[Tuned]) -> tuple[Process, float]:
        """Return the path from r2 to y. With an exact model, the valve follows C₂·r2."""
        inner, outer = loops
        assert inner.model
        lag = Process.from_lags(1 / inner.model.gain, [inner.settings["lambda"]])
        return replace(lag, zeros=inner.model.poles) * task.own, outer.controller.ki

    def tracking(self, loops: Sequence[Tuned]) -> Tracking:
        return back_calculation([("u", loops[0]), ("correction", loops[1])])

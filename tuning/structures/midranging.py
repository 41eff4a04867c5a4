"""Mid-ranging, or input resetting, tuned as in Sun, Skogestad, Lu and Zhang (2018).

y = G₁·u + G₂·u_fast,   u_fast = C₂·(r − y),   u = C₁·(reset_target − u_fast)
"""

from collections.abc import Sequence

from tuning.analysis import Block, Branch, Break
from tuning.basics import Alert, Decline, DeclinedError, DesignError, Finding, UnsuitedError
from tuning.plant import Plant, Process, half_rule
from tuning.rules import SET_POINT_WEIGHT, Key, Manual, Scale, Simc, Task, Tuned, closed_loop_model
from tuning.structures.base import Loop, LoopKind, Structure, Tracking, back_calculation

DELAY_RATIOS = (0.1, 3)  # the θ/τ that the paper covers
LARGEST_RESET_SHARE = 0.2  # of the set point, as far as the paper covers
RESET_TARGET = Key(
    "reset_target",
    "rest",
    "Where the fast input is brought back to, as a change from where it starts.",
    bounds=(-1e12, 1e12),
    default=0.0,
    knob=True,
    per="step",
    travel=(-0.6, 0.6),
    band=(-LARGEST_RESET_SHARE, LARGEST_RESET_SHARE),
)


class ResettingSimc(Simc):
    """SIMC for −(k₁/k₂)·e^(−(θ₁+τc₂)s)/((τ₁−τ₂)s+1), the process from u to u_fast."""

    def reduced(self, order: int) -> Process:
        assert self.task.inner
        slow, fast = half_rule(self.task.own, order), half_rule(self.task.inner[0].own, 1)
        closed = closed_loop_model(*self.task.inner)
        lags = slow.lags
        if not slow.integrators:
            own = self.task.own
            if slow.lag <= fast.lag and (own.integrators or own.lag > fast.lag):
                raise DeclinedError(Decline.VALVE_HAS_NO_LAG.of())
            if slow.lag <= fast.lag:
                raise UnsuitedError(
                    Decline.FAST_INPUT_IS_SLOW.of(fast=fast.lag, slow=slow.lag), "rule"
                )
            lags[0] -= fast.lag
        delay = slow.delay + closed.lag + max(closed.delay - fast.delay, 0)
        return Process.from_lags(
            -slow.gain * closed.gain / fast.gain, lags, delay, slow.integrators
        )

    def scale(self, key: str) -> Scale:
        return Scale(super().scale(key).travel, (self.fast_end, 2 * self.safe))


class Midranging(Structure):
    title = "Mid-ranging"
    needs = "a second actuator"
    loop_counts = (2,)
    is_plain_feedback = True
    cut = Break("y")

    def kinds(self, count: int) -> list[LoopKind]:
        return [
            LoopKind("fast", "inner", "₂", (SET_POINT_WEIGHT,), {"simc": Simc, "manual": Manual}),
            LoopKind(
                "slow", "outer", "₁", (RESET_TARGET,), {"simc": ResettingSimc, "manual": Manual}
            ),
        ]

    def loops(self, plant: Plant) -> list[Loop]:
        if plant.fast_input is None:
            raise DesignError(Decline.NEEDS_AN_ACTUATOR.of())
        if not plant.fast_input.is_stable or plant.path_to_y.is_unstable:
            raise DeclinedError(Decline.NEEDS_STABLE_FAST_INPUT.of())
        return [
            Loop(plant.fast_input, Break("u_fast", frozenset({"u"})), moves="u_fast"),
            Loop(plant.path_to_y, Break("u"), around=0, measures="u_fast"),
        ]

    def blocks(self, model: Plant, loops: Sequence[Tuned]) -> list[Block]:
        fast = loops[0]
        blocks = [fast.controller.block("u_fast", "setpoint", "y", fast.settings.get("b"))]
        for slow in loops[1:]:
            target = Branch("unit_step", gain=slow.settings.get("reset_target", 0.0))
            resetting = slow.controller.block("u", "rest", "u_fast", slow.settings.get("b"))
            blocks += [Block("rest", target), resetting]
        return blocks

    def warnings(self, model: Plant, loops: Sequence[Tuned], setpoint: float) -> list[Finding]:
        fast, slow = loops
        found = []
        if abs(slow.settings["reset_target"]) > LARGEST_RESET_SHARE * abs(setpoint) * (1 + 1e-9):
            found.append(Alert.LARGE_RESET_TARGET.of())
        if not (fast.model and slow.model):
            return found
        for name, each in (
            ("fast input", fast.model),
            ("valve", half_rule(model.path_to_y, 2 if slow.settings["form"] == "PID" else 1)),
        ):
            ratio = each.delay / each.lag if each.lag and not each.integrators else 0.0
            if not DELAY_RATIOS[0] - 1e-9 <= ratio <= DELAY_RATIOS[1] + 1e-9:
                found.append(Alert.RATIO_OUTSIDE_THE_PAPER.of(actuator=name))
        if fast.model.lag >= slow.model.delay:
            found.append(Alert.SLOW_FAST_INPUT.of())
        return found

    def inlet_signal(self, count: int) -> str:
        return "u_fast"

    def inlet_actuator(self, plant: Plant) -> tuple[str, Process]:
        assert plant.fast_input
        return "fast input", plant.fast_input

    def inlet_path(self, task: Task, loops: Sequence[Tuned]) -> tuple[Process, float]:
        return self.inlet_actuator(task.plant)[1], loops[0].controller.ki

    def tracking(self, loops: Sequence[Tuned]) -> Tracking:
        return back_calculation([("u_fast", loops[0])], "u_fast") | back_calculation(
            [("u", loops[1])]
        )

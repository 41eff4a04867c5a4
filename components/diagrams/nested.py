"""The block diagrams of the single loop and the cascade."""

from components.diagrams.parts import (
    Subject,
    comparator,
    controller,
    feedback,
    feedforward_sum,
    plant,
)
from components.diagrams.sketch import Sketch


def nested_loops(sketch: Sketch, subject: Subject) -> None:
    loops, model = subject.loops, subject.model
    x, sums, inlet = 0.0, [], None
    for depth, loop in enumerate(reversed(loops)):
        middle, x = comparator(sketch, x, f"r{loop.kind.subscript}" if depth else "r")
        x = controller(sketch, subject, x, 0, loop)
        if not depth:
            x, _ = inlet = feedforward_sum(sketch, subject, x)
        sums.append(middle)
    taps = plant(sketch, x, subject, inlet=inlet)
    for depth, (middle, name) in enumerate(zip(sums, reversed(model.measurements), strict=False)):
        feedback(sketch, taps.measured[name], 48 + 14 * (len(loops) - 1 - depth), middle)

"""The block diagrams with no model in them: the single loop, the cascade and mid-ranging."""

from components.diagrams.parts import (
    PROCESS,
    Subject,
    comparator,
    controller,
    feedback,
    feedforward_sum,
    plant,
)
from components.diagrams.sketch import RADIUS, Sketch
from components.words.wording import typed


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


def midranging(sketch: Sketch, subject: Subject) -> None:
    (fast, slow), top = subject.loops, -132 if subject.model.is_parallel else -76
    first, x = comparator(sketch, 0, "r", top)
    end, _ = inlet = feedforward_sum(
        sketch, subject, controller(sketch, subject, x, top, fast), top
    )
    second, x = comparator(sketch, end + 20, "", minus="above")
    sketch.text(end + 14, 5, f"rest {typed(slow.tuned.settings['reset_target'])}", "signal before")
    x = controller(sketch, subject, x, 0, slow)
    sketch.wire((end, top), (x + 48, top), label="fast input")
    sketch.wire((second, top), (second, -RADIUS), tap=True)
    joins = (sketch.box(x + 48, top, PROCESS, "Gf", []), top)
    taps = plant(sketch, x, subject, joins_y=joins, inlet=inlet)
    feedback(sketch, taps.measured["y"], 48, first, top)

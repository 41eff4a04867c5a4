"""The predictors for an unstable plant: a loop round a model, and a second for the load."""

from components.diagrams.parts import (
    SMALL,
    WIDE,
    Subject,
    comparator,
    controller,
    dead_time,
    feedback,
    gain,
    plant,
)
from components.diagrams.sketch import RADIUS, Sketch


def unstable_smith(sketch: Sketch, subject: Subject) -> None:
    setpoint, load_loop = subject.loops
    assert setpoint.tuned.model
    k1, row, lower = setpoint.tuned.k1, 58, 116
    first, x = comparator(sketch, 0, "r")
    second, x = comparator(sketch, controller(sketch, subject, x, 0, setpoint), "")
    branch = gain(sketch, x, 0, "K₁", k1) + 24
    joined = branch + 110
    sketch.wire((branch - 24, 0), (joined - RADIUS, 0), label="uₘ")
    taps = plant(sketch, sketch.junction(joined, 0), subject)

    sketch.wire((branch, 0), (branch, row), (branch - 24, row), tap=True)
    sketch.box(x, row, WIDE, "model", [], "model")
    sketch.wire((x, row), (first, row), (first, RADIUS), label="yₘ")
    sketch.wire((second, row), (second, RADIUS), tap=True)
    sketch.wire((first, row), (first, lower), (first + 24, lower), tap=True)
    model_error, x = comparator(
        sketch, dead_time(sketch, first + 24, lower, setpoint.tuned.model.delay), "", lower
    )
    x = controller(sketch, subject, x, lower, load_loop)
    sketch.wire((x, lower), (x + 22, lower))
    x = gain(sketch, x + 22, lower, "K₁", k1)
    sketch.wire((x, lower), (joined, lower), (joined, RADIUS))
    feedback(sketch, taps.measured["y"], lower + 44, model_error, lower)


def ajmeri_ali(sketch: Sketch, subject: Subject) -> None:
    setpoint, load_loop = subject.loops
    assert setpoint.tuned.model
    row, lower = 86, 144
    first, x = comparator(sketch, 0, "r")
    second = controller(sketch, subject, x, 0, setpoint) + 70
    branch = second + 160
    joined = branch + 70
    sketch.wire((second - 70, 0), (second - RADIUS, 0))
    sketch.wire((sketch.junction(second, 0, "below"), 0), (joined - RADIUS, 0), label="uₘ")
    taps = plant(sketch, sketch.junction(joined, 0), subject)

    modelled = branch - 24 - SMALL
    sketch.wire((branch, 0), (branch, row), (branch - 24, row), tap=True)
    sketch.box(modelled, row, SMALL, "model", [], "model")
    sketch.wire((modelled, row), (dead_time(sketch, x + 20, row, setpoint.tuned.model.delay), row))
    sketch.text(second - 100, row - 9, "yₘ", "signal")
    sketch.wire((second, row), (second, 64), tap=True)
    gain(sketch, second - WIDE / 2, 48, "kc", setpoint.tuned.reported["kc"])
    sketch.wire((second, 32), (second, RADIUS))
    sketch.wire((x + 20, row), (first, row), (first, RADIUS))
    sketch.wire((first, row), (first, lower), (second - 110, lower), tap=True, arrow=False)
    model_error, x = comparator(sketch, second - 110, "", lower)
    sketch.wire(
        (controller(sketch, subject, x, lower, load_loop), lower), (joined, lower), (joined, RADIUS)
    )
    feedback(sketch, taps.measured["y"], lower + 44, model_error, lower)

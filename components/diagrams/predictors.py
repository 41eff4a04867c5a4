"""The block diagrams of the structures that run a model beside the plant."""

from components.diagrams.parts import (
    SMALL,
    WIDE,
    Subject,
    comparator,
    controller,
    dead_time,
    feedback,
    feedforward_sum,
    gain,
    plant,
)
from components.diagrams.sketch import RADIUS, Point, Sketch
from components.words.wording import figure, process_symbol

FILTER = 124
RETURN = 52  # from the model's row down to the one that returns to the controller


def _predictor(
    sketch: Sketch, comparator_x: float, valve: Point, y: Point, row: float, delay: float
) -> Point:
    """Draw the model, its dead time and y − yₘ. Return the input of the sum that takes y − yₘ."""
    (start, _), (end, _), back = valve, y, row + RETURN
    sketch.wire(valve, (start, row), (start + 24, row), tap=True)
    branch = sketch.box(start + 24, row, SMALL, "model", [], "model") + 20
    sketch.wire((branch - 20, row), (branch + 24, row))
    sketch.wire((dead_time(sketch, branch + 24, row, delay), row), (end - RADIUS, row))
    sketch.wire(y, (end, row - RADIUS), tap=True)
    sketch.junction(end, row, "left")
    sketch.wire((branch, row), (branch, back - RADIUS), tap=True)
    sketch.wire((branch - RADIUS, back), (comparator_x, back), (comparator_x, RADIUS))
    return sketch.junction(branch, back), back


def smith(sketch: Sketch, subject: Subject) -> None:
    (loop,), row = subject.loops, 56
    middle, x = comparator(sketch, 0, "r")
    x = controller(sketch, subject, x, 0, loop)
    taps = plant(sketch, x, subject, reach=x + 316)
    y, delay = taps.measured["y"], subject.model.path_to_y.delay
    left, back = error_input = _predictor(sketch, middle, taps.valve, y, row, delay)
    model_error = [(y[0], row + RADIUS), (y[0], back)]
    sketch.reserve(left, back + 16)
    if lag := loop.tuned.settings["robustness_filter"]:
        right = sketch.box(left + 28, back, FILTER, f"filter {figure(lag)}", [], "controller")
        sketch.wire(*model_error, (right, back))
        model_error = [(left + 28, back)]
    sketch.wire(*model_error, error_input)


def integrating_smith(sketch: Sketch, subject: Subject) -> None:
    (loop,), upper, row = subject.loops, 48, 100
    assert loop.tuned.model
    middle, x = comparator(sketch, 0, "r")
    x = controller(sketch, subject, x, 0, loop)
    corrected = x + 64
    sketch.wire((x, 0), (corrected - RADIUS, 0), label="u₁")
    y = plant(sketch, sketch.junction(corrected, 0, "below"), subject, reach=x + 290).measured["y"]
    error_input = _predictor(sketch, middle, (x + 24, 0), y, row, loop.tuned.model.delay)
    end, fork = y[0], row + 26
    sketch.wire((end, row + RADIUS), (end, error_input[1]), error_input)
    right = gain(sketch, corrected + 40, upper, "K₀", loop.tuned.reported["K0"])
    sketch.wire((end, fork), (end + 28, fork), (end + 28, upper), (right, upper), tap=True)
    sketch.wire((corrected + 40, upper), (corrected, upper), (corrected, RADIUS))


def imc_cascade(sketch: Sketch, subject: Subject) -> None:
    (inner, outer), model = subject.loops, subject.model
    assert outer.tuned.model
    sketch.wire((0, 0), (28, 0), label="r")
    lag = figure(outer.tuned.settings["setpoint_filter"])
    branch = sketch.box(28, 0, SMALL, "filter", [lag], "model") + 14
    sketch.wire((branch - 14, 0), (branch + 20, 0))
    expected = dead_time(sketch, branch + 20, 0, outer.tuned.model.delay)
    outer_sum, x = comparator(sketch, expected, "")
    x = controller(sketch, subject, x, 0, outer)
    joined, above = x + 30, -62
    sketch.wire((x, 0), (joined - RADIUS, 0))
    sketch.wire((branch, 0), (branch, above), (outer_sum, above), tap=True)
    forward = sketch.box(outer_sum, above, 200, "inverse of C₂ · model", [], "model")
    sketch.wire((forward, above), (joined, above), (joined, -RADIUS))
    inlet = feedforward_sum(sketch, subject, sketch.junction(joined, 0))
    inner_sum, x = comparator(sketch, inlet[0], "r₂")
    taps = plant(sketch, controller(sketch, subject, x, 0, inner), subject, inlet=inlet)

    (valve, _), (sensor, _), row = taps.valve, taps.measured[model.measurements[0]], 54
    sketch.wire(taps.valve, (valve, row), (valve + 18, row), tap=True)
    modelled = sketch.box(valve + 18, row, SMALL, f"{process_symbol(model, 0)}ᵐ", [], "model")
    sketch.wire((modelled, row), (sensor - RADIUS, row))
    sketch.wire((sensor, 0), (sensor, row - RADIUS), tap=True)
    sketch.junction(sensor, row, "left")
    sketch.wire((sensor, row + RADIUS), (sensor, 84), (inner_sum, 84), (inner_sum, RADIUS))
    feedback(sketch, taps.measured["y"], 98, outer_sum)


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

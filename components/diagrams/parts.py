"""What every structure's diagram has: controllers with their live values, and the plant."""

from dataclasses import dataclass

from components.diagrams.sketch import RADIUS, Point, Sketch
from components.state.evaluated import Evaluated
from components.words.settings import brief_of
from components.words.wording import figure, process_symbol, signal_symbol, typed
from tuning.designs import TunedLoop
from tuning.plant import MEASURED, Plant
from tuning.rules import Feedforward

# The blocks' widths and the distances between them are in SVG units.
CONTROLLER = 176
FEEDFORWARD = 196
PROCESS = 62
SMALL = 66
WIDE = 102
GAP = 34
PRIMARY_RISE = -62  # the height of a parallel plant's primary process; up is negative


@dataclass(frozen=True)
class Subject:
    """What a diagram shows: a design on its model, and where the plotted load enters."""

    loops: list[TunedLoop]
    feedforward: Feedforward | None
    evaluated: Evaluated

    @property
    def model(self) -> Plant:
        return self.evaluated.study.model

    @property
    def load(self) -> str:
        return self.evaluated.load


def controller(sketch: Sketch, subject: Subject, x: float, y: float, loop: TunedLoop) -> float:
    brief = brief_of(subject.evaluated, loop, with_k1=False)
    terms = [f"{term.name} {term.number}" for term in brief.terms]
    if brief.filter:
        terms.append("× filter")
    title = f"C{loop.kind.subscript}" + (", direct" if brief.direct else "")
    if any(key.name == "b" for key in loop.kind.extras):
        title += f"   b = {typed(loop.tuned.settings['b'])}"
    lines = ["   ".join(terms[at : at + 2]) for at in range(0, len(terms), 2)]
    return sketch.box(x, y, CONTROLLER, title, lines, "controller")


def dead_time(sketch: Sketch, x: float, y: float, delay: float) -> float:
    return sketch.box(x, y, SMALL, "delay", [figure(delay)], "model")


def gain(sketch: Sketch, x: float, y: float, symbol: str, value: float | None) -> float:
    return sketch.box(x, y, WIDE, f"{symbol} {figure(value, 4)}", [], "controller")


def feedforward_sum(sketch: Sketch, subject: Subject, x: float, y: float = 0) -> Point:
    """Draw a wire from x through the sum that adds any feedforward, and return its end."""
    if not subject.feedforward:
        return x, y
    middle = x + 26 + RADIUS
    sketch.wire((x, y), (middle - RADIUS, y))
    return sketch.junction(middle, y, "above"), y


def comparator(
    sketch: Sketch, x: float, label: str, y: float = 0, minus: str = "below"
) -> tuple[float, float]:
    """Draw a wire from x through a subtraction. Return the sum's middle and the wire's end."""
    middle = x + GAP + RADIUS
    sketch.wire((x, y), (middle - RADIUS, y), label=label)
    sketch.wire((sketch.junction(middle, y, minus), y), (middle + 28, y))
    return middle, middle + 28


@dataclass(frozen=True)
class Taps:
    """The points at which the measurements and the valve signal can be branched off."""

    measured: dict[str, Point]
    valve: Point


def _load(sketch: Sketch, x: float, y: float, label: str, *, marked: bool) -> float:
    """Add the plotted load to the wire at x, if it enters here, and return the wire's end."""
    if not marked:
        return x
    sketch.wire((x, y), (x + 18, y))
    middle = x + 18 + RADIUS
    sketch.wire((middle, y - 32), (middle, y - RADIUS))
    sketch.text(middle, y - 37, label, style="signal")
    return sketch.junction(middle, y)


def _joined(sketch: Sketch, x: float, y: float, other: Point) -> float:
    """Draw a wire from x to a sum that adds the path ending at `other`. Return the sum's end."""
    middle = max(x, other[0]) + 30
    sketch.wire((x, y), (middle - RADIUS, y))
    sketch.wire(other, (middle, other[1]), (middle, y - RADIUS))
    return sketch.junction(middle, y)


def _measured_load(sketch: Sketch, subject: Subject, inlet: Point, output: Point) -> Point:
    """Draw the measured load's row, with its path to y and any feedforward. Return its end."""
    row, added = min(output[1] - 84, inlet[1] - 72), subject.feedforward
    start = output[0] - PROCESS
    if added:
        middle = inlet[0] - RADIUS
        lines = [
            f"gain {figure(added.gain, 4)}   delay {figure(added.delay, 4)}",
            f"lead {figure(added.lead, 4)}   lag {figure(added.lag, 4)}",
        ]
        sketch.wire((middle + 22, row), (middle, row), (middle, inlet[1] - RADIUS))
        end = sketch.box(middle + 22, row, FEEDFORWARD, "Feedforward", lines, "controller")
        start = max(start, end + 70)
        fork = (end + start) / 2
        sketch.wire((fork, row - 24), (fork, row), (end, row))
        sketch.wire((fork, row), (start, row), tap=True)
        sketch.text(fork + 32, row - 30, "measured load", "signal")
    else:
        sketch.wire((start - 30, row), (start, row))
        sketch.text(start - 36, row + 5, "measured load", "signal before")
    return sketch.box(start, row, PROCESS, process_symbol(subject.model, MEASURED), []), row


def plant(
    sketch: Sketch,
    x: float,
    subject: Subject,
    joins_y: Point | None = None,
    reach: float = 0,
    inlet: Point | None = None,
) -> Taps:
    """Draw the plant from the valve at (x, 0) to y. `joins_y` ends a second path that adds to y.

    The tap on y is at `reach` or beyond. `inlet` is what `feedforward_sum` gave; without it,
    feedforward is added here, past the tap that a model reads.
    """
    model, load, valve = subject.model, subject.load, (x + 16, 0)
    if inlet is None:
        sketch.wire((x, 0), (x + 8, 0), arrow=False)
        x, _ = inlet = feedforward_sum(sketch, subject, x + 8)
    sketch.wire((x, 0), (x + 26, 0), label="u", arrow=False)
    x = _load(sketch, x + 26, 0, "load", marked=load == "load" and not model.load_paths)
    measured: dict[str, Point] = {}
    fork = x + 14
    for index, name in enumerate(model.measurements):
        y = PRIMARY_RISE if model.is_parallel and index else 0
        if y:
            sketch.wire((fork, 0), (fork, y), (fork + 22, y), tap=True)
            start = fork + 22
        else:
            x = _load(sketch, x, 0, "load", marked=load == f"load_{index + 1}")
            start = x + 36 if model.is_parallel else x + 22
            sketch.wire((x, 0), (start, 0))
        end = sketch.box(start, y, PROCESS, process_symbol(model, index), [])
        if model.load_paths and load == "load":
            end = _load(sketch, end, y, "load" if y else "", marked=True)
        own = "output_load" if name == "y" else "inner_load" if index == 0 else ""
        end = _load(
            sketch, end, y, "load" if y or not model.is_parallel else "", marked=load == own
        )
        if name == "y" and joins_y:
            end = _joined(sketch, end, y, joins_y)
        if name == "y" and model.measured_load:
            end = _joined(sketch, end, y, _measured_load(sketch, subject, inlet, (end, y)))
        x, symbol = end + (70 if y else 22), signal_symbol(name)
        if name == "y":
            x = max(x, reach)
            sketch.wire((end, y), (x + 30, y))
            sketch.text(x + 12, y - 9, symbol, style="signal")
        else:
            sketch.wire((end, y), (x, y), arrow=False)
            sketch.text(x, y - 9, symbol, style="signal")
        measured[name] = (x, y)
    return Taps(measured, valve)


def feedback(
    sketch: Sketch, tap: Point, depth: float, comparator_x: float, comparator_y: float = 0
) -> None:
    end = (comparator_x, comparator_y + RADIUS)
    sketch.wire(tap, (tap[0], depth), (comparator_x, depth), end, tap=True)

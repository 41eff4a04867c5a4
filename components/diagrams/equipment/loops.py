"""A design's instruments and signal lines, from what each of its loops measures and moves."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from components.diagrams.equipment.layout import LOAD, Layout
from components.diagrams.equipment.pen import BUBBLE, Pen, heading
from components.diagrams.sketch import Point
from tuning.structures import Loop, Structure

JUNCTION = 6
MODEL = 49  # from a controller's middle to the far edge of its model


@dataclass(frozen=True)
class Scheme:
    """A design's loops as they are drawn.

    `moves` pairs each measured signal with the one that its controller moves. `fed` is the signal
    that feedforward is added to.
    """

    moves: tuple[tuple[str, str], ...] = ()
    has_model: bool = False
    fed: str | None = None

    @classmethod
    def of(cls, structure: Structure, places: Sequence[Loop], *, is_fed: bool) -> "Scheme":
        """Return a structure's scheme. Loops between the same two signals are one instrument."""
        moves = {place.measures: place.moves for place in reversed(places)}
        fed = moves["y"] if is_fed else None
        return cls(tuple(moves.items()), not structure.is_plain_feedback, fed)

    @property
    def read(self) -> list[str]:
        return [measured for measured, _ in self.moves] + ([LOAD] if self.fed else [])


@dataclass(frozen=True)
class Stop:
    """An end of a signal line, which stops `radius` short of it, or `right` on that side."""

    at: Point
    radius: float = 0
    right: float = 0

    def edge(self, towards: Point) -> Point:
        dx, dy = heading(self.at, towards)
        reach = max(self.radius, self.right) if dx > 0 else self.radius
        return self.at[0] + reach * dx, self.at[1] + reach * dy


def draw_instruments(pen: Pen, layout: Layout, scheme: Scheme, *, has_load: bool) -> None:
    for signal, sensor in layout.sensors.items():
        if signal == LOAD and not has_load:
            continue
        if sensor.tap:
            pen.line(sensor.at, sensor.tap)
            pen.circle(*sensor.tap, 1.8, "solid")
        style = "instrument" if signal in scheme.read else "instrument idle"
        pen.bubble(*sensor.at, f"{sensor.letter}T", style)
    for measured, moved in scheme.moves:
        _loop(pen, layout, scheme, measured, moved)


def described(layout: Layout, scheme: Scheme) -> str:
    """Describe the drawing in words, for a screen reader or a reader new to the tags."""
    names = {signal: sensor.name for signal, sensor in layout.sensors.items()}
    names |= {signal: actuator.name for signal, actuator in layout.actuators.items()}
    model = ", with a model," if scheme.has_model else ""
    sentences = [f"Drawing of {layout.title}."]
    for measured, moved in scheme.moves:
        verb = "moves" if moved in layout.actuators else "sets"
        reader = _tag(layout, measured) + model
        sentences.append(f"{reader} reads the {names[measured]} and {verb} the {names[moved]}.")
    if scheme.fed:
        sentences.append(f"{_tag(layout, LOAD)} adds feedforward from the {names[LOAD]}.")
    return " ".join(sentences)


def _tag(layout: Layout, measured: str) -> str:
    """Return a controller's ISA tag. Z is a position, here a valve's, and Y a computation."""
    letter = layout.sensors[measured].letter if measured in layout.sensors else "Z"
    return letter + ("Y" if measured == LOAD else "C")


def _loop(pen: Pen, layout: Layout, scheme: Scheme, measured: str, moved: str) -> None:
    def controller(signal: str) -> Stop:
        return Stop(layout.controllers[signal], BUBBLE, MODEL if scheme.has_model else 0)

    own = controller(measured)
    if scheme.has_model:
        x, y = own.at
        pen.box((x, y - 8), (x + MODEL, y + 8), 3, "model")
        pen.text(x + (BUBBLE + MODEL) / 2, y, "model", "tag note")
    _read(pen, layout, measured, own)
    stops = [own]
    if moved == scheme.fed:
        stops.append(_feedforward(pen, layout))
    is_actuator = moved in layout.actuators
    stops.append(Stop(layout.actuators[moved].at) if is_actuator else controller(moved))
    for start, end in pairwise(stops):
        _signal(pen, start, end)


def _read(pen: Pen, layout: Layout, measured: str, reader: Stop) -> None:
    """Draw a controller and its input, from a transmitter or from an actuator's signal line."""
    if measured in layout.sensors:
        source = Stop(layout.sensors[measured].at, BUBBLE)
    else:
        source = Stop((layout.actuators[measured].at[0], reader.at[1]))
        pen.circle(*source.at, 2.5, "signal head")
    _signal(pen, source, reader)
    pen.bubble(*reader.at, _tag(layout, measured), "instrument acting")


def _feedforward(pen: Pen, layout: Layout) -> Stop:
    """Draw the feedforward, and return the sum at which it joins the feedback."""
    assert layout.junction
    relay, junction = Stop(layout.controllers[LOAD], BUBBLE), Stop(layout.junction, JUNCTION)
    _read(pen, layout, LOAD, relay)
    _signal(pen, relay, junction)
    x, y = layout.junction
    pen.circle(x, y, JUNCTION, "instrument")
    pen.line((x - 3, y), (x + 3, y), (x, y), (x, y - 3), (x, y + 3), style="plus")
    return junction


def _signal(pen: Pen, start: Stop, end: Stop) -> None:
    points = list(dict.fromkeys([start.at, (end.at[0], start.at[1]), end.at]))
    pen.arrow(start.edge(points[1]), *points[1:-1], end.edge(points[-2]), style="signal")

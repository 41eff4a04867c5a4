"""The symbols of a piping and instrumentation diagram, styled by drawing.css."""

import math

from components.diagrams.sketch import Point, element
from tuning.basics import Json

WIDTH, HEIGHT = 346, 114
BUBBLE = 11  # the radius of an instrument's circle
ARROW = 6
ACTUATOR = 17  # from a valve's pipe to the top of its dome


class Pen:
    """A drawing in progress. Later parts cover earlier ones, so a pipe may run behind its valve."""

    def __init__(self) -> None:
        self.parts: list[Json] = []

    def path(self, outline: str, style: str) -> None:
        self.parts.append(element("path", d=outline, className=style))

    def circle(self, x: float, y: float, radius: float, style: str = "body") -> None:
        self.parts.append(element("circle", cx=x, cy=y, r=radius, className=style))

    def box(self, start: Point, end: Point, rounding: float = 2, style: str = "body") -> None:
        (x, y), (right, bottom) = start, end
        size = {"width": right - x, "height": bottom - y}
        self.parts.append(element("rect", None, x=x, y=y, **size, rx=rounding, className=style))

    def text(self, x: float, y: float, text: str, style: str = "label") -> None:
        """Write a text with its middle at the height y."""
        self.parts.append(element("text", text, x=x, y=y + 3.5, className=style))

    def line(self, *points: Point, style: str = "thin") -> None:
        self.path("M" + "L".join(f"{x:g} {y:g}" for x, y in points), style)

    def arrow(self, *points: Point, style: str = "pipe") -> None:
        """Draw an arrow through the points. Its last stretch must be level or upright."""
        dx, dy = heading(*points[-2:])
        x, y = points[-1]
        back_x, back_y = x - ARROW * dx, y - ARROW * dy
        self.line(*points[:-1], (back_x, back_y), style=style)
        barbs = [(back_x + side * dy, back_y + side * dx) for side in (3, -3)]
        self.line((x, y), *barbs, style=f"{style} head")

    def valve(self, x: float, y: float, size: float = 8) -> None:
        """Draw a valve with a diaphragm actuator in a level pipe."""
        rise, dome = round(0.7 * size), min(size - 1, 8)
        self.line((x, y), (x, y - ACTUATOR + dome))
        self.path(f"M{x - size} {y - rise}v{2 * rise}l{2 * size} {-2 * rise}v{2 * rise}z", "body")
        self.path(f"M{x - dome} {y - ACTUATOR + dome}a{dome} {dome} 0 0 1 {2 * dome} 0z", "body")

    def bubble(self, x: float, y: float, tag: str, style: str) -> None:
        self.circle(x, y, BUBBLE, style)
        self.text(x, y, tag, "tag")

    def svg(self, description: str, colour: str | None) -> Json:
        return element(
            "svg",
            [element("title", description), *self.parts],
            viewBox=f"0 0 {WIDTH} {HEIGHT}",
            className="drawing",
            color=colour,
            role="img",
            **{"aria-label": description},
        )


def heading(start: Point, end: Point) -> Point:
    length = math.dist(start, end)
    return (end[0] - start[0]) / length, (end[1] - start[1]) / length

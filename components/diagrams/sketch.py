"""A small vocabulary for block diagrams, drawn as SVG and styled by diagram.css."""

from tuning.basics import Json

Point = tuple[float, float]
RADIUS = 9
LINE = 17
PADDING = 7
FONT_SIZES = {"title": 15, "values": 13}  # as in diagram.css
NARROW = " .,·fijlrtI₁₂₃"  # letters of about half the usual width


def element(tag: str, children: list[Json] | str | None = None, **attributes: object) -> Json:
    """Return an SVG element in the form in which components are sent, since Dash has no SVG."""
    return {"@": tag, **attributes} | ({} if children is None else {"children": children})


def _fitted(text: str, style: str, room: float) -> Json:
    """Return attributes that fix a text's length, if it might overflow in the reader's font."""
    size = FONT_SIZES[style]
    if size * len(text) <= room:
        return {}
    usual = size * sum(0.34 if letter in NARROW else 0.62 for letter in text)
    return {"textLength": round(min(usual, room)), "lengthAdjust": "spacingAndGlyphs"}


class Sketch:
    def __init__(self) -> None:
        self.parts: list[Json] = []
        self.corners: list[Point] = []

    def reserve(self, x: float, y: float) -> None:
        """Keep room for a part that a drag may add, so that the rest does not move then."""
        self.corners.append((x, y))

    def text(self, x: float, y: float, text: str, style: str, **more: object) -> None:
        self.corners += [(x - 14, y - 12), (x + 14, y + 4)]
        self.parts.append(element("text", text, x=x, y=y, className=style, **more))

    def box(
        self, x: float, y: float, width: float, title: str, lines: list[str], style: str = "process"
    ) -> float:
        """Draw a block with its left edge at x and its middle at y, and return its right edge."""
        height = 14 + LINE * (1 + len(lines))
        top = y - height / 2
        self.corners += [(x, top), (x + width, top + height)]
        self.parts.append(
            element("rect", x=x, y=top, width=width, height=height, rx=5, className=style)
        )
        for row, line in enumerate([title, *lines]):
            kind = "values" if row else "title"
            length = _fitted(line, kind, width - 2 * PADDING)
            self.text(x + width / 2, top + 20 + LINE * row, line, kind, **length)
        return x + width

    def junction(self, x: float, y: float, minus: str = "") -> float:
        """Draw a sum, with any `minus` "above", "below" or "left", and return its right edge."""
        self.corners.append((x + RADIUS, y + RADIUS))
        self.parts.append(element("circle", cx=x, cy=y, r=RADIUS, className="wire"))
        self.parts.append(element("path", d=f"M{x - 4} {y}h8M{x} {y - 4}v8", className="wire"))
        if minus:
            across, down = {"above": (-12, -14), "below": (12, 25), "left": (-19, -7)}[minus]
            self.text(x + across, y + down, "−", "title")
        return x + RADIUS

    def wire(self, *points: Point, label: str = "", tap: bool = False, arrow: bool = True) -> None:
        """Draw a wire at right angles, with `label` over its start. `tap` marks a branch point."""
        self.corners += points
        self.parts.append(
            element("path", d="M" + "L".join(f"{x} {y}" for x, y in points), className="wire")
        )
        if arrow:
            (from_x, from_y), (x, y) = points[-2:]
            dx, dy = (x > from_x) - (x < from_x), (y > from_y) - (y < from_y)
            head = f"M{x} {y}l{-8 * dx + 4 * dy} {-8 * dy + 4 * dx}l{-8 * dy} {-8 * dx}z"
            self.parts.append(element("path", d=head))
        (x, y), (next_x, _) = points[:2]
        if tap:
            self.parts.append(element("circle", cx=x, cy=y, r=3))
        if label:
            self.text((x + next_x) / 2 - 2, y - 9, label, "signal")

    def svg(self, description: str, colour: str) -> Json:
        xs, ys = zip(*self.corners, strict=True)
        left, top = min(xs) - 6, min(ys) - 6
        width, height = max(xs) + 6 - left, max(ys) + 6 - top
        return element(
            "svg",
            self.parts,
            viewBox=f"{left} {top} {width} {height}",
            width=f"{width / 13:.1f}em",
            className="sketch",
            color=colour,
            role="img",
            **{"aria-label": description},
        )

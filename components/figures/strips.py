"""Labels stand in a strip above each row of a plot, where no curve can reach them.

A trace carries its labels in its `meta`, and strips.js sets them out in the room that there
is. A picture has no script, so the layout also has them as annotations, which the page hides.
"""

from collections.abc import Sequence
from itertools import product
from typing import Literal

from components.figures.base import Axis, Figure, Mark, Trace, as_text, layout, stacked
from components.state.scene import Scene
from tuning.basics import Json

LONGEST = 54  # characters in a picture's strip
BETWEEN = "\xa0" * 3


def labels(points: list[Mark], kind: Literal["urgent", "labels", "quiet"]) -> Json:
    """Return a trace's labels. Urgent ones get room first, and quiet ones only when pointed at."""
    found = [(point.x, point.text) for point in points if point.text]
    return {kind: found} if found else {}


def with_strips(
    scene: Scene,
    name: str,
    traces: list[Trace],
    x: Axis,
    rows: list[Axis],
    heights: Sequence[float],
    strip: float,
) -> Figure:
    """Lay out rows, each under a strip for labels that takes the share `strip` of the height.

    `name` is the step that is plotted, `bode` or `nyquist`.
    """
    whole = layout(scene.look, **stacked(x, rows, heights, strip, top=1 - strip))
    whole["margin"]["t"] = 2
    whole["meta"] = {"name": name, "strip": strip, "time": scene.study.time_unit}
    whole["annotations"] = _annotations(traces) if scene.moved is None else []
    return Figure(traces, whole)


def _annotations(traces: list[Trace]) -> list[Json]:
    rows: dict[str, list[tuple[str, str]]] = {}
    for kind, trace in product(("urgent", "labels"), traces):
        for _, text in trace.get("meta", {}).get(kind, ()):
            rows.setdefault(trace.get("yaxis", "y"), []).append((text, trace["marker"]["color"]))
    place = {"x": 0, "xref": "paper", "xanchor": "left", "y": 1, "yanchor": "bottom"}
    style = {"name": "strip", "showarrow": False, "borderpad": 0, "borderwidth": 0}
    return [
        {"text": _line(listed), "yref": f"{row} domain", **place, **style}
        for row, listed in rows.items()
    ]


def _line(listed: list[tuple[str, str]]) -> str:
    pieces: list[str] = []
    length = 0
    for text, colour in listed:
        length += len(text) + 2
        if pieces and length > LONGEST:
            return BETWEEN.join([*pieces, f"+{len(listed) - len(pieces)}"])
        pieces.append(f'<span style="color:{colour};font-weight:600">{as_text(text)}</span>')
    return BETWEEN.join(pieces)

"""What all figures share. They are plain dictionaries: `go.Figure` costs more than a simulation."""

import html
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from components.state.evaluated import Shown
from components.state.look import FONT, Look
from components.state.page import Range
from components.state.scene import Scene
from components.state.wire import packed
from components.words.signals import name_of, unit_of
from components.words.wording import titled
from tuning import Study
from tuning.basics import Json, remembered

# Plotly's own dictionaries, whose keys are Plotly's to check.
Trace = Json
Axis = Json

MAX_POINTS = 1600  # of a curve: more would show finer detail, and cost time in every frame
LONGEST_TITLE, LONGEST_LINE = 22, 15  # characters: of a name, and of a name with its unit
NO_HOVER = {"hoverinfo": "skip", "hovertemplate": None}
DECADES = {"type": "log", "dtick": 1, "minexponent": 3}
CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "responsive": True,
    "showTips": False,
    "doubleClick": "reset",
    "modeBarButtons": [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
    "toImageButtonOptions": {"filename": "plot", "scale": 2},
}


@dataclass(frozen=True)
class Figure:
    """A plot's traces and layout. A trace keeps its `uid` through a drag, to be found by it."""

    traces: list[Trace]
    layout: Json


class Mark(NamedTuple):
    """A marked point, whose `text` stands in the strip above its row; see strips.py."""

    x: float
    y: float
    text: str = ""
    symbol: str = "circle"
    size: float = 3.5


def as_text(text: str) -> str:
    """Escape a user's text, so that Plotly reads none of it as markup or as a template."""
    return html.escape(text, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def axis_title(name: str, unit: str, *, is_low: bool = False) -> str:
    """Return "name (unit)", with the unit on a line of its own if it is long or the row is low."""
    if unit and (is_low or len(name) + len(unit) > LONGEST_LINE):
        return f"{as_text(name)}<br>({as_text(unit)})"
    return as_text(titled(name, unit))


def signal_title(study: Study, signal: str, *, is_low: bool = False) -> str:
    name = name_of(study, signal)
    name = name if len(name) <= LONGEST_TITLE else name[: LONGEST_TITLE - 1] + "…"
    return axis_title(name, unit_of(study, signal), is_low=is_low)


def decimated(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Cut a long curve down to the highest and the lowest point of each short run."""
    if len(x) <= MAX_POINTS:
        return x, y
    run = -(-2 * len(x) // MAX_POINTS)
    runs = np.pad(y, (0, -len(y) % run), mode="edge").reshape(-1, run)
    starts = np.arange(len(runs)) * run
    kept = np.unique(
        [0, *(starts + runs.argmin(axis=1)), *(starts + runs.argmax(axis=1)), len(x) - 1]
    )
    return x[kept], y[kept]


def points_to_keep(along: np.ndarray, curves: np.ndarray, tolerance: ArrayLike) -> np.ndarray:
    """Return a mask of points to keep, whose chords miss the rest by less than `tolerance`."""
    kept = np.ones(len(along), dtype=bool)
    for stride in (2, 4):
        at = np.arange(stride // 2, len(along) - stride // 2, stride)
        before, after = at - stride // 2, at + stride // 2
        share = (along[at] - along[before]) / (along[after] - along[before])
        miss = np.abs(curves[:, before] * (1 - share) + curves[:, after] * share - curves[:, at])
        is_straight = (miss < np.broadcast_to(tolerance, curves.shape)[:, at]).all(axis=0)
        kept[at] = ~is_straight | ((kept[at - 1] | kept[at + 1]) & (stride > 2))
    return kept


def rounded(value: float) -> float:
    """Round to the five digits that a plot can show."""
    return float(f"{value:.5g}")


def curve(look: Look, design: Shown, part: str, x: ArrayLike, y: ArrayLike, **more: Any) -> Trace:
    unstable = "" if design.result.stable else " (unstable)"
    return {
        "uid": f"d{design.index}{part}",
        "name": as_text(design.name) + unstable,
        "x": packed(x),
        "y": packed(y, is_fine=_is_far_from_zero(y)),
        "mode": "lines",
        "line": look.line(design),
        "hovertemplate": "%{y:.5~g} at %{x:.4g}",
        **more,
    }


def traces_of(
    scene: Scene, design: Shown, content: Hashable, build: Callable[[], list[Trace]]
) -> list[Trace]:
    """Return one design's traces, cached by `content`: what they show, and on which axes."""
    evaluated = scene.evaluated
    place = design.index, design.name, design.view.colour, evaluated.plotted.index(design)
    return remembered(
        (content, place, design.result.robustness, evaluated.conditions, scene.look), build
    )


def _is_far_from_zero(values: ArrayLike) -> bool:
    """Return whether single precision would draw stairs, as of a few pascals round 100,000."""
    array = np.asarray(values)
    return bool(len(array) and array[0] and abs(array[0]) > 1e3 * (array.max() - array.min()))


def marks(look: Look, design: Shown, part: str, points: list[Mark], **more: Any) -> Trace:
    """Return a design's trace of marks, which may be empty. All take the first one's size."""
    marker = {
        "color": look.colour(design),
        "size": (points[0] if points else Mark(0, 0)).size * look.line_width,
        "line": {"color": look.paper, "width": 1},
    }
    if any(point.symbol != "circle" for point in points):
        marker["symbol"] = [point.symbol for point in points]
    return {
        "uid": f"d{design.index}{part}",
        "x": [point.x for point in points] or [None],
        "y": [point.y for point in points] or [None],
        "mode": "markers",
        "marker": marker,
        "hoverinfo": "skip",
        **more,
    }


def guide(look: Look, x: ArrayLike, y: ArrayLike, **more: Any) -> Trace:
    line = {"color": look.rule, "width": 1}
    return {
        "x": packed(x),
        "y": packed(y),
        "mode": "lines",
        "line": line,
        "hoverinfo": "skip",
        **more,
    }


def cross(look: Look, x: float, y: float, size: float, colour: str) -> Trace:
    marker = {"symbol": "cross-thin", "size": size, "line": {"color": colour, "width": 2}}
    return guide(look, [x], [y], mode="markers", marker=marker)


def vertical_shape(kind: str, start: float, end: float, **style: Any) -> Json:
    """Return a shape over the whole height of a plot: a line, or a rectangle with no outline."""
    place = {"type": kind, "x0": start, "x1": end, "y0": 0, "y1": 1, "yref": "paper"}
    return {**place, "line": {"width": 0}, **style}


def axis(look: Look, title: str, extent: Range | None, **more: Any) -> Axis:
    return {
        "title": {"text": title, "standoff": 4, "font": {"size": look.font_size + 1}},
        "range": extent,
        "gridcolor": look.grid,
        "zeroline": False,
        "showline": True,
        "linecolor": look.rule,
        "ticks": "outside",
        "ticklen": 3,
        "tickcolor": look.rule,
        "exponentformat": "power",
        "minexponent": 4,
        **more,
    }


def layout(look: Look, **axes: Any) -> Json:
    size = look.font_size
    titles = (each["title"]["text"] for name, each in axes.items() if name.startswith("yaxis"))
    left = 6.2 if any("<br>" in title for title in titles) else 5
    return {
        "font": {"family": FONT, "size": size, "color": look.faint},
        "margin": {"l": round(left * size), "r": size, "t": 6, "b": round(3.4 * size)},
        "paper_bgcolor": look.paper,
        "plot_bgcolor": look.paper,
        "showlegend": False,
        "hovermode": "closest",
        "hoverlabel": {"namelength": 40, "font": {"family": FONT}},
        "modebar": {"bgcolor": look.paper, "color": look.rule, "activecolor": look.ink},
        **axes,
    }


def y_name(row: int) -> str:
    """Return a trace's name for the y axis of a row, counted from 0 at the top."""
    return f"y{row + 1}" if row else "y"


def stacked(
    x: Axis, rows: list[Axis], heights: Sequence[float], gap: float = 0.05, top: float = 1
) -> Json:
    """Return the axes of rows that have these relative heights and share one x axis."""
    sizes = np.array(heights) * (top - gap * (len(heights) - 1)) / sum(heights)
    tops = top - np.cumsum([0, *(sizes[:-1] + gap)])
    axes = {"xaxis": x | {"anchor": y_name(len(rows) - 1)}}
    for row, (y, high, size) in enumerate(zip(rows, tops.tolist(), sizes.tolist(), strict=True)):
        axes[y_name(row).replace("y", "yaxis")] = y | {"domain": [max(high - size, 0), high]}
    return axes

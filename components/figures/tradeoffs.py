"""The frontier, one knob's curves, the map of two knobs, and the root locus."""

import math
from collections.abc import Sequence

import numpy as np

from components.figures.base import (
    NO_HOVER,
    Axis,
    Figure,
    Mark,
    Trace,
    as_text,
    axis,
    axis_title,
    curve,
    guide,
    layout,
    marks,
    stacked,
    vertical_shape,
    y_name,
)
from components.state.evaluated import Shown
from components.state.look import Look
from components.state.offers import offer
from components.state.scene import Scene
from components.words.criteria import SYMBOLS, criterion_title, unit_of_criterion
from components.words.wording import figure, titled, unit
from tuning.evaluation import Knob, Trial
from tuning.tradeoffs import (
    Criterion,
    Frontier,
    KnobSweep,
    MapPoint,
    MsMap,
    RootLocus,
    pareto_front,
)

CONTOURS = (1.2, 1.4, 1.6, 1.8, 2, 2.5, 3, 4)  # the levels of Ms on the map
# Each band's colour, and how much of it is laid on the paper: blue is robust, and amber fragile.
BANDS = (
    *(("#3d9fd6", share) for share in (0.62, 0.48, 0.34, 0.21, 0.09)),
    *(("#e8a317", share) for share in (0.14, 0.3, 0.46, 0.62)),
    ("#c8362c", 0.55),
)
USEFUL_MS = 4  # the frontier stops here, or at 1.5 times the present Ms if that is more
UNSTABLE_SHOWN = 3  # of a knob's values, at each end
SWEPT: tuple[Criterion, ...] = ("iae", "tv", "worst_ms")


def _click_edits(scene: Scene, design: Shown, points: Sequence[Trial]) -> list[list[str]]:
    """Return the edit that a click on each of these points makes."""
    values = offer(scene.evaluated, design, [point["loops"] for point in points])
    return [[f"{design.field}.take", value] for value in values]


def _click_hint(design: Shown) -> str:
    return "Click to add this tuning" if design.is_current else "Click to take this tuning"


def _present_mark(look: Look, design: Shown, x: float, y: float, **more: object) -> Trace:
    ring = {
        "color": look.paper,
        "size": 6 * look.line_width,
        "line": {"color": look.colour(design), "width": 1.5 * look.line_width},
    }
    return marks(look, design, "now", [Mark(x, y)], marker=ring, **more)


def _log_axis(look: Look, title: str, values: list[float], margin: float = 0.05) -> Axis:
    """Return a logarithmic axis with plain numbers on it."""
    low, high = min(values, default=1), max(values, default=1)
    decades = math.log10(high / low)
    steps: tuple[float, ...] = (1, 1.2, 1.4, 1.6, 1.8, 2, 2.5, 3, 4, 5, 6, 8)
    if decades >= 0.8:
        steps = (1, 2, 5) if decades < 2.6 else (1,)
    elif decades >= 0.4:
        steps = (1, 1.2, 1.5, 2, 3, 4, 6, 8)
    ticks = [
        step * 10.0**power
        for power in range(math.floor(math.log10(low)) - 1, math.ceil(math.log10(high)) + 1)
        for step in steps
    ]
    spare = margin * decades if decades else 0.1
    extent = (math.log10(low) - spare, math.log10(high) + spare)
    labels = [f"{tick:g}" for tick in ticks]
    return axis(
        look,
        title,
        extent,
        type="log",
        tickvals=ticks,
        ticktext=labels,
        tickangle=0,
        automargin=True,
    )


def _values(points: list[Trial], criterion: Criterion) -> list[float]:
    return [value for point in points if (value := point[criterion])]


def frontier_figure(
    scene: Scene, fronts: list[tuple[Shown, Frontier]], limit: Sequence[Trial] = ()
) -> Figure:
    look, study, x, y = scene.look, scene.study, scene.view.x_axis, scene.view.y_axis
    traces: list[Trace] = []
    shown = [point for point in limit if point[x] and point[y]]
    if shown:
        grey = {"color": look.faint, "width": 2 * look.line_width}
        traces.append(guide(look, _values(shown, x), _values(shown, y), line=grey, opacity=0.4))
    for design, front in fronts:
        present = front["present"]
        most = max(USEFUL_MS, 1.5 * present["worst_ms"]) if present else math.inf
        points = [
            p for p in [present, *front["points"]] if p and p[x] and p[y] and p["worst_ms"] <= most
        ]
        best, shown = pareto_front(points, x, y), shown + points
        line = curve(look, design, "front", _values(best, x), _values(best, y))
        across, up = _values(points, x), _values(points, y)
        dots = curve(look, design, "points", across, up, mode="markers")
        dots["marker"] = {
            "color": look.colour(design),
            "size": [look.line_width * (3.5 if p in best else 2.5) for p in points],
            "opacity": [1 if p in best else 0.35 for p in points],
        }
        metrics = f"{SYMBOLS[x]} %{{x:.3g}}, {SYMBOLS[y]} %{{y:.3g}}"
        dots["hovertemplate"] = f"{metrics}<br>{_click_hint(design)}"
        dots["customdata"] = _click_edits(scene, design, points)
        traces += [line | NO_HOVER, dots]
        if points and points[0] is present:
            traces.append(_present_mark(look, design, across[0], up[0]))
    axes = {
        "xaxis": _log_axis(look, as_text(criterion_title(study, x)), _values(shown, x)),
        "yaxis": _log_axis(look, as_text(criterion_title(study, y)), _values(shown, y)),
    }
    return Figure(traces, layout(look, **axes))


def _knob_axis(look: Look, knob: Knob, time_unit: str, values: list[float]) -> Axis:
    title = titled(knob.symbol, unit(knob.key.unit, time_unit))
    if knob.key.logarithmic:
        return _log_axis(look, title, [value for value in values if value > 0], 0)
    return axis(look, title, (min(values), max(values)))


def sweep_figure(scene: Scene, knob: Knob, sweep: KnobSweep) -> Figure:
    look, design, study = scene.look, scene.design, scene.study
    traces, rows, values = [], [], sweep["values"]
    for row, key in enumerate(SWEPT):
        known = [value for value in sweep[key] if value is not None]
        top = min(max(known, default=1), 2.5 * float(np.median(known or [1])))
        low = min(known, default=0)
        spare = 0.08 * (top - low) + 0.02 * top
        title = axis_title(SYMBOLS[key], unit_of_criterion(study, key), is_low=True)
        rows.append(axis(look, title, (low - spare, top + spare), nticks=4, automargin=True))
        metrics = np.array(sweep[key], dtype=float)
        traces.append(curve(look, design, key, values, metrics, yaxis=y_name(row)))
    padded = [values[0], *values, values[-1]]
    shapes = [
        vertical_shape("rect", padded[at], padded[at + 2], fillcolor=look.shade, layer="below")
        for at, peak in enumerate(sweep["worst_ms"])
        if peak is None
    ]
    line = {"color": look.ink, "width": 1, "dash": "dot"}
    shapes.append(vertical_shape("line", knob.value, knob.value, line=line))
    kept = [at for at, peak in enumerate(sweep["worst_ms"]) if peak] or [0, len(values)]
    shown = [*values[max(kept[0] - UNSTABLE_SHOWN, 0) : kept[-1] + UNSTABLE_SHOWN + 1], knob.value]
    axes = stacked(_knob_axis(look, knob, study.time_unit, shown), rows, [1, 1, 1], 0.07)
    return Figure(traces, layout(look, shapes=shapes, **axes))


def _contour_index(ms: float | None) -> float:
    """Return the place of an Ms among the contours, from 0. An unstable loop is past them all."""
    places = [0, *(1 / level for level in CONTOURS[::-1]), 1]
    heights = range(len(CONTOURS), -2, -1)
    return round(float(np.interp(1 / ms, places, heights)), 3) if ms else len(CONTOURS) + 0.5


def _tint(look: Look, colour: str, share: float) -> str:
    ink, paper = (np.array([*bytes.fromhex(each[1:])]) for each in (colour, look.paper))
    return "#" + bytes(np.rint(paper + share * (ink - paper)).astype(int).tolist()).hex()


def map_figure(scene: Scene, knobs: dict[str, Knob], grid: MsMap, best: MapPoint | None) -> Figure:
    """Plot the worst Ms over two knobs. A bar names the levels, where no curve can cover them."""
    look, design, count = scene.look, scene.design, len(CONTOURS)
    across, up, time_unit = knobs[grid["x"]], knobs[grid["y"]], scene.study.time_unit
    peaks, target = grid["worst_ms"], _contour_index(scene.view.target)
    contour = {
        "type": "contour",
        "x": grid["x_values"],
        "y": grid["y_values"],
        "z": [[_contour_index(peak) for peak in row] for row in peaks],
        "autocontour": False,
    }
    bar = {
        "tickvals": [*range(count)],
        "ticktext": [f"{level:g}" for level in CONTOURS],
        "thickness": look.font_size,
        "outlinewidth": 0,
        "xpad": 4,
        "ypad": 0,
    }
    bands = {
        "contours": {"start": 0, "end": count, "size": 1},
        "colorscale": [[at / (count + 1), _tint(look, *band)] for at, band in enumerate(BANDS)],
        "colorbar": bar,
        "line": {"color": look.paper, "width": 0.5},
        "text": [[f"worst Ms {figure(x)}" if x else "unstable" for x in row] for row in peaks],
        "hovertemplate": "%{text} at %{x:.3g}, %{y:.3g}<extra></extra>",
    }
    wanted = {
        "contours": {"start": target, "end": target, "size": 1, "coloring": "none"},
        "line": {"color": look.ink, "width": look.line_width * 0.8},
        "showscale": False,
    }
    traces: list[Trace] = [contour | bands, contour | wanted | NO_HOVER]
    traces.append(_present_mark(look, design, across.value, up.value))
    if best:
        star = Mark(best["x"], best["y"], symbol="star", size=8)
        click = {
            "customdata": _click_edits(scene, design, [best]),
            "hoverinfo": "text",
            "hovertext": _click_hint(design),
        }
        traces.append(marks(look, design, "best", [star], **click))
    axes = {
        "xaxis": _knob_axis(look, across, time_unit, grid["x_values"]),
        "yaxis": _knob_axis(look, up, time_unit, grid["y_values"]),
    }
    return Figure(traces, layout(look, **axes))


def locus_figure(look: Look, design: Shown, locus: RootLocus, time_unit: str) -> Figure:
    poles = np.array(locus["poles"] or [[-1, 0]])
    pair = next((pole for pole in poles if pole[1] > 0), poles[min(1, len(poles) - 1)])
    reach = 1.3 * max(float(np.hypot(*pair)), float(np.hypot(*poles[0]))) or 1.0
    traces = []
    if zeta := locus["zeta"]:
        x, y = -4 * reach * zeta, 4 * reach * math.sqrt(max(1 - zeta**2, 0))
        dotted = {"color": look.faint, "width": 1, "dash": "dot"}
        traces.append(guide(look, [x, 0, x], [y, 0, -y], line=dotted))
    points = np.array(
        [point for branch in locus["branches"] for point in [*branch, [math.nan] * 2]]
        or [[math.nan] * 2]
    )
    points[np.abs(points).max(axis=1) > 200 * reach] = math.nan
    line = look.line(design, 0.8) | {"dash": "dash" if locus["approximate"] else "solid"}
    traces.append(curve(look, design, "branches", *points.T, line=line) | NO_HOVER)
    kinds = [
        (locus["open_poles"], "x-thin", "open-loop pole", look.ink),
        (locus["zeros"], "circle-open", "zero", look.ink),
        (locus["poles"], "square", "present pole", look.colour(design)),
    ]
    for roots, symbol, name, colour in kinds:
        marker = {
            "symbol": symbol,
            "size": 4 * look.line_width,
            "color": colour,
            "line": {"color": colour, "width": 1.5},
        }
        x, y = np.array(roots or [[math.nan] * 2]).T
        hover = {"name": name, "hoverinfo": None, "hovertemplate": "%{x:.4g} %{y:+.4g}j"}
        traces.append(guide(look, x, y, mode="markers", marker=marker, **hover))
    zero = {"zeroline": True, "zerolinecolor": look.faint}
    real = axis(look, f"Re s (1/{time_unit})", (-3 * reach, 1.1 * reach), **zero)
    imaginary = axis(look, "Im s", (-1.3 * reach, 1.3 * reach), scaleanchor="x", **zero)
    return Figure(traces, layout(look, xaxis=real, yaxis=imaginary))

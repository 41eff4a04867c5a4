"""A step response: y above, the valve below, and the inner loops on request."""

from functools import partial

import numpy as np

from components.figures import overlays
from components.figures.base import (
    Figure,
    Mark,
    Trace,
    as_text,
    axis,
    curve,
    decimated,
    guide,
    marks,
    rounded,
    signal_title,
    traces_of,
    y_name,
)
from components.figures.strips import labels, with_strips
from components.state.evaluated import Shown
from components.state.page import Range
from components.state.scene import Scene
from components.words.signals import absolute_value, amount, start_of
from components.words.wording import signal_symbol
from tuning.analysis import ACTUATORS, Response
from tuning.basics import Floats, cached
from tuning.designs import DesignResult
from tuning.evaluation import limit_of, upset_of

LEAD_IN = 0.02  # of the horizon, shown before the step
# Of the horizon: a spike shorter than this may run off the scale, and is labelled.
SPIKE_WIDTH = 0.012
SPIKE_ROOM = 0.8  # of the range of the rest, allowed to spikes on each side
DIVERGING_ROOM = 0.35  # the same, for a diverging curve beside stable ones
THIN = 0.45  # of a curve's width, for an inner loop's set point
BAND = "rgba(61, 159, 214, 0.09)"  # pale on light paper and on dark
POINT_MARKS = (
    ("triangle-left", "◀"),
    ("square", "■"),
    ("triangle-right", "▶"),
    ("diamond", "◆"),
    ("star", "★"),
    ("cross", "✚"),
)
DIVERGED = 40  # a diverging curve is dropped once it is this many ranges away
STRIP, LARGE_STRIP = 0.055, 0.07  # of the plot's height, for each row's labels


def signals_shown(scene: Scene) -> list[str]:
    inner = scene.study.real.measurements[-2::-1] if scene.view.inner else []
    outputs = {
        name
        for design in scene.evaluated.plotted
        for name in design.result.responses["load"].signals
    }
    return ["y", *inner, *(name for name in ACTUATORS if name == "u" or name in outputs)]


def step_figure(scene: Scene, name: str, signals: list[str] | None = None) -> Figure:
    look, study, horizon = scene.look, scene.study, scene.evaluated.horizon
    step, signals = study.steps.get(name, 1), signals or signals_shown(scene)
    start = start_of(study, "y")
    final = start + step if name == "setpoint" else start
    traces = [guide(look, [-horizon, 0, 0, horizon], [start, start, final, final])]
    rows, heights = [], [1.5 if len(signals) > 2 else 1, *[1] * (len(signals) - 1)]
    for row, signal in enumerate(signals):
        key = f"{name}.{signal}"
        extent = scene.held(key) or scene.steady(key, _wanted_range(scene, name, signal, step))
        start = start_of(study, signal)
        title = signal_title(study, signal, is_low=len(signals) > 2)
        rows.append(axis(look, title, (start + extent[0], start + extent[1])))
        if look.is_large and len(signals) > 2:  # or the rows' titles would meet
            rows[-1]["title"]["font"]["size"] = look.font_size - 2
        traces += _range_ends(scene, signal, extent, y_name(row))
        traces += _band(scene, name) if signal == "y" else []
        for design in scene.drawn:
            if _has(design, name, signal):
                shown = name, signal, extent, y_name(row)
                traces += traces_of(scene, design, shown, partial(_traces, scene, design, *shown))
                traces += _at_points(scene, design, *shown)
    time = axis(look, f"time ({study.time_unit})", (-LEAD_IN * horizon, horizon))
    strip = LARGE_STRIP if look.is_large else STRIP
    return with_strips(scene, name, traces, time, rows, heights, strip)


def _range_ends(scene: Scene, signal: str, extent: Range, yaxis: str) -> list[Trace]:
    """Return a dotted line at each end of an actuator's range that is within the axis."""
    signals, horizon = scene.study.signals, scene.evaluated.horizon
    start, ends = signals.of(signal).start, signals.range_of(signal)
    if signal not in ACTUATORS or start is None or ends is None:
        return []
    line = {"color": scene.look.danger, "width": 1, "dash": "dot"}
    return [
        guide(scene.look, [-horizon, horizon], [end, end], yaxis=yaxis, line=line)
        for end in ends
        if extent[0] <= end - start <= extent[1]
    ]


def _swing_allowed(scene: Scene, name: str) -> float:
    is_upset = scene.evaluated.aim == "smooth_flow" and name == upset_of(scene.study)
    return limit_of(scene.study) if is_upset else 0.0


def _band(scene: Scene, name: str) -> list[Trace]:
    """Shade the band that a level may swing in."""
    if not (swing := _swing_allowed(scene, name)):
        return []
    end, start = 2 * scene.evaluated.horizon, start_of(scene.study, "y")
    corners = [-end, end, end, -end], [start + side * swing for side in (1, 1, -1, -1)]
    line = {"color": scene.look.faint, "width": 1, "dash": "dot"}
    return [guide(scene.look, *corners, fill="toself", fillcolor=BAND, line=line)]


def _points_shown(scene: Scene, design: Shown) -> list[DesignResult | None]:
    """List the selected design at each point that has a curve of its own, and else None."""
    is_selected, own = design is scene.evaluated.selected, design.result.robustness
    return [
        each
        if is_selected and isinstance(each, DesignResult) and each.robustness is not own
        else None
        for each in design.result.points
    ]


def _at_points(
    scene: Scene, design: Shown, name: str, signal: str, extent: Range, yaxis: str
) -> list[Trace]:
    """Draw thin curves, each with a mark that the strip names.

    Every design has these traces, so that a drag which selects it can fill them.
    """
    look, start, traces, names = scene.look, start_of(scene.study, signal), [], []
    for at, point in enumerate(_points_shown(scene, design)):
        t, values = np.zeros(1), np.full(1, np.nan)
        if point:
            response = point.responses[name]
            t, values = _cut(response.t, response.signals[signal], extent, is_stable=point.stable)
            # A load's curves differ most at y's peak, and a set point's halfway up.
            y = np.abs(response.signals["y"])
            when = min(
                response.t[(y >= y.max() * (0.5 if name == "setpoint" else 1)).argmax()], t[-1]
            )
            height = np.clip(np.interp(when, t, values), *extent)
            symbol, glyph = POINT_MARKS[at]
            text = f"{glyph} {point.name}{'' if point.stable else ': unstable'}"
            names.append(Mark(rounded(when), start + rounded(height), text, symbol, 5))
        style = {"yaxis": yaxis, "line": look.line(design, THIN), "showlegend": False}
        line = curve(look, design, f"{signal}point{at}", t, start + values, **style)
        traces.append(line | {"name": as_text(f"{design.name}, {design.result.points[at].name}")})
    meta = labels(names, "labels") if signal == "y" else {}
    return traces and [
        *traces,
        marks(look, design, f"{signal}points", names, yaxis=yaxis, meta=meta),
    ]


def _cut(t: Floats, values: Floats, extent: Range, *, is_stable: bool) -> tuple[Floats, Floats]:
    diverged = (np.abs(values) > DIVERGED * (extent[1] - extent[0])).nonzero()[0]
    end = None if is_stable or not len(diverged) else diverged[0] + 1
    return decimated(t[:end], values[:end])


def _has(design: Shown, name: str, signal: str) -> bool:
    return design.shows(name) and signal in design.result.responses[name].signals


def _setpoint_of(
    scene: Scene, design: Shown, name: str, signal: str
) -> tuple[Response, str] | None:
    """Return the response and the name of an inner measurement's set point, if it has one."""
    moved = [each.loop.place.moves for each in design.result.loops]
    followers = [each for each in moved if each not in ACTUATORS]
    if signal not in followers:
        return None
    found = scene.evaluated.inner_setpoints(design.index, name)
    if not isinstance(found, Response):
        return None
    setpoints = [each for each in ("r3", "r2") if each in found.signals]
    return found, setpoints[followers.index(signal)]


def _curve_and_notes(
    scene: Scene, design: Shown, response: Response, signal: str, extent: Range, yaxis: str
) -> tuple[Trace, Trace]:
    before = [-LEAD_IN * scene.evaluated.horizon, 0]
    t, values = _cut(response.t, response.signals[signal], extent, is_stable=design.result.stable)
    start = start_of(scene.study, signal)
    notes = _off_scale(scene, design, response, signal, extent)
    notes += _offset(scene, response, extent) if signal == "y" else []
    notes = [note._replace(x=rounded(note.x), y=start + rounded(note.y)) for note in notes]
    meta = labels(notes, "labels" if design.result.stable else "urgent")
    t, values = np.concatenate([before, t]), start + np.concatenate([[0, 0], values])
    return (
        curve(scene.look, design, signal, t, values, yaxis=yaxis),
        marks(scene.look, design, f"{signal}notes", notes, yaxis=yaxis, meta=meta),
    )


def _traces(
    scene: Scene, design: Shown, name: str, signal: str, extent: Range, yaxis: str
) -> list[Trace]:
    response, horizon = design.result.responses[name], scene.evaluated.horizon
    line, notes = _curve_and_notes(scene, design, response, signal, extent, yaxis)
    traces = [line | {"meta": _shapes(scene, response, name, signal)}, notes]
    if setpoint := _setpoint_of(scene, design, name, signal):
        line, notes = _curve_and_notes(scene, design, *setpoint, extent, yaxis)
        title = f"{line['name']}, set point {signal_symbol(setpoint[1])}"
        traces += [line | {"name": title, "line": scene.look.line(design, THIN)}, notes]
    if signal == "u_fast":
        settings = design.result.loops[-1].loop.tuned.settings
        rest = start_of(scene.study, signal)
        rest += settings["reset_target"] if name == "setpoint" else 0
        uid = f"d{design.index}rest"
        traces.append(guide(scene.look, [0, horizon], [rest, rest], yaxis=yaxis, uid=uid))
    return traces


def _shapes(scene: Scene, response: Response, name: str, signal: str) -> overlays.Overlays:
    if signal != "y":
        return overlays.of_actuator(response, signal) if signal in ACTUATORS else {}
    step = scene.study.steps.get(name, 1) if name == "setpoint" else None
    return overlays.of_output(response, start_of(scene.study, "y"), step)


def _offset(scene: Scene, response: Response, extent: Range) -> list[Mark]:
    offset, last = response.indices["offset"], float(response.signals["y"][-1])
    if not offset or not extent[0] < last < extent[1]:
        return []
    return [
        Mark(0.99 * scene.evaluated.horizon, last, f"offset {amount(scene.study, 'y', offset)}")
    ]


def _off_scale(
    scene: Scene, design: Shown, response: Response, signal: str, extent: Range
) -> list[Mark]:
    """Return arrows for what the curve cannot show: impulses, and values beyond the axis."""
    low, high = extent
    values = response.signals[signal]
    inset = (high - low) * (0.04 + 0.04 * scene.evaluated.plotted.index(design))

    def arrow(time: float, *, up: bool, text: str) -> Mark:
        y, symbol = (high - inset, "triangle-up") if up else (low + inset, "triangle-down")
        return Mark(float(time), y, text and f"{'▲' if up else '▼'} {text}", symbol)

    def reached(change: float) -> str:
        return absolute_value(scene.study, signal, change)

    if not design.result.stable:
        outside = ((values < low) | (values > high)).nonzero()[0]
        at = outside[0] if len(outside) else -1
        return [arrow(response.t[at], up=values[at] > 0, text="unstable")] if signal == "y" else []
    impulses = response.impulses.get(signal, [])[:12]
    if impulses:
        return [
            arrow(t, up=area > 0, text="" if n else "impulse")
            for n, (t, area) in enumerate(impulses)
        ]
    return [
        arrow(response.t[at], up=values[at] > high, text=f"to {reached(values[at])}")
        for at in (values.argmax(), values.argmin())
        if not low <= values[at] <= high
    ]


def _wanted_range(scene: Scene, name: str, signal: str, step: float) -> Range:
    """Return the range of the stable designs, so that one that diverges cannot flatten them."""
    curves = []
    for design in scene.evaluated.plotted:
        if _has(design, name, signal):
            curves.append((design.result.stable, design.result.responses[name], signal))
            if setpoint := _setpoint_of(scene, design, name, signal):
                curves.append((design.result.stable, *setpoint))
            points = filter(None, _points_shown(scene, design))
            curves += [(each.stable, each.responses[name], signal) for each in points]
    final = step if (name, signal) == ("setpoint", "y") else 0
    stable = [_extent(response, each) for is_stable, response, each in curves if is_stable]
    wanted = stable or [_early_extent(response, each) for _, response, each in curves]
    band = _swing_allowed(scene, name) * (signal == "y")
    extents = np.array([(0, final, 0, final), (-band, band, -band, band), *wanted])
    low, high = extents[:, :2].min(), extents[:, :2].max()
    room = SPIKE_ROOM * (high - low) or np.inf
    low, high = max(extents.min(), low - room), min(extents.max(), high + room)
    swing = DIVERGING_ROOM * (high - low) if 0 < len(stable) < len(curves) else 0
    return float(low - swing), float(high + swing)


@cached
def _extent(response: Response, signal: str) -> tuple[float, float, float, float]:
    """Return the lowest and highest value without a controller's brief spikes, then with them."""
    values = response.signals[signal]
    lasting = np.array([values.min(), values.max()])
    if not signal.startswith("y"):
        order, t = values.argsort(), response.t
        widths = np.concatenate([t[1:], t[-1:]]) - np.concatenate([t[:1], t[:-1]])
        below = widths[order].cumsum()
        lasting = values[
            order[below.searchsorted([SPIKE_WIDTH * below[-1], (1 - SPIKE_WIDTH) * below[-1]])]
        ]
    return lasting[0], lasting[1], values.min(), values.max()


def _early_extent(response: Response, signal: str) -> tuple[float, float, float, float]:
    """Return a range that holds a diverging curve's first few swings."""
    values = response.signals[signal]
    slope = np.sign(np.diff(values))
    turns = np.abs(values[1:-1][slope[1:] * slope[:-1] < 0])
    first = turns[0] if len(turns) else np.interp(response.t[-1] / 4, response.t, np.abs(values))
    reach = min(6 * first, np.abs(values).max()) or np.abs(values).max()
    low, high = max(values.min(), -reach), min(values.max(), reach)
    return low, high, low, high

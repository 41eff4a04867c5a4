"""Bode and Nyquist plots of one level of loop, with the margins marked."""

import math
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from components.figures.base import (
    DECADES,
    NO_HOVER,
    Axis,
    Figure,
    Mark,
    Trace,
    axis,
    cross,
    curve,
    guide,
    layout,
    marks,
    stacked,
    traces_of,
)
from components.state.evaluated import Shown
from components.state.page import Range
from components.state.scene import Scene
from components.state.wire import packed
from components.words.wording import figure, ms_name
from tuning.analysis import (
    FrequencyResponse,
    Margin,
    Robustness,
    band_of_interest,
    frequency_response,
    plot_grid,
)
from tuning.designs import ClosedLoop

CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 73))
MAGNITUDES = {"L": (-2.0, 1.5), "S": (-1.5, 0.1), "T": (-2.0, 0.1)}  # decades
CS_DECADES = (1.5, 4.0)  # the least and the most that its axis spans
WIDEST_TURN = 45  # degrees between points, past which a chord would misdraw a spiral
HIGH = 0.72
PHASE_STEPS = (45, 90, 180, 360)
FAR, NEAR = 60, 0.005  # a Nyquist curve is cut where it is this far out, or this near 0


def levels(scene: Scene) -> list[str]:
    present = {loop.loop.kind.level for design in scene.now.plotted for loop in design.result.loops}
    return ["whole", *(level for level in ("outer", "middle", "inner") if level in present)]


def level_shown(scene: Scene) -> str:
    return scene.now.view.level if scene.now.view.level in levels(scene) else levels(scene)[0]


def _loops(scene: Scene, designs: list[Shown]) -> list[tuple[Shown, Robustness]]:
    level = level_shown(scene)
    if level == "whole":
        return [(design, design.result.figures) for design in designs]
    return [
        (design, loop.figures)
        for design in designs
        for loop in design.result.loops
        if loop.loop.kind.level == level
    ]


def _band(scene: Scene) -> Range:
    """The frequency axis, in decades."""
    low, high = scene.held("omega") or scene.steady("omega", _wanted_band(scene), margin=0.04)
    low = min(max(low, -30), 29)
    return low, min(max(high, low + 0.1), 30)


def _wanted_band(scene: Scene) -> Range:
    loops = _loops(scene, scene.now.plotted)
    stable = [figures for design, figures in loops if design.result.stable]
    bands = [band_of_interest(each) for each in stable or [figures for _, figures in loops]]
    decades = np.log10(bands or [(0.01, 10)])
    return float(decades.min()), float(decades.max())


def _grid(figures: Robustness, band: Range) -> np.ndarray:
    """It runs past the axis, which the Nyquist curve needs and a drag may bring into view."""
    return plot_grid(figures, 10 ** (band[0] - 1), 10 ** (band[1] + 0.5))


@lru_cache(maxsize=1024)
def _response(figures: Robustness, function: str, band: Range) -> FrequencyResponse:
    response = frequency_response(figures.loop, function, _grid(figures, band))
    # S is read from its high-frequency end, where it is 1.
    turns = round(response.phase[-1] / 360) if function == "S" else 0
    return replace(response, phase=response.phase - 360 * turns)


@lru_cache(maxsize=64)
def _control_response(closed: ClosedLoop, level: str, band: Range) -> FrequencyResponse:
    levels = [each.loop.kind.level for each in closed.loops]
    position = next((at for at, each in enumerate(levels) if each == level), None)
    figures = closed.figures if position is None else closed.loops[position].figures
    response = frequency_response(closed.control_sensitivity(position), "L", _grid(figures, band))
    # Mid-band, a controller of positive gain is then near 0°, and one of negative gain near −180°.
    middle = float(np.interp(10 ** np.mean(band), response.omega, response.phase))
    return replace(response, phase=response.phase - 360 * round((middle + 45) / 360))


def _bode_response(
    scene: Scene, design: Shown, figures: Robustness, band: Range
) -> FrequencyResponse:
    if (function := scene.now.view.function) != "CS":
        return _response(figures, function, band)
    closed = scene.now.closed_loop(design.index)
    assert isinstance(closed, ClosedLoop)
    return _control_response(closed, level_shown(scene), band)


def _finite(design: Shown, *margins: Margin | None) -> list[Margin]:
    return [m for m in margins if m and m.omega < math.inf and design.result.stable]


def bode_figure(scene: Scene) -> Figure:
    look, function, band = scene.look, scene.now.view.function, _band(scene)
    ends = 10.0 ** np.array(band)
    sizes, phases = scene.held(f"size.{function}"), scene.held(f"phase.{function}")
    if not (sizes and phases):
        ranges = _control_ranges if function == "CS" else _bode_ranges
        sizes, phases = ranges(scene, band)
    traces = [guide(look, ends, [1, 1])]
    if function == "L":
        traces.append(guide(look, ends, [-180, -180], yaxis="y2"))
    for design, figures in _loops(scene, scene.drawn):
        is_selected = design is scene.now.selected
        shown = function, figures, is_selected, level_shown(scene), band, sizes, phases
        build = partial(_bode_traces, scene, design, figures, band, sizes, phases)
        traces += traces_of(scene, design, shown, build)
    step = next((step for step in PHASE_STEPS if step * 5 > phases[1] - phases[0]), 3600)
    size = axis(look, f"|{function}|", sizes, **DECADES)
    phase = axis(look, "phase (°)", phases, dtick=step)
    axes = stacked(frequency_axis(scene, band), [size, phase], [1, 1], gap=0.07)
    return Figure(traces, layout(look, **axes))


def _bode_traces(
    scene: Scene, design: Shown, figures: Robustness, band: Range, sizes: Range, phases: Range
) -> list[Trace]:
    response, ends = _bode_response(scene, design, figures, band), 10.0 ** np.array(band)
    above, below = _bode_marks(scene, design, figures, response, ends)
    above = [_inside(each, math.log10(each.y), sizes) for each in above]
    below = [_inside(each, each.y, phases) for each in below]
    omega, size = response.omega, np.abs(response.values)
    # Far under both axes, a dead time's ripples are most of the points.
    is_seen = (size > 10 ** (sizes[0] - 1)) | (response.phase > phases[0] - 360)
    kept = _stretch(is_seen & (omega >= ends[0]) & (omega <= ends[1]))
    return [
        curve(scene.look, design, "size", omega[kept], size[kept]),
        curve(scene.look, design, "phase", omega[kept], response.phase[kept], yaxis="y2"),
        *_measured(scene, design, "gain", above, 1, "y"),
        *_measured(scene, design, "lag", below, None, "y2"),
    ]


def _stretch(wanted: np.ndarray) -> slice:
    """From just before the first that is wanted to just after the last."""
    return slice(max(int(wanted.argmax()) - 1, 0), len(wanted) - int(wanted[::-1].argmax()) + 1)


def frequency_axis(scene: Scene, band: Range) -> Axis:
    return axis(scene.look, f"ω (rad/{scene.now.study.time_unit})", band, **DECADES)


def _inside(point: Mark, height: float, extent: Range) -> Mark:
    """A label near the top of its axis goes under its point, where it is not cut off."""
    is_high = height > extent[0] + HIGH * (extent[1] - extent[0])
    return point._replace(position=point.position.replace("top", "bottom")) if is_high else point


def _bode_ranges(scene: Scene, band: Range) -> tuple[Range, Range]:
    function = scene.now.view.function
    low, high = MAGNITUDES[function]
    starts = []
    for design, figures in _loops(scene, scene.now.plotted):
        response = _response(figures, function, band)
        inside = response.omega >= 10 ** band[0]
        if function != "L" and design.result.stable:
            high = max(high, math.log10(np.abs(response.values).max() + 1e-9) + 0.4)
        starts += [response.phase[inside][0], response.phase[inside].max()]
        if function == "S":
            starts.append(response.phase[inside].min())
    headroom = 45 if function == "L" else 0  # for the phase margin's label
    lowest = (
        min([*starts, 0]) if function == "S" else min([-300, *(start - 60 for start in starts)])
    )
    phases = max(float(lowest), -1e4), min(float(max([*starts, -90])) + headroom, 1e4)
    sizes = scene.steady(f"size.{function}", (low, high), 0.03)
    return sizes, scene.steady(f"phase.{function}", phases)


def _control_ranges(scene: Scene, band: Range) -> tuple[Range, Range]:
    """CS has the controller's units and may rise for ever, so its axes follow the curves."""
    loops = _loops(scene, scene.now.plotted)
    sizes, phases = [], [-45.0, 45.0]
    for design, figures in [each for each in loops if each[0].result.stable] or loops:
        response = _bode_response(scene, design, figures, band)
        inside = (response.omega >= 10 ** band[0]) & (response.omega <= 10 ** band[1])
        sizes += np.log10(np.abs(response.values[inside]).clip(1e-30, 1e30)).tolist()
        phases += response.phase[inside].clip(-720, 720).tolist()
    high = max(sizes, default=0) + 0.15
    low = high - np.clip(high - min(sizes, default=0), *CS_DECADES)
    return (
        scene.steady("size.CS", (float(low), high), 0.03),
        scene.steady("phase.CS", (min(phases), max(phases))),
    )


def _bode_marks(
    scene: Scene, design: Shown, figures: Robustness, response: FrequencyResponse, ends: np.ndarray
) -> tuple[list[Mark], list[Mark]]:
    function = scene.now.view.function

    def point(margin: Margin, y: float, text: str = "") -> Mark:
        x = max(margin.omega, ends[0] * 1.05)
        share = math.log(x / ends[0]) / math.log(ends[1] / ends[0])
        side = "left" if share > 0.78 else "right"
        return Mark(x, y, text if design == scene.now.selected else "", f"top {side}")

    if function == "CS":
        return [], []
    if function != "L":
        peaks = _finite(design, figures.ms if function == "S" else figures.mt)
        name = ms_name(level_shown(scene)).replace("Ms", f"M{function.lower()}")
        return [point(m, m.value, f"{name} {figure(m.value)}") for m in peaks], []
    gain, phase = [], []
    for m in _finite(design, figures.margins.gain_up, figures.margins.gain_down):
        label = f"GM {'up' if m.value > 1 else 'down'} {figure(m.value)}"
        gain += [point(m, 1 / m.value), point(m, max(1, 1 / m.value), label)._replace(size=0)]
    for m in _finite(design, figures.margins.phase):
        angle = float(np.interp(m.omega, response.omega, response.phase))
        phase.append(point(m, angle, f"PM {figure(m.value)}°"))
    return gain, phase


def _measured(
    scene: Scene, design: Shown, part: str, points: list[Mark], base: float | None, yaxis: str
) -> list[Trace]:
    """Marks, each with a line to what it is measured from: `base`, or the nearest −180°."""
    x, y = [], []
    for point in points:
        start = base or 360 * round((point.y + 180) / 360) - 180
        x += [point.x, point.x, math.nan]
        y += [start, point.y, math.nan]
    line = {"color": scene.look.colour(design), "width": 1}
    stems = curve(
        scene.look, design, f"{part}stem", x or [math.nan], y or [math.nan], yaxis=yaxis, line=line
    )
    return [stems | NO_HOVER, marks(scene.look, design, part, points, yaxis=yaxis)]


def nyquist_figure(scene: Scene) -> Figure:
    look, band = scene.look, _band(scene)
    dotted = {"color": look.rule, "width": 1, "dash": "dot"}
    traces = [
        guide(look, CIRCLE.real, CIRCLE.imag, line=dotted),
        cross(look, -1, 0, 10, look.danger),
    ]
    for design, figures in _loops(scene, scene.drawn):
        shown = "locus", figures, design is scene.now.selected, level_shown(scene), band
        traces += traces_of(scene, design, shown, partial(_locus, scene, design, figures, band))
    reach = [
        1 / m.value
        for design, figures in _loops(scene, scene.now.plotted)
        for m in _finite(design, figures.margins.gain_down)
    ]
    left = -max([1.9, *(x + 0.3 for x in reach if x < 4)])
    zero = {"zeroline": True, "zerolinecolor": look.rule}
    real = axis(look, "Re L", scene.steady("nyquist", (left, 0.9), 0.03), **zero)
    imaginary = axis(look, "Im L", (-1.2, 0.75), scaleanchor="x", **zero)
    return Figure(traces, layout(look, xaxis=real, yaxis=imaginary))


def _locus(scene: Scene, design: Shown, figures: Robustness, band: Range) -> list[Trace]:
    response = _response(figures, "L", band)
    size = np.abs(response.values)
    followed = np.abs(np.diff(response.phase, prepend=response.phase[0])) < WIDEST_TURN
    kept = _stretch((size < FAR) & (size > NEAR))
    values = np.where(followed & (size < FAR), response.values, np.nan)[kept]
    hover = {
        "customdata": packed(response.omega[kept]),
        "hovertemplate": "%{x:.3g}, %{y:.3g}j at ω = %{customdata:.3g}",
    }
    line = curve(scene.look, design, "locus", values.real, values.imag, **hover)
    return [line, *_nyquist_marks(scene, design, figures)]


def _nyquist_marks(scene: Scene, design: Shown, figures: Robustness) -> list[Trace]:
    gains = _finite(design, figures.margins.gain_up, figures.margins.gain_down)
    points = [Mark(-1 / margin.value, 0) for margin in gains]
    for margin in _finite(design, figures.margins.phase):
        crossing = figures.loop(np.array([margin.omega]))[0]
        points.append(Mark(float(crossing.real), float(crossing.imag)))
    circle = CIRCLE[:1] * np.nan
    if design == scene.now.selected and design.result.stable and figures.ms:
        circle = CIRCLE / figures.ms.value - 1
        label = f"{ms_name(level_shown(scene))} {figure(figures.ms.value)}"
        points.append(Mark(-1.85, min(float(circle[18].imag), 0.52), label, size=0))
    colour = scene.look.colour(design)
    shading = {"fill": "toself", "fillcolor": colour + "14", "line": {"color": colour, "width": 1}}
    return [
        guide(scene.look, circle.real, circle.imag, uid=f"d{design.index}circle", **shading),
        marks(scene.look, design, "margins", points),
    ]

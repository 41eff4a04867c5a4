"""The Bode plot of one level of loop, with the margins marked."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from components.figures import overlays
from components.figures.base import (
    DECADES,
    Figure,
    Mark,
    Trace,
    axis,
    curve,
    guide,
    marks,
    points_to_keep,
    rounded,
    traces_of,
)
from components.figures.frequency import (
    band_shown,
    finite_margins,
    frequency_axis,
    frequency_grid,
    level_shown,
    loops_shown,
    response_of,
    slice_around,
)
from components.figures.strips import labels, with_strips
from components.state.evaluated import Shown
from components.state.page import Range
from components.state.scene import Scene
from components.words.wording import figure, peak_name
from tuning.analysis import FrequencyResponse, Margin, Robustness, frequency_response
from tuning.basics import cached
from tuning.designs import ClosedLoop

MAGNITUDES = {"L": (-2.0, 1.5), "S": (-1.5, 0.1), "T": (-2.0, 0.1)}  # the axis, in decades
CS_DECADES = (1.5, 4.0)  # the least and the most that its axis spans
PHASE_STEPS = (45, 90, 180, 360)
TOLERANCE = [[0.002], [0.25]]  # in decades and degrees, each a small part of a pixel
STRIP = 0.08  # of the plot's height, for each row's labels


@cached
def _control_response(closed: ClosedLoop, level: str, band: Range) -> FrequencyResponse:
    levels = [each.loop.kind.level for each in closed.loops]
    position = next((at for at, each in enumerate(levels) if each == level), None)
    robustness = closed.robustness if position is None else closed.loops[position].robustness
    response = frequency_response(
        closed.control_sensitivity(position), "L", frequency_grid(robustness, band)
    )
    # Mid-band, a controller of positive gain is then near 0°, and one of negative gain near −180°.
    middle = float(np.interp(10 ** np.mean(band), response.omega, response.phase))
    return replace(response, phase=response.phase - 360 * round((middle + 45) / 360))


def _bode_response(
    scene: Scene, design: Shown, robustness: Robustness, band: Range
) -> FrequencyResponse:
    if (function := scene.view.function) != "CS":
        return response_of(robustness, function, band)
    closed = scene.evaluated.closed_loop(design.index)
    assert isinstance(closed, ClosedLoop)
    return _control_response(closed, level_shown(scene), band)


def bode_figure(scene: Scene) -> Figure:
    look, function, band = scene.look, scene.view.function, band_shown(scene)
    ends = 10.0 ** np.array(band)
    sizes, phases = scene.held(f"size.{function}"), scene.held(f"phase.{function}")
    if not (sizes and phases):
        ranges = _control_ranges if function == "CS" else _bode_ranges
        sizes, phases = ranges(scene, band)
    traces = [guide(look, ends, [1, 1])]
    if function == "L":
        traces.append(guide(look, ends, [-180, -180], yaxis="y2"))
    for design, robustness in loops_shown(scene, scene.drawn):
        is_selected = design is scene.evaluated.selected
        shown = function, robustness, is_selected, level_shown(scene), band, sizes, phases
        build = partial(_bode_traces, scene, design, robustness, band, sizes, phases)
        traces += traces_of(scene, design, shown, build)
    step = next((step for step in PHASE_STEPS if step * 5 > phases[1] - phases[0]), 3600)
    size = axis(look, f"|{function}|", sizes, **DECADES)
    phase = axis(look, "phase (°)", phases, dtick=step)
    omega = frequency_axis(scene, band)
    return with_strips(scene, "bode", traces, omega, [size, phase], [1, 1], STRIP)


def _bode_traces(
    scene: Scene, design: Shown, robustness: Robustness, band: Range, sizes: Range, phases: Range
) -> list[Trace]:
    response, ends = _bode_response(scene, design, robustness, band), 10.0 ** np.array(band)
    look, low = scene.look, 1.05 * ends[0]
    above, below = _bode_marks(scene, design, robustness, response, low)
    on_size, on_phase = overlays.on_bode(
        design.result, robustness, scene.view.function, response, low
    )
    omega, size, phase = response.omega, np.abs(response.values), response.phase
    # Far under both axes, a dead time's ripples are most of the points.
    is_seen = (size > 10 ** (sizes[0] - 1)) | (phase > phases[0] - 360)
    seen = slice_around(is_seen & (omega >= ends[0]) & (omega <= ends[1]))
    omega, size, phase = omega[seen], size[seen], phase[seen]
    kept = points_to_keep(
        np.log(omega), np.array([np.log10(size.clip(1e-30, 1e30)), phase]), TOLERANCE
    )
    kept[size.argmax()] = True
    return [
        curve(look, design, "size", omega[kept], size[kept], meta=on_size),
        curve(look, design, "phase", omega[kept], phase[kept], yaxis="y2", meta=on_phase),
        *_margin_traces(scene, design, "gain", above, 1, "y"),
        *_margin_traces(scene, design, "lag", below, None, "y2"),
    ]


def _bode_ranges(scene: Scene, band: Range) -> tuple[Range, Range]:
    function = scene.view.function
    low, high = MAGNITUDES[function]
    starts = []
    for design, robustness in loops_shown(scene, scene.evaluated.plotted):
        response = response_of(robustness, function, band)
        inside = response.omega >= 10 ** band[0]
        if function != "L" and design.result.stable:
            high = max(high, math.log10(np.abs(response.values).max() + 1e-9) + 0.15)
        starts += [response.phase[inside][0], response.phase[inside].max()]
        if function == "S":
            starts.append(response.phase[inside].min())
    lowest = (
        min([*starts, 0]) if function == "S" else min([-300, *(start - 60 for start in starts)])
    )
    phases = max(float(lowest), -1e4), min(float(max([*starts, -90])), 1e4)
    sizes = scene.steady(f"size.{function}", (low, high), 0.03)
    return sizes, scene.steady(f"phase.{function}", phases)


def _control_ranges(scene: Scene, band: Range) -> tuple[Range, Range]:
    """Fit the axes to the curves of CS, which has the controller's units and may rise for ever."""
    loops = loops_shown(scene, scene.evaluated.plotted)
    sizes, phases = [], [-45.0, 45.0]
    for design, robustness in [each for each in loops if each[0].result.stable] or loops:
        response = _bode_response(scene, design, robustness, band)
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
    scene: Scene, design: Shown, robustness: Robustness, response: FrequencyResponse, low: float
) -> tuple[list[Mark], list[Mark]]:
    function = scene.view.function

    def point(margin: Margin, y: float, name: str, unit: str = "") -> Mark:
        return Mark(
            rounded(max(margin.omega, low)), rounded(y), f"{name} {figure(margin.value)}{unit}"
        )

    if function == "CS":
        return [], []
    if function != "L":
        peaks = finite_margins(design, robustness.ms if function == "S" else robustness.mt)
        name = peak_name(level_shown(scene), "Ms" if function == "S" else "Mt")
        return [point(m, m.value, name) for m in peaks], []
    gains = finite_margins(design, robustness.margins.gain_down, robustness.margins.gain_up)
    return [point(m, 1 / m.value, "GM up" if m.value > 1 else "GM down") for m in gains], [
        point(m, float(np.interp(m.omega, response.omega, response.phase)), "PM", "°")
        for m in finite_margins(design, robustness.margins.phase)
    ]


def _margin_traces(
    scene: Scene, design: Shown, part: str, points: list[Mark], base: float | None, yaxis: str
) -> list[Trace]:
    """Return the margins' marks, each with a line to `base`, or else to the nearest −180°."""
    x, y = [], []
    for point in points:
        start = base or 360 * round((point.y + 180) / 360) - 180
        x += [point.x, point.x, math.nan]
        y += [start, point.y, math.nan]
    look, uid = scene.look, f"d{design.index}{part}stem"
    line = {"color": look.colour(design), "width": 1}
    meta = labels(points, "labels" if design is scene.evaluated.selected else "quiet")
    return [
        guide(look, x or [math.nan], y or [math.nan], uid=uid, yaxis=yaxis, line=line),
        marks(look, design, part, points, yaxis=yaxis, meta=meta),
    ]

"""The Nyquist plot of one level of loop, with the margins and the Ms circle."""

from functools import partial

import numpy as np

from components.figures import overlays
from components.figures.base import (
    Figure,
    Mark,
    Trace,
    axis,
    cross,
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
    level_shown,
    loops_shown,
    response_of,
    slice_around,
)
from components.figures.strips import labels, with_strips
from components.state.evaluated import Shown
from components.state.page import Range
from components.state.scene import Scene
from components.state.wire import packed
from components.words.wording import figure, peak_name
from tuning.analysis import Robustness

CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 61))
WIDEST_TURN = 45  # degrees between points, past which a chord would misdraw a spiral
FAR, NEAR = 60, 0.005  # a curve is cut where it is this far out, or this near 0
TOLERANCE = 0.0015  # of 1 + |L|, which is a small part of a pixel
STRIP, LARGE_STRIP = 0.105, 0.075  # of the plot's height, for its labels


def nyquist_figure(scene: Scene) -> Figure:
    look, band = scene.look, band_shown(scene)
    dotted = {"color": look.rule, "width": 1, "dash": "dot"}
    traces = [
        guide(look, CIRCLE.real, CIRCLE.imag, line=dotted),
        cross(look, -1, 0, 10, look.danger),
    ]
    for design, robustness in loops_shown(scene, scene.drawn):
        shown = "locus", robustness, design is scene.evaluated.selected, level_shown(scene), band
        traces += traces_of(scene, design, shown, partial(_locus, scene, design, robustness, band))
    reach = [
        1 / m.value
        for design, robustness in loops_shown(scene, scene.evaluated.plotted)
        for m in finite_margins(design, robustness.margins.gain_down)
    ]
    left = -max([1.9, *(x + 0.3 for x in reach if x < 4)])
    zero = {"zeroline": True, "zerolinecolor": look.rule}
    real = axis(look, "Re L", scene.steady("nyquist", (left, 0.9), 0.03), **zero)
    imaginary = axis(look, "Im L", (-1.2, 0.75), scaleanchor="x", **zero)
    strip = LARGE_STRIP if look.is_large else STRIP
    return with_strips(scene, "nyquist", traces, real, [imaginary], [1], strip)


def _locus(scene: Scene, design: Shown, robustness: Robustness, band: Range) -> list[Trace]:
    response = response_of(robustness, "L", band)
    size = np.abs(response.values)
    followed = np.abs(np.diff(response.phase, prepend=response.phase[0])) < WIDEST_TURN
    seen = slice_around((size < FAR) & (size > NEAR))
    values = np.where(followed & (size < FAR), response.values, np.nan)[seen]
    omega = response.omega[seen]
    kept = points_to_keep(np.log(omega), values[None], TOLERANCE * (1 + size[seen]))
    more = {
        "customdata": packed(omega[kept]),
        "hovertemplate": "%{x:.3g}, %{y:.3g}j at ω = %{customdata:.3g}",
        "meta": overlays.on_nyquist(design.result, robustness),
    }
    line = curve(scene.look, design, "locus", values[kept].real, values[kept].imag, **more)
    return [line, *_marks(scene, design, robustness)]


def _marks(scene: Scene, design: Shown, robustness: Robustness) -> list[Trace]:
    gains = finite_margins(design, robustness.margins.gain_up, robustness.margins.gain_down)
    points = [Mark(rounded(-1 / margin.value), 0) for margin in gains]
    for margin in finite_margins(design, robustness.margins.phase):
        crossing = robustness.plotted.loop(np.array([margin.omega]))[0]
        points.append(Mark(rounded(crossing.real), rounded(crossing.imag)))
    circle, meta, is_selected = CIRCLE[:1] * np.nan, {}, design is scene.evaluated.selected
    if design.result.stable and robustness.ms:
        circle = CIRCLE / robustness.ms.value - 1 if is_selected else circle
        label = f"{peak_name(level_shown(scene))} {figure(robustness.ms.value)}"
        meta = labels([Mark(-1, 0, label)], "labels" if is_selected else "quiet")
    colour = scene.look.colour(design)
    shading = {"fill": "toself", "fillcolor": colour + "14", "line": {"color": colour, "width": 1}}
    return [
        guide(scene.look, circle.real, circle.imag, uid=f"d{design.index}circle", **shading),
        marks(scene.look, design, "margins", points, meta=meta),
    ]

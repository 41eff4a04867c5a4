"""Responses on a wrong plant, their envelope, the stable region and the small-gain test."""

import math
from dataclasses import replace
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike

from components.figures.base import (
    DECADES,
    NO_HOVER,
    Figure,
    Mark,
    as_text,
    axis,
    cross,
    curve,
    decimated,
    guide,
    layout,
    marks,
)
from components.figures.frequency import frequency_axis
from components.figures.steps import step_figure
from components.state.evaluated import Shown
from components.state.scene import Scene
from components.words.signals import name_of, start_of, unit_of
from components.words.wording import titled
from tuning.basics import Floats
from tuning.plant import ErrorBox, Parameter, parameters, size_of
from tuning.robustness import Envelope, Slices, SmallGain

GAIN_ERRORS = (-100, 200)  # in percent: the least that the region's axis spans
LEAST_CHANGE = 1e-4  # of the operating point: an absolute value could not show a smaller one
DIVERGED = 3  # a diverging curve is dropped once it is this many ranges away
RIPPLES = 4  # of the bound that are drawn in full
BOUND_POINTS = 50  # of its lower envelope after those
UNBOUNDED = 1e4  # a gain error, in percent, that is well off the axis


def mismatch_figure(scene: Scene, name: str) -> Figure:
    """Plot y on the real plant, over a pale curve of the same design on the model."""
    actual, nominal = step_figure(scene, name, ["y"]), scene.evaluated.nominal
    twins = [twin for design in scene.drawn if (twin := nominal.designs[design.index]).works]
    on_model = step_figure(replace(scene, evaluated=nominal, moved=twins), name, ["y"])
    curves, pale = {trace.get("uid"): trace for trace in on_model.traces}, []
    for twin in twins:
        if trace := curves.get(f"d{twin.index}y"):
            line = scene.look.line(twin, 2) | {"dash": "solid"}
            style = {"uid": f"d{twin.index}nominal", "line": line, "opacity": 0.22}
            pale.append(trace | style | NO_HOVER)
    return Figure(pale + actual.traces, actual.layout)


def envelope_figure(scene: Scene, spread: Envelope) -> Figure:
    look, design, study, t = scene.look, scene.design, scene.study, spread["t"]
    changes = [*(spread["low"] or spread["nominal"] or []), *(spread["high"] or []), 0]
    start, title = start_of(study, "y"), titled(name_of(study, "y"), unit_of(study, "y"))
    if 0 < np.ptp(changes) < LEAST_CHANGE * abs(start):
        start, title = 0, f"change in {title}"
    target = start + (
        study.steps.get("setpoint", 1) if scene.evaluated.response == "setpoint" else 0
    )
    traces = [guide(look, [0, t[-1]], [target, target])]
    if spread["low"] and spread["high"]:
        fill = {"fill": "toself", "fillcolor": look.colour(design) + "30", "line": {"width": 0}}
        outline = np.add(spread["low"] + spread["high"][::-1], start)
        traces.append(guide(look, t + t[::-1], outline, **fill))
    if worst := spread["worst"]["y"]:
        line = {"color": look.ink, "width": 0.6 * look.line_width}
        diverged = (np.abs(worst) > DIVERGED * (np.ptp(changes) or np.inf)).nonzero()[0]
        end = diverged[0] + 1 if len(diverged) else None
        traces.append(guide(look, t[:end], np.add(worst[:end], start), line=line))
    if spread["nominal"]:
        traces.append(curve(look, design, "nominal", t, np.add(spread["nominal"], start)))
    known = np.add(changes, start)
    spare = (0.4 if spread["unstable"] else 0.06) * float(np.ptp(known)) or 1
    extent = (float(known.min()) - spare, float(known.max()) + spare)
    time = axis(look, f"time ({study.time_unit})", (0, t[-1]))
    output = axis(look, as_text(title), extent, automargin=True)
    return Figure(traces, layout(look, xaxis=time, yaxis=output))


def region_figure(
    scene: Scene,
    regions: list[tuple[Shown, Slices]],
    process: int,
    box: ErrorBox,
    *,
    as_shares: bool,
) -> Figure:
    """Plot the stable gain errors against the dead time, or its error in percent if `as_shares`."""
    look, study = scene.look, scene.study
    gain = Parameter(process, "gain")
    delay = [each for each in parameters(study.baseline) if each.process == process][-1]
    own = size_of(study.baseline, delay)

    def across(delays: ArrayLike) -> Floats:
        times = np.asarray(delays, dtype=float)
        return 100 * (times / own - 1) if as_shares and own else times

    traces = []
    for design, region in regions:
        colour = look.colour(design) + ("22" if design is scene.design else "00")
        fill = {"fill": "toself", "fillcolor": colour, "hoveron": "points"}
        for number, (x, y) in _outlines(region).items():
            traces.append(curve(look, design, f"region{number}", across(x), y, **fill))
    left, right = across([size_of(study.baseline, delay, end) for end in box.get(delay, (0, 0))])
    low, high = (100 * end for end in box.get(gain, (0, 0)))
    corners = [left, right, right, left, left], [low, low, high, high, low]
    traces.append(guide(look, *corners, line={"color": look.ink, "width": 0.6 * look.line_width}))
    here = across(size_of(study.real, delay)), 100 * study.mismatch.errors().get(gain, 0)
    present = cross(look, float(here[0]), here[1], 5.5 * look.line_width, look.ink)
    traces.append(present | {"cliponaxis": False})

    zero = {"zeroline": True, "zerolinecolor": look.rule}
    selected = next(region for design, region in regions if design is scene.design)
    reach = selected["delays"][-1]
    x_axis = axis(look, "dead time error (%)", (-99, float(across(reach)) - 1), **zero)
    if not (as_shares and own):
        x_axis = axis(look, f"dead time ({study.time_unit})", (0, 0.99 * reach))
    as_modelled = selected["gain_errors"][
        int(np.abs(np.subtract(selected["delays"], own)).argmin())
    ]
    limit = 100 * (as_modelled[1] or 0) if as_modelled else 0
    extent = (
        GAIN_ERRORS[0],
        min(max(GAIN_ERRORS[1], 1.2 * max(high, limit, here[1])), UNBOUNDED / 2),
    )
    y_axis = axis(look, "gain error (%)", extent, **zero)
    return Figure(traces, layout(look, xaxis=x_axis, yaxis=y_axis))


def _outlines(region: Slices) -> dict[int, Floats]:
    """Return a closed curve round each unbroken run of stable dead times, with gains in percent."""
    slices, found = zip(region["delays"], region["gain_errors"], strict=True), {}
    for number, (_, run) in enumerate(groupby(slices, lambda each: each[1] is None)):
        if stable := [(delay, *gains) for delay, gains in run if gains]:
            # Neither a dead time nor a gain of zero is an edge, so those sides lie off the axes.
            if not stable[0][0]:
                stable.insert(0, (-region["delays"][-1], *stable[0][1:]))
            x, low, high = np.array(stable, dtype=float).T
            low, high = 100 * np.where(low > -1, low, -1.1), np.fmin(100 * high, UNBOUNDED)
            found[number] = np.array([[*x, *x[::-1], x[0]], [*low, *high[::-1], low[0]]])
    return found


def _lower_envelope(omega: Floats, bound: Floats) -> tuple[Floats, Floats]:
    """Keep a few ripples of the bound and then its lower envelope, or they would fill the plot."""
    troughs = ((bound[1:-1] < bound[:-2]) & (bound[1:-1] < bound[2:])).nonzero()[0] + 1
    if len(troughs) <= RIPPLES:
        return decimated(omega, bound)
    edges = np.geomspace(omega[troughs[RIPPLES - 1]], omega[-1], BOUND_POINTS, endpoint=False)
    starts = np.unique(omega.searchsorted(edges))
    least = starts + [band.argmin() for band in np.split(bound, starts)[1:]]
    kept = np.concatenate([np.arange(starts[0]), least])
    return omega[kept], bound[kept]


def small_gain_figure(scene: Scene, design: Shown, test: SmallGain) -> Figure:
    look, omega, t = scene.look, np.array(test["omega"]), np.array(test["t"])
    bound = np.array(test["bound"], dtype=float)
    band = scene.steady("small_gain", (math.log10(omega[0]) + 1.5, math.log10(omega[-1]) - 1), 0.01)
    at = int(np.nan_to_num(t / bound).argmax())
    over = [Mark(float(omega[at]), float(t[at]), symbol="x")] if test["peak"] >= 1 else []
    line = {"color": look.ink, "width": look.line_width * 0.7}
    traces = [
        guide(look, *_lower_envelope(omega, np.nan_to_num(bound, nan=1e9)), line=line, uid="bound"),
        curve(look, design, "", *decimated(omega, t)) | {"uid": "smallgain"},
        marks(look, design, "", over) | {"uid": "over"},
    ]
    size = axis(look, "|T| and its bound", (-1.6, 1.6), **DECADES)
    return Figure(traces, layout(look, xaxis=frequency_axis(scene, band), yaxis=size))

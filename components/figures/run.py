"""One run through the timeline, in absolute values: y, the actuators, and any integral terms."""

import math
from typing import Any, NamedTuple

import numpy as np

from components.figures.base import (
    Figure,
    Trace,
    as_text,
    axis,
    axis_title,
    curve,
    decimated,
    guide,
    layout,
    signal_title,
    stacked,
    y_name,
)
from components.state.evaluated import Shown
from components.state.look import Look
from components.state.page import Range
from components.state.scene import Scene
from components.words.run import LIMITED, run_shift, run_start
from components.words.signals import unit_of
from tuning import Study
from tuning.basics import Json
from tuning.designs import Run
from tuning.runs import DEMANDS, INTEGRALS, timeline_of
from tuning.study import Limits

THIN = 0.45  # of a curve's width, for a demand
DEMAND_ROOM = 1.5  # of the range of what the actuator did, allowed to the demand on each side
LIMIT_REACH = 0.5  # of a row's range: a limit that is further off is left out of sight
INTEGRAL_NAMES = {
    "u": "integral term",
    "u_fast": "fast integral",
    "y3": "middle integral",
    "y2": "outer integral",
}


class _Row(NamedTuple):
    """A row of the plot: the run's curve `key`, in the units of `signal`, and any `demand`."""

    key: str
    signal: str
    demand: str = ""


def run_figure(scene: Scene) -> Figure:
    look, study = scene.look, scene.study
    runs = [run for _, run in _runs(scene, scene.evaluated.plotted)]
    rows, end = _rows(scene, runs), timeline_of(study, scene.evaluated.horizon).end
    longest = max(runs, key=lambda run: run.t[-1], default=None)
    traces, axes = [], []
    if longest:
        times, setpoint = decimated(longest.t, longest.signals["r"])
        traces.append(guide(look, times, setpoint + run_shift(study, "y"), line=_guide_line(look)))
    for number, row in enumerate(rows):
        extent = scene.steady(f"run.{row.key}", _wanted_range(study, runs, longest, row))
        axes.append(axis(look, _title(study, row, is_low=len(rows) > 2), extent, automargin=True))
        drawn = [*_beyond_limits(scene, row, extent, end), *_curves(scene, row)]
        traces += [trace | {"yaxis": y_name(number)} for trace in drawn]
    time = axis(look, f"time ({study.time_unit})", (0, end))
    heights = [1.6 if len(rows) < 4 else 1.3, *(1 for _ in rows[1:])]
    whole = layout(look, **stacked(time, axes, heights, gap=0.12 / len(rows)))
    keys = _legend_entries(scene, rows, [each["range"] for each in axes])
    hidden = [trace | {"showlegend": False} for trace in traces]
    return Figure([*hidden, *keys], whole | (_legend(look) if keys else {}))


def _runs(scene: Scene, designs: list[Shown]) -> list[tuple[Shown, Run]]:
    runs = (
        (design, scene.evaluated.run(design.index))
        for design in designs
        if design.shows("setpoint")
    )
    return [(design, run) for design, run in runs if isinstance(run, Run) and len(run.t)]


def _rows(scene: Scene, runs: list[Run]) -> list[_Row]:
    """List the plot's rows. A demand is drawn only where the actuator can fail to meet it."""
    study, present = scene.study, {"u", *(key for run in runs for key in run.signals)}
    rows = [_Row("y", "y")]
    for key, signal in LIMITED.items():
        limits = getattr(study.limits or Limits(), key).model_dump(exclude_none=True)
        demand = DEMANDS[signal] if limits or (study.sticks and signal == "u") else ""
        if signal in present:
            rows.append(_Row(signal, signal, demand))
    for signal, key in INTEGRALS.items():
        if scene.view.integral_term and key in present:
            rows.append(_Row(key, signal))
    return rows


def _title(study: Study, row: _Row, *, is_low: bool) -> str:
    if row.key == row.signal:
        return signal_title(study, row.signal, is_low=is_low)
    return axis_title(INTEGRAL_NAMES[row.signal], unit_of(study, row.signal), is_low=is_low)


def _curves(scene: Scene, row: _Row) -> list[Trace]:
    look, shift = scene.look, run_shift(scene.study, row.signal)
    traces = []
    for key in filter(None, (row.demand, row.key)):
        for design, run in _runs(scene, scene.drawn):
            if key not in run.signals:
                continue
            times, values = decimated(run.t, run.signals[key])
            style: dict[str, Any] = {"hovertemplate": "%{y:.6g} at %{x:.4g}"} if shift else {}
            if key == row.demand:
                name = as_text(f"{design.name}, demand")
                style |= {"name": name, "line": look.line(design, THIN) | {"dash": "solid"}}
            traces.append(curve(look, design, key, times, values + shift, **style))
    return traces


def _limits(study: Study, signal: str) -> dict[str, float]:
    """Return an actuator's `min` and `max` in absolute values, where it has them."""
    ranges = dict(zip(LIMITED.values(), (study.limits or Limits()).ranges, strict=True))
    ends = zip(("min", "max"), ranges[signal].ends, strict=True) if signal in ranges else ()
    return {key: run_start(study, signal) + end for key, end in ends if math.isfinite(end)}


def _beyond_limits(scene: Scene, row: _Row, extent: Range, end: float) -> list[Trace]:
    """Shade what lies beyond each limit. A shade has a `uid`, since a lesson's slider moves it."""
    reach, x = 20 * (extent[1] - extent[0]), [-end, 2 * end, 2 * end, -end, -end]
    traces = []
    for key, limit in _limits(scene.study, row.signal).items():
        far = limit + (reach if key == "max" else -reach)
        y, uid = [limit, limit, far, far, limit], f"{row.key}{key}"
        traces.append(guide(scene.look, x, y, uid=uid, **_shaded(scene.look)))
    return traces


def _guide_line(look: Look) -> Json:
    return {"color": look.rule, "width": look.line_width / 2, "simplify": False}


def _shaded(look: Look) -> Json:
    return {"fill": "toself", "fillcolor": f"{look.rule}38", "line": _guide_line(look)}


def _legend_entries(scene: Scene, rows: list[_Row], extents: list[Range]) -> list[Trace]:
    """Return empty traces that make a legend of the styles which all designs share."""
    look, styles = scene.look, {}
    if any(row.demand for row in rows):
        for name, weight in (("actual", 1), ("demand", THIN)):
            styles[name] = {"line": {"color": look.ink, "width": weight * look.line_width}}
    if any(
        low <= limit <= high
        for row, (low, high) in zip(rows, extents, strict=True)
        for limit in _limits(scene.study, row.signal).values()
    ):
        styles["beyond a limit"] = _shaded(look)
    nowhere = [math.nan]
    return [guide(look, nowhere, nowhere, name=name, **style) for name, style in styles.items()]


def _legend(look: Look) -> Json:
    place = {"orientation": "h", "x": 1, "xanchor": "right", "y": 1, "yanchor": "bottom"}
    still = {"itemclick": False, "itemdoubleclick": False, "traceorder": "normal"}
    margin = layout(look)["margin"] | {"t": look.font_size + 20}
    return {"showlegend": True, "legend": place | still, "margin": margin}


def _wanted_range(study: Study, runs: list[Run], longest: Run | None, row: _Row) -> Range:
    """Return the range of the runs that do not diverge, or else a range round the set point."""
    bounded = [run for run in runs if row.key in run.signals and run.indices["iae"] is not None]
    shares = [0, 1] if row.key not in DEMANDS or study.limits else [0.002, 0.998]
    ends = [end for run in bounded for end in np.quantile(run.signals[row.key], shares)]
    shift = run_shift(study, row.signal)
    if longest and (row.key == "y" or not bounded):
        setpoint = longest.signals["r"]
        reach = 0.0 if bounded else 2 * np.abs(setpoint).max() + 1
        ends += [setpoint.min() - reach, setpoint.max() + reach]
    low, high = float(min(ends, default=0)), float(max(ends, default=1))
    if row.demand and bounded:
        asked = [np.quantile(run.signals[row.demand], [0.002, 0.998]) for run in bounded]
        room = DEMAND_ROOM * (high - low) or math.inf
        low = min(low, max(float(np.min(asked)), low - room))
        high = max(high, min(float(np.max(asked)), high + room))
    low, high, reach = low + shift, high + shift, LIMIT_REACH * (high - low)
    near = [at for at in _limits(study, row.signal).values() if low - reach <= at <= high + reach]
    return min([low, *near]), max([high, *near])

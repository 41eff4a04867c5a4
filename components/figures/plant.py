"""The plant with no controller: its step response, and the recorded test that it was fitted to."""

import numpy as np

from components.figures.base import (
    Figure,
    axis,
    decimated,
    guide,
    layout,
    signal_title,
    stacked,
    y_name,
)
from components.state.scene import Scene
from components.words.signals import start_of
from tuning.plant import open_loop_step
from tuning.study import FitCurves

LEAD_IN = 0.05  # of the response's length, shown before the step


def open_loop_figure(scene: Scene) -> Figure:
    look, study = scene.look, scene.study
    size = study.steps.get("load", 1)
    response = open_loop_step(study.model, size)
    end = float(response.t[-1])
    curves = {signal: decimated(response.t, values) for signal, values in response.signals.items()}
    curves["u"] = np.array([0, end]), np.full(2, size)
    line = {"color": look.colours[0], "width": 1.25 * look.line_width}
    traces = [
        guide(
            look,
            np.concatenate([[-LEAD_IN * end, 0], t]),
            start_of(study, signal) + np.concatenate([[0, 0], values]),
            yaxis=y_name(row),
            line=line,
            hoverinfo="x+y",
        )
        for row, (signal, (t, values)) in enumerate(curves.items())
    ]
    rows = [axis(look, signal_title(study, signal), None) for signal in curves]
    time = axis(look, f"time ({study.time_unit})", (-LEAD_IN * end, end))
    return Figure(traces, layout(look, **stacked(time, rows, [2.5, 1, 1][: len(rows)])))


def source_figure(scene: Scene, fit: FitCurves) -> Figure:
    look, study = scene.look, scene.study
    recorded = {"color": look.faint, "width": 1.2}
    traces = [
        guide(look, fit.t, fit.y, name="Recorded", line=recorded),
        guide(look, fit.t, fit.fitted, name="Model", line={"color": look.colours[0], "width": 2}),
        guide(look, fit.t, fit.u, yaxis="y2", line=recorded | {"shape": "hv"}),
    ]
    rows = [axis(look, signal_title(study, signal), None) for signal in ("y", "u")]
    time = axis(look, f"time ({study.time_unit})", (fit.t[0], fit.t[-1]))
    return Figure(traces, layout(look, **stacked(time, rows, [1.6, 1])))

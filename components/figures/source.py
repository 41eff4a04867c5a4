"""The recorded test that a study's plant was fitted to, with the model on it."""

from components.figures.base import Figure, axis, guide, layout, signal_title, stacked
from components.state.scene import Scene
from tuning.study import FitCurves


def source_figure(scene: Scene, fit: FitCurves) -> Figure:
    look, study = scene.look, scene.now.study
    recorded = {"color": look.faint, "width": 1.2}
    traces = [
        guide(look, fit.t, fit.y, name="Recorded", line=recorded),
        guide(look, fit.t, fit.fitted, name="Model", line={"color": look.colours[0], "width": 2}),
        guide(look, fit.t, fit.u, yaxis="y2", line=recorded | {"shape": "hv"}),
    ]
    rows = [axis(look, signal_title(study, signal), None) for signal in ("y", "u")]
    time = axis(look, f"time ({study.time_unit})", (fit.t[0], fit.t[-1]))
    return Figure(traces, layout(look, **stacked(time, rows, [1.6, 1])))

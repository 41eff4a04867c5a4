"""One run through the timeline: y above, and the actuators below."""

import numpy as np

from components.figures.base import Figure, axis, curve, fewer, guide, layout, stacked, y_name
from components.state.evaluated import Shown
from components.state.page import Range
from components.state.scene import Scene
from components.words.signals import UNNAMED as SIGNAL_TITLES
from tuning.designs import Run
from tuning.runs import timeline_of


def run_figure(scene: Scene) -> Figure:
    look, study = scene.look, scene.now.study
    runs = [run for _, run in _runs(scene, scene.now.plotted)]
    signals = ["y", "u", "u_fast"] if any("u_fast" in run.signals for run in runs) else ["y", "u"]
    longest = max(runs, key=lambda run: run.t[-1], default=None)
    traces, rows = [guide(look, *fewer(longest.t, longest.signals["r"]))] if longest else [], []
    for row, signal in enumerate(signals):
        extent = scene.steady(f"run.{signal}", _wanted(scene, runs, longest, signal))
        rows.append(axis(look, SIGNAL_TITLES[signal], extent))
        traces += [
            curve(look, design, signal, *fewer(run.t, run.signals[signal]), yaxis=y_name(row))
            for design, run in _runs(scene, scene.drawn)
            if signal in run.signals
        ]
    time = axis(look, f"time ({study.time_unit})", (0, timeline_of(study, scene.now.horizon).end))
    return Figure(traces, layout(look, **stacked(time, rows, [1.6, 1, 1][: len(rows)])))


def _runs(scene: Scene, designs: list[Shown]) -> list[tuple[Shown, Run]]:
    runs = ((design, scene.now.run(design.index)) for design in designs if design.shows("setpoint"))
    return [(design, run) for design, run in runs if isinstance(run, Run) and len(run.t)]


def _wanted(scene: Scene, runs: list[Run], longest: Run | None, signal: str) -> Range:
    """The range of the runs that do not diverge, or else room round the set point."""
    tame = [run for run in runs if signal in run.signals and run.indices["iae"] is not None]
    shares = [0, 1] if signal == "y" or scene.now.study.limits else [0.002, 0.998]
    ends = [end for run in tame for end in np.quantile(run.signals[signal], shares)]
    if longest and (signal == "y" or not tame):
        setpoint = longest.signals["r"]
        reach = 0.0 if tame else 2 * np.abs(setpoint).max() + 1
        ends += [setpoint.min() - reach, setpoint.max() + reach]
    return float(min(ends, default=0)), float(max(ends, default=1))

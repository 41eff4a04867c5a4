"""A recorded test: each output with its model, what the model misses, and the input."""

import numpy as np

from components.figures.base import (
    Figure,
    Trace,
    as_text,
    axis,
    fewer,
    layout,
    stacked,
    upright,
    y_name,
)
from components.state.look import Look
from components.state.wire import packed
from tuning.basics import Floats
from tuning.fitting import Attempt
from tuning.recordings import Choices

LONGEST_TITLE = 24


def fit_figure(look: Look, made: Attempt, choices: Choices) -> Figure:
    assert made.recording
    source, unit = made.recording.input, made.recording.time_unit
    fits = made.fitted.outputs if made.fitted else []
    rows: list[tuple[str, list[Trace]]] = []
    residuals = []
    for index, signal in enumerate(made.outputs):
        traces = [_line("recorded", signal.t, signal.values, look.faint, look.line_width / 2)]
        if fits:
            fit, colour = fits[index].estimate, look.colours[index]
            traces.append(_line("model", fit.problem.t, fit.curve, colour, look.line_width))
            name = signal.column.label
            residuals.append(_line(name, fit.problem.t, fit.residual, colour, look.line_width / 2))
        rows.append((signal.column.label, traces))
    if fits:
        rows.append(("residual", residuals))
    held = _line("input", source.t, source.values, look.ink, 0.75 * look.line_width, shape="hv")
    rows.append((source.column.label, [held]))

    end = float(max(signal.t[-1] for signal in (source, *made.outputs)))
    weights = [1.5] * len(made.outputs) + [1.0] * (len(rows) - len(made.outputs))
    traces = [trace | {"yaxis": y_name(row)} for row, (_, own) in enumerate(rows) for trace in own]
    titles = [as_text(_shortened(title)) for title, _ in rows]
    ys = [axis(look, title, None, fixedrange=True, automargin=True) for title in titles]
    axes = stacked(axis(look, f"time ({unit})", (0, end)), ys, weights, 0.04)
    outside = [(0, choices.start or 0), (end if choices.end is None else choices.end, end)]
    shades = [upright("rect", a, b, fillcolor=look.rule, opacity=0.3) for a, b in outside if a < b]
    selecting = {"dragmode": "select", "selectdirection": "h"}
    return Figure(traces, layout(look, shapes=shades, **selecting, **axes))


def _shortened(title: str) -> str:
    """In the middle, since a tag's path ends with what tells it from the others."""
    half = LONGEST_TITLE // 2
    return title if len(title) <= LONGEST_TITLE else f"{title[: half - 1]}…{title[-half:]}"


def _line(name: str, t: Floats, y: Floats, colour: str, width: float, **style: str) -> Trace:
    if style:
        changes = np.flatnonzero(np.diff(y)) + 1
        kept = np.unique([0, *changes, *(changes - 1), len(y) - 1])
        t, y = t[kept], y[kept]
    t, y = fewer(t, y)
    return {
        "name": as_text(name),
        "x": packed(t),
        "y": packed(y),
        "mode": "lines",
        "line": {"color": colour, "width": width, **style},
        "hovertemplate": "%{y:.5g} at %{x:.5g}",
    }
